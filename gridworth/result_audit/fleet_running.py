"""What the fleet itself costs to run, from the saved schedules. The long-run value is gross of it."""

from pathlib import Path

import numpy as np
import pandas as pd

from dispatch.accounting.totals import start_cost_usd, variable_costs_usd
from dispatch.scenarios import study_scenarios
from gridworth.result_audit.costed_plans import ChosenPlan
from gridworth.results.run_tables import read_schedule
from gridworth.results.schema.runs import RunSummary
from systems.case import Case
from systems.system import System


def fleet_running(root: Path, case: Case, one: ChosenPlan, om_escalation: float) -> pd.DataFrame:
    """By year of the horizon: `variable_om`, and the MMBtu that are `burnt` and `paid` for of each fuel."""
    by_year = {}
    for year, runs in one.runs.items():
        grids = [(k, s) for k, s in study_scenarios(case.in_year(one.plan, year)).items() if k.scenario == "with"]
        draws = [
            _of_run(root, f"{one.folder}{year}/{key.folder}/", system, run, case.fleet, one.years_simulated)
            for (key, system), run in zip(grids, runs, strict=True)
        ]
        by_year[year] = pd.DataFrame(draws).mean() / one.years_simulated
    t = pd.DataFrame(by_year).T.fillna(0).reindex(one.plan.horizon)
    growth = (1 + om_escalation) ** (t.index - t.index[0])
    t = t.assign(variable_om=t["variable_om"] / growth).interpolate()
    return t.assign(variable_om=t["variable_om"] * growth)


def _of_run(
    root: Path, prefix: str, system: System, run: RunSummary, fleet: tuple[str, ...], years: float
) -> dict[str, float]:
    schedule = read_schedule(root, prefix, system, range(run["first_hour"], run["first_hour"] + run["hours"]))
    alone = system.without(system.capacity_mw.keys() - set(fleet))
    found = {
        "variable_om": float(np.sum([*variable_costs_usd(alone, schedule).values(), start_cost_usd(alone, schedule)]))
    }
    for name, fuel in system.fuels.items():
        burners = [(unit.name, name) for unit in system.units if unit.name in fleet and name in unit.fuels]
        mmbtu = schedule.fuel_mmbtu[burners].to_numpy().sum(axis=1)
        shape = system.fuel_price_shapes.get(name, np.ones(len(system.times)))[schedule.hours]
        # What take-or-pay would charge for in any case is no cost of the fleet's.
        over_mmbtu = max(run["fuel_mmbtu_by_fuel"].get(name, 0) - years * fuel.take_or_pay_mmbtu_per_year, 0)
        found[f"burnt {name}"] = float(mmbtu.sum())
        found[f"paid {name}"] = float(mmbtu @ shape - max(mmbtu.sum() - over_mmbtu, 0))
    return found

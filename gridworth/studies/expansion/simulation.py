"""A chosen plan's cost: as the planning model has it, and as unit commitment and adequacy find it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from dispatch.accounting.fuel import by_source_mw
from dispatch.expansion.calculations import Calculations
from dispatch.gross_benefit import own_running
from dispatch.planning.grid import Operation, PlanningGrid
from dispatch.scenarios import RunKey, study_scenarios
from dispatch.simulation import AuditedRun, Job
from dispatch.warnings import run_warnings
from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import audited_run, dispatch_task
from gridworth.results.run_summary import run_summary
from gridworth.results.run_tables import unrounded_tables
from gridworth.results.schema.runs import RunSummary
from gridworth.studies.plan_years import annual_operation
from systems.fuel_and_om import NO_FUEL_OR_OM, FuelAndOm
from systems.plans.plan import Plan
from systems.result_warning import ResultWarning
from systems.system import years_spanned
from valuation.plans.economics import EconomicAssumptions
from valuation.plans.system_cost import AnnualOperation, SystemCost, cost_inputs, system_cost
from valuation.valued_case import ValuedCase


@dataclass(frozen=True)
class SimulatedYear:
    operation: AnnualOperation
    runs: dict[RunKey, RunSummary]
    table_names: list[str]
    by_source_mwh: "pd.Series[float]"
    worst_short_mw: float  # of load and reserve together, in any hour
    warnings: list[ResultWarning]
    fleet_running: FuelAndOm  # its own, for a whole year


@dataclass(frozen=True)
class PlanSimulator:
    case: ValuedCase
    span: range
    exact: bool
    runner: Runner
    title: str

    def jobs(self, plan: Plan, year: int) -> dict[RunKey, tuple[str, Job]]:
        """The same as a study's runs with the fleet, so that either takes the other's from the cache."""
        systems = study_scenarios(self.case.in_year(plan, year))
        return {
            key: (
                f"{self.title} {year}: Dispatch" + f" (draw {key.draw})" * (key.draw > 1),
                Job(system, self.span, self.exact),
            )
            for key, system in systems.items()
            if key.scenario == "with"
        }

    def run(self, plan: Plan, year: int, key: RunKey) -> AuditedRun:
        return audited_run(self.runner, *self.jobs(plan, year)[key])

    def years(self, plan: Plan, years: Iterable[int]) -> dict[int, SimulatedYear]:
        ordered = sorted(years)
        self.runner.complete(dispatch_task(*one) for year in ordered for one in self.jobs(plan, year).values())
        return {year: self._year(plan, year) for year in ordered}

    def _year(self, plan: Plan, year: int) -> SimulatedYear:
        case = self.case.in_year(plan, year)
        runs = {key: audited_run(self.runner, *one) for key, one in self.jobs(plan, year).items()}
        first = next(iter(runs.values()))
        years = years_spanned(case.system.times[self.span.start : self.span.stop])
        # Set against itself, a run ends no shortage, so no charging is excused.
        own = sum((own_running(run, run, case.fleet) for run in runs.values()), NO_FUEL_OR_OM)
        return SimulatedYear(
            operation=annual_operation(list(runs.values()), case.system, self.span),
            runs={key: run_summary(run) for key, run in runs.items()},
            table_names=list(unrounded_tables(first, case.fleet)),
            by_source_mwh=by_source_mw(first.system, first.run.schedule, case.fleet).sum() / years,
            worst_short_mw=float((first.hourly["unserved_mw"] + first.hourly["reserve_shortfall_mw"]).max()),
            warnings=list(run_warnings(first, case.currency)),
            fleet_running=own.times(1 / years / len(runs)),
        )


def cost_of(
    plan: Plan, operated: Mapping[int, AnnualOperation], economics: EconomicAssumptions, run: Calculations
) -> SystemCost:
    checks = run.target_checks({year: plan.case_tables(year).system() for year in plan.horizon}).values()
    return system_cost(economics, cost_inputs(plan, operated, [(one.risk, one.standard_error) for one in checks]))


def as_planned(simulated: AnnualOperation, grid: PlanningGrid, planned: Operation) -> AnnualOperation:
    system, sums = grid.system, planned.sums
    years, fuels = years_spanned(system.times[grid.span.start : grid.span.stop]), simulated.running.paid_mmbtu

    def yearly(kind: str) -> float:
        return sum(amount for (own, _), amount in sums.items() if own == kind) / years

    def by_fuel(amounts: Mapping[tuple[str, str], float], kind: str) -> dict[str, float]:
        return {fuel: amounts.get((kind, fuel), 0) / years for fuel in fuels}

    generated_mwh = (
        yearly("output_mwh") - yearly("demand_response_mwh") + yearly("plants_mwh") + yearly("recovered_mwh")
    )
    generated_mwh -= yearly("surplus_mwh")
    amounts = {
        **simulated.amounts,
        "generated_mwh": generated_mwh,
        "renewable_mwh": max(generated_mwh - yearly("non_renewable_mwh"), 0),
        "curtailed_mwh": yearly("available_mwh") - yearly("plants_mwh") + yearly("surplus_mwh"),
        **{key: yearly(key) for key in ("unserved_mwh", "storage_loss_mwh", "demand_response_mwh")},
        **dict.fromkeys(("gap_usd", "storage_drawdown_mwh"), 0.0),
    }
    running = FuelAndOm(by_fuel(sums, "burnt_mmbtu"), by_fuel(sums, "paid_mmbtu"), yearly("om_usd"))
    return replace(
        simulated, amounts=amounts, running=running, untaken_mmbtu=by_fuel(planned.excess, "untaken"), overrun_mwh=0
    )

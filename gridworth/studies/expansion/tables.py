"""A chosen plan as tables."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import count

import pandas as pd

from dispatch.scenarios import RunKey
from gridworth.results.lazy_tables import Fetch
from gridworth.results.run_tables import run_tables
from gridworth.results.schema.runs import RunSummary
from gridworth.studies.expansion.chosen_plan import ChosenPlan
from gridworth.studies.expansion.summaries import builds_of, choice_summary, year_checks
from systems.case import Case
from systems.plans import fixed_costs
from systems.plans.settings import Change
from systems.plans.writing import changes_cells
from valuation.plans.capital import investment_table

FIRST_ROW = 2  # under the header
KEPT_OUT = "Keeps it out of the grid until it is built"


def choice_tables(chosen: ChosenPlan) -> dict[str, pd.DataFrame]:
    """Those that a study of the plan does not have."""
    plan, targets = chosen.plan, choice_summary(chosen)["targets"]
    builds = [
        {"year": int(year), "name": name, **one} for year, own in builds_of(chosen).items() for name, one in own.items()
    ]
    names = sorted(name for _, name in plan.patterns if any(plan.built(name, year).mw for year in plan.horizon))
    in_service = [(y, name, *plan.built(name, y)[:2]) for y in plan.horizon for name in names]
    prices = [
        (name, one["cost_usd"], one["cost_low_usd"], one["cost_high_usd"], int(year), usd, one["unit"])
        for name, one in targets.items()
        for year, usd in one["shadow_price_usd"].items()
    ]
    columns = ["target", "cost_usd", "cost_low_usd", "cost_high_usd", "from_year", "shadow_price_usd", "unit"]
    energy = pd.DataFrame({year: one.by_source_mwh for year, one in chosen.years.items()}).T.fillna(0.0)
    tables = {
        "builds": pd.DataFrame(builds, columns=["year", "name", "mw", "mwh"]).set_index("year"),
        "built_in_service": pd.DataFrame(in_service, columns=["year", "name", "mw", "mwh"]).set_index("year"),
        "energy_mwh_by_year": energy.rename_axis("year"),
        "planned_by_year": chosen.planned.table,
        "check_by_year": pd.DataFrame.from_dict(year_checks(chosen), orient="index").rename_axis("year"),
        "targets": pd.DataFrame(prices, columns=columns).set_index("target"),
    }
    return {name: table for name, table in tables.items() if len(table)}


def cost_tables(chosen: ChosenPlan) -> dict[str, pd.DataFrame]:
    investments = investment_table(fixed_costs.investments(chosen.plan), chosen.terms[0])
    return {"system_by_year": chosen.simulated.table} | ({"investments": investments} if len(investments) else {})


def runs_of(chosen: ChosenPlan, folder: str) -> tuple[dict[str, RunSummary], dict[str, Fetch]]:
    """Their summaries, and how to fetch their tables."""
    summaries, later = {}, dict[str, Fetch]()
    for year, one in chosen.years.items():
        for key, summary in one.runs.items():
            summaries[at := f"{folder}{year}/{key.folder}"] = summary
            later |= dict.fromkeys(
                (f"{at}/{name}" for name in one.table_names), partial(_run_tables, chosen, year, key, at)
            )
    return summaries, later


def _run_tables(chosen: ChosenPlan, year: int, key: RunKey, folder: str) -> dict[str, pd.DataFrame]:
    fleet = chosen.simulator.case.in_year(chosen.plan, year).fleet
    return {
        f"{folder}/{name}": t for name, t in run_tables(chosen.simulator.run(chosen.plan, year, key), fleet).items()
    }


def renumber_rows(
    case: Case, chosen: Sequence[ChosenPlan], folders: Sequence[str], tables: dict[str, pd.DataFrame]
) -> None:
    """Has each plan's investments cite the rows of the saved changes.csv, which holds those of all these plans."""
    written = sorted({edit.row for plan in (case.plans or {}).values() for edit in plan.written})
    saved = count(FIRST_ROW)
    numbers = dict(zip(written, saved, strict=False))
    for one, folder in zip(chosen, folders, strict=True):
        own = sorted({edit.row for edit in one.plan.written} - {edit.row for edit in one.problem.plan.written})
        rows = numbers | dict(zip(own, saved, strict=False))
        if (table := tables.get(f"{folder}investments")) is not None:
            tables[f"{folder}investments"] = table.assign(row_of_changes=table["row_of_changes"].map(rows))


def changes_table(case: Case, chosen: Iterable[ChosenPlan]) -> pd.DataFrame:
    """The case's own rows and then the chosen ones: a changes.csv that needs no candidates.csv beside it."""
    plans = list((case.plans or {}).values())
    rows = [change for _, change in sorted({edit.row: edit.change for plan in plans for edit in plan.written}.items())]
    rows += [row for one in chosen for row in one.rows]
    first = Change.model_construct(year=plans[0].horizon[0], action="build", note=KEPT_OUT)
    built = {name for row in rows if row.action == "build" for name in row.names}
    rows += [
        first.model_copy(update={"names": (name,), "mw": 0})
        for _, name in sorted(plans[0].patterns)
        if name not in built
    ]
    brought = {name for row in rows if row.key == "fuels" for name in row.names}
    unused = sorted(name for table, name in plans[0].timeline.candidates if table == "fuels" and name not in brought)
    rows += [first.model_copy(update={"action": "retire", "names": (name,), "key": "fuels"}) for name in unused]
    header, *cells = changes_cells(rows)
    return pd.DataFrame(cells, columns=header).astype({"year": int}).set_index("year")

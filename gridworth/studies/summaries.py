"""A study's results as its summary and its tables."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import pandas as pd

from dispatch.scenarios import WITH, RunKey
from gridworth.results.json_values import plain
from gridworth.results.layout import plan_folder, year_folder
from gridworth.results.lazy_tables import Fetch
from gridworth.results.run_tables import run_tables
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import (
    ComparisonSummary,
    FurtherOfYear,
    OfResourcePlan,
    OutageDraws,
    PlanSummary,
    Spread,
    YearSummary,
)
from gridworth.studies.multi_year import PlanResult
from gridworth.studies.plan_comparison import PlanComparison
from gridworth.studies.study import StudyResult
from gridworth.studies.system_summary import system_summary
from gridworth.studies.valuation_summary import valuation_summary, valuation_tables
from systems.plans import fixed_costs
from valuation.emissions import co2e_t
from valuation.interface import nan_if_none
from valuation.plans.capital import investment_table

BY_DRAW = ["avoided_cost_usd", "avoided_fuel_mmbtu", "added_curtailment_mwh", "avoided_unserved_mwh"]


@dataclass(frozen=True)
class StudyTables:
    at_hand: dict[str, pd.DataFrame]
    later: dict[str, Fetch]  # the runs of a study of plans, which are too many to hold


def plan_summaries(study: StudyResult) -> dict[str, PlanSummary]:
    plans = {name: plan_summary(result) for name, result in study.plans.items()}
    if study.comparison:
        for name, cost in study.comparison.costs.items():
            plans[name]["system"] = system_summary(cost)
    return plans


def plan_summary(result: PlanResult) -> PlanSummary:
    further, error = OfResourcePlan(), result.interpolation_error
    if plan := result.plan.written:
        further["steps"], further["years_added"] = plan.steps, sorted(set(result.years) - set(plan.simulated))
        further["interpolation_error"] = {"share": error.error_share, "cost_usd": error.cost_error_usd}
    return {
        "years": {str(year): _year_summary(result, year) for year in result.years},
        "capacity_need_year": result.capacity_need_year,
        **further,
        **valuation_summary(result.valuation),
    }


def run_summaries(study: StudyResult) -> dict[str, RunSummary]:
    return {
        _year_folder(result, year) + key.folder: run
        for result in study.plans.values()
        for year, one in result.years.items()
        for key, run in one.runs.items()
    }


def comparison_summary(comparison: PlanComparison) -> ComparisonSummary:
    economics, (base, cost) = comparison.economics, next(iter(comparison.costs.items()))
    first_year, last_year = int(cost.table.index[0]), int(cost.table.index[-1])
    return {
        "base": base,
        "first_year": first_year,
        "last_year": last_year,
        "discount_rate": economics.discount_rate,
        "timing_factor": 1 + economics.inflation,
        "dollar_year": economics.dollar_year or first_year,
        "differences": plain(comparison.differences),
        "cost_risk": plain(comparison.cost_risk),
    }


def study_tables(study: StudyResult) -> StudyTables:
    tables, later = comparison_tables(study.comparison) if study.comparison else {}, dict[str, Fetch]()
    for name, result in study.plans.items():
        own = valuation_tables(result.valuation)
        if study.comparison and (plan := result.plan.written):
            own["system_by_year"] = study.comparison.costs[name].table
            own["investments"] = investment_table(fixed_costs.investments(plan), study.comparison.economics)
        tables |= under(plan_folder(bool(result.plan.written), name), {k: t for k, t in own.items() if len(t)})
        for year, one in result.years.items():
            tables |= under(folder := _year_folder(result, year), year_tables(result, year))
            for key, names in one.table_names.items():
                fetch = partial(_run_tables, result, year, key)
                if study.comparison:
                    later |= {f"{folder}{key.folder}/{table}": fetch for table in names}
                else:
                    tables |= fetch()
    return StudyTables(tables, later)


def year_tables(result: PlanResult, year: int) -> dict[str, pd.DataFrame]:
    one = result.years[year]
    return one.tables | ({"draws": _draws_table(result, year)} if len(one.by_draw) > 1 else {})


def _year_summary(result: PlanResult, year: int) -> YearSummary:
    one, inputs = result.years[year], result.plan.case.valuation.hawaii
    capacity_usd = result.valuation.capacity_usd(year - min(result.years))
    further: FurtherOfYear = {"measurement": one.measurement}
    if len(one.by_draw) > 1:
        further["outage_draws"] = _outage_draws(_draws_table(result, year))
    if result.plan.written:
        further["warnings"] = [warning.message for warning in one.warnings]
    return {
        **one.avoided,
        **one.credit,
        **one.integration,
        "dispatch_co2_usd_per_t": one.runs[WITH]["dispatch_co2_usd_per_t"],
        "avoided_co2e_t": co2e_t(one.avoided["avoided_emissions_t"], inputs.methane_gwp if inputs else None),
        "avoided_capacity_usd": None if capacity_usd is None else capacity_usd * one.year_share,
        **further,
    }


def _draws_table(result: PlanResult, year: int) -> pd.DataFrame:
    draws = result.years[year].by_draw
    table = pd.DataFrame(draws, pd.RangeIndex(1, len(draws) + 1, name="draw"))[BY_DRAW]
    if result.totals_by_draw:
        table = table.assign(levelized_total_usd_per_mwh=list(map(nan_if_none, result.totals_by_draw)))
    return table.astype(float)


def _outage_draws(table: pd.DataFrame) -> OutageDraws:
    draws: OutageDraws = {
        "draws": len(table),
        "avoided_cost_usd": _spread(table["avoided_cost_usd"]),
        "avoided_fuel_mmbtu": _spread(table["avoided_fuel_mmbtu"]),
        "added_curtailment_mwh": _spread(table["added_curtailment_mwh"]),
        "avoided_unserved_mwh": _spread(table["avoided_unserved_mwh"]),
    }
    if "levelized_total_usd_per_mwh" in table:
        draws["levelized_total_usd_per_mwh"] = _spread(table["levelized_total_usd_per_mwh"])
    return draws


def _spread(values: "pd.Series[float]") -> Spread | None:
    if values.isna().any():
        return None
    return {
        "mean": float(values.mean()),
        "standard_deviation": float(values.std()),
        "standard_error": float(values.std() / len(values) ** 0.5),
        "least": float(values.min()),
        "most": float(values.max()),
    }


def comparison_tables(comparison: PlanComparison) -> dict[str, pd.DataFrame]:
    base = next(iter(comparison.costs))
    columns = {f"{name}_usd": one["present_value_usd"] for name, one in comparison.present_values.items()}
    columns |= {f"{name} minus {base}_usd": one["present_value_usd"] for name, one in comparison.differences.items()}
    table = pd.DataFrame(columns, dtype=float).rename_axis("present_value")
    tables = {"comparison": table.assign(note=["not valued" if gap else "" for gap in table.isna().any(axis=1)])}
    if risk := comparison.cost_risk:
        rows = risk["plans"] | {f"{name} minus {base}": row for name, row in risk["differences"].items()}
        table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("plan")
        tables["cost_risk"] = table.assign(note="re-prices a fixed dispatch")
    return tables


def _run_tables(result: PlanResult, year: int, key: RunKey) -> dict[str, pd.DataFrame]:
    tables = run_tables(result.run(year, key), result.plan.case.fleet)
    return under(f"{_year_folder(result, year)}{key.folder}/", tables)


def _year_folder(result: PlanResult, year: int) -> str:
    return year_folder(bool(result.plan.written), result.plan.name, year)


def under(folder: str, tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return {folder + name: table for name, table in tables.items()}

"""`study`: the grid with the fleet and without it, and what the difference is worth."""

from dataclasses import replace
from datetime import date
from typing import Any

import pandas as pd

from dispatch.adequacy.credit import capacity_credit
from dispatch.avoided import cautions, compare, fleet_output_mw
from dispatch.operation import Job
from dispatch.workers import Progress
from gridworth.api.cases import Location, Overrides, hours_of, open_case
from gridworth.api.operating import credit_figures, operate_jobs, run_figures, saved
from gridworth.results.result import Result, result_of
from gridworth.results.run_tables import run_tables
from systems.system import Case, years_spanned
from valuation import methods
from valuation.core import Quantities, Value

LABELS = {"with": "With the fleet", "without": "Without the fleet"}


def study(
    case: Location,
    *,
    overrides: Overrides = (),
    start: date | str | None = None,
    days: int | None = None,
    exact: bool = False,
    jobs: int | None = None,
    out: Location | None = None,
    progress: Progress | None = None,
) -> Result:
    """Values the case's fleet. With `jobs` the two runs go in that many new processes; without, in this one."""
    opened = open_case(case, overrides, "study", out)
    system, fleet, span = opened.system, opened.fleet, hours_of(opened, start, days)
    systems = {"with": system, "without": system.without(fleet)}
    done = operate_jobs({LABELS[side]: Job(systems[side], span, exact) for side in LABELS}, jobs, progress)
    runs = {side: done[label] for side, label in LABELS.items()}
    credit = capacity_credit(system, fleet, opened.settings.adequacy)

    times = system.times[span.start : span.stop]
    years = years_spanned(times)
    avoided = compare(runs["with"], runs["without"], fleet, max(years, 1)) | credit_figures(opened, credit)
    plan, value = _appraise(opened, avoided, times[0].year, min(years, 1))
    figures = {
        "exact": exact,
        "fleet": list(fleet),
        "years_simulated": years,
        "plans": {"reference": plan},
        "runs": {side: run_figures(run) for side, run in runs.items()},
    }

    hourly = pd.DataFrame({"fleet_available_mw": fleet_output_mw(runs["with"], fleet).sum(axis=1)})
    for side, risk in (("with", credit.with_fleet), ("without", credit.without_fleet)):
        hourly[f"loss_of_load_probability_{side}"] = risk.hourly["loss_of_load_probability"]
    tables = {"value": _value_table(plan), "value_by_year": value.yearly, "hourly": hourly}
    tables = {name: table for name, table in tables.items() if len(table)}
    tables |= {f"{side}/{name}": table for side, run in runs.items() for name, table in run_tables(run).items()}

    warnings = [*_span_warnings(years, len(span)), *cautions(avoided), *credit.warnings]
    warnings += [f"{LABELS[side]}, {warning}" for side, run in runs.items() for warning in run.warnings()]
    return saved(result_of("study", opened, figures, tables, warnings), out)


def _appraise(case: Case, avoided: dict[str, Any], year: int, year_share: float) -> tuple[dict[str, Any], Value]:
    """`avoided` covers `year_share` of a year, and the methods take a whole one."""
    load_mw, co2_t = case.system.load_mw, avoided["avoided_co2_t"]
    quantities = Quantities(
        year=year,
        fleet_mwh=avoided["fleet_available_mwh"] / year_share,
        distributed_share=avoided["fleet_distributed_share"] or 0,
        avoided_fuel_usd=avoided["avoided_fuel_cost_usd"] / year_share,
        avoided_om_usd=(avoided["avoided_vom_usd"] + avoided["avoided_start_cost_usd"]) / year_share,
        avoided_co2_t=None if co2_t is None else co2_t / year_share,
        elcc_mw=avoided["elcc_mw"],
        load_factor=float(load_mw.mean() / load_mw.max()) if load_mw.any() else 1,
    )
    inputs = methods.inputs_of(case.settings)
    value = methods.value(quantities, inputs)

    def total_at(end: str) -> float | None:
        """The solver's error is counted as fuel, which carries the most adders."""
        error_usd = (avoided[f"avoided_cost_{end}_usd"] - avoided["avoided_cost_usd"]) / year_share
        shifted = replace(quantities, avoided_fuel_usd=quantities.avoided_fuel_usd + error_usd)
        return methods.value(shifted, inputs).total_usd_per_mwh

    capacity_usd = None if "capacity" in value.not_valued else float(value.yearly["capacity_usd"].iloc[0]) * year_share
    levelized = value.levelized_usd_per_mwh | {"total": value.total_usd_per_mwh}
    plan = {
        "years": {str(year): avoided | {"avoided_capacity_usd": capacity_usd}},
        "valuation": inputs.model_dump() if inputs else None,
        "levelized_usd_per_mwh": levelized,
        "levelized_cents_per_kwh": {name: None if usd is None else usd / 10 for name, usd in levelized.items()},
        "levelized_total_low_usd_per_mwh": total_at("low"),
        "levelized_total_high_usd_per_mwh": total_at("high"),
        "not_valued": value.not_valued,
    }
    return plan, value


def _value_table(plan: dict[str, Any]) -> pd.DataFrame:
    columns = {name: plan[name] for name in ("levelized_usd_per_mwh", "levelized_cents_per_kwh")}
    table = pd.DataFrame(columns, dtype=float).rename_axis("component")
    return table.assign(
        note=[f"not valued: {why}" if (why := plan["not_valued"].get(name)) else "" for name in table.index]
    )


def _span_warnings(years: float, hours: int) -> list[str]:
    if years < 1:
        return [
            f"Only {hours:,} hours are simulated. Totals are for those hours, and the value takes them to stand for "
            "the whole year, which a season seldom does."
        ]
    return [f"The run spans {years:.3g} years, and its totals are given per year."] if years > 1 else []

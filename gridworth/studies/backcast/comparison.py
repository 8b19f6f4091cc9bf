"""The run that a case's record speaks of, and the whole comparison of the two."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from dispatch.scenarios import dispatch_scenarios
from dispatch.simulation import AuditedRun, Job
from gridworth.digits import significant
from gridworth.results.schema.backcast import AgainstRecord, Backcast, RecordSummary
from gridworth.studies.backcast import figures
from gridworth.studies.backcast.causes import likely_causes
from gridworth.studies.backcast.pairs import Simulated, paired
from systems.case import Case
from systems.problems import refusal
from systems.result_warning import ResultWarning, warning

# Past this, a miss bears on every figure that the case gives.
LARGE_MISS = 0.1
LARGE_HEAT_RATE_MISS = 0.03
LEAST_AGAINST_NOTHING = 1e-3  # less is the solver's rounding
C = TypeVar("C", bound=Case)


@dataclass(frozen=True)
class Compared:
    summary: Backcast
    tables: dict[str, pd.DataFrame]


def recorded_grid(case: C) -> C:
    """If the case has plans: the first plan's grid in the load's own year, or in the nearest that the plan has."""
    if not case.plans:
        return case
    plan, year = next(iter(case.plans.values())), int(case.system.times.year[len(case.system.times) // 2])
    return case.in_year(plan, min(max(year, plan.horizon[0]), plan.horizon[-1]))


def has_record_in(case: Case, span: range) -> bool:
    return any(not np.isnan(record.values[span.start : span.stop]).all() for record in case.records)


def require_record(case: Case, span: range) -> None:
    if not case.records:
        fix = 'add one, as in [record.diesel] with file = "metered.csv" and unit = "MW"'
        raise refusal("case.toml", "there is no [record] to set the run against", fix)
    if not has_record_in(case, span):
        times, given = case.system.times, np.any([~np.isnan(record.values) for record in case.records], axis=0)
        fix = f"run from {times[given.argmax()]:%Y-%m-%d}" if given.any() else "give the load of the recorded year"
        days = f"{times[span[0]]:%Y-%m-%d} to {times[span[-1]]:%Y-%m-%d}"
        raise refusal("case.toml", f"no [record] has a value from {days}", fix)


def backcast_job(grid: Case, span: range, exact: bool) -> Job:
    return Job(dispatch_scenarios(grid, grid.settings.backcast.without_fleet)[0], span, exact)


def as_simulated(run: AuditedRun) -> Simulated:
    values = run.run.marginal_values
    return Simulated(
        run.system, run.run.schedule, np.asarray(values.price_usd_per_mwh, float), values.bus_price_usd_per_mwh
    )


def compare_with_record(case: Case, run: Simulated) -> Compared:
    keys, pairs = case.settings.backcast, paired(case.records, run)
    seen = figures.seen_hours(keys, run.times)
    records = {pair.record.name: figures.record_summary(pair, run, seen, case.currency) for pair in pairs}
    heat_rates = figures.heat_rates(pairs, run, seen)
    summary: Backcast = {
        "record": records,
        "heat_rates": heat_rates,
        "causes": likely_causes(pairs, heat_rates, run),
        "fitted": list(keys.fitted),
        "without_fleet": keys.without_fleet,
    }
    totals = figures.totals_table([*records.items(), *heat_rates.items()])
    return Compared(summary, {"record_table": totals, **figures.hourly_tables(pairs, run.times)})


def record_warnings(grid: Case, summary: Backcast) -> Iterator[ResultWarning]:
    everything = [*summary["record"].items(), *summary["heat_rates"].items()]
    for name, own in summary["record"].items():
        if not own["hours"]:
            yield warning("record_not_compared", f"The record '{name}' is not compared. {own['note']}", name)
    if any(own["hours"] for _, own in everything) and not any(_tested_part(own) for _, own in everything):
        yield warning(
            "backcast_tests_nothing",
            "The backcast does not test the model: what it compares is an input, or was seen by a fit.",
        )
    for name, own in everything:
        is_heat_rate = own["quantity"] == "heat_rate"
        if not (part := _tested_part(own)):
            continue
        if part["recorded"] == 0 and abs(part["simulated"] or 0) >= LEAST_AGAINST_NOTHING:
            yield warning(
                "backcast_record_is_zero",
                f"The simulated {own['quantity'].replace('_', ' ')} of '{name}' is "
                f"{significant(part['simulated'] or 0)} {own['unit']} where the record has none.",
                name,
            )
        if abs(error := part["relative_error"] or 0) > (LARGE_HEAT_RATE_MISS if is_heat_rate else LARGE_MISS):
            yield warning(
                "backcast_misses",
                f"The simulated {own['quantity'].replace('_', ' ')} of '{name}' is {abs(error):.0%} "
                f"{'above' if error > 0 else 'below'} the record"
                f"{', where the fit did not see it' * (own['basis'] == 'fitted')}. "
                "Figures from this case may be off too.",
                name,
                relative_error=error,
            )
    if grid.year and grid.year not in grid.system.times.year:
        yield warning(
            "record_is_of_another_year",
            f"The record is set against plan {grid.plan}'s grid of {grid.year}, since the plans do not cover its year.",
            year=grid.year,
        )


def _tested_part(own: RecordSummary) -> AgainstRecord | None:
    part = own["unseen"] if own["basis"] == "fitted" else own
    return part if own["basis"] in ("test", "fitted") and None not in (part["simulated"], part["recorded"]) else None

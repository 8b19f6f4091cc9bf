"""A saved result's runs: the checks that every run passes, made again from its files alone."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import pandas as pd

from dispatch.audit import Violation, audit_run
from dispatch.gross_benefit import cost_usd, dearest_mwh
from dispatch.run_totals import RunTotals
from dispatch.scenarios import dispatch_scenarios, resized_scenarios, study_scenarios
from dispatch.schedule import Schedule
from gridworth.result_audit import release_0_1
from gridworth.result_audit.avoided import Output, check_forecast_error
from gridworth.result_audit.costed_plans import ChosenPlan
from gridworth.result_audit.findings import mismatch
from gridworth.result_audit.study_years import study_years
from gridworth.result_audit.summary import check_summary
from gridworth.results.run_tables import read_schedule, read_table
from gridworth.results.schema.expand import ExpandSummary
from gridworth.results.schema.runs import DispatchSummary, RunSummary
from gridworth.results.schema.study import StudySummary
from systems.case import Case
from systems.system import System, years_spanned


def audit_runs(
    root: Path, case: Case, summary: StudySummary | ExpandSummary | DispatchSummary, chosen: Sequence[ChosenPlan] = ()
) -> tuple[list[Violation], int]:
    """The findings, and the number of comparisons.

    For a dispatch, `case` has the grid that was dispatched. For a study, its plans have what was chosen for them.
    """
    violations, comparisons, spans = list[Violation](), 0, dict[str, range]()
    outputs, is_first = dict[str, Output](), release_0_1.is_first_edition(summary)
    if summary["command"] == "dispatch":
        runs = _dispatch_runs(case, summary)
    else:
        studied = _study_runs(case, summary) if summary["command"] == "study" else ()
        runs = chain(studied, _chosen_runs(case, chosen, summary["runs"]))
    for folder, system, totals in runs:
        spans[folder] = span = range(totals["first_hour"], totals["first_hour"] + totals["hours"])
        prefix = f"{folder}/" if folder else ""
        of_run, count, schedule = audit_one_run(root, prefix, system, totals, is_first)
        found, times = list[Violation](), system.times[span.start : span.stop]
        if summary["command"] != "dispatch":
            found += mismatch("years_simulated", summary["years_simulated"], years_spanned(times, not is_first))
        if span != spans[first := next(iter(spans))]:
            detail = f"these are not the hours of {first or 'the first run'}, so the two cannot be compared"
            found.append(Violation("totals", "hours", None, 0, detail))
        violations += of_run + [replace(violation, subject=prefix + violation.subject) for violation in found]
        outputs[folder] = _output(system, schedule, case.fleet, is_first)
        comparisons += count
    if summary["command"] == "study":
        violations = check_summary(case, summary, outputs) + violations
    elif summary["command"] == "dispatch" and "foresight" in outputs:
        violations = check_forecast_error(summary["forecast_error"], summary, summary["foresight"]) + violations
    return violations, comparisons


def audit_one_run(
    root: Path, prefix: str, system: System, totals: RunSummary, is_first_edition: bool = False
) -> tuple[list[Violation], int, Schedule]:
    """The findings, the number of comparisons, and the schedule that was read."""
    span = range(totals["first_hour"], totals["first_hour"] + totals["hours"])
    if not 0 <= span.start < span.stop <= len(system.times):
        raise IndexError("its hours are not those of the case in inputs")
    schedule, times = read_schedule(root, prefix, system, span), system.times[span.start : span.stop]
    claimed = release_0_1.totals_now(totals, system, schedule) if is_first_edition else totals
    found, count = audit_run(system, schedule, claimed)
    found += _check_tables(root, prefix, times, system.rules.step_hours, totals)
    return [replace(violation, subject=prefix + violation.subject) for violation in found], count, schedule


def _dispatch_runs(case: Case, summary: DispatchSummary) -> Iterator[tuple[str, System, RunSummary]]:
    """Each run's folder, grid and claimed totals."""
    system, foreseen = dispatch_scenarios(case, summary["without_fleet"])
    yield "", system, summary
    if foreseen:
        yield "foresight", foreseen, summary["foresight"]


def _study_runs(case: Case, summary: StudySummary) -> Iterator[tuple[str, System, RunSummary]]:
    """The case says which runs a year has, so the summary cannot leave one out."""
    for one in study_years(case, summary):
        grid = case.in_year(case.plans[one.plan], one.year) if case.plans else case
        sizes_mw = [term.size_mw for term in one.tried if term.size_mw]
        for key, system in (study_scenarios(grid) | resized_scenarios(grid, sizes_mw)).items():
            yield (folder := one.folder + key.folder), system, summary["runs"][folder]


def _chosen_runs(
    case: Case, chosen: Sequence[ChosenPlan], runs: Mapping[str, RunSummary]
) -> Iterator[tuple[str, System, RunSummary]]:
    for one, year in ((own, year) for own in chosen if not own.is_studied for year in own.runs):
        for key, system in study_scenarios(case.in_year(one.plan, year)).items():
            if key.scenario == "with":
                yield (folder := f"{one.folder}{year}/{key.folder}"), system, runs[folder]


def _check_tables(
    root: Path, prefix: str, times: pd.DatetimeIndex, step_hours: int, totals: RunTotals
) -> list[Violation]:
    by_column = {
        "production_cost_usd": totals["production_cost_usd"],
        "fuel_cost_usd": totals["fuel_cost_usd"],
        "vom_usd": totals["vom_usd"],
        "start_cost_usd": totals["start_cost_usd"],
        "penalty_usd": totals["penalty_usd"],
        "fuel_mmbtu": totals["fuel_mmbtu"],
        "co2_t": totals["co2_t"],
        "load_mw": totals["load_mwh"],
        "curtailed_mw": totals["curtailed_mwh"],
        "reserve_shortfall_mw": totals["reserve_shortfall_mwh"],
    }
    sums = {column: total for column, total in by_column.items() if total is not None}
    hourly, found = read_table(root, f"{prefix}hourly", list(sums), times), []
    for column, total in sums.items():
        found += mismatch(f"{column} in hourly.csv", float(hourly[column].sum()), total)
    windows = read_table(root, f"{prefix}windows", ["objective_usd", "bound_usd", "gap_usd"], times[::step_hours])
    gap_usd = float((windows["objective_usd"] - windows["bound_usd"]).sum())
    found += mismatch("gap_usd in windows.csv", float(windows["gap_usd"].sum()), gap_usd)
    return found + mismatch("gap_usd", totals["gap_usd"], gap_usd)


def _output(system: System, schedule: Schedule, fleet: Collection[str], is_first_edition: bool) -> Output:
    """What storage and flexible loads give back counts only in a fleet that has nothing else."""
    made_mwh, hours = schedule.output_mw.clip(lower=0).sum(), schedule.hours
    plants_mw = {
        plant.name: system.available_mw[plant.name][hours] for plant in system.renewables if plant.name in fleet
    }
    for hybrid in (h for h in system.hybrids if h.plant in plants_mw and not is_first_edition):
        taken_mw = (-schedule.output_mw[hybrid.store]).clip(lower=0) + schedule.recovered_mw.get(hybrid.name, 0)
        clipped_mw = system.clipped_mw[hybrid.name][hours] if hybrid.name in system.clipped_mw else 0
        within_mw = plants_mw[hybrid.plant].clip(max=hybrid.limit_mw)
        plants_mw[hybrid.plant] = (plants_mw[hybrid.plant] + clipped_mw).clip(max=within_mw + taken_mw.to_numpy())
    units = [unit for unit in system.units if unit.name in fleet]
    own = [mw.sum() for mw in plants_mw.values()] + [made_mwh[unit.name] for unit in units]
    moved = [made_mwh[r.name] for r in (*system.storage, *system.flexible_loads) if r.name in fleet]
    others = [made_mwh[unit.name] for unit in system.units if unit.name not in fleet]
    own_mmbtu = sum(schedule.fuel_mmbtu[unit.name, fuel].sum() for unit in units for fuel in unit.fuels)
    dearest_usd = cost_usd(dearest_mwh(system, hours, fleet), system)
    return Output(float(sum(own or moved)), float(sum(others)), float(own_mmbtu), dearest_usd)

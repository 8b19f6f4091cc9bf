"""A saved backcast: its run's audit, and each comparison made again from the saved hours and the case's record."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path

from dispatch.audit import Violation
from gridworth.result_audit.runs import audit_one_run
from gridworth.results.layout import BACKCAST_FOLDER
from gridworth.results.run_tables import read_table
from gridworth.results.schema.backcast import Backcast, BackcastSummary
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import StudySummary
from gridworth.studies.backcast.comparison import backcast_job, compare_with_record, has_record_in, recorded_grid
from gridworth.studies.backcast.pairs import Simulated
from systems.case import Case


def audit_backcast(root: Path, case: Case, summary: BackcastSummary | StudySummary) -> tuple[list[Violation], int]:
    """The findings, and the number of comparisons. The search for a fit is not repeated."""
    if summary["command"] == "backcast":
        return _audit(root, "", case, summary, summary)
    if "backcast" in summary:
        return _audit(root, BACKCAST_FOLDER, case, summary["backcast"], summary["backcast"]["run"])
    run = next(iter(summary["runs"].values()))
    if has_record_in(case, range(run["first_hour"], run["first_hour"] + run["hours"])):
        return [Violation("totals", "backcast", None, 0, "the case has a record, and the result leaves it out")], 1
    return [], 0


def _audit(root: Path, prefix: str, case: Case, claimed: Backcast, totals: RunSummary) -> tuple[list[Violation], int]:
    grid, span = recorded_grid(case), range(totals["first_hour"], totals["first_hour"] + totals["hours"])
    system = backcast_job(grid, span, exact=False).system
    violations, comparisons, schedule = audit_one_run(root, prefix, system, totals)
    times, buses = system.times[schedule.hours], list(system.network.buses) if system.network else []
    price = read_table(root, f"{prefix}hourly", ["price_usd_per_mwh"], times)["price_usd_per_mwh"].to_numpy()
    by_bus = read_table(root, f"{prefix}{'bus_price_usd_per_mwh' if buses else 'hourly'}", buses, times)
    found = compare_with_record(grid, Simulated(system, schedule, price, by_bus)).summary
    ours, theirs = (dict(_leaves(_checked(one), prefix)) for one in (claimed, found))
    for key in ours | theirs:
        if not _is_same(ours.get(key), theirs.get(key)):
            detail = f"reported as {ours.get(key)}, but the saved hours and the record give {theirs.get(key)}"
            violations.append(Violation("totals", key, None, 0, detail))
    return violations, comparisons + len(theirs)


def _checked(one: Backcast) -> Mapping[str, object]:
    return {"record": one["record"], "heat_rates": one["heat_rates"], "fitted": one["fitted"]}


def _leaves(values: Mapping[str, object], path: str) -> Iterator[tuple[str, object]]:
    """But for the notes, whose words may change."""
    for key, value in values.items():
        if isinstance(value, dict):
            yield from _leaves(value, f"{path}{key}.")
        elif key != "note":
            yield path + key, value


def _is_same(claimed: object, found: object) -> bool:
    if isinstance(claimed, float) and isinstance(found, float):
        return math.isclose(claimed, found, rel_tol=1e-6, abs_tol=1e-4)
    return claimed == found

"""A saved filing: every figure worked out again from the case and its runs' hourly costs, and any schedules."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from dispatch.audit import Violation, audit_run
from gridworth.result_audit.findings import mismatch
from gridworth.results.run_tables import read_schedule, read_table
from gridworth.results.schema.filing import BlocksSummary, Filing
from gridworth.studies.filing.figures import CostedRun
from gridworth.studies.filing.filing import filing_of, filing_tables
from gridworth.studies.filing.ledger import LEDGER, RUNNING, STARTS, UNBURNT, ledger, ledger_columns
from gridworth.studies.filing.scope import FiledYear, Level, scope_of
from valuation.valued_case import ValuedCase

# A saved schedule's rounding can move an hour's cost by this share of the dearest hour's.
HOURLY_TOLERANCE = 1e-6


def check_adding_up(filing: Filing) -> list[Violation]:
    """The periods come from the hours, and the whole from two totals that the audit of a run has added up again."""
    shared_usd = defaultdict[tuple[str, int, int], float](float)
    for row in filing["blocks"]:
        shared_usd[row["plan"], row["year"], row["block"]] += row["saving_usd"]
    found = []
    for whole in filing["block_totals"]:
        name = f"the periods of block {whole['block']} in {whole['year']}, plan {whole['plan']}"
        usd = shared_usd[whole["plan"], whole["year"], whole["block"]]
        found += mismatch(name, whole["cost_after_usd"] + usd, whole["cost_before_usd"])
    return found


def audit_filing(
    root: Path, case: ValuedCase, summary: BlocksSummary, tables: Mapping[str, pd.DataFrame]
) -> tuple[list[Violation], int]:
    """The findings, and the number of comparisons. The case says which runs there are, so none can be left out."""
    plans = [plan for name, plan in (case.plans or {}).items() if summary["options"].get("plan") in (None, name)]
    first = next(iter(summary["runs"].values()))
    span = range(first["first_hour"], first["first_hour"] + first["hours"])
    if not 0 <= span.start < span.stop <= len(case.system.times):
        raise IndexError("its hours are not those of the case in inputs")
    violations, counts = check_adding_up(summary), list[int]()

    def costed(_: FiledYear, level: Level) -> CostedRun:
        run, found, count = _read_run(root, level, summary, span, case.settings.blocks.save_schedules)
        violations.extend(replace(one, subject=f"{level.folder}/{one.subject}") for one in found)
        counts.append(count)
        return run

    again = filing_of(scope_of(case, plans), costed)
    pairs = list(_leaves("", {key: summary.get(key) for key in again}, again))
    for name, table in filing_tables(again).items():
        pairs += _leaves(f"{name}.csv", _rows(tables[name]), _rows(table))
    for name, claimed, worked_out in pairs:
        if not _agree(claimed, worked_out):
            detail = f"reported as {claimed}, but the case and the runs give {worked_out}"
            violations.append(Violation("totals", name, None, 0, detail))
    return violations, sum(counts) + len(pairs)


def _read_run(
    root: Path, level: Level, summary: BlocksSummary, span: range, has_schedule: bool
) -> tuple[CostedRun, list[Violation], int]:
    system, totals, times = level.system, summary["runs"][level.folder], level.system.times[span.start : span.stop]
    costs = read_table(root, f"{level.folder}/{LEDGER}", ledger_columns(system), times)
    columns = ["objective_usd", "bound_usd", "gap_usd"]
    windows = read_table(root, f"{level.folder}/windows", columns, times[:: system.rules.step_hours])
    paid = [RUNNING, STARTS, *(column for column in costs if str(column).startswith(UNBURNT))]
    sums = {
        "first_hour": (totals["first_hour"], span.start),
        "hours": (totals["hours"], len(span)),
        "load_mwh": (totals["load_mwh"], system.load_mw[span.start : span.stop].sum()),
        "production_cost_usd": (totals["production_cost_usd"], costs[paid].to_numpy().sum()),
        "gap_usd": (totals["gap_usd"], (windows["objective_usd"] - windows["bound_usd"]).sum()),
        "gap_usd in windows.csv": (windows["gap_usd"].sum(), totals["gap_usd"]),
    }
    found = [one for name, (claimed, added) in sums.items() for one in mismatch(name, float(claimed), float(added))]
    count = len(sums)
    if has_schedule:
        schedule = read_schedule(root, f"{level.folder}/", system, span)
        broken, comparisons = audit_run(system, schedule, totals)
        found, count = found + broken, count + comparisons + costs.size
        for column, apart in (ledger(system, schedule) - costs).abs().items():
            if apart.max() > 0.001 + HOURLY_TOLERANCE * costs[column].abs().max():
                found.append(Violation("totals", f"{LEDGER}.csv", None, 0, f"{column} is not what the schedule gives"))
    return CostedRun(level.blocks, totals, costs, windows["gap_usd"].to_numpy()), found, count


def _rows(table: pd.DataFrame) -> list[dict[str, object]]:
    rows = table.drop(columns="data", errors="ignore").reset_index().to_dict("records")
    return [{str(key): None if pd.isna(cell) else cell for key, cell in row.items()} for row in rows]


def _leaves(name: str, claimed: object, worked_out: object) -> Iterator[tuple[str, object, object]]:
    if isinstance(claimed, dict) and isinstance(worked_out, dict):
        for key, item in worked_out.items():
            yield from _leaves(f"{name} {key}".strip(), claimed.get(key), item)
    elif isinstance(claimed, list) and isinstance(worked_out, list):
        yield f"{name}, number of rows", len(claimed), len(worked_out)
        for at, pair in enumerate(zip(claimed, worked_out, strict=False), 1):
            yield from _leaves(f"{name}, row {at},", *pair)
    else:
        yield name, claimed, worked_out


def _agree(claimed: object, worked_out: object) -> bool:
    if isinstance(claimed, int | float) and isinstance(worked_out, int | float):
        return math.isclose(claimed, worked_out, rel_tol=1e-9, abs_tol=1e-7)
    return claimed == worked_out

"""`sensitivity`: the value against one input at a time, or against a grid of two."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

import pandas as pd

from gridworth.api.arguments import (
    Location,
    Overrides,
    hours_of,
    open_variant,
    open_whole,
    override_list,
    plan_named,
    saved,
    to_save,
)
from gridworth.execution.runner import Progress, Runner
from gridworth.result import Result, result_of
from gridworth.results.header import saved_header
from gridworth.results.schema.variants import SensitivitySummary
from gridworth.studies.sensitivity import Variant, run_sensitivity
from gridworth.studies.study import study_plans
from gridworth.studies.whole_study import run_whole_study
from systems.files.copies import joined_origin
from systems.problems import refusal
from systems.reading.case_draft import Purpose
from systems.reading.toml import read_value
from valuation.valued_case import ValuedCase


def sensitivity(
    case: Location,
    *,
    vary: Mapping[str, Sequence[Any]] | Sequence[str] = (),
    grid: bool = False,
    overrides: Overrides = (),
    plan: str | None = None,
    start: date | str | None = None,
    days: int | None = None,
    exact: bool = False,
    jobs: int = 1,
    scheduler: str | None = None,
    out: Location | None = None,
    only_read: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Values the fleet again for each value of each key in `vary`, or else in `[sensitivity]`.

    A case with units is simulated. If it has resource plans, the value follows `plan`, by default the first. If
    that plan has candidates, its builds are chosen again for each value, and the value is the long-run one.
    """
    base = open_whole(case, overrides, "value", out, only_read)
    ranges = _ranges(vary) if vary else base.settings.sensitivity.vary
    changes = [{}, *_changes(ranges, grid or (not vary and base.settings.sensitivity.grid))]
    simulated = bool(base.system.units)
    for flag, given in {"--plan": plan, "--start": start, "--days": days, "--exact": exact or None}.items():
        if given is not None and not simulated:
            raise refusal(flag, "the case has no units, so nothing is simulated", "leave the option out")
    # Every variant is read first, so that a bad one wastes no simulation.
    purpose: Purpose = "study" if simulated else "value"
    cases = [open_variant(case, base, change, purpose, by_user=bool(vary)) for change in changes]
    base, *cases = to_save([(base, "value"), *((one, purpose) for one in cases)], out)
    along = plan_named(base, plan).name if simulated and (base.plans or plan is not None) else None

    def variant(change: dict[str, object], case: ValuedCase) -> Variant:
        chosen = [plan_named(case, along)] if case.plans and simulated else []
        label = ", ".join(override_list(change))
        if not simulated:
            return Variant(change, label, case, None)
        span = hours_of(case, start, days)
        if any(one.offers for one in chosen):
            return Variant(change, label, case, None, partial(run_whole_study, case, chosen, span, exact))
        return Variant(change, label, case, study_plans(case, chosen, span, exact)[0])

    with Runner(jobs, scheduler, progress) as runner:
        found = run_sensitivity(base, list(map(variant, changes, cases)), ranges, runner)
    options = {"vary": ranges if vary else None, "grid": grid, "plan": plan}
    summary: SensitivitySummary = {
        "command": "sensitivity",
        **saved_header(base, found.warnings, {**options, "start": start, "days": days, "exact": exact}),
        "simulations": found.simulations,
        "plan": along,
        "runs": found.runs,
        "base": found.base,
    }
    files = {name: data for one in cases for name, data in one.files.items()}
    base = replace(base, files=files, origin=joined_origin([one.origin for one in cases]))
    return saved(result_of(summary, found.tables, base), out)


def _ranges(vary: Mapping[str, Sequence[Any]] | Sequence[str]) -> dict[str, list[Any]]:
    if isinstance(vary, Mapping):
        return {key: pd.Series(values, dtype=object).tolist() for key, values in vary.items()}
    ranges: dict[str, list[Any]] = {}
    for text in [vary] if isinstance(vary, str) else vary:
        key, _, listed = (part.strip() for part in text.partition("="))
        values = read_value(f"[{listed}]")
        if isinstance(values, str):
            values = [read_value(part.strip()) for part in listed.split(",")]
        ranges.setdefault(key, []).extend(values)
    return ranges


def _changes(ranges: dict[str, list[Any]], grid: bool) -> list[dict[str, object]]:
    if not ranges or not all(ranges.values()):
        raise refusal("--vary", "each key needs values to try", "write it as --vary valuation.discount_rate=0.04,0.08")
    if not grid:
        return [{key: value} for key, values in ranges.items() for value in values]
    if len(ranges) != 2:
        raise refusal("--grid", f"a grid takes two keys, not {len(ranges)}", "give --vary twice")
    return [dict(zip(ranges, pair, strict=True)) for pair in itertools.product(*ranges.values())]

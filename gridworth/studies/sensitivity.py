"""Values each variant of a case, and says why a key that was varied leaves the value as it is."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from gridworth.execution.runner import Runner
from gridworth.results.header import repaired_input, unlikely_input
from gridworth.results.schema.study import PlanSummary
from gridworth.results.schema.valuation import ValuationSummary
from gridworth.results.schema.variants import SensitivityRun
from gridworth.studies.multi_year import PlanStudy, simulate
from gridworth.studies.study_plan import StudyPlan
from gridworth.studies.variant_value import Valued, along_plan, as_given, in_the_long_run
from gridworth.studies.whole_study import WholeStudy
from systems.reading.toml import as_toml
from systems.result_warning import ResultWarning, warning
from valuation.valued_case import ValuedCase


@dataclass(frozen=True)
class Variant:
    changes: dict[str, object]
    label: str
    case: ValuedCase
    plan: StudyPlan | None  # None if nothing is simulated, or if builds are chosen first
    choose: Callable[[Runner], WholeStudy] | None = None  # for a plan with candidates


@dataclass(frozen=True)
class SensitivityResult:
    base: PlanSummary | ValuationSummary
    runs: list[SensitivityRun]
    simulations: int
    tables: dict[str, pd.DataFrame]
    warnings: list[ResultWarning]


def run_sensitivity(
    base: ValuedCase, variants: Sequence[Variant], ranges: Mapping[str, Sequence[object]], runner: Runner
) -> SensitivityResult:
    """The first variant is the case as it is given."""
    studies = [PlanStudy(variant.plan, runner) for variant in variants if variant.plan]
    simulate(studies, runner)
    valued = [_valued(one, studies, runner) for one in variants]
    simulations = [one.simulations for one in valued if one.simulations]
    first = valued[0]
    runs = [_run(variant, one.summary, first.summary) for variant, one in zip(variants, valued, strict=True)]
    warnings = list(first.warnings)
    labels: dict[ResultWarning, list[str]] = {}
    for variant, one in zip(variants, valued, strict=True):
        for new in (each for each in _variant_warnings(base, variant, one, first) if each not in first.warnings):
            labels.setdefault(new, []).append(variant.label)
    warnings += [new.within(f"At {'; '.join(some)}: ", variant="; ".join(some)) for new, some in labels.items()]
    for key, tried in ranges.items():
        is_rerun = any(
            keys != simulations[0] for keys, one in zip(simulations, variants, strict=False) if key in one.changes
        )
        if why := _why_flat(key, runs, variants, is_rerun, warnings):
            message = f"Trying {key} at {', '.join(map(as_toml, tried))} leaves the value as it is: {why}"
            warnings.append(warning("sensitivity_is_flat", message, key))
    tables = {"sensitivity": _table(runs, list(ranges))} | first.tables
    return SensitivityResult(first.summary, runs, len(set(simulations)), tables, warnings)


def _valued(variant: Variant, studies: list[PlanStudy], runner: Runner) -> Valued:
    """Each of `studies` is let go once it is valued."""
    if variant.choose:
        return in_the_long_run(variant.case, variant.label, variant.choose, runner)
    return along_plan(studies.pop(0)) if variant.plan else as_given(variant.case, runner)


def _run(variant: Variant, value: ValuationSummary, base: ValuationSummary) -> SensitivityRun:
    total, base_total = (one["levelized_usd_per_mwh"]["total"] for one in (value, base))
    methods = {name: method["levelized_usd_per_mwh"] for name, method in value["methods"].items()}
    for name, method in value["methods"].items():
        if "scenarios" in method["details"]:
            methods |= {f"{name}_{end}": usd for end, usd in method["details"]["scenarios"].items() if end != "middle"}
    return {
        "changes": variant.changes,
        "levelized_usd_per_mwh": value["levelized_usd_per_mwh"],
        "methods": methods,
        "not_valued": "; ".join(_not_valued(value)),
        "change_usd_per_mwh": None if total is None or base_total is None else total - base_total,
        "levelized_total_low_usd_per_mwh": value["levelized_total_low_usd_per_mwh"],
        "levelized_total_high_usd_per_mwh": value["levelized_total_high_usd_per_mwh"],
    }


def _table(runs: Sequence[SensitivityRun], keys: Sequence[str]) -> pd.DataFrame:
    rows = [
        {key: run["changes"].get(key) for key in keys}
        | {key: value for key, value in run.items() if not isinstance(value, dict)}
        | {f"{name}_{part}_usd_per_mwh": usd for name, parts in run["methods"].items() for part, usd in parts.items()}
        for run in runs
    ]
    return pd.DataFrame(rows).rename_axis("run")


def _variant_warnings(base: ValuedCase, variant: Variant, one: Valued, first: Valued) -> Iterator[ResultWarning]:
    yield from (unlikely_input(problem) for problem in variant.case.warnings if problem not in base.warnings)
    yield from (repaired_input(repair) for repair in variant.case.repairs if repair not in base.repairs)
    yield from one.warnings
    if differ := sorted(set(_not_valued(one.summary)) ^ set(_not_valued(first.summary))):
        message = f"The totals are not comparable, as only one of them values {', '.join(differ)}."
        yield warning("totals_not_comparable", message, components=differ)


def _why_flat(
    key: str, runs: list[SensitivityRun], variants: Sequence[Variant], is_rerun: bool, warnings: list[ResultWarning]
) -> str:
    """Empty if the key moves the case's own method, with any other key held, or was tried only as it is given."""
    alike: dict[str, list[SensitivityRun]] = {}
    for run in (run for run in runs if key in run["changes"]):
        others = {name: value for name, value in run["changes"].items() if name != key}
        alike.setdefault(str(others), [] if others else [runs[0]]).append(run)
    methods = list(runs[0]["methods"])
    moved = [
        method
        for method in methods
        if any(
            _differ(some[0]["methods"][method], run["methods"].get(method)) for some in alike.values() for run in some
        )
    ]
    as_read = {
        repr((variant.case.settings.model_dump(exclude={"valuation"}), variant.case.valuation.inputs))
        for variant, run in zip(variants, runs, strict=True)
        if any(run is one for one in next(iter(alike.values())))
    }
    if methods[0] in moved or len(as_read) == 1:
        return ""
    for one in warnings:
        if one.code == "input_has_no_effect" and one.subject.endswith(key.rpartition(".")[2]):
            return f"{one.figures['reason']}."
    if moved:
        return f"it moves only {', '.join(moved)}."
    if is_rerun:
        return "the grid was run again, and the fleet avoids the same."
    if variants[0].choose and re.match(r"planning\.|plans\.|adequacy\.", key):
        return "it belongs to another plan, or the same builds are chosen."
    if re.match(r"planning\.(risk|voll|break_even|renewable_target)|plans\.", key):
        return "it belongs to another plan, or bears only on system cost, which a study shows."
    if key.startswith("adequacy."):
        return "capacity is not valued, or neither ELCC nor the year of need moves."
    if not key.startswith("valuation."):
        return "neither a simulation nor this method's own inputs depend on it."
    if key.endswith((".discount_rate", ".life_years", ".degradation")):
        return "it only weighs one year against another, and every year has the same value for each MWh."
    left_out = runs[0]["not_valued"]
    return "what it bears on is nil in this case" + f", or is not valued ({left_out})" * bool(left_out) + "."


def _differ(ours: Mapping[str, float | None], theirs: Mapping[str, float | None] | None) -> bool:
    return theirs is None or any(
        usd != other and (usd is None or other is None or not math.isclose(usd, other, rel_tol=1e-9, abs_tol=1e-9))
        for usd, other in ((ours.get(part), theirs.get(part)) for part in {*ours, *theirs})
    )


def _not_valued(value: ValuationSummary) -> list[str]:
    return [f"{name} {part}" for name, method in value["methods"].items() for part in method["not_valued"]]

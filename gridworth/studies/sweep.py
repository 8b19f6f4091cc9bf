"""A study of one year's grid at each of several sizes of the fleet, alone and with added storage."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import pandas as pd

from dispatch.slope import Measure
from gridworth.execution.runner import Runner
from gridworth.results.schema.study import PlanSummary
from gridworth.results.schema.valuation import ByMethod
from gridworth.results.schema.variants import SweepStep
from gridworth.studies.measuring import Ladder
from gridworth.studies.merge_warnings import merged
from gridworth.studies.multi_year import PlanStudy, simulate
from gridworth.studies.study_plan import OneYearPlan
from gridworth.studies.summaries import plan_summary
from gridworth.studies.unchosen import unchosen_warnings
from gridworth.studies.valuation_summary import valuation_tables
from gridworth.studies.year_runs import YearRuns
from systems.plans.sizing import resized
from systems.problems import refusal
from systems.result_warning import ResultWarning, warning
from systems.system import years_spanned
from valuation.marginal_value import Arms, SizeValue, marginal_steps
from valuation.valued_case import ValuedCase

USUAL_SCALES = (0.5, 1, 1.5, 2)
# The endings of the tables that the workbook is rebuilt from.
CALCULATIONS = ("_by_year", "calculation_table")


@dataclass(frozen=True)
class SweepResult:
    steps: dict[str, list[SweepStep]]  # by series
    valuations: dict[str, ByMethod]  # by folder
    tables: dict[str, pd.DataFrame]
    warnings: list[ResultWarning]


def run_sweep(case: ValuedCase, span: range, exact: bool, runner: Runner) -> SweepResult:
    """Every size shares the runs without the fleet, so their error is in no marginal figure."""
    keys, baseline = case.settings.sweep, YearRuns(case, span, exact)
    sizes_mw = sorted(set(keys.sizes_mw)) or [case.system.rating_mw(case.fleet) * k for k in USUAL_SCALES]
    _check_apart(sizes_mw)
    series = {"alone": None} | ({"with_storage": keys} if keys.storage_mw_per_mw else {})
    titles = {(name, mw): f"{mw:,g} MW{' and storage' * bool(series[name])}" for name in series for mw in sizes_mw}
    cases = {name: [resized(case, mw, storage) for mw in sizes_mw] for name, storage in series.items()}
    rungs = {
        name: [
            YearRuns(one, span, exact, f"{titles[name, mw]}: ", baseline=baseline, siblings=own)
            for mw, one in zip(sizes_mw, own, strict=True)
        ]
        for name, own in cases.items()
    }
    every = list(chain(*rungs.values()))
    runner.complete(chain(*(rung.dispatches() for rung in every), (rung.credit() for rung in every)))
    ladders = {name: Ladder(own, runner) for name, own in rungs.items()}
    runner.complete(task for ladder in ladders.values() for task in ladder.dispatches())
    measured = {name: ladder.measured() for name, ladder in ladders.items()}
    studies = {
        (name, mw): PlanStudy(OneYearPlan(replace(rung, measured=how)), runner)
        for name in series
        for mw, rung, how in zip(sizes_mw, rungs[name], measured[name], strict=True)
    }
    simulate(list(studies.values()), runner)
    summaries, tables, said = dict[tuple[str, float], PlanSummary](), dict[str, pd.DataFrame](), {}
    for name, mw in titles:
        result = studies.pop((name, mw)).evaluate()  # and its runs are let go
        summaries[name, mw], said[titles[name, mw]] = plan_summary(result), result.warnings
        own = valuation_tables(result.valuation)
        tables |= {f"{name}/{mw:g}/{key}": table for key, table in own.items() if key.endswith(CALCULATIONS)}
    years = max(years_spanned(case.system.times[span.start : span.stop]), 1)
    steps = {
        name: _steps(
            {mw: summaries[name, mw] for mw in sizes_mw},
            storage.storage_mw_per_mw if storage else 0,
            _arms(ladders[name], {mw: how.used for mw, how in zip(sizes_mw, measured[name], strict=True)}, years),
        )
        for name, storage in series.items()
    }
    valuations: dict[str, ByMethod] = {
        f"{name}/{mw:g}": {"method": one["method"], "methods": one["methods"]} for (name, mw), one in summaries.items()
    }
    warnings = merged(said, "sizes", lambda some: f"at {'; '.join(some)}")
    warnings += _warnings(case, dict(zip(said, chain(*steps.values()), strict=True)))
    return SweepResult(steps, valuations, {"sweep": _table(steps)} | tables, warnings)


def _check_apart(sizes_mw: Sequence[float]) -> None:
    """A size's folder and its label have six digits."""
    for smaller, larger in pairwise(sizes_mw):
        if f"{smaller:g}" == f"{larger:g}" or math.isclose(smaller, larger):
            message = f"{smaller} and {larger} MW are too alike to tell apart"
            raise refusal("sweep.sizes_mw", message, "leave one out, or give sizes that are at least 0.001% apart")


def _arms(ladder: Ladder, measures: Mapping[float, Measure], years: float) -> Arms:
    """The runs that two sizes share cancel in the step between them, with their gaps."""

    def between(from_mw: float, to_mw: float) -> tuple[float, float]:
        usd, low_usd, high_usd = ladder.bar(measures[to_mw], measures.get(from_mw))
        return (usd - low_usd) / years, (high_usd - usd) / years

    return between


def _steps(plans: Mapping[float, PlanSummary], storage_mw_per_mw: float, arms: Arms) -> list[SweepStep]:
    years = [year for plan in plans.values() for year in plan["years"].values()]
    sizes: list[SizeValue] = [
        {
            "size_mw": mw,
            "fleet_available_mwh": year["fleet_available_mwh"],
            "avoided_cost_usd": year["avoided_cost_usd"],
            "avoided_cost_low_usd": year["avoided_cost_low_usd"],
            "avoided_cost_high_usd": year["avoided_cost_high_usd"],
            "avoided_cost_usd_per_mwh": year["avoided_cost_usd_per_mwh"],
            "added_curtailment_mwh": year["added_curtailment_mwh"],
            "elcc_mw": year["elcc_mw"],
            "levelized_usd_per_mwh": plan["levelized_usd_per_mwh"],
        }
        for (mw, plan), year in zip(plans.items(), years, strict=True)
    ]
    return [
        {
            "size_mw": size["size_mw"],
            "storage_mw": size["size_mw"] * storage_mw_per_mw,
            **size,
            "elcc_mw_se": year["elcc_mw_se"],
            "adequacy_method": year["adequacy_method"],
            "marginal_heat_rate_mmbtu_per_mwh": year["marginal_heat_rate_mmbtu_per_mwh"],
            "displaced_heat_rate_mmbtu_per_mwh": year["displaced_heat_rate_mmbtu_per_mwh"],
            "elcc_fraction": year["elcc_mw"] and year["elcc_mw"] / size["size_mw"],
            "measured_by": year["measurement"]["method"],
            "measurement": year["measurement"],
            "not_valued": plan["not_valued"],
            **marginal,
        }
        for size, marginal, plan, year in zip(sizes, marginal_steps(sizes, arms), plans.values(), years, strict=True)
    ]


def _warnings(case: ValuedCase, steps: Mapping[str, SweepStep]) -> Iterator[ResultWarning]:
    yield from (_too_small(title, step) for title, step in steps.items() if step["note"])
    yield from unchosen_warnings(case)
    if case.plan:
        yield warning(
            "one_year_stands_for_plan",
            f"The grid of {case.year} stands for the fleet's whole life. The plan's later years, its price paths "
            "and any later year of need are not in the value, as they are in a study's.",
            year=case.year,
        )


def _too_small(title: str, step: SweepStep) -> ResultWarning:
    """The solver's error swamps an increment of a sweep, which is widened if that helps."""
    return warning("increment_too_small", f"At {title}: {step['note']}", title, from_mw=step["marginal_from_mw"])


def _table(steps: Mapping[str, Sequence[SweepStep]]) -> pd.DataFrame:
    rows = [
        {"series": name}
        | {key: value for key, value in step.items() if not isinstance(value, dict)}
        | {f"levelized_{part}_usd_per_mwh": usd for part, usd in step["levelized_usd_per_mwh"].items()}
        for name, own in steps.items()
        for step in own
    ]
    return pd.DataFrame(rows).set_index("series")

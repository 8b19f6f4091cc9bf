"""What a result says of the way in which a year was measured."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

from dispatch.measurement import CostBar, Measurement, Reason, WeightedRun
from dispatch.scenarios import RunKey, run_pairs
from dispatch.simulation import AuditedRun
from dispatch.slope import CurvePoint, Measure
from gridworth.studies.measuring import mean_bar
from gridworth.studies.year_runs import YearRuns
from systems.currency import Currency
from systems.result_warning import ResultWarning, warning

KEPT: dict[Reason, str] = {
    "forced": 'fleet.measure is "difference"',
    "has_unit": "a dispatchable unit is committed differently at another size",
    "too_large": "the grid has no room for steps that are enough larger than this one",
    "no_narrower": "the slope of the cost curve was measured too, and its error bar is no narrower",
    "contradicts": "the slope of the cost curve was measured too, and falls outside the plain difference's error bar",
}


def measurement_of(year: YearRuns, runs: Mapping[RunKey, AuditedRun], years: float) -> Measurement:
    assert year.measured
    measured = year.measured
    found: Measurement = {"method": "slope" if measured.used.stretches else "difference", "reason": measured.reason}
    if not (tried := measured.tried):
        return found
    sizes_mw, draws = {0.0, year.size_mw, *measured.sizes_mw}, range(1, len(run_pairs(runs)) + 1)
    curves = [{mw: CurvePoint.of(runs[year.key_at(mw, draw)].totals) for mw in sizes_mw} for draw in draws]

    def figures(measure: Measure) -> CostBar:
        usd, low_usd, high_usd = (amount / years for amount in mean_bar(measure, curves))
        return {"cost_usd": usd, "low_usd": low_usd, "high_usd": high_usd}

    terms: list[WeightedRun] = [
        {"run": year.key_at(mw).folder, "size_mw": mw, "multiple": mw / year.size_mw, "weight": weight}
        for mw, weight in tried.weights().items()
    ]
    found["difference"] = figures(Measure(year.size_mw))
    found["slope"] = {**figures(tried), "curvature_usd": fmean(map(tried.curvature_usd, curves)) / years, "runs": terms}
    return found


def measurement_warnings(year: YearRuns, found: Measurement, money: Currency) -> Iterator[ResultWarning]:
    def said(bar: CostBar) -> str:
        return f"{bar['cost_usd']:,.0f} ({bar['low_usd']:,.0f} to {bar['high_usd']:,.0f})"

    assert year.measured
    step = "last step" if year.measured.tried and year.measured.tried.stretches[-1].from_mw else "fleet"
    if found["method"] == "slope":
        sizes_mw = year.measured.used.stretches[-1].through_mw
        is_one_sided = sizes_mw[0] == year.measured.used.stretches[-1].from_mw
        caveat = ", but cannot show a value that only the first few MW have" * is_one_sided
        yield warning(
            "measured_by_slope",
            f"The {step} is too small to be told from the solver's gap, so what it avoids is read from the slope of "
            f"the cost curve, through runs with the fleet at {_listed(sizes_mw)} MW. The error bar allows for the "
            f"curve's bend{caveat}.",
            step + ", from one side" * is_one_sided,
            sizes_mw=list(sizes_mw),
        )
    elif found["reason"] != "resolved" and not (year.baseline and "slope" not in found):
        figures = ""
        if "slope" in found:
            figures = (
                f" In {money.plural}, the slope gives {said(found['slope'])}, against {said(found['difference'])}."
            )
        yield warning(
            "lost_in_gap",
            f"The {step} is small beside the solver's gap, and is still measured by the plain difference of two runs: "
            f"{KEPT[found['reason']]}.{figures}",
            found["reason"],
            reason=found["reason"],
        )


def _listed(sizes_mw: Sequence[float]) -> str:
    *first, last = (f"{mw:,g}".replace("-", "−") for mw in sizes_mw)
    return f"{', '.join(first)} and {last}"

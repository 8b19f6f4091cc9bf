"""How a year was measured: the weights of its runs, each way's error bar, and the choice between them.

It shares no arithmetic with the study. The weights are not worked out again, but held to what defines them.
"""

from collections.abc import Callable, Mapping
from statistics import fmean

from dispatch.audit import Violation
from dispatch.measurement import CostBar
from dispatch.scenarios import RunKey
from gridworth.result_audit.findings import mismatch
from gridworth.result_audit.study_years import PLAIN, StudyYear, Term

# The runs that stand for a term, each added or taken away.
Signs = Callable[[Term], Mapping[RunKey, int]]


def check_measurement(one: StudyYear, years: float) -> list[Violation]:
    """`years` is what the runs' totals are divided by."""
    if not (claimed := one.figures.get("measurement")):
        return []
    name, is_slope = f"{one.folder}measurement", claimed["method"] == "slope"
    if not one.tried:
        is_sound = not is_slope and claimed["reason"] not in ("lost_in_gap", "no_narrower", "contradicts")
        return [] if is_sound else [Violation("totals", name, None, 0, "it lists no runs for the slope")]
    violations = _check_weights(f"{name}.slope.runs", one)
    plain, slope = avoided_bar(one, PLAIN, years), avoided_bar(one, one.tried, years)
    violations += _check_bar(f"{name}.difference", claimed["difference"], plain)
    violations += _check_bar(f"{name}.slope", claimed["slope"], slope)
    bend_usd = fmean(_bend_usd(one, one.tried, _in_draw(draw)) for draw in one.draws) / years
    violations += mismatch(f"{name}.slope.curvature_usd", claimed["slope"]["curvature_usd"], bend_usd)
    reason = "lost_in_gap" if plain[1] <= slope[0] <= plain[2] else "contradicts"
    reason = reason if slope[2] - slope[1] < plain[2] - plain[1] else "no_narrower"
    if (claimed["reason"], is_slope) != (reason, reason == "lost_in_gap"):
        detail = f"reported as {claimed['method']} ({claimed['reason']}), but the two error bars give {reason}"
        violations.append(Violation("totals", f"{name}.method", None, 0, detail))
    return violations


def avoided_bar(one: StudyYear, terms: tuple[Term, ...], years: float) -> tuple[float, float, float]:
    """Avoided cost and its two ends, as the mean of the draws."""
    bars = [_bar(one, terms, _in_draw(draw)) for draw in one.draws]
    usd, low_usd, high_usd = (fmean(ends) / years for ends in zip(*bars, strict=True))
    return usd, low_usd, high_usd


def integration_bar(one: StudyYear, years: float) -> list[float]:
    """The same sum, of each run with no reserve for the fleet less the one with it."""

    def signs(term: Term) -> dict[RunKey, int]:
        return {term.key(1, "no_reserve"): 1, term.key(1): -1} if term.multiple else {}

    return [usd / years for usd in _bar(one, one.terms, signs)]


def _in_draw(draw: int) -> Signs:
    return lambda term: {term.key(draw): 1}


def _bar(one: StudyYear, terms: tuple[Term, ...], signs: Signs) -> tuple[float, float, float]:
    weighted = [(sign * term.weight, one.runs[key]) for term in terms for key, sign in signs(term).items()]
    usd, bend_usd = sum(w * run["production_cost_usd"] for w, run in weighted), _bend_usd(one, terms, signs)
    low_usd = usd - bend_usd - sum(w * run["gap_usd"] for w, run in weighted if w > 0)
    return usd, low_usd, usd + bend_usd - sum(w * run["gap_usd"] for w, run in weighted if w < 0)


def _bend_usd(one: StudyYear, terms: tuple[Term, ...], signs: Signs) -> float:
    """In cost and in penalties, by the second divided difference: a parabola's chord has the slope of its midpoint."""
    if terms == PLAIN:
        return 0
    a, b, c = (term.multiple for term in terms)
    bend_usd = 0.0
    for total in ("production_cost_usd", "penalty_usd"):
        x, y, z = (sum(sign * one.runs[key][total] for key, sign in signs(term).items()) for term in terms)
        bend_usd += abs(((z - y) / (c - b) - (y - x) / (b - a)) / (c - a))
    return bend_usd * max(abs(a + b - 1), abs(b + c - 1))


def _check_weights(name: str, one: StudyYear) -> list[Violation]:
    """Three weights give a parabola's fall from 0 to 1 if and only if they give that of 1, x and x²."""
    listed, multiples = one.figures["measurement"]["slope"]["runs"], [term.multiple for term in one.tried]
    faults = []
    if len(multiples) != 3 or multiples != sorted(set(multiples)):
        raise IndexError("a slope needs three runs, in rising order of size")
    for power, fall in enumerate((0, -1, -1)):
        parts = [term.weight * term.multiple**power for term in one.tried]
        if abs(sum(parts) - fall) > 1e-8 * sum(map(abs, parts)):
            faults.append(f"the weights times the multiples to the power {power} add up to {sum(parts):g}, not {fall}")
    for run, term in zip(listed, one.tried, strict=True):
        if run["run"] != term.key(1).folder or abs(run["multiple"] - term.multiple) > 1e-9 * abs(term.multiple):
            faults.append(f"{run['run']} is not the run, or not the multiple, of a fleet of {run['size_mw']:g} MW")
    return [Violation("totals", name, None, 0, fault) for fault in faults]


def _check_bar(name: str, claimed: CostBar, bar: tuple[float, float, float]) -> list[Violation]:
    ends = {"cost_usd": claimed["cost_usd"], "low_usd": claimed["low_usd"], "high_usd": claimed["high_usd"]}
    return [v for (key, said), usd in zip(ends.items(), bar, strict=True) for v in mismatch(f"{name}.{key}", said, usd)]

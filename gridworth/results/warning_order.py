"""Each warning once, with those that move this run's figures first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from systems.problems import Problem
from systems.result_warning import ResultWarning

REPAIR_CODES = ("repaired_input", "more_repairs")
# These qualify a figure, and call for no change in the case.
MINOR_CODES = (
    "precision_not_reached",
    "no_loss_of_load_sampled",
    "take_or_pay_fuel_unburnt",
    "radial_lines_not_secured",
    "risk_far_from_target",
)
# What is known to bear on the figures has place 1. What may is next, and what does not is last.
PLACES = {
    "candidates_not_chosen": 0,
    "synthetic_data": 0,
    "unlikely_input": 2,
    **dict.fromkeys(REPAIR_CODES, 3),
    **dict.fromkeys(MINOR_CODES, 4),
    "input_has_no_effect": 5,
}
FEWEST_GATHERED, MOST_NAMED = 3, 20


def in_order(warnings: Iterable[ResultWarning]) -> list[ResultWarning]:
    once: dict[str, ResultWarning] = {}
    for one in warnings:
        once.setdefault(one.message, one)
    return sorted(once.values(), key=lambda one: PLACES.get(one.code, 1))


def gathered(problems: Sequence[Problem]) -> list[Problem]:
    """Doubts of one kind, down a column or along a row, as the first of them with the places of the rest."""
    for is_down in (True, False):
        alike = defaultdict[tuple[object, ...], list[Problem]](list)
        for one in problems:
            alike[(one.file, one.column, one.fix) if is_down else (one.file, one.row, one.message)].append(one)
        problems = [one for some in alike.values() for one in _as_one(some, is_down)]
    return list(problems)


def _as_one(alike: list[Problem], is_down: bool) -> list[Problem]:
    first, *rest = alike
    places = [one.row if is_down else one.column for one in rest]
    if len(alike) < FEWEST_GATHERED or None in places or len(set(places)) < len(places):
        return alike
    listed = ", ".join(map(str, places[:MOST_NAMED]))
    listed += f" and {len(places) - MOST_NAMED:,} more" * (len(places) > MOST_NAMED)
    others = f"likewise {'rows' if is_down else 'columns'} {listed}, which 'gridworth check' lists"
    return [replace(first, message=f"{first.message}; {others}")]

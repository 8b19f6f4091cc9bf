"""The years that a plan's changes oblige a study to simulate."""

from collections import defaultdict
from collections.abc import Callable

from systems.fields import as_number
from systems.plans.timeline import RATINGS, Timeline

IsLarge = Callable[[float, int], bool]  # of so many MW, in a year


def changed_steps(timeline: Timeline, horizon: range, is_large: IsLarge) -> set[int]:
    """What only some plans add or retire is what a comparison measures, so that is a step change however small."""
    steps, moved_mw = set(), defaultdict[int, float](float)
    for edit in (edit for edit in timeline.edits if edit.year > horizon.start):
        change, rating = edit.change, RATINGS.get(edit.element[0])
        if change.step is None and edit.is_service and rating and not change.plans:
            moved_mw[edit.year] += timeline.number(edit.element, rating, edit.year)
        elif (change.action != "grow" and not edit.is_mark) if change.step is None else change.step:
            steps.add(edit.year)
    builds = (edit for edit in timeline.edits if edit.change.builds and edit.change.step is not False)
    steps |= {timeline.vintage(edit).years.stop for edit in builds}.intersection(horizon[1:])
    return steps | {year for year, mw in moved_mw.items() if is_large(mw, year)}


def ends_of_growth(timeline: Timeline, is_large: IsLarge) -> set[int]:
    """The first and last years of each large one."""
    years = set()
    for edit in (edit for edit in timeline.edits if edit.change.action == "grow" and edit.change.step is None):
        start, rating = timeline.growth_start(edit), RATINGS.get(edit.element[0], "")
        if rating in edit.values and is_large(
            as_number(edit.values[rating]) - timeline.number(edit.element, rating, start), start
        ):
            years |= {start, edit.year}
    return years

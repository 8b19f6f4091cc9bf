"""A plan's edits in the order in which they act, without the retirements that have nothing left to retire."""

from collections.abc import Collection, Iterable

from systems.plans.timeline import Edit, Element


def in_order(edits: Iterable[Edit]) -> list[Edit]:
    return sorted(edits, key=lambda edit: (edit.year, edit.change.action != "retire", edit.element, edit.row))


def added_first(edits: Iterable[Edit]) -> frozenset[Element]:
    first = {edit.element: edit.change.action for edit in reversed(in_order(edits)) if edit.is_service}
    return frozenset(element for element, action in first.items() if action == "add")


def acting(edits: Iterable[Edit], candidates: Collection[Element], first_year: int) -> list[Edit]:
    """Any other retirement of what is out of service is kept, for the check to find."""
    kept, latest = [], dict[Element, Edit]()
    for edit in in_order(edits):
        before = latest.get(edit.element)
        if edit.change.action == "retire":
            is_unbought = edit.element[0] == "fuels" and edit.element in candidates and edit.year == first_year
            if _brings_forward(before, edit) if before else is_unbought:
                continue
        latest |= {edit.element: edit} if edit.is_service else {}
        kept.append(edit)
    return kept


def _brings_forward(earlier: Edit, later: Edit) -> bool:
    """A retirement overrides a later one if it is for fewer plans, or stands further down and is not for more."""
    own, theirs = set(earlier.change.plans), set(later.change.plans)
    is_narrower = bool(own) and (not theirs or own < theirs)
    is_appended = earlier.row > later.row and (bool(own) or not theirs)
    return earlier.change.action == "retire" and (is_narrower or is_appended)

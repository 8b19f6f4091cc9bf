"""A plan's offers are open only in years in which they can be taken, and each leaves a sound grid."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

from systems.plans.candidates import Offer
from systems.plans.plan import Plan
from systems.plans.settings import Change
from systems.problems import Findings, Problem
from systems.reading.plan_years import findings_in
from systems.reading.toml import Document
from systems.units import Unit


def with_checked_offers(plan: Plan, document: Document, found: Findings) -> Plan:
    is_chosen = any(_is_taken(plan, offer) for offer in plan.offers)
    return replace(plan, offers=tuple(_sound(_with_open_offers(plan, found), is_chosen, document, found)))


def _with_open_offers(plan: Plan, found: Findings) -> Plan:
    """Each keeps its first unbroken span of such years."""
    file, offers = plan.base.tables.candidates.file, []
    for offer in plan.offers:
        why_closed = partial(_why_closed, plan, offer)
        if years := next((list(span) for why, span in groupby(offer.years, why_closed) if not why), None):
            offers.append(replace(offer, years=range(years[0], years[-1] + 1)))
            _warn_of_exit_cost(plan, offer, found)
        elif not _is_taken(plan, offer):
            message = f"under plan '{plan.name}' it can never be taken, as {why_closed(offer.years[0])}"
            found.warn(file, offer.row, "name", message, "correct its years or its plans, or delete the row")
    return replace(plan, offers=tuple(offers))


def _why_closed(plan: Plan, offer: Offer, year: int) -> str:
    timeline, candidate, element = plan.timeline, offer.candidate, offer.element
    if element[0] == "fuels":
        is_bought = any(timeline.in_service(element, y) for y in range(year, year + (candidate.life_years or 1)))
        return f"the plan already has '{candidate.name}'" * is_bought
    # A year's retirements come before its additions.
    needed = {"build": (), "convert": (year,), "retire": (year - 1, year)}[candidate.action]
    if not all(timeline.in_service(member, y) for member in timeline.members(element) for y in needed):
        return f"'{candidate.name}' is not in service"
    unit = timeline.originals[element]
    if candidate.action == "retire" or not isinstance(unit, Unit):
        return ""
    unit = unit.model_copy(update=timeline.values(element, year))
    for choices in (candidate.fuels or unit.fuel_choices, (unit.blend_fuel,) * bool(unit.blend_share)):
        if choices and not any(_may_have(plan, fuel, year) for fuel in choices):
            return f"'{choices[0]}' is not in service, and cannot be chosen by then"
    return ""


def _may_have(plan: Plan, fuel: str, year: int) -> bool:
    offers = (offer for offer in plan.offers if offer.element == ("fuels", fuel))
    return plan.timeline.in_service(("fuels", fuel), year) or any(year in _years_served(offer) for offer in offers)


def _years_served(build: Offer) -> range:
    """In whichever year it is taken."""
    return range(build.years.start, build.years[-1] + (build.candidate.life_years or 1))


def _is_taken(plan: Plan, offer: Offer) -> bool:
    """By changes.csv, as it is in a plan that was chosen and saved."""
    action = "add" if offer.element[0] == "fuels" else offer.candidate.action
    members = plan.timeline.members(offer.element)
    years = {y for other in plan.offers if other.element == offer.element for y in other.years}
    return any(e.element in members and e.change.action == action and e.year in years for e in plan.timeline.edits)


def _warn_of_exit_cost(plan: Plan, offer: Offer, found: Findings) -> None:
    if offer.candidate.action != "retire" or offer.candidate.capital_usd is not None:
        return
    tables, members = plan.base.tables, plan.timeline.members(offer.element)
    for edit in plan.timeline.edits:
        if edit.element in members and edit.change.action == "retire" and edit.change.capital_usd:
            message = f"retiring '{offer.candidate.name}' early escapes the exit cost in row {edit.row} of "
            found.warn(tables.candidates.file, offer.row, "capital_usd", message + tables.changes.file, "give it, or 0")


def _sound(plan: Plan, is_chosen: bool, document: Document, found: Findings) -> Iterator[Offer]:
    """The offers that leave a sound grid. What a plan has chosen may rule out others, and that is no error."""
    builds = [offer for offer in plan.offers if offer.element in plan.patterns]
    # No pattern needs another, so one trial can clear them all.
    cleared = [] if _first_fault(plan, builds, document) else builds
    for offer in plan.offers:
        if offer in cleared or offer.element[0] == "fuels" or not (fault := _first_fault(plan, [offer], document)):
            yield offer
            continue
        year, problem = fault
        ending_sooner = range(offer.years.start, year + 1 - (offer.candidate.life_years or 1))
        if offer in builds and ending_sooner:
            yield replace(offer, years=ending_sooner)
            continue
        message = f"under plan '{plan.name}' it cannot be taken, as then in {year} {problem.message}"
        fix = f"{problem.fix} (see {problem.file}); or change this row's years or plans, or delete it"
        (found.warn if is_chosen else found.error)(plan.base.tables.candidates.file, offer.row, "name", message, fix)


def _first_fault(plan: Plan, offers: Sequence[Offer], document: Document) -> tuple[int, Problem] | None:
    """With every fuel on offer in service, since to keep a unit's fuel is part of choosing it."""
    if not offers:
        return None
    first = min(offer.years.start for offer in offers)
    fuels = sorted({offer.element[1] for offer in plan.offers if offer.element[0] == "fuels"})
    added = [Change(year=first, action="add", key="fuels", names=tuple(fuels))] if fuels else []
    trial = plan.with_changes([*added, *map(_taken, offers)])
    # Nothing can go wrong in a year in which nothing changes.
    for year in sorted({edit.year for edit in trial.timeline.edits if first <= edit.year <= plan.horizon[-1]}):
        if errors := findings_in(trial, year, document, {}).errors:
            return year, errors[0]
    return None


def _taken(offer: Offer) -> Change:
    candidate = offer.candidate
    change = Change(year=offer.years.start, action=candidate.action, names=(candidate.name,))
    if candidate.action != "build":
        return change.model_copy(update={"value": "; ".join(candidate.fuels)})
    return change.model_copy(update={"mw": candidate.block_mw or 1, "life_years": len(_years_served(offer))})

"""Each thing that a plan may do in a decision year, and the rows of changes.csv that doing it comes to."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from dispatch.expansion.years import decision_years
from systems.plans.candidates import Offer
from systems.plans.plan import Plan
from systems.plans.settings import Change

NOTE = "Chosen from row {} of candidates.csv"


@dataclass(frozen=True, eq=False)
class Option:
    """Its amount is in MW, blocks or MWh, or else is 1 if it is taken."""

    offer: Offer
    year: int
    kind: Literal["mw", "mwh", "fuel", "retire", "convert"]
    holds: frozenset[int] = frozenset()  # the years in which it makes a difference
    usd: float = 0  # the present value of the fixed costs that each 1 of it adds

    @property
    def name(self) -> str:
        return self.offer.element[1]

    @property
    def step(self) -> float:
        return (self.offer.candidate.block_mw or 1) if self.kind == "mw" else 1

    @property
    def is_whole(self) -> bool:
        return self.kind != "mwh" and (self.kind != "mw" or bool(self.offer.candidate.block_mw))


Amounts = Mapping[Option, float]


def find_options(plan: Plan, fixed_usd: Callable[[Plan], float]) -> list[Option]:
    """Each is costed by trying it, so its money follows the same rules as a study's."""
    base_usd, found = fixed_usd(plan), []
    for option in _untried(plan):
        tried = plan.with_changes(changes_of(plan, {option: 1}))
        if holds := frozenset(year for year in plan.horizon if _differs(option, plan, tried, year)):
            found.append(replace(option, holds=holds, usd=fixed_usd(tried) - base_usd))
    return found


def _untried(plan: Plan) -> Iterator[Option]:
    years = decision_years(plan)
    for offer, year in ((offer, year) for offer in plan.offers for year in years if year in offer.years):
        row, members = offer.candidate, plan.timeline.members(offer.element)
        own = [edit for edit in plan.timeline.edits if edit.element in members]
        if row.action != "build":
            # What the user wrote for that year stays.
            if not any(e.year == year and (e.is_service or {"fuel", "other_fuels"} & e.values.keys()) for e in own):
                yield Option(offer, year, row.action)
        elif offer.element[0] == "fuels":
            yield Option(offer, year, "fuel")
        else:
            yield Option(offer, year, "mw")
            yield from [Option(offer, year, "mwh")] * (row.capital_usd_per_kwh is not None)


def _differs(option: Option, plan: Plan, tried: Plan, year: int) -> bool:
    element, timelines = option.offer.element, (plan.timeline, tried.timeline)
    if option.kind in ("mw", "mwh"):
        return plan.built(option.name, year) != tried.built(option.name, year)
    if option.kind == "convert":
        before, after = ([one.cell(element, column, year) for column in ("fuel", "other_fuels")] for one in timelines)
        return before != after and plan.timeline.in_service(element, year)
    members = plan.timeline.members(element)  # a hybrid is retired by retiring these
    return any(plan.timeline.in_service(one, year) != tried.timeline.in_service(one, year) for one in members)


def changes_of(plan: Plan, amounts: Amounts) -> list[Change]:
    taken: dict[tuple[int, int], dict[str, float]] = {}
    for option, amount in amounts.items():
        if amount:
            taken.setdefault((option.year, option.offer.row), {})[option.kind] = float(amount * option.step)
    offers = {offer.row: offer for offer in plan.offers}
    return [row for (year, at), own in sorted(taken.items()) for row in _rows(plan, offers[at], year, own)]


def _rows(plan: Plan, offer: Offer, year: int, amounts: Mapping[str, float]) -> Iterator[Change]:
    given, (table, name) = offer.candidate, offer.element
    row = Change.model_construct(year=year, plans=(plan.name,), action=given.action, names=(name,))
    row = row.model_copy(update={"note": NOTE.format(offer.row), "capital_usd": given.capital_usd})
    paid = {"capital_usd_per_kw": given.capital_usd_per_kw, "life_years": given.life_years}
    if given.action == "retire":
        yield row
    elif given.action == "convert":
        yield row.model_copy(update={"value": "; ".join(given.fuels), **paid})
    elif table == "fuels":
        yield row.model_copy(update={"action": "add", "key": table, **paid})
        if (end := year + (given.life_years or 0)) in plan.horizon:
            yield row.model_copy(update={"year": end, "action": "retire", "key": table, "capital_usd": None})
    else:
        mwh = None if given.capital_usd_per_kwh is None else amounts.get("mwh", 0.0)
        size = {"mw": amounts.get("mw", 0.0), "mwh": mwh, "block_mw": given.block_mw}
        yield row.model_copy(update={"capital_usd_per_kwh": given.capital_usd_per_kwh, **size, **paid})

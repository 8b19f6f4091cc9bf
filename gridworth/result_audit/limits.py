"""A plan's chosen rows against what candidates.csv allows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import inf, isclose

from dispatch.audit import Violation
from gridworth.result_audit.costed_plans import ChosenPlan
from systems.plans.candidates import Offer
from systems.plans.settings import Change

# What a choice may set besides, to tell the dispatch how to run the plan.
GUIDANCE = ("dispatch.mid_term", "dispatch.min_renewable_share", "dispatch.max_co2_t", "storage.initial_soc")
TERMS = ("capital_usd_per_kw", "capital_usd_per_kwh", "capital_usd", "life_years", "block_mw")
TOLERANCE_MW = 1e-3


def check_limits(one: ChosenPlan) -> list[Violation]:
    found = [(_named(row), fault) for row in one.rows for fault in _row_faults(one, row)]
    found += [(name, fault) for name in sorted(_built_names(one.rows)) for fault in _size_faults(one, name)]
    taken = Counter((row.action, row.names) for row in one.rows if row.action in ("retire", "convert") and not row.key)
    found += [(_text(names), f"'{action}' is chosen {n} times") for (action, names), n in taken.items() if n > 1]
    if missing := sorted(set(one.written.keys.years) - set(one.choice["decision_years"])):
        found.append(("decision_years", f"they lack {missing[0]}, which the plan lists"))
    return [Violation("limits", one.folder + subject, None, 0, detail) for subject, detail in found]


def _row_faults(one: ChosenPlan, row: Change) -> Iterator[str]:
    if row.plans != (one.plan.name,):
        yield f"it is for {_text(row.plans) or 'every plan'}, and not for this plan alone"
    if row.action == "set" and row.key in GUIDANCE:
        if any((own.year, own.key) == (row.year, row.key) and _overlap(own, row) for own in one.written.changes):
            yield "it overrides a row of the case's own changes.csv"
    elif (row.action, row.key) == ("retire", "fuels"):
        if (row.year, row.names) not in _contract_ends(one.rows):
            yield "no contract that was chosen ends then"
    elif (offer := _offer_for(one, row)) is None:
        yield "no row of candidates.csv offers that to this plan in that year"
    else:
        yield from _term_faults(one, row, offer)


def _offer_for(one: ChosenPlan, row: Change) -> Offer | None:
    for offer in one.written.offers:
        is_fuel = offer.element[0] == "fuels"
        action, key = ("add", "fuels") if is_fuel else (offer.candidate.action, "")
        if (row.action, row.key, row.names) == (action, key, (offer.element[1],)) and row.year in offer.years:
            return offer
    return None


def _term_faults(one: ChosenPlan, row: Change, offer: Offer) -> Iterator[str]:
    given, source = offer.candidate, f"row {offer.row} of candidates.csv"
    if row.year not in one.choice["decision_years"]:
        yield "that is not one of the plan's decision years"
    for column in ("capital_usd",) if row.action == "retire" else TERMS:
        if getattr(row, column) != getattr(given, column):
            yield f"its {column} is {getattr(row, column)}, where {source} has {getattr(given, column)}"
    if row.value != "; ".join(given.fuels):
        yield f"its fuels are not those of {source}"
    if row.mwh is not None and given.capital_usd_per_kwh is None:
        yield f"it has its own mwh, though {source} keeps the pattern's duration"
    if given.block_mw and not isclose(blocks := (row.mw or 0) / given.block_mw, round(blocks), abs_tol=1e-6):
        yield f"{row.mw:g} MW is not a whole number of blocks of {given.block_mw:g}"
    end, retired = row.year + (given.life_years or 0), ((r.year, r.names) for r in one.rows if r.action == "retire")
    if row.action == "add" and end in one.plan.horizon and (end, row.names) not in retired:
        yield f"its life ends in {end}, and no row retires it then"


def _size_faults(one: ChosenPlan, name: str) -> Iterator[str]:
    """The case's own builds use up a limit, but may pass it."""
    offers = [o for o in one.written.offers if o.element[1] == name and o.candidate.action == "build"]
    chosen, own = (
        [row for row in rows if row.action == "build" and name in row.names] for rows in (one.rows, one.written.changes)
    )
    for year in one.plan.horizon:
        latest = max((o for o in offers if o.years.start <= year), key=lambda o: o.years.start, default=None)
        most_mw = inf if latest is None or latest.candidate.max_mw is None else latest.candidate.max_mw
        chosen_mw, own_mw = (in_service_mw(rows, year) for rows in (chosen, own))
        if chosen_mw > max(most_mw - own_mw, 0) + TOLERANCE_MW:
            yield f"{chosen_mw + own_mw:,g} MW is in service in {year}, past its max_mw of {most_mw:,g}"
            break
    for year in sorted({row.year for row in chosen}):
        since = range(max((y + 1 for y in one.choice["decision_years"] if y < year), default=year), year + 1)
        if any(year in o.years and o.candidate.max_mw_per_year is not None for o in offers):
            most_mw = sum(o.candidate.max_mw_per_year or 0 for o in offers for y in since if y in o.years)
            chosen_mw, own_mw = (sum(row.mw or 0 for row in rows if row.year in since) for rows in (chosen, own))
            if chosen_mw > max(most_mw - own_mw, 0) + TOLERANCE_MW:
                yield f"{chosen_mw + own_mw:,g} MW is built by {year}, where max_mw_per_year adds up to {most_mw:,g}"


def in_service_mw(builds: Sequence[Change], year: int) -> float:
    return sum(row.mw or 0 for row in builds if row.year <= year < row.year + (row.life_years or 0))


def _contract_ends(rows: Sequence[Change]) -> set[tuple[int, tuple[str, ...]]]:
    return {(row.year + (row.life_years or 0), row.names) for row in rows if row.action == "add"}


def _built_names(rows: Sequence[Change]) -> set[str]:
    return {name for row in rows if row.action == "build" for name in row.names}


def _overlap(ours: Change, theirs: Change) -> bool:
    return ours.names == theirs.names or not set(ours.names).isdisjoint(theirs.names)


def _named(row: Change) -> str:
    return f"{row.year} {row.action} {_text(row.names) or row.key}"


def _text(names: Sequence[str]) -> str:
    return "; ".join(names)

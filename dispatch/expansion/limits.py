"""The limits that candidates.csv sets on what is built."""

from collections.abc import Sequence

from dispatch.expansion.options import Option
from systems.plans.plan import Plan


def most_in_service_mw(plan: Plan, name: str, year: int) -> float | None:
    """By the name's latest row so far. What changes.csv builds counts towards it, but may pass it."""
    rows = [o for o in plan.offers if o.element[1] == name and o.candidate.action == "build" and o.years.start <= year]
    most_mw = max(rows, key=lambda offer: offer.years.start).candidate.max_mw if rows else None
    return None if most_mw is None else max(most_mw, plan.built(name, year).mw)


def most_added_mw(plan: Plan, option: Option, decision_years: Sequence[int]) -> float | None:
    """Each calendar year since the last decision year adds its limit, if the name could be built in it."""
    since = max((year + 1 for year in decision_years if year < option.year), default=option.year)
    years = range(since, option.year + 1)
    rows = (o for o in plan.offers if o.element == option.offer.element and o.candidate.action == "build")
    limits_mw = [offer.candidate.max_mw_per_year for offer in rows for year in years if year in offer.years]
    if option.offer.candidate.max_mw_per_year is None:
        return None
    written_mw = sum(
        row.mw or 0 for row in plan.changes if row.builds and option.name in row.names and row.year in years
    )
    return max(sum(mw or 0 for mw in limits_mw) - written_mw, 0)

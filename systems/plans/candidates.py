"""The columns of `candidates.csv`, and a row of it as one plan sees it."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BeforeValidator

from systems.fields import Amount, Life, Lower, Names, Positive, Row, Total, Year
from systems.plans.timeline import Element


def _in_order(cell: object) -> object:
    return tuple(dict.fromkeys(filter(None, map(str.strip, cell.split(";"))))) if isinstance(cell, str) else cell


class Candidate(Row):
    """One thing that [capacity expansion](expansion.md) may choose to build, retire or convert. Several rows of one
    name and action give a path of costs."""

    name: str
    """To build, a unit, renewable, storage or hybrid. Its row is the [pattern](plans.md#builds), which is scaled to
    what is built and is in no plan's grid until then. Or a fuel, whose terminal and contract are in service only if
    they are chosen. To retire, an existing resource or hybrid. To convert, an existing unit. The fleet cannot be
    named."""
    action: Annotated[Literal["build", "retire", "convert"], Lower] = "build"
    "`build`, `retire` or `convert`."
    plans: Names = ()
    "The plans that may choose it. Empty is every plan."
    year: Year | None = None
    "The first year in which it can be chosen at this row's cost. Empty is the first year of the plans."
    last_year: Year | None = None
    """The last such year. Empty is the year before the next row of that name and action, or else the last year of the
    plans."""
    capital_usd_per_kw: Amount | None = None
    "[Capital cost](comparison.md#capital) on what is built or converted. A hybrid's kW are those of its plant."
    capital_usd_per_kwh: Amount | None = None
    """Capital cost on the energy capacity of storage. With it, power and energy are chosen apart. Empty keeps the
    pattern's duration."""
    capital_usd: Total | None = None
    "A lump sum: a retirement's exit cost, or the capital of a conversion or a fuel. A resource's build takes none."
    life_years: Life | None = None
    """What is built in year Y serves through Y + `life_years` − 1, and its capital is annualized over that life. A
    build needs it, and so does a conversion with any capital cost."""
    block_mw: Positive | None = None
    "It is built in whole blocks of this size. Each block of a unit or storage fails alone. Empty is any size."
    max_mw: Amount | None = None
    "The most of that name in service at once. Empty is no limit."
    max_mw_per_year: Amount | None = None
    "The most that is built in a calendar year. It adds up over years that are not simulated. Empty is no limit."
    fuels: Annotated[tuple[str, ...], BeforeValidator(_in_order)] = ()
    "A conversion's new fuels. The first becomes the unit's `fuel`, and the rest its `other_fuels`."
    note: str = ""
    "Its source, or that it is assumed. It changes no result."


@dataclass(frozen=True)
class Offer:
    """A row of candidates.csv as one plan sees it."""

    row: int
    candidate: Candidate
    element: Element
    years: range  # in which it can be taken, within the horizon

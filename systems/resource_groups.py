"""Rows that tie several resources together: hybrids, energy budgets, and the least that a group of units must do."""

from typing import Annotated, Literal

from pydantic import Field

from systems.fields import Amount, Lower, Named, Names, Positive


class Hybrid(Named):
    """A variable renewable and storage [behind one point of interconnection](hybrids.md)."""

    plant: str
    "A name in `renewables.csv`. It must be curtailable, with no `min_profile`."
    store: str
    "The storage: a name in `storage.csv`. It must be on the plant's bus, with no `min_profile`."
    limit_mw: Amount
    "The interconnection limit, which is also the hybrid's rating. Net output plus upward reserve stays within it."
    grid_charging: bool = False
    "True lets the storage charge from the grid, up to `limit_mw`. Otherwise it charges from its own plant only."
    clipped_profile: str = ""
    """For DC-coupled storage, a profile of the DC output that the inverter would clip, as a share of the plant's
    capacity."""


class Budget(Named):
    """An [energy budget](resources.md#budgets): limits on the total output of some resources in each period. Nothing
    carries over to the next period."""

    resources: Names
    "Units, or storage, whose discharge is counted."
    period: Annotated[Literal["day", "month", "year", "case"], Lower]
    "`day`, `month` or `year` on the local calendar, or the whole `case`."
    month: Annotated[int, Field(ge=1, le=12)] | None = None
    "Applies a daily or monthly budget in this month only. Empty is every month."
    min_mwh: Amount = 0
    "Minimum total output in each period. Storage cannot have one."
    max_mwh: Amount | None = None
    "Maximum total output in each period. Empty is no limit."


class Group(Named):
    """A [minimum number of units online, or a floor under their output](frequency.md#units-on)."""

    units: Names = ()
    "Names in `units.csv`. Empty is the units whose `group` is this row's name."
    min_on: Annotated[int, Field(ge=0, le=10_000)] = 0
    "How many of them must be online in every hour."
    min_mw: Amount = 0
    "The least that they must generate together in every hour."
    waived_above_share: Positive | None = None
    """`min_on` and `min_mw` do not apply in an hour in which available solar and wind exceed this share of the load,
    such as 1.2. Empty is never."""

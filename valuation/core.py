"""What every method takes and what it returns."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Quantities:
    """What the fleet does in one year, at that year's prices. None is unknown, which is not zero."""

    year: int
    fleet_mwh: float
    distributed_share: float
    avoided_fuel_usd: float
    avoided_om_usd: float
    avoided_co2_t: float | None
    elcc_mw: float | None
    load_factor: float


@dataclass(frozen=True)
class Value:
    """`yearly` has a row a year and a column for each step of the working, so that a reader can follow it."""

    yearly: pd.DataFrame
    levelized_usd_per_mwh: dict[str, float | None]
    not_valued: dict[str, str]  # why, for each component that is None

    @property
    def total_usd_per_mwh(self) -> float | None:
        valued = [value for value in self.levelized_usd_per_mwh.values() if value is not None]
        return sum(valued) if valued else None


def nothing_valued(components: tuple[str, ...], reason: str) -> Value:
    return Value(pd.DataFrame(), dict.fromkeys(components), dict.fromkeys(components, reason))

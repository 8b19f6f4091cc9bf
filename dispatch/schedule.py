"""What a run decided, hour by hour. Plain data, which the model writes and the accounts and the audit read."""

from dataclasses import dataclass

import pandas as pd

NODE_LIMIT = "node limit"  # the search of an exact window that stopped before it proved the gap


@dataclass(frozen=True)
class NetworkHours:
    flow_mw: pd.DataFrame  # by line, interface and link
    overload_mw: pd.DataFrame  # by line and interface: the worst excess, with all lines in or with one out
    unserved_mw: pd.DataFrame  # by bus
    surplus_mw: pd.DataFrame


@dataclass(frozen=True)
class Schedule:
    """Every table has a row an hour."""

    first_hour: int
    commitment: pd.DataFrame  # by unit: 1 on, 0 off
    output_mw: pd.DataFrame  # by resource; storage as net discharge, a flexible load as the fall in its draw
    fuel_mmbtu: pd.DataFrame  # by (unit, fuel), start fuel included
    reserve_mw: pd.DataFrame  # by (reserve, resource)
    stored_mwh: pd.DataFrame  # state of charge at the hour's end, by storage resource
    reserve_shortfall_mw: pd.DataFrame  # by reserve
    unserved_mw: "pd.Series[float]"
    surplus_mw: "pd.Series[float]"
    rule_shortfall: pd.DataFrame  # by soft constraint; a budget's stands in the last hour of its period
    recovered_mw: pd.DataFrame  # by hybrid: clipped output that went into its storage
    day_ahead_commitment: pd.DataFrame  # by unit; with no columns if there is one stage
    network: NetworkHours | None = None

    @property
    def hours(self) -> slice:
        """This run's part of the system's hourly arrays."""
        return slice(self.first_hour, self.first_hour + len(self.output_mw))


@dataclass(frozen=True)
class MarginalValues:
    """What a small fall in each hour's load saves, per MWh, with commitment fixed."""

    price_usd_per_mwh: "pd.Series[float]"
    resource: "pd.Series[str]"
    fuel_mmbtu_per_mwh: pd.DataFrame  # by fuel
    om_usd_per_mwh: "pd.Series[float]"
    bus_price_usd_per_mwh: pd.DataFrame  # LMPs, with no columns if there is no network


@dataclass(frozen=True)
class Run:
    schedule: Schedule
    marginal_values: MarginalValues
    windows: pd.DataFrame  # a row a window: objective_usd, bound_usd, gap_usd, search
    binding: pd.DataFrame  # a row for each limit on the network in each hour that it binds
    in_sequence_from: int | None = None  # the hour of the case from which its parts could not be joined


class SimulationError(RuntimeError):
    """The input was sound, but no trustworthy result came of it."""

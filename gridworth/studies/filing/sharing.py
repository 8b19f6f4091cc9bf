"""How one block's saving is shared between the periods, so that the shares add up to it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gridworth.studies.filing.ledger import BURNT, RUNNING, STARTS, STORED, UNBURNT
from systems.arrays import Floats, Ints
from systems.system import System

# Less than this is the solver's rounding.
NOISE = 1e-4


class Shares(NamedTuple):
    """Each is by period."""

    running_usd: Floats
    starts_usd: Floats
    take_or_pay_usd: Floats
    storage_usd: Floats


def shares(before: pd.DataFrame, after: pd.DataFrame, period: Ints, block_mw: float, system: System) -> Shares:
    """From the ledgers without the block and with it. `period` numbers each hour's, from 0 and with none left out."""
    times, periods = pd.DatetimeIndex(before.index), int(period.max()) + 1
    month = pd.factorize(times.year * 12 + times.month)[0]

    def by_month(hourly: Floats) -> Floats:
        """A row a month, and a column a period."""
        return np.asarray(np.bincount(month * periods + period, hourly, (month.max() + 1) * periods), float).reshape(
            -1, periods
        )

    fall = {str(column): by_month(before[column].to_numpy() - after[column].to_numpy()) for column in before}
    bought_mwh = by_month(np.full(len(times), block_mw))
    prepaid_usd = np.zeros_like(bought_mwh)
    for fuel in (column.removeprefix(UNBURNT) for column in fall if column.startswith(UNBURNT)):
        # Fuel that is paid for anyway saves nothing, so its cost is taken back from the hours that burn less of it.
        weights = fall[BURNT + fuel] if abs(fall[BURNT + fuel].sum()) > NOISE else bought_mwh
        prepaid_usd += fall[UNBURNT + fuel].sum() * weights / weights.sum()
    round_trip = min((storage.round_trip_efficiency for storage in system.storage), default=1)
    months = zip(fall[RUNNING] + fall[STARTS] + prepaid_usd, bought_mwh, -fall[STORED], strict=True)
    stored_usd = np.array([_moved_usd(*one, round_trip) for one in months])
    return Shares(*(usd.sum(axis=0) for usd in (fall[RUNNING], fall[STARTS], prepaid_usd, stored_usd)))


def _moved_usd(saved_usd: Floats, bought_mwh: Floats, delivered_mwh: Floats, round_trip: float) -> Floats:
    """What storage's added output saves in one period belongs to the periods whose purchase it was charged with.

    Output that no period's charging accounts for, as when storage ends a run lower, stays where it was used.
    """
    given_mwh, taken_mwh = delivered_mwh.clip(min=0), (-delivered_mwh).clip(min=0)
    if min(given_mwh.sum(), taken_mwh.sum()) < NOISE:
        return np.zeros_like(saved_usd)
    share = np.divide(given_mwh, bought_mwh + given_mwh, out=np.zeros_like(given_mwh), where=given_mwh > 0)
    owed_usd = saved_usd * share * min(taken_mwh.sum() / (round_trip * given_mwh.sum()), 1)
    return np.asarray(owed_usd.sum() * taken_mwh / taken_mwh.sum() - owed_usd)

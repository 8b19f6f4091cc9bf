"""One year's blocks, from the costs of its runs. With several draws of outages, each figure is their mean."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pandas as pd

from dispatch.run_totals import RunTotals
from gridworth.results.schema.filing import BlockCost, BlockPeriod, BlockPlace, BlockTotal
from gridworth.studies.filing.scope import FiledYear, Scope
from gridworth.studies.filing.sharing import Shares, shares
from systems.arrays import Flags, Floats
from valuation.hawaii.hourly import OTHER_HOURS, period_names

USD_PER_MWH_A_CENT = 10


class CostedRun(NamedTuple):
    blocks: int
    totals: RunTotals
    ledger: pd.DataFrame
    gap_usd: Floats  # by window


Pair = tuple[CostedRun, CostedRun]


def year_figures(scope: Scope, one: FiledYear, runs: Sequence[CostedRun]) -> tuple[list[BlockPeriod], list[BlockTotal]]:
    """`runs` are in the order of the year's levels. A period with no hours has no row."""
    system, block_mw = one.grid.system, scope.block_mw
    named = period_names(scope.periods, pd.DatetimeIndex(runs[0].ledger.index))
    names = [name for name in dict.fromkeys([*(period.name for period in scope.periods), OTHER_HOURS]) if name in named]
    period = np.array([names.index(name) for name in named])
    window = np.arange(len(period)) // system.rules.step_hours
    rows, totals = list[BlockPeriod](), list[BlockTotal]()
    for block in range(1, one.grid.settings.blocks.count + 1):
        pairs = [pair for pair in pairwise(runs) if pair[1].blocks == block]
        place: BlockPlace = {
            "plan": one.plan,
            "year": one.year,
            "block": block,
            "from_mw": _plain((block - 1) * block_mw),
            "to_mw": _plain(block * block_mw),
        }
        shared = Shares(*np.mean([shares(a.ledger, b.ledger, period, block_mw, system) for a, b in pairs], axis=0))
        for at, name in enumerate(names):
            # Nothing says in which of a window's hours its gap lies, so each period in the window bears all of it.
            windows = np.bincount(window, period == at) > 0
            cost = _cost(scope, one, float(sum(usd[at] for usd in shared)), int((period == at).sum()), pairs, windows)
            rows.append(
                {
                    **place,
                    "period": name,
                    **cost,
                    "running_usd": float(shared.running_usd[at]),
                    "starts_usd": float(shared.starts_usd[at]),
                    "take_or_pay_usd": float(shared.take_or_pay_usd[at]),
                    "storage_usd": float(shared.storage_usd[at]),
                }
            )
        saving_usd = _fall(pairs, lambda t: t["production_cost_usd"])
        whole = _cost(scope, one, saving_usd, len(period), pairs, np.bincount(window) > 0)
        totals.append(_total(place, whole, pairs))
    return rows, totals


def _cost(scope: Scope, one: FiledYear, usd: float, hours: int, pairs: Sequence[Pair], windows: Flags) -> BlockCost:
    """The run without the block may be too dear by its gap, and so may the run with it."""
    low_usd = usd - fmean(before.gap_usd[windows].sum() for before, _ in pairs)
    high_usd = usd + fmean(after.gap_usd[windows].sum() for _, after in pairs)
    mwh = hours * scope.block_mw
    return {
        "cents_per_kwh": usd / mwh / USD_PER_MWH_A_CENT,
        "low_cents_per_kwh": low_usd / mwh / USD_PER_MWH_A_CENT,
        "high_cents_per_kwh": high_usd / mwh / USD_PER_MWH_A_CENT,
        "basis": "current" if one.year == scope.current_year else "projected",
        "hours": hours,
        "purchase_mwh": mwh,
        "saving_usd": usd,
        "saving_low_usd": low_usd,
        "saving_high_usd": high_usd,
    }


def _total(place: BlockPlace, cost: BlockCost, pairs: Sequence[Pair]) -> BlockTotal:
    return {
        **place,
        **cost,
        "cost_before_usd": fmean(before.totals["production_cost_usd"] for before, _ in pairs),
        "cost_after_usd": fmean(after.totals["production_cost_usd"] for _, after in pairs),
        "added_curtailment_mwh": 0 - _fall(pairs, lambda t: t["curtailed_mwh"]),
        "added_surplus_mwh": 0 - _fall(pairs, lambda t: t["surplus_mwh"]),
        "avoided_unserved_mwh": _fall(pairs, lambda t: t["unserved_mwh"]),
        "avoided_reserve_shortfall_mwh": _fall(pairs, lambda t: t["reserve_shortfall_mwh"]),
        "avoided_overload_mwh": _fall(pairs, lambda t: t.get("overload_mwh", 0)),
        "avoided_rule_shortfall": _fall(pairs, lambda t: sum(t.get("rule_shortfall", {}).values())),
        "added_store_drawdown_mwh": 0 - _fall(pairs, lambda t: t["storage_drawdown_mwh"]),
    }


def _plain(mw: float) -> float:
    """Three blocks of 0.1 MW end at 0.3, and not a hair above it."""
    return float(f"{mw:.14g}")


def _fall(pairs: Sequence[Pair], total: Callable[[RunTotals], float]) -> float:
    """Without the solver's rounding, which a spreadsheet would show as 5.7E-13."""
    return round(fmean(total(before.totals) - total(after.totals) for before, after in pairs), 9) + 0.0

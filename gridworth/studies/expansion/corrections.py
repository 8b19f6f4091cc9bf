"""Where the dispatch misses what the planning model met, the search is told to aim further."""

from collections.abc import Iterator, Mapping

from dispatch.expansion.search import Outcome, Search
from dispatch.expansion.targets import Targets
from dispatch.expansion.years import periods
from dispatch.target_warnings import CO2_ROUNDING
from gridworth.studies.expansion.simulation import SimulatedYear
from valuation.plans.comparison import SHARE_ROUNDING
from valuation.plans.system_cost import SystemCost

# A miss is made up this many times over, since a larger build is used a little less well.
OVER = 1.3


def tighten_targets(search: Search, stated: Targets, cost: SystemCost) -> Iterator[str]:
    """For a whole period, by its worst year. Says what it did."""
    t, targets = cost.table, dict(search.targets)
    for period in periods(search.problem.plan):
        years, (share, cap_t) = [year for year in targets if year in period], stated[period[0]]
        shares, own = t["renewable_share"].loc[list(period)], targets[period[0]]
        if share and (miss := share - shares.min()) > SHARE_ROUNDING and (own.min_renewable_share or 0) < 1:
            own = own._replace(
                min_renewable_share=min(round((own.min_renewable_share or 0) + OVER * miss + 1e-4, 5), 1.0)
            )
            yield (
                f"In {shares.idxmin()} the dispatch reached a renewable share of {shares.min():.2%}, against a "
                f"target of {share:.2%}. The plan now aims at {own.min_renewable_share:.2%}."
            )
        emitted_t = t["co2_t"].loc[list(period)] if "co2_t" in t else None
        if (
            cap_t is not None
            and emitted_t is not None
            and emitted_t.max() > (1 + CO2_ROUNDING) * cap_t
            and own.max_co2_t
        ):
            own = own._replace(max_co2_t=max(round(own.max_co2_t - OVER * float(emitted_t.max() - cap_t), 1), 0.0))
            yield (
                f"In {emitted_t.idxmax()} the dispatch emitted {emitted_t.max():,.0f} t of CO2, against a cap of "
                f"{cap_t:,.0f}. The plan now aims at {own.max_co2_t:,.0f}."
            )
        targets |= dict.fromkeys(years if own != targets[period[0]] else (), own)
    search.targets = targets


def add_firm_capacity(
    search: Search, outcome: Outcome, years: Mapping[int, SimulatedYear], gap: float
) -> Iterator[str]:
    """Where whole units leave load or reserve short that divisible ones did not, and its price is more than the gap."""
    for year, simulated in years.items() if search.adequacy else ():
        planned, rules = outcome.best.operations[year], search.problem.years[year].grid.system.rules
        run = next(iter(simulated.runs.values()))
        unserved_mwh = run["unserved_mwh"] - planned.sums["unserved_mwh", ""]
        reserve_mwh = run["reserve_shortfall_mwh"] - planned.sums["reserve_shortfall_mwh", ""]
        short_usd = rules.unserved_usd_per_mwh * unserved_mwh + rules.reserve_shortfall_usd_per_mwh * reserve_mwh
        if search.adequacy and short_usd > max(gap, 0.005) * abs(outcome.best.usd) / search.problem.total_weight:
            search.adequacy.require_more(outcome.best.x, year, simulated.worst_short_mw)
            yield (
                f"In {year} the dispatch left {_figure(unserved_mwh)} MWh more load and "
                f"{_figure(reserve_mwh)} MWh more reserve short than was planned. "
                f"The plan now has {_figure(simulated.worst_short_mw)} MW more firm capacity."
            )


def _figure(amount: float) -> str:
    """A watt that is short must not read as none."""
    return f"{amount:,.0f}" if amount >= 100 else f"{max(round(amount, 6), 0):.3g}"

"""What makes a comparison of plans unfair, or its verdict unsure."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from systems.adequacy import WORDS, Target
from systems.currency import Currency
from systems.result_warning import ResultWarning, warning
from valuation.plans.comparison import LOST_SHARE, total_usd, years_where
from valuation.plans.figures import PlanDifference, PresentValues
from valuation.plans.system_cost import SystemCost


def comparison_warnings(
    costs: Mapping[str, SystemCost],
    present: Mapping[str, PresentValues],
    differences: Mapping[str, PlanDifference],
    target: Target,
    money: Currency,
) -> Iterator[ResultWarning]:
    base_name, base = next(iter(costs.items()))
    columns = (column for one in costs.values() for column in one.table.filter(like="_usd_per_t"))
    priced = {str(column).removesuffix("_usd_per_t") for column in columns}
    if dropped := sorted(name for name in priced if f"{name}_t" not in base.table):
        message = f"No plan's cost counts {', '.join(dropped)}, since some fuel of some plan has no factor for it."
        yield warning("pollutant_left_out_of_plans", message, pollutants=dropped)
    for name, cost in costs.items():
        yield from of_plan(name, cost, present[name], target, money)
    for name, difference in differences.items():
        yield from _of_pair(name, base_name, costs[name], base, difference)


def spans(years: Iterable[int]) -> str:
    """As in 2030, 2033 to 2035."""
    ordered = np.array(sorted(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return ", ".join(f"{run[0]} to {run[-1]}" if run.size > 1 else str(run[0]) for run in runs)


def of_plan(
    name: str, cost: SystemCost, present: PresentValues, target: Target, money: Currency
) -> Iterator[ResultWarning]:
    t, lost_mwh, (index, unit) = cost.table, cost.lost_mwh, WORDS[target.of]
    if years := years_where(lost_mwh > LOST_SHARE * t["load_mwh"]):
        why = " or serves it from fuel or a budget that has run out" * bool(t["overrun_mwh"].any())
        percent, voll_usd = 100 * lost_mwh.sum() / t["load_mwh"].sum(), t["voll_usd_per_mwh"].iloc[0]
        yield warning(
            "plan_sheds_load",
            f"Plan '{name}' sheds load{why} in {spans(years)}: {lost_mwh.sum():,.0f} MWh, or {percent:.3g}% of all its "
            f"load. That is costed at a value of lost load of {money.prefix}{voll_usd:,.0f}/MWh in {t.index[0]}.",
            name,
            years=years,
            mwh=lost_mwh.sum(),
            share_of_load=percent / 100,
            voll_usd_per_mwh=voll_usd,
        )
    if years := years_where(t["risk"] > target.value * (1 + 1e-9)):
        message = f"Plan '{name}' misses the {index} target of {target.value:g} {unit} in {spans(years)}."
        yield warning("plan_misses_adequacy_target", message, name, years=years, target=target.value)
    if years := present["years_short_of_renewable_target"]:
        message = f"Plan '{name}' is short of its renewable target in {spans(years)}."
        yield warning("plan_misses_renewable_target", message, name, years=years)
    if {"co2_t", "co2_cap_t_per_year"} <= set(t) and (
        years := years_where(t["co2_t"] > 1.0001 * t["co2_cap_t_per_year"])
    ):
        yield warning("plan_passes_co2_cap", f"Plan '{name}' is over its CO2 cap in {spans(years)}.", name, years=years)


def _of_pair(
    name: str, base_name: str, cost: SystemCost, base: SystemCost, difference: PlanDifference
) -> Iterator[ResultWarning]:
    pair, t, usd = f"Plans '{name}' and '{base_name}'", cost.table, total_usd(difference)
    if years := difference["years_not_equally_reliable"]:
        shed_mwh = difference["added_unserved_mwh"]
        why = f"Plan '{name if shed_mwh > 0 else base_name}' is the less reliable: it sheds more load. " * bool(
            shed_mwh
        )
        yield warning(
            "plans_not_equally_reliable",
            f"{pair} are not equally reliable in {spans(years)}. {why}Their costs put no value on the risk of "
            "outages that the dispatch does not meet.",
            name,
            years=years,
            added_unserved_mwh=shed_mwh,
        )
    if usd * (usd + difference["horizon"]["capital_left_out_usd"]) < 0:
        yield warning(
            "verdict_rests_on_end_effects",
            f"{pair} would change places if all their capital were charged by {t.index[-1]}. The verdict rests on "
            "what is built being of use after that. Try a longer horizon.",
            name,
            last_year=int(t.index[-1]),
        )
    if not np.allclose(t["load_mwh"], base.table["load_mwh"], rtol=1e-3):
        message = f"{pair} serve different loads, so their totals are not like for like."
        yield warning("plans_serve_different_loads", message, name)
    if difference["total_low_usd"] < 0 < difference["total_high_usd"]:
        yield warning("plans_within_mip_gap", f"{pair} differ by less than the solver's error bar.", name)

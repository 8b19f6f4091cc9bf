"""What a reader must know of one run, and of the difference between two."""

from collections.abc import Iterator

import pandas as pd

from dispatch.accounting import congestion
from dispatch.accounting.totals import NOISE_MW
from dispatch.avoided_quantities import AvoidedQuantities
from dispatch.schedule import NODE_LIMIT
from dispatch.simulation import AuditedRun
from dispatch.soft_constraints import soft_constraints
from dispatch.target_warnings import target_warnings
from systems.currency import Currency
from systems.result_warning import ResultWarning, warning
from systems.system import years_spanned

HOURS_NAMED = 5
# Each of these earns a warning past a share: the initial state of charge, of the load; the error bar, of the avoided
# cost; and a difference in what storage holds at the runs' edges, of the avoided energy.
LARGE_FREE_SHARE = 0.005
WIDE_ERROR_BAR = 0.05
LARGE_DRAWDOWN = 0.02
BROKEN = {
    "inertia": "MW·s-hours of inertia is short",
    "inverter_share": "MWh from inverters is above their cap",
    "group": "unit-hours are short in the group '{}'",
    "group_output": "MWh is short of the floor under the group '{}'",
    "budget_under": "MWh of the budget '{}' is not taken",
    "budget_over": "MWh is over the budget '{}'",
    "fuel_over": "MMBtu of '{}' is burnt beyond its supply",
}


def run_warnings(run: AuditedRun, money: Currency) -> Iterator[ResultWarning]:
    """The hours in which a slack was used, and what the totals leave out."""
    yield from _slack_warnings(run)
    yield from target_warnings(run.system, run.totals, years_spanned(run.system.times[run.run.schedule.hours]))
    for fuel, mmbtu in run.totals["untaken_mmbtu_by_fuel"].items():
        if mmbtu >= 1:
            message = f"{mmbtu:,.0f} MMBtu of '{fuel}' is paid for and not burnt."
            yield warning("take_or_pay_fuel_unburnt", message, fuel, mmbtu=mmbtu)
    if run.drawdown_mwh > LARGE_FREE_SHARE * run.totals["load_mwh"] > 0:
        share = run.drawdown_mwh / run.totals["load_mwh"]
        yield warning(
            "initial_charge_serves_load",
            f"{share:.1%} of the load is met by the charge that storage began with, "
            "which has no cost, fuel or emissions. Run more days, or lower initial_soc.",
            share_of_load=share,
        )
    if len(unproven := run.run.windows[run.run.windows["search"] == NODE_LIMIT]):
        share = float((unproven["gap_usd"] / unproven["objective_usd"].abs()).max())
        yield warning(
            "node_limit_reached",
            f"dispatch.max_nodes stopped the search in {len(unproven):,} of the windows before it proved the gap. "
            f"The widest gap that it did prove is {share:.2%}.",
            windows=len(unproven),
            widest_gap=share,
        )
    if in_dollars := sum(unit.burns_unknown_fuel for unit in run.system.units):
        yield warning(
            "units_priced_in_dollars",
            f"{in_dollars:,} of the units are priced in {money.plural}. Their cost counts as variable O&M, and total "
            "fuel, heat rates and emissions are not known.",
            units=in_dollars,
        )
    if dumped_mwh := _dumped_for_reserve_mwh(run):
        yield warning(
            "surplus_holds_down_reserve",
            f"{dumped_mwh:,.1f} MWh of that surplus is output kept up to hold down reserve. To be short of the reserve "
            "instead, set dispatch.surplus_usd_per_mwh above dispatch.reserve_shortfall_usd_per_mwh.",
            mwh=dumped_mwh,
        )
    yield from congestion.warnings(run.system, run.run)


def avoided_warnings(avoided: AvoidedQuantities, money: Currency) -> Iterator[ResultWarning]:
    cost_usd = avoided["avoided_cost_usd"]
    error_usd = max(cost_usd - avoided["avoided_cost_low_usd"], avoided["avoided_cost_high_usd"] - cost_usd)
    if error_usd > max(WIDE_ERROR_BAR * abs(cost_usd), 0.01):
        yield warning(
            "wide_error_bar",
            f"The error bar ({money.prefix}{error_usd:,.0f}) is over {WIDE_ERROR_BAR:.0%} of the avoided cost "
            f"({money.prefix}{cost_usd:,.0f}). "
            "Use --exact, and lower dispatch.gap if that is not enough.",
            error_usd=error_usd,
            avoided_cost_usd=cost_usd,
        )
    if abs(overload_mwh := -avoided.get("avoided_overload_mwh", 0)) > 1e-3:
        message = f"The fleet changes overloads by {overload_mwh:+,.1f} MWh. Avoided cost puts no value on that."
        yield warning("fleet_changes_overloads", message, added_mwh=overload_mwh)
    for rule, amount in avoided["added_rule_shortfall"].items():
        if abs(amount) > 1e-3:
            yield warning(
                "fleet_changes_soft_constraint",
                f"The fleet changes the shortfall of '{rule}' by {amount:+,.1f}. Avoided cost puts no value on that.",
                rule,
                added=amount,
            )
    if abs(unserved_mwh := avoided["avoided_unserved_mwh"]) > 1e-3:
        usd_per_mwh = avoided["shortage"]["cost_usd"] / unserved_mwh
        yield warning(
            "fleet_changes_unserved_energy",
            f"The runs serve different loads: the fleet changes unserved energy by {-unserved_mwh:+,.1f} MWh. "
            "Avoided cost puts no value on that. The fleet's value counts it as if the dearest unit had served it, "
            f"at {money.prefix}{usd_per_mwh:,.0f}/MWh, which is less than a blackout costs.",
            added_mwh=-unserved_mwh,
            usd_per_mwh=usd_per_mwh,
        )
    if (unused_mwh := avoided["fleet_unused_past_connection_mwh"]) > 1e-3 * max(avoided["fleet_available_mwh"], 1):
        yield warning(
            "output_past_connection",
            f"{unused_mwh:,.1f} MWh of the added curtailment is output that neither the hybrid's connection nor its "
            "storage can take. Like clipped output, it is no part of the fleet's MWh.",
            mwh=unused_mwh,
        )
    drawn_mwh = avoided["added_store_drawdown_mwh"]
    if abs(drawn_mwh) > max(LARGE_DRAWDOWN * abs(avoided["avoided_energy_mwh"]), 1e-3):
        more, effect = ("more", "high") if drawn_mwh > 0 else ("less", "low")
        yield warning(
            "storage_drawdown_differs",
            f"From the first hour to the last, storage runs down by {abs(drawn_mwh):,.1f} MWh {more} with the fleet "
            f"than without. Its charge has no price at either end, so avoided cost and the value are too {effect}. "
            "Run more days, or set initial_soc nearer to the charge that it ends with.",
            f"too {effect}",
            added_mwh=drawn_mwh,
        )


def _slack_warnings(run: AuditedRun) -> Iterator[ResultWarning]:
    if (mw := _used(run.hourly["unserved_mw"])).size:
        message = f"{mw.sum():,.1f} MWh of load is unserved, {_when(mw)}."
        yield warning("unserved_energy", message, mwh=mw.sum(), hours=mw.size)
    if (mw := _used(run.hourly["reserve_shortfall_mw"])).size:
        message = f"{mw.sum():,.1f} MWh of reserve is short, {_when(mw)}."
        yield warning("reserve_shortfall", message, mwh=mw.sum(), hours=mw.size)
    if (mw := _used(run.hourly["surplus_mw"])).size:
        message = f"{mw.sum():,.1f} MWh is surplus that nothing can absorb, {_when(mw)}."
        yield warning("surplus_energy", message, mwh=mw.sum(), hours=mw.size)
    for rule in soft_constraints(run.system):
        if (short := _used(run.run.schedule.rule_shortfall[rule.column])).size:
            yield _broken(BROKEN[rule.kind].format(rule.name), rule.column, short)


def _broken(words: str, column: str, short: "pd.Series[float]") -> ResultWarning:
    """A soft constraint is broken: inertia, the inverter share, a group of units, an energy budget or a fuel's cap."""
    message = f"{short.sum():,.1f} {words}, {_when(short)}."
    return warning("soft_constraint_broken", message, column, amount=short.sum(), hours=short.size)


def _used(slack: "pd.Series[float]") -> "pd.Series[float]":
    return slack[slack > NOISE_MW]


def _when(used: "pd.Series[float]") -> str:
    if len(used) > HOURS_NAMED:
        return f"in {len(used):,} hours, the first at {used.index[0]:%Y-%m-%d %H:%M}"
    return "at " + ", ".join(f"{time:%Y-%m-%d %H:%M}" for time in used.index)


def _dumped_for_reserve_mwh(run: AuditedRun) -> float:
    down = [reserve.name for reserve in run.system.reserves if reserve.direction == "down"]
    reserve_mw = run.run.schedule.reserve_mw
    held_mw = reserve_mw.loc[:, reserve_mw.columns.get_level_values(0).isin(down)].sum(axis=1)
    dumped_mwh = float(run.hourly["surplus_mw"].clip(upper=held_mw).sum())
    return dumped_mwh if dumped_mwh > NOISE_MW * len(held_mw) else 0.0

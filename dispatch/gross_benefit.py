"""What the two runs' costs alone would misstate: the fleet's own running, shortages, and later plants' curtailment."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dispatch.accounting.totals import NOISE_MW, start_cost_usd, variable_costs_usd
from dispatch.avoided_quantities import FuelAndOmCost
from dispatch.fleet import delivered_mw
from dispatch.simulation import AuditedRun
from dispatch.weighted_runs import WeightedRuns
from systems.arrays import Floats
from systems.fuel_and_om import NO_FUEL_OR_OM, FuelAndOm
from systems.system import System, years_spanned
from systems.units import Unit

# A price past this share of that of unserved load is set by a shortage, in that hour or through storage in another.
SHORTAGE_PRICE_SHARE = 0.5
# With less of its output used than this, what a fleet displaces says little of what more would.
LEAST_USED_SHARE = 0.1


@dataclass(frozen=True)
class MarginalMwh:
    """By hour, for one MWh."""

    fuel_mmbtu: pd.DataFrame
    om_usd: Floats
    is_known: Floats  # 1, or NaN where the unit at the margin burns an unknown fuel
    excused_mw: Floats  # what the fleet draws in order to end a shortage, and is not charged for


def dearest_mwh(system: System, hours: slice, fleet: Collection[str] = ()) -> FuelAndOm:
    """One MWh from the dearest unit outside the fleet, at full load. With none, it costs what unserved load does."""
    each = [_last_mwh(system, unit, hours) for unit in system.units if unit.max_mw and unit.name not in fleet]
    return max(
        each, key=lambda mwh: cost_usd(mwh, system), default=FuelAndOm({}, {}, system.rules.unserved_usd_per_mwh)
    )


def cost_usd(running: FuelAndOm, system: System) -> float:
    """As the dispatch pays for it, carbon included."""
    fuels, co2_usd_per_kg = system.fuels, system.rules.co2_usd_per_t / 1000
    usd = sum(mmbtu * fuels[name].price_usd_per_mmbtu for name, mmbtu in running.paid_mmbtu.items())
    kg = sum(mmbtu * fuels[name].kg_per_mmbtu.get("co2", 0) for name, mmbtu in running.burnt_mmbtu.items())
    return float(usd + kg * co2_usd_per_kg + running.om_usd)


def marginal_mwh(with_fleet: AuditedRun, without: AuditedRun, fleet: Collection[str]) -> MarginalMwh:
    """What the fleet's last MWh displaces: never its own unit, and the dearest one as far as it ends a shortage."""
    system, is_own = with_fleet.system, with_fleet.hourly["marginal_resource"].isin(_units(with_fleet, fleet))

    def pick(column: str) -> Floats:
        return np.where(is_own, without.hourly[column], with_fleet.hourly[column])

    ours, theirs = (
        run.run.marginal_values.fuel_mmbtu_per_mwh.reindex(columns=system.fuels_in_use, fill_value=0.0)
        for run in (with_fleet, without)
    )
    sent_mw, ended_mw = delivered_mw(with_fleet, fleet).to_numpy(), _ended_mw(with_fleet, without)
    short = np.divide(ended_mw, sent_mw, out=np.zeros_like(sent_mw), where=sent_mw > NOISE_MW).clip(max=1)
    if pick("unserved_mw").max() > NOISE_MW:
        short[pick("price_usd_per_mwh") >= SHORTAGE_PRICE_SHARE * system.rules.unserved_usd_per_mwh] = 1
    dearest, mmbtu = dearest_mwh(system, with_fleet.run.schedule.hours, fleet), ours.mask(is_own, theirs, axis=0)
    for fuel in mmbtu:
        mmbtu[fuel] += short * (dearest.burnt_mmbtu.get(str(fuel), 0.0) - mmbtu[fuel])
    om_usd = (1 - short) * pick("marginal_om_usd_per_mwh") + short * dearest.om_usd
    is_known = np.where(np.isnan(pick("marginal_heat_rate_mmbtu_per_mwh")), np.nan, 1)
    return MarginalMwh(mmbtu, om_usd, is_known, _drawn_for_shortages_mw(with_fleet, without, fleet))


def shortage(with_fleet: AuditedRun, runs: WeightedRuns, fleet: Collection[str]) -> FuelAndOm:
    """The dearest unit, run for the load that only the fleet lets the grid serve."""
    ended_mwh = runs.fall(lambda run: run.totals["unserved_mwh"])
    dearest = dearest_mwh(with_fleet.system, with_fleet.run.schedule.hours, fleet)
    return dearest.times(ended_mwh * (abs(ended_mwh) > NOISE_MW))


def own_running(with_fleet: AuditedRun, without: AuditedRun, fleet: Collection[str]) -> FuelAndOm:
    """What the grid would save if the fleet ran for nothing, and what its storage must charge to end shortages."""
    own, totals = running_of(with_fleet, fleet), with_fleet.totals
    paid, years = dict(own.paid_mmbtu), years_spanned(with_fleet.system.times[with_fleet.run.schedule.hours])
    for fuel, untaken_mmbtu in totals["untaken_mmbtu_by_fuel"].items():
        # Fuel that take-or-pay would charge for in any case is no cost of the fleet's.
        over_mmbtu = (
            totals["fuel_mmbtu_by_fuel"][fuel] - years * with_fleet.system.fuels[fuel].take_or_pay_mmbtu_per_year
        )
        paid[fuel] -= max(own.burnt_mmbtu[fuel] - (0 if untaken_mmbtu else max(over_mmbtu, 0)), 0)
    return FuelAndOm(own.burnt_mmbtu, paid, own.om_usd) + _charging_for_shortages(with_fleet, without, fleet)


def running_of(run: AuditedRun, names: Collection[str]) -> FuelAndOm:
    system, schedule = run.system, run.run.schedule
    burnt, paid = dict.fromkeys(system.fuels_bought, 0.0), dict.fromkeys(system.fuels_bought, 0.0)
    for unit in (unit for unit in system.units if unit.name in names):
        for fuel in unit.fuels:
            mmbtu = schedule.fuel_mmbtu[unit.name, fuel].to_numpy()
            burnt[fuel] += float(mmbtu.sum())
            paid[fuel] += float(mmbtu @ _price_shape(run, fuel))
    alone = system.without(system.capacity_mw.keys() - set(names))
    om_usd = [*variable_costs_usd(alone, schedule).values(), start_cost_usd(alone, schedule)]
    return FuelAndOm(burnt, paid, float(np.sum(om_usd)))


def later_curtailment_mwh(
    with_fleet: AuditedRun, runs: WeightedRuns, fleet: Collection[str], later_mw: Floats
) -> tuple[float, float]:
    """What the fleet loses to curtailment that the output `later_mw` causes: in all, and at the margin."""
    ours = with_fleet.hourly["curtailed_mw"].to_numpy()
    is_freed = (ours > NOISE_MW) & (ours <= later_mw + NOISE_MW)
    added_mwh = 0 - runs.fall(lambda run: run.hourly["curtailed_mw"].to_numpy().clip(max=later_mw).sum())
    return max(added_mwh, 0.0), max(float(delivered_mw(with_fleet, fleet).to_numpy() @ is_freed), 0.0)


def next_mwh(without: AuditedRun, avoided: FuelAndOm, avoided_mwh: float, fleet_mwh: float) -> FuelAndOm:
    """What a MWh that is no longer curtailed would displace: as the fleet's others do, or else the grid's mean."""
    if avoided_mwh > LEAST_USED_SHARE * fleet_mwh > 0:
        return avoided.times(1 / avoided_mwh)
    system, names = without.system, [unit.name for unit in without.system.units]
    if (made_mwh := float(without.run.schedule.output_mw[names].to_numpy().sum())) > LEAST_USED_SHARE * fleet_mwh:
        return running_of(without, names).times(1 / made_mwh)
    each = [_last_mwh(system, unit, without.run.schedule.hours) for unit in system.units if unit.max_mw]
    return min(each, key=lambda mwh: cost_usd(mwh, system), default=NO_FUEL_OR_OM)


def running_cost(running: FuelAndOm, system: System, years: float) -> FuelAndOmCost:
    yearly = running.times(1 / years)
    return {
        "burnt_mmbtu": {fuel: yearly.burnt_mmbtu.get(fuel, 0.0) for fuel in system.fuels_bought},
        "paid_mmbtu": {fuel: yearly.paid_mmbtu.get(fuel, 0.0) for fuel in system.fuels_bought},
        "om_usd": yearly.om_usd,
        "cost_usd": cost_usd(yearly, system),
    }


def _ended_mw(with_fleet: AuditedRun, without: AuditedRun) -> Floats:
    """The shortage that the fleet ends in each hour. One that it only moves to another hour does not count."""
    change_mw = (without.hourly["unserved_mw"] - with_fleet.hourly["unserved_mw"]).to_numpy()
    ended_mw = change_mw.clip(min=0)
    return np.asarray(ended_mw * change_mw.sum() / ended_mw.sum() if change_mw.sum() > NOISE_MW else 0 * ended_mw)


def _drawn_for_shortages_mw(with_fleet: AuditedRun, without: AuditedRun, fleet: Collection[str]) -> Floats:
    movers = [r.name for r in (*with_fleet.system.storage, *with_fleet.system.flexible_loads) if r.name in fleet]
    given_mw = with_fleet.run.schedule.output_mw[movers].to_numpy().clip(min=0).sum(axis=1)
    share = np.minimum(given_mw, _ended_mw(with_fleet, without)).sum() / (given_mw.sum() or 1)
    return np.asarray((-delivered_mw(with_fleet, fleet).to_numpy()).clip(min=0) * share)


def _charging_for_shortages(with_fleet: AuditedRun, without: AuditedRun, fleet: Collection[str]) -> FuelAndOm:
    """The grid without the fleet bears no cost for that load, so the fleet must not be charged for serving it."""
    if not (drawn_mw := _drawn_for_shortages_mw(with_fleet, without, fleet)).any():
        return NO_FUEL_OR_OM
    last = marginal_mwh(with_fleet, without, fleet)
    burnt = {str(fuel): mmbtu.to_numpy() * drawn_mw for fuel, mmbtu in last.fuel_mmbtu.items()}
    paid = {fuel: float(mmbtu @ _price_shape(with_fleet, fuel)) for fuel, mmbtu in burnt.items()}
    return FuelAndOm({fuel: float(mmbtu.sum()) for fuel, mmbtu in burnt.items()}, paid, float(last.om_usd @ drawn_mw))


def _last_mwh(system: System, unit: Unit, hours: slice) -> FuelAndOm:
    """At the mean heat rate at full load, on a fuel that cannot run out if it has one."""
    full = system.curves[unit.name][-1]
    heat_mmbtu, shares = full.fuel_mmbtu_per_h / unit.max_mw, {unit.blend_fuel: unit.blend_share}
    if unit.fuel_choices:
        fuel = min(
            unit.fuel_choices,
            key=lambda f: (system.fuels[f].max_mmbtu_per_year is not None, system.fuel_usd_per_mmbtu[f][hours].mean()),
        )
        shares[fuel] = shares.get(fuel, 0) + 1 - unit.blend_share
    mmbtu = {fuel: share * heat_mmbtu for fuel, share in shares.items() if share}
    om_usd = unit.vom_usd_per_mwh + (full.cost_usd_per_h / unit.max_mw if unit.fuel is None else 0)
    if unit.name in system.price_usd_per_mwh:
        om_usd += float(system.price_usd_per_mwh[unit.name][hours].mean())
    return FuelAndOm(mmbtu, mmbtu, om_usd)


def _price_shape(run: AuditedRun, fuel: str) -> Floats:
    return run.system.fuel_price_shapes.get(fuel, np.ones(len(run.system.times)))[run.run.schedule.hours]


def _units(run: AuditedRun, fleet: Collection[str]) -> list[str]:
    return [unit.name for unit in run.system.units if unit.name in fleet]

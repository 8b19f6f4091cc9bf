"""What a fleet avoids: the run without it minus the run with it, or another weighted sum of runs."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import chain
from typing import Any, Final

import numpy as np

from dispatch import gross_benefit
from dispatch.accounting.fuel import fuel_by_kind
from dispatch.avoided_quantities import AvoidedQuantities, ForecastErrorCost, IntegrationCost, LaterCurtailment
from dispatch.fleet import delivered_mw, fleet_output_mw, unused_past_connection_mwh
from dispatch.periods import periods_of
from dispatch.run_totals import RunTotals
from dispatch.simulation import AuditedRun
from dispatch.slope import CurvePoint, bar_of
from dispatch.weighted_runs import WeightedRuns
from systems.arrays import Floats
from systems.fuel_and_om import NO_FUEL_OR_OM, FuelAndOm

# The figures that are ratios to the fleet's output.
RATIOS: Final = (
    "fleet_distributed_share",
    "avoided_cost_usd_per_mwh",
    "marginal_heat_rate_mmbtu_per_mwh",
    "marginal_heat_rate_without_fleet_mmbtu_per_mwh",
    "displaced_heat_rate_mmbtu_per_mwh",
)


def compare(
    with_fleet: AuditedRun,
    without: AuditedRun,
    fleet: Collection[str],
    years: float = 1,
    later_mw: Floats | None = None,
    slope: WeightedRuns | None = None,
) -> AvoidedQuantities:
    """Totals are divided by `years`. A ratio to the fleet's output is None if there is no output.

    `later_mw` is the output of the plants that came after the fleet. With `slope`, every difference is taken over those
    runs. The fleet's own output and running cost are always those of `with_fleet`.
    """
    system, before, after = with_fleet.system, without.totals, with_fleet.totals
    runs = slope or WeightedRuns.plain(with_fleet, without)
    output_mw = fleet_output_mw(with_fleet, fleet)
    hourly_mw, fleet_mwh = delivered_mw(with_fleet, fleet), float(output_mw.sum(axis=1).sum())
    distributed = [plant.name for plant in system.renewables if plant.distributed and plant.name in fleet]
    other_units = [unit.name for unit in without.system.units]
    energy_mwh = runs.fall(lambda run: run.run.schedule.output_mw[other_units].to_numpy().sum())
    unknown = [unit.name for unit in without.system.units if unit.burns_unknown_fuel]
    moved_mwh = runs.fall(lambda run: run.run.schedule.output_mw[unknown].to_numpy().sum())

    def saved(total: Callable[[RunTotals], float]) -> float:
        return runs.fall(lambda run: total(run.totals)) / years

    def saved_if_known(total: Callable[[RunTotals], float | None]) -> float | None:
        return None if None in (total(before), total(after)) else saved(lambda t: total(t) or 0)

    def saved_of(total: Callable[[RunTotals], Mapping[str, float]], name: str) -> float:
        return saved(lambda t: total(t).get(name, 0))

    def saved_by_name(total: Callable[[RunTotals], Mapping[str, float]]) -> dict[str, float]:
        return {name: saved_of(total, name) for name in total(after) if name in total(before)}

    def paid_for(fuel: str) -> float:
        return runs.fall(lambda run: paid_for_mmbtu(run, fuel)) / years

    def added_by_name(total: Callable[[RunTotals], dict[str, float]]) -> dict[str, float]:
        names = chain(total(after), *(total(run.totals) for _, run in runs.terms))
        return {name: 0 - saved_of(total, name) for name in names}

    def per_mwh(amount: float) -> float | None:
        return float(amount) / fleet_mwh if fleet_mwh > 0 else None

    def weighted_heat_rate(run: AuditedRun) -> float | None:
        if run.totals["fuel_mmbtu"] is None:
            return None
        return per_mwh((run.hourly["marginal_heat_rate_mmbtu_per_mwh"] * hourly_mw).sum())

    cost_usd, mmbtu = saved(lambda t: t["production_cost_usd"]), saved_if_known(lambda t: t["fuel_mmbtu"])
    own = gross_benefit.running_cost(gross_benefit.own_running(with_fleet, without, fleet), system, years)
    shortage = gross_benefit.running_cost(gross_benefit.shortage(with_fleet, runs, fleet), system, years)
    bar = runs.measure.bar(runs.curve)
    avoided: AvoidedQuantities = {
        "fleet_running": own,
        "shortage": shortage,
        "gross_benefit_usd": cost_usd + (own["cost_usd"] + shortage["cost_usd"]),
        "fleet_available_mwh": fleet_mwh / years,
        "fleet_distributed_share": per_mwh(output_mw[distributed].to_numpy().sum()),
        "avoided_energy_mwh": energy_mwh / years,
        "avoided_unknown_fuel_mwh": moved_mwh / years,
        "fleet_unused_past_connection_mwh": unused_past_connection_mwh(with_fleet, fleet) / years,
        "avoided_cost_usd": cost_usd,
        "avoided_cost_low_usd": cost_usd - (bar.usd - bar.low_usd) / years,
        "avoided_cost_high_usd": cost_usd + (bar.high_usd - bar.usd) / years,
        "avoided_cost_usd_per_mwh": per_mwh(cost_usd * years),
        "avoided_fuel_cost_usd": saved(lambda t: t["fuel_cost_usd"]),
        "avoided_vom_usd": saved(lambda t: t["vom_usd"]),
        "avoided_start_cost_usd": saved(lambda t: t["start_cost_usd"]),
        "avoided_fuel_mmbtu": mmbtu,
        "avoided_co2_t": saved_if_known(lambda t: t["co2_t"]),
        "avoided_starts": saved(lambda t: t["starts"]),
        "avoided_fuel_mmbtu_by_fuel": saved_by_name(lambda t: t["fuel_mmbtu_by_fuel"]),
        "avoided_fuel_cost_usd_by_fuel": saved_by_name(lambda t: t["fuel_cost_usd_by_fuel"]),
        "avoided_emissions_t": saved_by_name(lambda t: t["emissions_t"]),
        "avoided_unserved_mwh": saved(lambda t: t["unserved_mwh"]),
        "avoided_reserve_shortfall_mwh": saved(lambda t: t["reserve_shortfall_mwh"]),
        "avoided_untaken_mmbtu_by_fuel": saved_by_name(lambda t: t["untaken_mmbtu_by_fuel"]),
        "price_weighted_fuel_mmbtu": {
            fuel: paid_for(fuel)
            for fuel in system.fuels_bought
            if fuel in system.fuel_price_shapes or fuel in after["untaken_mmbtu_by_fuel"]
        },
        "added_curtailment_mwh": 0 - saved(lambda t: t["curtailed_mwh"]),
        "added_curtailment_mwh_by_cause": added_by_name(lambda t: t["curtailed_mwh_by_cause"]),
        "added_rule_shortfall": added_by_name(lambda t: t.get("rule_shortfall", {})),
        "added_store_drawdown_mwh": 0 - runs.fall(lambda run: run.drawdown_mwh) / years,
        "added_surplus_mwh": 0 - saved(lambda t: t["surplus_mwh"]),
        "marginal_heat_rate_mmbtu_per_mwh": weighted_heat_rate(with_fleet),
        "marginal_heat_rate_without_fleet_mmbtu_per_mwh": weighted_heat_rate(without),
        "displaced_heat_rate_mmbtu_per_mwh": None if mmbtu is None else per_mwh(mmbtu * years),
    }
    if later_mw is not None:
        displaced = _difference(runs) + gross_benefit.running_of(with_fleet, fleet)
        one_mwh = gross_benefit.next_mwh(without, displaced, energy_mwh, fleet_mwh)
        lost: list[LaterCurtailment] = [
            {"mwh": mwh / years, **gross_benefit.running_cost(one_mwh.times(mwh), system, years)}
            for mwh in gross_benefit.later_curtailment_mwh(with_fleet, runs, fleet, later_mw)
        ]
        avoided["later_curtailment"], avoided["later_curtailment_at_margin"] = lost
    if system.network:
        avoided["avoided_overload_mwh"] = saved(lambda t: t["overload_mwh"])
        avoided["added_congestion_curtailment_mwh"] = -saved(lambda t: t["congestion_curtailed_mwh"])
    return avoided


def _difference(runs: WeightedRuns) -> FuelAndOm:
    def whole(run: AuditedRun) -> FuelAndOm:
        fuels, totals = run.system.fuels_bought, run.totals
        burnt = {fuel: totals["fuel_mmbtu_by_fuel"][fuel] for fuel in fuels}
        paid = {fuel: paid_for_mmbtu(run, fuel) for fuel in fuels}
        return FuelAndOm(burnt, paid, totals["vom_usd"] + totals["start_cost_usd"])

    return sum((whole(run).times(weight) for weight, run in runs.terms), NO_FUEL_OR_OM)


def mean_of(draws: Sequence[AvoidedQuantities]) -> AvoidedQuantities:
    """Of several draws' comparisons, key by key. A ratio to the fleet's output is weighted by that output."""
    means: AvoidedQuantities = _mean(draws)
    making = [draw for draw in draws if draw["fleet_available_mwh"] > 0]
    for key in RATIOS:
        amounts = [ratio * draw["fleet_available_mwh"] for draw in making if (ratio := draw[key]) is not None]
        if len(draws) > 1 and len(amounts) == len(making) > 0:
            means[key] = sum(amounts) / sum(draw["fleet_available_mwh"] for draw in making)
    return means


def _mean(figures: Sequence[Any]) -> Any:
    """A part that a draw lacks is zero in it."""
    if isinstance(figures[0], dict):
        return {key: _mean([draw.get(key, 0) for draw in figures]) for key in dict.fromkeys(chain(*figures))}
    return None if None in figures else sum(figures) / len(figures)


def integration_cost(ours: WeightedRuns, exempt: WeightedRuns, fleet_mwh: float, years: float) -> IntegrationCost:
    """What the fleet would also avoid if, as in `exempt`, it called for no reserve. Avoided cost already bears it."""
    weights, curve, free = ours.measure.weights(), ours.curve, exempt.curve
    # The run without the fleet is in both sums, and cancels with its gap.
    terms = [term for mw, w in weights.items() if mw for term in ((w, free[mw]), (-w, curve[mw]))]
    apart = {
        mw: CurvePoint(free[mw].cost_usd - point.cost_usd, 0, free[mw].penalty_usd - point.penalty_usd)
        for mw, point in curve.items()
    }
    usd, low_usd, high_usd = (amount / years for amount in bar_of(terms, ours.measure.curvature_usd(apart)))
    theirs_mwh, ours_mwh = (runs.fall(lambda run: run.totals["reserve_shortfall_mwh"]) for runs in (exempt, ours))
    return {
        "integration_cost_usd": usd,
        "integration_cost_usd_per_mwh": usd / fleet_mwh if fleet_mwh else None,
        "integration_cost_low_usd": low_usd,
        "integration_cost_high_usd": high_usd,
        "integration_reserve_shortfall_mwh": (theirs_mwh - ours_mwh) / years,
    }


def forecast_cost(two_stage: AuditedRun, foresight: AuditedRun) -> ForecastErrorCost:
    """The run that commits on a forecast, minus the one that knows what will happen."""
    system, hours, ours, theirs = two_stage.system, two_stage.run.schedule.hours, two_stage.totals, foresight.totals
    assert system.forecast
    error_mw = system.forecast.load_mw - system.load_mw
    error_mw -= sum(system.forecast.available_mw[p.name] - system.available_mw[p.name] for p in system.renewables)
    usd = ours["production_cost_usd"] - theirs["production_cost_usd"]
    return {
        "net_load_mean_absolute_error_mw": float(abs(error_mw[hours]).mean()),
        "cost_usd": usd,
        "cost_low_usd": usd - ours["gap_usd"],
        "cost_high_usd": usd + theirs["gap_usd"],
        "added_penalty_usd": ours["penalty_usd"] - theirs["penalty_usd"],
        "added_unserved_mwh": ours["unserved_mwh"] - theirs["unserved_mwh"],
        "added_reserve_shortfall_mwh": ours["reserve_shortfall_mwh"] - theirs["reserve_shortfall_mwh"],
        "added_curtailed_mwh": ours["curtailed_mwh"] - theirs["curtailed_mwh"],
        "added_starts": ours["starts"] - theirs["starts"],
    }


def paid_for_mmbtu(run: AuditedRun, fuel: str) -> float:
    """Fuel burnt, each hour's counted at that hour's price over the mean, and fuel paid for unburnt."""
    mmbtu: float = run.totals["fuel_mmbtu_by_fuel"][fuel]
    if (shape := run.system.fuel_price_shapes.get(fuel)) is not None:
        mmbtu = float(fuel_by_kind(run.system, run.run.schedule)[fuel].to_numpy() @ shape[run.run.schedule.hours])
    return float(mmbtu + run.totals["untaken_mmbtu_by_fuel"].get(fuel, 0))


def marginal_price_shapes(run: AuditedRun) -> dict[str, Floats]:
    """What one more MMBtu costs in each hour, over the mean price: nothing in a year in which take-or-pay binds."""
    system, schedule = run.system, run.run.schedule
    shapes = {fuel: shape[schedule.hours] for fuel, shape in system.fuel_price_shapes.items()}
    for fuel in (fuel for fuel in system.contracts if fuel.take_or_pay_mmbtu_per_year):
        periods = periods_of(system.times, "year", range(schedule.hours.start, schedule.hours.stop))
        part, share = periods.number[schedule.hours], periods.share[schedule.hours]
        burnt_mmbtu = np.bincount(part, fuel_by_kind(system, schedule)[fuel.name])[part]
        shapes[fuel.name] = shapes.get(fuel.name, 1.0) * ~fuel.is_prepaid(burnt_mmbtu / share)
    return shapes

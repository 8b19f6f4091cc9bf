"""The grid with its fleet at another size, which may be below zero: the points of the cost curve around a project."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from systems.arrays import Floats
from systems.fields import Named
from systems.resources import VARIABLE_KINDS, Renewable
from systems.system import Forecast, System

Row = TypeVar("Row", bound=Named)


def fleet_at(system: System, fleet: Collection[str], size_mw: float, *, calls_for_reserve: bool = True) -> System:
    """Every member changes alike. The fleet has no dispatchable unit, and `size_mw` is at least `smallest_mw`."""
    multiple = size_mw / system.rating_mw(fleet)
    if multiple > 0:
        return replace(_scaled(system, fleet, multiple), reserve_exempt=() if calls_for_reserve else tuple(fleet))
    less = system.without(fleet)
    for plant in (plant for plant in system.renewables if plant.name in fleet and plant.capacity_mw):
        twins, taken_mw = _twins(less, plant), -multiple * plant.capacity_mw
        output_mw = -multiple * system.available_mw[plant.name]
        if twins and (twins_mw := less.rating_mw(twins)) >= taken_mw * (1 - 1e-9):
            less = _scaled(less, twins, max(1 - taken_mw / twins_mw, 0))
            reserve_sign = 0 if calls_for_reserve else 1
        else:
            expected_mw = -multiple * system.forecast.available_mw[plant.name] if system.forecast else output_mw
            less = _with_load(less, plant.bus, output_mw, expected_mw)
            reserve_sign = -1 if calls_for_reserve else 0
        if plant.kind in VARIABLE_KINDS and reserve_sign:
            shares = {reserve.name: reserve_sign * reserve.variable_fraction for reserve in system.reserves}
            less = _with_reserve(less, plant.bus, shares, output_mw)
    return less


def smallest_mw(system: System, fleet: Collection[str]) -> float:
    """How far below zero the fleet can go. There is no such thing as negative storage."""
    joined = {hybrid.plant for hybrid in system.hybrids}
    plants = [plant for plant in system.renewables if plant.name in fleet and plant.name not in joined]
    if len(plants) < len(fleet):
        return 0
    if system.frequency.max_inverter_share is None and not system.rules.min_renewable_share:
        return -math.inf
    # Those two rules are shares of the load, so more load cannot stand for less output.
    others = system.without(fleet)
    return -min(others.rating_mw(_twins(others, plant)) for plant in plants)


def _twins(system: System, plant: Renewable) -> list[str]:
    """The plants that the dispatch cannot tell from this one, but for their size."""

    def traits(one: Renewable) -> tuple[object, ...]:
        return one.kind, one.profile, one.min_profile, one.forecast_profile, one.curtailable, one.reserves, one.bus

    joined = {hybrid.plant for hybrid in system.hybrids}
    return [one.name for one in system.renewables if traits(one) == traits(plant) and one.name not in joined]


def _scaled(system: System, names: Collection[str], factor: float) -> System:
    """A connection or a budget that is shared with another resource keeps its size."""
    whole = [hybrid.name for hybrid in system.hybrids if hybrid.plant in names and hybrid.store in names]
    clipping = [hybrid.name for hybrid in system.hybrids if hybrid.plant in names]
    own = [budget.name for budget in system.budgets if set(budget.resources) <= set(names)]

    def rows(table: tuple[Row, ...], chosen: Collection[str], *columns: str) -> tuple[Row, ...]:
        return tuple(
            row.model_copy(update={key: factor * x for key in columns if (x := getattr(row, key)) is not None})
            if row.name in chosen
            else row
            for row in table
        )

    def hourly(series: Mapping[str, Floats], chosen: Collection[str] = names) -> dict[str, Floats]:
        return {name: factor * amounts if name in chosen else amounts for name, amounts in series.items()}

    return replace(
        system,
        renewables=rows(system.renewables, names, "capacity_mw"),
        storage=rows(system.storage, names, "power_mw", "energy_mwh"),
        flexible_loads=rows(system.flexible_loads, names, "capacity_mw"),
        hybrids=rows(system.hybrids, whole, "limit_mw"),
        budgets=rows(system.budgets, own, "min_mwh", "max_mwh"),
        available_mw=hourly(system.available_mw),
        least=hourly(system.least),
        most=hourly(system.most),
        flexible_mw=hourly(system.flexible_mw),
        clipped_mw=hourly(system.clipped_mw, clipping),
        forecast=system.forecast and Forecast(system.forecast.load_mw, hourly(system.forecast.available_mw)),
    )


def _with_load(system: System, bus: str, added_mw: Floats, expected_mw: Floats) -> System:
    """It stands for output that is missing, so it calls for none of the reserve that load does."""
    at = bus if system.network or bus in system.bus_load_mw else min(system.bus_load_mw)
    loaded = replace(
        system,
        load_mw=system.load_mw + added_mw,
        bus_load_mw={**system.bus_load_mw, at: system.bus_load_mw.get(at, 0) + added_mw},
        forecast=system.forecast and Forecast(system.forecast.load_mw + expected_mw, system.forecast.available_mw),
    )
    return _with_reserve(loaded, at, {reserve.name: -reserve.load_fraction for reserve in system.reserves}, added_mw)


def _with_reserve(system: System, bus: str, shares: Mapping[str, float], of_mw: Floats) -> System:
    """Each reserve that covers the bus rises by its share of `of_mw`."""
    series_mw = dict(system.reserve_series_mw)
    for reserve in system.reserves:
        if shares[reserve.name] and reserve.zone in ("", system.zone_of.get(bus)):
            series_mw[reserve.name] = series_mw.get(reserve.name, 0) + shares[reserve.name] * of_mw
    return replace(system, reserve_series_mw=series_mw)

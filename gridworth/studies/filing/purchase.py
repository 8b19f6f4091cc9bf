"""A grid that buys a flat amount of power."""

from dataclasses import replace

import numpy as np

from systems.resources import DEFAULT_BUS, Renewable
from systems.system import Forecast, System


def with_purchase(system: System, mw: float, bus: str = "") -> System:
    """It is a must-take plant and not a cut in load, so that no reserve or cap that is sized on load moves with it."""
    if not mw:
        return system
    taken = {*system.capacity_mw, *(hybrid.name for hybrid in system.hybrids)}
    plants = []
    for at, share in _shares(system, bus).items():
        name = f"purchase at {at}" if system.network else "purchase"
        while name in taken:
            name += "_"
        taken.add(name)
        keys = {"name": name, "kind": "purchase", "capacity_mw": mw * share, "bus": at}
        plants.append(Renewable.model_construct(None, **keys, profile="", curtailable=False))
    flat_mw = {plant.name: np.full(len(system.times), plant.capacity_mw) for plant in plants}
    forecast = system.forecast
    return replace(
        system,
        renewables=tuple(sorted([*system.renewables, *plants], key=lambda plant: plant.name)),
        available_mw={**system.available_mw, **flat_mw},
        forecast=forecast and Forecast(forecast.load_mw, {**forecast.available_mw, **flat_mw}),
    )


def _shares(system: System, bus: str) -> dict[str, float]:
    """With no bus named, each takes its share of the case's load, which favours no side of a congested line."""
    if not system.network:
        return {DEFAULT_BUS: 1}
    if bus:
        return {bus: 1}
    load_mwh = {name: float(mw.sum()) for name, mw in system.bus_load_mw.items() if mw.sum() > 0}
    return {name: mwh / sum(load_mwh.values()) for name, mwh in load_mwh.items()}

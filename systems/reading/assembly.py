"""Checked tables to a `System`."""

from typing import TypeVar

import numpy as np

from systems.reading.hourly import Hourly
from systems.reading.table import Table
from systems.reading.tables import Tables
from systems.resources import DEFAULT_BUS, Bus, Named
from systems.settings import Settings
from systems.system import Flags, System

N = TypeVar("N", bound=Named)


def _by_name(table: Table[N]) -> tuple[N, ...]:
    return tuple(sorted(table.rows.values(), key=lambda row: row.name))


def assemble(settings: Settings, tables: Tables, hourly: Hourly, on_outage: dict[str, Flags]) -> System:
    assert hourly.times is not None
    hours = len(hourly.times)
    names = sorted(tables.units.names)
    points = sorted(tables.heat_rates.rows.values(), key=lambda point: point.output_mw)
    derates = sorted(tables.derates.rows.values(), key=lambda derate: (derate.available_mw, derate.probability))
    renewables, rules = _by_name(tables.renewables), settings.dispatch
    fuels = [
        fuel.model_copy(update={"price_usd_per_mmbtu": fuel.price_usd_per_mmbtu * rules.fuel_price_factor})
        for fuel in _by_name(tables.fuels)
    ]
    carbon_usd = {fuel.name: rules.co2_usd_per_t * fuel.kg_per_mmbtu.get("co2", 0) / 1000 for fuel in fuels}
    return System(
        times=hourly.times,
        load_mw=hourly.load_mw * settings.load.scale,
        buses=_by_name(tables.buses) or (Bus(name=DEFAULT_BUS, load_share=1),),
        units=_by_name(tables.units),
        renewables=renewables,
        storage=_by_name(tables.storage),
        reserves=_by_name(tables.reserves) if settings.dispatch.reserves else (),
        fuels={fuel.name: fuel for fuel in fuels},
        curves={name: tuple(point for point in points if point.unit == name) for name in names},
        derates={name: tuple(derate for derate in derates if derate.unit == name) for name in names},
        on_outage={name: on_outage.get(name, np.zeros(hours, dtype=bool)) for name in names},
        available_mw={plant.name: plant.capacity_mw * hourly.profiles[plant.profile] for plant in renewables},
        fuel_usd_per_mmbtu={
            fuel.name: np.full(hours, fuel.price_usd_per_mmbtu + carbon_usd[fuel.name]) for fuel in fuels
        },
        rules=rules,
    )

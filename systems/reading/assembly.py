"""Checked tables to a `System`."""

from collections import defaultdict
from typing import TypeVar

import numpy as np

from systems.reading.curves import Curves
from systems.reading.hourly import Hourly
from systems.reading.table import Table
from systems.reading.tables import Tables
from systems.resources import DEFAULT_BUS, Bus, Named
from systems.settings import Settings
from systems.system import Flags, System

N = TypeVar("N", bound=Named)


def _by_name(table: Table[N]) -> tuple[N, ...]:
    return tuple(sorted(table.rows.values(), key=lambda row: row.name))


def assemble(settings: Settings, tables: Tables, curves: Curves, hourly: Hourly, on_outage: dict[str, Flags]) -> System:
    hours, names = len(hourly.times), sorted(tables.units.names)
    derates = defaultdict(list)
    for derate in sorted(tables.derates.rows.values(), key=lambda derate: (derate.available_mw, derate.probability)):
        derates[derate.unit].append(derate)
    renewables, rules = _by_name(tables.renewables), settings.dispatch
    available_mw = {plant.name: plant.capacity_mw * hourly.profiles[plant.profile].values for plant in renewables}
    load_mw = sum((available_mw[name] for name in sorted(set(settings.load.net_of))), hourly.load.values)
    fuels, usd_per_mmbtu, price_shapes = {}, {}, {}
    for fuel in _by_name(tables.fuels):
        mean_usd, shape = fuel.price_usd_per_mmbtu, np.ones(hours)
        if (prices := hourly.fuel_prices.get(fuel.name)) and (mean_usd := float(prices.values.mean())):
            shape = price_shapes[fuel.name] = prices.values / mean_usd
        fuels[fuel.name] = fuel.model_copy(update={"price_usd_per_mmbtu": mean_usd * rules.fuel_price_factor})
        carbon_usd = rules.co2_usd_per_t * fuel.kg_per_mmbtu.get("co2", 0) / 1000
        usd_per_mmbtu[fuel.name] = mean_usd * rules.fuel_price_factor * shape + carbon_usd
    never = np.zeros(hours, dtype=bool)
    return System(
        times=hourly.times,
        load_mw=load_mw * settings.load.scale,
        buses=_by_name(tables.buses) or (Bus(name=DEFAULT_BUS, load_share=1),),
        units=_by_name(tables.units),
        renewables=renewables,
        storage=_by_name(tables.storage),
        reserves=_by_name(tables.reserves) if settings.dispatch.reserves else (),
        fuels=fuels,
        curves={name: curves.get(name, ()) for name in names},
        derates={name: tuple(derates[name]) for name in names},
        on_outage={name: on_outage.get(name, never) for name in names},
        available_mw=available_mw,
        fuel_usd_per_mmbtu=usd_per_mmbtu,
        fuel_price_shapes=price_shapes,
        rules=rules,
    )

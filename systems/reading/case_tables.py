"""A case's checked tables and hours, kept so that a plan or a sweep can change a row and build the grid again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

from systems.arrays import Flags, Floats
from systems.fields import FieldValue, Named
from systems.reading.assembly import assemble
from systems.reading.blocks import in_blocks
from systems.reading.curves import Curves
from systems.reading.hourly import Hourly
from systems.reading.tables import Tables
from systems.resources import Renewable
from systems.settings import Settings
from systems.system import System

T = TypeVar("T")
N = TypeVar("N", bound=Named)


@dataclass(frozen=True)
class CaseTables:
    settings: Settings
    tables: Tables
    curves: Curves
    hourly: Hourly
    on_outage: dict[str, Flags]
    bus_load_mw: dict[str, Floats]
    has_network: bool
    as_read: System | None = None  # gives the load, which must not move with a plant that it was measured net of
    load_factor: float = 1
    output_factors: Mapping[str, float] = field(default_factory=dict)  # what degradation has left of each plant
    gone: frozenset[str] = frozenset()
    buses_are_islands: bool = False
    blocks: Mapping[str, int] = field(default_factory=dict)  # how many resources each of these rows stands for

    def system(self) -> System:
        def worn(plant: Renewable) -> dict[str, float]:
            return {"capacity_mw": plant.capacity_mw * self.output_factors.get(plant.name, 1)}

        tables, curves, on_outage = in_blocks(self.blocks, self.tables, self.curves, self.on_outage)
        parts = curves, self.hourly, on_outage, self.bus_load_mw, self.has_network
        system = assemble(self.settings, updated(tables, "renewables", worn), *parts)
        system = replace(system, buses_are_islands=self.buses_are_islands)
        if not (base := self.as_read):
            return system
        forecast, factor = system.forecast, self.load_factor
        grown = replace(
            system,
            renewables=tuple(sorted(self.tables.renewables.rows.values(), key=lambda plant: plant.name)),
            load_mw=base.load_mw * factor,
            bus_load_mw={bus: mw * factor for bus, mw in base.bus_load_mw.items()},
            forecast=forecast and base.forecast and replace(forecast, load_mw=base.forecast.load_mw * factor),
        )
        return _with_fuels_bought(grown.without(self.gone))


def _with_fuels_bought(system: System) -> System:
    """The price of a fuel that is not bought is then no part of what a run depends on."""
    kept = {*system.fuels_bought, *(system.fuels[name].indexed_to for name in system.fuels_bought)}

    def only_kept(by_fuel: Mapping[str, T]) -> dict[str, T]:
        return {name: item for name, item in by_fuel.items() if name in kept}

    return replace(
        system,
        fuels=only_kept(system.fuels),
        fuel_usd_per_mmbtu=only_kept(system.fuel_usd_per_mmbtu),
        fuel_price_shapes=only_kept(system.fuel_price_shapes),
    )


def updated(tables: Tables, name: str, changes: Callable[[N], Mapping[str, FieldValue] | None]) -> Tables:
    """With new values in the rows of one table. A row for which `changes` gives None goes."""
    table, rows = getattr(tables, name), {}
    for number, row in table.rows.items():
        if (values := changes(row)) is not None:
            rows[number] = row.model_copy(update=values)
    return replace(tables, **{name: replace(table, rows=rows)})

"""The tables of a case, each read on its own."""

from collections.abc import Mapping
from dataclasses import dataclass

from systems.problems import Findings
from systems.reading.table import R, Table, empty_table, read_table
from systems.reading.text import read_grid
from systems.resources import Bus, CurvePoint, Derate, Fuel, Outage, Renewable, Reserve, Resource, Storage, Unit


@dataclass(frozen=True)
class Tables:
    """Each field is named after its file."""

    units: Table[Unit]
    heat_rates: Table[CurvePoint]
    derates: Table[Derate]
    fuels: Table[Fuel]
    renewables: Table[Renewable]
    storage: Table[Storage]
    reserves: Table[Reserve]
    outages: Table[Outage]
    buses: Table[Bus]

    @property
    def resources(self) -> tuple[Table[Resource], ...]:
        return self.units, self.renewables, self.storage


def read_tables(files: Mapping[str, bytes], found: Findings) -> Tables:
    def read(name: str, model: type[R]) -> Table[R]:
        file = f"{name}.csv"
        grid = read_grid(file, files[file], found) if file in files else None
        return read_table(grid, model, found) if grid else empty_table(file, readable=file not in files)

    return Tables(
        units=read("units", Unit),
        heat_rates=read("heat_rates", CurvePoint),
        derates=read("derates", Derate),
        fuels=read("fuels", Fuel),
        renewables=read("renewables", Renewable),
        storage=read("storage", Storage),
        reserves=read("reserves", Reserve),
        outages=read("outages", Outage),
        buses=read("buses", Bus),
    )

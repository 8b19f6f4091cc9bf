"""The tables of a case, each found and read on its own."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import get_args

from systems.fields import Row
from systems.files.headers import squash
from systems.files.input_files import InputFiles
from systems.files.raw_table import RawTable
from systems.files.sheet import InputSheet, Style
from systems.files.size_limits import MOST_RESOURCES
from systems.fuels import Fuel
from systems.network import Bus, Interface, Line, Link
from systems.plans.candidates import Candidate
from systems.plans.settings import Change
from systems.problems import Findings, InputError, refusal, suggest
from systems.reading.cell_settings import check_table_names, with_cells_set
from systems.reading.cells import ContentOfRow
from systems.reading.heat_contents import heat_content
from systems.reading.table import FACTOR, TypedTable, empty_table, raw_table_for, read_table
from systems.reading.toml import Document
from systems.resource_groups import Budget, Group, Hybrid
from systems.resources import FlexibleLoad, Renewable, Reserve, Resource, Storage
from systems.settings import Settings
from systems.sources import TableSource
from systems.units import Derate, HeatRate, Outage, Unit


@dataclass(frozen=True)
class Tables:
    """Each field is named after its file or sheet."""

    units: TypedTable[Unit]
    heat_rates: TypedTable[HeatRate]
    derates: TypedTable[Derate]
    fuels: TypedTable[Fuel]
    renewables: TypedTable[Renewable]
    storage: TypedTable[Storage]
    hybrids: TypedTable[Hybrid]
    flexible_loads: TypedTable[FlexibleLoad]
    budgets: TypedTable[Budget]
    groups: TypedTable[Group]
    reserves: TypedTable[Reserve]
    outages: TypedTable[Outage]
    buses: TypedTable[Bus]
    lines: TypedTable[Line]
    links: TypedTable[Link]
    interfaces: TypedTable[Interface]
    changes: TypedTable[Change]
    candidates: TypedTable[Candidate]

    @property
    def resources(self) -> tuple[TypedTable[Resource], ...]:
        return self.units, self.renewables, self.storage, self.flexible_loads


MODELS: dict[str, type[Row]] = {field.name: get_args(field.type)[0] for field in fields(Tables)}
TABLE_NAMES = (*MODELS, "hourly")
TABLE_ENDINGS = (".csv", ".xlsx", ".xlsm", ".xls")


def places_of(input_files: InputFiles, name: str) -> list[Path]:
    """Letter case is ignored, as on Windows and macOS, so that a folder reads alike everywhere."""
    wanted = [name + ending for ending in TABLE_ENDINGS]
    return (
        []
        if input_files.book
        else [entry for entry in sorted(input_files.folder.iterdir()) if entry.name.lower() in wanted]
    )


def has_table(input_files: InputFiles, name: str) -> bool:
    return bool(input_files.book.find(name) if input_files.book else places_of(input_files, name))


def shown_name(input_files: InputFiles, name: str) -> str:
    return f"{input_files.book.file}, sheet {name}" if input_files.book else f"{name}.csv"


def own_sheet(
    input_files: InputFiles, name: str, style: Style, known: Collection[str], sheet: str | None = None
) -> InputSheet:
    """A table that is found by its name: a file in the case's folder, or a sheet of its workbook."""
    if input_files.book:
        return input_files.sheet(None, sheet or name, style)
    first, *others = places_of(input_files, name)
    if others:
        raise refusal(
            first.name, f"{others[0].name} holds the same table", "delete or rename the one that is out of date"
        )
    return input_files.sheet(first.name, sheet, style, known)


def read_tables(input_files: InputFiles, settings: Settings, document: Document) -> Tables:
    for name in settings.tables.keys() - MODELS.keys():
        fix = suggest(name, MODELS, f"choose from: {', '.join(MODELS)}")
        input_files.found.error(*document.place(f"tables.{name}"), "there is no such table", fix)
    check_table_names(settings.cells, MODELS, document, input_files.found)
    read: dict[str, TypedTable[Row]] = {}
    for name in dict.fromkeys(("fuels", *MODELS)):  # units and heat rates may be in a quantity of their fuel
        read[name] = _read(input_files, name, settings, document, read)
    return Tables(**read)  # type: ignore[arg-type]


def _contents(name: str, raw: RawTable, read: Mapping[str, TypedTable[Row]]) -> ContentOfRow | None:
    """The heat content of the fuel that each row's unit burns."""
    if name not in ("units", "heat_rates"):
        return None
    by_fuel = {row.name: heat_content(dict(row)) for row in read["fuels"].rows.values() if isinstance(row, Fuel)}
    units = raw if name == "units" else read["units"].raw
    fuels = dict(zip(units.column("name").values(), units.column("fuel").values(), strict=False))
    names = raw.column("name" if name == "units" else "unit")
    return lambda number: by_fuel.get(fuel, {}) if (fuel := fuels.get(names.get(number, ""))) else None


def _read(
    input_files: InputFiles, name: str, settings: Settings, document: Document, read: Mapping[str, TypedTable[Row]]
) -> TypedTable[Row]:
    found, model, source = input_files.found, MODELS[name], settings.tables.get(name, TableSource())
    style = (
        Style(currency=settings.currency)
        .under("files", settings.files)
        .under(f"tables.{name}" if name in settings.tables else "files", source)
    )
    if not (source.file or has_table(input_files, name) or (input_files.book and source.sheet)):
        if name in settings.tables:
            found.error(*document.place(f"tables.{name}"), "there is no such table to read", "add its file")
        elif name in settings.cells:
            columns = [column for column, field in model.model_fields.items() if field.is_required()]
            raw = RawTable(shown_name(input_files, name), 1, columns, {}, {}, None, style)
            return _typed(name, raw, settings, document, found, read)
        return empty_table(shown_name(input_files, name), present=False)
    for key in ("columns", "fill"):
        for column in getattr(source, key):
            if column not in model.model_fields and not (model is Fuel and column.endswith(FACTOR)):
                fix = suggest(column, model.model_fields, 'write each as ours = "theirs", as in max_mw = "Capacity"')
                found.error(*document.place(f"tables.{name}.{key}.{column}"), f"{name} has no such column", fix)
                return empty_table(shown_name(input_files, name), present=True)
    with found.going_on():
        known = {squash(column) for column in (*model.model_fields, *source.columns.values())}
        sheet = (
            input_files.sheet(source.file[0], source.sheet, style, known)
            if source.file
            else own_sheet(input_files, name, style, known, source.sheet)
        )
        if issubclass(model, Resource) and len(sheet.rows) > 2 * MOST_RESOURCES and not source.where:
            raise _too_many(sheet.file, len(sheet.rows))
        if model is Fuel and settings.fuel_prices:  # a series takes the place of the price
            source = source.model_copy(update={"fill": {"price_usd_per_mmbtu": ""} | source.fill})
        raw = raw_table_for(sheet, model, style, found, source)
        if issubclass(model, Resource | Line | Bus) and len(raw.rows) > MOST_RESOURCES:
            raise _too_many(raw.file, len(raw.rows))
        for row, fuel in raw.column("name").items() if model is Fuel else ():
            if fuel in settings.fuel_prices:
                raw.rows[row][raw.header.index("price_usd_per_mmbtu")] = "0"
        return _typed(name, raw, settings, document, found, read)
    return empty_table(shown_name(input_files, name), present=True)


def _typed(
    name: str,
    raw: RawTable,
    settings: Settings,
    document: Document,
    found: Findings,
    read: Mapping[str, TypedTable[Row]],
) -> TypedTable[Row]:
    raw, values = with_cells_set(raw, name, MODELS[name], settings.cells.get(name, {}), document, found)
    return read_table(raw, MODELS[name], found, _contents(name, raw, read), values)


def _too_many(file: str, rows: int) -> InputError:
    return refusal(file, f"the table has {rows:,} rows, and the limit is {MOST_RESOURCES:,}", "merge small resources")

"""Reads a case folder, finding every problem in one pass."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Literal, TypeVar
from zoneinfo import ZoneInfo

import numpy as np

from systems.problems import Findings, closest, refusal
from systems.reading import plausibility, references, units
from systems.reading.hourly import Hourly, read_hourly, read_outages
from systems.reading.table import Table
from systems.reading.tables import Tables, read_tables
from systems.reading.text import read_grid
from systems.reading.toml import Document, read_document
from systems.resources import DEFAULT_BUS, Bus, Named
from systems.settings import Settings
from systems.system import Case, Flags, System

Purpose = Literal["check", "adequacy", "dispatch", "study"]
N = TypeVar("N", bound=Named)

REQUIRED_FILES = ("case.toml", "hourly.csv", "units.csv")
KNOWN_FILES = sorted({*REQUIRED_FILES, "lines.csv", *(f"{field.name}.csv" for field in fields(Tables))})
FUEL_FILES = ("fuels.csv", "heat_rates.csv")


def read_case(
    path: Path,
    overrides: Sequence[str] = (),
    purpose: Purpose = "check",
    check_valuation: Callable[[Document, Findings, str], object] | None = None,
) -> Case:
    """Only what `purpose` needs is required. Raises `InputError` with every problem found."""
    found = Findings()
    files = _read_files(path, found)
    document = read_document(files["case.toml"], overrides, found) if "case.toml" in files else None
    settings = document.validate(Settings, document.values, found) if document else None
    usable = settings or (_usable_part(document) if document else None)
    zone = ZoneInfo(usable.timezone) if usable else None

    tables = read_tables(files, found)
    references.check_references(tables, found)
    units.check_units(tables, found)
    if purpose in ("dispatch", "study") or (purpose == "check" and any(file in files for file in FUEL_FILES)):
        _check_dispatch_needs(files, tables, usable, found)
    plausibility.warn_of_tables(tables, found)

    grid = read_grid("hourly.csv", files["hourly.csv"], found) if "hourly.csv" in files else None
    hourly = read_hourly(grid, tables.renewables, zone, found) if grid else None
    on_outage = read_outages(tables.outages, hourly.times if hourly else None, zone or ZoneInfo("UTC"), found)
    if document and usable:
        references.check_fleet(usable.fleet.resources, tables, document, found)
        plausibility.warn_of_settings(usable, document, found)
        if hourly:
            plausibility.warn_of_hours(hourly, usable.load.scale, tables, found)
    if document and settings and purpose == "study" and not settings.fleet.resources:
        fix = 'name them under [fleet]: resources = ["rooftop_pv"]'
        found.error(*document.place("fleet.resources"), "a study needs resources to value", fix)
    if document and check_valuation:
        check_valuation(document, found, purpose)

    found.raise_errors()
    assert settings and hourly
    system = _assemble(settings, tables, hourly, on_outage)
    return Case(settings, system, files, tuple(overrides), tuple(found.warnings))


def _read_files(path: Path, found: Findings) -> dict[str, bytes]:
    folder = path.parent if path.name == "case.toml" else path
    if not (folder / "case.toml").is_file():
        message = "there is no case.toml here" if path.exists() else "there is no such folder"
        raise refusal(path, message, "give the folder that holds case.toml, or make one with 'gridworth init FOLDER'")
    files = {}
    # Letter case is ignored, as on Windows and macOS, so that a folder reads alike everywhere.
    present = {entry.name.lower(): entry for entry in sorted(folder.iterdir())}
    for name in KNOWN_FILES:
        try:
            if name in present:
                files[name] = present[name].read_bytes()
            elif name in REQUIRED_FILES:
                found.error(name, None, None, "the file is missing", f"add it to {folder}")
        except OSError as error:
            found.error(name, None, None, f"it cannot be read ({error.strerror})", "close it in other programs")
    for name, entry in present.items():
        if name not in KNOWN_FILES and name.endswith((".csv", ".xlsx", ".txt")):
            near = closest(name.split(".")[0], {Path(file).stem for file in KNOWN_FILES if file not in present})
            if near:
                found.warn(
                    entry.name, None, None, "this file is not read", f"save it as {near}.csv if it is that table"
                )
    return files


def _usable_part(document: Document) -> Settings | None:
    """The settings with their faulty sections left out, so that the checks that depend on them can go on."""
    kept = {"format": 1, "name": "", "timezone": document.values.get("timezone")}
    for key, value in document.values.items():
        if document.validate(Settings, kept | {key: value}, Findings()):
            kept[key] = value
    return document.validate(Settings, kept, Findings())


def _check_dispatch_needs(files: dict[str, bytes], tables: Tables, settings: Settings | None, found: Findings) -> None:
    for file, check in zip(FUEL_FILES, (references.check_fuels, units.check_curves), strict=True):
        if file in files:
            check(tables, found)
        elif tables.units.names:
            found.error(file, None, None, "the file is missing", "add it: only 'adequacy' runs without it")
    if "lines.csv" in files and settings and settings.dispatch.network != "none":
        fix = 'set network = "none" under [dispatch] to run the grid as one bus'
        found.error("lines.csv", None, None, "this version does not enforce line limits", fix)


def _by_name(table: Table[N]) -> tuple[N, ...]:
    return tuple(sorted(table.rows.values(), key=lambda row: row.name))


def _assemble(settings: Settings, tables: Tables, hourly: Hourly, on_outage: dict[str, Flags]) -> System:
    assert hourly.times is not None
    hours = len(hourly.times)
    names = sorted(tables.units.names)
    points = sorted(tables.heat_rates.rows.values(), key=lambda point: point.output_mw)
    derates = sorted(tables.derates.rows.values(), key=lambda derate: (derate.available_mw, derate.probability))
    renewables, fuels = _by_name(tables.renewables), _by_name(tables.fuels)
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
        fuel_usd_per_mmbtu={fuel.name: np.full(hours, fuel.price_usd_per_mmbtu) for fuel in fuels},
        rules=settings.dispatch,
    )

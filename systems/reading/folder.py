"""Reads a case folder, finding every problem in one pass."""

from collections.abc import Callable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Literal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from systems.problems import Findings, closest, refusal
from systems.reading import plausibility, references, units
from systems.reading.assembly import assemble
from systems.reading.attachments import Attachments
from systems.reading.hourly import Hourly, read_hourly, read_outages
from systems.reading.tables import Tables, read_tables
from systems.reading.text import read_grid
from systems.reading.toml import Document, read_document
from systems.settings import Settings
from systems.system import Case

Purpose = Literal["check", "adequacy", "dispatch", "study", "value"]

REQUIRED_FILES = ("case.toml", "hourly.csv", "units.csv")
KNOWN_FILES = sorted({*REQUIRED_FILES, "lines.csv", *(f"{field.name}.csv" for field in fields(Tables))})
FUEL_FILES = ("fuels.csv", "heat_rates.csv")


def read_case(
    path: Path,
    overrides: Sequence[str] = (),
    purpose: Purpose = "check",
    read_valuation: Callable[[Document, Findings, str, Attachments], object] | None = None,
) -> Case:
    """Only what `purpose` needs is required. Raises `InputError` with every problem found."""
    found = Findings()
    folder = path.parent if path.name == "case.toml" else path
    files = _read_files(folder, found)
    document = read_document(files["case.toml"], overrides, found) if "case.toml" in files else None
    settings = document.validate(Settings, document.values, found) if document else None
    usable = settings or (_usable_part(document) if document else None)
    if purpose == "check" and "units.csv" not in files and document and document.values.get("valuation"):
        purpose = "value"
    required = REQUIRED_FILES if purpose != "value" else ("hourly.csv",) * ("renewables.csv" in files)
    for name in required:
        if name not in files and not any(problem.file == name for problem in found.errors):
            found.error(name, None, None, "the file is missing", f"add it to {folder}")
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
    if document and purpose == "value" and not document.values.get("valuation"):
        found.error("case.toml", None, "valuation", "there is no method to value by", "add a [valuation] section")
    valuation = (
        read_valuation(document, found, purpose, Attachments(folder, files, found))
        if document and read_valuation
        else None
    )
    _warn_of_stray_files(folder, files, found)

    found.raise_errors()
    assert settings
    hourly = hourly or Hourly([], pd.DatetimeIndex([], tz=settings.timezone), np.empty(0), {}, {})
    system = assemble(settings, tables, hourly, on_outage)
    return Case(settings, system, files, tuple(overrides), tuple(found.warnings), hourly.series, valuation)


def _read_files(folder: Path, found: Findings) -> dict[str, bytes]:
    if not (folder / "case.toml").is_file():
        message = "there is no case.toml here" if folder.exists() else "there is no such folder"
        raise refusal(folder, message, "give the folder that holds case.toml, or make one with 'gridworth init FOLDER'")
    files = {}
    # Letter case is ignored, as on Windows and macOS, so that a folder reads alike everywhere.
    for entry in sorted(folder.iterdir()):
        if (name := entry.name.lower()) in KNOWN_FILES:
            try:
                files[name] = entry.read_bytes()
            except OSError as error:
                found.error(name, None, None, f"it cannot be read ({error.strerror})", "close it in other programs")
    return files


def _warn_of_stray_files(folder: Path, files: dict[str, bytes], found: Findings) -> None:
    absent, read = {Path(file).stem for file in KNOWN_FILES if file not in files}, set(map(str.lower, files))
    for entry in sorted(folder.iterdir()):
        name = entry.name.lower()
        if (
            name not in read
            and name.endswith((".csv", ".xlsx", ".txt"))
            and (near := closest(name.split(".")[0], absent))
        ):
            found.warn(entry.name, None, None, "this file is not read", f"save it as {near}.csv if it is that table")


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
    if settings and settings.dispatch.co2_usd_per_t:
        for row, fuel in tables.fuels.rows.items():
            if "co2" not in fuel.kg_per_mmbtu:
                found.error("fuels.csv", row, "co2_kg_per_mmbtu", "dispatch.co2_usd_per_t needs this", "give it, or 0")
    if "lines.csv" in files and settings and settings.dispatch.network != "none":
        fix = 'set network = "none" under [dispatch] to run the grid as one bus'
        found.error("lines.csv", None, None, "this version does not enforce line limits", fix)

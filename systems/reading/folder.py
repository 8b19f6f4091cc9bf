"""Reads a case, from its folder or its workbook, finding every problem in one pass."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

from systems.case import Case
from systems.currency import currency_of
from systems.files.encoding import decode
from systems.files.input_files import ANYWHERE, CASE_WORKBOOK, InputFiles, Reach
from systems.files.sheet import Style
from systems.plans.settings import Escalation
from systems.problems import Findings, InputError, refusal
from systems.reading import network, plausibility, references, units
from systems.reading.adequacy import check_adequacy
from systems.reading.attachments import Attachments
from systems.reading.case_draft import CaseDraft, Purpose
from systems.reading.curves import Curves, has_curves, read_curves
from systems.reading.fuels import check_fuel_terms
from systems.reading.hourly import read_hourly
from systems.reading.outages import read_outages
from systems.reading.resource_groups import check_resource_groups
from systems.reading.settings_sheet import SHEET, read_settings_sheet
from systems.reading.tables import Tables, has_table, read_tables
from systems.reading.toml import FILE, Document, read_document
from systems.settings import CASE_FORMAT, Settings

# Where one of these is at fault, what it names cannot be checked.
SOURCES = {"timezone", "files", "tables", "load", "profiles", "fuel_prices", "record", "uncertainty"}


def read_case(path: Path, overrides: Sequence[str] = (), purpose: Purpose = "check") -> Case:
    """Without its `[valuation]`. Raises `InputError` with every problem found."""
    return read_draft(path, overrides, purpose).checked(Escalation())


def read_draft(path: Path, overrides: Sequence[str], purpose: Purpose, reach: Reach = ANYWHERE) -> CaseDraft:
    """Only what `purpose` needs is required."""
    found = Findings()
    input_files, document = _open(path, found, reach)
    document = document.overriding(overrides, found)
    settings = document.validate(Settings, document.values, found)
    if type(written := document.values.get("format")) is int and written != CASE_FORMAT:
        # By another format's rules, the rest may be sound.
        raise InputError(problem for problem in found.errors if problem.column == "format")
    usable, faulty = (settings, set()) if settings else _usable_part(document)
    if faulty & {"tables", "cells", "files", "sharing", "currency"}:
        found.raise_errors()
    if not usable.sharing.outside_files:
        input_files.reach = replace(reach, confined=True)
    style = Style(currency=usable.currency).under("files", usable.files)

    tables = read_tables(input_files, usable, document)
    if purpose == "check" and not tables.units.present and document.values.get("valuation"):
        purpose = "value"
    if purpose != "value" and not tables.units.present:
        found.error(tables.units.file, None, None, "the table is missing", f"add it to {path}")
    elif purpose != "value" and tables.units.whole and not tables.units.rows:
        message = "the table has no rows, so no dispatchable unit serves the load, and a fleet can avoid no fuel"
        found.warn(tables.units.file, 2, None, message, "add a row for each unit")
    references.check_references(tables, found)
    references.check_fleet(usable.fleet.resources, tables, document, found)
    units.check_units(tables, found)
    check_fuel_terms(tables, found)
    network.check_network(tables, found)
    check_resource_groups(tables, usable, document, found)
    check_adequacy(usable.adequacy, tables, document, found)
    curves: Curves = {}
    if purpose in ("dispatch", "study", "expand", "blocks") or (
        purpose == "check" and (tables.fuels.present or has_curves(tables))
    ):
        curves = _dispatch_needs(tables, usable, found)
    plausibility.warn_of_tables(tables, usable, found)
    plausibility.warn_of_settings(usable, document, found)

    has_hours = (
        purpose != "value" or tables.renewables.present or usable.load.is_named or has_table(input_files, "hourly")
    )
    hourly = read_hourly(input_files, usable, tables, document) if has_hours and not faulty & SOURCES else None
    outage_style = style.under("tables.outages", source) if (source := usable.tables.get("outages")) else style
    times = hourly.times if hourly else None
    on_outage = read_outages(tables.outages, times, ZoneInfo(usable.timezone), outage_style, found)
    if hourly:
        plausibility.warn_of_hours(hourly, usable, tables, found)
    if settings and purpose == "study" and not settings.fleet.resources:
        fix = 'name them under [fleet]: resources = ["rooftop_pv"]'
        found.error(*document.place("fleet.resources"), "a study needs resources to value", fix)
    if purpose == "value" and not document.values.get("valuation"):
        found.error(document.file, None, "valuation", "there is no method to value by", "add a [valuation] section")
    return CaseDraft(
        input_files=input_files,
        attachments=Attachments(input_files, style),
        document=document,
        overrides=tuple(overrides),
        purpose=purpose,
        settings=usable,
        tables=tables,
        curves=curves,
        hourly=hourly,
        on_outage=on_outage,
    )


def _open(path: Path, found: Findings, reach: Reach) -> tuple[InputFiles, Document]:
    if path.is_dir():
        names = {entry.name.lower(): entry for entry in path.iterdir()}
        path = names.get(FILE) or names.get(CASE_WORKBOOK) or path
    if not path.is_file() or (path.name.lower() != FILE and path.suffix.lower() not in (".xlsx", ".xlsm", ".xls")):
        message = "there is no case.toml or case.xlsx here" if path.exists() else "there is no such folder"
        raise refusal(path, message, "give a case's folder or workbook, or make one with 'gridworth init FOLDER'")
    input_files = InputFiles(path.parent, found, reach)
    if path.name.lower() == FILE:
        return input_files, read_document(decode(FILE, input_files.read(path.name, FILE), Style(), found))
    book = input_files.open_case_workbook(path.name)
    if not book.find(SHEET):
        raise refusal(path, f"the workbook has no sheet '{SHEET}'", "start from 'gridworth init FOLDER --excel'")
    return input_files, read_settings_sheet(input_files.sheet(None, SHEET, Style()), found)


def _usable_part(document: Document) -> tuple[Settings, set[str]]:
    """The settings without their faulty sections, so that the other checks can go on; and the names of those."""
    kept, faulty = {"format": 1, "name": "", "timezone": "UTC"}, {"timezone"} - document.values.keys()
    for key, value in document.values.items():
        if document.validate(Settings, kept | {key: value}, Findings()):
            kept[key] = value
        else:
            faulty.add(key)
    return Settings.model_validate(kept), faulty


def _dispatch_needs(tables: Tables, settings: Settings, found: Findings) -> Curves:
    burns_fuel = any(unit.fuel for unit in tables.units.rows.values())
    for table, is_given in (
        (tables.fuels, tables.fuels.present or not burns_fuel),
        (tables.heat_rates, has_curves(tables)),
    ):
        if tables.units.rows and not is_given:
            found.error(table.file, None, None, "the table is missing", "add it: only 'adequacy' runs without it")
    if tables.fuels.present:
        references.check_fuels(tables, found)
    rules = settings.dispatch
    key = "co2_usd_per_t" if rules.co2_usd_per_t else "max_co2_t" * (rules.max_co2_t is not None)
    for row, fuel in tables.fuels.rows.items() if key else ():
        if "co2" not in fuel.kg_per_mmbtu:
            found.error(tables.fuels.file, row, "co2_kg_per_mmbtu", f"dispatch.{key} needs this", "give it, or 0")
    return read_curves(tables, currency_of(settings.currency), found) if has_curves(tables) else {}

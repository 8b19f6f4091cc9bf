"""A case whose files are read. A layer above can still add the faults of its own section before any is raised."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from systems.arrays import Flags
from systems.case import Case
from systems.currency import currency_of
from systems.files.copies import origin_of
from systems.files.input_files import InputFiles
from systems.plans.settings import Escalation
from systems.problems import InputError
from systems.reading import network
from systems.reading.adequacy import with_one_lole
from systems.reading.attachments import Attachments
from systems.reading.case_tables import CaseTables
from systems.reading.curves import Curves
from systems.reading.hourly import Hourly, no_hours
from systems.reading.hourly_limits import check_flexible_loads, check_hourly_limits
from systems.reading.penalty_prices import check_penalties
from systems.reading.plans import read_plans
from systems.reading.records import check_records
from systems.reading.stray_files import warn_of_strays
from systems.reading.tables import Tables
from systems.reading.toml import Document
from systems.settings import Settings

Purpose = Literal["check", "adequacy", "dispatch", "study", "expand", "blocks", "value"]
# It says where the case's data is from, so it goes with a result.
ABOUT = "README.md"


@dataclass(frozen=True)
class CaseDraft:
    input_files: InputFiles  # whose `found` has the problems so far
    attachments: Attachments
    document: Document
    overrides: tuple[str, ...]
    purpose: Purpose
    settings: Settings  # without any section that is at fault
    tables: Tables
    curves: Curves
    hourly: Hourly | None  # None if it is at fault, or not needed
    on_outage: dict[str, Flags]

    def checked(self, escalation: Escalation) -> Case:
        """Raises `InputError` with every problem found. The plans' prices rise by `escalation`."""
        input_files, document, settings, tables = self.input_files, self.document, self.settings, self.tables
        found = input_files.found
        warn_of_strays(input_files, settings, document)
        if not input_files.book:
            _read_about(input_files)

        found.raise_errors()
        hourly = self.hourly or no_hours(settings.timezone)
        has_network, is_apart = network.network_use(
            tables, hourly, settings.dispatch.network, self.purpose, document, found
        )
        has_zones = any(reserve.zone for reserve in tables.reserves.rows.values())
        bus_load_mw = network.bus_loads(tables, hourly, has_network or is_apart or has_zones, found)
        if has_network:
            network.check_placed(tables, bus_load_mw, found)
        check_hourly_limits(hourly, tables, found)
        found.raise_errors()
        case_tables = CaseTables(
            settings, tables, self.curves, hourly, self.on_outage, bus_load_mw, has_network, buses_are_islands=is_apart
        )
        case_tables = replace(case_tables, as_read=(system := case_tables.system()))
        check_flexible_loads(system, tables, found)
        check_records(hourly.records, system, document, found)
        check_penalties(system, currency_of(settings.currency), document, found)
        plans = read_plans(case_tables, escalation, document, found) if self.hourly else None
        found.raise_errors()
        case_tables, plans = with_one_lole(case_tables, plans)
        return Case(
            settings=case_tables.settings,
            system=system,
            files=input_files.files,
            has_units=tables.units.present,
            overrides=self.overrides,
            warnings=tuple(dict.fromkeys(found.warnings)),
            repairs=tuple(dict.fromkeys(found.repairs)),
            readings=tuple(dict.fromkeys(found.readings)),
            series={name: aligned.values for name, aligned in hourly.series.items()},
            case_tables=case_tables,
            origin=origin_of(input_files, with_sheets=settings.sharing.only_read),
            plans=plans,
        )


def _read_about(input_files: InputFiles) -> None:
    """No key names it, so a link would copy a file into the result, and print it in the report, unasked."""
    if input_files.leads_out(ABOUT):
        message = "it is a link out of the case's folder, so it is neither read nor copied into a result"
        input_files.found.warn(ABOUT, None, None, message, "put a copy in its place if the report should show it")
    elif (input_files.folder / ABOUT).is_file():
        with suppress(InputError):
            input_files.read(ABOUT)

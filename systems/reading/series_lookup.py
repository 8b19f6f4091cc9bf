"""Finds a case's series, in `hourly.csv` or in a file that a section names, and lays them on its hours."""

from dataclasses import replace
from functools import cached_property
from zoneinfo import ZoneInfo

import numpy as np

from systems.files.input_files import InputFiles
from systems.files.numbers import is_number
from systems.files.sheet import Style
from systems.problems import Findings, InputError, fault
from systems.reading.tables import has_table, own_sheet, shown_name
from systems.series.alignment import AlignedSeries, Aligner, Role
from systems.series.body import find_body
from systems.series.choice import choose_measure
from systems.series.reader import SeriesReader
from systems.series.series import Series
from systems.series.sourcing import describe, read_source
from systems.settings import Settings
from systems.sources import SeriesSource

HOURLY_COLUMNS = {
    "time": "The local clock at the start of the hour, as in `2025-06-01 13:00`.",
    "load_mw": "Gross load at the generators, before the output of any plant in `renewables.csv` is subtracted.",
}
VALUATION_SERIES = {
    "marginal_heat_rate_mmbtu_per_mwh": "Optional, for `value`, in place of a simulation's. A study uses its own.",
    "loss_of_load_probability": "Optional, for `value`, to allocate capacity by. A study uses its own.",
    "distribution_load_mw": "Optional: the load that enters the distribution system, for `minnesota` and "
    "`cooperative`. By default it is the load, less any transmission losses. `load.scale` does not multiply it.",
    "customer_load_mw": "Optional: the load behind the fleet's own meters, for export-only metering in `cooperative`.",
}


class SeriesLookup:
    """`aligner` is set once the load has given the case its hours."""

    def __init__(self, input_files: InputFiles, settings: Settings) -> None:
        self.input_files, self.found, self.zone = input_files, input_files.found, ZoneInfo(settings.timezone)
        self.aligner: Aligner | None = None
        self._settings, self._used = settings, set[int]()
        self._files = Style(currency=settings.currency).under("files", settings.files)

    def style(self, section: str, source: SeriesSource) -> Style:
        return self._files.under(section, source)

    @cached_property
    def table(self) -> SeriesReader | None:
        """The case's own hourly table, if it has one that can be read. `[load]` says how, if the load is in it."""
        load = self._settings.load
        source = SeriesSource() if load.is_named else load.model_copy(update={"unit": None})
        style = self._files.under("files", source)
        if has_table(self.input_files, "hourly"):
            with self.found.going_on():
                sheet = own_sheet(self.input_files, "hourly", style, {"time", "loadmw"})
                reader = SeriesReader(find_body(sheet, source, self.found), source, style, self.zone, self.found)
                if reader.layout.timing is None and not (source.year or source.first or load.is_named):
                    raise fault(sheet.file, reader.body.header_row, "time", "this column is missing", "add it")
                reader.take_stamps_as_starts()
                return reader
        return None

    @cached_property
    def columns(self) -> set[str]:
        return {column.label.split("\n")[0] for column in self.table.layout.columns} if self.table else set()

    def has_column(self, name: str) -> bool:
        return bool(self.table and not is_number(name) and self.table.layout.named(name)) or name in self.columns

    def series(self, name: str, source: SeriesSource, section: str, *, prefers_name: bool = False) -> list[Series]:
        """Those to be added up. With no file named, `name` is a column of the hourly table.

        With `prefers_name` it is also the column of a named file, if the file has it and no other is chosen.
        """
        style = self.style(section, source)
        if source.is_named:
            parts = read_source(self.input_files, source, style, self.zone, name if prefers_name else None)
            for part in parts[:3]:
                self.found.read_as(part.file, part.column, f"{section}: {describe(part, self.zone)}")
            return parts
        if self.table is None:
            if has_table(self.input_files, "hourly"):
                raise InputError([])  # its fault is already reported
            fix = f"add it, or name your own file as in {style.setting('file', 'data.csv')}"
            raise fault(shown_name(self.input_files, "hourly"), None, None, "the table is missing", fix)
        return [self._column(self.table, column, source, style) for column in source.column or [name]]

    def _column(self, table: SeriesReader, name: str, source: SeriesSource, style: Style) -> Series:
        series = table.read(name)
        column = table.layout.named(name)[0]
        if not self._used and (series.notes or series.step_min != 60):
            self.found.repair(series.file, None, None, f"the times were read as: {describe(series, self.zone)}")
        self._used |= {same.number for same in table.layout.named(name)}
        if series.step_min > 60:
            message, label = f"the rows are {series.step} apart", table.layout.timing and table.layout.timing.label
            raise fault(series.file, int(series.rows[-1]), label or None, message, "give every hour, in order")
        measure = choose_measure(table.body, column, source.unit, style, self.found)
        return replace(series, column=series.column.split("\n")[0], measure=measure)

    def align(self, parts: list[Series], source: SeriesSource, section: str, role: Role) -> AlignedSeries:
        """Each part's gaps are filled before the sum, so that a silent meter does not read as no output."""
        if self.aligner is None:
            raise InputError([])
        # A cell or a time that is already refused would be refused again, as a gap.
        refused = {problem.file for problem in self.found.errors}
        muted = Aligner(self.aligner.hours, self.zone, Findings())
        style = self.style(section, source)
        each = [(muted if part.file in refused else self.aligner).align(part, source, style, role) for part in parts]
        first = next((aligned for aligned in each if aligned.year is not None), each[0])
        return replace(first, values=np.sum([aligned.values for aligned in each], axis=0))

    def warn_of_unused_columns(self, *, is_complete: bool) -> None:
        if self.table is None or not is_complete or self.found.errors:
            return
        for column in [column for column in self.table.layout.columns if column.number not in self._used][:100]:
            if any(column.cells):
                fix = "name it in the profile column of renewables, or delete it"
                file, row = self.table.body.file, self.table.body.header_row
                self.found.warn(file, row, column.label, "nothing uses this column, so it is ignored", fix)

"""Everything in a case that changes by the hour. The load sets the hours, and the rest is laid on them."""

from dataclasses import dataclass, replace
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from systems.arrays import Ints
from systems.files.input_files import InputFiles
from systems.files.size_limits import MOST_YEARS
from systems.problems import fault, refusal, suggest
from systems.reading.heat_contents import heat_content
from systems.reading.profiles import read_profiles
from systems.reading.records import read_records
from systems.reading.series_lookup import VALUATION_SERIES, SeriesLookup
from systems.reading.tables import Tables
from systems.reading.toml import Document
from systems.records import Record
from systems.series import zones
from systems.series.alignment import AlignedSeries, Aligner, own_hours
from systems.series.conversion import converted, in_unit_of
from systems.series.hours import hours_of_days
from systems.series.series import Series
from systems.series.sourcing import in_range
from systems.settings import Settings
from systems.sources import SeriesSource


@dataclass(frozen=True)
class Hourly:
    """`profiles` are in MW per MW and `amounts` in MW. Both are keyed by the text that names them in a table."""

    times: pd.DatetimeIndex
    load: AlignedSeries
    profiles: dict[str, AlignedSeries]
    amounts: dict[str, AlignedSeries]
    series: dict[str, AlignedSeries]
    fuel_prices: dict[str, AlignedSeries]
    energy_prices: dict[str, AlignedSeries]
    records: tuple[Record, ...] = ()


def no_hours(timezone: str) -> Hourly:
    return Hourly(
        pd.DatetimeIndex([], tz=timezone),
        AlignedSeries(np.empty(0), "", "", np.empty(0, dtype=np.int64)),
        {},
        {},
        {},
        {},
        {},
    )


def read_hourly(input_files: InputFiles, settings: Settings, tables: Tables, document: Document) -> Hourly | None:
    """None if the load cannot be read. The other series are still read, for their faults."""
    found, lookup, load = input_files.found, SeriesLookup(input_files, settings), None
    with found.going_on():
        load = _read_load(lookup, settings, document)
    profiles, amounts, energy_prices = read_profiles(lookup, settings, tables, document, load)
    series, prices = {}, {}
    for name in filter(lookup.has_column, VALUATION_SERIES):
        with found.going_on():
            style = lookup.style("load", SeriesSource())
            parts = [in_unit_of(name, part, style, found) for part in lookup.series(name, SeriesSource(), "load")]
            parts = [in_range(part, found) for part in parts]
            series[name] = lookup.align(parts, settings.load, "load", "other")
    for name, source in settings.fuel_prices.items():
        section = f"fuel_prices.{name}"
        if name not in tables.fuels.names and tables.fuels.readable:
            fix = suggest(name, tables.fuels.names, f"add it to {tables.fuels.file}")
            found.error(*document.place(section), f"there is no fuel '{name}'", fix)
        with found.going_on():
            first, *others = lookup.series(name, source, section)
            if others:
                raise fault(first.file, None, first.column, "the price files overlap in time", "name one")
            content = next((heat_content(dict(fuel)) for fuel in tables.fuels.rows.values() if fuel.name == name), None)
            style = lookup.style(section, source)
            priced = converted(first, ("price",), style, source.mmbtu_per_unit, content=content, found=found)
            prices[name] = lookup.align([in_range(priced, found)], source, section, "price")
    records = read_records(lookup, settings, tables)
    lookup.warn_of_unused_columns(is_complete=tables.renewables.readable)
    if load is None or lookup.aligner is None:
        return None
    times = zones.as_times(lookup.aligner.hours, lookup.zone)
    return Hourly(times, load, profiles, amounts, series, prices, energy_prices, records)


def _read_load(lookup: SeriesLookup, settings: Settings, document: Document) -> AlignedSeries:
    source, found = settings.load, lookup.found
    style = lookup.style("load", source)
    parts = [
        in_range(converted(part, ("power", "energy"), style, found=found), found)
        for part in lookup.series("load_mw", source, "load")
    ]
    hours = _hours(parts, settings, document, lookup.zone)
    lookup.aligner = Aligner(hours, lookup.zone, found)
    if (coarse := max(parts, key=lambda part: part.step_min)).step_min > 60:
        message = f"a step of {coarse.step} hides the daily peak, which commitment and ELCC turn on"
        found.warn(coarse.file, None, coarse.column, message, "give hourly load")
    aligned = lookup.align(parts, source, "load", "load")
    return replace(aligned, year=None if all(part.has_year for part in parts) else 0)


def _hours(parts: list[Series], settings: Settings, document: Document, zone: ZoneInfo) -> Ints:
    source, series = settings.load, parts[0]
    if not series.has_year and not (source.year or source.start):
        raise fault(series.file, None, series.column, "the load has no year", "give it one, as in load.year = 2025")
    own = own_hours(
        replace(series, starts=min(part.starts[:1] for part in parts), ends=max(part.ends[-1:] for part in parts)), zone
    )
    first, last = (zones.as_times(own[[0, -1]], zone).date).tolist()
    if source.year or source.start or source.end:
        year = source.year or (None if series.has_year or not source.start else source.start.year)
        start = source.start or (date(year, 1, 1) if year else first)
        end = source.end or (date(year, 12, 31) if year else last)
        if end < start or (series.has_year and (end < first or start > last)):
            key = next(key for key in ("start", "end", "year") if getattr(source, key))
            message = (
                f"there is no load from {start} to {end}"
                + f": {series.file} runs from {first} to {last}" * series.has_year
            )
            raise fault(*document.place(f"load.{key}"), message, "correct the dates")
        own = hours_of_days(start, end, zone)
    if own.size > MOST_YEARS * 8784:
        message = f"the load spans {own.size / 8766:.0f} years, and the limit is {MOST_YEARS}"
        raise refusal(series.file, message, "look for a mistyped year, or set load.start and load.end")
    return own

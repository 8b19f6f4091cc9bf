"""Reads each `[record]` onto the case's hours. Nothing is filled in unasked, since that would invent a record."""

from dataclasses import replace

import numpy as np

from systems.arrays import Floats, Ints
from systems.fields import LARGEST_TOTAL
from systems.files.sheet import Style
from systems.fuels import Fuel
from systems.problems import Findings, fault, suggest
from systems.quantities.columns import factor_to, heat_content_fix, wanted_unit
from systems.quantities.conversion import factor, fuel_quantity
from systems.quantities.vocabulary import HOUR_S, YEAR_S
from systems.reading.heat_contents import heat_content
from systems.reading.series_lookup import SeriesLookup
from systems.reading.tables import Tables
from systems.reading.toml import Document
from systems.record_subjects import choices, meanings, parts_of, priced_buses
from systems.records import WHOLE_GRID, Record, RecordSource
from systems.series import gaps, zones
from systems.series.alignment import own_hours
from systems.series.calendar import DAY, MONTH
from systems.series.conversion import converted
from systems.series.hours import by_calendar, hourly_means
from systems.series.measures import measure_of
from systems.series.series import Series
from systems.settings import Settings
from systems.system import System

# A plant can pass its rating a little, as a turbine does on a cold day.
MOST_OVER_RATING = 1.25
# In a m³ and in a kg, only to give an example of the right size.
FUEL_OIL_MMBTU = {"volume": 39.544, "mass": 0.04}


def read_records(lookup: SeriesLookup, settings: Settings, tables: Tables) -> tuple[Record, ...]:
    records = []
    for name, source in settings.record.items():
        with lookup.found.going_on():
            section = f"record.{name}"
            added = lookup.series(name, source, section, prefers_name=True)
            less = source.model_copy(update={"column": source.less, "row": None})
            taken = lookup.series(name, less, section) if source.less else []
            if source.quantity == "price" and added[1:]:
                raise fault(added[0].file, None, added[0].column, "the price files overlap in time", "name one")
            of, style = tuple(source.of or [name]), lookup.style(section, source)
            parts = [_as_rate(part, of, source, style, tables, lookup.found) for part in (*added, *taken)]
            if lookup.aligner:
                laid = [_on_hours(part, source, style, lookup.aligner.hours, lookup) for part in parts]
                values = sum(one[0] for one in laid[: len(added)]) - sum(one[0] for one in laid[len(added) :])
                at = max(range(len(parts)), key=lambda at: parts[at].step_min)
                _, interval, interval_h = laid[at]
                shape = np.asarray(values), interval, interval_h, parts[at].step
                records.append(Record(name, source.quantity, of, *shape, source.weight))
    return tuple(records)


def check_records(records: tuple[Record, ...], system: System, document: Document, found: Findings) -> None:
    for record in records:
        section, known = f"record.{record.name}", True
        if record.quantity == "price" and system.network:
            priced = [*priced_buses(system), *system.fuels]
            if record.of[0] not in priced:
                fix = suggest(
                    record.of[0], priced, f'name one with of, or give of = "{WHOLE_GRID}" for the system\'s price'
                )
                found.error(*document.place(section), f"no bus, resource or fuel is named '{record.of[0]}'", fix)
        for name in record.of if record.quantity != "price" else ():
            if not (meant := meanings(name, record.quantity, system)):
                names, known = choices(record.quantity, system), False
                message = f"no resource, group, fuel or kind with {record.quantity} is named '{name}'"
                fix = suggest(name, names, f'say what it covers, as in of = "{names[-1]}"' if names else "delete it")
                found.error(*document.place(section), message, fix)
            elif other := next((one for one in meant if one.parts != meant[0].parts), None):
                found.read_as(document.file, section, f"'{name}' is the {meant[0].kind}, and not the {other.kind}")
        if np.isnan(record.values).all():
            message = f"it has no value from {system.times[0]:%Y-%m-%d} to {system.times[-1]:%Y-%m-%d}, the case's days"
            found.warn(*document.place(section), message, "give the load of the recorded year")
        elif known and record.quantity in ("output", "curtailment"):
            rated_mw = sum(system.capacity_mw[name] for name, _ in parts_of(record.of, record.quantity, system))
            if (most_mw := np.nanmax(np.abs(record.values))) > MOST_OVER_RATING * rated_mw:
                message = f"it reaches {most_mw:,.4g} MW, and what it covers is rated at {rated_mw:,.4g} MW"
                found.warn(*document.place(section), message, "check its unit, and what it is of")


def _as_rate(
    series: Series, of: tuple[str, ...], source: RecordSource, style: Style, tables: Tables, found: Findings
) -> Series:
    place = series.file, None, series.column
    if series.values.size == 1 and series.step_min == 60 and not source.step_minutes:
        fix = f"set {style.setting('step_months', 1)} for a month, or 12 for a year, or step_minutes = 1440 for a day"
        raise fault(*place, "one value does not show how long its interval is", fix)
    if (wild := np.flatnonzero(np.abs(series.values) > LARGEST_TOTAL)).size:
        raise fault(series.file, int(series.rows[wild[0]]), series.column, "the value is out of range", "correct it")
    if source.quantity != "price":
        series = _as_total(series)
    if source.quantity in ("output", "curtailment"):
        if series.measure is None and series.step_min >= DAY:
            fix = f"set {style.setting('unit', 'MWh')} for each step's total, or MW for its mean, or another unit"
            raise fault(*place, "its unit is not stated", fix)
        return converted(series, ("power", "energy"), style, found=found)
    is_fuel_price = source.quantity == "price" and of[0] in tables.fuels.names
    name = "fuel_mmbtu" if source.quantity == "fuel" else "price_usd_per_" + ("mmbtu" if is_fuel_price else "mwh")
    wanted, fuels = wanted_unit(name), _fuels_meant(of, tables)
    content = heat_content(dict(fuels[0])) if len(fuels) == 1 else {}
    if series.measure is None:
        usual = "bbl" if source.mmbtu_per_unit else wanted.name
        raise fault(*place, "its unit is not stated", f"set {style.setting('unit', usual)}, or another unit")
    stated = series.measure.unit
    if is_rate := source.quantity == "fuel" and (stated.below == ("time",) or stated.is_a("power")):
        name = "fuel_mmbtu_per_h"
    by = factor_to(name, stated, style.currency, content)
    if source.mmbtu_per_unit:
        if factor(stated, wanted_unit(name)) is not None:
            raise fault(*place, f"mmbtu_per_unit does not apply to {series.measure.name}", "delete it")
        by = source.mmbtu_per_unit * (HOUR_S / stated.size_below if is_rate else 1)
    if isinstance(by, tuple):
        fix = by[1]
        if source.quantity == "fuel" and (needed := fuel_quantity(stated, wanted_unit(name))):
            example = style.setting("mmbtu_per_unit", float(f"{FUEL_OIL_MMBTU[needed] * stated.size_above:.4g}"))
            fix = f"give the MMBtu in each {stated.name.partition('/')[0]}, as in {example} for fuel oil"
            fix += f"; or {heat_content_fix(needed)}" if len(fuels) == 1 else "; or give each fuel a record of its own"
        raise fault(*place, f"it is in {series.measure.name}, {by[0]}", fix)
    if not np.isclose(by, 1):
        found.read_as(series.file, series.column, f"{series.measure.name} was converted to {wanted.name} (× {by:.7g})")
    is_amount = source.quantity == "fuel" and not is_rate
    return replace(series, values=series.values * by / (series.hours if is_amount else 1))


def _as_total(series: Series) -> Series:
    """Barrels a month, by month, are that month's barrels, and not a rate over a month of mean length."""
    months, measure = series.step_min / MONTH, series.measure
    if measure and measure.unit.below == ("time",) and np.isclose(measure.unit.size_below, months * YEAR_S / 12):
        total = replace(measure.unit, name=measure.unit.name.partition("/")[0], below=(), size_below=1)
        return replace(series, measure=measure_of(total))
    return series


def _fuels_meant(of: tuple[str, ...], tables: Tables) -> list[Fuel]:
    fuels = {fuel.name: fuel for fuel in tables.fuels.rows.values()}
    groups = {name for group in tables.groups.rows.values() if group.name in of for name in group.units}
    others = {*of, *groups} - fuels.keys()
    meant = fuels.keys() & set(of)
    for unit in tables.units.rows.values():
        meant |= set(unit.fuels) if others & {unit.name, unit.group, unit.kind, "system"} else set()
    return [fuels[name] for name in sorted(meant & fuels.keys())]


def _on_hours(
    series: Series, source: RecordSource, style: Style, hours: Ints, lookup: SeriesLookup
) -> tuple[Floats, Ints, Floats]:
    """Each hour's value, its step and that step's length."""
    is_moved = not series.has_year or source.year not in (None, zones.as_times(hours[:1], lookup.zone).year[0])
    own = own_hours(series, lookup.zone) if is_moved else hours
    if is_moved and series.has_year:
        own = own[zones.as_times(own, lookup.zone).year == source.year]
        if not own.size:
            message = f"it has no value in {source.year}"
            raise fault(series.file, None, series.column, message, f"correct {style.setting('year', source.year)}")
    values, shares = hourly_means(series, own)
    if partial := int(((shares < 0.999) & ~np.isnan(values)).sum()):
        message = f"{partial:,} hours lack up to half their readings, and take the mean of the rest"
        lookup.found.repair(series.file, None, series.column, message)
    if source.gaps != "refuse" and (given := np.flatnonzero(~np.isnan(values))).size:
        values, filled = gaps.fill_gaps(values, range(given[0], given[-1] + 1), source.gaps, is_price=False)
        if count := sum(len(gap) for gap, how in filled if how):
            lookup.found.repair(series.file, None, series.column, f"{count:,} hours with no value were filled in")
    step = np.maximum(np.searchsorted(series.starts, own + 30, side="right") - 1, 0).astype(float)
    if is_moved:
        lookup.found.repair(series.file, None, series.column, "the record was laid on the case's dates")
        values, step = (by_calendar(column, own, hours, lookup.zone) for column in (values, step))
    if series.step_min <= 60:
        return values, np.arange(hours.size), np.ones(hours.size)
    interval = np.nan_to_num(step).astype(np.int64)
    return values, interval, series.hours[interval]

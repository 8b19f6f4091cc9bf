"""Storage, hybrids, budgets, groups and the frequency and uncertainty keys agree with the resources they name."""

import math

from systems.network import islands
from systems.problems import Findings, suggest
from systems.reading.tables import Tables
from systems.reading.toml import Document
from systems.settings import Settings


def check_resource_groups(tables: Tables, settings: Settings, document: Document, found: Findings) -> None:
    _check_storage(tables, found)
    _check_flexible_loads(tables, settings.dispatch.lookahead_hours, found)
    _check_hybrids(tables, found)
    _check_budgets(tables, found)
    if all(table.whole for table in tables.resources):
        _check_groups(tables, found)
        _check_frequency(tables, settings, document, found)
        _check_uncertainty(tables, settings, document, found)


def _check_storage(tables: Tables, found: Findings) -> None:
    file = tables.storage.file
    for row, storage in tables.storage.rows.items():
        if storage.min_soc > storage.max_soc:
            found.error(file, row, "min_soc", f"'{storage.name}' has min_soc above max_soc", "swap them")
        elif not storage.min_soc <= storage.initial_soc <= storage.max_soc:
            message = f"'{storage.name}' starts at {storage.initial_soc:g}, outside its min_soc and max_soc"
            found.error(file, row, "initial_soc", message, f"give {storage.min_soc:g} to {storage.max_soc:g}")


def _check_flexible_loads(tables: Tables, lookahead_h: int, found: Findings) -> None:
    for row, load in tables.flexible_loads.rows.items():
        if not (load.delay_h or load.advance_h):
            message = f"'{load.name}' may be neither delayed nor advanced, so it never moves"
            found.warn(tables.flexible_loads.file, row, "delay_h", message, "give delay_h or advance_h")
        if load.delay_h > lookahead_h:
            message = f"a window looks ahead only {lookahead_h} h, so it puts '{load.name}' off without seeing the cost"
            fix = f"set dispatch.lookahead_hours to {load.delay_h} or more"
            found.warn(tables.flexible_loads.file, row, "delay_h", message, fix)


def _check_hybrids(tables: Tables, found: Findings) -> None:
    file, taken = tables.hybrids.file, set[str]()
    plants = {plant.name: plant for plant in tables.renewables.rows.values()}
    storage_rows = {storage.name: storage for storage in tables.storage.rows.values()}
    for row, hybrid in tables.hybrids.rows.items():
        for column, name in (("plant", hybrid.plant), ("store", hybrid.store)):
            if name in taken:
                found.error(file, row, column, f"'{name}' is already part of a hybrid", "give each its own")
            taken.add(name)
        plant, storage = plants.get(hybrid.plant), storage_rows.get(hybrid.store)
        if plant and (not plant.curtailable or plant.min_profile):
            fix = f"in {tables.renewables.file}, make it curtailable with no min_profile"
            found.error(file, row, "plant", f"'{plant.name}' must be taken, whatever the connection allows", fix)
        if plant and storage and plant.bus != storage.bus:
            fix = f"give both the same bus, in {tables.storage.file} and {tables.renewables.file}"
            found.error(file, row, "store", f"'{storage.name}' and '{plant.name}' are on different buses", fix)
        if storage and storage.min_profile:
            fix = f"in {tables.storage.file}, give min_soc in its place"
            found.error(file, row, "store", f"'{storage.name}' may have no energy to meet its min_profile with", fix)


def _check_budgets(tables: Tables, found: Findings) -> None:
    file = tables.budgets.file
    for row, budget in tables.budgets.rows.items():
        if budget.name.endswith((" cycles a day", " cycles a year")):
            found.error(file, row, "name", "such a name is kept for a cycle limit of storage", "rename it")
        if not budget.resources:
            found.error(file, row, "resources", f"'{budget.name}' has no resources", "name some")
        for name in sorted(tables.hybrids.names.intersection(budget.resources)):
            found.error(file, row, "resources", f"'{name}' is a hybrid", "name its storage")
        if budget.max_mwh is None and not budget.min_mwh:
            found.error(file, row, "max_mwh", f"'{budget.name}' limits nothing", "give min_mwh or max_mwh")
        elif budget.max_mwh is not None and budget.min_mwh > budget.max_mwh:
            found.error(file, row, "min_mwh", f"'{budget.name}' has min_mwh above max_mwh", "swap them")
        if budget.month and budget.period not in ("day", "month"):
            found.error(file, row, "month", f"a {budget.period} is not within one month", "empty the cell")
        if budget.min_mwh and (storage_rows := tables.storage.names.intersection(budget.resources)):
            found.error(
                file, row, "min_mwh", f"'{min(storage_rows)}' is storage, which makes no energy", "empty the cell"
            )


def _check_groups(tables: Tables, found: Findings) -> None:
    labels = [unit.group for unit in tables.units.rows.values()]
    ratings_mw = {unit.name: unit.max_mw for unit in tables.units.rows.values()}
    # Blocks are counted in each year of each plan.
    in_blocks = {name for change in tables.changes.rows.values() if change.block_mw for name in change.names}
    may_grow = tables.candidates.names.union(*(change.names for change in tables.changes.rows.values()))
    for row, group in tables.groups.rows.items():
        members = group.units or [unit.name for unit in tables.units.rows.values() if unit.group == group.name]
        size = len(members)
        if not size:
            fix = suggest(group.name, set(labels), "name its units")
            found.error(tables.groups.file, row, "units", f"no unit's group is '{group.name}'", fix)
        elif group.min_on > size and in_blocks.isdisjoint(members):
            message = f"'{group.name}' has only {size} units"
            found.error(tables.groups.file, row, "min_on", message, f"give at most {size}")
        elif group.min_mw > (rated_mw := sum(ratings_mw.get(name, math.inf) for name in members)):
            if may_grow.isdisjoint(members):
                message = f"the units of '{group.name}' have only {rated_mw:g} MW"
                found.error(tables.groups.file, row, "min_mw", message, f"give at most {rated_mw:g}")
        elif not group.model_fields_set & {"min_on", "min_mw"}:
            found.error(tables.groups.file, row, "min_on", f"'{group.name}' asks for nothing", "give min_on or min_mw")


def _check_frequency(tables: Tables, settings: Settings, document: Document, found: Findings) -> None:
    rules = settings.frequency
    if rules.largest_loss_mw and not rules.rocof_hz_per_s:
        place = document.place("frequency.largest_loss_mw")
        found.error(*place, "this has no effect without a limit on the rate of change", "give rocof_hz_per_s")
    if not rules.has_inertia_floor:
        return
    place = document.place(f"frequency.{'rocof_hz_per_s' if rules.rocof_hz_per_s else 'min_inertia_mws'}")
    units = tables.units.rows
    if not any(r.inertia_s for r in units.values()) and not any(r.inertia_s for r in tables.storage.rows.values()):
        found.error(*place, "nothing has inertia", f"add the column inertia_s to {tables.units.file}")
    elif lacking := [row for row, text in _inertia_cells(tables).items() if not text and units[row].kind == "thermal"]:
        message = f"{len(lacking):,} of the thermal units have no inertia_s, and count as having no inertia"
        found.warn(tables.units.file, lacking[0], "inertia_s", message, "give it, or 0")
    for row in (row for row, unit in units.items() if unit.inertia_s > 20):
        message = f"{units[row].inertia_s:g} seconds is more than any real machine has"
        found.warn(tables.units.file, row, "inertia_s", message, "if it is in MW·s, divide by the rating")
    has_network = settings.dispatch.network != "none" and (tables.lines.rows or tables.links.rows)
    if has_network and not found.errors and len(islands(tables.buses.names, list(tables.lines.rows.values()))) > 1:
        message = "the network has several islands, each with its own frequency, and one floor cannot serve them"
        found.error(*place, message, "keep units on in each island with groups.csv, or study one island")


def _inertia_cells(tables: Tables) -> dict[int, str]:
    cells = tables.units.raw.column("inertia_s")
    return {row: cells.get(row, "") for row in tables.units.rows}


def _check_uncertainty(tables: Tables, settings: Settings, document: Document, found: Findings) -> None:
    keys = settings.uncertainty
    if keys.load_forecast and keys.load_error:
        found.error(*document.place("uncertainty.load_error"), "the load's forecast is given twice", "delete one")
    given = [key for key in ("load_forecast", "load_error", "solar_error", "wind_error") if getattr(keys, key)]
    if given and "day_ahead" not in keys.model_fields_set:
        fix = "add day_ahead = true to [uncertainty], or day_ahead = false to run with foresight"
        found.error(*document.place(f"uncertainty.{given[0]}"), "nothing says whether to commit on a forecast", fix)
    forecast = [row for row, plant in tables.renewables.rows.items() if plant.forecast_profile]
    if forecast and not given and "day_ahead" not in keys.model_fields_set:
        fix = "set uncertainty.day_ahead to true, or to false to silence this"
        found.warn(tables.renewables.file, forecast[0], "forecast_profile", "the forecast is not used", fix)
    units = tables.units.rows.values()
    if keys.day_ahead and not any(unit.is_quick or unit.quick_start is not None for unit in units):
        message = "no unit is quick-start, so none can be started when the forecast is wrong"
        found.warn(*document.place("uncertainty.day_ahead"), message, f"fill in quick_start in {tables.units.file}")
    if keys.outage_draws and not any(unit.forced_outage_rate for unit in units):
        fix = f"give forced_outage_rate in {tables.units.file}"
        found.error(*document.place("uncertainty.outage_draws"), "no unit can fail", fix)

"""Buses, lines, links and interfaces: their checks, and each bus's load."""

import numpy as np

from systems.arrays import Floats
from systems.network import Bus, islands
from systems.problems import Findings, suggest
from systems.reading.hourly import Hourly
from systems.reading.tables import Tables
from systems.reading.toml import Document
from systems.resources import DEFAULT_BUS

# Loads by bus or zone that were rounded apart from their total.
ROUNDING = 0.002


def check_network(tables: Tables, found: Findings) -> None:
    for row, line in tables.lines.rows.items():
        if abs(line.reactance_pu) < 1e-7:
            fix = "give it, or a small one such as 0.0001 for a tie between two buses of one station"
            found.error(tables.lines.file, row, "reactance_pu", f"'{line.name}' has a reactance of zero", fix)
        if line.emergency_limit_mw is not None and line.emergency_limit_mw < (line.limit_mw or 0):
            message = f"'{line.name}' may carry less in an emergency than at other times"
            found.warn(tables.lines.file, row, "emergency_limit_mw", message, "check the two limits")
    for table in (tables.lines, tables.links):
        for row, branch in table.rows.items():
            if branch.from_bus == branch.to_bus:
                found.error(table.file, row, "to_bus", f"'{branch.name}' ends where it starts", "name the other bus")
    known = tables.lines.names | tables.links.names
    for row, interface in tables.interfaces.rows.items() if tables.lines.readable and tables.links.readable else ():
        if not interface.lines:
            found.error(tables.interfaces.file, row, "lines", f"'{interface.name}' has no lines", "name some")
        for name in interface.signs.keys() - known:
            fix = suggest(name, known, "name lines or links, with - before any that runs the other way")
            found.error(tables.interfaces.file, row, "lines", f"there is no line '{name}'", fix)
    _check_zones(tables, found)


def _check_zones(tables: Tables, found: Findings) -> None:
    zone_of = {bus.name: bus.zone for bus in tables.buses.rows.values()}
    zones = {reserve.name: reserve.zone for reserve in tables.reserves.rows.values() if reserve.zone}
    for row, reserve in tables.reserves.rows.items() if tables.buses.whole else ():
        if reserve.zone and reserve.zone not in zone_of.values():
            fix = suggest(reserve.zone, set(zone_of.values()), f"give some buses that zone in {tables.buses.file}")
            found.error(tables.reserves.file, row, "zone", f"there is no zone '{reserve.zone}'", fix)
            del zones[reserve.name]
    for table in tables.resources if tables.buses.whole else ():
        for row, resource in table.rows.items():
            for name in resource.reserves:
                if name in zones and zone_of.get(resource.bus) != zones[name]:
                    message = f"'{resource.name}' is outside zone {zones[name]}, so it cannot hold '{name}'"
                    found.error(table.file, row, "reserves", message, "remove it from the cell, or correct the bus")


def network_use(
    tables: Tables, hourly: Hourly, network: str, purpose: str, document: Document, found: Findings
) -> tuple[bool, bool]:
    """Whether the case runs on its network; and if it has none, whether adequacy takes each bus as an island."""
    branches = [*tables.lines.rows.values(), *tables.links.rows.values()]
    if purpose == "value" or len(tables.buses.names) < 2:
        return False, False
    said = found if purpose in ("adequacy", "study", "expand") else Findings()
    pooled = "adequacy takes all buses as one, so the risk may read low and the ELCC high"
    check_placed(tables, bus_loads(tables, hourly, True, unplaced := Findings()), unplaced)
    is_one_island = len(islands(tables.buses.names, tables.lines.rows.values())) == 1
    is_limited = bool(tables.interfaces.rows) or any(line.limit_mw is not None for line in tables.lines.rows.values())
    if network == "none":
        if is_limited or not is_one_island:
            said.warn(*document.place("dispatch.network"), pooled, "delete this to keep the islands and the limits")
        return False, False
    if branches and purpose == "adequacy" and is_one_island and unplaced.errors:
        if is_limited:
            said.warn(
                tables.buses.file,
                None,
                None,
                f"{unplaced.errors[0].message}: {pooled}",
                "give each resource its bus, and the buses their load",
            )
        return False, False
    if branches:
        return True, False

    # Buses with no lines or links may only mark the zones of a reserve, or be labels that could not stand alone.
    fix = "join them in lines.csv or links.csv, with a limit_mw of 0 between islands that have no cable"
    if unplaced.errors or any(reserve.zone for reserve in tables.reserves.rows.values()):
        said.warn(tables.buses.file, None, None, f"no line or link is given: {pooled}", fix)
        return False, False
    message = "no line or link joins the buses, so adequacy takes each as an island, but the dispatch takes all as one"
    said.warn(tables.buses.file, None, None, message, fix)
    return False, True


def check_placed(tables: Tables, bus_load_mw: dict[str, Floats], found: Findings) -> None:
    """For a case that runs on its network."""
    for table in tables.resources:
        unplaced = [row for row, resource in table.rows.items() if resource.bus not in tables.buses.names]
        faults = [
            (row, f"'{table.rows[row].name}' has no bus", f"name one from {tables.buses.file}") for row in unplaced
        ]
        found.errors_down(table.file, "bus", faults)
    if found.errors:
        return
    supplied = {resource.bus for table in (tables.units, tables.renewables) for resource in table.rows.values()}
    rows = {bus.name: row for row, bus in tables.buses.rows.items()}
    for island in islands(rows, [*tables.lines.rows.values(), *tables.links.rows.values()]):
        if not supplied.intersection(island) and (loaded := [bus for bus in island if bus_load_mw[bus].any()]):
            message = f"the island of {', '.join(island[:8])}{', …' * (len(island) > 8)} has load and no supply"
            found.error(
                tables.buses.file, rows[loaded[0]], "name", message, "join it by a line or link, or give it a unit"
            )


def bus_loads(tables: Tables, hourly: Hourly, is_needed: bool, found: Findings) -> dict[str, Floats]:
    """Buses that name a series share it. The others share what is left of the load."""
    buses, load_mw, file = list(tables.buses.rows.values()), hourly.load.values, tables.buses.file
    if not is_needed or not buses:
        return {DEFAULT_BUS: load_mw}
    groups: dict[str, list[Bus]] = {"": []}
    for bus in buses:
        groups.setdefault(bus.load_profile, []).append(bus)
    group_mw = {name: hourly.amounts[name].values for name in groups if name}
    named_mw = sum(group_mw.values(), np.zeros_like(load_mw))
    takes_rest = any(bus.load_share for bus in groups[""])
    group_mw[""] = (load_mw - named_mw).clip(min=0) * takes_rest
    placed_mw = named_mw + group_mw[""]
    if (off := np.flatnonzero(np.abs(placed_mw - load_mw) > ROUNDING * load_mw + 1e-6)).size:
        message = f"at {hourly.times[off[0]]:%Y-%m-%d %H:%M} the buses' loads come to {placed_mw[off[0]]:,.6g} MW"
        fix = "make the load the sum of the series, or give a load_share to buses that have none"
        column = "load_profile" if len(groups) > 1 else "load_share"
        found.error(file, None, column, f"{message}, and the load is {load_mw[off[0]]:,.6g}", fix)
    scale = np.divide(load_mw, placed_mw, out=np.ones_like(load_mw), where=placed_mw > 0)
    loads: dict[str, Floats] = {}
    for name, members in groups.items():
        whole = sum(bus.load_share for bus in members)
        if name and not whole and len(members) > 1:
            found.error(file, None, "load_share", f"the buses that share '{name}' have no shares", "give them")
        loads |= {bus.name: group_mw[name] * scale * (bus.load_share / whole if whole else 1) for bus in members}
    return dict(sorted(loads.items()))

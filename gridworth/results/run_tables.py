"""A run as named tables, and a saved run's schedule back from them."""

from collections.abc import Collection, Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from dispatch.accounting import congestion, totals
from dispatch.accounting.fuel import by_source_mw
from dispatch.schedule import NetworkHours, Schedule
from dispatch.simulation import AuditedRun
from dispatch.soft_constraints import soft_constraints
from gridworth.results.csv_text import local_stamps
from gridworth.results.manifest import is_inside
from systems.arrays import Floats
from systems.files.delimited import as_text, split_text
from systems.files.encoding import decode
from systems.files.sheet import Style, cell_at
from systems.problems import Findings
from systems.system import System

DECIMALS = 8


def run_tables(run: AuditedRun, fleet: Collection[str]) -> dict[str, pd.DataFrame]:
    return {name: _rounded(table) for name, table in unrounded_tables(run, fleet).items()}


def unrounded_tables(run: AuditedRun, fleet: Collection[str]) -> dict[str, pd.DataFrame]:
    schedule = run.run.schedule
    tables = {
        "hourly": run.hourly,
        "stack": totals.stack(run.system, run.run),
        "output_mw": schedule.output_mw,
        "by_source_mw": by_source_mw(run.system, schedule, fleet),
        "commitment": schedule.commitment,
        "fuel_mmbtu": schedule.fuel_mmbtu.set_axis(list(map(_pair, schedule.fuel_mmbtu.columns)), axis=1),
        "reserve_mw": schedule.reserve_mw.set_axis(list(map(_pair, schedule.reserve_mw.columns)), axis=1),
        "reserve_shortfall_mw": schedule.reserve_shortfall_mw,
        "stored_mwh": schedule.stored_mwh,
        "rule_shortfall": schedule.rule_shortfall,
        "recovered_mw": schedule.recovered_mw,
        "day_ahead_commitment": schedule.day_ahead_commitment,
        "curtailed_by_cause_mw": run.curtailed_by_cause_mw,
        "windows": run.run.windows,
    }
    if schedule.network:
        tables |= {
            "flow_mw": schedule.network.flow_mw,
            "overload_mw": schedule.network.overload_mw,
            "bus_unserved_mw": schedule.network.unserved_mw,
            "bus_surplus_mw": schedule.network.surplus_mw,
            "bus_price_usd_per_mwh": run.run.marginal_values.bus_price_usd_per_mwh,
            "bus_congestion_usd_per_mwh": congestion.congestion_prices(run.system, run.run),
            "binding": run.run.binding,
            "constraints": congestion.constraints(run.run),
        }
    return {name: table for name, table in tables.items() if len(table.columns) or name in ("commitment", "output_mw")}


def read_table(root: Path, name: str, columns: list[str], times: pd.DatetimeIndex) -> pd.DataFrame:
    """Some columns of a saved table that has a row for each of `times`. Raises `InputError` if they cannot be read."""
    found = Findings()
    numbers = _read_numbers(root, f"{name}.csv", columns, local_stamps(times), found)
    found.raise_errors()
    return pd.DataFrame(numbers, times, columns, dtype=float)


def read_schedule(root: Path, prefix: str, system: System, span: range) -> Schedule:
    """The schedule under `root / prefix`. Raises `InputError` if a file cannot be read."""
    found, times = Findings(), system.times[span.start : span.stop]

    def read(name: str, columns: list[str]) -> pd.DataFrame:
        numbers = _read_numbers(root, f"{prefix}{name}.csv", columns, local_stamps(times), found) if columns else {}
        return pd.DataFrame(numbers, times, columns, dtype=float)

    def read_pairs(name: str, pairs: list[tuple[str, str]]) -> pd.DataFrame:
        return read(name, list(map(_pair, pairs))).set_axis(
            pd.MultiIndex.from_tuples(pairs, names=[None, None]), axis=1
        )

    resources = system.resources
    hourly = read("hourly", ["unserved_mw", "surplus_mw"])
    wires = None
    if network := system.network:
        limited, buses = [limit.name for limit in (*network.lines, *network.interfaces)], list(network.buses)
        flow_mw, overload_mw = (
            read("flow_mw", limited + [link.name for link in network.links]),
            read("overload_mw", limited),
        )
        wires = NetworkHours(flow_mw, overload_mw, read("bus_unserved_mw", buses), read("bus_surplus_mw", buses))
    schedule = Schedule(
        first_hour=span.start,
        commitment=read("commitment", [unit.name for unit in system.units]),
        output_mw=read("output_mw", [resource.name for resource in resources]),
        fuel_mmbtu=read_pairs("fuel_mmbtu", [(unit.name, fuel) for unit in system.units for fuel in unit.fuels]),
        reserve_mw=read_pairs(
            "reserve_mw", [(r.name, who.name) for r in system.reserves for who in resources if r.name in who.reserves]
        ),
        stored_mwh=read("stored_mwh", [storage.name for storage in system.storage]),
        reserve_shortfall_mw=read("reserve_shortfall_mw", [reserve.name for reserve in system.reserves]),
        unserved_mw=hourly["unserved_mw"],
        surplus_mw=hourly["surplus_mw"],
        rule_shortfall=read("rule_shortfall", [rule.column for rule in soft_constraints(system)]),
        recovered_mw=read("recovered_mw", list(system.clipped_mw)),
        day_ahead_commitment=read("day_ahead_commitment", [unit.name for unit in system.units if system.forecast]),
        network=wires,
    )
    found.raise_errors()
    return schedule


def _pair(names: Iterable[str]) -> str:
    return " / ".join(names)


def _rounded(table: pd.DataFrame) -> pd.DataFrame:
    # Adding zero turns -0 into 0.
    if table.size and all(dtype == np.float64 for dtype in table.dtypes):
        return pd.DataFrame(table.to_numpy().round(DECIMALS) + 0.0, table.index, table.columns, copy=False)
    columns = [column.to_numpy() if column.dtype.kind in "if" else column for _, column in table.items()]
    rounded = (column.round(DECIMALS) + 0.0 if column.dtype.kind == "f" else column for column in columns)
    return pd.DataFrame(dict(enumerate(rounded)), table.index).set_axis(table.columns, axis=1)


def _read_numbers(root: Path, file: str, columns: list[str], stamps: list[str], found: Findings) -> dict[str, Floats]:
    restore = "restore the file, or run the command again"
    if not is_inside(root, file):
        found.error(file, None, None, "the file is missing, or is a link out of the result", restore)
        return {}
    sheet = split_text(file, decode(file, (root / file).read_bytes(), Style(), found), delimiter=",", is_result=True)
    header = sheet.rows.get(1, [])
    rows = {number: cells for number, cells in sheet.rows.items() if number > 1}
    if header[:1] != ["time"] or [cells[0] for cells in rows.values()] != stamps:
        found.error(file, None, "time", f"these are not the {len(stamps):,} hours from {stamps[0]}", restore)
        return {}
    positions, numbers = {name: at for at, name in enumerate(header)}, {}
    for name in columns:
        if (at := positions.get(str(as_text(name)))) is None:
            found.error(file, 1, name, "this column is missing", restore)
            continue
        numbers[name] = np.array([_number(cell_at(cells, at)) for cells in rows.values()])
        if (bad := np.flatnonzero(~np.isfinite(numbers[name]))).size:
            found.error(file, list(rows)[bad[0]], name, "this is not a number", restore)
    return numbers


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return np.nan

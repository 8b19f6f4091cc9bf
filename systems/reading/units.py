"""A unit's figures agree with one another: limits, initial state, fuel curve and derated states."""

from collections import defaultdict
from itertools import pairwise

from systems.problems import Findings
from systems.reading.tables import Tables
from systems.resources import CurvePoint, Unit

ROUNDING_MW = 1e-6


def check_units(tables: Tables, found: Findings) -> None:
    units = {unit.name: unit for unit in tables.units.rows.values()}
    for row, unit in tables.units.rows.items():
        if unit.min_mw > unit.max_mw:
            message = f"'{unit.name}' has min_mw {unit.min_mw:g} above its max_mw {unit.max_mw:g}"
            found.error("units.csv", row, "min_mw", message, "lower min_mw or raise max_mw")
        if unit.name in unit.requires:
            found.error("units.csv", row, "requires", f"'{unit.name}' requires itself", "remove it from the cell")
        _check_initial_state(row, unit, units, found)

    out_or_derated = {name: unit.forced_outage_rate for name, unit in units.items()}
    for row, derate in tables.derates.rows.items():
        if derate.unit not in units:
            continue
        if derate.available_mw > (max_mw := units[derate.unit].max_mw):
            message = f"{derate.available_mw:g} is above the max_mw of '{derate.unit}'"
            found.error("derates.csv", row, "available_mw", message, f"give at most {max_mw:g}")
        out_or_derated[derate.unit] += derate.probability
        if out_or_derated[derate.unit] > 1 + 1e-9:
            message = f"the forced outage rate and derated states of '{derate.unit}' add up to more than 1"
            found.error("derates.csv", row, "probability", message, "lower them")


def check_curves(tables: Tables, found: Findings) -> None:
    curves: dict[str, list[tuple[int, CurvePoint]]] = defaultdict(list)
    for row, point in sorted(tables.heat_rates.rows.items(), key=lambda item: item[1].output_mw):
        curves[point.unit].append((row, point))
    with_bad_rows = {
        name for row, name in tables.heat_rates.grid.column("unit").items() if row not in tables.heat_rates.rows
    }
    for row, unit in tables.units.rows.items():
        if unit.name in with_bad_rows or not tables.heat_rates.readable:
            continue
        if unit.name not in curves:
            fix = f"add its fuel use at {unit.min_mw:g} and {unit.max_mw:g} MW to heat_rates.csv"
            found.error("units.csv", row, "name", f"'{unit.name}' has no fuel curve", fix)
        elif unit.min_mw <= unit.max_mw:
            _check_curve(unit, curves[unit.name], found)


def _check_curve(unit: Unit, points: list[tuple[int, CurvePoint]], found: Findings) -> None:
    for (row, point), verb, column in ((points[0], "starts", "min_mw"), (points[-1], "ends", "max_mw")):
        if abs(point.output_mw - (limit_mw := getattr(unit, column))) > ROUNDING_MW:
            message = f"the curve of '{unit.name}' {verb} at {point.output_mw:g} MW, but its {column} is {limit_mw:g}"
            found.error("heat_rates.csv", row, "output_mw", message, "give points from min_mw to max_mw")
    for (_, lower), (row, upper) in pairwise(points):
        if upper.output_mw - lower.output_mw <= ROUNDING_MW:
            message = f"'{unit.name}' has two points at {upper.output_mw:g} MW"
            found.error("heat_rates.csv", row, "output_mw", message, "delete one")
        elif upper.fuel_mmbtu_per_h < lower.fuel_mmbtu_per_h:
            message = f"'{unit.name}' burns less at {upper.output_mw:g} MW than at {lower.output_mw:g} MW"
            fix = "give the whole fuel use in MMBtu an hour: the average heat rate in Btu/kWh × MW ÷ 1,000"
            found.error("heat_rates.csv", row, "fuel_mmbtu_per_h", message, fix)


def _check_initial_state(row: int, unit: Unit, units: dict[str, Unit], found: Findings) -> None:
    if unit.initial_h == 0:
        fix = "give hours on as positive or hours off as negative, or leave it empty for a free start"
        found.error("units.csv", row, "initial_h", f"0 does not say whether '{unit.name}' is on or off", fix)
    is_on, is_off = (unit.initial_h or 0) > 0, (unit.initial_h or 0) < 0
    if unit.initial_mw and is_off:
        message = f"'{unit.name}' is off before the first hour, yet makes {unit.initial_mw:g} MW"
        found.error("units.csv", row, "initial_mw", message, "empty the cell, or make initial_h positive")
    elif (
        unit.initial_mw is not None and (is_on or unit.initial_mw) and not unit.min_mw <= unit.initial_mw <= unit.max_mw
    ):
        message = f"'{unit.name}' cannot make {unit.initial_mw:g} MW"
        found.error("units.csv", row, "initial_mw", message, f"give {unit.min_mw:g} to {unit.max_mw:g}")
    if is_on or unit.initial_mw:
        for name in sorted(_all_required(unit, units)):
            if (units[name].initial_h or 0) < 0:
                message = f"'{unit.name}' is on before the first hour, but '{name}', which it requires, is off"
                found.error("units.csv", row, "initial_h", message, "start both on, or both off")


def _all_required(unit: Unit, units: dict[str, Unit]) -> set[str]:
    required: set[str] = set()
    waiting = list(unit.requires)
    while waiting:
        if (name := waiting.pop()) in units and name not in required:
            required.add(name)
            waiting += units[name].requires
    return required

"""Each unit's own rules: limits, outages, minimum times, ramps and fuel."""

import math

import numpy as np

from dispatch.audit.log import Log
from dispatch.schedule import Schedule
from systems.resources import Unit
from systems.system import Flags, Floats, System


def check(system: System, schedule: Schedule, log: Log) -> None:
    on = {unit.name: schedule.commitment[unit.name].to_numpy() == 1 for unit in system.units}
    depends_on = {unit.name: _itself_and_required(unit, system) for unit in system.units}
    out = {
        name: np.any([system.on_outage[other][schedule.hours] for other in others], axis=0)
        for name, others in depends_on.items()
    }
    for unit in system.units:
        name, is_on = unit.name, on[unit.name]
        output_mw = schedule.output_mw[name].to_numpy()
        log.never("commitment", name, ~schedule.commitment[name].isin([0, 1]), "neither on nor off")
        log.within("output_limits", name, output_mw, unit.min_mw * is_on, unit.max_mw * is_on)
        log.never("outage", name, is_on & system.on_outage[name][schedule.hours], "on during an outage")
        if unit.must_run:
            log.never("must_run", name, ~is_on & ~out[name], "off with no outage")
        for other in unit.requires:
            log.never("requires", name, is_on & ~on[other], f"on while {other} is off")

        obliged = np.zeros_like(is_on)
        for other_unit in system.units:
            if other_unit.must_run and name in depends_on[other_unit.name]:
                obliged |= ~out[other_unit.name]
        _check_minimum_times(unit, is_on, out[name], obliged, log)
        _check_ramps(unit, output_mw - unit.min_mw * is_on, out[name], log)
        burnt_mmbtu = schedule.fuel_mmbtu[name, unit.fuel].to_numpy()
        log.equal("fuel_curve", name, burnt_mmbtu, fuel_mmbtu(system, schedule, unit), 1e-2 + 1e-6 * burnt_mmbtu.max())


def started(schedule: Schedule, unit: Unit) -> Flags:
    on = schedule.commitment[unit.name].to_numpy() == 1
    was_on = np.roll(on, 1)
    was_on[0] = unit.initial_h is None or unit.initial_h > 0
    return np.asarray(on & ~was_on)


def fuel_mmbtu(system: System, schedule: Schedule, unit: Unit) -> Floats:
    """Read off the unit's curve at its output, plus start fuel."""
    points = system.curves[unit.name]
    running = np.interp(
        schedule.output_mw[unit.name], [p.output_mw for p in points], [p.fuel_mmbtu_per_h for p in points]
    )
    return np.asarray(running * schedule.commitment[unit.name] + unit.start_fuel_mmbtu * started(schedule, unit))


def _itself_and_required(unit: Unit, system: System) -> set[str]:
    names = {unit.name}
    while more := {name for other in system.units if other.name in names for name in other.requires} - names:
        names |= more
    return names


def _check_minimum_times(unit: Unit, on: Flags, out: Flags, obliged: Flags, log: Log) -> None:
    stopped_early, started_early = np.zeros_like(on), np.zeros_like(on)
    was_on = on[0] if unit.initial_h is None else unit.initial_h > 0
    last_change = -math.inf if unit.initial_h is None else -abs(unit.initial_h)
    for hour in np.flatnonzero(on != np.append(was_on, on[:-1])):
        if on[hour]:
            no_choice = obliged[hour] and (unit.must_run or last_change < 0 or out[int(last_change)])
            started_early[hour] = hour - last_change < math.ceil(unit.min_down_h) and not no_choice
        else:
            stopped_early[hour] = hour - last_change < math.ceil(unit.min_up_h) and not out[hour]
        last_change = int(hour)
    log.never("min_up", unit.name, stopped_early, "stopped too soon")
    log.never("min_down", unit.name, started_early, "started too soon")


def _check_ramps(unit: Unit, above_min_mw: Floats, out: Flags, log: Log) -> None:
    if unit.ramp_mw_per_h is None:
        return
    before_mw = above_min_mw[0]
    if unit.initial_mw is not None:
        before_mw = max(0, unit.initial_mw - unit.min_mw)
    elif unit.initial_h is not None and unit.initial_h < 0:
        before_mw = 0
    rise_mw = np.diff(above_min_mw, prepend=before_mw)
    log.at_most("ramp_up", unit.name, rise_mw, unit.ramp_mw_per_h)
    log.at_most("ramp_down", unit.name, -rise_mw * ~out, unit.ramp_mw_per_h)

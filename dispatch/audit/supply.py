"""The grid's rules: energy balance, renewables, storage and reserves."""

from collections.abc import Mapping

import numpy as np

from dispatch.audit.log import Log
from dispatch.schedule import Schedule
from systems.resources import VARIABLE_KINDS, Reserve, Resource, Storage, Unit
from systems.system import Floats, System


def check(system: System, schedule: Schedule, log: Log) -> None:
    load_mw = system.load_mw[schedule.hours]
    output_mw = {name: schedule.output_mw[name].to_numpy() for name in system.capacity_mw}
    log.equal("energy_balance", "system", sum(output_mw.values()) + schedule.unserved_mw - schedule.surplus_mw, load_mw)
    log.within("unserved_limit", "system", schedule.unserved_mw, 0, load_mw)
    log.at_most("energy_balance", "surplus", 0, schedule.surplus_mw)

    for unit in system.units:
        on, mw = schedule.commitment[unit.name].to_numpy(), output_mw[unit.name]
        up_mw, down_mw = _held_mw(system, schedule, unit, log)
        most_mw = _hourly(system.most, unit.name, unit.max_mw, schedule)
        least_mw = np.maximum(_hourly(system.least, unit.name, 0, schedule), unit.min_mw)
        log.at_most("headroom", unit.name, up_mw, np.maximum(most_mw * on - mw, 0))
        log.at_most("footroom", unit.name, down_mw, np.maximum(mw - least_mw * on, 0))
        _check_response(system, schedule, unit, log)
    for plant in system.renewables:
        available_mw, mw = system.available_mw[plant.name][schedule.hours], output_mw[plant.name]
        least_mw = _hourly(system.least, plant.name, 0, schedule) if plant.curtailable else available_mw
        log.within("renewable_output", plant.name, mw, least_mw, available_mw)
        down_mw = _held_mw(system, schedule, plant, log)[1]
        log.at_most("renewable_footroom", plant.name, down_mw, np.maximum(mw - least_mw, 0))
    for store in system.storage:
        _check_store(system, store, schedule, *_held_mw(system, schedule, store, log), log)
    for reserve in system.reserves:
        _check_requirement(system, schedule, reserve, log)


def _hourly(limits: Mapping[str, Floats], name: str, otherwise: float, schedule: Schedule) -> Floats:
    return limits[name][schedule.hours] if name in limits else np.full(len(schedule.output_mw), otherwise)


def _check_response(system: System, schedule: Schedule, unit: Unit, log: Log) -> None:
    for direction, own_mw in (("up", unit.ramp_up_mw_per_h), ("down", unit.ramp_down_mw_per_h)):
        timed = [(r.response_minutes, r) for r in system.reserves if r.direction == direction and r.response_minutes]
        held_mw = np.zeros(len(schedule.output_mw))
        for minutes, reserve in sorted(timed, key=lambda pair: pair[0]):
            held_mw += _offer_mw(schedule, reserve, unit.name)
            if ramp_mw := own_mw or unit.ramp_mw_per_h:
                log.at_most("response_time", unit.name, held_mw, ramp_mw * minutes / 60)


def _offer_mw(schedule: Schedule, reserve: Reserve, name: str) -> Floats:
    if (reserve.name, name) not in schedule.reserve_mw.columns:
        return np.zeros(len(schedule.reserve_mw))
    return schedule.reserve_mw[reserve.name, name].to_numpy()


def _held_mw(system: System, schedule: Schedule, resource: Resource, log: Log) -> tuple[Floats, Floats]:
    """A resource's reserve up and down, all products together."""
    held_mw = {direction: np.zeros(len(schedule.output_mw)) for direction in ("up", "down")}
    for reserve in system.reserves:
        mw = _offer_mw(schedule, reserve, resource.name)
        log.within("reserve_offer", resource.name, mw, 0, np.inf if reserve.name in resource.reserves else 0)
        held_mw[reserve.direction] += mw
    return held_mw["up"], held_mw["down"]


def _check_store(system: System, store: Storage, schedule: Schedule, up_mw: Floats, down_mw: Floats, log: Log) -> None:
    net_mw, power_mw = (
        schedule.output_mw[store.name].to_numpy(),
        _hourly(system.most, store.name, store.power_mw, schedule),
    )
    surplus_mw = schedule.network.surplus_mw[store.bus] if schedule.network else schedule.surplus_mw
    one_way = np.sqrt(store.round_trip_efficiency)
    stored_mwh = schedule.stored_mwh[store.name].to_numpy()
    # Worked from net output, so charging and discharging in one hour shows as lost energy.
    gain_mwh = np.where(net_mw < 0, -net_mw * one_way, -net_mw / one_way)
    log.equal("storage_energy", store.name, np.diff(stored_mwh, prepend=store.initial_soc * store.energy_mwh), gain_mwh)
    log.within("storage_energy", store.name, stored_mwh, 0, store.energy_mwh)
    log.at_most("storage_surplus", store.name, np.minimum(net_mw, surplus_mw), 0)
    log.at_most("storage_minimum", store.name, _hourly(system.least, store.name, 0, schedule), stored_mwh)
    log.at_most("storage_power", store.name, np.abs(net_mw), power_mw)
    log.at_most("storage_reserve_power", store.name, np.maximum(up_mw + net_mw, down_mw - net_mw), power_mw)
    log.within("storage_reserve_energy", store.name, stored_mwh, up_mw / one_way, store.energy_mwh - down_mw * one_way)


def _check_requirement(system: System, schedule: Schedule, reserve: Reserve, log: Log) -> None:
    zone = {bus.name for bus in system.buses if bus.zone == reserve.zone}
    loads_mw = [system.bus_load_mw[bus] for bus in sorted(zone)] if reserve.zone else [system.load_mw]
    required_mw = reserve.base_mw + reserve.load_fraction * np.sum(loads_mw, axis=0)[schedule.hours]
    required_mw += _hourly(system.reserve_series_mw, reserve.name, 0, schedule)
    for plant in (plant for plant in system.renewables if not reserve.zone or plant.bus in zone):
        if plant.kind in VARIABLE_KINDS and plant.name not in system.reserve_exempt:
            required_mw = required_mw + reserve.variable_fraction * system.available_mw[plant.name][schedule.hours]
    if reserve.largest_unit and (units := [unit for unit in system.units if not reserve.zone or unit.bus in zone]):
        losses_mw = [schedule.output_mw[u.name].to_numpy() + _offer_mw(schedule, reserve, u.name) for u in units]
        required_mw = required_mw + np.max(losses_mw, axis=0)
    held_mw = sum(_offer_mw(schedule, reserve, name) for name in system.capacity_mw)
    shortfall_mw = schedule.reserve_shortfall_mw[reserve.name]
    log.equal("reserve_requirement", reserve.name, shortfall_mw, np.maximum(required_mw - held_mw, 0))

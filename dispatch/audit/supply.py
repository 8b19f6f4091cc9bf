"""The grid's rules: energy balance, renewables, storage and reserves."""

import numpy as np

from dispatch.audit.log import Log
from dispatch.schedule import Schedule
from systems.resources import VARIABLE_KINDS, Reserve, Resource, Storage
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
        log.at_most("headroom", unit.name, up_mw, np.maximum(unit.max_mw * on - mw, 0))
        log.at_most("footroom", unit.name, down_mw, np.maximum(mw - unit.min_mw * on, 0))
    for plant in system.renewables:
        available_mw, mw = system.available_mw[plant.name][schedule.hours], output_mw[plant.name]
        log.within("renewable_output", plant.name, mw, 0 if plant.curtailable else available_mw, available_mw)
        log.at_most("renewable_footroom", plant.name, _held_mw(system, schedule, plant, log)[1], np.maximum(mw, 0))
    for store in system.storage:
        _check_store(store, output_mw[store.name], schedule, *_held_mw(system, schedule, store, log), log)
    for reserve in system.reserves:
        _check_requirement(system, schedule, reserve, log)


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


def _check_store(store: Storage, net_mw: Floats, schedule: Schedule, up_mw: Floats, down_mw: Floats, log: Log) -> None:
    one_way = np.sqrt(store.round_trip_efficiency)
    stored_mwh = schedule.stored_mwh[store.name].to_numpy()
    # Worked from net output, so charging and discharging in one hour shows as lost energy.
    gain_mwh = np.where(net_mw < 0, -net_mw * one_way, -net_mw / one_way)
    log.equal("storage_energy", store.name, np.diff(stored_mwh, prepend=store.initial_soc * store.energy_mwh), gain_mwh)
    log.within("storage_energy", store.name, stored_mwh, 0, store.energy_mwh)
    log.at_most("storage_surplus", store.name, np.minimum(net_mw, schedule.surplus_mw), 0)
    log.at_most("storage_power", store.name, np.abs(net_mw), store.power_mw)
    log.at_most("storage_reserve_power", store.name, np.maximum(up_mw + net_mw, down_mw - net_mw), store.power_mw)
    log.within("storage_reserve_energy", store.name, stored_mwh, up_mw / one_way, store.energy_mwh - down_mw * one_way)


def _check_requirement(system: System, schedule: Schedule, reserve: Reserve, log: Log) -> None:
    required_mw = reserve.base_mw + reserve.load_fraction * system.load_mw[schedule.hours]
    for plant in system.renewables:
        if plant.kind in VARIABLE_KINDS and plant.name not in system.reserve_exempt:
            required_mw = required_mw + reserve.variable_fraction * system.available_mw[plant.name][schedule.hours]
    if reserve.largest_unit and system.units:
        losses_mw = [schedule.output_mw[u.name].to_numpy() + _offer_mw(schedule, reserve, u.name) for u in system.units]
        required_mw = required_mw + np.max(losses_mw, axis=0)
    held_mw = sum(_offer_mw(schedule, reserve, name) for name in system.capacity_mw)
    shortfall_mw = schedule.reserve_shortfall_mw[reserve.name]
    log.equal("reserve_requirement", reserve.name, shortfall_mw, np.maximum(required_mw - held_mw, 0))

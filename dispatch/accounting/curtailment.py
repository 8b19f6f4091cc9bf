"""Why output was curtailed. Each cause in turn takes as much of an hour's curtailment as it can account for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from dispatch.accounting.congestion import curtailed_by_congestion_mw
from dispatch.schedule import Run, Schedule
from systems.arrays import Flags, Floats
from systems.resources import VARIABLE_KINDS, Storage
from systems.system import System
from systems.units import Unit

CLOSE = 1e-4
INVERTER_SHARE = "inverter share"
FULL_STORAGE = "full storage"


def curtailed_by_cause_mw(system: System, run: Run, unused_mw: pd.DataFrame) -> pd.DataFrame:
    """Only the causes that occur have a column. `unused_mw` is by plant."""
    left_mw = (unused_mw.sum(axis=1) + run.schedule.surplus_mw).to_numpy()
    by_cause: dict[str, Floats] = {}
    for cause, most_mw in _claims(system, run, unused_mw):
        if (taken_mw := np.minimum(left_mw, np.maximum(most_mw, 0))).max() > CLOSE:
            by_cause[cause], left_mw = by_cause.get(cause, 0) + taken_mw, left_mw - taken_mw
    return pd.DataFrame(by_cause, unused_mw.index, dtype=float)


def main_cause(by_cause_mw: pd.DataFrame) -> list[str]:
    """Each hour's largest, or nothing."""
    table = by_cause_mw.assign(**{"": CLOSE})
    return list(table.columns[table.to_numpy().round(6).argmax(axis=1)])


def with_capped_marginal_values(run: Run, by_cause_mw: pd.DataFrame) -> Run:
    """Less load would save fuel under a full inverter cap, but more sun or wind would only be curtailed."""
    if INVERTER_SHARE not in by_cause_mw:
        return run
    marginal_values, is_free = run.marginal_values, by_cause_mw[INVERTER_SHARE] <= CLOSE
    capped = replace(
        marginal_values,
        resource=marginal_values.resource.where(is_free, "curtailment"),
        fuel_mmbtu_per_mwh=marginal_values.fuel_mmbtu_per_mwh.mul(is_free, axis=0),
        om_usd_per_mwh=marginal_values.om_usd_per_mwh * is_free,
    )
    return replace(run, marginal_values=capped)


def _claims(system: System, run: Run, unused_mw: pd.DataFrame) -> Iterator[tuple[str, Floats]]:
    schedule, unused_mw = run.schedule, unused_mw.copy()
    storage_by_name = {storage.name: storage for storage in system.storage}
    everything: Floats = np.full(len(unused_mw), np.inf)
    for hybrid in (hybrid for hybrid in system.hybrids if hybrid.plant in unused_mw):
        storage = storage_by_name.get(hybrid.store)
        net_mw = _sum(schedule.output_mw, [hybrid.plant, hybrid.store]) + _held_mw(
            system, schedule, "up", [hybrid.store]
        )
        lost_mw = (unused_mw[hybrid.plant].to_numpy() - (hybrid.limit_mw - net_mw)).clip(min=0)
        is_full = _had_power_left(system, schedule, storage) if storage else np.zeros(lost_mw.size, dtype=bool)
        yield FULL_STORAGE, lost_mw * is_full
        yield "connection", lost_mw * ~is_full
        unused_mw[hybrid.plant] -= lost_mw
    if system.network:
        yield "congestion", np.asarray(curtailed_by_congestion_mw(system, run, unused_mw), dtype=np.float64)
    if system.frequency.max_inverter_share is not None:
        variable = [plant.name for plant in system.renewables if plant.kind in VARIABLE_KINDS]
        room_mw = _inverter_room_mw(system, schedule, system.frequency.max_inverter_share)
        yield INVERTER_SHARE, np.asarray(_sum(unused_mw, variable) - room_mw.clip(min=0))
    yield from _claims_of_units(system, schedule)
    could_take = [
        _had_power_left(system, schedule, s) & _in_reach(system, schedule, s, unused_mw)
        for s in storage_by_name.values()
    ]
    is_full = np.any(could_take, axis=0)
    yield FULL_STORAGE, np.where(is_full, everything, 0)
    yield "oversupply", everything


def _claims_of_units(system: System, schedule: Schedule) -> Iterator[tuple[str, Floats]]:
    """What the units made is room that the curtailed output could have had."""
    names, hours = [unit.name for unit in system.units], schedule.hours
    if not names:
        return
    on, output_mw = (table[names].to_numpy().T for table in (schedule.commitment, schedule.output_mw))
    floors = [np.maximum(system.least.get(u.name, 0 * system.load_mw)[hours], u.min_mw) for u in system.units]
    least_mw = on * np.array(floors)
    held_mw = _held_mw(system, schedule, "down", names)
    yield "down reserve", held_mw

    for group in (group for group in system.groups if group.min_mw):
        together_mw = output_mw[np.isin(names, group.units)].sum(axis=0)
        yield "output floor", together_mw * (system.is_in_force(group)[hours] & (together_mw <= group.min_mw + CLOSE))

    by_choice = np.array([[not unit.must_run] for unit in system.units])
    for_inertia = by_choice & _is_needed_for_inertia(system, schedule, on, output_mw)
    for_group = np.zeros_like(for_inertia)
    for group in system.groups:
        is_member, is_in_force = np.isin(names, group.units), system.is_in_force(group)[hours]
        for_group[is_member] |= is_in_force & (on[is_member].sum(axis=0) <= group.min_on)
    for_group &= by_choice & ~for_inertia
    yield "inertia", (least_mw * for_inertia).sum(axis=0)
    yield "units on", (least_mw * for_group).sum(axis=0)
    above_mw = output_mw - least_mw
    is_owed = np.isin(names, [name for budget in system.budgets if budget.min_mwh for name in budget.resources])
    is_paid = np.array([_price(system, unit)[hours] < 0 for unit in system.units])
    by_contract_mw = np.minimum((above_mw * (is_owed[:, None] | is_paid)).sum(axis=0), above_mw.sum(axis=0) - held_mw)
    yield "contract", by_contract_mw
    yield "ramping", above_mw.sum(axis=0) - held_mw - by_contract_mw
    yield "minimum output", (least_mw * ~(for_inertia | for_group)).sum(axis=0)


def _is_needed_for_inertia(system: System, schedule: Schedule, on: Floats, output_mw: Floats) -> Flags:
    """By unit and hour: whether the floor would be broken with that unit off and the others as they are."""
    rules, needed = system.frequency, np.zeros(on.shape, dtype=bool)
    if not rules.has_inertia_floor:
        return needed
    own_mws = on * np.array([[unit.inertia_mws] for unit in system.units])
    whole_mws = own_mws.sum(axis=0) + sum(s.inertia_s * _power_mw(system, schedule, s) for s in system.storage)
    fast = [reserve.name for reserve in system.reserves if reserve.kind == "fast"]
    fast_mw = _sum(schedule.reserve_mw, [pair for pair in schedule.reserve_mw.columns if pair[0] in fast])
    can_trip = np.array([[unit.kind != "demand_response"] for unit in system.units])
    losses_mw = can_trip * (output_mw + rules.mw_per_mws * own_mws)
    for g, mws in enumerate(own_mws):
        worst_mw = np.delete(losses_mw, g, axis=0).max(axis=0, initial=rules.largest_loss_mw)
        floor_mws = np.maximum((worst_mw - fast_mw) / (rules.mw_per_mws or np.inf), rules.min_inertia_mws)
        needed[g] = (mws > 0) & (whole_mws - mws < floor_mws - CLOSE)
    return needed


def _inverter_room_mw(system: System, schedule: Schedule, share: float) -> Floats:
    output_mw, joined = schedule.output_mw, system.members([hybrid.name for hybrid in system.hybrids])
    sites = [[h.plant, h.store] for h in system.hybrids] + [[s.name] for s in system.storage if s.name not in joined]
    sites += [[p.name for p in system.renewables if p.kind in VARIABLE_KINDS and p.name not in joined]]
    net_mw = np.array([_sum(output_mw, site) for site in sites])
    easing = [*system.flexible_loads, *(unit for unit in system.units if unit.kind == "demand_response")]
    load_mw = system.load_mw[schedule.hours] - _sum(output_mw, [resource.name for resource in easing])
    return np.asarray(share * (load_mw - net_mw.clip(max=0).sum(axis=0)) - net_mw.clip(min=0).sum(axis=0))


def _had_power_left(system: System, schedule: Schedule, storage: Storage) -> Flags:
    """Then it was room that it lacked: it was full, or would be before it next discharged."""
    recovering = [hybrid.name for hybrid in system.hybrids if hybrid.store == storage.name]
    intake_mw = _sum(schedule.recovered_mw, recovering) - schedule.output_mw[storage.name].to_numpy()
    spare_mw = _power_mw(system, schedule, storage) - intake_mw - _held_mw(system, schedule, "down", [storage.name])
    return np.asarray(spare_mw > CLOSE)


def _in_reach(system: System, schedule: Schedule, storage: Storage, unused_mw: pd.DataFrame) -> Flags:
    """A hybrid's storage can take only its own plant's output, or what its connection can import."""
    for hybrid in (hybrid for hybrid in system.hybrids if hybrid.store == storage.name):
        room_mw = hybrid.limit_mw * hybrid.grid_charging + _sum(schedule.output_mw, [hybrid.plant, hybrid.store])
        return np.asarray(room_mw + _sum(unused_mw, [hybrid.plant]) > CLOSE)
    return np.ones(len(unused_mw), dtype=bool)


def _power_mw(system: System, schedule: Schedule, storage: Storage) -> Floats:
    return system.most.get(storage.name, 0 * system.load_mw + storage.power_mw)[schedule.hours]


def _price(system: System, unit: Unit) -> Floats:
    return unit.vom_usd_per_mwh + system.price_usd_per_mwh.get(unit.name, 0 * system.load_mw)


def _held_mw(system: System, schedule: Schedule, direction: str, names: list[str]) -> Floats:
    return _sum(
        schedule.reserve_mw, [(r.name, name) for r in system.reserves if r.direction == direction for name in names]
    )


def _sum(table: pd.DataFrame, columns: list[str] | list[tuple[str, str]]) -> Floats:
    """Of those that it has."""
    return np.asarray(table.to_numpy(dtype=float)[:, [name in columns for name in table.columns]].sum(axis=1))

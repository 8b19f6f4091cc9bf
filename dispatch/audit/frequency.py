"""Inertia, units on, the floor under their output, and the inverter share."""

import numpy as np

from dispatch.audit.hours import hourly, made_mw, offer_mw
from dispatch.audit.log import TOLERANCE, Log
from dispatch.schedule import Schedule
from systems.resource_groups import Group
from systems.resources import VARIABLE_KINDS
from systems.system import System


def check(system: System, schedule: Schedule, log: Log) -> None:
    for group in system.groups:
        _check_group(system, schedule, group, log)
    if system.frequency.rocof_hz_per_s or system.frequency.min_inertia_mws:
        _check_inertia(system, schedule, log)
    if system.frequency.max_inverter_share is not None:
        _check_inverters(system, schedule, system.frequency.max_inverter_share, log)


def _check_group(system: System, schedule: Schedule, group: Group, log: Log) -> None:
    applies = np.ones(len(schedule.output_mw))
    if group.waived_above_share is not None:
        plants = [plant.name for plant in system.renewables if plant.kind in VARIABLE_KINDS]
        variable_mw = sum(system.available_mw[name][schedule.hours] for name in plants)
        applies[variable_mw > group.waived_above_share * system.load_mw[schedule.hours]] = 0
    short = (applies * group.min_on - schedule.commitment[list(group.units)].sum(axis=1).to_numpy()).clip(min=0)
    log.equal("units_on", group.name, schedule.rule_shortfall[f"group / {group.name}"], short)
    if group.min_mw:
        short_mw = (applies * group.min_mw - made_mw(schedule, *group.units)).clip(min=0)
        log.equal("output_floor", group.name, schedule.rule_shortfall[f"group_output / {group.name}"], short_mw)


def _check_inertia(system: System, schedule: Schedule, log: Log) -> None:
    rules, none = system.frequency, np.zeros(len(schedule.output_mw))
    own_mws = {
        u: u.inertia_s * (u.rating_mva or u.max_mw) * schedule.commitment[u.name].to_numpy() for u in system.units
    }
    total_mws = sum(own_mws.values(), none)
    total_mws += sum(s.inertia_s * hourly(system.most, s.name, s.power_mw, schedule) for s in system.storage)
    needs_mws, mws_per_mw = {"inertia_floor": none + rules.min_inertia_mws}, 0.0
    if rules.rocof_hz_per_s:
        # The swing equation: rate of change = frequency × loss ÷ (2 × inertia).
        mws_per_mw = rules.nominal_hz / (2 * rules.rocof_hz_per_s)
        fast = [reserve for reserve in system.reserves if reserve.kind == "fast"]
        fast_mw = sum((offer_mw(schedule, reserve, name) for reserve in fast for name in system.capacity_mw), none)
        needs_mws["rocof_stated_loss"] = mws_per_mw * (rules.largest_loss_mw - fast_mw)
        can_trip = [unit for unit in system.units if unit.kind != "demand_response"]
        after_trip_mws = [mws_per_mw * (made_mw(schedule, unit.name) - fast_mw) + own_mws[unit] for unit in can_trip]
        needs_mws["rocof_unit_loss"] = np.max([none, *after_trip_mws], axis=0)
    # The rules share one shortfall, so an hour's error is laid on the rule that needs most in it.
    by_rule_mws = np.array(list(needs_mws.values()))
    error_mws = schedule.rule_shortfall["inertia"].to_numpy() - np.maximum(by_rule_mws.max(axis=0) - total_mws, 0)
    laid_mws = {rule: np.where(by_rule_mws.argmax(axis=0) == at, error_mws, 0) for at, rule in enumerate(needs_mws)}
    tolerance = TOLERANCE * (1 + mws_per_mw)
    log.equal("inertia_floor", "system", laid_mws["inertia_floor"], 0, tolerance)
    if rules.rocof_hz_per_s:
        log.equal("rocof_stated_loss", "system", laid_mws["rocof_stated_loss"], 0, tolerance)
        log.equal("rocof_unit_loss", "system", laid_mws["rocof_unit_loss"], 0, tolerance)


def _check_inverters(system: System, schedule: Schedule, share: float, log: Log) -> None:
    site_of = {name: hybrid.name for hybrid in system.hybrids for name in (hybrid.plant, hybrid.store)}
    inverters = [plant.name for plant in system.renewables if plant.kind in VARIABLE_KINDS or plant.name in site_of]
    inverters += [storage.name for storage in system.storage]
    by_site_mw = schedule.output_mw[inverters].T.groupby(lambda name: site_of.get(name, name)).sum()
    load_mw = system.load_mw[schedule.hours] - made_mw(schedule, *(load.name for load in system.flexible_loads))
    load_mw -= made_mw(schedule, *(unit.name for unit in system.units if unit.kind == "demand_response"))
    load_mw -= by_site_mw.clip(upper=0).sum().to_numpy()
    excess_mw = np.maximum(by_site_mw.clip(lower=0).sum().to_numpy() - share * load_mw, 0)
    log.equal("inverter_share", "system", schedule.rule_shortfall["inverter_share"], excess_mw)

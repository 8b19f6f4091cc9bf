"""Operating reserves, and the limits of a hybrid's connection, which they share with its output."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np
import pyomo.core as pyo

from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.planning.formulation.ledger import Ledger, Running
from dispatch.planning.formulation.storage import power_mw
from dispatch.planning.grid import PlanningGrid
from dispatch.planning.hour_model import HourModel
from systems.resources import VARIABLE_KINDS, Reserve, Resource
from systems.system import System


def add_to(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, system = hour.m, grid.system
    products = _products(system)
    first = {r: same[0] for r, same in products.items()}
    storage = {device.name: device for device in system.storage}

    def offers(resource: Resource, way: str) -> tuple[str, ...]:
        return tuple(r for r in products if r in resource.reserves and first[r].direction == way)

    # Those that offer the same products pool their room. A hybrid's plant keeps its own, for the connection's sake.
    room_mw: dict[tuple[tuple[str, ...], str], Term] = defaultdict(float)
    for one in ledger.running.values():
        unit = one.technology.unit
        room_mw[offers(unit, "up"), ""] += one.headroom_mw
        room_mw[offers(unit, "down"), ""] += one.footroom_mw
        if unit.is_quick and not unit.requires:
            room_mw[tuple(r for r in offers(unit, "up") if first[r].kind == "non_spinning"), ""] += one.off_mw
    in_hybrids = {hybrid.plant for hybrid in system.hybrids}
    for plant in (plant for plant in system.renewables if plant.name in m.taken_mw):
        room_mw[offers(plant, "down"), plant.name * (plant.name in in_hybrids)] += m.taken_mw[plant.name]
    shared = dict(enumerate(pool for pool in room_mw if pool[0] and (len(pool[0]) > 1 or pool[1])))
    ways = [(s, way) for s in storage for way in ("up", "down") if offers(storage[s], way)]

    m.pool_reserve_mw = pyo.Var([(r, k) for k in shared for r in shared[k][0]], domain=pyo.NonNegativeReals)
    m.storage_reserve_mw = pyo.Var([(r, s) for s, way in ways for r in offers(storage[s], way)], bounds=(0, None))
    m.shortfall_mw = pyo.Var(list(products), domain=pyo.NonNegativeReals)
    m.largest_loss_mw = pyo.Var([r for r in products if first[r].largest_unit], domain=pyo.NonNegativeReals)

    held_mw = {r: room_mw.get(((r,), ""), 0) for r in products}
    for (r, holder), mw in (*m.pool_reserve_mw.items(), *m.storage_reserve_mw.items()):
        held_mw[r] += mw
        ledger.held_mw[shared[holder][1] if holder in shared else holder, first[r].direction] += mw
    ledger.fast_reserve_mw = sum(held_mw[r] for r in products if first[r].kind == "fast")

    @m.Constraint(list(shared))
    def pool_room(m: Model, k: int) -> Term:
        """A MW of room serves one product only."""
        return sum(m.pool_reserve_mw[r, k] for r in shared[k][0]) <= room_mw[shared[k]]

    @m.Constraint(ways)
    def storage_reserve_power(m: Model, s: str, way: str) -> Term:
        """Storage's reserve is the distance from its net output to its power limit."""
        used_mw = ledger.output_mw[s] if way == "up" else m.intake_mw[s] - m.discharge_mw[s]
        return ledger.held_mw[s, way] + used_mw <= power_mw(hour, grid, storage[s])

    @m.Constraint(ways)
    def storage_reserve_energy(m: Model, s: str, way: str) -> Term:
        """Each MW of it is backed for its duration by deliverable energy, or by room."""
        device, size = storage[s], hour.size(("mwh", s))
        efficiency = device.round_trip_efficiency**0.5
        backed_mwh = sum(m.storage_reserve_mw[r, s] * first[r].duration_minutes / 60 for r in offers(device, way))
        if way == "up":
            return backed_mwh <= efficiency * (m.stored_mwh[s] - device.min_mwh * size)
        return efficiency * backed_mwh <= device.max_mwh * size - m.stored_mwh[s]

    units = {g: one.technology.unit for g, one in ledger.running.items()}
    at_risk = [
        (r, g)
        for r in m.largest_loss_mw
        for g, unit in units.items()
        if unit.kind != "demand_response" and first[r].zone in ("", system.zone_of.get(unit.bus))
    ]

    @m.Constraint(at_risk)
    def largest_unit(m: Model, r: str, g: str) -> Term:
        """A unit that trips takes its output and its own reserve with it."""
        one = ledger.running[g]
        lost_mw = one.output_mw + (one.headroom_mw if r in units[g].reserves else 0)
        return m.largest_loss_mw[r] >= of_one_unit(hour, grid, one, lost_mw)

    @m.Constraint(list(products))
    def reserve_requirement(m: Model, r: str) -> Term:
        """What is held, plus the shortfall, covers the requirement."""
        required_mw = sum(_required_mw(hour, system, ledger, reserve) for reserve in products[r])
        return held_mw[r] + m.shortfall_mw[r] >= required_mw + dict(m.largest_loss_mw.items()).get(r, 0)

    hour.add_penalty("reserves", system.rules.reserve_shortfall_usd_per_mwh * sum(m.shortfall_mw.values()))
    hour.reported["reserve_shortfall_mwh", ""] = sum(m.shortfall_mw.values())
    _add_hybrids(hour, system, ledger)


def of_one_unit(hour: HourModel, grid: PlanningGrid, one: Running, mw: Term) -> Term:
    """One unit's part of a technology's MW. Where the number of blocks is chosen, it is a whole block."""
    unit = one.technology.unit
    if ("any", unit.name) in grid.chosen:
        return unit.max_mw * hour.size(("any", unit.name))
    return mw / len(one.technology.units)


def _products(system: System) -> dict[str, list[Reserve]]:
    """Reserves that the same resources hold on the same terms are one product, under the first one's name."""
    alike: dict[Hashable, list[Reserve]] = defaultdict(list)
    for r in system.reserves:
        holders = tuple(r.name in resource.reserves for resource in system.resources)
        alike[r.direction, r.kind, r.duration_minutes, holders, r.largest_unit and r.name].append(r)
    return {same[0].name: same for same in alike.values()}


def _required_mw(hour: HourModel, system: System, ledger: Ledger, reserve: Reserve) -> Term:
    zone_of, load_mw = system.zone_of, system.load_mw
    if reserve.zone:
        in_zone = (mw for bus, mw in system.bus_load_mw.items() if zone_of[bus] == reserve.zone)
        load_mw = sum(in_zone, np.zeros_like(load_mw))
    variable = [p for p in system.renewables if p.kind in VARIABLE_KINDS and p.name not in system.reserve_exempt]
    variable_mw = sum(ledger.available_mw[p.name] for p in variable if reserve.zone in ("", zone_of.get(p.bus)))
    fixed_mw = reserve.base_mw + system.reserve_series_mw.get(reserve.name, 0) + reserve.load_fraction * load_mw
    return hour.series(fixed_mw) + reserve.variable_fraction * variable_mw


def _add_hybrids(hour: HourModel, system: System, ledger: Ledger) -> None:
    hybrids = {hybrid.name: hybrid for hybrid in system.hybrids}

    @hour.m.Constraint(list(hybrids), ["up", "down"])
    def hybrid_connection(m: Model, h: str, way: str) -> Term:
        """Net output and reserve fit inside the connection, which draws from the grid only if it may."""
        hybrid, members = hybrids[h], (hybrids[h].plant, hybrids[h].store)
        net_mw, limit_mw = (
            sum(ledger.output_mw.get(name, 0) for name in members),
            hybrid.limit_mw * hour.size(("mw", h)),
        )
        held_mw = sum(ledger.held_mw[name, way] for name in members)
        return net_mw + held_mw <= limit_mw if way == "up" else held_mw - net_mw <= int(hybrid.grid_charging) * limit_mw

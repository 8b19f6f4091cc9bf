"""Dispatchable units, with commitment relaxed to a continuous MW of capacity (Palmintier and Webster 2016).

Capacity that is on is shared among the points of the fuel curve, which gives the curve's convex hull with no row.
"""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pyomo.core as pyo

from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import bus_of
from dispatch.model.inputs.mid_term import non_renewable_share
from dispatch.model.inputs.unit_clusters import forced_states
from dispatch.planning.formulation.ledger import Ledger, Running
from dispatch.planning.grid import PlanningGrid
from dispatch.planning.hour_model import HourModel
from dispatch.planning.technologies import technologies
from systems.arrays import Floats
from systems.system import System
from systems.units import Unit

Fuels = tuple[str, ...]


def add_to(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, system = hour.m, grid.system
    all_of, (unavailable, _) = technologies(grid), forced_states(system.units, system.on_outage)
    # A unit that may burn renewable fuel or other fuel runs in one of two modes, so that its MWh can be told apart.
    modes = {g: _modes(one.unit, system) for g, one in all_of.items()}
    committed = [g for g, one in all_of.items() if not one.is_free_to_idle or g in system.least or one.unit.requires]
    points = {g: range(one.output.size) if g in committed else [1] for g, one in all_of.items()}
    cycling = [g for g in committed if not all_of[g].unit.must_run and (all_of[g].start_mmbtu or all_of[g].start_usd)]

    m.at_point_mw = pyo.Var(
        [(g, mode, k) for g in all_of for mode in range(len(modes[g])) for k in points[g]], domain=pyo.NonNegativeReals
    )
    m.started_mw = pyo.Var([(g, mode) for g in cycling for mode in range(len(modes[g]))], domain=pyo.NonNegativeReals)

    def share(g: str, limits: Mapping[str, Floats], otherwise: float) -> Term:
        return hour.series(limits[g] / all_of[g].mw) if g in limits else otherwise

    def available_mw(g: str) -> Term:
        """A unit that is free to idle has its hourly maximum here, and so needs no row for it."""
        most_mw = {
            unit.name: np.asarray(unit.max_mw if g in committed else system.most.get(g, unit.max_mw))
            for unit in all_of[g].units
        }
        return sum(hour.series(mw * ~unavailable[name]) * hour.size(("mw", name)) for name, mw in most_mw.items())

    def in_mode(g: str, mode: int, per_mw: Term) -> Term:
        return sum(float(per_mw[k]) * m.at_point_mw[g, mode, k] for k in points[g])

    def used_mw(g: str) -> Term:
        return sum(m.at_point_mw[g, mode, k] for mode in range(len(modes[g])) for k in points[g])

    @m.Constraint(list(all_of))
    def capacity(m: Model, g: str) -> Term:
        """No more is on than is available, and all of it if it must run."""
        is_held = g in committed and all_of[g].unit.must_run
        return used_mw(g) == available_mw(g) if is_held else used_mw(g) <= available_mw(g)

    @m.Constraint(list(m.started_mw))
    def starts(m: Model, g: str, mode: int) -> Term:
        """A rise in the capacity that is on is a start."""
        rise_mw = sum(m.at_point_mw[g, mode, k] - hour.before(m.at_point_mw[g, mode, k]) for k in points[g])
        return m.started_mw[g, mode] >= rise_mw

    heat_mmbtu: dict[Fuels, Term] = defaultdict(float)
    hour.reported |= {("mixed_mwh", ""): 0, ("mixed_mmbtu", ""): 0}
    for g, one in all_of.items():
        unit, output_mw = one.unit, 0
        for mode, fuels in enumerate(modes[g]):
            made_mw, started_mw = in_mode(g, mode, one.output), m.started_mw[g, mode] if g in cycling else 0
            mmbtu = in_mode(g, mode, one.mmbtu_per_h) + one.start_mmbtu * started_mw
            heat_mmbtu[fuels] += (1 - unit.blend_share) * mmbtu
            heat_mmbtu[(unit.blend_fuel,) * bool(unit.blend_share)] += unit.blend_share * mmbtu
            ledger.om_usd += in_mode(g, mode, one.usd_per_h) + one.start_usd * started_mw
            ledger.non_renewable_mw += non_renewable_share(unit, fuels, system.fuels) * made_mw
            output_mw += made_mw
            if len(modes[g]) > 1:
                hour.reported["mixed_mwh", ""] += made_mw
                hour.reported["mixed_mmbtu", ""] += mmbtu
        if g in system.price_usd_per_mwh:
            ledger.om_usd += hour.series(system.price_usd_per_mwh[g]) * output_mw
        on_mw = used_mw(g) if g in committed else available_mw(g)
        most, least = share(g, system.most, 1), share(g, system.least, float(one.output[0]))
        rooms_mw = (most if g in committed else 1) * on_mw - output_mw, output_mw - least * on_mw
        ledger.running[g] = Running(one, on_mw, output_mw, *rooms_mw, available_mw(g) - on_mw)
        ledger.supply_mw[bus_of(unit, system)] += output_mw
        hour.reported["output_mwh", g] = output_mw

    @m.Constraint([g for g in committed if g in system.most])
    def hourly_maximum(m: Model, g: str) -> Term:
        """Output is within that hour's maximum."""
        return ledger.running[g].headroom_mw >= 0

    @m.Constraint([g for g in committed if g in system.least])
    def hourly_minimum(m: Model, g: str) -> Term:
        """And its minimum."""
        return ledger.running[g].footroom_mw >= 0

    def share_on(name: str) -> Term:
        return sum(ledger.running[g].on_mw / all_of[g].mw for g in grid.with_twins(name) if g in all_of)

    @m.Constraint([(g, other) for g, one in all_of.items() for other in one.unit.requires if other in all_of])
    def requires(m: Model, g: str, other: str) -> Term:
        """No more of a unit is on than of one that it requires. All of what is built is taken as the peak load."""
        if g in grid.in_blocks:
            return ledger.running[g].output_mw <= max(float(system.load_mw.max()), all_of[g].mw) * share_on(other)
        return used_mw(g) / all_of[g].mw <= share_on(other)

    _add_fuels(m, heat_mmbtu, ledger)


def _add_fuels(m: Model, heat_mmbtu: dict[Fuels, Term], ledger: Ledger) -> None:
    choices = dict(enumerate(fuels for fuels in heat_mmbtu if len(fuels) > 1))

    m.chosen_mmbtu = pyo.Var([(k, fuel) for k in choices for fuel in choices[k]], domain=pyo.NonNegativeReals)

    @m.Constraint(list(choices))
    def fuel_choice(m: Model, k: int) -> Term:
        """The fuels chosen make up the heat of the units that may burn them."""
        return sum(m.chosen_mmbtu[k, fuel] for fuel in choices[k]) == heat_mmbtu[choices[k]]

    for (_, fuel), mmbtu in m.chosen_mmbtu.items():
        ledger.burnt_mmbtu[fuel] += mmbtu
    for fuels in (fuels for fuels in heat_mmbtu if len(fuels) == 1):
        ledger.burnt_mmbtu[fuels[0]] += heat_mmbtu[fuels]


def _modes(unit: Unit, system: System) -> list[Fuels]:
    kinds = (tuple(sorted(f for f in unit.fuel_choices if system.fuels[f].renewable == kind)) for kind in (False, True))
    return [fuels for fuels in kinds if fuels] or [()]

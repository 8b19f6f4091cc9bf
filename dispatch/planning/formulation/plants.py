"""Renewable plants and flexible loads."""

from dataclasses import replace

import numpy as np
import pyomo.core as pyo

from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import bus_of, find_curtailment_groups, must_take_mw
from dispatch.model.inputs.limit_trajectories import owed_limits
from dispatch.planning.formulation.ledger import Ledger
from dispatch.planning.grid import PlanningGrid
from dispatch.planning.hour_model import HourModel
from systems.arrays import Floats


def add_to(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, system = hour.m, grid.system
    # The order of curtailment costs nothing, so it parts no plants here.
    unranked = tuple(plant.model_copy(update={"curtail_rank": 0}) for plant in system.renewables)
    groups = {one.plants[0].name: one.plants for one in find_curtailment_groups(replace(system, renewables=unranked))}

    def sized(name: str, mw: Floats) -> Term:
        return hour.series(mw) * hour.size(("mw", name))

    m.taken_mw = pyo.Var(list(groups), domain=pyo.NonNegativeReals)

    @m.Constraint(list(groups))
    def renewable_output(m: Model, p: str) -> Term:
        """Beyond what must be taken, no more is taken than is available."""
        return m.taken_mw[p] <= sum(
            sized(x.name, system.available_mw[x.name] - must_take_mw(x, system)) for x in groups[p]
        )

    for plant in system.renewables:
        name = plant.name
        ledger.available_mw[name] = sized(name, system.available_mw[name])
        # A group's first plant stands for it.
        ledger.output_mw[name] = sized(name, must_take_mw(plant, system)) + (m.taken_mw[name] if name in groups else 0)
        ledger.supply_mw[bus_of(plant, system)] += ledger.output_mw[name]
        hour.reported["available_mwh", name] = ledger.available_mw[name]
    hour.reported["plants_mwh", ""] = sum(ledger.output_mw.values())
    _add_flexible_loads(hour, grid, ledger)


def _add_flexible_loads(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, system = hour.m, grid.system
    loads = {load.name: load for load in system.flexible_loads}

    m.less_mw = pyo.Var(list(loads), domain=pyo.NonNegativeReals)
    m.more_mw = pyo.Var(list(loads), domain=pyo.NonNegativeReals)
    m.owed_mwh = pyo.Var(list(loads))

    @m.Constraint(list(loads), ["less", "more", "early", "late"])
    def shift_limits(m: Model, f: str, way: str) -> Term:
        """It draws from nothing up to what is plugged in, and is neither too far ahead nor too far behind."""
        own_mw, (least_mwh, most_mwh) = system.flexible_mw[f], owed_limits(system, loads[f], grid.span)
        amount, limit = {
            "less": (m.less_mw[f], own_mw),
            "more": (m.more_mw[f], np.maximum(system.most[f] - own_mw, 0)),
            "early": (-m.owed_mwh[f], -least_mwh),
            "late": (m.owed_mwh[f], most_mwh),
        }[way]
        return amount <= hour.series(limit) * hour.size(("mw", f))

    @m.Constraint(list(loads))
    def shift_energy(m: Model, f: str) -> Term:
        """What it does not draw in its own hour is owed to it."""
        return m.owed_mwh[f] == hour.before(m.owed_mwh[f]) + m.less_mw[f] - m.more_mw[f]

    for f, load in loads.items():
        ledger.supply_mw[bus_of(load, system)] += m.less_mw[f] - m.more_mw[f]
        ledger.om_usd += load.vom_usd_per_mwh * m.less_mw[f]

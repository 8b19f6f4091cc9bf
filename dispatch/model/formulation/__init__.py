"""One window of unit commitment as a mixed-integer program, a module for each constraint or family of them.

Whatever changes from window to window is a variable of the block `m.param`, which the solver is handed as data.
The last index of an hourly variable is its hour. docs/formulation.md gives each paper that is cited in full.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import pyomo.core as pyo

from dispatch.mid_term_schedule import MidTermSchedule
from dispatch.model.formulation import (
    capacity_cuts,
    commitment,
    curtailment,
    energy_limits,
    flexible_loads,
    fuel_choice,
    generation_limits,
    hourly_limits,
    hybrids,
    inertia,
    inverter_share,
    mid_term,
    min_units_online,
    min_up_down_time,
    network,
    non_spinning,
    objective,
    outages_and_must_run,
    piecewise_costs,
    power_balance,
    ramping,
    renewable_reserves,
    reserve_requirements,
    startup_costs,
    startup_shutdown_limits,
    storage,
    storage_reserves,
    unit_reserves,
)
from dispatch.model.formulation.declaration import ReserveOffer, Supply, SupplyKind
from dispatch.model.formulation.pyomo_types import Model
from dispatch.model.inputs.aggregation import AggregatedSystem, aggregate_by
from dispatch.soft_constraints import soft_constraints
from systems.system import System

# A module may use the variables of those before it. The order is also that of the rows and columns, so a change in it
# may pick another of several schedules that are within the MIP gap.
DECLARATIONS = (
    commitment.DECLARATION,
    outages_and_must_run.DECLARATION,
    min_up_down_time.DECLARATION,
    startup_costs.DECLARATION,
    generation_limits.DECLARATION,
    piecewise_costs.DECLARATION,
    hourly_limits.DECLARATION,
    fuel_choice.DECLARATION,
    storage.DECLARATION,
    flexible_loads.DECLARATION,
    network.DECLARATION,
    curtailment.DECLARATION,
    power_balance.DECLARATION,
    non_spinning.DECLARATION,
    unit_reserves.DECLARATION,
    renewable_reserves.DECLARATION,
    storage_reserves.DECLARATION,
    reserve_requirements.DECLARATION,
    ramping.DECLARATION,
    startup_shutdown_limits.DECLARATION,
    hybrids.DECLARATION,
    min_units_online.DECLARATION,
    inertia.DECLARATION,
    inverter_share.DECLARATION,
    energy_limits.DECLARATION,
    mid_term.DECLARATION,
    objective.DECLARATION,
)


def aggregate(system: System, span: range, schedule: MidTermSchedule | None = None) -> AggregatedSystem:
    """Clusters the units, and groups their reserves, as far as every module allows."""
    keys = [module.cluster_key for module in DECLARATIONS if module.cluster_key]
    alone = [module.holds_reserve_alone for module in DECLARATIONS if module.holds_reserve_alone]
    if system.rules.solver == "highs":  # the reference rests on no module's word
        keys, alone = [lambda one, system: one.unit.name], [lambda cluster, reserve, system: True]
    return replace(aggregate_by(system, span, keys, alone), mid_term=schedule)


def build_model(agg: AggregatedSystem) -> pyo.ConcreteModel:
    m = _sets(agg)
    # Any module may use these two sums. They are filled in once every module has its variables.
    m.supply_mw = pyo.Expression(get_args(SupplyKind), m.buses, m.hours, initialize=0)
    m.held_mw = pyo.Expression(m.reserves, m.hours, initialize=0)
    for module in DECLARATIONS:
        module.add_to(m, agg)
    supply = [one for module in DECLARATIONS if module.supply for one in module.supply(m, agg)]
    offers = [one for module in DECLARATIONS if module.reserve_offers for one in module.reserve_offers(m, agg)]
    _add_up(m, supply, offers)
    capacity_cuts.add_to(m, agg, supply, offers)
    return m


def _sets(agg: AggregatedSystem) -> Model:
    m, system = pyo.ConcreteModel(), agg.system
    m.param = pyo.Block()
    m.hours = pyo.RangeSet(0, agg.horizon_h - 1)
    m.param.in_data = pyo.Var(m.hours)  # zero in the hours of a window that lie past the end of the data
    m.buses = pyo.Set(initialize=agg.buses)
    m.units = pyo.Set(initialize=list(agg.clusters))
    m.curtailment_groups = pyo.Set(initialize=range(len(agg.curtailment_groups)))
    m.storage = pyo.Set(initialize=[device.name for device in system.storage])
    m.loads = pyo.Set(initialize=[load.name for load in system.flexible_loads])
    m.reserves = pyo.Set(initialize=[reserve.name for reserve in system.reserves])
    soft = [(rule.kind, rule.name) for rule in soft_constraints(system)]
    m.rule_shortfall = pyo.Var(soft, m.hours, domain=pyo.NonNegativeReals)
    return m


def _add_up(m: Model, supply: Sequence[Supply], offers: Sequence[ReserveOffer]) -> None:
    at_bus, held = defaultdict(list), defaultdict(list)
    for one in supply:
        at_bus[one.kind, one.bus].append(one)
    for (kind, b), resources in at_bus.items():
        for t in m.hours:
            m.supply_mw[kind, b, t].set_value(sum(one.mw(t) for one in resources))
    for offer in offers:
        for (r, _, t), mw in offer.mw.items():
            held[r, t].append(mw)
    for at, shares_mw in held.items():
        m.held_mw[at].set_value(sum(shares_mw))

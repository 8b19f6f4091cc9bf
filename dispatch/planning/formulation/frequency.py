"""Frequency security: units that must be on, the inertia floor and the inverter cap."""

import pyomo.core as pyo

from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.planning.formulation.ledger import Ledger
from dispatch.planning.formulation.reserves import of_one_unit
from dispatch.planning.formulation.storage import power_mw
from dispatch.planning.grid import PlanningGrid
from dispatch.planning.hour_model import HourModel
from dispatch.soft_constraints import soft_constraints
from systems.resources import VARIABLE_KINDS


def add_to(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, system, rules = hour.m, grid.system, grid.system.frequency
    kinds = "group", "group_output", "inertia", "inverter_share"
    prices = {(r.kind, r.name): r.usd for r in soft_constraints(system) if r.kind in kinds}
    groups, units = {g.name: g for g in system.groups}, {g: one.technology.unit for g, one in ledger.running.items()}

    m.rule_shortfall = pyo.Var(list(prices), domain=pyo.NonNegativeReals)
    hour.add_penalty("frequency security", sum(usd * m.rule_shortfall[rule] for rule, usd in prices.items()))

    singles = [g for g in units if grid.in_blocks.get(g) is False and any(g in k.units for k in system.groups)]
    m.single_on = pyo.Var(singles, bounds=(0, 1))

    # A waiver that turned on what is built would not be linear.
    chosen = {name for kind, name in grid.chosen if kind == "mw"}
    in_force = {k: hour.series(system.is_in_force(group, chosen)) for k, group in groups.items()}

    def count_on(g: str) -> Term:
        return ledger.running[g].on_mw / units[g].max_mw

    @m.Constraint(singles)
    def single_unit(m: Model, g: str) -> Term:
        """What is built as one unit counts as one, however large. It counts in full from its pattern's size."""
        return m.single_on[g] <= count_on(g)

    @m.Constraint(list(groups))
    def units_on(m: Model, k: str) -> Term:
        """At least the stated number of a group's units are on."""
        on = sum(m.single_on[g] if g in singles else count_on(g) for g in units if g in groups[k].units)
        return on + m.rule_shortfall["group", k] >= groups[k].min_on * in_force[k]

    @m.Constraint([k for k in groups if groups[k].min_mw])
    def output_floor(m: Model, k: str) -> Term:
        """A group's units together generate at least the stated power."""
        output_mw = sum(ledger.running[g].output_mw for g in units if g in groups[k].units)
        return output_mw + m.rule_shortfall["group_output", k] >= groups[k].min_mw * in_force[k]

    if rules.has_inertia_floor:
        _add_inertia(hour, grid, ledger)
    if rules.max_inverter_share is not None:
        _add_inverter_share(hour, grid, ledger, rules.max_inverter_share)


def _add_inertia(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, rules = hour.m, grid.system.frequency
    units = {g: one.technology.unit for g, one in ledger.running.items()}
    seconds = {g: unit.inertia_mws / unit.max_mw for g, unit in units.items()}
    inertia_mws = m.rule_shortfall["inertia", ""] + sum(seconds[g] * one.on_mw for g, one in ledger.running.items())
    inertia_mws += sum(device.inertia_s * power_mw(hour, grid, device) for device in grid.system.storage)
    covered_mw = rules.mw_per_mws * inertia_mws + ledger.fast_reserve_mw

    m.inertia_floor = pyo.Constraint(expr=inertia_mws >= rules.min_inertia_mws)
    if not rules.rocof_hz_per_s:
        return
    m.rocof_stated_loss = pyo.Constraint(expr=covered_mw >= rules.largest_loss_mw)

    @m.Constraint([g for g, unit in units.items() if unit.kind != "demand_response"])
    def rocof_unit_loss(m: Model, g: str) -> Term:
        """The rate of change of frequency is held after a unit trips, and takes its output and its inertia with it."""
        one = ledger.running[g]
        lost_mws = seconds[g] * of_one_unit(hour, grid, one, one.on_mw)
        return covered_mw - rules.mw_per_mws * lost_mws >= of_one_unit(hour, grid, one, one.output_mw)


def _add_inverter_share(hour: HourModel, grid: PlanningGrid, ledger: Ledger, share: float) -> None:
    m, system = hour.m, grid.system
    paired = {name for hybrid in system.hybrids for name in (hybrid.plant, hybrid.store)}
    net_mw = {h.name: ledger.output_mw.get(h.plant, 0) + ledger.output_mw.get(h.store, 0) for h in system.hybrids}
    net_mw |= {device.name: ledger.output_mw[device.name] for device in system.storage if device.name not in paired}
    plants = [plant.name for plant in system.renewables if plant.kind in VARIABLE_KINDS and plant.name not in paired]

    m.sent_mw = pyo.Var(list(net_mw), domain=pyo.NonNegativeReals)

    @m.Constraint(list(net_mw))
    def inverter_output(m: Model, k: str) -> Term:
        """Storage or a hybrid counts as an inverter when it sends, and as load when it draws."""
        return m.sent_mw[k] >= net_mw[k]

    @m.Constraint()
    def inverter_share(m: Model) -> Term:
        """Inverters supply at most the stated share of load."""
        load_mw = hour.series(system.load_mw) + sum(m.sent_mw[k] - net_mw[k] for k in net_mw)
        load_mw += sum(m.more_mw.values()) - sum(m.less_mw.values())
        sent_mw = sum(ledger.output_mw[name] for name in plants) + sum(m.sent_mw.values())
        return sent_mw <= share * load_mw + m.rule_shortfall["inverter_share", ""]

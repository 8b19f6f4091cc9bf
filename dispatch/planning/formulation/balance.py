"""Power balance at each bus, and a lossless DC network with all lines in service."""

from collections import defaultdict

import numpy as np
import pyomo.core as pyo

from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import bus_of, must_take_mw
from dispatch.planning.formulation.ledger import Ledger
from dispatch.planning.grid import PlanningGrid
from dispatch.planning.hour_model import HourModel
from systems.arrays import Floats
from systems.network import Network
from systems.resources import DEFAULT_BUS


def add_to(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, system, rules = hour.m, grid.system, grid.system.rules
    network = system.network
    load_mw = {bus: system.bus_load_mw[bus] for bus in network.buses} if network else {DEFAULT_BUS: system.load_mw}
    export_mw = _add_network(hour, network, rules.overload_usd_per_mwh) if network else {}
    forced_mw = {bus: mw for bus in load_mw if (mw := np.maximum(_forced_mw(grid, bus) - load_mw[bus], 0)).any()}

    m.unserved_mw = pyo.Var(list(load_mw), domain=pyo.NonNegativeReals)
    m.surplus_mw = pyo.Var(list(load_mw), domain=pyo.NonNegativeReals)
    m.forced_surplus_mw = pyo.Var(list(forced_mw), domain=pyo.NonNegativeReals)

    @m.Constraint(list(load_mw))
    def unserved_limit(m: Model, b: str) -> Term:
        """No more load is shed than there is."""
        return m.unserved_mw[b] <= hour.series(np.maximum(load_mw[b], 0))

    @m.Constraint(list(forced_mw))
    def forced_surplus(m: Model, b: str) -> Term:
        """A surplus that the grid has already is no cost of a plan, so nothing is built for the sake of its penalty."""
        return m.forced_surplus_mw[b] <= hour.series(forced_mw[b])

    @m.Constraint(list(load_mw))
    def energy_balance(m: Model, b: str) -> Term:
        """Supply less exports equals the load that is served plus the surplus."""
        dumped_mw = m.surplus_mw[b] + (m.forced_surplus_mw[b] if b in forced_mw else 0)
        return ledger.supply_mw[b] - export_mw.get(b, 0) + m.unserved_mw[b] - dumped_mw == hour.series(load_mw[b])

    ledger.unserved_mw = sum(m.unserved_mw.values())
    hour.costs_usd += [
        rules.unserved_usd_per_mwh * ledger.unserved_mw,
        rules.surplus_usd_per_mwh * sum(m.surplus_mw.values()),
    ]
    hour.reported["unserved_mwh", ""] = ledger.unserved_mw
    hour.reported["surplus_mwh", ""] = sum(m.surplus_mw.values()) + sum(m.forced_surplus_mw.values())


def _forced_mw(grid: PlanningGrid, bus: str) -> Floats:
    """The output that must be taken from what is there whatever is chosen."""
    system, none = grid.system, np.zeros_like(grid.system.load_mw)
    here = {r.name for r in system.resources if bus_of(r, system) == bus and ("mw", r.name) not in grid.chosen}
    plants_mw = sum((must_take_mw(plant, system) for plant in system.renewables if plant.name in here), none)
    running = (unit for unit in system.units if unit.name in here and unit.must_run)
    return sum(
        (np.maximum(system.least.get(u.name, 0), u.min_mw) * ~system.on_outage[u.name] for u in running), plants_mw
    )


def _add_network(hour: HourModel, network: Network, overload_usd: float) -> dict[str, Term]:
    """Gives what each bus exports."""
    m, references = hour.m, {island[0] for island in network.islands}
    links = {link.name: link for link in network.links}

    m.angle = pyo.Var([bus for bus in network.buses if bus not in references])
    m.link_mw = pyo.Var(list(links), bounds=lambda m, k: (-links[k].reverse_mw, links[k].limit_mw))

    def angle(bus: str) -> Term:
        return 0 if bus in references else m.angle[bus]

    flow_mw = {k.name: (angle(k.from_bus) - angle(k.to_bus)) / (k.reactance_pu * k.ratio) for k in network.lines}
    flow_mw |= dict(m.link_mw.items())
    limits = {k.name: (flow_mw[k.name], k.limit_mw, k.limit_mw) for k in network.lines if k.limit_mw is not None}
    for cut in network.interfaces:
        limits[cut.name] = sum(sign * flow_mw[k] for k, sign in cut.signs.items()), cut.limit_mw, cut.reverse_mw

    m.overload_mw = pyo.Var(list(limits), domain=pyo.NonNegativeReals)

    @m.Constraint(list(limits), [1, -1])
    def flow_limit(m: Model, k: str, sign: int) -> Term:
        """Flow is within its limit in each direction, or is paid for as overload."""
        return sign * limits[k][0] - m.overload_mw[k] <= limits[k][sign]

    hour.add_penalty("line limits", overload_usd * sum(m.overload_mw.values()))
    for name, (mw, *most_mw) in (
        limits | {k: (flow_mw[k], v.limit_mw, v.reverse_mw) for k, v in links.items()}
    ).items():
        hour.reported["forward_room_mw", name], hour.reported["reverse_room_mw", name] = (
            most_mw[0] - mw,
            most_mw[1] + mw,
        )
    export_mw: dict[str, Term] = defaultdict(float)
    for branch in (*network.lines, *network.links):
        export_mw[branch.from_bus] += flow_mw[branch.name]
        export_mw[branch.to_bus] -= flow_mw[branch.name]
    return export_mw

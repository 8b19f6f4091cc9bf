"""What each bus injects into the lines and links of a lossless DC network. Exports add up to zero, so none is supply.

`security_constraints.py` adds the limits on flows as they bind.
"""

from collections.abc import Hashable

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem, bus_of
from dispatch.model.inputs.unit_clusters import UnitCluster
from systems.system import System


def add_to(m: Model, agg: AggregatedSystem) -> None:
    network = agg.system.network
    links = {link.name: link for link in network.links} if network else {}
    limited = [limit.name for limit in (*network.lines, *network.interfaces)] if network else []

    m.injection_mw = pyo.Var(m.buses if network else [], m.hours)
    m.link_mw = pyo.Var(list(links), m.hours, bounds=lambda m, k, t: (-links[k].reverse_mw, links[k].limit_mw))
    m.overload_mw = pyo.Var(limited, m.hours, domain=pyo.NonNegativeReals)

    @m.Expression(m.buses, m.hours)
    def export_mw(m: Model, b: str, t: int) -> Term:
        by_link = sum(m.link_mw[k, t] * ((link.from_bus == b) - (link.to_bus == b)) for k, link in links.items())
        return m.injection_mw[b, t] + by_link if network else 0

    @m.Constraint(range(len(network.islands)) if network else [], m.hours)
    def island_balance(m: Model, i: int, t: int) -> Term:
        """Lines lose nothing, so what an island's buses send into them adds up to zero."""
        assert network
        return sum(m.injection_mw[b, t] for b in network.islands[i]) == 0


def cluster_key(one: UnitCluster, system: System) -> Hashable:
    return bus_of(one.unit, system)


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=cluster_key, holds_reserve_alone=None)

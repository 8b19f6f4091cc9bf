"""Hybrids: a plant and storage behind one grid connection."""

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem


def add_to(m: Model, agg: AggregatedSystem) -> None:
    system = agg.system
    hybrids = {hybrid.name: hybrid for hybrid in system.hybrids}
    # Each list has one entry, or none where a study has removed the plant or the storage.
    curtailment_groups = {
        h: [p for p, group in enumerate(agg.curtailment_groups) if group.hybrid == h] for h in hybrids
    }
    storage = {h: [s for s in m.storage if s == hybrids[h].store] for h in hybrids}
    clipping = [h for h in hybrids if h in system.clipped_mw]

    m.param.clipped_mw = pyo.Var(clipping, m.hours)

    @m.Expression(list(hybrids), m.hours)
    def hybrid_mw(m: Model, h: str, t: int) -> Term:
        plant_mw = sum(m.param.available_mw[p, t] - m.curtailed_mw[p, t] for p in curtailment_groups[h])
        return plant_mw + sum(m.discharge_mw[s, t] - m.charge_mw[s, t] for s in storage[h])

    def reserve_mw(h: str, direction: str, t: int) -> Term:
        products = [reserve.name for reserve in system.reserves if reserve.direction == direction]
        offers = [(m.renewable_reserve_mw, p) for p in curtailment_groups[h]] + [
            (m.storage_reserve_mw, s) for s in storage[h]
        ]
        return sum(held[r, who, t] for held, who in offers for r in products if (r, who, t) in held)

    @m.Constraint(list(hybrids), m.hours)
    def hybrid_export(m: Model, h: str, t: int) -> Term:
        """Net output plus up reserve fits inside the connection."""
        return m.hybrid_mw[h, t] + reserve_mw(h, "up", t) <= hybrids[h].limit_mw

    @m.Constraint(list(hybrids), m.hours)
    def hybrid_import(m: Model, h: str, t: int) -> Term:
        """Net output less down reserve draws from the grid only if it may, and then within the connection."""
        return m.hybrid_mw[h, t] - reserve_mw(h, "down", t) >= -hybrids[h].limit_mw * hybrids[h].grid_charging

    @m.Constraint(clipping, m.hours)
    def clipped_recovery(m: Model, h: str, t: int) -> Term:
        """Its storage recovers no more than is clipped."""
        return m.recovered_mw[hybrids[h].store, t] <= m.param.clipped_mw[h, t]


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)

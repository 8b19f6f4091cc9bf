"""Reserve from storage, within its power and backed by its state of charge."""

from collections.abc import Iterator

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration, ReserveOffer
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem


def add_to(m: Model, agg: AggregatedSystem) -> None:
    storage = {device.name: device for device in agg.system.storage}
    reserves = {reserve.name: reserve for reserve in agg.system.reserves}
    offers = [(r, s) for r in reserves for s in storage if r in storage[s].reserves]
    ways = list(dict.fromkeys((s, way) for way in ("up", "down") for r, s in offers if reserves[r].direction == way))

    m.storage_reserve_mw = pyo.Var(offers, m.hours, domain=pyo.NonNegativeReals)

    def products(s: str, way: str) -> list[str]:
        return [r for r, holder in offers if holder == s and reserves[r].direction == way]

    @m.Constraint(ways, m.hours)
    def storage_reserve_power(m: Model, s: str, way: str, t: int) -> Term:
        """Its reserve is the distance from its net output to its power limit."""
        used_mw = m.discharge_mw[s, t] - m.charge_mw[s, t] if way == "up" else m.intake_mw[s, t] - m.discharge_mw[s, t]
        return sum(m.storage_reserve_mw[r, s, t] for r in products(s, way)) + used_mw <= m.param.storage_power_mw[s, t]

    @m.Constraint(ways, m.hours)
    def storage_reserve_energy(m: Model, s: str, way: str, t: int) -> Term:
        """Each MW of it is backed for its duration by deliverable energy, or by room, at the hour's end."""
        efficiency = storage[s].round_trip_efficiency ** 0.5
        backed_mwh = sum(m.storage_reserve_mw[r, s, t] * reserves[r].duration_minutes / 60 for r in products(s, way))
        if way == "up":
            return backed_mwh <= efficiency * (m.stored_mwh[s, t] - storage[s].min_mwh)
        return efficiency * backed_mwh <= storage[s].max_mwh - m.stored_mwh[s, t]


def reserve_offers(m: Model, agg: AggregatedSystem) -> Iterator[ReserveOffer]:
    yield ReserveOffer(m.storage_reserve_mw, within_capacity=True)


DECLARATION = Declaration(
    add_to, supply=None, reserve_offers=reserve_offers, cluster_key=None, holds_reserve_alone=None
)

"""How much capacity must be on, from the supply and the reserve offers that the modules declare.

It follows from the constraints, so it is no row of its own: `solver/mir_cuts.py` rounds it into cuts.
"""

from collections.abc import Sequence
from typing import get_args

import pyomo.core as pyo

from dispatch.model.formulation.declaration import ReserveOffer, Supply, SupplyKind
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem

TRIPS = 3  # only the largest units' trips call for much


def add_to(m: Model, agg: AggregatedSystem, supply: Sequence[Supply], offers: Sequence[ReserveOffer]) -> None:
    units, zone_of = {g: cluster.unit for g, cluster in agg.clusters.items()}, agg.system.zone_of
    beyond_capacity = {r for offer in offers if not offer.within_capacity for r, _, _ in offer.mw}
    up = [r for r in agg.system.reserves if r.direction == "up" and r.name not in beyond_capacity]
    spinning = [r for r in up if r.kind != "non_spinning"]
    can_trip = [g for g in units if units[g].kind != "demand_response"]
    largest = sorted(can_trip, key=lambda g: -units[g].max_mw)[:TRIPS]
    # Each need is some reserves, and a unit that does not count because they cover its loss.
    needs: list[tuple[list[str], str | None]] = [([r.name for r in spinning], None)]
    for reserve in (r for r in spinning if r.largest_unit):
        needs += [([reserve.name], g) for g in largest if reserve.zone in ("", zone_of.get(units[g].bus))]
    floors = [group for group in agg.system.groups if group.min_mw]
    others = [[one for one in supply if one.kind == kind and not one.unit] for kind in get_args(SupplyKind)]

    def net_load_mw(t: int) -> Term:
        """What is left for the units, with all other supply at its capacity."""
        load_mw = sum(m.param.load_mw[b, t] - m.param.must_take_mw[b, t] - m.unserved_mw[b, t] for b in m.buses)
        return load_mw - sum(sum(one.capacity_mw(t) for one in of_kind) for of_kind in others)

    def spare_mw(m: Model, k: int, t: int) -> Term:
        """Committed capacity less net load and up reserve, or less a group's floor, which is never negative."""
        if k >= len(needs):
            floor = floors[k - len(needs)]
            rated_mw = sum(one.capacity_mw(t) for one in supply if one.unit in floor.units)
            floor_mw = floor.min_mw * m.param.group_in_force[floor.name, t]
            return rated_mw + m.rule_shortfall["group_output", floor.name, t] - floor_mw
        reserves, lost = needs[k]
        reserve_mw = sum(m.param.required_mw[r, t] - m.shortfall_mw[r, t] for r in reserves)
        return sum(one.capacity_mw(t) for one in supply if one.unit and one.unit != lost) - net_load_mw(t) - reserve_mw

    m.spare_mw = pyo.Expression(range(len(needs) + len(floors)), m.hours, rule=spare_mw)

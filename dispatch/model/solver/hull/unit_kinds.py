"""Kinds of unit: clusters that are so alike in a single hour that a set need only count them together."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np

from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.unit_clusters import UnitCluster
from systems.arrays import Flags, Floats, Ints
from systems.system import System
from systems.units import Unit

# A kind is costed as its cheapest member, so a wider margin would loosen the bound.
COSTS_APART = 0.01
MOST_SETS = 6000


@dataclass(frozen=True)
class UnitKinds:
    units: list[Unit]  # the first of each kind
    of_cluster: Ints
    of_segment: Ints  # for each segment of each cluster, its place among the kinds' segments
    owner: Ints  # the kind of each of those
    width_mw: Floats
    min_mw: Floats
    max_mw: Floats

    def total(self, by_cluster: Floats) -> Floats:
        return np.asarray((self.of_cluster == np.arange(len(self.units))[:, None]) @ by_cluster)

    def listed(self, least: Ints, most: Ints) -> Flags:
        """The kinds that the sets are made of: those with no choice, and as many of the largest as fit."""
        listed, sets = least == most, 1
        for at in np.lexsort((-self.min_mw, -self.max_mw)):
            if (more := sets * int(most[at] - least[at] + 1)) <= MOST_SETS:
                listed[at], sets = True, more
        return np.asarray(listed)


def find_kinds(agg: AggregatedSystem) -> UnitKinds:
    firsts: list[UnitCluster] = []
    alike: dict[Hashable, list[tuple[int, Floats]]] = {}
    of_cluster = []
    for cluster in agg.clusters.values():
        others, usd = alike.setdefault(_shape(cluster, agg.system), []), _usual_usd(cluster, agg.system)
        kind = next((at for at, theirs in others if np.allclose(usd, theirs, rtol=COSTS_APART)), len(firsts))
        if kind == len(firsts):
            firsts.append(cluster)
            others.append((kind, usd))
        of_cluster.append(kind)
    sizes = np.array([len(one.segments) for one in firsts], dtype=np.int64)
    begins = sizes.cumsum() - sizes
    return UnitKinds(
        units=[one.unit for one in firsts],
        of_cluster=np.array(of_cluster, dtype=np.int64),
        of_segment=np.array([begins[kind] + k for kind in of_cluster for k in range(sizes[kind])], dtype=np.int64),
        owner=np.repeat(np.arange(len(firsts)), sizes),
        width_mw=np.array([segment.width_mw for one in firsts for segment in one.segments]),
        min_mw=np.array([one.unit.min_mw for one in firsts]),
        max_mw=np.array([one.unit.max_mw for one in firsts]),
    )


def _shape(cluster: UnitCluster, system: System) -> Hashable:
    unit = cluster.unit
    widths_mw = tuple(segment.width_mw for segment in cluster.segments)
    groups = tuple(unit.name in group.units for group in system.groups)
    return (
        unit.min_mw,
        unit.max_mw,
        widths_mw,
        groups,
        unit.reserves,
        unit.kind,
        unit.bus,
        unit.fuels,
        unit.price_profile,
    )


def _usual_usd(cluster: UnitCluster, system: System) -> Floats:
    """An hour at minimum output, and each segment's MWh."""
    unit = cluster.unit
    fuel_usd = system.fuels[unit.fuel].price_usd_per_mmbtu if unit.fuel else 0
    least_usd = (
        cluster.min_fuel_mmbtu_per_h * fuel_usd + cluster.min_cost_usd_per_h + unit.vom_usd_per_mwh * unit.min_mw
    )
    slopes = (part.mmbtu_per_mwh * fuel_usd + part.usd_per_mwh + unit.vom_usd_per_mwh for part in cluster.segments)
    return np.array([least_usd, *slopes])

"""What the model's reserves and groups ask of each set of units in each hour. Each figure follows from its rows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.solver.hull.hour import Hours
from dispatch.model.solver.hull.unit_kinds import UnitKinds
from systems.arrays import Flags, Floats
from systems.resources import Reserve
from systems.system import System


def spinning(system: System, direction: str) -> Flags:
    """Which of the reserves are held in the units' own room. To leave out the others relaxes the hour."""
    return np.array([r.direction == direction and r.kind != "non_spinning" for r in system.reserves], dtype=bool)


@dataclass(frozen=True)
class HourRules:
    agg: AggregatedSystem
    kinds: UnitKinds
    listed: Flags
    counts: Floats  # by kind and set, and zero for a kind that is not listed
    lower: Floats  # the counts' bounds, by kind and hour
    upper: Floats
    data: Callable[[str], Floats]  # a parameter's values, by thing and hour

    def hours(self) -> Hours:
        data, kinds, storage_mw = self.data, self.kinds, self._total(self.data("storage_power_mw"))
        least_mw = self._total(self.lower * (kinds.min_mw * ~self.listed)[:, None])
        return Hours(
            self._total(data("load_mw")) - self._total(data("must_take_mw")),
            self._total(data("available_mw")),
            least_mw - storage_mw - self._total(data("spare_draw_mw")),
            self._of_rest(kinds.max_mw) + storage_mw + self._total(data("own_draw_mw")),
            *self._up_reserve_mw(),
            self._floor_mw(),
        )

    def lacking_units(self) -> Floats:
        """By hour and set: how many the groups lack in all."""
        lacking = np.zeros((self.lower.shape[1], 1))
        for group, in_force in zip(self.agg.system.groups, self.data("group_in_force"), strict=True):
            member = np.array([unit.name in group.units for unit in self.kinds.units], dtype=float)
            lacking = lacking + (group.min_on * in_force[:, None] - member @ self.counts - self._of_rest(member)).clip(
                0
            )
        return lacking

    def is_ruled_out(self) -> Flags:
        """By hour and set: whether an outage or a must-run unit forbids it."""
        varying = self.listed & ((np.ptp(self.lower, axis=1) > 0) | (np.ptp(self.upper, axis=1) > 0))
        counts, lower, upper = self.counts[varying, None], self.lower[varying, :, None], self.upper[varying, :, None]
        return np.asarray(((counts < lower) | (counts > upper)).any(axis=0))

    def _up_reserve_mw(self) -> tuple[Floats, Floats]:
        """`Hours.ceiling_mw` and `Hours.least_need_mw`."""
        system, kinds, required_mw = self.agg.system, self.kinds, self.data("required_mw")
        is_up = spinning(system, "up")
        room_mw = (kinds.max_mw - kinds.min_mw) * self._offers("up")
        rated_mw, all_room_mw, all_mw = (
            kinds.max_mw @ self.counts,
            room_mw @ self.counts,
            self._total(required_mw[is_up]),
        )
        ceiling_mw, need_mw = rated_mw - all_mw, (all_mw - all_room_mw).clip(0)
        for at in np.flatnonzero(is_up):
            if (reserve := system.reserves[at]).largest_unit:
                # The unit that trips takes all its capacity from this reserve, and at least its minimum from them all.
                at_risk, own_mw = (self.counts > 0) & self._may_trip(reserve)[:, None], required_mw[at, :, None]
                rating_mw, least_mw, lost_mw = (
                    (at_risk * mw[:, None]).max(axis=0) for mw in (kinds.max_mw, kinds.min_mw, room_mw + kinds.min_mw)
                )
                ceiling_mw = np.minimum(ceiling_mw, rated_mw - np.maximum(own_mw + rating_mw, all_mw + least_mw))
                need_mw = np.maximum(need_mw, own_mw + lost_mw - all_room_mw)
        return ceiling_mw, need_mw

    def _floor_mw(self) -> Floats:
        """From down reserve, less the most that all else could hold, and from each group's floor."""
        agg, system, kinds, is_down = self.agg, self.agg.system, self.kinds, spinning(self.agg.system, "down")
        down = {reserve.name for reserve in system.reserves if reserve.direction == "down"}
        plants, stores = (
            [not down.isdisjoint(one.reserves) for one in some] for some in (agg.curtailment_groups, system.storage)
        )
        others_mw = self._total(self.data("available_mw")[plants]) + 2 * self._total(
            self.data("storage_power_mw")[stores]
        )
        others_mw += self._of_rest((kinds.max_mw - kinds.min_mw) * self._offers("down"))
        floor_mw = kinds.min_mw @ self.counts + (self._total(self.data("required_mw")[is_down]) - others_mw)
        for group, in_force in zip(system.groups, self.data("group_in_force"), strict=True):
            member = np.array([unit.name in group.units for unit in kinds.units])
            own_mw = group.min_mw * in_force[:, None] - self._of_rest(kinds.max_mw * member)
            floor_mw = np.maximum(floor_mw, own_mw + (kinds.min_mw * ~member) @ self.counts)
        return np.asarray(floor_mw)

    def _offers(self, direction: str) -> Flags:
        system = self.agg.system
        names = {r.name for r, is_one in zip(system.reserves, spinning(system, direction), strict=True) if is_one}
        return np.array([not names.isdisjoint(unit.reserves) for unit in self.kinds.units])

    def _may_trip(self, reserve: Reserve) -> Flags:
        zone_of = self.agg.system.zone_of
        return np.array(
            [u.kind != "demand_response" and reserve.zone in ("", zone_of.get(u.bus)) for u in self.kinds.units]
        )

    def _of_rest(self, each: Floats) -> Floats:
        """The most that the units which are in no set add up to."""
        return self._total(self.upper * (each * ~self.listed)[:, None])

    @staticmethod
    def _total(by_hour: Floats) -> Floats:
        return np.asarray(by_hour.sum(axis=0)[:, None])

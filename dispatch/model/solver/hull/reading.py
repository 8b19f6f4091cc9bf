"""Reads the simpler hour of `hour.py` off a window, with the sums that tie it to the window's own variables."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from dispatch.model.formulation.pyomo_types import Model
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.solver.columns import DISPATCH, TOLERANCE
from dispatch.model.solver.hull.hour import HourCosts, Penalties, merit_order
from dispatch.model.solver.hull.rules import HourRules, spinning
from dispatch.model.solver.hull.unit_kinds import find_kinds
from dispatch.model.solver.matrix import Matrix, Program
from dispatch.soft_constraints import soft_constraints
from systems.arrays import Flags, Floats, Ints

# Where the sets hold less than this share of the capacity that has a choice, their hull is hardly tighter.
LEAST_LISTED_SHARE = 0.5
KNOWN = (
    *DISPATCH,
    *("on", "charge_mw", "discharge_mw", "less_mw", "more_mw", "injection_mw", "link_mw"),
    *("storage_reserve_mw", "non_spinning_mw"),
)
Term = tuple[Ints, Floats | float]  # columns by thing and hour, and a weight for each thing


@dataclass(frozen=True)
class HullWindow:
    """Of the hours whose commitment is integer. Each matrix takes a solution to a figure for each hour."""

    costs: HourCosts
    set_usd: Floats  # by hour and set: the penalties for its counts alone. Infinite if it is ruled out.
    counts: sparse.csr_array  # a row for each listed kind, for each hour in turn
    cost_usd: sparse.csr_array  # the part of the objective that `costs` stands for
    flexible_mw: sparse.csr_array
    reserve_mw: sparse.csr_array
    other_cost: Floats  # the rest of the objective, by column. None of it is negative for a column of `dispatch`.
    dispatch: Flags  # the columns that `costs` chooses by itself


def knows_all_supply(m: Model, matrix: Matrix) -> bool:
    """Power or reserve from a module that the simpler hour lacks would make its bound too high."""
    rows = np.append(matrix.rows(m.energy_balance), matrix.rows(m.reserve_requirement))
    known = np.concatenate([matrix.columns(name).ravel() for name in KNOWN])
    return bool(np.isin(matrix.coefficients[rows].indices, known).all())


class HullReader:
    def __init__(self, agg: AggregatedSystem, m: Model, matrix: Matrix) -> None:
        system, self._agg, self._matrix, self._kinds = agg.system, agg, matrix, find_kinds(agg)
        self.balance_rows = matrix.rows(m.energy_balance).reshape(-1, agg.horizon_h)
        self._choices = matrix.coefficients[matrix.rows(m.fuel_choice)]
        self._choice_sets = np.array([k for k, _ in matrix.keys("chosen_mmbtu")])
        is_up, is_down = spinning(system, "up"), spinning(system, "down")
        up = {reserve.name for reserve, is_one in zip(system.reserves, is_up, strict=True) if is_one}
        self._stored_reserve = matrix.columns("storage_reserve_mw")[
            [r in up for r, _ in matrix.keys("storage_reserve_mw")]
        ]
        rules, soft, slacks = system.rules, soft_constraints(system), matrix.columns("rule_shortfall")
        floors = [at for at, rule in enumerate(soft) if rule.kind == "group_output"]
        self._penalties = penalties = Penalties(
            unserved=rules.unserved_usd_per_mwh,
            surplus=rules.surplus_usd_per_mwh,
            shortfall=min(rules.reserve_shortfall_usd_per_mwh, rules.unserved_usd_per_mwh),
            under_floor=min([rules.reserve_shortfall_usd_per_mwh, *(soft[at].usd for at in floors)]),
        )
        self._slacks: list[Term] = [
            (matrix.columns("unserved_mw"), penalties.unserved),
            (matrix.columns("surplus_mw"), penalties.surplus),
            (matrix.columns("shortfall_mw")[is_up], penalties.shortfall),
            (matrix.columns("shortfall_mw")[is_down], penalties.under_floor),
            (slacks[floors], penalties.under_floor),
            (slacks[[rule.kind == "group" for rule in soft]], rules.group_shortfall_usd_per_h),
        ]

    def read(self, program: Program, integer: Flags) -> HullWindow | None:
        """None if the units have no choice, or are too many."""
        of, kinds, system = self._matrix.columns, self._kinds, self._agg.system
        count_h = int(integer[of("on")].all(axis=0).sum())
        on, segments = of("on")[:, :count_h], of("segment_mw")[:, :count_h]
        lower = kinds.total(np.ceil(program.lower[on] - TOLERANCE))
        upper = kinds.total(np.floor(program.upper[on] + TOLERANCE))
        least, most = lower.min(axis=1).astype(np.int64), upper.max(axis=1).astype(np.int64)
        listed, choice_mw = kinds.listed(least, most), (most - least) * kinds.max_mw
        if choice_mw[listed].sum() <= LEAST_LISTED_SHARE * choice_mw.sum():
            return None
        sizes = np.where(listed, most - least + 1, 1)
        every = np.indices(sizes[sizes > 1].tolist()).reshape(int((sizes > 1).sum()), -1)
        counts = np.repeat((least * listed)[:, None], every.shape[1], axis=1).astype(float)
        counts[sizes > 1] += every

        cost = self._with_fuel_at_its_units(program.cost)
        on_usd, segment_usd = np.full(listed.size, np.inf), np.full(kinds.owner.size, np.inf)
        np.minimum.at(on_usd, kinds.of_cluster, cost[on].min(axis=1))
        np.minimum.at(segment_usd, kinds.of_segment, cost[segments].min(axis=1))
        own = listed[kinds.owner]
        sets = merit_order(counts, kinds.min_mw, on_usd, kinds.owner[own], kinds.width_mw[own], segment_usd[own])

        def sums(*terms: Term) -> sparse.csr_array:
            columns = np.vstack([some[:, :count_h] for some, _ in terms])
            weights = np.concatenate([np.broadcast_to(weight, len(some)) for some, weight in terms])
            entries = np.tile(weights, count_h), columns.T.ravel(), np.arange(count_h + 1) * len(columns)
            return sparse.csr_array(entries, (count_h, cost.size))

        def data(name: str) -> Floats:
            return self._matrix.datum(program, name)[:, :count_h]

        rules = HourRules(self._agg, kinds, listed, counts, lower, upper, data)
        is_listed, is_own = listed[kinds.of_cluster], own[kinds.of_segment]
        running = (
            (on[is_listed], on_usd[kinds.of_cluster[is_listed]]),
            (segments[is_own], segment_usd[kinds.of_segment[is_own]]),
        )
        cost_usd, rest = sums(*running, *self._slacks), kinds.of_cluster[~is_listed]
        moving = (of("discharge_mw"), 1), (of("charge_mw"), -1), (of("less_mw"), 1), (of("more_mw"), -1)
        flexible_mw = sums(*moving, (on[~is_listed], kinds.min_mw[rest]), (segments[~is_own], 1))
        span_mw = (kinds.max_mw - kinds.min_mw)[rest]
        reserve_mw = sums((self._stored_reserve, 1), (on[~is_listed], span_mw), (segments[~is_own], -1))
        dispatch = np.zeros(cost.size, dtype=bool)
        for name in (*DISPATCH, "rule_shortfall"):
            dispatch[of(name)[:, :count_h]] = True
        dispatch[segments[~is_own]] = False
        places = (listed.cumsum() - 1)[kinds.of_cluster[is_listed], None] + np.arange(count_h) * listed.sum()
        entries = np.ones(places.size), (places.ravel(), on[is_listed].ravel())
        has = bool(flexible_mw.nnz), bool(reserve_mw.nnz)
        return HullWindow(
            costs=HourCosts(replace(sets, counts=counts[listed]), rules.hours(), self._penalties, *has),
            set_usd=np.where(
                rules.is_ruled_out(), np.inf, system.rules.group_shortfall_usd_per_h * rules.lacking_units()
            ),
            counts=sparse.csr_array(entries, (count_h * int(listed.sum()), cost.size)),
            cost_usd=cost_usd,
            flexible_mw=flexible_mw,
            reserve_mw=reserve_mw,
            other_cost=cost - cost_usd.sum(axis=0),
            dispatch=dispatch,
        )

    def _with_fuel_at_its_units(self, cost: Floats) -> Floats:
        """Units with a choice of fuels pay through that choice. This moves the cheapest one's price onto them."""
        if not self._choice_sets.size:
            return cost
        prices = cost[chosen := self._matrix.columns("chosen_mmbtu")]
        cheapest = np.ravel([prices[self._choice_sets == k].min(axis=0) for k in np.unique(self._choice_sets)])
        signs = np.sign(self._choices[:, chosen.ravel()].sum(axis=1))
        return np.asarray(cost - (signs * cheapest) @ self._choices)

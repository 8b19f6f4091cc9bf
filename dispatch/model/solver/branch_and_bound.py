"""Branch and bound on one warm LP.

A window's fractional values come in a few runs of hours, each of which one branch settles. So a few dozen nodes do,
and they take less time than HiGHS's MIP solver needs to set up.
"""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Protocol

import numpy as np

from dispatch.model.solver.columns import TOLERANCE, IntegerColumns, is_fractional
from dispatch.model.solver.highs import Basis, Solution
from systems.arrays import Flags, Floats, Ints


class Relaxation(Protocol):
    """An LP over the window's columns. A solution's `bound` is proven, and may be below its `objective`."""

    lower: Floats
    upper: Floats

    def solve(self, columns: Ints, lower: Floats, upper: Floats) -> Solution | None: ...

    def basis(self, x: Floats) -> Basis | None: ...


@dataclass(order=True)
class _Node:
    bound_usd: float
    newest_first: int
    lower: Floats = field(compare=False)
    upper: Floats = field(compare=False)
    split: tuple[int, float] | None = field(
        default=None, compare=False
    )  # once solved: the column to branch on and its value


class BranchAndBound:
    """Dives from the node with the least bound, again and again."""

    def __init__(
        self,
        subproblem: Relaxation,
        integers: IntegerColumns,
        integer: Flags,
        tolerance_usd: float,
        bound_usd: float = -np.inf,
    ) -> None:
        self._subproblem, self._integers, self._tolerance_usd = subproblem, integers, max(tolerance_usd, 1e-6)
        self._is_open = integer[integers.columns] & (subproblem.lower < subproblem.upper)[integers.columns]
        self._columns = integers.columns[self._is_open]
        self._places = self._is_open.ravel().cumsum() - 1
        self._order, self._solved = count(0, -1), 0
        self._best: Solution | None = None
        self._to_beat_usd = self._closed_usd = np.inf
        self._open = [_Node(bound_usd, 0, subproblem.lower[self._columns], subproblem.upper[self._columns])]

    def search(self, nodes: int, to_beat_usd: float = np.inf) -> Solution | None:
        """The best that is found below `to_beat_usd`. With nothing to beat, it takes more nodes if it must."""
        self._to_beat_usd = to_beat_usd

        def is_spent() -> bool:
            return self._solved >= nodes + (4 * self._columns.size if self._to_beat_usd == np.inf else 0)

        while self._open and self._is_promising(self._open[0].bound_usd) and not is_spent():
            self._dive(heapq.heappop(self._open), is_spent)
        bound_usd = min(self._closed_usd, self._open[0].bound_usd if self._open else np.inf)
        return self._best and replace(self._best, bound=bound_usd)

    def _dive(self, first: _Node, is_spent: Callable[[], bool]) -> None:
        node = first if first.split else self._solve(first)
        while node and not is_spent():
            # Up comes first, since too little capacity costs far more than too much.
            up, down = self._children(node)
            child = self._solve(up)
            if child and child.bound_usd - node.bound_usd <= self._tolerance_usd:
                heapq.heappush(self._open, down)
                node = child
            else:
                solved = sorted(filter(None, (child, self._solve(down))))
                node = solved.pop(0) if solved else None
                for later in solved:
                    heapq.heappush(self._open, later)
        if node:
            heapq.heappush(self._open, node)

    def _children(self, node: _Node) -> tuple[_Node, _Node]:
        assert node.split
        (at, value), lower, upper = node.split, node.lower.copy(), node.upper.copy()
        lower[at], upper[at] = np.ceil(value), np.floor(value)
        down = _Node(node.bound_usd, next(self._order), node.lower, upper)
        up = _Node(node.bound_usd, next(self._order), lower, node.upper)
        return up, down

    def _solve(self, node: _Node) -> _Node | None:
        """None if that closes the node."""
        self._solved += 1
        if not (found := self._subproblem.solve(self._columns, node.lower, node.upper)):
            return None
        node.bound_usd = max(node.bound_usd, found.bound)
        if self._is_promising(node.bound_usd):
            node.split = self._choose(self._integers.values(found.x) * self._is_open)
            if node.split:
                return node
            if found.objective < self._to_beat_usd:
                self._best, self._to_beat_usd = replace(found, basis=self._subproblem.basis(found.x)), found.objective
        self._closed_usd = min(self._closed_usd, node.bound_usd)
        return None

    def _is_promising(self, bound_usd: float) -> bool:
        return bound_usd < self._to_beat_usd - self._tolerance_usd

    def _choose(self, values: Floats) -> tuple[int, float] | None:
        """The middle hour of the run of equal fractions that leaves the most MW undecided."""
        if not (undecided := is_fractional(values)).any():
            return None
        begins = np.ones_like(undecided)
        begins[:, 1:] = (np.abs(np.diff(values)) > TOLERANCE) | np.diff(undecided)
        firsts = np.flatnonzero(begins)
        lengths, shares = np.diff(firsts, append=values.size), values.ravel()[firsts] % 1
        sizes_mw = self._integers.sizes_mw[firsts // values.shape[1]]
        run = np.where(undecided.flat[firsts], shares * (1 - shares) * lengths * sizes_mw**2, -1).argmax()
        at = firsts[run] + lengths[run] // 2
        return int(self._places[at]), float(values.flat[at])

"""Repeats the model of one hour over many, as a linear program whose bounds are linear in the sizes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn
from scipy import sparse

from dispatch.model.formulation.pyomo_types import Term
from dispatch.planning.grid import Key, SizeKey
from dispatch.planning.hour_model import HourModel
from dispatch.planning.hours import Hours
from systems.arrays import Flags, Floats, Ints


class Affine(NamedTuple):
    """Each row's value is `decisions` · x + `sizes` · (the sizes, then 1)."""

    decisions: sparse.csr_array
    sizes: sparse.csr_array

    def at(self, x: Floats, sizes: Floats) -> Floats:
        return np.asarray(self.decisions @ x + self.sizes @ sizes)


class Limits(NamedTuple):
    """One side's bounds on the columns: `fixed` + `sizes` · (the sizes, then 1)."""

    fixed: Floats
    sizes: sparse.csr_array


class HourlyTotal(NamedTuple):
    """A `Total`, with a row an hour."""

    excess: Affine
    period: Ints  # from 0
    usd: float

    def by_period(self, weight: Floats) -> Affine:
        adding = sparse.csr_array((weight, (self.period, np.arange(weight.size))))
        return Affine(adding @ self.excess.decisions, adding @ self.excess.sizes)


@dataclass(frozen=True)
class YearProgram:
    """Minimize `cost` · x + `size_cost` · sizes, with each of `rows` at most zero, or equal to it, and `totals`."""

    cost: Floats
    size_cost: Floats
    is_carried: Flags  # by column: whether it passes from one hour to the next
    rows: Affine
    is_equation: Flags
    lower: Limits
    upper: Limits
    rows_of: dict[Key, slice]  # by the name and the index of each constraint of the hour
    totals: dict[Key, HourlyTotal]
    reported: dict[Key, Affine]  # a row an hour
    is_bound: bool  # whether its least cost is at most that of every hour


def year_program(hour: HourModel, hours: Hours, chosen: Sequence[SizeKey]) -> YearProgram:
    repeat = _Repeater(hour, hours, chosen)
    rows, is_equation = dict[Key, Affine](), dict[Key, bool]()
    bounds = dict[int, sparse.csr_array](), dict[int, sparse.csr_array]()  # lower and upper, by decision
    for constraint in hour.m.component_data_objects(pyo.Constraint):
        lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
        excess = body - upper if upper is not None else lower - body
        terms = [term for term in repeat.terms(excess) if term.decision is not None]
        # A row on one decision is a bound, which costs the solver nothing.
        if len(terms) == 1 and terms[0].is_constant and not constraint.equality:
            at, factor = terms[0].decision or 0, float(terms[0].coefficient[0])
            if at not in bounds[factor > 0] and repeat.decisions[at].bounds[factor > 0] is None:
                bounds[factor > 0][at] = sparse.csr_array(repeat.affine(excess).sizes / -factor)
                continue
        key = constraint.parent_component().local_name, str(constraint.index())
        rows[key], is_equation[key] = repeat.affine(excess), constraint.equality

    cost, count = repeat.affine(sum(hour.costs_usd)), hours.at.size
    totals = {
        key: HourlyTotal(repeat.affine(one.excess), np.unique(one.period[hours.at], return_inverse=True)[1], one.usd)
        for key, one in hour.totals.items()
    }
    carried = repeat.carried()
    # A mean of hours keeps only what is the same in all of them.
    is_mean = not repeat.has_hourly_coefficients and all(not one.period.any() for one in totals.values())
    return YearProgram(
        cost=hours.weight @ cost.decisions,
        is_carried=np.repeat(np.isin(range(len(repeat.decisions)), list(repeat.linked)), count),
        size_cost=hours.weight @ cost.sizes,
        rows=stacked([*rows.values(), carried]),
        is_equation=np.append(np.repeat(list(is_equation.values()), count), np.ones(carried.sizes.shape[0], bool)),
        lower=repeat.limits(bounds[0], [-np.inf if x.lb is None else x.lb for x in repeat.decisions]),
        upper=repeat.limits(bounds[1], [np.inf if x.ub is None else x.ub for x in repeat.decisions]),
        rows_of={key: slice(at * count, (at + 1) * count) for at, key in enumerate(rows)},
        totals=totals,
        reported={key: repeat.affine(expression) for key, expression in hour.reported.items()},
        is_bound=hours.means is None or (is_mean and hours.weight.sum() % 24 == 0),
    )


def stacked(parts: Sequence[Affine]) -> Affine:
    return Affine(*(sparse.csr_array(sparse.vstack(side, format="csr")) for side in zip(*parts, strict=True)))


class _Term(NamedTuple):
    coefficient: Floats  # by hour
    decision: int | None
    is_before: bool
    size: int  # the last stands for 1
    is_hourly: bool = False

    @property
    def is_constant(self) -> bool:
        return not self.is_before and bool((self.coefficient == self.coefficient[0]).all() and self.coefficient[0])


class _Repeater:
    """The columns run through one decision's hours, and then through the next one's."""

    def __init__(self, hour: HourModel, hours: Hours, chosen: Sequence[SizeKey]) -> None:
        self._hour, self._hours, self._sizes = hour, hours, {key: at for at, key in enumerate(chosen)}
        self.decisions = list(hour.m.component_data_objects(pyo.Var, descend_into=False))
        self._place = {id(x): at for at, x in enumerate(self.decisions)}
        self.linked, self.has_hourly_coefficients = set[int](), False
        self.width = len(self.decisions) * hours.at.size

    def terms(self, expression: Term) -> Iterator[_Term]:
        parts = generate_standard_repn(expression, quadratic=True)
        assert parts.nonlinear_expr is None, expression
        products = [(), *((x,) for x in parts.linear_vars), *parts.quadratic_vars]
        for number, factors in zip(
            [parts.constant, *parts.linear_coefs, *parts.quadratic_coefs], products, strict=True
        ):
            term = _Term(np.full(self._hours.at.size, float(number)), None, False, len(self._sizes))
            for factor in factors:
                match self._hour.symbols.get(id(factor)):
                    case "series", values:
                        term = term._replace(coefficient=term.coefficient * self._hours.of(values), is_hourly=True)
                    case "size", key:
                        term = term._replace(size=self._sizes.get(key, term.size))
                    case "before", decision:
                        term = term._replace(decision=self._place[id(decision)], is_before=True)
                    case _:
                        term = term._replace(decision=self._place[id(factor)])
            assert term.decision is None or term.size == len(self._sizes), expression
            yield term

    def affine(self, expression: Term) -> Affine:
        count, terms = self._hours.at.size, list(self.terms(expression))
        now = np.arange(count)
        self.has_hourly_coefficients |= any(term.is_hourly and term.decision is not None for term in terms)
        if linked := {term.decision for term in terms if term.is_before and term.decision is not None}:
            self.linked |= linked
            follows = self._hours.before != now if self._hours.carried is not None else 1
            terms = [term._replace(coefficient=term.coefficient * follows) for term in terms]

        def matrix(entries: list[tuple[Floats, Ints]], width: int) -> sparse.csr_array:
            values, columns = zip(*entries, (np.zeros(count), 0 * now), strict=True)
            at = np.tile(now, len(values)), np.concatenate(columns)
            found = sparse.csr_array((np.concatenate(values), at), (count, width))
            found.eliminate_zeros()
            return found

        decisions = [
            (term.coefficient, term.decision * count + (self._hours.before if term.is_before else now))
            for term in terms
            if term.decision is not None
        ]
        sizes = [(term.coefficient, 0 * now + term.size) for term in terms if term.decision is None]
        return Affine(matrix(decisions, self.width), matrix(sizes, len(self._sizes) + 1))

    def carried(self) -> Affine:
        """For sample days, rows for each decision that passes from one hour to the next."""
        rows = sparse.csr_array((0, self.width))
        if self.linked and self._hours.carried is not None:
            rows = sparse.csr_array(np.kron(np.eye(len(self.decisions))[sorted(self.linked)], self._hours.carried))
        return Affine(rows, sparse.csr_array((rows.shape[0], len(self._sizes) + 1)))

    def limits(self, bounds: dict[int, sparse.csr_array], own: list[float]) -> Limits:
        count, width = self._hours.at.size, len(self._sizes) + 1
        fixed = np.repeat([0.0 if at in bounds else limit for at, limit in enumerate(own)], count)
        parts = [bounds.get(at, sparse.csr_array((count, width))) for at in range(len(own))]
        return Limits(fixed, sparse.csr_array(sparse.vstack(parts, format="csr")))

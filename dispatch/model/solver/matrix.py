"""Compiles the Pyomo model once, so that each window is a few sparse products away from a linear program."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn
from scipy import sparse

from systems.arrays import Floats, Ints


@dataclass(frozen=True)
class Program:
    """One window: minimize cost · x, with lower ≤ x ≤ upper and row_lower ≤ A x ≤ row_upper."""

    cost: Floats
    production_cost: Floats
    tie_break: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    data: Floats

    def gap_usd(self, gap: float, x: Floats) -> float:
        """The MIP gap is a share of production cost, so that a large penalty cannot loosen it."""
        return gap * abs(float(self.production_cost @ x))


class Matrix:
    """The model's coefficients, with every bound and cost an affine function of the data in `m.param`."""

    def __init__(self, m: pyo.ConcreteModel) -> None:
        self._hours = len(m.hours)
        self._families = {var.name: var for var in m.component_objects(pyo.Var, descend_into=False)}
        self.integer_families = {
            name for name, var in self._families.items() if any(x.is_integer() for x in var.values())
        }
        self._param = {var.local_name: var for var in m.param.component_objects(pyo.Var)}
        variables = [x for var in self._families.values() for x in var.values()]
        data = [x for var in self._param.values() for x in var.values()]
        self._first_datum = dict(zip(self._param, accumulate(map(len, self._param.values()), initial=0), strict=False))
        self._columns: dict[str, Ints] = {}
        # The data come after the variables, and a constant 1 comes last.
        self._position = {id(x): j for j, x in enumerate(variables + data)}
        self._width = len(variables)
        self._one = len(self._position)

        self._lower = np.array([-np.inf if x.lb is None else x.lb for x in variables], dtype=float)
        self._upper = np.array([np.inf if x.ub is None else x.ub for x in variables], dtype=float)
        self._costs = [self._bilinear(part) for part in (m.production_cost_usd, m.penalty_usd, m.tie_break_usd)]
        self._compile_rows(list(m.component_data_objects(pyo.Constraint)))

    def columns(self, name: str) -> Ints:
        """The columns of an hourly variable: a row for each of its `keys`, a column an hour."""
        if name not in self._columns:
            positions = [self._position[id(x)] for x in self._families[name].values()]
            self._columns[name] = np.array(positions, dtype=np.int64).reshape(-1, self._hours)
        return self._columns[name]

    def hours(self) -> Ints:
        """Of every column. One that has no hour has −1."""
        lasts = (at[-1] if isinstance(at, tuple) else at for var in self._families.values() for at in var)
        return np.array([last if isinstance(last, int) else -1 for last in lasts], dtype=np.int64)

    def keys(self, name: str) -> list[tuple[Any, ...]]:
        return [index[:-1] for index in list(self._families[name])[:: self._hours]]

    def rows(self, constraint: pyo.Constraint) -> Ints:
        """But for any that has become a bound on one variable."""
        return np.array(
            [self._row_of[id(row)] for row in constraint.values() if id(row) in self._row_of], dtype=np.int64
        )

    def linear(self, expression: pyo.Expression) -> sparse.csr_array:
        """The matrix that takes a solution to the values of an indexed expression, in its order."""
        return self.affine(expression)[0]

    def affine(self, expression: pyo.Expression) -> tuple[sparse.csr_array, sparse.csr_array]:
        """The same, and the matrix that takes a program's `data` to the rest of those values."""
        both = self._affine(list(expression.values()))
        return both[:, : self._width], both[:, self._width :]

    def datum(self, program: Program, name: str) -> Floats:
        """The values of an hourly parameter: a row for each thing, a column an hour."""
        first = self._first_datum[name]
        return program.data[first : first + len(self._param[name])].reshape(-1, self._hours)

    def program(self, param: Mapping[str, Floats]) -> Program:
        data = np.concatenate([*(np.reshape(param[name], len(var)) for name, var in self._param.items()), [1.0]])
        if not np.isfinite(data).all():  # HiGHS would accept it
            raise ValueError("a window's data is not finite")
        lower, upper = self._lower.copy(), self._upper.copy()
        limits = self._limits @ data
        np.maximum.at(lower, self._limited[self._is_floor], limits[self._is_floor])
        np.minimum.at(upper, self._limited[self._is_cap], limits[self._is_cap])
        production, penalty, tie_break = (part @ data for part in self._costs)
        rhs = self._rhs @ data
        row_lower, row_upper = np.where(self._at_least, rhs, -np.inf), np.where(self._at_most, rhs, np.inf)
        return Program(
            production + penalty + tie_break, production, tie_break, lower, upper, row_lower, row_upper, data
        )

    def _compile_rows(self, constraints: list[Any]) -> None:
        bounded = [row.to_bounded_expression(evaluate_bounds=True) for row in constraints]
        at_least = np.array([lower is not None for lower, _, _ in bounded], dtype=bool)
        at_most = np.array([upper is not None for _, _, upper in bounded], dtype=bool)
        both = self._affine([body - (upper if lower is None else lower) for lower, body, upper in bounded])
        left, right = both[:, : self._width], -both[:, self._width :]

        # A variable that an equation ties to the data alone is data too, in every other row.
        pins = np.flatnonzero((np.diff(left.indptr) == 1) & at_least & at_most)
        pinned, values = _solve_singletons(left, right, pins)
        elsewhere = sparse.diags_array(1.0 - np.isin(np.arange(len(constraints)), pins))
        moved = elsewhere @ left[:, pinned]
        right = (right - moved @ values).tocsr()
        left = (left - elsewhere @ left @ sparse.diags_array(1.0 * np.isin(np.arange(self._width), pinned))).tocsr()
        left.eliminate_zeros()

        # A row on one variable is a bound, which costs the solver nothing.
        lengths = np.diff(left.indptr)
        single, kept = np.flatnonzero(lengths == 1), np.flatnonzero(lengths > 1)
        self._limited, self._limits = _solve_singletons(left, right, single)
        positive = left[single].data > 0
        self._is_floor = np.where(positive, at_least[single], at_most[single])
        self._is_cap = np.where(positive, at_most[single], at_least[single])

        self.coefficients: sparse.csr_array = left[kept]
        self._rhs, self._at_least, self._at_most = right[kept], at_least[kept], at_most[kept]
        self._row_of = {id(constraints[old]): new for new, old in enumerate(kept)}

    def _affine(self, expressions: list[Any]) -> sparse.csr_array:
        values: list[float] = []
        columns: list[int] = []
        ends = [0]
        for expression in expressions:
            terms = generate_standard_repn(expression, quadratic=False)
            assert terms.is_linear(), expression
            values += [*terms.linear_coefs, terms.constant]
            columns += [*(self._position[id(x)] for x in terms.linear_vars), self._one]
            ends.append(len(values))
        matrix = sparse.csr_array((np.array(values, dtype=float), columns, ends), (len(expressions), self._one + 1))
        matrix.eliminate_zeros()
        return matrix

    def _bilinear(self, expression: pyo.Expression) -> sparse.csr_array:
        """For a sum of coefficient × datum × variable, the matrix that takes the data to each variable's cost."""
        terms = generate_standard_repn(expression, quadratic=True)
        assert terms.nonlinear_expr is None and not terms.linear_vars, expression
        pairs = np.array([[self._position[id(x)] for x in pair] for pair in terms.quadratic_vars], dtype=np.int64)
        variable, datum = np.sort(pairs.reshape(-1, 2)).T
        shape = (self._width, self._one + 1 - self._width)
        return sparse.csr_array((np.array(terms.quadratic_coefs, dtype=float), (variable, datum - self._width)), shape)


def _solve_singletons(left: sparse.csr_array, right: sparse.csr_array, rows: Ints) -> tuple[Ints, sparse.csr_array]:
    """For rows a·x = right · data with one variable each: the variables, and the matrix that gives their values."""
    terms = left[rows]
    return terms.indices.astype(np.int64), (sparse.diags_array(1 / terms.data) @ right[rows]).tocsr()

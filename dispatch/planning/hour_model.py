"""A Pyomo model of one hour, with the symbols that tie it to the other hours and to the sizes of the resources.

Every hour has the same algebra, so it is written and compiled once. `program.py` then repeats it.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import pyomo.core as pyo

from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.planning.grid import SizeKey
from systems.arrays import Flags, Floats, Ints


class Symbol(NamedTuple):
    """What a Pyomo variable stands for, if not a decision of this hour."""

    kind: Literal["series", "size", "before"]
    of: Term  # the values for every hour of the case, a `SizeKey`, or the decision


@dataclass(frozen=True)
class Total:
    """The sum of `excess` over each period is at most zero, or else is paid for."""

    excess: Term
    period: Ints  # for every hour of the case
    usd: float


class HourModel:
    def __init__(self) -> None:
        self.m: Model = pyo.ConcreteModel()
        self.m.given = pyo.Block()
        self.m.given.symbols = pyo.VarList()
        self.symbols: dict[int, Symbol] = {}
        self.costs_usd: list[Term] = []
        self.totals: dict[tuple[str, str], Total] = {}  # by kind and name
        self.reported: dict[tuple[str, str], Term] = {}  # likewise

    def add_penalty(self, rules: str, usd: Term) -> None:
        self.costs_usd.append(usd)
        self.reported["penalty_usd", rules] = usd

    def series(self, values: Floats | Flags) -> Term:
        """This hour's value."""
        return float(values[0]) if (values == values[0]).all() else self._symbol("series", np.asarray(values, float))

    def size(self, key: SizeKey) -> Term:
        return self._symbol("size", key)

    def before(self, decision: Term) -> Term:
        """Its value in the hour before."""
        return self._symbol("before", decision)

    def _symbol(self, kind: Literal["series", "size", "before"], of: Term) -> Term:
        symbol = self.m.given.symbols.add()
        self.symbols[id(symbol)] = Symbol(kind, of)
        return symbol

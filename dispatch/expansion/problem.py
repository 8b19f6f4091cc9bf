"""One plan's expansion problem: the master's matrix, and the grid of each operated year."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from dispatch.expansion.choices import Choices, Lever
from dispatch.expansion.options import Amounts, Option, changes_of, find_options
from dispatch.expansion.prices import Prices, priced
from dispatch.expansion.stranding import stranded_conversions_usd
from dispatch.expansion.superset import superset
from dispatch.expansion.years import interpolation_weights
from dispatch.model.formulation.pyomo_types import Term
from dispatch.planning.grid import PlanningGrid
from systems.arrays import Flags, Floats
from systems.plans.plan import Plan
from systems.system import years_spanned


class Linear(NamedTuple):
    """Some figures as functions of the master's variables."""

    slopes: Floats
    constants: Floats

    def at(self, x: Floats) -> Floats:
        return np.asarray(self.slopes @ x + self.constants)


@dataclass(frozen=True)
class OperatedYear:
    grid: PlanningGrid
    weight: float  # the present value of each dollar that its hours cost
    sizes: Linear  # by `grid.chosen`
    usual_sizes: Floats  # the order of size of each, by which a step in it is measured


@dataclass(frozen=True)
class Problem:
    """The master's first variables are the amounts of the options."""

    plan: Plan
    options: list[Option]
    peak_mw: float
    fixed_usd: Linear  # one row
    upper: Floats
    is_whole: Flags
    rules: Linear  # each is at most zero
    years: dict[int, OperatedYear]
    levers: dict[int, tuple[list[Lever], Linear]]  # for every year of the horizon

    @property
    def total_weight(self) -> float:
        return sum(year.weight for year in self.years.values())

    def amounts(self, x: Floats) -> Amounts:
        return dict(zip(self.options, x.tolist(), strict=False))

    def plan_of(self, x: Floats) -> Plan:
        return self.plan.with_changes(changes_of(self.plan, self.amounts(x)))


def expansion_problem(plan: Plan, span: range, prices: Prices) -> Problem:
    options, shares = find_options(plan, prices.fixed_usd), interpolation_weights(plan)
    grids = {year: superset(plan, options, year) for year in shares}
    peak_mw = max(float(grid.system.load_mw.max()) for grid in grids.values()) or 1
    choices = Choices(plan, options, peak_mw)
    sizes = {year: choices.sizes(grid, year) for year, grid in grids.items()}
    for year, grid in grids.items():
        choices.add_groups(grid.system, sizes[year])
    stranded_usd = stranded_conversions_usd(choices, prices.fixed_usd)
    variables = list(choices.m.component_data_objects(pyo.Var))
    place = {id(x): at for at, x in enumerate(variables)}

    def linear(expressions: list[Term]) -> Linear:
        return _linear(expressions, place)

    years = {}
    for year, grid in grids.items():
        system, weight = priced(grid.system, plan.horizon.index(year), shares[year], prices)
        each = system.capacity_mw | {hybrid.name: hybrid.limit_mw for hybrid in system.hybrids}
        hours_of_peak = {device.name: device.energy_mwh / 4 for device in system.storage}
        usual = [peak_mw / ((hours_of_peak if kind == "mwh" else each).get(name) or 1) for kind, name in sizes[year]]
        weight /= years_spanned(system.times[span.start : span.stop])
        in_blocks = {o.name: o.is_whole for o in options if o.kind == "mw" and year in o.holds}
        twins = {twin: same[0].name for twin, same in grid.converted.items()}
        planning = PlanningGrid(system, span, tuple(sizes[year]), in_blocks=in_blocks, twins=twins)
        years[year] = OperatedYear(planning, weight, linear(list(sizes[year].values())), np.array(usual))
    bounded = (
        rule.to_bounded_expression(evaluate_bounds=True) for rule in choices.m.component_data_objects(pyo.Constraint)
    )
    levers = {year: choices.levers(year) for year in plan.horizon}
    fixed_usd = prices.fixed_usd(plan) + sum(option.usd * choices.m.amount[at] for at, option in enumerate(options))
    return Problem(
        plan=plan,
        options=options,
        peak_mw=peak_mw,
        fixed_usd=linear([fixed_usd + stranded_usd]),
        upper=np.array([x.ub for x in variables], dtype=float),
        is_whole=np.isin(np.arange(len(variables)), [place[id(x)] for x in choices.whole]),
        rules=linear([lower - body if upper is None else body - upper for lower, body, upper in bounded]),
        years=years,
        levers={year: (list(own), linear(list(own.values()))) for year, own in levers.items()},
    )


def _linear(expressions: list[Term], place: Mapping[int, int]) -> Linear:
    found = Linear(np.zeros((len(expressions), len(place))), np.zeros(len(expressions)))
    for at, expression in enumerate(expressions):
        terms = generate_standard_repn(expression, quadratic=False)
        assert terms.is_linear(), expression
        found.slopes[at, [place[id(x)] for x in terms.linear_vars]] = terms.linear_coefs
        found.constants[at] = terms.constant
    return found

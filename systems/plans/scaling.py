"""A year's tables with each pattern scaled to its size."""

from collections.abc import Mapping
from dataclasses import replace
from math import isclose
from typing import NamedTuple

from pydantic import BaseModel

from systems.fields import FieldValue, Named
from systems.plans.builds import Size, block_names
from systems.plans.timeline import RATINGS, Element, Timeline
from systems.reading.case_tables import CaseTables, updated
from systems.resource_groups import Budget
from systems.resources import Storage
from systems.units import Unit

# The columns that are in proportion to a resource's size.
EXTENSIVE = {
    "units": (
        *("min_mw", "max_mw", "startup_mw", "shutdown_mw", "initial_mw", "rating_mva", "fuel_a_mmbtu_per_h"),
        *("ramp_mw_per_h", "ramp_up_mw_per_h", "ramp_down_mw_per_h", "shutdown_cost_usd"),
        *(f"{kind}start_{what}" for kind in ("", "warm_", "cold_") for what in ("fuel_mmbtu", "cost_usd")),
    ),
    "renewables": ("capacity_mw",),
    "storage": ("power_mw",),
    "hybrids": ("limit_mw",),
}
CURVE = ("output_mw", "fuel_mmbtu_per_h", "cost_usd_per_h")


class _Scale(NamedTuple):
    own: float
    new: float

    def of(self, row: BaseModel, columns: tuple[str, ...]) -> dict[str, FieldValue]:
        """Dividing first keeps a figure that equals the rating exactly equal to it."""
        given = {column: value for column in columns if (value := getattr(row, column)) is not None}
        return {column: self.new * (value / self.own if self.own else 1) for column, value in given.items()}


def with_sizes(year: CaseTables, timeline: Timeline, sizes: Mapping[Element, Size]) -> CaseTables:
    """`sizes` has the patterns in service. The row of one that comes in blocks is left as a single block."""
    if not sizes:
        return year
    scales, whole, each_mwh, blocks = dict[str, _Scale](), dict[str, _Scale](), dict[str, float](), dict[str, int]()
    for pattern, size in sizes.items():
        members = timeline.members(pattern)
        own_mw = getattr(timeline.originals[members[0]], RATINGS[members[0][0]])
        each_mw, count = size.mw, 1
        if size.block_mw and timeline.is_split(pattern):
            count = blocks[pattern[1]] = size.blocks
            each_mw = size.block_mw if isclose(count * size.block_mw, size.mw) else size.mw / count
        for element in {pattern, *members}:
            name, row = element[1], timeline.originals[element]
            scales[name], whole[name] = _Scale(own_mw, each_mw), _Scale(own_mw, size.mw)
            if isinstance(row, Storage):  # a limit on its discharge is one on its cycles
                each_mwh[name] = size.mwh / count
                whole[name] = _Scale(row.energy_mwh, size.mwh) if row.energy_mwh else whole[name]

    def budgeted(budget: Budget) -> dict[str, FieldValue]:
        is_own = len(budget.resources) == 1 and budget.resources[0] in whole
        return whole[budget.resources[0]].of(budget, ("min_mwh", "max_mwh")) if is_own else {}

    tables = updated(year.tables, "budgets", budgeted)
    for table, columns in EXTENSIVE.items():

        def scaled(row: Named, columns: tuple[str, ...] = columns) -> dict[str, FieldValue]:
            if not (scale := scales.get(row.name)):
                return {}
            values = scale.of(row, columns)
            if isinstance(row, Unit):
                values |= _Scale(scale.new, scale.own).of(row, ("fuel_c_mmbtu_per_mwh2",))
            return values | ({"energy_mwh": each_mwh[row.name]} if row.name in each_mwh else {})

        tables = updated(tables, table, scaled)
    derates = {
        number: row.model_copy(update=scales[row.unit].of(row, ("available_mw",))) if row.unit in scales else row
        for number, row in tables.derates.rows.items()
    }
    curves = {
        name: tuple(point.model_copy(update=scales[name].of(point, CURVE)) for point in curve)
        for name, curve in year.curves.items()
        if name in scales
    }
    tables = replace(tables, derates=replace(tables.derates, rows=derates))
    return _with_sets(replace(year, tables=tables, curves={**year.curves, **curves}, blocks=blocks))


def _with_sets(year: CaseTables) -> CaseTables:
    keys = year.settings.adequacy
    if not (keys.sets and year.blocks):
        return year
    parts = {name: block_names(name, count) for name, count in year.blocks.items()}
    sets = {label: sorted(n for name in names for n in parts.get(name, (name,))) for label, names in keys.sets.items()}
    settings = year.settings.model_copy(update={"adequacy": keys.model_copy(update={"sets": sets})})
    return replace(year, settings=settings)

"""A year's grid with everything in it that any option could put there, each at a reference size."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from dispatch.expansion.options import Option, changes_of
from systems.plans.builds import Size
from systems.plans.plan import Plan
from systems.plans.settings import Change
from systems.plans.timeline import RATINGS, Element
from systems.system import System

T = TypeVar("T")


@dataclass(frozen=True)
class Superset:
    system: System
    patterns: dict[Element, Size]  # the size at which each is in it
    converted: dict[str, list[Option]]  # by the name of a unit's converted twin, the options that lead to it


def superset(plan: Plan, options: Sequence[Option], year: int) -> Superset:
    live = [option for option in options if year in option.holds]
    patterns = {o.offer.element: _reference(plan, o) for o in live if o.kind in ("mw", "mwh")}
    sizes = {name: size for (_, name), size in patterns.items()}
    fuels = sorted({option.name for option in live if option.kind == "fuel"})
    opened = plan.with_changes(
        [Change.model_construct(year=year, action="add", names=(f,), key="fuels") for f in fuels]
    )
    system, converted = opened.case_tables(year, sizes).system(), {}
    for row in sorted({option.offer.row for option in live if option.kind == "convert"}):
        same = [option for option in live if option.offer.row == row]
        rows = changes_of(plan, {replace(same[0], year=year): 1})
        twin = f"{same[0].name} as converted by row {row}"
        system = _with_twin(system, opened.with_changes(rows).case_tables(year, sizes).system(), same[0].name, twin)
        converted[twin] = same
    return Superset(_with_shared_budgets(system, plan, sizes), patterns, converted)


def _with_shared_budgets(system: System, plan: Plan, patterns: Collection[str]) -> System:
    """A budget that a pattern shares does not grow with it, even in a year in which the others are out of service."""
    named = {budget.name: budget.resources for budget in plan.base.tables.budgets.rows.values()}
    budgets = (
        one.model_copy(update={"resources": named[one.name]})
        if one.name in named and len(one.resources) == 1 and one.resources[0] in patterns
        else one
        for one in system.budgets
    )
    return replace(system, budgets=tuple(budgets))


def _reference(plan: Plan, option: Option) -> Size:
    """One block, or the pattern's own row."""
    timeline = plan.timeline
    members = timeline.members(option.offer.element)
    own_mw = option.offer.candidate.block_mw or getattr(timeline.originals[members[0]], RATINGS[members[0][0]]) or 1
    return Size(own_mw, own_mw if members[-1][0] == "storage" else 0)


def _with_twin(system: System, converted: System, name: str, twin: str) -> System:
    """The unit as it is in `converted`, beside itself under another name."""

    def both(by_name: dict[str, T]) -> dict[str, T]:
        return by_name | ({twin: by_name[name]} if name in by_name else {})

    def among(names: tuple[str, ...]) -> tuple[str, ...]:
        return names + (twin,) * (name in names)

    unit = next(unit for unit in converted.units if unit.name == name).model_copy(update={"name": twin})
    return replace(
        system,
        units=(*system.units, unit),
        curves=both(dict(system.curves)),
        on_outage=both(dict(system.on_outage)),
        least=both(dict(system.least)),
        most=both(dict(system.most)),
        price_usd_per_mwh=both(dict(system.price_usd_per_mwh)),
        budgets=tuple(budget.model_copy(update={"resources": among(budget.resources)}) for budget in system.budgets),
        groups=tuple(group.model_copy(update={"units": among(group.units)}) for group in system.groups),
        fuels={**converted.fuels, **system.fuels},
        fuel_usd_per_mmbtu={**converted.fuel_usd_per_mmbtu, **system.fuel_usd_per_mmbtu},
        fuel_price_shapes={**converted.fuel_price_shapes, **system.fuel_price_shapes},
    )

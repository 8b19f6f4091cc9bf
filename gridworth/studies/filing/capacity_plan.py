"""What a plan adds and retires in each year, and what the additions cost."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gridworth.results.schema.filing import CapacityAction, CapacityChange
from gridworth.studies.filing.figures import USD_PER_MWH_A_CENT
from systems.plans.builds import block_names
from systems.plans.fixed_costs import Investment, fixed_om_rates, investments
from systems.plans.plan import Plan
from systems.plans.timeline import RATINGS, Edit, Element, Timeline
from systems.system import System

KINDS = {"storage": "storage", "flexible_loads": "flexible load", "hybrids": "hybrid"}


class _Event(NamedTuple):
    element: Element
    action: CapacityAction
    mw: float
    mwh: float
    edits: Sequence[Edit] = ()  # the rows that may give its cost


def capacity_changes(plan: Plan, years: range) -> Iterator[CapacityChange]:
    spent = [one for one in investments(plan) if one.part == "new_capital"]
    for year in years:
        events = sorted([*_builds(plan.timeline, year), *_others(plan.timeline, year)], key=lambda one: one[:2])
        if not events:
            continue
        system, fixed = plan.case_tables(year).system(), {name: usd for name, _, usd in fixed_om_rates(plan, year)}
        for event in events:
            (table, name), is_leaving = event.element, event.action in ("retire", "reduce")
            usd = None if is_leaving else _capital_usd(event, year, spent)
            yield {
                "plan": plan.name,
                "year": year,
                "action": event.action,
                "name": name,
                "kind": KINDS.get(table) or str(plan.timeline.cell(event.element, "kind", year)).replace("_", " "),
                "mw": event.mw,
                "mwh": event.mwh or None,
                "capital_usd": usd,
                "capital_usd_per_kw": usd / event.mw / 1000 if usd is not None and event.mw else None,
                "fixed_om_usd_per_kw_year": None if is_leaving else fixed.get(name),
                "energy_cents_per_kwh": None if is_leaving else _energy_cents_per_kwh(system, name),
            }


def _builds(timeline: Timeline, year: int) -> Iterator[_Event]:
    for edit in (edit for edit in timeline.edits if edit.change.builds):
        life, size = timeline.vintage(edit)
        if year in (life.start, life.stop):
            yield _Event(edit.element, "add" if year == life.start else "retire", size.mw, size.mwh, [edit])


def _others(timeline: Timeline, year: int) -> Iterator[_Event]:
    """From each resource's rating in this year and the last, since a growth has no row for most of its years."""
    for element in {edit.element for edit in timeline.edits if edit.element[0] in RATINGS}:
        (was_mw, was_mwh), (mw, mwh) = (_size(timeline, element, at) for at in (year - 1, year))
        own = [edit for edit in timeline.edits if edit.element == element and _acts_in(timeline, edit, year)]
        if mw and (converting := [edit for edit in own if edit.change.action == "convert"]):
            yield _Event(element, "convert", mw, 0, converting)
        if element in timeline.pattern_of:
            continue
        sizes = {RATINGS[element[0]], "energy_mwh"}
        buying = [edit for edit in own if edit.change.action == "add" or sizes & edit.values.keys()]
        if any(edit.change.action == "add" for edit in own):  # it may take the place of what is retired in that year
            yield from [_Event(element, "retire", was_mw, was_mwh)] * bool(was_mw)
            yield from [_Event(element, "add", mw, mwh, buying)] * bool(mw)
            continue
        if mw > was_mw or mwh > was_mwh:
            yield _Event(element, "enlarge" if was_mw else "add", max(mw - was_mw, 0), max(mwh - was_mwh, 0), buying)
        if mw < was_mw or mwh < was_mwh:
            yield _Event(element, "reduce" if mw else "retire", max(was_mw - mw, 0), max(was_mwh - mwh, 0))


def _acts_in(timeline: Timeline, edit: Edit, year: int) -> bool:
    return timeline.growth_start(edit) < year <= edit.year if edit.change.action == "grow" else edit.year == year


def _size(timeline: Timeline, element: Element, year: int) -> tuple[float, float]:
    if not timeline.in_service(element, year):
        return 0, 0
    mwh = timeline.number(element, "energy_mwh", year) if element[0] == "storage" else 0
    return timeline.number(element, RATINGS[element[0]], year), mwh


def _capital_usd(event: _Event, year: int, spent: Sequence[Investment]) -> float | None:
    """Zero only where a row says zero."""
    rows = {edit.row for edit in event.edits}
    usd = sum(one.usd for one in spent if one.row in rows and (one.name, one.year) == (event.element[1], year))
    prices = [(e.change.capital_usd, e.change.capital_usd_per_kw, e.change.capital_usd_per_kwh) for e in event.edits]
    return usd if usd or {price for row in prices for price in row} - {None} == {0} else None


def _energy_cents_per_kwh(system: System, name: str) -> float | None:
    """A unit's at full load, at the year's mean prices. A case gives no price for any other resource's energy."""
    units = {unit.name: unit for unit in system.units}
    if not (unit := units.get(name) or units.get(block_names(name, 1)[0])) or not unit.max_mw:
        return None
    full, usd = system.curves[unit.name][-1], {fuel: system.fuel_usd_per_mmbtu[fuel].mean() for fuel in unit.fuels}
    mix_usd = (1 - unit.blend_share) * min((usd[fuel] for fuel in unit.fuel_choices), default=0)
    mix_usd += unit.blend_share * usd.get(unit.blend_fuel, 0)
    usd_per_mwh = (full.fuel_mmbtu_per_h * mix_usd if unit.fuel else full.cost_usd_per_h) / unit.max_mw
    if unit.name in system.price_usd_per_mwh:
        usd_per_mwh += system.price_usd_per_mwh[unit.name].mean()
    return float(usd_per_mwh + unit.vom_usd_per_mwh) / USD_PER_MWH_A_CENT

"""Reads a case's plans, and checks the grid that each has in every year."""

from collections.abc import Iterator

from systems.fields import FieldValue
from systems.plans.ordering import acting, added_first
from systems.plans.plan import Plan, Plans
from systems.plans.settings import LONE_PLAN, LONGEST_YEARS, Escalation, PlanKeys
from systems.plans.timeline import Element, Timeline
from systems.problems import Findings, suggest
from systems.reading.builds import check_patterns
from systems.reading.candidates import offers_to, read_candidates
from systems.reading.case_tables import CaseTables
from systems.reading.changes import read_edits
from systems.reading.elements import elements_of
from systems.reading.offers import with_checked_offers
from systems.reading.plan_years import check_years
from systems.reading.toml import Document
from systems.settings import Settings


def has_plans(document: Document) -> bool:
    return bool(document.values.get("planning") or document.values.get("plans"))


def read_plans(base: CaseTables, escalation: Escalation, document: Document, found: Findings) -> Plans | None:
    settings, tables = base.settings, base.tables
    if not (has_plans(document) or tables.changes.rows or tables.candidates.rows):
        return None
    if not settings.planning.years:
        fix = "list the years to simulate under [planning], as in years = [2030, 2035, 2040]"
        found.error(*document.place("planning.years"), "plans need their years", fix)
        return None
    horizon = range(min(settings.planning.years), max(settings.planning.years) + 1)
    own_keys = settings.plans or {LONE_PLAN: PlanKeys()}
    for key, message, fix in _faults(base, horizon):
        found.error(*document.place(key), message, fix)
    edits, originals = read_edits(tables, settings, own_keys, found), elements_of(tables, settings)
    rows = read_candidates(tables, settings, own_keys, horizon, found)
    own_edits = {name: [e for e in edits if name in e.change.plans or not e.change.plans] for name in own_keys}
    built = {edit.element for edit in edits if edit.change.action == "build"}
    built |= {offer.element for offer in rows if offer.candidate.action == "build"}
    patterns = frozenset(element for element in built if element[0] != "fuels")
    candidates = frozenset(built - patterns).union(*map(added_first, own_edits.values()))
    plans = {}
    for name, keys in own_keys.items():
        written, offers = tuple(own_edits[name]), offers_to(name, rows, horizon, tables.candidates.file, found)
        timeline = Timeline(acting(written, candidates, horizon.start), originals, candidates, horizon.start, patterns)
        _check_order(name, timeline, tables.changes.file, found)
        laid = _laid_over(settings, keys)
        plans[name] = Plan(name, laid, timeline, base, escalation, horizon, written=written, offers=offers)
    check_patterns(base, {name: plan.timeline for name, plan in plans.items()}, edits, rows, found)
    for plan in plans.values() if not found.errors else ():
        check_years(plan, document, found)
    for name, plan in plans.items() if not found.errors else ():
        plans[name] = with_checked_offers(plan, document, found)
    return plans


def _laid_over(settings: Settings, own: PlanKeys) -> PlanKeys:
    """A plan's own key takes the place of the common one. Years are joined, and prices go fuel by fuel."""
    common = settings.planning
    keys = PlanKeys.model_construct(
        **{key: getattr(own if key in own.model_fields_set else common, key) for key in PlanKeys.model_fields}
    )
    if "load_growth" in own.model_fields_set and not own.load_gwh:
        first_gwh = {year: gwh for year, gwh in common.load_gwh.items() if year == min(common.load_gwh)}
        keys = keys.model_copy(update={"load_gwh": first_gwh})
    years, fuel_prices = sorted({*common.years, *own.years}), common.fuel_prices | own.fuel_prices
    return keys.model_copy(update={"years": years, "fuel_prices": fuel_prices})


def _faults(base: CaseTables, horizon: range) -> Iterator[tuple[str, str, str]]:
    settings, fuels = base.settings, base.tables.fuels
    if len(horizon) > LONGEST_YEARS:
        yield "planning.years", f"the plans span {len(horizon)} years", f"keep within {LONGEST_YEARS}"
    if len({name.casefold() for name in settings.plans}) < len(settings.plans):
        yield "plans", "two plans' names differ only in letter case", "rename one"
    named = {"planning.break_even_fuel": [settings.planning.break_even_fuel] * bool(settings.planning.break_even_fuel)}
    named |= {f"planning.risk.markets.{k}.fuels": one.fuels for k, one in settings.planning.risk.markets.items()}
    for section, keys in {
        "planning": settings.planning,
        **{f"plans.{k}": v for k, v in settings.plans.items()},
    }.items():
        named |= {f"{section}.fuel_prices.{name}": [name] for name in keys.fuel_prices}
        paths = {"load_gwh": keys.load_gwh, "co2_usd_per_t": keys.co2_usd_per_t}
        for key, path in (paths | {f"fuel_prices.{name}": path for name, path in keys.fuel_prices.items()}).items():
            if path and min(path) > horizon.start:
                yield f"{section}.{key}", f"the path has nothing for {horizon.start} or before", "add that year"
        if outside := [year for year in keys.years if year not in horizon]:
            yield f"{section}.years", f"{outside[0]} is outside the span of planning.years", "add it there"
        if keys.load_gwh and not base.hourly.load.values.any():
            yield f"{section}.load_gwh", "the case has no load to scale", "delete it"
        for key in (key for key in ("co2_usd_per_t", "co2_cap_t") if getattr(keys, key)):
            if any("co2" not in fuel.kg_per_mmbtu for fuel in fuels.rows.values()):
                yield f"{section}.{key}", "some fuel has no co2_kg_per_mmbtu", f"give it, or 0, in {fuels.file}"
    for key, names in named.items():
        for name in sorted(set(names) - fuels.names):
            yield key, f"there is no fuel '{name}'", suggest(name, fuels.names, f"add it to {fuels.file}")


def _check_order(plan: str, timeline: Timeline, file: str, found: Findings) -> None:
    serving, rows = dict[Element, bool](), dict[tuple[Element, str, int], int]()
    latest: dict[tuple[Element, str], FieldValue] = {}
    for edit in timeline.edits:
        name, action, original = (
            edit.element[1] or edit.change.key,
            edit.change.action,
            timeline.originals[edit.element],
        )
        if edit.is_service and serving.get(edit.element, edit.element not in timeline.candidates) == (action == "add"):
            state = "already" if action == "add" else "not"
            message = f"under plan '{plan}', '{name}' is {state} in service in {edit.year}"
            found.error(file, edit.row, "names", message, "correct the year or the plans")
        serving |= {edit.element: action == "add"} if edit.is_service else {}
        for column in edit.values:
            if (other := rows.setdefault((edit.element, column, edit.year), edit.row)) != edit.row:
                message = f"under plan '{plan}', row {other} also changes {column} of '{name}' in {edit.year}"
                found.error(file, edit.row, "year", message, "keep one")
            if action == "grow" and latest.get((edit.element, column), getattr(original, column)) is None:
                found.error(
                    file, edit.row, "action", f"{column} of '{name}' has no value to grow from", "set one first"
                )
            latest[edit.element, column] = edit.values[column]

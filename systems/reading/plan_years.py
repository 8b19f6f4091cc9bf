"""A plan's grid must pass, in every year, the checks that the case's own passed."""

from collections.abc import Iterator
from dataclasses import replace

from systems.currency import currency_of
from systems.fields import as_number
from systems.plans.plan import Plan
from systems.problems import Findings, Problem
from systems.reading import network, references, units
from systems.reading.case_tables import CaseTables
from systems.reading.fuels import check_fuel_terms
from systems.reading.hourly_limits import check_flexible_loads, check_hourly_limits
from systems.reading.resource_groups import check_resource_groups
from systems.reading.tables import Tables
from systems.reading.toml import Document
from systems.system import System


def check_years(plan: Plan, document: Document, found: Findings) -> None:
    """Only the first year at fault is reported, since its faults would mostly recur."""
    warned = set()
    for year in plan.horizon:
        own = findings_in(plan, year, document, found.labels)
        where = f"under plan '{plan.name}' in {year}, "
        found.warnings += [replace(p, message=where + p.message) for p in own.warnings if p not in warned]
        warned |= set(own.warnings)
        if own.errors:
            found.errors += [_at_its_cause(replace(p, message=where + p.message), plan, year) for p in own.errors]
            return


def findings_in(plan: Plan, year: int, document: Document, labels: dict[tuple[str, str | None], str]) -> Findings:
    case_tables, own = plan.case_tables(year), Findings(labels=labels)
    tables = _with_cells(case_tables.tables, plan)
    references.check_references(tables, own)
    references.check_fleet(case_tables.settings.fleet.resources, tables, document, own)
    if any(case_tables.curves.values()):
        references.check_fuels(tables, own)
    units.check_units(tables, own)
    check_fuel_terms(tables, own)
    network.check_network(tables, own)
    check_resource_groups(tables, case_tables.settings, document, own)
    check_hourly_limits(case_tables.hourly, tables, own)
    if case_tables.has_network:
        network.check_placed(tables, case_tables.bus_load_mw, own)
    own.warnings.clear()
    if not own.errors:
        system = case_tables.system()
        in_service = {n: row for n, row in tables.flexible_loads.rows.items() if row.name not in case_tables.gone}
        loads = replace(tables.flexible_loads, rows=in_service)
        check_flexible_loads(system, replace(tables, flexible_loads=loads), own)
        for fault in _missing(plan, year, case_tables, system):
            own.error(*fault)
        for doubt in _doubts(plan, year, case_tables, system):
            own.warn(*doubt)
    return own


def _at_its_cause(problem: Problem, plan: Plan, year: int) -> Problem:
    """A fault in a cell that the plan has changed is placed at the change."""
    tables, timeline = plan.base.tables, plan.timeline
    for edit in (edit for edit in reversed(timeline.edits) if edit.element[1] and problem.column in edit.values):
        table = getattr(tables, edit.element[0])
        has_begun = year >= edit.year or (edit.change.action == "grow" and year > timeline.growth_start(edit))
        if (
            has_begun
            and table.file == problem.file
            and problem.row in table.rows
            and table.rows[problem.row].name == edit.element[1]
        ):
            return replace(problem, file=tables.changes.file, row=edit.row, column="value")
    return problem


Finding = tuple[str, int | None, str, str, str]


def _missing(plan: Plan, year: int, case_tables: CaseTables, system: System) -> Iterator[Finding]:
    """What is in service must not need what is not."""
    tables, left = case_tables.tables, {*system.capacity_mw, *case_tables.blocks}
    for row, unit in ((row, unit) for row, unit in tables.units.rows.items() if unit.name in left):
        fuels = [f for f in unit.fuels if ("fuels", f) in plan.timeline.originals]
        for name in [n for n in unit.requires if n not in left]:
            message = f"'{unit.name}' requires '{name}', which is not in service"
            yield tables.units.file, row, "requires", message, "add and retire them together"
        for name in [fuel for fuel in fuels if not plan.timeline.in_service(("fuels", fuel), year)]:
            yield tables.units.file, row, "fuel", *_without_fuel(plan, unit.name, name)
        if bool(unit.fuel) != bool(plan.base.tables.units.rows[row].fuel):
            money = currency_of(case_tables.settings.currency)
            message = f"the curve of '{unit.name}' cannot change between fuel and {money.plural}"
            yield tables.units.file, row, "fuel", message, "retire it and add another"
    sizes = {group.name: len(group.units) for group in system.groups}
    for row, group in tables.groups.rows.items():
        if group.min_on > sizes[group.name]:
            message = f"'{group.name}' has only {sizes[group.name]} units left"
            yield tables.groups.file, row, "min_on", message, "set groups.min_on in the plan, or retire the group"


def _without_fuel(plan: Plan, unit: str, fuel: str) -> tuple[str, str]:
    message, offered = f"'{unit}' burns '{fuel}', which is not in service", plan.base.tables.candidates
    if ("units", unit) in plan.patterns:
        return message, "keep the fuel in service for the unit's life, convert the unit, or give it other_fuels"
    rows = (row for row, candidate in offered.rows.items() if (candidate.name, candidate.action) == (fuel, "build"))
    if not any(edit.element == ("fuels", fuel) for edit in plan.timeline.edits) and (row := next(rows, None)):
        message += f" unless it is chosen, since row {row} of {offered.file} offers it"
        return message, "give the unit other_fuels that it can burn meanwhile, or delete that row"
    return message, "convert or retire the unit, or give it other_fuels"


def _doubts(plan: Plan, year: int, case_tables: CaseTables, system: System) -> Iterator[Finding]:
    tables = case_tables.tables
    for row, fuel in tables.fuels.rows.items():
        if (fuel.terminal_usd_per_year or fuel.take_or_pay_mmbtu_per_year) and fuel.name not in system.fuels_in_use:
            message = f"'{fuel.name}' is paid for, though no unit can burn it"
            yield tables.fuels.file, row, "name", message, "add and retire the fuel in the plans that use it"
    for row, unit in tables.units.rows.items():
        own = plan.base.tables.units.rows[row]
        # A pattern's curve is fitted at its own size, and scaled afterwards.
        least_mw, most_mw = (as_number(plan.timeline.cell(("units", unit.name), c, year)) for c in ("min_mw", "max_mw"))
        if unit.name not in case_tables.gone and (least_mw < own.min_mw or most_mw > own.max_mw):
            message = f"'{unit.name}' runs past the end of its fuel curve, which is carried on in a straight line"
            yield (
                tables.units.file,
                row,
                "name",
                message,
                "give the whole curve, and narrow its limits in the first year",
            )


def _with_cells(tables: Tables, plan: Plan) -> Tables:
    """The checks of names read the cells as they were typed, so these follow the rows."""
    for name in {edit.element[0] for edit in plan.timeline.edits if edit.element[1]}:
        table = getattr(tables, name)
        columns = sorted({column for edit in plan.timeline.edits if edit.element[0] == name for column in edit.values})
        kept = [at for at, column in enumerate(table.raw.header) if column not in columns]
        cells = {
            number: [table.raw.rows[number][at] for at in kept] + [_as_cell(getattr(row, column)) for column in columns]
            for number, row in table.rows.items()
        }
        if name != "reserves":  # a resource may offer one that is not in service
            raw = replace(table.raw, header=[table.raw.header[at] for at in kept] + columns, rows=cells)
            tables = replace(tables, **{name: replace(table, raw=raw)})
    return tables


def _as_cell(value: object) -> str:
    return "; ".join(value) if isinstance(value, tuple) else "" if value is None else str(value)

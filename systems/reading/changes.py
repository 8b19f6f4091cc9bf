"""The rows of changes.csv as edits: each names elements that exist, and gives them values that they can take."""

from collections.abc import Collection, Mapping

from pydantic import BaseModel, ValidationError

from systems.fields import FieldValue, as_number
from systems.plans.ordering import in_order
from systems.plans.settings import Change, number_text
from systems.plans.timeline import RATINGS, RESOURCES, Edit, Element
from systems.problems import Findings, suggest
from systems.reading.builds import BUILT, ONLY_FOR_BUILDS, build_faults
from systems.reading.cells import amounts
from systems.reading.column_units import ColumnUnits
from systems.reading.elements import OTHERS, SECTIONS, Elements
from systems.reading.error_messages import explain
from systems.reading.table import is_numeric
from systems.reading.tables import MODELS, Tables
from systems.settings import Settings
from systems.system import members_of

# These say what an element is, or which series it reads.
IDENTITY = ("name", "kind", "bus", "from_bus", "to_bus", "zone", "plant", "store", "indexed_to", "renewable", "network")
INSTEAD = {
    **dict.fromkeys(("price_usd_per_mmbtu", "fuel_price_factor"), "give a path in the plan's fuel_prices"),
    "co2_usd_per_t": "give a path in the plan's co2_usd_per_t",
    **dict.fromkeys(
        ("heat_rate_btu_per_kwh", "fuel_a_mmbtu_per_h", "fuel_b_mmbtu_per_mwh", "fuel_c_mmbtu_per_mwh2"),
        "set units.heat_rate_factor",
    ),
}


def read_edits(tables: Tables, settings: Settings, plans: Collection[str], found: Findings) -> list[Edit]:
    reader, edits = _Reader(tables, settings, found), []
    for row, change in tables.changes.rows.items():
        with found.going_on():
            reader.row = row
            reader.check_plans(change.plans, plans)
            own = reader.edits(change)
            reader.check_costs(change, {edit.element: edit.values for edit in own})
            edits += own
    return in_order(edits)


def further_edits(rows: Mapping[int, Change], tables: Tables, settings: Settings) -> list[Edit]:
    """Of rows that are in no file, whose numbers are plain."""
    reader, edits = _Reader(tables, settings, Findings()), []
    for reader.row, change in rows.items():
        edits += reader.edits(change)
    return edits


class _Reader(Elements):
    def __init__(self, tables: Tables, settings: Settings, found: Findings) -> None:
        super().__init__(tables, settings, tables.changes.file)
        self._found, self._table = found, tables.changes

    def edits(self, change: Change) -> list[Edit]:
        table, _, column = change.key.partition(".")
        if change.action in ("add", "retire"):
            if change.key not in ("", *RESOURCES, "hybrids", *OTHERS):
                raise self.fault("key", f"'{change.key}' is not a table", f"empty it, or give {', '.join(OTHERS)}")
            if change.value:
                raise self.fault("value", f"'{change.action}' takes no value", "empty it, and 'set' in another row")
            names = change.names if table in OTHERS else members_of(change.names, self.hybrids)
            changed = {
                element: dict[str, FieldValue]()
                for element in self.named(names, [table] if table in OTHERS else RESOURCES)
            }
        elif change.action == "build":
            changed = {element: {} for element in self.named(change.names, BUILT, action="build")}
        elif change.action == "convert":
            fuels = [name.strip() for name in change.value.split(";") if name.strip()]
            if change.key or not fuels:
                raise self.fault("value", "a conversion takes its new fuels, and no key", "write them as LNG; Diesel")
            self.named(fuels, ["fuels"], "value")
            values: dict[str, FieldValue] = {"fuel": fuels[0], "other_fuels": tuple(sorted(fuels[1:]))}
            changed = dict.fromkeys(self.named(change.names, ["units"]), values)
        else:
            self._check_key(change, table, column)
            elements = [(table, "")] if table in SECTIONS else self.named(change.names, [table])
            changed = {element: {column: self._value(change, self.originals[element], column)} for element in elements}
            if change.value and type(value := changed[elements[0]][column]) in (int, float):
                # Without its file's units and decimal mark, so that the row can be written to another.
                change = change.model_copy(update={"value": number_text(as_number(value))})
        return [Edit(self.row, change, element, values, len(changed)) for element, values in changed.items()]

    def _check_key(self, change: Change, table: str, column: str) -> None:
        models = {name: MODELS[name] for name in (*RESOURCES, "hybrids", *OTHERS)}
        every: dict[str, type[BaseModel]] = {**models, **{name: type(self.originals[name, ""]) for name in SECTIONS}}
        keys = [f"{name}.{field}" for name, model in every.items() for field in model.model_fields]
        if change.key not in keys:
            fix = suggest(change.key, keys, "write it as units.min_mw or frequency.min_inertia_mws")
            raise self.fault("key", f"a plan has no '{change.key}' to change", fix)
        if column in (*IDENTITY, *INSTEAD) or column.endswith("profile"):
            raise self.fault("key", f"a plan cannot change {column}", INSTEAD.get(column, "retire it and add another"))
        if table in SECTIONS and change.names:
            raise self.fault("names", f"{change.key} holds for the whole grid", "empty the cell")

    def _value(self, change: Change, original: BaseModel, column: str) -> FieldValue:
        field, is_in_file = type(original).model_fields[column], self.row in self._table.rows
        cell = self._table.raw.column("value").get(self.row, "") if is_in_file else change.value
        given: object = {"true": True, "false": False}.get(cell.lower(), str(cell)) if cell else field.default
        if cell and is_numeric(field.annotation) and not is_in_file:
            given = int(cell) if cell.isdigit() else float(cell)
        elif cell and is_numeric(field.annotation):
            raw = self._table.raw
            reader = raw.numbers(["value", "capital_usd_per_kw", "capital_usd"])
            values, faults = amounts(ColumnUnits(raw, "value", column, self._found), {self.row: cell}, reader)
            if faults:
                raise self.fault("value", *faults[self.row])
            given = values[self.row]
        if not cell and field.is_required():
            raise self.fault("value", "a value is needed", "add one")
        try:
            value: FieldValue = getattr(original.model_validate(dict(original) | {column: given}), column)
        except ValidationError as failure:
            raise self.fault("value", *explain(failure.errors()[0])) from None
        if change.action == "grow" and not (cell and isinstance(value, float)):
            raise self.fault("action", f"{column} cannot move by degrees to '{cell}'", "write set")
        return value

    def check_costs(self, change: Change, changed: Mapping[Element, Mapping[str, FieldValue]]) -> None:
        if change.action == "build":
            for wrong in build_faults(change, min(changed)[0]):
                raise self.fault(*wrong)
            return
        # No error, since a case from before there were builds may keep its own notes under these names.
        for column in (column for column in ONLY_FOR_BUILDS if getattr(change, column)):
            message = f"only a build takes {column}, so it is ignored here"
            self._found.warn(self.file, self.row, column, message, "empty the cell, or write build as the action")
        sizes = [change.action != "retire" and table in RATINGS for table, _ in changed]
        if change.action in ("set", "grow"):
            sizes = [RATINGS.get(table) in values for (table, _), values in changed.items()]
        if change.capital_usd_per_kw is not None and not all(sizes):
            raise self.fault("capital_usd_per_kw", "no MW are added or converted here", "give capital_usd")
        if (change.capital_usd_per_kw or change.capital_usd) and change.action != "retire" and not change.life_years:
            raise self.fault("life_years", "capital is paid off over a life", "give its years")
        if change.deferrable and not (change.action == "add" and all(sizes)):
            raise self.fault("deferrable", "only a resource's addition can be deferred", "empty the cell")

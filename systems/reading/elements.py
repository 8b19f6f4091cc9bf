"""What a row of changes.csv or candidates.csv names."""

from collections.abc import Collection

from pydantic import BaseModel

from systems.plans.timeline import RESOURCES, Element
from systems.problems import fault, suggest
from systems.reading.tables import Tables
from systems.sections import as_key
from systems.settings import Settings
from systems.system import members_of

OTHERS = ("fuels", "reserves", "groups", "budgets", "lines", "links", "interfaces")
SECTIONS = ("dispatch", "frequency")


def elements_of(tables: Tables, settings: Settings) -> dict[Element, BaseModel]:
    named = (*RESOURCES, "hybrids", *OTHERS)
    rows = {(name, row.name): row for name in named for row in getattr(tables, name).rows.values()}
    return rows | {(section, ""): getattr(settings, section) for section in SECTIONS}


class Elements:
    """Each fault is placed at the current `row` of `file`."""

    row = 0

    def __init__(self, tables: Tables, settings: Settings, file: str) -> None:
        self.file, self.originals = file, elements_of(tables, settings)
        self.hybrids = list(tables.hybrids.rows.values())
        self._fleet = {*settings.fleet.resources, *members_of(settings.fleet.resources, self.hybrids)}

    def fault(self, column: str, message: str, fix: str) -> Exception:
        return fault(self.file, self.row, column, message, fix)

    def check_plans(self, named: Collection[str], plans: Collection[str]) -> None:
        for plan in sorted(set(named).difference(plans)):
            fix = f"add [plans.{plan}]" if as_key(plan) == plan else f"choose from: {', '.join(plans)}"
            raise self.fault("plans", f"there is no plan '{plan}'", suggest(plan, plans, fix))

    def named(
        self, names: Collection[str], tables: Collection[str], column: str = "names", action: str = ""
    ) -> list[Element]:
        """A later table wins a name that two have. `action` is given where no key can name another table."""
        known = {name: (table, name) for wanted in tables for table, name in self.originals if table == wanted}
        if not names:
            raise self.fault(column, "nothing is named", "name what changes")
        for name in names:
            if name not in known:
                raise self._unknown(name, known, tables, column, action)
            parts = members_of([name], self.hybrids) if action else ()
            if self._fleet.intersection([name, *parts]) and known[name][0] not in OTHERS:
                message = f"'{name}' is in the fleet, which is the same in every plan and keeps its vintage"
                raise self.fault(column, message, "give the plan a resource of its own")
        return [known[name] for name in names]

    def _unknown(
        self, name: str, known: Collection[str], tables: Collection[str], column: str, action: str
    ) -> Exception:
        if action and (own := next((table for table, other in self.originals if other == name), None)):
            message = f"'{name}' is in {own}, and '{action}' takes a name in {' or '.join(tables)}"
            return self.fault(column, message, "correct the name or the action")
        fix = "add its row" if action or column == "fuels" else "add its row, or give its table as the key"
        return self.fault(column, f"'{name}' is not in {' or '.join(tables)}", suggest(name, known, fix))

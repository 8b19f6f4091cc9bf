"""A case: its grid, its settings and its plans."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

from systems.arrays import Floats
from systems.currency import Currency, currency_of
from systems.files.copies import Origin
from systems.plans.plan import Plan, Plans
from systems.problems import Problem, Remark
from systems.reading.case_tables import CaseTables
from systems.records import Record
from systems.settings import Settings
from systems.system import System


@dataclass(frozen=True)
class Case:
    """A checked case, with the bytes and overrides that it was read from."""

    settings: Settings
    system: System
    files: Mapping[str, bytes]
    has_units: bool  # a table of them, even an empty one
    overrides: tuple[str, ...]
    warnings: tuple[Problem, ...]
    repairs: tuple[Remark, ...]
    readings: tuple[Remark, ...]  # how each series file was understood
    series: Mapping[str, Floats]  # the columns of hourly.csv that only valuation reads
    case_tables: CaseTables  # of `system`
    origin: Origin = field(default_factory=Origin)
    plans: Plans | None = None
    plan: str | None = None  # with `year`, which of them `system` is
    year: int | None = None

    @property
    def currency(self) -> Currency:
        return currency_of(self.settings.currency)

    @property
    def records(self) -> tuple[Record, ...]:
        return self.case_tables.hourly.records

    @property
    def fleet(self) -> tuple[str, ...]:
        return self.system.members(self.settings.fleet.resources)

    def in_year(self, plan: Plan, year: int) -> Self:
        """With the grid that the plan has in that year."""
        tables = plan.case_tables(year)
        return replace(
            self, settings=tables.settings, system=tables.system(), case_tables=tables, plan=plan.name, year=year
        )

"""What every command returns, and how it is written."""

import logging
from collections.abc import Mapping
from dataclasses import asdict
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd

from dispatch.schedule import SimulationError
from gridworth.results.copy_notices import copy_notices
from gridworth.results.destination import check_destination
from gridworth.results.folder import save_result
from gridworth.results.lazy_tables import Fetch, LazyTables
from gridworth.results.result_data import SECTIONS, ResultData
from gridworth.results.schema import Summary
from gridworth.results.settings import settings_table
from valuation.valued_case import ValuedCase

# The endings of the tables that say if their data is synthetic. Those with a column a resource keep their shape.
MARKED = (
    *("hourly", "stack", "value", "by_year", "tariff", "methods"),
    *("sensitivity", "_table", "comparison", "cost_risk", "sweep", "blocks", "block_totals"),
)
log = logging.getLogger("gridworth")


class Result(ResultData[Any]):
    """The figures, tables and warnings of one command."""

    summary: dict[str, Any]

    @property
    def warnings(self) -> list[str]:
        """What a reader must know beside the figures. `summary["warning_details"]` has each one's code."""
        return list(self.summary["warnings"])

    @property
    def notices(self) -> list[str]:
        """What the last save kept of your files, and copied that you may not mean to send. Each is also logged."""
        return list(_NOTICES.get(self, ()))

    def save(self, folder: str | PathLike[str]) -> None:
        """Writes the whole result to a new folder, or in place of an earlier result.

        Files that you added or edited there are kept, and `notices` names them.
        If the workbook does not give the result's figures, all else is saved, and `SimulationError` is raised.
        """
        check_destination(Path(folder))
        self._write(Path(folder))

    def _write(self, folder: Path) -> None:
        """To a folder that was checked before the run. Whatever has been put in it since is kept."""
        from gridworth.exhibits import NO_WORKBOOK, exhibits  # only a save needs them

        files: dict[str, bytes] = {}

        def make_exhibits(result: ResultData[Summary]) -> dict[str, bytes]:
            files.update(exhibits(result))
            return files

        _NOTICES[self] = [*save_result(folder, self, make_exhibits), *copy_notices(self._origin)]
        for notice in self.notices:
            log.warning(notice)
        if why := files.get(NO_WORKBOOK):
            raise SimulationError(f"{why.decode()}All but the workbook is saved in {folder}. Do not rely on it yet.")

    def _repr_html_(self) -> str | None:
        from gridworth.exhibits.page import notebook_summary  # which loads Jinja

        return notebook_summary(self)


# They are no part of a result, which is the same wherever it is saved.
_NOTICES = WeakKeyDictionary[Result, list[str]]()


def result_of(
    summary: Summary,
    tables: Mapping[str, pd.DataFrame] | None = None,
    case: ValuedCase | None = None,
    later: Mapping[str, Fetch] | None = None,
) -> Result:
    """A result of a `case` gains its files, settings and repairs. The tables in `later` are fetched when read."""
    tables = dict(tables or {})
    if case is None:
        return Result(summary, tables)
    if sections := SECTIONS.get(summary["command"]):
        tables["settings"] = settings_table(case, sections)
    is_synthetic = bool(case.settings.synthetic)
    tables = _marked(tables, is_synthetic)
    if case.repairs and summary["command"] != "check":
        tables["repairs"] = pd.DataFrame(map(asdict, case.repairs)).astype({"row": "Int64"}).set_index("file")
    if not later:
        return Result(summary, tables, case.files, _origin=case.origin)
    marking = {fetch: partial(_fetch_marked, fetch, is_synthetic) for fetch in later.values()}
    lazy = LazyTables(tables, {name: marking[fetch] for name, fetch in later.items()})
    return Result(summary, lazy, case.files, _origin=case.origin)


def _marked(tables: Mapping[str, pd.DataFrame], is_synthetic: bool) -> dict[str, pd.DataFrame]:
    return {
        name: table.assign(data="synthetic") if is_synthetic and name.endswith(MARKED) else table
        for name, table in tables.items()
    }


def _fetch_marked(fetch: Fetch, is_synthetic: bool) -> dict[str, pd.DataFrame]:
    return _marked(fetch(), is_synthetic)

"""Where a result keeps the plans whose builds were chosen from candidates."""

from dataclasses import dataclass
from typing import cast

import pandas as pd

from gridworth.exhibits.summary_figures import currency_in
from gridworth.results.layout import plan_folder, without_fleet_folder
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.chosen_plan import Builds, Choice, ExpandedPlanSummary, SystemCostSummary
from gridworth.results.schema.study import PlanSummary
from systems.currency import Currency
from systems.plans.settings import LONE_PLAN


@dataclass(frozen=True)
class ChosenView:
    result: ResultData[SavedSummary]
    plan: str
    choice: Choice
    builds: Builds
    system: SystemCostSummary  # as simulated
    folder: str
    is_without_fleet: bool = False
    without_fleet: "ChosenView | None" = None  # in a study: the plan that this one is set against

    @property
    def currency(self) -> Currency:
        return currency_in(self.result.summary)

    @property
    def label(self) -> str:
        return self.plan + " without the fleet" * self.is_without_fleet

    @property
    def short_label(self) -> str:
        """For the name of a sheet."""
        return f"{self.plan[:10]} no fleet" if self.is_without_fleet else self.plan[:14]

    @property
    def sides(self) -> list["ChosenView"]:
        return [self, self.without_fleet] if self.without_fleet else [self]

    def table(self, name: str) -> pd.DataFrame:
        """Empty if the result has none."""
        path, tables = self.folder + name, self.result.tables
        return tables[path].drop(columns="data", errors="ignore") if path in tables else pd.DataFrame()


def chosen_views(result: ResultData[SavedSummary]) -> list[ChosenView]:
    """A study's plans with no candidates are not among them. A sensitivity has the plan of its first run."""
    s = result.summary

    def expanded(name: str, own: ExpandedPlanSummary, folder: str, is_without_fleet: bool) -> ChosenView:
        return ChosenView(result, name, own, own["builds"], own["system"], folder, is_without_fleet)

    def studied(name: str, own: PlanSummary, folder: str) -> ChosenView:
        inside = without_fleet_folder(name).removeprefix(plan_folder(True, name))
        without = expanded(name, own["without_fleet"], folder + inside, True)
        return ChosenView(result, name, own["expansion"], own["builds"], own["system"], folder, False, without)

    if s["command"] == "expand":
        return [expanded(name, own, plan_folder(True, name), s["without_fleet"]) for name, own in s["plans"].items()]
    if s["command"] == "sensitivity" and "expansion" in s["base"]:
        return [studied(s["plan"] or LONE_PLAN, cast(PlanSummary, s["base"]), "")]
    plans = s["plans"] if s["command"] == "study" else {}
    return [studied(name, own, plan_folder(True, name)) for name, own in plans.items() if "expansion" in own]


def decisions(one: ChosenView, action: str) -> list[tuple[int, str, dict[str, float | str]]]:
    """The chosen rows of changes.csv that have this action: each one's year, name and other cells."""
    rows = (row for row in one.choice["changes"] if row["action"] == action)
    return [
        (cast(int, row["year"]), name, {key: cell for key, cell in row.items() if not isinstance(cell, list)})
        for row in rows
        for name in cast(list[str], row.get("names", []))
    ]

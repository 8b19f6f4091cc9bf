"""Each plan whose system cost a summary gives. One that was chosen is rebuilt from the summary's rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count, takewhile

import pandas as pd

from dispatch.scenarios import RunKey
from gridworth.results.layout import plan_folder, without_fleet_folder
from gridworth.results.schema.chosen_plan import Builds, Choice, ExpandedPlanSummary, SystemCostSummary
from gridworth.results.schema.expand import ExpandSummary
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import StudySummary
from systems.plans.plan import Plan, Plans
from systems.plans.settings import Change


@dataclass(frozen=True)
class CostedPlan:
    folder: str
    plan: Plan  # with anything that was chosen
    cost: SystemCostSummary
    runs: dict[int, list[RunSummary]]  # by simulated year, the draws of its own grid
    years_simulated: float


@dataclass(frozen=True)
class ChosenPlan(CostedPlan):
    written: Plan  # as the case has it
    rows: list[Change]
    choice: Choice
    builds: Builds
    title: str  # by which a warning names it
    is_studied: bool  # whether each year has a run without the fleet too


def chosen_plans(plans: Plans, summary: StudySummary | ExpandSummary) -> Iterator[ChosenPlan]:
    """Raises `KeyError` if a plan with candidates says nothing of its choice, or lacks a year that it must simulate."""

    def chosen(folder: str, written: Plan, figures: ExpandedPlanSummary, title: str, *others: str) -> ChosenPlan:
        rows = rows_of(figures)
        years = {*written.simulated, *map(int, (*figures["check"], *others))}
        years |= {y for year in figures["decision_years"] for y in (year - 1, year) if y in written.horizon}
        years |= {y for y in written.horizon if f"{folder}{y}/{RunKey('with').folder}" in summary["runs"]}
        runs = {year: draws_in(f"{folder}{year}/", summary["runs"]) for year in sorted(years)}
        costed = folder, written.with_changes(rows), figures["system"], runs, summary["years_simulated"]
        return ChosenPlan(*costed, written, rows, figures, figures["builds"], title, is_studied=False)

    if summary["command"] == "expand":
        for name, figures in summary["plans"].items():
            written = plans[name].without_fleet() if summary["without_fleet"] else plans[name]
            yield chosen(plan_folder(True, name), written, figures, name)
        return
    for name, own in ((name, own) for name, own in summary["plans"].items() if plans[name].offers):
        ours: ExpandedPlanSummary = {**own["expansion"], "builds": own["builds"], "system": own["system"]}
        yield replace(chosen(plan_folder(True, name), plans[name], ours, name, *own["years"]), is_studied=True)
        without, title = plans[name].without_fleet(), f"{name} without the fleet"
        yield chosen(without_fleet_folder(name), without, own["without_fleet"], title, *own["years"])


def rows_of(choice: Choice) -> list[Change]:
    cells = ({k: "; ".join(x) if isinstance(x, list) else x for k, x in row.items()} for row in choice["changes"])
    return list(map(Change.model_validate, cells))


def studied_plan(plan: Plan, summary: StudySummary) -> CostedPlan:
    own, folder = summary["plans"][plan.name], plan_folder(True, plan.name)
    runs = {int(year): draws_in(f"{folder}{year}/", summary["runs"]) for year in own["years"]}
    return CostedPlan(folder, plan, own["system"], runs, summary["years_simulated"])


def draws_in(folder: str, runs: Mapping[str, RunSummary]) -> list[RunSummary]:
    later = takewhile(lambda draw: folder + RunKey("with", draw).folder in runs, count(2))
    return [runs[folder + RunKey("with", draw).folder] for draw in (1, *later)]


def by_year(cost: SystemCostSummary) -> pd.DataFrame:
    """Its numbers, with NaN for what is unknown."""
    rows = {int(year): row for year, row in cost["by_year"].items()}
    return pd.DataFrame.from_dict(rows, orient="index").drop(columns="source").astype(float)

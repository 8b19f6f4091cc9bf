"""Where each command's result keeps its valuations and its simulated grids."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import cast

import pandas as pd

from dispatch.adequacy.metrics import SHORTEST_YEAR_H
from dispatch.scenarios import WITH, WITHOUT
from gridworth.exhibits.summary_figures import currency_in, hawaii_details
from gridworth.results.layout import plan_folder, year_folder
from gridworth.results.result_data import SECTIONS, ResultData
from gridworth.results.schema import SavedSummary, Summary
from gridworth.results.schema.adequacy import AdequacySummary, CreditSummary
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import PlanSummary, YearSummary
from gridworth.results.schema.valuation import ByMethod, MethodSummary
from systems.currency import Currency
from valuation.hawaii.details import HawaiiDetails

LABELS = {
    **{"fixed_om": "Fixed O&M", "variable_om": "Variable O&M", "hedge": "Fuel price hedge", "lcoe": "LCOE"},
    **{"take_or_pay": "Take-or-pay, unburnt", "hawaii": "Hawaiʻi", "us_review": "U.S. review"},
    **{"cooperative": "Co-operative", "with_storage": "With storage", "unserved": "Unserved energy"},
    **{"long_run": "Long-run", "fleet_running": "Fleet's running cost, added back"},
}
# Spelled out, for where the report first uses them.
INDEX_NAMES = {
    "lole_days": "Loss of load expectation (LOLE)",
    "lolh_hours": "Loss of load hours (LOLH)",
    "eue_mwh": "Expected unserved energy (EUE)",
}
ELCC = "effective load carrying capability (ELCC)"


def label_of(name: str) -> str:
    return LABELS.get(name, name.replace("_", " ").capitalize())


def with_carbon(label: str, figures: RunSummary | YearSummary, money: Currency) -> str:
    """The label of a production cost, which bears any carbon price that the dispatch pays."""
    usd = figures.get("dispatch_co2_usd_per_t")
    return f"{label}, with CO2 at {money.prefix}{usd:,.2f}/t".replace(".00/", "/") if usd else label


def risk_period(figures: CreditSummary) -> str:
    """Loss-of-load figures are for the whole case, whatever was dispatched, and a short case is not scaled up."""
    hours = figures.get("adequacy_hours", SHORTEST_YEAR_H)
    return "a year" if hours >= SHORTEST_YEAR_H else f"in the case's {hours:,} hours"


@dataclass(frozen=True)
class ValuationView:
    """One fleet's valuation by every method. `label` is empty if the result has no other."""

    result: ResultData[SavedSummary]
    label: str
    figures: ByMethod
    folder: str
    plan: PlanSummary | None = None  # the same figures, if they have simulated years

    @property
    def currency(self) -> Currency:
        return currency_in(self.result.summary)

    @property
    def own(self) -> MethodSummary:
        """The figures of the case's own method."""
        return self.figures["methods"][self.figures["method"]]

    @property
    def hawaii(self) -> HawaiiDetails | None:
        """That method's own figures, if the case gives it keys."""
        method = self.figures["methods"].get("hawaii")
        return hawaii_details(method) if method else None

    def method_label(self, method: str) -> str:
        return label_of(method) + " at a fixed build" * (method == "hawaii" and "long_run" in self.figures["methods"])

    def tables(self, method: str | None = None) -> dict[str, pd.DataFrame]:
        folder = self.folder + ("" if method in (None, self.figures["method"]) else f"{method}/")
        names = (name.removeprefix(folder) for name in self.result.tables if name.startswith(folder))
        return {name: self.result.tables[folder + name] for name in names if "/" not in name}


def with_exhibits(result: ResultData[Summary]) -> ResultData[SavedSummary] | None:
    """The same result, if its command is one of those that have a report."""
    return cast(ResultData[SavedSummary], result) if result.summary["command"] in SECTIONS else None


def valuation_views(result: ResultData[SavedSummary]) -> list[ValuationView]:
    s = result.summary
    if s["command"] == "study":
        has_plans = "comparison" in s
        return [
            ValuationView(result, name * has_plans, plan, plan_folder(has_plans, name), plan)
            for name, plan in s["plans"].items()
        ]
    if s["command"] == "sweep":
        return [ValuationView(result, _size_label(key), own, f"{key}/") for key, own in s["valuations"].items()]
    if s["command"] == "sensitivity":
        base = s["base"]
        return [ValuationView(result, "", base, "", cast(PlanSummary, base) if "years" in base else None)]
    return [ValuationView(result, "", s, "")] if s["command"] == "value" else []


def _size_label(key: str) -> str:
    series, _, size_mw = key.partition("/")
    return f"{size_mw} MW" + " + storage" * (series == "with_storage")


@dataclass(frozen=True)
class YearView:
    """One simulated year. `scenarios` gives the title of each run's folder, the one with the fleet first."""

    result: ResultData[SavedSummary]
    plan: str
    year: str
    folder: str
    scenarios: Mapping[str, str]
    figures: YearSummary | RunSummary | AdequacySummary
    credit: CreditSummary | None  # the same figures, if adequacy was assessed

    @property
    def currency(self) -> Currency:
        return currency_in(self.result.summary)

    @property
    def label(self) -> str:
        return f"{self.plan}, {self.year}" if self.plan else self.year

    def table(self, name: str, scenario: int | None = 0) -> pd.DataFrame:
        """Empty if the result has none. With no scenario, it is the year's own."""
        path = self.folder + ("" if scenario is None else list(self.scenarios)[scenario]) + name
        return self.result.tables[path] if path in self.result.tables else pd.DataFrame()


def year_views(result: ResultData[SavedSummary]) -> list[YearView]:
    s = result.summary
    if s["command"] == "dispatch" or s["command"] == "backcast":
        return [YearView(result, "", "", "", {"": "Output"}, s, None)]
    if s["command"] == "adequacy":
        return [YearView(result, "", "", "", {}, s, s)]
    if s["command"] == "expand":
        folders = (
            (name, year, year_folder(True, name, year)) for name, own in s["plans"].items() for year in own["check"]
        )
        return [
            YearView(result, name, year, folder, {f"{WITH.folder}/": "Output"}, s["runs"][folder + WITH.folder], None)
            for name, year, folder in folders
        ]
    if s["command"] != "study":
        return []
    has_plans = "comparison" in s
    scenarios = {f"{WITH.folder}/": "With the fleet", f"{WITHOUT.folder}/": "Without the fleet"}
    return [
        YearView(result, name * has_plans, year, year_folder(has_plans, name, year), scenarios, figures, figures)
        for name, plan in s["plans"].items()
        for year, figures in plan["years"].items()
    ]


def fuels_of(result: ResultData[SavedSummary]) -> list[str]:
    """Every fuel that it names, so that each keeps one colour."""
    s = result.summary
    runs: Iterable[RunSummary] = []
    if s["command"] == "study" or s["command"] == "expand":
        runs = s["runs"].values()
    elif s["command"] == "dispatch" or s["command"] == "backcast":
        runs = [s]
    named = {fuel for run in runs for fuel in run.get("fuel_mmbtu_by_fuel", ())}
    named |= {fuel for one in valuation_views(result) if one.hawaii for fuel in one.hawaii.get("fuels", ())}
    return sorted(named)

"""The formulas of `long_run.py`: the difference between two plans' costs, and the deferred capital by resource."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from valuation.plans.capital_formulas import PlanName, by_year
from valuation.plans.formulas import EconomicCells, GridCells
from valuation.sheets.book import Sheet
from valuation.sheets.method_sheets import MethodSheets
from valuation.sheets.terms import UNKNOWN, Term, Terms, added, dot, if_positive, is_known, term

NOTE = (
    "The plan without the fleet, less the plan with it. Capacity is counted once, as deferred capital and fixed O&M. "
    "After the horizon, the last year's quantities go on and shrink with the fleet's output."
)
DEFERRED_NOTE = "Each resource's capital charges without the fleet, less those with it. They add up to the component."
PLAIN_HEDGE = "Here it leaves the long-run value's hedge of {} as it is"
FEES = "terminal fees"
MMBTU = ("mmbtu", "price_weighted_mmbtu")  # burnt, and paid for


@dataclass(frozen=True)
class LongRunCells:
    levelized_usd_per_mwh: dict[str, Term]  # by component
    usd: dict[str, Terms]  # the same, by year
    deferred_usd_per_mwh: dict[str, Term]  # by resource
    deferred_usd: Terms  # their sum, by year


@dataclass(frozen=True)
class LongRunSheets:
    """`fixed` is the same plan's valuation at a fixed build, and `yearly` the long-run value's own table."""

    plan: PlanName
    fixed: MethodSheets[object]
    economics: EconomicCells
    with_fleet: GridCells
    without_fleet: GridCells
    yearly: pd.DataFrame

    def cells(self, valued: Collection[str]) -> LongRunCells:
        t, fixed, money = self.yearly, self.fixed, self.fixed.currency
        sheet = self._sheet("Long run", "long-run avoided cost", NOTE)
        discount = sheet.column("discount factor", 1 / (1 + self.economics.discount_rate) ** (fixed.elapsed + 1))
        mwh = sheet.column("fleet, MWh", fixed.series("fleet_mwh", fixed.yearly["fleet_mwh"]))
        present_mwh = sheet.figure("present value of the output", dot(mwh, discount))
        after = np.arange(len(t)) - self._held
        om, capital, output = 1, 1, 1
        if after.any():
            shares = [if_positive(mwh[at], now / mwh[at], 1) for now, at in zip(mwh, self._held, strict=True)]
            output = sheet.column("output, as a share of the horizon's last", np.where(after, np.array(shares), 1))
            after = sheet.column("years after the horizon", after, "year")
            om = sheet.column("O&M factor", output * (1 + fixed.key("om_escalation")) ** after)
            capital = sheet.column("capital factor", output * (1 + self.economics.inflation) ** after)
        usd = self._fuels(sheet, output, valued)
        usd["variable_om"] = (self._avoided("variable_om") + self._given(sheet, "shed_load_variable_om_usd")) * om
        usd["deferred_capital"] = (self._avoided("new_capital") + self._avoided("terminal")) * capital
        usd["deferred_capital"] += self._within_horizon(self._avoided("stranded"))
        usd["fixed_om"] = (self._avoided("fixed_om") + self._given(sheet, "fleet_fixed_om_usd")) * om

        def level(on: Sheet, label: str, amounts: Terms) -> tuple[Terms, Term]:
            amounts = on.column(f"{label}, {money}", amounts)
            return amounts, on.figure(f"{label}, levelized {money}/MWh", dot(amounts, discount) / present_mwh, "total")

        columns, found = dict[str, Terms](), dict[str, Term]()
        for name in valued:
            amounts = added(columns.values()) * fixed.kept["energy_loss_adder"] if name == "losses" else usd[name]
            columns[name], found[name] = level(sheet, name.replace("_om", " O&M").replace("_", " "), amounts)
        total_usd = level(sheet, "total", added(columns.values()))[0]
        each = [if_positive(own, amount / own, 0) for amount, own in zip(total_usd, mwh, strict=True)]
        sheet.column(f"total, {money}/MWh", each, "total")
        if not (by_name := self._deferred(capital)) or not valued:
            return LongRunCells(found, columns, {}, np.zeros(len(t)))
        sheet = self._sheet("Deferred", "deferred capital", DEFERRED_NOTE)
        deferred = {name: level(sheet, name, amounts) for name, amounts in by_name.items()}
        total_usd = level(sheet, "total", added(amounts for amounts, _ in deferred.values()))[0]
        return LongRunCells(found, columns, {name: figure for name, (_, figure) in deferred.items()}, total_usd)

    def _fuels(self, sheet: Sheet, output: Terms, valued: Collection[str]) -> dict[str, Terms]:
        """The components that rest on MMBtu."""
        t, money, factor = self.yearly, self.fixed.currency, self.economics.emission_factor
        assert factor
        pollutants = self.economics.pollutant_prices(sheet, self.fixed.elapsed, self.fixed.yearly)
        counted = [name for name in self.with_fleet.pollutants if name in pollutants]
        fuel_usd = self._avoided("fuel") + self._avoided("take_or_pay") + self._given(sheet, "shed_load_fuel_usd")
        usd = {"fuel": fuel_usd * output, "hedge": 0, "emissions": 0}
        usd["fleet_running"] = self._given(sheet, "fleet_running_variable_om_usd")
        for fuel in (str(column).removesuffix(": mmbtu") for column in t if str(column).endswith(": mmbtu")):
            burnt, paid = (self._given(sheet, f"{fuel}: {name}", True) for name in MMBTU)
            price, hedge, emitted = self._given(sheet, f"{fuel}: fuel_usd_per_mmbtu", True), 0, 0
            if len(t) > len(self.with_fleet.years):  # the last year's fuel is then bought at each later year's price
                usd["fuel"] = usd["fuel"] + paid * (price - price[self._held])
            if "hedge" in valued:
                hedge = self._hedge(sheet, fuel)
            each = added(factor(fuel, name) / 1000 * pollutants[name] for name in counted)
            if "emissions" in valued and is_known(each):
                emitted = sheet.column(f"{fuel}: emitted, {money}/MMBtu", each)
            usd["hedge"], usd["emissions"] = usd["hedge"] + paid * hedge, usd["emissions"] + burnt * emitted
            if f"{fuel}: fleet_running_mmbtu" in t:
                burnt, paid = (self._given(sheet, f"{fuel}: fleet_running_{name}", True) for name in MMBTU)
                usd["fleet_running"] = usd["fleet_running"] + paid * (price + hedge) + burnt * emitted
        return usd

    def _hedge(self, sheet: Sheet, fuel: str) -> Terms:
        """Live if the fixed build has the same. It may burn none of this fuel, or draw a premium over other years."""
        column = f"{fuel}: hedge_usd_per_mmbtu"
        live, saved = self.fixed.kept.get(column, UNKNOWN), self.yearly[column].to_numpy()
        if np.allclose([term(one).value for one in np.ravel(live)], saved, rtol=1e-12, atol=0):
            return sheet.column(f"{fuel}: hedge, {self.fixed.currency}/MMBtu", live)
        if saved.any():
            self.fixed.book.caveats[f"{self.fixed.saved.section}.hedge_premium"] = PLAIN_HEDGE.format(fuel)
        return self._given(sheet, column)

    def _deferred(self, factor: Terms) -> dict[str, Terms]:
        """What both plans buy alike is left out."""
        grids, by_name = (self.without_fleet, self.with_fleet), dict[str, Terms]()

        def avoided(name: str, is_stranded: bool) -> Terms:
            theirs, ours = (
                by_year((c for c in grid.charges if (c.name, c.part == "stranded") == (name, is_stranded)), grid.years)
                for grid in grids
            )
            return (theirs - ours)[self._held]

        for name in sorted({charge.name for grid in grids for charge in grid.charges}):
            by_name[name] = avoided(name, False) * factor + self._within_horizon(avoided(name, True))
        fees = (grids[0].terminal_fees_usd - grids[1].terminal_fees_usd)[self._held] * factor
        by_name[FEES] = by_name.get(FEES, 0) + fees
        return {name: usd for name, usd in by_name.items() if any(one.value for one in usd)}

    @property
    def _held(self) -> Terms:
        """For each year of the fleet's life, the row of the horizon that stands for it."""
        return np.minimum(np.arange(len(self.yearly)), len(self.with_fleet.years) - 1)

    def _avoided(self, part: str) -> Terms:
        """A plan that lacks a cost which the other has is compared as paying none."""
        theirs, ours = (grid.usd[part] for grid in (self.without_fleet, self.with_fleet))
        if is_known(theirs) != is_known(ours):
            theirs, ours = (usd if is_known(usd) else 0 for usd in (theirs, ours))
        return (theirs - ours)[self._held]

    def _within_horizon(self, usd: Terms) -> Terms:
        return np.where(self._held == np.arange(len(self.yearly)), usd, 0)

    def _given(self, sheet: Sheet, column: str, even_if_zero: bool = False) -> Terms:
        amounts = self.yearly[column].to_numpy(dtype=float) if column in self.yearly else np.zeros(1)
        return sheet.column(column, amounts, "simulated") if even_if_zero or amounts.any() else 0

    def _sheet(self, name: str, title: str, note: str) -> Sheet:
        years = self.yearly.index.tolist()
        return self.fixed.book.sheet(f"{self.plan.short} {name}", f"{self.plan.title}: {title}", note, years)

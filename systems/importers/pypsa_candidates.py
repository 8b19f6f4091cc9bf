"""PyPSA's extendable generators and storage as candidates, in a plan of one year."""

import math

from systems.importers.draft import Cells, Draft
from systems.importers.planning import Financing, financing, hours_a_year, recovery_factor, start_plan
from systems.importers.pypsa_folder import SIZES, Component, Folder

PYPSA_HOURS_A_YEAR = 8760
RATINGS = {"units": "max_mw", "renewables": "capacity_mw", "storage": "power_mw"}


class Candidates:
    """PyPSA's costs are for the weighted snapshots, and a plan's are `horizons_a_year` times as much."""

    def __init__(self, draft: Draft, folder: Folder) -> None:
        self._draft, self._weighted_h = draft, folder.snapshots.weighted_h
        self.horizons_a_year = hours_a_year(draft, folder.hours) / self._weighted_h
        is_year = folder.period is not None and 1900 < folder.period < 2200
        self.year = int(folder.period or 0) if is_year else draft.first_hour.year
        rows = (row.peek() for kind in SIZES for row in folder.table(kind).values())
        rates = {row.amount("discount_rate", 0) for row in rows if row.has("overnight_cost")}
        self._rate = rates.pop() if len(rates) == 1 else 0
        start_plan(draft, [self.year], self._rate, "PyPSA")
        draft.assumptions.add(
            f"Capital costs are those whose yearly charge, at a discount rate of {self._rate:g}, is PyPSA's"
        )
        if abs(self.horizons_a_year - 1) > 1e-9:
            text = f"A year's cost is {self.horizons_a_year:.6g} times that of the weighted snapshots, capital included"
            draft.assumptions.add(text)

    def offer(self, item: Component, row: Cells) -> None:
        """`row` is the pattern that was made of it."""
        nominal = f"{SIZES[item.kind]}_nom"
        rating_mw = next(float(row[column] or 0) for column in RATINGS.values() if column in row)
        mw_per_nom, terms = rating_mw / item.rating(), self.terms(item)
        row["fixed_om_usd_per_kw_year"] = self.fixed_om_usd(item) / mw_per_nom / 1000
        module = item.row.amount(f"{nominal}_mod", 0)
        least, most = item.row.amount(f"{nominal}_min", 0), item.row.limit(f"{nominal}_max")
        if item.row.has(f"{nominal}_set"):
            least = most = item.row.amount(f"{nominal}_set")
        if least > most:
            raise item.row.fault(f"{nominal}_min", f"it is above {nominal}_max", "correct one of them")
        if module:
            least = module * math.ceil(least / module - 1e-9)
        cells = terms.cells(self.capital_usd(item) / mw_per_nom) | {"block_mw": module * mw_per_nom or None}
        is_open = most >= least + module * (1 - 1e-9) and most > least
        if least or not is_open:
            build: Cells = {"year": self.year, "action": "build", "names": row["name"], "mw": least * mw_per_nom}
            self._draft.add("changes", build | cells)
            self._draft.assumptions.add(f"A {nominal}_min or {nominal}_set is a fixed build in changes.csv", item.name)
        if is_open:
            self.add(row, cells, most * mw_per_nom)
        if item.row.amount(nominal, 0):
            text = f"The {nominal} of an extendable component is no plant, as in PyPSA. All that is built is paid for"
            self._draft.assumptions.add(text, item.name)

    def add(self, row: Cells, cells: Cells, most_mw: float) -> None:
        limit: Cells = {"max_mw": most_mw if most_mw < math.inf else None}
        self._draft.add("candidates", {"name": row["name"], "year": self.year} | cells | limit)

    def terms(self, item: Component) -> Financing:
        """With no lifetime, the capital cost is one year's charge."""
        years = item.row.limit("lifetime")
        return financing(self._rate, years if years < math.inf else 1)

    def capital_usd(self, item: Component) -> float:
        """For a year, on each unit of its nominal size. An overnight_cost overrules a capital_cost."""
        row, usd = item.row, _not_negative(item, "capital_cost")
        if row.has("overnight_cost"):
            if (years := row.limit("lifetime")) < 1 / PYPSA_HOURS_A_YEAR:
                raise row.fault("lifetime", "an overnight_cost is paid off over no time", "give its years")
            usd = _not_negative(item, "overnight_cost") * recovery_factor(row.amount("discount_rate"), years)
            usd *= self._weighted_h / PYPSA_HOURS_A_YEAR
        row.settle("discount_rate")
        return usd * self.horizons_a_year

    def fixed_om_usd(self, item: Component) -> float:
        return _not_negative(item, "fom_cost") * self.horizons_a_year


def _not_negative(item: Component, column: str) -> float:
    if (usd := item.row.number(column, 0)) < 0:
        item.lose(f"A negative {column}, which becomes 0")
    return max(usd, 0)

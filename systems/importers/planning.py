"""What an import with candidates needs, whatever its format: the plan's keys, and capital as a case charges it."""

import math
from dataclasses import dataclass

import pandas as pd

from systems.importers.draft import Cells, Draft
from systems.plans.settings import LONGEST_YEARS
from systems.system import years_spanned

PATTERN_MW = 1.0
# For storage whose duration is yet to be chosen.
PATTERN_HOURS = 4


@dataclass(frozen=True)
class Financing:
    """A case recovers all capital at one rate, over a life of whole years."""

    discount_rate: float
    life_years: int

    def capital_usd(self, usd_per_year: float) -> float:
        """The capital whose carrying charge is this."""
        return float(f"{usd_per_year / recovery_factor(self.discount_rate, self.life_years):.12g}")

    def cells(self, usd_per_mw_year: float, usd_per_mwh_year: float | None = None) -> Cells:
        """With no cost for its energy, storage keeps its pattern's duration."""
        cells: Cells = {"capital_usd_per_kw": self.capital_usd(usd_per_mw_year / 1000)}
        cells["capital_usd_per_kwh"] = None if usd_per_mwh_year is None else self.capital_usd(usd_per_mwh_year / 1000)
        return cells | {"life_years": self.life_years}


def financing(discount_rate: float, life_years: float) -> Financing:
    return Financing(discount_rate, max(round(min(life_years, LONGEST_YEARS)), 1))


def recovery_factor(rate: float, years: float) -> float:
    """The level year-end payment that repays 1. The life may be infinite."""
    return rate / -math.expm1(-years * math.log1p(rate)) if 1 + rate != 1 else 1 / years


def hours_a_year(draft: Draft, hours: int) -> float:
    """What a plan scales this many hours up to."""
    return hours / years_spanned(pd.date_range(draft.first_hour, periods=hours, freq="h"))


def start_plan(draft: Draft, years: list[int], discount_rate: float, tool: str) -> None:
    draft.planning |= {"years": years, "meet_adequacy": False}
    draft.valuation |= {"life_years": years[-1] - years[0] + 1, "discount_rate": discount_rate}
    draft.assumptions.add(f"{tool} has no target for loss of load, so planning.meet_adequacy is false")

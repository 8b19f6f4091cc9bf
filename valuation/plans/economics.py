"""The economic assumptions on which plans are costed and compared. They know of no valuation method."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from systems.arrays import Floats
from systems.plans.plan import Plan
from systems.units import Unit
from valuation.finance import discount_factors


@dataclass(frozen=True)
class EconomicAssumptions:
    """Each table has a row a year, through the horizon and the fleet's life."""

    discount_rate: float
    inflation: float  # in the dollars of the analysis. Capital and the value of lost load rise with it.
    om_escalation: float
    dollar_year: int | None  # None is nominal
    voll_usd_per_mwh: float  # in the first year
    methane_gwp: float | None
    fuels_compared: list[str]  # those of every plan: a pollutant counts only if all have its factor
    fuel_usd_per_mmbtu: pd.DataFrame  # by fuel
    emissions_usd_per_mmbtu: pd.DataFrame  # by fuel; NaN if no pollutant counts
    pollutant_usd_per_t: pd.DataFrame

    def present_value_factors(self, years: int) -> Floats:
        """Amounts fall at each year's end, so a year's inflation brings a present value into first-year dollars."""
        return discount_factors(self.discount_rate, years, first_year=1) * (1 + self.inflation)


@dataclass(frozen=True)
class FleetTerms:
    """What else the fleet's value rests on, for judging which years to simulate. The rows are the same years."""

    life_years: int
    degradation: float
    is_marginal: bool  # whether energy is valued at the hourly marginal heat rate
    hedge_usd_per_mmbtu: pd.DataFrame  # by fuel
    capacity_usd_per_kw_year: Floats


def fuels_compared(plans: Iterable[Plan]) -> list[str]:
    """Those that any plan buys, or could by its candidates."""
    fuels = set[str]()
    for plan in plans:
        fuels.update(fuel for year in plan.horizon for fuel in plan.fuels_bought(year))
        for offer in plan.offers:
            row = plan.timeline.originals[offer.element]
            fuels.update(offer.candidate.fuels, row.fuels if isinstance(row, Unit) else ())
    return sorted(fuels)

"""The prices at which an operated year stands for the years about it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from systems.arrays import Floats
from systems.plans.plan import Plan
from systems.system import System


@dataclass(frozen=True)
class Prices:
    """Each array has an entry for every year of the horizon."""

    present_value_factors: Floats
    om_factors: Floats
    fuel_usd_per_mmbtu: Mapping[str, Floats]
    emissions_usd_per_mmbtu: Mapping[str, Floats]
    voll_usd_per_mwh: Floats
    fixed_usd: Callable[[Plan], float]  # the present value of all that a plan spends apart from running the grid


def priced(system: System, at: int, shares: Floats, prices: Prices) -> tuple[System, float]:
    """The year at that place in the horizon, and the present value of each dollar that it then costs.

    Its quantities count in other years by `shares`, at those years' prices. O&M is left as it is, and sets the scale.
    """
    factors = shares * prices.present_value_factors
    weight = float(factors @ prices.om_factors / prices.om_factors[at])

    def mean(usd: Floats) -> float:
        # Rounded, so that years that are alike are one run in the cache.
        return float(f"{factors @ usd / weight:.10g}")

    fuels = {
        f: one.model_copy(update={"price_usd_per_mmbtu": mean(prices.fuel_usd_per_mmbtu[f])})
        for f, one in system.fuels.items()
    }
    flat = np.ones(len(system.times))
    hourly_usd = {
        f: one.price_usd_per_mmbtu * system.fuel_price_shapes.get(f, flat) + mean(prices.emissions_usd_per_mmbtu[f])
        for f, one in fuels.items()
    }
    rules = system.rules.model_copy(update={"unserved_usd_per_mwh": mean(prices.voll_usd_per_mwh)})
    return replace(system, fuels=fuels, fuel_usd_per_mmbtu=hourly_usd, rules=rules), weight

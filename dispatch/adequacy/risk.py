"""Loss-of-load figures of one system, and the flat load that it can carry at a target."""

import numpy as np
import pandas as pd

from dispatch.adequacy.convolution import convolve
from systems.system import Floats, System, years_spanned

# A normal distribution in seven steps of one standard deviation (Allan, Billinton and Abdel-Gawad 1986).
LOAD_STEPS = {-3: 0.006, -2: 0.061, -1: 0.242, 0: 0.382, 1: 0.242, 2: 0.061, 3: 0.006}
PRECISION_MW = 1e-7


class Risk:
    """Figures are per year where the case spans several. A shorter case is not scaled up."""

    def __init__(self, system: System, load_uncertainty: float) -> None:
        self.tables = convolve(system)
        self._system = system
        self._years = max(years_spanned(system.times), 1)
        dates = system.times.date
        self._day_starts = np.flatnonzero(np.append(True, dates[1:] != dates[:-1]))
        renewable_mw = sum(system.available_mw[plant.name] for plant in system.renewables)
        self._net_load_mw = system.load_mw - renewable_mw
        steps = LOAD_STEPS if load_uncertainty else {0: 1.0}
        self._loads = [
            (chance, self._net_load_mw + k * load_uncertainty * system.load_mw) for k, chance in steps.items()
        ]

    def hourly(self) -> pd.DataFrame:
        unserved_mw = sum(chance * self.tables.expected_unserved_mw(load_mw) for chance, load_mw in self._loads)
        columns = {
            "load_mw": self._system.load_mw,
            "net_load_mw": self._net_load_mw,
            "loss_of_load_probability": self._loss_probability(0),
            "expected_unserved_mw": unserved_mw,
        }
        return pd.DataFrame(columns, self._system.times)

    def indices(self) -> dict[str, float]:
        sums = self.hourly().sum() / self._years
        return {
            "lole_days": self.lole_days(),
            "lolh_hours": float(sums["loss_of_load_probability"]),
            "eue_mwh": float(sums["expected_unserved_mw"]),
        }

    def lole_days(self, added_mw: float = 0) -> float:
        return float(np.maximum.reduceat(self._loss_probability(added_mw), self._day_starts).sum() / self._years)

    def spare_mw(self, target_lole_days: float) -> float | None:
        """The largest flat load that can be added with LOLE at most the target. None if no load would pass it."""
        loads_mw = np.concatenate([load_mw for _, load_mw in self._loads])
        low_mw = -float(loads_mw.max()) - 1
        high_mw = sum(unit.max_mw + self.tables.step_mw for unit in self._system.units) - float(loads_mw.min()) + 1

        def meets_target(added_mw: float) -> bool:
            return self.lole_days(added_mw) <= target_lole_days * (1 + 1e-9)

        if meets_target(high_mw):
            return None
        for _ in range(int(np.log2((high_mw - low_mw) / PRECISION_MW)) + 1):
            middle_mw = (low_mw + high_mw) / 2
            low_mw, high_mw = (middle_mw, high_mw) if meets_target(middle_mw) else (low_mw, middle_mw)
        return low_mw

    def _loss_probability(self, added_mw: float) -> Floats:
        return np.asarray(sum(chance * self.tables.loss_probability(mw + added_mw) for chance, mw in self._loads))

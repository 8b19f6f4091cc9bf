"""The fleet's effective load carrying capability (ELCC): the load that it lets the grid add at the same risk.

The definition is that of Garver (1966), "Effective Load Carrying Capability of Generating Units", IEEE Transactions
on Power Apparatus and Systems PAS-85(8). The load is found by a search, not by that paper's approximation.
"""

import math
from collections.abc import Callable, Collection
from copy import copy
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dispatch.adequacy.areas.elcc import AreaElcc, CarriedLoad
from dispatch.adequacy.elcc_warnings import (
    NEAR_TARGETS,
    SMALL_FLEET,
    coarse_warnings,
    elcc_warnings,
    input_warnings,
    no_loss_warnings,
)
from dispatch.adequacy.lole_definition import other_definition
from dispatch.adequacy.method import AdequacyMethod, ErrorRatios
from dispatch.adequacy.metrics import Estimate, Losses, Risk
from dispatch.adequacy.monte_carlo.risk import MonteCarloRisk
from systems.adequacy import WORDS, AdequacySettings, LoleCounts
from systems.arrays import Floats
from systems.result_warning import ResultWarning
from systems.system import System, years_spanned

# Of the peak load, above and below the load at which the target is met.
CURVE_SHARES = np.array([-8, -6, -4, -3, -2, -1, 0, 0.5, 1, 2, 4]) / 100


@dataclass(frozen=True)
class Adequacy(Losses):
    spare_mw: Estimate | None
    curve: pd.DataFrame | None  # the risk by added load, about `spare_mw`


@dataclass(frozen=True)
class AreaLoad:
    name: str
    buses: tuple[str, ...]
    peak_load_mw: float
    added_mw: float | None  # its part of the load to spare, with the fleet


@dataclass(frozen=True)
class CapacityCredit:
    with_fleet: Adequacy
    without_fleet: Adequacy
    elcc_mw: Estimate | None
    elcc_fraction: Estimate | None
    samples: int  # behind the loss-of-load figures; 0 under the analytical method
    elcc_samples: int
    warnings: tuple[ResultWarning, ...]
    lole_counts: LoleCounts
    areas: tuple[AreaLoad, ...]  # empty if the grid is one area


class _WithAndWithout:
    """The grid with the fleet and without."""

    def __init__(self, system: System, fleet: Collection[str], settings: AdequacySettings, tallied: bool) -> None:
        self._system, self._fleet = system, fleet
        self.method = method = AdequacyMethod(system, settings)
        self.area_elcc = AreaElcc(method, system.without, system.members(fleet), tallied) if method.topology else None
        risks: list[Risk]
        if self.area_elcc:
            risks = [self.area_elcc.with_risk, self.area_elcc.without_risk]
        else:
            risks = [method.risk(one, tallied) for one in ([system, system.without(fleet)] if fleet else [system])]
        self.risks = {" with the fleet": risks[0], " without the fleet": risks[1]} if fleet else {"": risks[0]}

    def carried(self, samples: int) -> CarriedLoad:
        if self.area_elcc:
            return self.area_elcc.carried(samples)
        index, target = self.method.settings.target
        spare = [risk.spare_mw(index, Estimate.exactly(target), samples) for risk in self.risks.values()]
        return CarriedLoad(spare[0], spare[-1], gain(spare[0], spare[-1]))

    def elcc_near_target_mw(self) -> list[float]:
        """By the analytical method, on one area."""
        index, target = self.method.settings.target
        spare = (
            [r.spare_mw(index, Estimate.exactly(k * target), 0) for r in self.risks.values()] for k in NEAR_TARGETS
        )
        return [mw.value for pair in spare if (mw := gain(*pair))]

    def measurer(self, settings: AdequacySettings) -> Callable[[int], Estimate | None]:
        """Of the ELCC by the other definition of LOLE, from the samples in hand where they serve."""
        sampled = {label: risk for label, risk in self.risks.items() if isinstance(risk, MonteCarloRisk)}
        if sampled and not (self.area_elcc or self.method.daily_peak):
            other = copy(self)
            other.risks = {label: risk.by_daily_peak() for label, risk in sampled.items()}
        else:
            other = _WithAndWithout(self._system, self._fleet, settings, tallied=False)
        return lambda samples: other.carried(samples).elcc_mw


def capacity_credit(
    system: System, fleet: Collection[str], settings: AdequacySettings, lole_is_stated: bool = True
) -> CapacityCredit:
    pair, index = _WithAndWithout(system, fleet, settings, tallied=True), settings.target.of
    method, risks = pair.method, pair.risks
    counted = [name for name in system.members(fleet) if name not in method.left_out]
    rating = system.rating_mw(counted)

    def measure(samples: int) -> tuple[CarriedLoad, ErrorRatios]:
        found = pair.carried(samples)
        return found, {"ELCC": method.elcc_error_ratio(found.elcc_mw, rating)}

    carried, elcc_samples = method.converge(measure, "elcc_precision")
    spare_mw, steps_mw = [carried.with_mw, carried.without_mw][: len(risks)], CURVE_SHARES * float(system.load_mw.max())
    curves = [
        pd.DataFrame({index: risk.curve(index, mw.value + steps_mw, elcc_samples)}, mw.value + steps_mw) if mw else None
        for risk, mw in zip(risks.values(), spare_mw, strict=True)
    ]
    if not carried.is_shared:  # the load without the fleet is then not one on its curve
        curves[-1] = None
    losses, samples = method.converge(lambda n: _losses(method, risks, n), "risk_precision", least=elcc_samples)
    scenarios = [
        Adequacy(**vars(lost), spare_mw=mw, curve=curve)
        for lost, mw, curve in zip(losses, spare_mw, curves, strict=True)
    ]
    elcc_mw = carried.elcc_mw if counted else None
    warnings = [*(one for risk in risks.values() for one in risk.warnings), *method.warnings]
    if samples and method.is_random:
        warnings += no_loss_warnings(dict(zip(risks, losses, strict=True)), samples, years_spanned(system.times))
    if fleet:
        warnings += elcc_warnings(carried, bool(counted), losses[0], settings.target)
    if elcc_mw and not (elcc_samples or pair.area_elcc) and 0 < rating < SMALL_FLEET * system.load_mw.max():
        warnings += coarse_warnings(elcc_mw.value, pair.elcc_near_target_mw(), rating, settings.target)
    if elcc_mw and not lole_is_stated:
        warnings += other_definition(method, pair.measurer, elcc_mw, rating)
    warnings += input_warnings(system, method)
    fraction = elcc_mw / rating if elcc_mw and rating else None
    said, areas = tuple(dict.fromkeys(warnings)), _areas(system, method, carried.by_area_mw)
    return CapacityCredit(
        scenarios[0], scenarios[-1], elcc_mw, fraction, samples, elcc_samples, said, method.lole_counts, areas
    )


def _areas(system: System, method: AdequacyMethod, spare_mw: Floats | None) -> tuple[AreaLoad, ...]:
    if not (topology := method.topology):
        return ()
    peaks_mw = topology.loads_mw(system).max(axis=1).tolist()
    added_mw = [None] * len(peaks_mw) if spare_mw is None else spare_mw.round(6).tolist()
    return tuple(AreaLoad(area.name, area.buses, peaks_mw[at], added_mw[at]) for at, area in enumerate(topology.areas))


def gain(more: Estimate | None, less: Estimate | None) -> Estimate | None:
    return more - less if more and less else None


def _losses(method: AdequacyMethod, risks: dict[str, Risk], samples: int) -> tuple[list[Losses], ErrorRatios]:
    losses, error_ratios = [risk.losses(samples) for risk in risks.values()], {}
    for label, lost in zip(risks, losses, strict=True):
        for index, value in lost.indices.items():
            error = lost.errors[index] / value if value else math.inf
            error_ratios[WORDS[index][0] + label] = error / method.settings.risk_precision
    return losses, error_ratios

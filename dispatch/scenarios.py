"""The grids that a command runs: with the fleet and without it, in each draw of forced outages."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple, TypeVar

from dispatch.forced_outages import with_forced_outages
from dispatch.resized_fleet import fleet_at
from systems.case import Case
from systems.system import System

T = TypeVar("T")
# In `no_reserve` the fleet is present but calls for no reserve.
Scenario = Literal["with", "without", "no_reserve"]
LABELS = {"with": "With the fleet", "without": "Without the fleet", "no_reserve": "With no reserve for the fleet"}


class RunKey(NamedTuple):
    """One run of a study's year."""

    scenario: Scenario
    draw: int = 1
    size_mw: float | None = None  # of the fleet, in a run that measures the cost curve beside the fleet's own size

    @property
    def folder(self) -> str:
        """In a saved result, and in the keys of its summary."""
        size = "" if self.size_mw is None else f"_{self.size_mw:.12g}_mw".replace("_-", "_minus_")
        return f"draw_{self.draw}/" * (self.draw > 1) + self.scenario + size

    @property
    def label(self) -> str:
        size = "" if self.size_mw is None else f" at {self.size_mw:,g} MW"
        return LABELS[self.scenario] + size + f" (draw {self.draw})" * (self.draw > 1)


WITH, WITHOUT, NO_RESERVE = RunKey("with"), RunKey("without"), RunKey("no_reserve")


def study_scenarios(case: Case) -> dict[RunKey, System]:
    systems: dict[RunKey, System] = {}
    for draw, system in enumerate(_draws(case), 1):
        systems |= {RunKey("with", draw): system, RunKey("without", draw): system.without(case.fleet)}
    if case.settings.fleet.integration_cost:
        systems[NO_RESERVE] = replace(systems[WITH], reserve_exempt=case.fleet)
    return systems


def key_at(size_mw: float, own_mw: float, draw: int = 1, scenario: Scenario = "with") -> RunKey:
    """The run that has the fleet at `size_mw`, in the study of a fleet of `own_mw`."""
    return RunKey(scenario, draw, None if size_mw == own_mw else size_mw) if size_mw else RunKey("without", draw)


def resized_scenarios(case: Case, sizes_mw: Iterable[float]) -> dict[RunKey, System]:
    """Each run that has the fleet, at each of these sizes."""
    own = {key: system for key, system in study_scenarios(case).items() if key.scenario != "without"}
    return {
        key._replace(size_mw=mw): fleet_at(system, case.fleet, mw, calls_for_reserve=key.scenario == "with")
        for mw in sizes_mw
        for key, system in own.items()
    }


def run_pairs(runs: Mapping[RunKey, T]) -> list[tuple[T, T]]:
    """With the fleet and without it, for each draw."""
    own = (key for key in runs if key == RunKey("with", key.draw))
    return [(runs[key], runs[RunKey("without", key.draw)]) for key in own]


def dispatch_scenarios(case: Case, without_fleet: bool) -> tuple[System, System | None]:
    """The first draw, and if it commits on a forecast, the same grid with perfect foresight."""
    system = next(_draws(case))
    system = system.without(case.fleet) if without_fleet else system
    return system, replace(system, forecast=None) if system.forecast else None


def _draws(case: Case) -> Iterator[System]:
    keys = case.settings.uncertainty
    if not keys.outage_draws:
        yield case.system
    yield from (with_forced_outages(case.system, keys.seed, draw) for draw in range(1, keys.outage_draws + 1))

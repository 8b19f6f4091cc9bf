"""The simulated years of a study's summary, each with its runs. A case with no plans is one plan of one year."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, takewhile
from typing import NamedTuple, TypeVar

from dispatch.measurement import WeightedRun
from dispatch.scenarios import NO_RESERVE, RunKey, Scenario
from gridworth.results.layout import year_folder
from gridworth.results.schema.runs import RunSummary
from gridworth.results.schema.study import StudySummary, YearSummary
from systems.case import Case

T = TypeVar("T")


class Term(NamedTuple):
    """One size of the fleet in a weighted sum of runs."""

    weight: float
    multiple: float  # of the fleet's own size
    size_mw: float | None = None  # None for that size

    def key(self, draw: int, scenario: Scenario = "with") -> RunKey:
        return RunKey(scenario, draw, self.size_mw) if self.multiple else RunKey("without", draw)


PLAIN = Term(1, 0), Term(-1, 1)


class StudyYear(NamedTuple):
    plan: str
    year: int
    folder: str
    figures: YearSummary
    runs: dict[RunKey, RunSummary]
    tried: tuple[Term, ...]  # the slope's, if it was tried

    @property
    def terms(self) -> tuple[Term, ...]:
        """Those that every difference is said to be taken over."""
        return self.tried if self.tried and self.figures["measurement"]["method"] == "slope" else PLAIN

    @property
    def draws(self) -> list[int]:
        return sorted({key.draw for key in self.runs})


def study_years(case: Case, summary: StudySummary) -> Iterator[StudyYear]:
    """Raises `KeyError` if the summary lacks a year that its plan must simulate."""
    for name, plan in summary["plans"].items():
        required = case.plans[name].simulated if case.plans else ()
        for year in sorted({*required, *map(int, plan["years"])}):
            folder = year_folder(bool(case.plans), name, year)
            figures, runs, tried = plan["years"][str(year)], _runs_in(folder, summary["runs"]), tuple[Term, ...]()
            if "measurement" in figures and "slope" in figures["measurement"]:
                grid = case.in_year(case.plans[name], year) if case.plans else case
                tried = _terms(figures["measurement"]["slope"]["runs"], grid.system.rating_mw(grid.fleet))
            further = [term.key(key.draw, key.scenario) for term in tried for key in runs if key.scenario != "without"]
            runs |= {key: summary["runs"][folder + key.folder] for key in further}
            yield StudyYear(name, year, folder, figures, runs, tried)


def _terms(listed: Sequence[WeightedRun], own_mw: float) -> tuple[Term, ...]:
    """The case, and not the summary, says what multiple of the fleet each size is."""
    return tuple(
        Term(run["weight"], run["size_mw"] / own_mw, None if run["size_mw"] == own_mw else run["size_mw"])
        for run in listed
    )


def _runs_in(folder: str, by_folder: Mapping[str, T]) -> dict[RunKey, T]:
    """One year's runs. Raises `KeyError` if it has no first draw, or a draw has only one of its two runs."""
    later = takewhile(lambda draw: folder + RunKey("with", draw).folder in by_folder, count(2))
    keys = [key for draw in (1, *later) for key in (RunKey("with", draw), RunKey("without", draw))]
    keys += [NO_RESERVE] * (folder + NO_RESERVE.folder in by_folder)
    return {key: by_folder[folder + key.folder] for key in keys}

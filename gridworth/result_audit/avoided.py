"""A year's avoided quantities, against the totals and the schedules of its runs."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from statistics import fmean
from typing import Final, NamedTuple

from dispatch.audit import Violation
from dispatch.avoided_quantities import ForecastErrorCost
from dispatch.scenarios import NO_RESERVE, WITH, RunKey, run_pairs
from gridworth.result_audit.findings import finding, mismatch, number
from gridworth.result_audit.measurement import avoided_bar, check_measurement, integration_bar
from gridworth.result_audit.study_years import StudyYear
from gridworth.results.schema.runs import RunSummary

DIFFERENCES: Final = (
    "avoided_cost_usd",
    "avoided_fuel_cost_usd",
    "avoided_vom_usd",
    "avoided_start_cost_usd",
    "avoided_fuel_mmbtu",
    "avoided_co2_t",
    "avoided_starts",
    "avoided_unserved_mwh",
    "avoided_reserve_shortfall_mwh",
    "added_curtailment_mwh",
    "added_surplus_mwh",
)
DIFFERENCES_BY_PART: Final = (
    "avoided_fuel_mmbtu_by_fuel",
    "avoided_fuel_cost_usd_by_fuel",
    "avoided_emissions_t",
    "avoided_untaken_mmbtu_by_fuel",
)
# Differences for each MWh of the fleet's output.
RATIOS: Final = ("avoided_cost_usd_per_mwh", "displaced_heat_rate_mmbtu_per_mwh")


class Output(NamedTuple):
    """What one run's schedule shows, and its totals do not."""

    fleet_mwh: float
    other_units_mwh: float
    fleet_fuel_mmbtu: float
    dearest_usd_per_mwh: float


def check_differences(one: StudyYear, years: float) -> list[Violation]:
    """`years` is what the runs' totals are divided by."""
    figures, folder, violations = one.figures, one.folder, check_measurement(one, years)
    for key in DIFFERENCES:
        saved = _saved(one, one.draws, key)
        violations += mismatch(folder + key, figures[key], None if saved is None else fmean(saved) / years)
    for name in DIFFERENCES_BY_PART:
        draws = [_saved_by_part(one, draw, name) for draw in one.draws]
        for part in dict.fromkeys(chain(figures[name], *draws)):
            added = fmean(draw.get(part, 0) for draw in draws) / years
            violations += mismatch(f"{folder}{name}.{part}", figures[name].get(part, 0), added)
    usd, *ends_usd = avoided_bar(one, one.terms, years)
    low_usd, high_usd = (figures["avoided_cost_usd"] + end_usd - usd for end_usd in ends_usd)
    violations += mismatch(f"{folder}avoided_cost_low_usd", figures["avoided_cost_low_usd"], low_usd)
    violations += mismatch(f"{folder}avoided_cost_high_usd", figures["avoided_cost_high_usd"], high_usd)
    if NO_RESERVE in one.runs:
        claimed = (
            figures["integration_cost_usd"],
            figures["integration_cost_low_usd"],
            figures["integration_cost_high_usd"],
        )
        violations += _check_ends(f"{folder}integration_cost", claimed, integration_bar(one, years))
    return violations


def check_forecast_error(error: ForecastErrorCost, run: RunSummary, foresight: RunSummary) -> list[Violation]:
    claimed = error["cost_usd"], error["cost_low_usd"], error["cost_high_usd"]
    usd = run["production_cost_usd"] - foresight["production_cost_usd"]
    return _check_ends("forecast_error.cost", claimed, (usd, usd - run["gap_usd"], usd + foresight["gap_usd"]))


def check_output(one: StudyYear, outputs: Mapping[RunKey, Output], years: float) -> list[Violation]:
    figures, folder, draws = one.figures, one.folder, run_pairs(outputs)
    available_mwh = fmean(ours.fleet_mwh for ours, _ in draws) / years
    made_mwh = (term.weight * outputs[term.key(draw)].other_units_mwh for draw in one.draws for term in one.terms)
    avoided_mwh = sum(made_mwh) / len(draws) / years
    violations = mismatch(f"{folder}fleet_available_mwh", figures["fleet_available_mwh"], available_mwh)
    violations += mismatch(f"{folder}avoided_energy_mwh", figures["avoided_energy_mwh"], avoided_mwh)
    making = [draw for draw, (ours, _) in zip(one.draws, draws, strict=True) if ours.fleet_mwh > 0]
    fleet_mwh = sum(ours.fleet_mwh for ours, _ in draws if ours.fleet_mwh > 0)
    for key in RATIOS:
        if (saved := _saved(one, making, key)) is not None:
            # As amounts, since a ratio to a trace of output would magnify the rounding of the saved hours.
            if not math.isclose((figures[key] or 0) * fleet_mwh, sum(saved), rel_tol=1e-6, abs_tol=0.01):
                violations += finding(folder + key, figures[key], sum(saved) / fleet_mwh)
        elif figures[key] is not None:
            violations += finding(folder + key, figures[key], None)
    return violations


def check_gross_benefit(one: StudyYear, outputs: Mapping[RunKey, Output], years: float) -> list[Violation]:
    figures, folder = one.figures, one.folder
    own, served_mwh = figures["fleet_running"], figures["avoided_unserved_mwh"]
    gross_usd = figures["avoided_cost_usd"] + own["cost_usd"] + figures["shortage"]["cost_usd"]
    violations = mismatch(f"{folder}gross_benefit_usd", figures["gross_benefit_usd"], gross_usd)
    shortage_usd = served_mwh * outputs[WITH].dearest_usd_per_mwh
    violations += mismatch(f"{folder}shortage.cost_usd", figures["shortage"]["cost_usd"], shortage_usd)
    if abs(served_mwh) < 1e-6:  # or else the charging of storage is in it too
        mmbtu = fmean(ours.fleet_fuel_mmbtu for ours, _ in run_pairs(outputs)) / years
        violations += mismatch(f"{folder}fleet_running.burnt_mmbtu", sum(own["burnt_mmbtu"].values()), mmbtu)
    return violations


def _totals(run: RunSummary) -> dict[str, float | None]:
    """By each figure, the total whose fall it is."""
    return {
        "avoided_cost_usd": run["production_cost_usd"],
        "avoided_cost_usd_per_mwh": run["production_cost_usd"],
        "avoided_fuel_cost_usd": run["fuel_cost_usd"],
        "avoided_vom_usd": run["vom_usd"],
        "avoided_start_cost_usd": run["start_cost_usd"],
        "avoided_fuel_mmbtu": run["fuel_mmbtu"],
        "displaced_heat_rate_mmbtu_per_mwh": run["fuel_mmbtu"],
        "avoided_co2_t": run["co2_t"],
        "avoided_starts": run["starts"],
        "avoided_unserved_mwh": run["unserved_mwh"],
        "avoided_reserve_shortfall_mwh": run["reserve_shortfall_mwh"],
        "added_curtailment_mwh": -run["curtailed_mwh"],
        "added_surplus_mwh": -run["surplus_mwh"],
    }


def _totals_by_part(run: RunSummary) -> dict[str, dict[str, float]]:
    return {
        "avoided_fuel_mmbtu_by_fuel": run["fuel_mmbtu_by_fuel"],
        "avoided_fuel_cost_usd_by_fuel": run["fuel_cost_usd_by_fuel"],
        "avoided_emissions_t": run["emissions_t"],
        "avoided_untaken_mmbtu_by_fuel": run["untaken_mmbtu_by_fuel"],
    }


def _saved(one: StudyYear, draws: Sequence[int], figure: str) -> list[float] | None:
    """The weighted sum of the runs, in each draw. None if an amount is unknown."""
    amounts = [[_totals(one.runs[term.key(draw)])[figure] for term in one.terms] for draw in draws]
    if None in chain(*amounts):
        return None
    return [sum(term.weight * number(x) for term, x in zip(one.terms, own, strict=True)) for own in amounts]


def _saved_by_part(one: StudyYear, draw: int, name: str) -> dict[str, float]:
    """Of the parts that the grid has both with the fleet and without it."""
    ours, theirs = (_totals_by_part(run)[name] for run in run_pairs(one.runs)[draw - 1])
    amounts = [(term.weight, _totals_by_part(one.runs[term.key(draw)])[name]) for term in one.terms]
    return {part: sum(weight * own.get(part, 0) for weight, own in amounts) for part in ours if part in theirs}


def _check_ends(name: str, claimed: Sequence[float | None], ends_usd: Sequence[float]) -> list[Violation]:
    """A cost, and the low and high ends of its error bar."""
    names = f"{name}_usd", f"{name}_low_usd", f"{name}_high_usd"
    return [found for one in zip(names, claimed, ends_usd, strict=True) for found in mismatch(*one)]

"""Compares one year's runs: what the fleet avoids, as figures and as the valuation methods take it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from dispatch.accounting.congestion import fleet_by_bus
from dispatch.adequacy.elcc import CapacityCredit
from dispatch.avoided import compare, integration_cost, mean_of
from dispatch.avoided_quantities import AvoidedQuantities, IntegrationCost
from dispatch.fleet import fleet_output_mw
from dispatch.measurement import Measurement
from dispatch.scenarios import NO_RESERVE, WITH, WITHOUT, RunKey, Scenario, run_pairs
from dispatch.simulation import AuditedRun
from dispatch.slope import Measure
from dispatch.warnings import avoided_warnings, run_warnings
from dispatch.weighted_runs import WeightedRuns
from gridworth.execution.runner import Runner
from gridworth.results.adequacy_summary import credit_summary, risk_tables
from gridworth.results.run_summary import run_summary
from gridworth.results.run_tables import unrounded_tables
from gridworth.results.schema.adequacy import CreditSummary
from gridworth.results.schema.runs import RunSummary
from gridworth.studies.assumption_warnings import carbon_warnings, output_warnings, span_warnings, uncertainty_warnings
from gridworth.studies.measurement_summary import measurement_of, measurement_warnings
from gridworth.studies.merge_warnings import common_then_own
from gridworth.studies.simulated_resource import SimulatedResource, avoided_in_a_year, simulated_resource_data
from gridworth.studies.year_runs import YearRuns
from systems.case import Case
from systems.currency import Currency
from systems.result_warning import ResultWarning
from systems.system import years_spanned

# Of the fleet's output. A change this small in what other units make is the solver's.
TRACE_SHARE = 1e-4


@dataclass(frozen=True)
class YearResult:
    """What a study keeps of each simulated year."""

    avoided: AvoidedQuantities  # the mean of `by_draw`
    by_draw: list[AvoidedQuantities]
    integration: IntegrationCost
    measurement: Measurement
    credit: CreditSummary
    year_share: float  # of a year that was run, at most 1
    runs: dict[RunKey, RunSummary]
    table_names: dict[RunKey, list[str]]
    tables: dict[str, pd.DataFrame]  # the year's own
    warnings: list[ResultWarning]


@dataclass(frozen=True)
class ComparedYear:
    """With the hourly data, which a study of many years lets go."""

    result: YearResult
    runs: dict[RunKey, AuditedRun]
    resource: SimulatedResource


def compare_year(year: YearRuns, runner: Runner) -> ComparedYear:
    case, span, credit, runs = year.case, year.span, runner.get(year.credit()), year.audited(runner)
    times, pairs = case.system.times[span.start : span.stop], run_pairs(runs)
    years, year_share = max(years_spanned(times), 1), min(years_spanned(times), 1)
    later_mw = None if year.later_mw is None else year.later_mw[span.start : span.stop]
    assert year.measured
    measure, measurement = year.measured.used, measurement_of(year, runs, years)
    slopes = [_slope(year, measure, runs, draw) for draw in range(1, len(pairs) + 1)]
    by_draw = [compare(*pair, case.fleet, years, later_mw, slope) for pair, slope in zip(pairs, slopes, strict=True)]
    avoided, credited = mean_of(by_draw), credit_summary(case, credit)
    integration: IntegrationCost = {"integration_cost_usd": None, "integration_cost_usd_per_mwh": None}
    if NO_RESERVE in runs:
        ours = slopes[0] or WeightedRuns.plain(runs[WITH], runs[WITHOUT])
        exempt = _slope(year, measure, runs, 1, "no_reserve") or WeightedRuns.plain(runs[NO_RESERVE], runs[WITHOUT])
        integration = integration_cost(ours, exempt, by_draw[0]["fleet_available_mwh"], years)

    hourly = replace(
        simulated_resource_data(case, span, pairs, credit),
        remember=runner.remember,
        displaces_unknown_fuel=abs(avoided["avoided_unknown_fuel_mwh"]) > TRACE_SHARE * avoided["fleet_available_mwh"],
    )
    terms = case.system, credited["elcc_mw"], integration["integration_cost_usd_per_mwh"], year_share
    middle, low, high = (
        replace(hourly, avoided=avoided_in_a_year(avoided, usd, *terms))
        for usd in (avoided["avoided_cost_usd"], avoided["avoided_cost_low_usd"], avoided["avoided_cost_high_usd"])
    )
    draws = [
        replace(
            hourly,
            hours=simulated_resource_data(case, span, [pair], credit).hours,
            avoided=avoided_in_a_year(own, own["avoided_cost_usd"], *terms),
        )
        for pair, own in zip(pairs, by_draw, strict=True)
        if len(pairs) > 1
    ]
    money = year.case.currency
    warnings = [
        *span_warnings(times, is_in_plan=later_mw is not None),
        *output_warnings(case, span, hourly),
        *uncertainty_warnings(case, len(pairs)),
        *carbon_warnings(case),
        *measurement_warnings(year, measurement, money),
        *avoided_warnings(avoided, money),
        *credit.warnings,
        *_warnings_of_runs(runs, money),
    ]
    result = YearResult(
        avoided=avoided,
        by_draw=by_draw,
        integration=integration,
        measurement=measurement,
        credit=credited,
        year_share=year_share,
        runs={key: run_summary(run) for key, run in runs.items()},
        table_names={key: list(unrounded_tables(run, case.fleet)) for key, run in runs.items()},
        tables=_tables(case, runs, credit),
        warnings=warnings,
    )
    return ComparedYear(result, runs, SimulatedResource(middle, (low, high), draws))


def _slope(
    year: YearRuns, measure: Measure, runs: Mapping[RunKey, AuditedRun], draw: int, scenario: Scenario = "with"
) -> WeightedRuns | None:
    if not measure.stretches:
        return None
    return WeightedRuns(measure, {mw: runs[year.key_at(mw, draw, scenario)] for mw in measure.weights()})


def _warnings_of_runs(runs: Mapping[RunKey, AuditedRun], money: Currency) -> Iterator[ResultWarning]:
    """A run at another size is of a grid that nobody proposes. What it breaks is in the error bar, as a penalty."""
    said = {key: list(run_warnings(run, money)) for key, run in runs.items() if key.size_mw is None}
    return common_then_own(said, lambda one, key: one.within(f"{key.label}, ", scenario=key.scenario, draw=key.draw))


def _tables(case: Case, runs: Mapping[RunKey, AuditedRun], credit: CapacityCredit) -> dict[str, pd.DataFrame]:
    output_mw = fleet_output_mw(runs[WITH], case.fleet)
    hourly = pd.DataFrame({"fleet_available_mw": output_mw.sum(axis=1)})
    hourly["loss_of_load_probability_with"] = credit.with_fleet.hourly["loss_of_load_probability"]
    hourly["loss_of_load_probability_without"] = credit.without_fleet.hourly["loss_of_load_probability"]
    tables = {"hourly": hourly} | risk_tables(case, credit)
    if case.system.network:
        pair = {"with": runs[WITH].run, "without": runs[WITHOUT].run}
        tables["fleet_by_bus"] = fleet_by_bus(case.system, case.fleet, output_mw, pair)
    return tables

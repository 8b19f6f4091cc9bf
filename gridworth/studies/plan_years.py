"""One year of a plan, cut down to what the plan's valuation and its costs need."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from dispatch import gross_benefit
from dispatch.avoided import paid_for_mmbtu
from dispatch.merit_order import merit_order_run
from dispatch.scenarios import run_pairs
from dispatch.simulation import AuditedRun
from gridworth.studies.single_year import ComparedYear
from gridworth.studies.year_runs import YearRuns
from systems.arrays import Floats
from systems.fuel_and_om import FuelAndOm
from systems.system import System, years_spanned
from valuation.hawaii.inputs import Inputs
from valuation.hawaii.quantities import quantities
from valuation.plans.interpolation_error import YearQuantities
from valuation.plans.system_cost import AMOUNTS, AnnualOperation
from valuation.quantities import Quantities


@dataclass(frozen=True)
class PlanYear:
    quantities: list[Quantities]  # as simulated, and at each end of the error bar
    operation: AnnualOperation
    interpolated: YearQuantities
    displaces_unknown_fuel: bool


def plan_year(year: YearRuns, compared: ComparedYear, inputs: Inputs) -> PlanYear:
    result, resource, operation = (
        compared.result,
        compared.resource,
        annual_operation([run for run, _ in run_pairs(compared.runs)], year.case.system, year.span),
    )
    found = [replace(quantities(inputs, one), hourly_heat_rates=None) for one in (resource.middle, *resource.ends)]
    assert resource.middle.avoided
    fleet_mwh, avoided = result.avoided["fleet_available_mwh"] / result.year_share, resource.middle.avoided.running
    if inputs.energy == "marginal" and "marginal" in found[0].by_approach:
        avoided = found[0].by_approach["marginal"].times(fleet_mwh / found[0].figures["fleet_mwh"])
    noise_usd = operation.amounts["gap_usd"]
    if result.measurement["method"] == "slope":
        slope = result.measurement["slope"]
        noise_usd = (slope["high_usd"] - slope["cost_usd"]) / result.year_share
    interpolated = YearQuantities(
        running=operation.running,
        untaken_mmbtu=operation.untaken_mmbtu,
        lost_mwh=operation.amounts["unserved_mwh"] + operation.overrun_mwh,
        avoided=avoided,
        fleet_mwh=fleet_mwh,
        elcc_mw=found[0].figures["elcc_mw"],
        noise_usd=noise_usd,
        elcc_noise_mw=2 * (result.credit["elcc_mw_se"] or 0),
    )
    return PlanYear(found, operation, interpolated, resource.middle.displaces_unknown_fuel)


def merit_order_quantities(system: System, span: range, fleet: tuple[str, ...]) -> YearQuantities:
    """From a merit-order dispatch, which is quick enough to be run for every year."""
    hours, years = slice(span.start, span.stop), years_spanned(system.times[span.start : span.stop])
    ours, theirs = merit_order_run(system, span, fleet), merit_order_run(system.without(fleet), span, ())
    untaken, untaken_without = (
        {
            f.name: max(f.take_or_pay_mmbtu_per_year - run.running.burnt_mmbtu.get(f.name, 0), 0)
            for f in system.contracts
        }
        for run in (ours, theirs)
    )
    avoided = theirs.running + ours.running.times(-1) + ours.own
    avoided += FuelAndOm({}, {fuel: mmbtu - untaken[fuel] for fuel, mmbtu in untaken_without.items()}, 0)
    avoided += gross_benefit.dearest_mwh(system, hours, fleet).times(theirs.unserved_mwh - ours.unserved_mwh)
    plants_mwh = sum(
        system.split_at_connection_mw(name)[0][hours].sum() for name in fleet if name in system.available_mw
    )
    return YearQuantities(ours.running, untaken, ours.unserved_mwh, avoided, ours.own_mwh + plants_mwh / years)


def unavoidable_mw(system: System, fleet: tuple[str, ...]) -> Floats:
    """What competes with the fleet for room: other plants' available output, and that of units that must run."""
    hourly_mw = dict(system.available_mw)
    hourly_mw |= {u.name: np.where(system.on_outage[u.name], 0.0, u.min_mw) for u in system.units if u.must_run}
    return sum((mw for name, mw in hourly_mw.items() if name not in fleet), np.zeros(len(system.times)))


def annual_operation(runs: Sequence[AuditedRun], system: System, span: range) -> AnnualOperation:
    """For a whole year, and as the mean of the runs, which are the draws of one grid."""
    years, fuels = years_spanned(system.times[span.start : span.stop]), system.fuels_bought

    def yearly(amounts: Iterable[float]) -> float:
        return fmean(amounts) / years

    totals = [run.totals for run in runs]
    untaken = {fuel: yearly(t["untaken_mmbtu_by_fuel"].get(fuel, 0) for t in totals) for fuel in fuels}
    running = FuelAndOm(
        {fuel: yearly(t["fuel_mmbtu_by_fuel"].get(fuel, 0) for t in totals) for fuel in fuels},
        {fuel: yearly(paid_for_mmbtu(run, fuel) for run in runs) - untaken[fuel] for fuel in fuels},
        yearly(t["vom_usd"] for t in totals) + yearly(t["start_cost_usd"] for t in totals),
    )
    amounts: dict[str, float] = {key: yearly([t[key] for t in totals]) for key in AMOUNTS}
    dearest = gross_benefit.dearest_mwh(system, runs[0].run.schedule.hours)
    return AnnualOperation(amounts, running, untaken, yearly(map(_overrun_mwh, runs)), dearest)


def _overrun_mwh(run: AuditedRun) -> float:
    """A unit that must run can pass a fuel's cap or a budget, where a real one would stop."""
    system, over, mwh = run.system, run.totals.get("rule_shortfall", {}), 0.0
    for fuel in system.contracts:
        if mmbtu := over.get(f"fuel_over / {fuel.name}"):
            burners = [unit.name for unit in system.units if fuel.name in unit.fuels]
            made_mwh, heat_mmbtu = (
                t[burners].to_numpy().sum() for t in (run.run.schedule.output_mw, run.run.schedule.fuel_mmbtu)
            )
            mwh += mmbtu * made_mwh / heat_mmbtu if heat_mmbtu else 0
    return float(mwh + sum(over.get(f"budget_over / {budget.name}", 0) for budget in system.budgets))

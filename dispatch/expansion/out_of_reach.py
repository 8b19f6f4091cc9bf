"""Says why a target cannot be met: the year, the shortfall, and the limits that bind."""

from collections.abc import Container, Iterator

import numpy as np

from dispatch.expansion.limits import most_added_mw, most_in_service_mw
from dispatch.expansion.problem import Problem
from dispatch.expansion.search import Outcome
from dispatch.expansion.targets import Targets
from dispatch.expansion.years import decision_years
from dispatch.model.inputs.mid_term import non_renewable_share
from dispatch.planning.grid import RENEWABLE_TARGET
from systems.adequacy import WORDS
from systems.arrays import Floats
from systems.problems import Problem as InputProblem
from systems.system import System, years_spanned

FILE = "case.toml"


def out_of_reach(problem: Problem, targets: Targets, outcome: Outcome, whose: str) -> Iterator[InputProblem]:
    """For the first year in which each target is missed."""
    plan, x = problem.plan, outcome.best.x
    section = f"plans.{plan.name}"

    def said(key: str, year: int, what: str, causes: list[str], fix: str, useless: Container[str] = ()) -> InputProblem:
        own = plan.base.settings.plans.get(plan.name)
        place = key if "." in key else f"{section if own and key in own.model_fields_set else 'planning'}.{key}"
        full = operation.full if (operation := outcome.best.operations.get(year)) else []
        causes = [*causes, *(f"'{name}' is at its limit_mw" for name in full)]
        binds = "; ".join([*_limits(problem, x, year, useless), *causes]) or "no candidate would close the gap"
        return InputProblem(FILE, None, place, f"{whose} cannot meet {what}. What binds: {binds}", fix)

    if outcome.short_mw:
        year, (index, value) = min(outcome.short_mw), plan.base.settings.adequacy.target
        what = f"the {WORDS[index][0]} target of {value:g} {WORDS[index][1]} in {year}: at best it is "
        what += f"{outcome.short_mw[year]:,.1f} MW of firm capacity short"
        fix = (
            "allow more firm capacity in candidates.csv by then, ease the target, or set planning.meet_adequacy = false"
        )
        yield said(f"adequacy.target_{index}", year, what, _fail_whole(problem, year), fix)
    for key, year in {key: year for year, key in sorted(outcome.best.missed, reverse=True)}.items():
        grid, by = problem.years[year].grid, outcome.best.missed[year, key]
        years = years_spanned(grid.system.times[grid.span.start : grid.span.stop])
        fix = "lower the target, or allow more in candidates.csv: builds, retirements or conversions"
        if key == RENEWABLE_TARGET:
            share = targets[year].min_renewable_share or 0
            best = max(share - by / grid.system.load_mw[grid.span].sum(), 0)
            what = f"a renewable share of {share:.1%} in {year}: {best:.1%} is the most, {by / years:,.0f} MWh short"
            yield said("renewable_target", year, what, _must_run(problem, x, year), fix, _fossil(grid.system))
        else:
            what = f"a CO2 cap of {targets[year].max_co2_t:,.0f} t in {year}: at best it is {by / years:,.0f} t over"
            yield said(
                "co2_cap_t", year, what, _must_run(problem, x, year), fix.replace("lower the target", "raise the cap")
            )


def _limits(problem: Problem, x: Floats, year: int, useless: Container[str]) -> Iterator[str]:
    plan, chosen, years = problem.plan, problem.plan_of(x), decision_years(problem.plan)
    amounts = {option: amount for option, amount in problem.amounts(x).items() if option.kind == "mw"}
    for name in dict.fromkeys(option.name for option in amounts if option.name not in useless):
        live = {option: amount for option, amount in amounts.items() if option.name == name and year in option.holds}
        if not live:
            yield f"no '{name}' can be in service then, by its year, last_year and life_years"
            continue
        last = max(live, key=lambda option: option.year)
        least_mw, row = last.step if last.is_whole else 1e-3, f"row {last.offer.row} of candidates.csv"
        most_mw, added_mw = most_in_service_mw(plan, name, year), most_added_mw(plan, last, years)
        if most_mw is not None and chosen.built(name, year).mw + least_mw > most_mw:
            yield f"'{name}' is at its max_mw of {most_mw:,g} ({row})"
        elif added_mw is not None and live[last] * last.step + least_mw > added_mw:
            yield f"'{name}' is built at its max_mw_per_year of {last.offer.candidate.max_mw_per_year:,g} ({row})"


def _fail_whole(problem: Problem, year: int) -> list[str]:
    rows = {o.name: o.offer.element for o in problem.options if o.kind == "mw" and not o.is_whole and year in o.holds}
    originals = problem.plan.timeline.originals
    names = [name for name, element in rows.items() if dict(originals[element]).get("forced_outage_rate")]
    return [f"'{name}' has no block_mw, so all of it fails at once" for name in names]


def _fossil(system: System) -> set[str]:
    """The units that can make nothing renewable."""
    fuels = system.fuels
    return {u.name for u in system.units if u.kind != "hydro" and not any(fuels[f].renewable for f in u.fuels)}


def _must_run(problem: Problem, x: Floats, year: int) -> list[str]:
    system = problem.plan_of(x).case_tables(year).system()
    forced = [
        u for u in system.units if u.must_run and u.min_mw and non_renewable_share(u, u.fuel_choices, system.fuels)
    ]
    share = sum(unit.min_mw for unit in forced) / (float(np.mean(system.load_mw)) or 1)
    names = ", ".join(f"'{unit.name}'" for unit in forced)
    return [f"the min_mw of must-run {names} is {share:.1%} of the load"] if forced else []

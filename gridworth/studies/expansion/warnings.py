"""What a reader must know of a chosen plan: where the dispatch departs from it, and what its model leaves out."""

from collections.abc import Iterator

from dispatch.planning.grid import CO2_CAP, RENEWABLE_TARGET
from gridworth.studies.expansion.chosen_plan import ChosenPlan
from gridworth.studies.expansion.summaries import year_checks
from gridworth.studies.merge_warnings import merged
from systems.currency import Currency
from systems.result_warning import ResultWarning, warning
from systems.system import years_spanned
from valuation.plans.comparison import present_values, total_usd
from valuation.plans.figures import PlanDifference
from valuation.plans.warnings import spans

# Of a year's total cost.
FAR_SHARE = 0.02
# Of the present value: a planning model's own penalties, or money that one option's price does not show.
UNSEEN_SHARE = 0.001
# A run's aim may be stricter than the plan's target, whose miss has a warning of its own.
OF_AIMS = ("run_misses_renewable_share", "run_passes_co2_cap")


def choice_warnings(chosen: ChosenPlan) -> Iterator[ResultWarning]:
    money, span, objective_usd = chosen.simulator.case.currency, chosen.simulator.span, chosen.outcome.best.usd
    times = chosen.simulator.case.system.times
    if chosen.problem.options and years_spanned(times[span.start : span.stop]) < 1:
        message = f"The builds were chosen on {len(span):,} hours, scaled to a year. Other hours may call for others."
        yield warning("builds_chosen_on_part_of_a_year", message, hours=len(span))
    apart = {
        year: (one["simulated_total_usd"] - one["planned_total_usd"]) / (abs(one["planned_total_usd"]) or 1)
        for year, one in year_checks(chosen).items()
    }
    if far := [year for year, share in apart.items() if abs(share) > FAR_SHARE]:
        worst = max(apart.values(), key=abs)
        yield warning(
            "dispatch_departs_from_plan",
            f"In {spans(far)} the simulated cost is over {FAR_SHARE:.0%} from the planned one, by up to {worst:+.1%}. "
            "The planning model takes units as divisible, so another plan may do better than this one.",
            years=far,
            share=worst,
        )
    unseen_usd = objective_usd - total_usd(present_values(chosen.planned))
    if abs(unseen_usd) > UNSEEN_SHARE * abs(objective_usd) + 1:
        yield warning(
            "objective_differs_from_planned_cost",
            f"What was minimized is {money.prefix}{abs(unseen_usd):,.0f} {'above' if unseen_usd > 0 else 'below'} "
            "the planned cost. It has the penalties for rules that are broken, such as reserve that is short, and it "
            "lacks capital that one choice strands of another.",
            usd=unseen_usd,
        )
    yield from _targets_against_rules(chosen)
    if chosen.gap_usd > 1.01 * chosen.simulator.case.settings.planning.gap * abs(objective_usd) + 1:
        message = f"The search could not close its gap below {money.prefix}{chosen.gap_usd:,.0f}."
        yield warning("planning_gap_not_reached", message, gap_usd=chosen.gap_usd)
    if any(year.grid.system.network and year.grid.system.network.outages for year in chosen.problem.years.values()):
        yield warning("planning_ignores_n_1", "The builds were chosen with all lines in. Only the dispatch keeps N-1.")
    yield from (warning("plan_corrected", message, str(at + 1)) for at, message in enumerate(chosen.corrections))


def _targets_against_rules(chosen: ChosenPlan) -> Iterator[ResultWarning]:
    """Missing a target is priced above breaking a rule, so a target that the rules forbid is met by breaking them."""
    broken = {
        (year, rules)
        for year, one in chosen.outcome.best.operations.items()
        if any(one.shadow_usd.get(target, 0) > 0 for target in (RENEWABLE_TARGET, CO2_CAP))
        for (kind, rules), usd in one.sums.items()
        if kind == "penalty_usd" and usd > FAR_SHARE * abs(one.cost_usd) + 1
    }
    if years := sorted({year for year, _ in broken}):
        names = " and ".join(sorted({rules for _, rules in broken}))
        yield warning(
            "target_met_by_breaking_rules",
            f"In {spans(years)} the plan meets its target while it falls short on {names}. Within those rules the "
            "target may be out of reach: offer a resource that can keep them, or ease the target.",
            years=years,
        )


def close_calls(
    chosen: dict[str, ChosenPlan], differences: dict[str, PlanDifference], base: str, money: Currency
) -> Iterator[ResultWarning]:
    for name, difference in differences.items():
        # Only the dearer plan's gap could turn the verdict.
        dearer = chosen.get(name if total_usd(difference) > 0 else base)
        if dearer and 1 <= abs(total_usd(difference)) < dearer.gap_usd:
            yield warning(
                "plans_within_planning_gap",
                f"Plans '{name}' and '{base}' differ by less than the planning gap of "
                f"{money.prefix}{dearer.gap_usd:,.0f}. Lower planning.gap.",
                name,
                gap_usd=dearer.gap_usd,
            )


def simulated_warnings(chosen: ChosenPlan) -> list[ResultWarning]:
    said = {year: [one for one in own.warnings if one.code not in OF_AIMS] for year, own in chosen.years.items()}
    return merged(said, "years", lambda some: f"in {spans(some)}")

"""The capital of a chosen conversion that another choice strands, which neither shows when it is costed alone."""

from collections.abc import Callable

from dispatch.expansion.choices import Choices
from dispatch.expansion.options import Option, changes_of
from dispatch.model.formulation.pyomo_types import Term
from systems.plans.plan import Plan


def stranded_conversions_usd(choices: Choices, fixed_usd: Callable[[Plan], float]) -> Term:
    """If the unit retires, or its new fuel's contract ends, the charges after the horizon fall due too."""
    plan, m, total_usd = choices.plan, choices.m, 0
    for at, option in enumerate(choices.options):
        if option.kind != "convert" or (usd := _left_out_usd(plan, option, fixed_usd)) < 1e-6:
            continue
        fuel, later = option.offer.candidate.fuels[:1], range(option.year + 1, plan.horizon.stop)
        ends = [choices.fuels_open(fuel, year - 1) - choices.fuels_open(fuel, year) for year in later]
        ends.append(choices.taken("retire", option.name, plan.horizon[-1]))
        if causes := [end for end in ends if not isinstance(end, int | float)]:
            is_stranded = m.state.add()
            total_usd += usd * is_stranded
            for cause in causes:
                m.rules.add(is_stranded >= m.amount[at] + cause - 1)
    return total_usd


def _left_out_usd(plan: Plan, option: Option, fixed_usd: Callable[[Plan], float]) -> float:
    """With a life of one year, all of its capital is charged."""
    own = changes_of(plan, {option: 1})
    whole = [row.model_copy(update={"life_years": 1}) for row in own]
    return fixed_usd(plan.with_changes(whole)) - fixed_usd(plan.with_changes(own))

"""The years in which a plan may change, and those that stand for the rest in its cost."""

from itertools import pairwise

import numpy as np

from systems.arrays import Floats
from systems.plans.plan import Plan


def decision_years(plan: Plan) -> list[int]:
    """With each year in which something must be decided: a step change, a new target, or the end of a life."""
    keys = plan.keys
    years = {*keys.years, *plan.steps, *keys.renewable_target, *keys.co2_cap_t}.intersection(plan.horizon)
    for offer in plan.offers:
        same = (o for o in plan.offers if (o.element, o.candidate.action) == (offer.element, offer.candidate.action))
        if not any(years.intersection(other.years) for other in same):
            years.add(offer.years.start)
    for year in plan.horizon:
        built = (o for o in plan.offers if year in years and year in o.years and o.candidate.action == "build")
        years |= {year + (offer.candidate.life_years or 0) for offer in built}.intersection(plan.horizon)
    return sorted(years)


def periods(plan: Plan) -> list[range]:
    """What is chosen holds from a decision year until the next."""
    return [range(*ends) for ends in pairwise([*decision_years(plan), plan.horizon.stop])]


def operated_years(plan: Plan) -> list[int]:
    """Both ends of each period, so that nothing is interpolated across a decision, as in a study."""
    return sorted({*plan.simulated, *(year for period in periods(plan) for year in (period[0], period[-1]))})


def interpolation_weights(plan: Plan) -> dict[int, Floats]:
    """For each operated year, its share in the quantities of every year of the horizon."""
    years = operated_years(plan)
    return {year: np.interp(plan.horizon, years, own) for year, own in zip(years, np.eye(len(years)), strict=True)}

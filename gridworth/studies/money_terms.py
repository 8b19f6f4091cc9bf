"""The rates and prices at which a plan is costed."""

from dataclasses import replace

import numpy as np

from gridworth.studies.resource_data import given_resource_data
from systems.plans.plan import Plan
from valuation.hawaii.plan_terms import plan_terms
from valuation.interface import Remember, uncached
from valuation.plans.economics import EconomicAssumptions, FleetTerms, fuels_compared
from valuation.quantities import PlanTrajectory
from valuation.valued_case import ValuedCase


def terms_of(case: ValuedCase, plan: Plan, remember: Remember = uncached) -> tuple[EconomicAssumptions, FleetTerms]:
    """Before anything is simulated. A pollutant counts if every fuel that any plan could buy has its factor."""
    inputs, keys = case.valuation.hawaii, case.settings
    assert inputs, "a case with plans is not read for this without it"
    years = range(plan.horizon[0], plan.horizon[0] + max(len(plan.horizon), inputs.life_years))
    fuels, co2_usd = list(map(plan.fuels, years)), np.array(list(map(plan.co2_usd_per_t, years)))
    resource = replace(
        given_resource_data(case.in_year(plan, years[0])),
        dispatch_co2_usd_per_t=float(co2_usd.max()),
        trajectory=PlanTrajectory({}, fuels, co2_usd),
        remember=remember,
    )
    voll_usd = keys.planning.voll_usd_per_mwh or keys.dispatch.unserved_usd_per_mwh
    return plan_terms(inputs, resource, np.array(years), fuels_compared((case.plans or {}).values()), voll_usd)

"""A study's money rules, as the prices that the search minimizes by."""

from dataclasses import replace
from functools import partial

import numpy as np

from dispatch.expansion.prices import Prices
from gridworth.execution.runner import Runner
from gridworth.studies.resource_data import given_resource_data
from systems.plans.plan import Plan
from valuation.finance import growth_factors
from valuation.hawaii.plan_terms import plan_terms
from valuation.plans.economics import EconomicAssumptions, FleetTerms, fuels_compared
from valuation.plans.system_cost import fixed_present_value_usd
from valuation.quantities import PlanTrajectory
from valuation.valued_case import ValuedCase


def terms_of(case: ValuedCase, plan: Plan, runner: Runner) -> tuple[EconomicAssumptions, FleetTerms]:
    """Before anything is simulated. A pollutant counts if every fuel that any plan could buy has its factor."""
    inputs, keys = case.valuation.hawaii, case.settings
    assert inputs, "a case with plans is not read for this without it"
    years = range(plan.horizon[0], plan.horizon[0] + max(len(plan.horizon), inputs.life_years))
    fuels, co2_usd = list(map(plan.fuels, years)), np.array(list(map(plan.co2_usd_per_t, years)))
    resource = replace(
        given_resource_data(case.in_year(plan, years[0])),
        dispatch_co2_usd_per_t=float(co2_usd.max()),
        trajectory=PlanTrajectory({}, fuels, co2_usd),
        remember=runner.remember,
    )
    voll_usd = keys.planning.voll_usd_per_mwh or keys.dispatch.unserved_usd_per_mwh
    return plan_terms(inputs, resource, np.array(years), fuels_compared((case.plans or {}).values()), voll_usd)


def prices_of(economics: EconomicAssumptions, plan: Plan) -> Prices:
    years, horizon = len(plan.horizon), list(plan.horizon)
    fuel_usd, emissions_usd = (
        {str(name): usd.loc[horizon].fillna(0).to_numpy() for name, usd in table.items()}
        for table in (economics.fuel_usd_per_mmbtu, economics.emissions_usd_per_mmbtu)
    )
    return Prices(
        present_value_factors=economics.present_value_factors(years),
        om_factors=growth_factors(economics.om_escalation, years),
        fuel_usd_per_mmbtu=fuel_usd,
        emissions_usd_per_mmbtu=emissions_usd,
        voll_usd_per_mwh=economics.voll_usd_per_mwh * growth_factors(economics.inflation, years),
        fixed_usd=partial(fixed_present_value_usd, economics),
    )

"""A study's money rules, as the prices that the search minimizes by."""

from functools import partial

from dispatch.expansion.prices import Prices
from systems.plans.plan import Plan
from valuation.finance import growth_factors
from valuation.plans.economics import EconomicAssumptions
from valuation.plans.system_cost import fixed_present_value_usd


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

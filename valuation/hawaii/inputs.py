"""The Hawaiʻi method's keys."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from systems.fields import Amount, Fraction, Life, Loss, Positive, PositiveFraction, Signed, SignedTotal, Year
from systems.sections import FixableError, Section
from valuation.emissions import METHANE, Emission
from valuation.hedge_premium import MonteCarlo
from valuation.inputs import (
    FinancialTerms,
    PricePath,
    PricePoint,
    Quoted,
    Rate,
    at_most_one,
    only_with,
    refuse_hedge,
    refuse_losses_twice,
    table_of,
)

HEDGES = ("hedge_premium", "hedge_quote_usd_per_mmbtu", "hedge_history")
Technology = Literal[
    "transport_biofuel",
    "distributed_pv",
    "central_solar",
    "wind",
    "hydro",
    "geothermal",
    "biofuel_power",
    "distributed_biofuel",
]


class ForecastPoint(PricePoint):
    """One year of one forecast."""

    forecast: str
    "The name of the forecast that the row belongs to."


class FuelTerms(Quoted):
    """One fuel's own [price and hedge](methods/hawaii.md#fuel-prices-and-hedges). It has at most one path and one
    hedge."""

    prices: PricePath = []
    "A path of delivered prices, in $/MMBtu."
    futures: PricePath = []
    "A path of futures prices, in $/MMBtu before delivery. They are fixed already, so their years earn no premium."
    forecasts: Annotated[list[ForecastPoint], table_of(ForecastPoint)] = []
    "Forecasts in $/MMBtu before delivery. Their mean is the price after the last year of `futures`."
    delivery_usd_per_mmbtu: Amount | None = None
    "Added to `futures` and `forecasts`, and not hedged. They need it if the fuel has a delivery cost in `fuels.csv`."
    commodity_share: Fraction | None = None
    "The part of the price that is hedged, after any delivery in `fuels.csv`. By default it is all."
    hedge_premium: Rate | None = None
    "This fuel's own, in place of the method's."
    hedge_quote_usd_per_mmbtu: Positive | None = None
    "A fixed-price offer for the commodity. The premium is its levelized price over the path's, less 1."
    hedge_quote_years: Life | None = None
    "The years that the offer covers, by default the whole life."
    hedge_quote_escalation: Rate = 0
    "The yearly rise in the offer's price."
    hedge_history: Annotated[list[Positive], table_of(None)] = []
    "A file or sheet of daily or monthly prices, or a list of monthly ones, from which the premium is drawn."
    monte_carlo: MonteCarlo = MonteCarlo()
    "How it is drawn."

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        for key in ("futures", "forecasts"):
            at_most_one(self, "prices", key, because="a fuel has one price path")
        at_most_one(self, *HEDGES, because="a fuel is hedged once")
        at_most_one(self, "delivery_usd_per_mmbtu", "commodity_share", because="the adder already sets the share")
        if self.delivery_usd_per_mmbtu is not None and not (self.futures or self.forecasts):
            raise FixableError(
                "it is added to futures and forecasts only", "use commodity_share", "delivery_usd_per_mmbtu"
            )
        if (self.dollars or self.dollar_year) and not (self.has_path or self.hedge_quote_usd_per_mmbtu):
            raise FixableError("there is no price path for this key to describe", "give prices", "dollar_year")
        only_with(self, "hedge_history", "monte_carlo")
        only_with(self, "hedge_quote_usd_per_mmbtu", "hedge_quote_years", "hedge_quote_escalation")
        return self

    @property
    def has_hedge(self) -> bool:
        return any(getattr(self, key) not in (None, []) for key in HEDGES)

    @property
    def has_path(self) -> bool:
        return bool(self.prices or self.futures or self.forecasts)


class Period(Section):
    """A period of a [tariff](methods/hawaii.md#the-hourly-table-and-a-tariff). An hour goes to the first that fits
    it."""

    name: str
    "Its name in `tariff.csv`. Periods of one name are added together."
    start_hour: Annotated[int, Field(ge=0, le=23)] = 0
    "Its first hour on the local clock."
    end_hour: Annotated[int, Field(ge=0, le=24)] = 24
    "The hour at which it ends, which is left out. It may pass midnight."
    months: list[Annotated[int, Field(ge=1, le=12)]] = []
    "By number. By default it has them all."
    days: Literal["all", "weekdays", "weekends"] = "all"
    "Weekends are Saturday and Sunday. Holidays are not known."


class Development(Section):
    """The terms of [local economic development](methods/hawaii.md#other-technologies-and-benefits)."""

    renewable_cost_usd_per_mwh: Amount
    "The levelized cost of the renewable energy."
    renewable_multiplier: Amount
    "The economic multiplier of spending on it."
    renewable_local_share: Fraction
    "The share of that spending that stays local."
    fossil_multiplier: Amount
    "The multiplier of the spending that it avoids."
    fossil_local_share: Fraction
    "The share of that spending that stays local."
    consumer_multiplier: Amount
    "The multiplier of consumers' spending."
    consumer_local_share: Fraction
    "The share of that spending that stays local."
    in_total: bool = False
    "True adds it to the total value."


class Inputs(FinancialTerms):
    """The [Hawaiʻi method](methods/hawaii.md). The keys from `fleet_mwh` on are found from a simulation or the hours
    unless they are given."""

    energy: Literal["difference", "marginal"] | None = None
    """[Which way](methods/hawaii.md#energy-both-ways) avoided energy is valued. By default it is `difference` where
    that is known."""
    technology: Technology | None = None
    "Leaves out the components that [do not apply](methods/hawaii.md#other-technologies-and-benefits) to it."
    fuel_escalation: Rate = 0
    "The yearly rise in each fuel's price, or in its path after the end."
    om_escalation: Rate = 0
    "The yearly rise in variable and fixed O&M."
    fuels: dict[str, FuelTerms] = {}
    "Prices and hedges of their own, by the fuel's name."
    hedge_premium: Rate | None = None
    "The worth of a certain price, as a share of the commodity's. It is for each fuel with no hedge of its own."
    risk_free_discounting: bool = False
    "Says that `discount_rate` is risk-free, and so already prices the hedge. Any premium is then refused."
    co2_usd_per_t: Amount | None = None
    "The first year's price of a metric ton of CO2. The dispatch does not respond to it."
    co2_escalation: Rate = 0
    "The yearly rise in that price, or in `dispatch.co2_usd_per_t`."
    emissions: dict[str, Emission] = {}
    "Prices by pollutant, for the factors in `fuels.csv`."
    methane_gwp: Annotated[float, Field(gt=0, le=200)] | None = None
    "Prices [upstream methane](fuels.md#methane) at this many times the price of CO2."
    loss_rate: Loss | None = None
    "Average transmission and distribution losses, as a share of generation."
    output_includes_losses: bool = False
    "Says that the fleet's output is already measured at the generators. `loss_rate` is then refused."

    capacity_usd_per_kw_year: Amount | None = None
    """The levelized capital cost of the capacity that is avoided: a payment that is level, in the dollars of the
    analysis, through the fleet's life."""
    capacity_usd_per_kw: Amount | None = None
    "Its installed cost in the first year, in place of the levelized one."
    capacity_life_years: Life | None = None
    "The years over which `capacity_usd_per_kw` is levelized."
    fixed_om_usd_per_kw_year: Amount | None = None
    "The first year's fixed O&M of that capacity."
    capacity_need_year: Year | None = None
    """Capital cost is escalated to then, and discounted back. By default a study [finds it from
    adequacy](methods/hawaii.md#capacity), and `value` takes the first year."""
    capacity_needed: bool = True
    "False leaves only the fixed O&M. True, if it is written out, puts the need in the first year."
    capacity_allocation: Literal["flat", "top_hours", "lolp"] = "flat"
    """How the hourly table spreads capacity value: evenly, over the `top_hours`, or by loss-of-load probability. It
    leaves the sum as it is."""
    top_hours: Annotated[int, Field(ge=1, le=8760)] = 500
    "How many of a year's hours of highest net load bear it."
    periods: list[Period] = []
    "Folds the hourly table into a tariff. They are the periods of a [filing](blocks.md#periods) too."
    economic_development: Development | None = None
    "Adds an estimate of local economic development."

    fleet_mwh: Positive | None = None
    "The fleet's available output in the first year."
    elcc_mw: Signed | None = None
    "The fleet's ELCC in the first year."
    distributed_share: Fraction | None = None
    "The share of the fleet's output that avoids losses."
    load_factor: PositiveFraction | None = None
    "Mean load over peak load, for the loss rate at the peak."
    avoided_fuel_mmbtu: dict[str, SignedTotal] = {}
    "The first year's avoided fuel, by the fuel's name."
    avoided_om_usd: SignedTotal | None = None
    "The first year's avoided variable O&M and start costs."
    marginal_heat_rate_mmbtu_per_mwh: Annotated[float, Field(ge=0, le=100)] | None = None
    "One marginal heat rate for every hour."
    marginal_fuel: str | None = None
    "The fuel of a marginal heat rate that is given as a key or a column. It is needed if `fuels.csv` has several."

    @property
    def capital_escalation(self) -> float:
        """The inflation that is in the dollars of the analysis."""
        return 0 if self.dollar_year else self.om_escalation if self.inflation is None else self.inflation

    @model_validator(mode="after")
    def _count_once(self) -> Self:
        refuse_losses_twice(self, "loss_rate")
        at_most_one(self, "capacity_usd_per_kw_year", "capacity_usd_per_kw")
        if self.capacity_usd_per_kw is not None and self.capacity_life_years is None:
            raise FixableError("a capital cost is spread over a life", "add capacity_life_years", "capacity_usd_per_kw")
        if self.capacity_life_years and self.capacity_usd_per_kw is None:
            fix = "add capacity_usd_per_kw, or delete this"
            raise FixableError("this has no effect without capacity_usd_per_kw", fix, "capacity_life_years")
        if "top_hours" in self.model_fields_set and "capacity_allocation" not in self.model_fields_set:
            fix = 'add capacity_allocation = "top_hours", or delete this'
            raise FixableError("this has no effect while capacity value is spread flat", fix, "top_hours")
        if self.capacity_need_year and not self.capacity_needed:
            raise FixableError("capacity is said never to be needed", "delete one of the two", "capacity_need_year")
        if self.co2_usd_per_t is not None and "co2" in self.emissions:
            raise FixableError(
                "CO2 is priced in [emissions.co2] too, and would count twice", "delete one", "co2_usd_per_t"
            )
        if self.co2_escalation and "co2" in self.emissions:
            raise FixableError("[emissions.co2] has an escalation of its own", "move it there", "co2_escalation")
        if self.methane_gwp and METHANE in self.emissions:
            raise FixableError(f"{METHANE} has a price of its own, and would count twice", "delete one", "methane_gwp")
        hedged = {"hedge_premium": self.hedge_premium}
        hedged |= {f"fuels.{name}.{key}": getattr(fuel, key) for name, fuel in self.fuels.items() for key in HEDGES}
        for key, given in hedged.items():
            if given and self.risk_free_discounting:
                raise refuse_hedge(key)
        return self

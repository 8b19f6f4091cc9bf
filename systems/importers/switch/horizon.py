"""The periods of a Switch model as the years of a plan, with its rates of interest and discount."""

from dataclasses import dataclass, replace
from itertools import pairwise

from systems.importers.draft import Draft, YearPath
from systems.importers.planning import recovery_factor, start_plan
from systems.importers.switch.model import Model
from systems.importers.switch.timescales import Period, all_periods
from systems.problems import refusal


@dataclass(frozen=True)
class Horizon:
    """Each period's `year` is its first, and its length is whole years that reach the next period."""

    periods: list[Period]
    interest_rate: float
    discount_rate: float

    def span(self, periods: list[Period]) -> range:
        return range(periods[0].year, periods[-1].year + int(periods[-1].length_years))

    @property
    def years(self) -> range:
        return self.span(self.periods)

    def steps(self, values: list[float]) -> YearPath:
        """A path that holds each period's value from its first year to its last."""
        spans = (self.span([period]) for period in self.periods)
        return {year: value for span, value in zip(spans, values, strict=True) for year in (span[0], span[-1])}

    def charge_usd(self, overnight_usd: float, max_age: float) -> float:
        """What Switch charges for capital in each year of service."""
        return overnight_usd * recovery_factor(self.interest_rate, max_age)


def horizon_of(draft: Draft, model: Model, year: int | None) -> Horizon:
    """From the period that holds `year`, to the last."""
    for file in ("periods.csv", "timeseries.csv", "loads.csv", "gen_build_costs.csv"):
        model.rows(file, required=True)
    periods = _in_whole_years(draft, model, all_periods(model))
    if year is not None:
        held = [p for p in periods if p.label == year] or [p for p in periods if 0 <= year - p.year < p.length_years]
        if not held:
            fix = f"give one of {', '.join(f'{period.label:g}' for period in periods)}"
            raise refusal("--year", f"no period holds {year}", fix)
        earlier, periods = periods[: periods.index(held[0])], periods[periods.index(held[0]) :]
        draft.not_carried.each("Earlier periods, and what Switch may build in them", (f"{p.label:g}" for p in earlier))
    rates = model.rows("financials.csv", required=True)[0]
    interest_rate = rates.amount("interest_rate")
    horizon = Horizon(periods, interest_rate, rates.amount("discount_rate", interest_rate))
    start_plan(draft, list(horizon.steps([0] * len(periods))), horizon.discount_rate, "Switch")

    if interest_rate != horizon.discount_rate:
        draft.assumptions.add(
            f"Switch recovers capital at its interest_rate of {interest_rate:g}, and a case at the discount rate of "
            f"{horizon.discount_rate:g}. Capital costs are scaled so that the yearly charge is Switch's"
        )
    first = periods[0].year
    if (base := rates.number("base_financial_year", first)) != first:
        draft.assumptions.add(f"Present values are at the start of {first}. Switch's are at the start of {base:g}")
    return horizon


def _in_whole_years(draft: Draft, model: Model, periods: list[Period]) -> list[Period]:
    for period in periods:
        if not 1900 < period.start < period.start + period.length_years < 2200:
            message = f"period {period.label:g} runs from {period.start:g} to {period.end:g}"
            raise refusal(model.path("periods.csv"), message, "give each a length, within 1901 to 2198")
    last = periods[-1]
    edges = [*(period.year for period in periods), last.year + max(round(last.length_years), 1)]
    whole = []
    for period, (first, stop) in zip(periods, pairwise(edges), strict=True):
        if stop == first:
            raise refusal(model.path("periods.csv"), f"two periods start in {first}", "give each its own years")
        if (first, stop - first) != (period.start, period.length_years):
            text = "The length of periods that are not whole years or do not meet. Each runs until the next"
            draft.not_carried.add(text, f"{period.label:g}")
        whole.append(replace(period, length_years=stop - first))
    return whole

"""Each of the report's charts, as a function of a result that returns a Plotly figure.

`plan` and `year` default to the first. A result that lacks what a chart needs raises `ValueError`.
"""

from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar, cast

from plotly.graph_objects import Figure

from gridworth.exhibits import result_index
from gridworth.exhibits.backcast_sections import record_charts
from gridworth.exhibits.backcast_text import backcast_view
from gridworth.exhibits.chosen_index import ChosenView, chosen_views
from gridworth.exhibits.drawings import builds, filing, maps, operation, studies, values
from gridworth.exhibits.drawings import week as weeks
from gridworth.exhibits.drawings.base import Spec
from gridworth.exhibits.summary_figures import plan_year_of
from gridworth.result import Result
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.filing import BlocksSummary
from systems.plans.settings import LONE_PLAN

__all__ = [
    "against_record",
    "against_target",
    "avoided_cost_map",
    "builds_by_year",
    "components",
    "congested_lines",
    "cost_by_block",
    "cost_by_year",
    "cost_difference",
    "curtailment_causes",
    "curtailment_map",
    "deferred_by_year",
    "dispatch_week",
    "energy_by_year",
    "fuel_prices",
    "heat_rate_map",
    "marginal_fuel",
    "merit_order",
    "methods",
    "net_load",
    "penetration",
    "planned_against_simulated",
    "risk_against_load",
    "risk_map",
    "tornado",
    "value_by_year",
]

T = TypeVar("T")
P = ParamSpec("P")


def dispatch_week(
    result: Result, *, plan: str | None = None, year: int | None = None, week: int | None = None
) -> Figure:
    """Output by source. `week` counts from 0, and is by default the one that the report opens on."""
    return _figure(weeks.dispatch_week, _grid(result, plan, year), week)


def cost_by_block(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """A filing's avoided energy cost against the level of purchase, in each period."""
    filed = cast(BlocksSummary, result.summary) if result.summary["command"] == "blocks" else None
    return _figure(filing.cost_by_block, filed, plan, year)


def net_load(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """The mean day's load and net load."""
    return _figure(operation.net_load, _grid(result, plan, year))


def merit_order(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """Each unit's output, the cheapest to run first."""
    return _figure(operation.merit_order, _grid(result, plan, year))


def marginal_fuel(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """The marginal fuel, by hour of the day."""
    return _figure(operation.marginal_fuel, _grid(result, plan, year))


def curtailment_causes(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """Why energy was curtailed, by month."""
    return _figure(operation.curtailment_causes, _grid(result, plan, year))


def congested_lines(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """The network's limits that bind most."""
    return _figure(operation.congested_lines, _grid(result, plan, year))


def risk_against_load(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """Loss-of-load risk as load is added, with the ELCC marked."""
    return _figure(operation.risk_against_load, _grid(result, plan, year))


def heat_rate_map(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """Marginal heat rate by month and hour."""
    return _figure(maps.heat_rate_map, _grid(result, plan, year))


def avoided_cost_map(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """Avoided production cost by month and hour."""
    return _figure(maps.avoided_cost_map, _grid(result, plan, year))


def curtailment_map(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """Curtailment by month and hour."""
    return _figure(maps.curtailment_map, _grid(result, plan, year))


def risk_map(result: Result, *, plan: str | None = None, year: int | None = None) -> Figure:
    """Loss of load probability (LOLP) by month and hour."""
    return _figure(maps.risk_map, _grid(result, plan, year))


def value_by_year(result: Result, *, plan: str | None = None) -> Figure:
    """Each year's value by component."""
    return _figure(values.value_by_year, _valuation(result, plan))


def fuel_prices(result: Result, *, plan: str | None = None) -> Figure:
    """Delivered fuel prices, with a band where their risk is modelled."""
    return _figure(values.fuel_prices, _valuation(result, plan))


def methods(result: Result, *, plan: str | None = None) -> Figure:
    """The methods' totals side by side."""
    return _figure(values.methods, _valuation(result, plan))


def components(result: Result) -> Figure:
    """The levelized value by component."""
    return _figure(values.components, result)


def tornado(result: Result) -> Figure:
    """How far each input of a sensitivity moves the total."""
    return _figure(studies.tornado, result)


def cost_difference(result: Result) -> Figure:
    """Each plan's system cost minus the first plan's, by cause."""
    return _figure(studies.cost_difference, result)


def penetration(result: Result, *, measure: str = "value") -> Figure:
    """A sweep's "value", "avoided cost", "curtailment" or "elcc" against the fleet's size."""
    return _figure(studies.penetration, result, measure)


def cost_by_year(result: Result, *, measure: str = "cost") -> Figure:
    """Each plan's "cost", "renewable share" or "co2" by year."""
    return _figure(studies.cost_by_year, result, measure)


def builds_by_year(
    result: Result, *, plan: str | None = None, without_fleet: bool = False, measure: str = "added"
) -> Figure:
    """A chosen plan's builds: the MW that are "added", the MW "in service", or the MWh of "storage" in service.

    `without_fleet`, here and below, picks the plan that a study chose without the fleet.
    """
    return _figure(builds.builds_by_year, _chosen(result, plan, without_fleet), measure)


def energy_by_year(result: Result, *, plan: str | None = None, without_fleet: bool = False) -> Figure:
    """A chosen plan's energy by source, in each simulated year."""
    return _figure(builds.energy_by_year, _chosen(result, plan, without_fleet))


def planned_against_simulated(
    result: Result, *, plan: str | None = None, without_fleet: bool = False, measure: str = "cost"
) -> Figure:
    """A chosen plan's "cost" or "curtailment", in the planning model and by unit commitment."""
    return _figure(builds.planned_against_simulated, _chosen(result, plan, without_fleet), measure)


def against_target(
    result: Result, *, plan: str | None = None, without_fleet: bool = False, target: str = "renewable"
) -> Figure:
    """How a chosen plan stands against its "renewable", "co2" or "adequacy" target."""
    return _figure(builds.against_target, _chosen(result, plan, without_fleet), target)


def deferred_by_year(result: Result, *, plan: str | None = None, measure: str = "capacity") -> Figure:
    """The "capacity" or the "cost" that the fleet defers, by resource and year."""
    return _figure(builds.deferred_by_year, _chosen(result, plan, False), measure)


def against_record(result: Result, *, name: str | None = None, view: str = "months") -> Figure:
    """A record, by default the first, beside the run: by "months", over "time", as the "mean_day" or by "duration"."""

    def against_record(saved: ResultData[SavedSummary]) -> Spec | None:
        own = backcast_view(saved.summary)
        names = [one for one in (own.figures["record"] if own else ()) if name in (None, one)]
        return record_charts(saved, own, names[0], own.figures["record"][names[0]]).get(view) if own and names else None

    return _figure(against_record, result_index.with_exhibits(result))


def _chosen(result: Result, plan: str | None, without_fleet: bool) -> ChosenView | None:
    saved = result_index.with_exhibits(result)
    sides = (side for one in (chosen_views(saved) if saved else ()) if plan in (None, one.plan) for side in one.sides)
    return next((side for side in sides if side.is_without_fleet or not without_fleet), None)


def _grid(result: Result, plan: str | None, year: int | None) -> result_index.YearView | None:
    if (saved := result_index.with_exhibits(result)) is None:
        return None
    used = plan_year_of(saved.summary)
    own_plan, own_year = used.get("plan", LONE_PLAN), str(used.get("year"))
    of_plan = (grid for grid in result_index.year_views(saved) if plan in (None, grid.plan or own_plan))
    return next((grid for grid in of_plan if year is None or str(year) == (grid.year or own_year)), None)


def _valuation(result: Result, plan: str | None) -> result_index.ValuationView | None:
    if (saved := result_index.with_exhibits(result)) is None:
        return None
    own_plan = plan_year_of(saved.summary).get("plan", LONE_PLAN)
    return next((one for one in result_index.valuation_views(saved) if plan in (None, one.label or own_plan)), None)


def _figure(
    draw: Callable[Concatenate[T, P], Spec | None], subject: T | None, *options: P.args, **named: P.kwargs
) -> Figure:
    if subject is None or (spec := draw(subject, *options, **named)) is None:
        raise ValueError(f"This result has nothing for the chart {draw.__name__}, or not with these options.")
    return Figure(spec["data"], spec["layout"] | {"template": "none"}).update_layout(margin_t=70)

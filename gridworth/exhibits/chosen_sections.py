"""The report's sections on each chosen plan, and on what the fleet defers."""

from collections.abc import Iterator

from gridworth.exhibits import chosen_sentences as words
from gridworth.exhibits.blocks import Block, ReportSection, Table
from gridworth.exhibits.chosen_index import ChosenView, chosen_views
from gridworth.exhibits.chosen_tables import build_tables, check_table, deferred_cost_table, deferred_tables
from gridworth.exhibits.drawings import builds
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary

DEFERRED = (
    "This is what the least-cost plan has without the fleet, less what it has with it. A negative figure is what it "
    "has only with the fleet. Cost is each year's carrying charge and fixed O&M, with terminals and what is stranded."
)
CHECKED = (
    "The builds are chosen on a planning model, which takes units as divisible. Unit commitment then runs them, and "
    "the costs elsewhere in this report are as simulated."
)
TARGETS = (
    "A target's cost is what the plan would save without it, in the planning model. Its shadow price is the cost of "
    "one more kW-year of firm capacity, MWh of renewable energy or metric ton of CO2 avoided, in that year's {}."
)


def chosen_sections(result: ResultData[SavedSummary]) -> Iterator[ReportSection]:
    chosen = chosen_views(result)
    if studied := [one for one in chosen if one.without_fleet]:
        yield ReportSection("What the fleet defers", [DEFERRED, *(b for one in studied for b in _deferred(one))])
    for one in chosen:
        title, is_first = f"What plan {one.plan} builds", one is chosen[0]
        if one.without_fleet:
            pages = {"with the fleet": one, "without the fleet": one.without_fleet}
            yield ReportSection(title, [], {k: list(_plan(side, is_first)) for k, side in pages.items()}, "The plan")
        else:
            yield ReportSection(title, list(_plan(one, is_first)))


def closing_sections(result: ResultData[SavedSummary]) -> Iterator[ReportSection]:
    if chosen := chosen_views(result):
        yield ReportSection("To go on from here", [words.how_to_go_on(chosen[0])])


def _deferred(one: ChosenView) -> Iterator[Block]:
    blocks: list[Block] = [builds.deferred_by_year(one, "capacity"), *deferred_tables(one)]
    blocks += [builds.deferred_by_year(one, "cost"), deferred_cost_table(one)]
    yield from blocks if any(blocks) else [f"Under plan {one.plan} the fleet defers nothing."]


def _plan(one: ChosenView, explains: bool) -> Iterator[Block]:
    has_years = len(one.system["by_year"]) > 1
    yield from (builds.builds_by_year(one, "added"), *build_tables(one), list(words.other_decisions(one)))
    yield from (builds.builds_by_year(one, "in service") if has_years else None, builds.energy_by_year(one))
    yield f"{CHECKED} {words.GAP} " * explains + f"This plan's planning gap is {words.planning_gap(one)}."
    yield from (builds.planned_against_simulated(one, "cost") if has_years else None, check_table(one))
    if targets := one.choice["targets"]:
        yield TARGETS.format(one.currency.plural) * explains
        yield from _target_tables(one)
        yield from (builds.against_target(one, name) for name in targets if has_years)


def _target_tables(one: ChosenView) -> Iterator[Table]:
    targets, money = one.choice["targets"], one.currency
    names = [words.TARGETS[name][0].upper() + words.TARGETS[name][1:] for name in targets]
    years = sorted({year for own in targets.values() for year in own["shadow_price_usd"]})
    rows = [("Cost, NPV", *(words.target_cost(own, money) for own in targets.values()))]
    rows += [
        (
            f"Shadow price from {year}",
            *(
                f"{money.prefix}{words.shadow_price(own['shadow_price_usd'].get(year, 0))}/{own['unit']}"
                for own in targets.values()
            ),
        )
        for year in years
    ]
    yield Table(f"What each target costs: {one.label}", ("", *names), rows)

"""What each plan chose from its candidates, and how that did in the real dispatch."""

from collections.abc import Iterable

from rich.console import Console

from gridworth.exhibits import chosen_sentences as words
from gridworth.exhibits.blocks import Table
from gridworth.exhibits.chosen_index import ChosenView
from gridworth.exhibits.chosen_tables import build_tables, check_table, deferred_cost_table, deferred_tables
from gridworth.terminal.printing import say, table


def show_choice(one: ChosenView, to: Console) -> None:
    """A study has its own table of years, so there one line does for the check."""
    say(to, f"\nPlan {one.label}", "bold")
    _show(build_tables(one), to)
    for line in words.other_decisions(one):
        say(to, line)
    _show([] if one.without_fleet else [check_table(one)], to)
    for line in words.target_sentences(one):
        say(to, line)
    if not (without := one.without_fleet):
        return say(to, f"Planning gap: {words.planning_gap(one)}.")
    say(to, f"Planning gap: {words.planning_gap(one)} with the fleet, {words.planning_gap(without)} without.")
    apart = max(map(words.furthest_from_plan, one.sides))
    say(to, f"With it and without, each year's simulated cost is within {apart:.1%} of the planned one.")
    deferred = [*deferred_tables(one), *filter(None, [deferred_cost_table(one)])]
    _show(deferred, to)
    if any(cell.startswith("-") for own in deferred for row in own.rows for cell in row[1:]):
        say(to, "A negative figure is what the plan has only with the fleet.")
    if not deferred:
        say(to, "The fleet defers nothing.")


def _show(tables: Iterable[Table], to: Console) -> None:
    for one in tables:
        table(to, one.headers, one.rows, "".join(map(one.align, range(len(one.headers)))))

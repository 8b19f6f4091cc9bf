"""A filing's closing tables."""

from collections.abc import Sequence

from rich.console import Console

from gridworth.exhibits.blocks import Table
from gridworth.exhibits.filing_text import capacity_table, cost_table, plans_of, sentences
from gridworth.results.schema.filing import BlocksSummary
from gridworth.terminal.printing import say, table


def show_filing(s: BlocksSummary, to: Console) -> None:
    say(to, "\n".join([*sentences(s), "Every run audited.", ""]))
    for plan in plans_of(s):
        for one in (cost_table(s, plan), capacity_table(s, plan)):
            if isinstance(one, str):
                say(to, one)
            else:
                say(to, one.caption, "bold")
                table(to, one.headers, _fitted(one, to.width), one.aligns)


def _fitted(one: Table, width: int) -> Sequence[Sequence[str]]:
    """With many periods, each error bar goes under its figure, so that no line breaks inside either."""
    if sum(max(map(len, column)) + 2 for column in zip(one.headers, *one.rows, strict=True)) <= width + 2:
        return one.rows
    return [[cell.replace(" ± ", "\n±") for cell in row] for row in one.rows]

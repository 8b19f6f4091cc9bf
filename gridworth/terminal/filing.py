"""A filing's closing tables."""

from rich.console import Console

from gridworth.exhibits.filing_text import capacity_table, cost_table, plans_of, sentences
from gridworth.results.schema.filing import BlocksSummary
from gridworth.terminal.printing import say, table


def show_filing(s: BlocksSummary, to: Console) -> None:
    say(to, " ".join([*sentences(s), "Every run audited."]))
    say(to)
    for plan in plans_of(s):
        for one in (cost_table(s, plan), capacity_table(s, plan)):
            if isinstance(one, str):
                say(to, one)
            else:
                say(to, one.caption, "bold")
                table(to, one.headers, one.rows, one.aligns)

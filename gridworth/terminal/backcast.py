"""The closing tables of `backcast`, and the lines that a study has of it."""

from rich.console import Console

from gridworth.exhibits import backcast_text as words
from gridworth.exhibits.backcast_sections import CAUSES, TO_KEEP
from gridworth.exhibits.blocks import Table
from gridworth.results.schema.backcast import BackcastSummary
from gridworth.results.schema.study import StudySummary
from gridworth.terminal.printing import say, table


def show_backcast(s: BackcastSummary, to: Console) -> None:
    view = words.BackcastView(s, "", s.get("fit"))
    say(to, f"{s['hours']:,} hours from {s['first']}, audited.")
    _show(words.totals_table(view), to)
    _show(words.running_table(view), to)
    if view.fit:
        say(to, f"{(fitted := words.fit_table(view.fit)).caption}:")
        _show(fitted, to)
        for line in words.gains(view):
            say(to, line)
        if view.fit["settings"]:
            say(to, "\n  ".join([TO_KEEP, *view.fit["settings"]]) + "\n")
    else:
        for line in words.fitted_inputs(view):
            say(to, line)
    if s["causes"]:
        say(to, CAUSES, "bold")
    for cause in s["causes"]:
        say(to, "\n    Try: ".join([f"- {cause['message']}", *cause["settings"]]))


def show_beside_value(s: StudySummary, to: Console) -> None:
    view = words.backcast_view(s)
    for line in words.beside_value(view) if view else ():
        say(to, line)


def _show(shown: Table | None, to: Console) -> None:
    if shown:
        table(to, [header.replace(", ", ",\n") for header in shown.headers], shown.rows, shown.aligns)

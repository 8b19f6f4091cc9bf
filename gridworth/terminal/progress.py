"""What is shown while a command runs."""

import logging
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console, RenderableType
from rich.text import Text

from gridworth.terminal.printing import console, say

# What the search for builds logs in each round.
ROUND = re.compile(r"\bround \d+ on ")


class _Bars(rich.progress.Progress):
    search = ""  # its latest round, until anything else happens

    def get_renderables(self) -> Iterator[RenderableType]:
        if self.search:
            yield Text(self.search)
        yield from super().get_renderables()


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """On a terminal, bars and one line for the search. In a log, a line for each quarter of a run, and each round."""
    screen = console(stderr=True)
    tasks: dict[str, rich.progress.TaskID] = {}
    quarters: dict[str, int] = {}
    bars = _Bars(console=screen, transient=True, disable=not screen.is_terminal)
    with bars, _notes(screen, bars):

        def update(label: str, done_h: int, total_h: int) -> None:
            bars.search = ""
            if label not in tasks:
                tasks[label] = bars.add_task(label, total=total_h)
            bars.update(tasks[label], completed=done_h, visible=done_h < total_h)
            if screen.is_terminal and done_h == total_h:
                say(screen, f"{label}: done")
            if not done_h:
                quarters[label] = 0
            if not screen.is_terminal and 4 * done_h // total_h > quarters.get(label, 0):
                quarters[label] = 4 * done_h // total_h
                say(screen, f"{label}: {done_h:,} of {total_h:,} hours")

        yield update


@contextmanager
def _notes(screen: Console, bars: _Bars) -> Iterator[None]:
    """What the run cache and the workers have to say. It is no part of a result, which is the same either way."""

    class Handler(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            message, is_warning = record.getMessage(), record.levelno > logging.INFO
            is_live = screen.is_interactive and not is_warning and ROUND.search(message)
            bars.search = message if is_live else ""
            if is_live:
                bars.refresh()
            else:
                say(screen, "Warning: " * is_warning + message)

    log, handler = logging.getLogger("gridworth"), Handler()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)

"""Runs a command for the command line. Exit 0 is success, 2 is bad input, and 1 is any other failure."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import rich.progress
import typer

import gridworth
from dispatch.workers import Progress
from gridworth import terminal


def run(command: Callable[[Progress], gridworth.Result], as_json: bool, out: Path | None = None) -> None:
    try:
        with _progress_bars() as bars:
            result = command(bars)
    except gridworth.InputError as error:
        lines = [*(f"Error: {p}" for p in error.problems), *(f"Warning: {p}" for p in error.warnings)]
        details = {"errors": list(map(asdict, error.problems)), "unlikely": list(map(asdict, error.warnings))}
        raise _failure(2, lines, details | {"warnings": list(map(str, error.warnings))}, as_json) from None
    except (gridworth.SimulationError, OSError) as error:
        raise _failure(1, [f"Error: {error}"], {"errors": [{"message": str(error)}]}, as_json) from None
    except KeyboardInterrupt:
        raise _failure(1, ["Stopped. Nothing was written."], {"errors": [{"message": "stopped"}]}, as_json) from None

    if as_json:
        print(json.dumps(result.summary, indent=2, allow_nan=False))
    else:
        screen = terminal.console()
        terminal.show(result, screen)
        if out:
            terminal.say(screen, f"Saved in {out}")
        elif result.tables and result.summary["command"] not in ("audit", "series"):
            terminal.say(screen, "Nothing was saved. Add --out DIR to keep every table.")
    if result.summary.get("ok") is False:
        raise typer.Exit(1)


def _failure(code: int, lines: list[str], details: dict[str, Any], as_json: bool) -> typer.Exit:
    terminal.say(terminal.console(stderr=True), "\n".join(lines))
    if as_json:
        print(json.dumps({"ok": False} | details, indent=2))
    return typer.Exit(code)


@contextmanager
def _progress_bars() -> Iterator[Progress]:
    """Bars on a terminal. In a log, a line for each quarter of a run."""
    screen = terminal.console(stderr=True)
    tasks: dict[str, rich.progress.TaskID] = {}
    quarters: dict[str, int] = {}
    with rich.progress.Progress(console=screen, transient=True, disable=not screen.is_terminal) as bars:

        def update(label: str, done_h: int, total_h: int) -> None:
            if label not in tasks:
                tasks[label] = bars.add_task(label, total=total_h)
            bars.update(tasks[label], completed=done_h)
            if not done_h:
                quarters[label] = 0
            if not screen.is_terminal and 4 * done_h // total_h > quarters.get(label, 0):
                quarters[label] = 4 * done_h // total_h
                terminal.say(screen, f"{label}: {done_h:,} of {total_h:,} hours")

        yield update

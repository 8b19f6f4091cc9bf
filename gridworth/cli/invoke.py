"""Calls a command's function. Exit 0 is success, 2 is bad input, and 1 is any other failure."""

import inspect
import json
import os
import sys
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import typer

import gridworth
from gridworth.cli.interrupt import on_unheard_ctrl_c
from gridworth.execution.process import OUT_OF_MEMORY, importing
from gridworth.terminal.printing import console, say
from gridworth.terminal.progress import progress_bars

STOPPED = "Stopped. No result was written. Run the command again to go on from here."


def call(name: str, as_json: bool, **arguments: Any) -> None:
    """An option that was left out takes the function's own default."""
    given = {key: value for key, value in arguments.items() if value is not None}

    def say_stopped() -> None:
        _report([STOPPED], {"errors": [{"message": "stopped"}]}, as_json)

    def stop_at_once() -> None:
        say_stopped()
        console(stderr=True).show_cursor()
        sys.stdout.flush()
        os._exit(1)

    try:
        with importing():
            function = getattr(gridworth, name)
        takes = inspect.signature(function).parameters
        with progress_bars() as bars, on_unheard_ctrl_c(stop_at_once):
            result = function(**given, **({"progress": bars} if "progress" in takes else {}))
    except KeyboardInterrupt:
        say_stopped()
        raise typer.Exit(1) from None
    except MemoryError:
        _report([f"Error: {OUT_OF_MEMORY}"], {"errors": [{"message": OUT_OF_MEMORY}]}, as_json)
        raise typer.Exit(1) from None
    except gridworth.InputError as error:
        lines = [*(f"Error: {p}" for p in error.problems), *(f"Warning: {p}" for p in error.warnings)]
        details = {"errors": list(map(asdict, error.problems)), "unlikely": list(map(asdict, error.warnings))}
        _report(lines, details | {"warnings": list(map(str, error.warnings))}, as_json)
        raise typer.Exit(2) from None
    except (gridworth.SimulationError, OSError) as error:
        _report([f"Error: {error}"], {"errors": [{"message": str(error)}]}, as_json)
        raise typer.Exit(1) from None

    if as_json:
        print(json.dumps(result.summary, indent=2, allow_nan=False))
    else:
        from gridworth.terminal.summary import show

        show(result, screen := console())
        if "out" in given:
            say(screen, f"Saved in {given['out']}. Open report.html there.")
        elif "out" in takes:
            say(screen, "Nothing was saved. Add --out DIR for the report and every table.")
    if result.summary.get("ok") is False:
        raise typer.Exit(1)


def _report(lines: list[str], details: Mapping[str, object], as_json: bool) -> None:
    say(console(stderr=True), "\n".join(lines))
    if as_json:
        print(json.dumps({"ok": False, **details}, indent=2))

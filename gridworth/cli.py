"""The command line. Exit 0 is success, 2 is bad input, and 1 is any other failure."""

import io
import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import rich.progress
import typer

import gridworth
from dispatch.workers import Progress
from gridworth import terminal
from valuation.hedge import MonteCarlo

app = typer.Typer(
    help="What a fleet of PV is worth to a grid. Start with: gridworth init my-case",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Case = Annotated[Path, typer.Argument(metavar="CASE", help="The folder that holds case.toml.")]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="SECTION.KEY=VALUE", help="Override a key of case.toml. May be repeated."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of tables.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Save the result here, replacing an earlier one.")]
Start = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The first day to run.")]
Days = Annotated[int | None, typer.Option(metavar="N", help="How many days to run.")]
Exact = Annotated[bool, typer.Option("--exact", help="Prove dispatch.gap in every window. Slower.")]
Jobs = Annotated[int, typer.Option(metavar="N", help="How many runs go side by side.")]
MONTE_CARLO = MonteCarlo()
WithoutFleet = Annotated[bool, typer.Option("--without-fleet", help="Remove the resources in [fleet].")]


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gridworth {gridworth.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def study(
    case: Case,
    out: Out = None,
    overrides: Set = None,
    start: Start = None,
    days: Days = None,
    exact: Exact = False,
    jobs: Jobs = 2,
    as_json: Json = False,
) -> None:
    """Value the fleet, by running the grid with it and without."""
    options: dict[str, Any] = {"start": start, "days": days, "exact": exact, "jobs": jobs, "out": out}
    _run(lambda bars: gridworth.study(case, overrides=overrides or (), progress=bars, **options), as_json, out)


@app.command()
def dispatch(
    case: Case,
    out: Out = None,
    overrides: Set = None,
    without_fleet: WithoutFleet = False,
    start: Start = None,
    days: Days = None,
    exact: Exact = False,
    as_json: Json = False,
) -> None:
    """Commit and dispatch the grid hour by hour."""
    # In a worker, because Ctrl-C cannot interrupt HiGHS in this process.
    options: dict[str, Any] = {"start": start, "days": days, "exact": exact, "jobs": 1, "out": out}
    options["without_fleet"] = without_fleet
    _run(lambda bars: gridworth.dispatch(case, overrides=overrides or (), progress=bars, **options), as_json, out)


@app.command()
def adequacy(
    case: Case, out: Out = None, overrides: Set = None, without_fleet: WithoutFleet = False, as_json: Json = False
) -> None:
    """Find the loss-of-load risk and the fleet's ELCC."""
    options: dict[str, Any] = {"without_fleet": without_fleet, "out": out}
    _run(lambda _: gridworth.adequacy(case, overrides=overrides or (), **options), as_json, out)


@app.command()
def value(case: Case, out: Out = None, overrides: Set = None, as_json: Json = False) -> None:
    """Value a fleet from given figures, with no simulation."""
    _run(lambda _: gridworth.value(case, overrides=overrides or (), out=out), as_json, out)


@app.command()
def sensitivity(
    case: Case,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY=A,B,C", help="A key and its values. May be repeated.")
    ] = None,
    grid: Annotated[bool, typer.Option("--grid", help="Try every pair of two keys' values.")] = False,
    out: Out = None,
    overrides: Set = None,
    start: Start = None,
    days: Days = None,
    exact: Exact = False,
    jobs: Jobs = 2,
    as_json: Json = False,
) -> None:
    """Show how the value moves with an input."""
    options: dict[str, Any] = {
        "vary": vary or (),
        "grid": grid,
        "start": start,
        "days": days,
        "exact": exact,
        "jobs": jobs,
    }
    _run(
        lambda bars: gridworth.sensitivity(case, overrides=overrides or (), out=out, progress=bars, **options),
        as_json,
        out,
    )


@app.command()
def hedge(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file of monthly prices, with dates first.")],
    column: Annotated[
        str | None, typer.Option(metavar="NAME", help="The prices' column, if there are several.")
    ] = None,
    start: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="The first month to use.")] = None,
    end: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="The last month to use.")] = None,
    distribution: Annotated[str, typer.Option(help="logistic or normal.")] = "logistic",
    fit: Annotated[str, typer.Option(help="likelihood or moments.")] = "likelihood",
    drift: Annotated[bool, typer.Option("--drift", help="Carry the fitted trend into the paths.")] = False,
    percentile: Annotated[
        float | None, typer.Option(help="Compare this percentile with the median, not the mean.")
    ] = None,
    years: Annotated[int, typer.Option(help="The length of each path.")] = MONTE_CARLO.years,
    discount_rate: Annotated[float, typer.Option(help="For levelizing each path.")] = MONTE_CARLO.discount_rate,
    paths: int = MONTE_CARLO.paths,
    seed: int = MONTE_CARLO.seed,
    as_json: Json = False,
) -> None:
    """Find a fuel's hedge premium from its price history."""
    options: dict[str, Any] = {"distribution": distribution, "fit": fit, "drift": drift, "percentile": percentile}
    options |= {"years": years, "discount_rate": discount_rate, "paths": paths, "seed": seed}
    _run(lambda _: gridworth.hedge(file, column=column, start=start, end=end, **options), as_json)


@app.command()
def check(case: Case, overrides: Set = None, as_json: Json = False) -> None:
    """List every problem in a case, with its fix."""
    _run(lambda _: gridworth.check(case, overrides=overrides or ()), as_json)


@app.command()
def audit(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A saved dispatch or study.")], as_json: Json = False
) -> None:
    """Re-check every constraint and cost of a saved result."""
    _run(lambda _: gridworth.audit(folder), as_json)


@app.command()
def init(
    dest: Annotated[Path, typer.Argument(metavar="DEST", help="A new or empty folder.")],
    example: Annotated[str, typer.Option(metavar="NAME", help="The example to copy.")] = "oahu",
    as_json: Json = False,
) -> None:
    """Start a case from a shipped example."""
    _run(lambda _: gridworth.init(dest, example=example), as_json)


def _run(command: Callable[[Progress], gridworth.Result], as_json: bool, out: Path | None = None) -> None:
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
        elif result.tables and result.summary["command"] != "audit":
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


def main() -> None:
    # Redirected output on Windows would otherwise be in a code page that has no ʻokina.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    app(prog_name="gridworth")

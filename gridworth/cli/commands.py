"""Each command's arguments and flags. They go, under the same names, to the function of the same name."""

from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

import gridworth
from gridworth.cli import options as o

app = typer.Typer(
    help="What a fleet of PV, or any other resource, is worth to a grid. Start with: gridworth init my-case",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def command(declared: Callable[..., None]) -> None:
    @app.command(declared.__name__.removesuffix("_case"))
    @wraps(declared)
    def run(**arguments: Any) -> None:
        from gridworth.cli.invoke import call

        call(declared.__name__, **arguments)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gridworth {gridworth.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    pass


@command
def study(
    case: o.Case,
    out: o.Out = None,
    only_read: o.OnlyRead = False,
    overrides: o.Set = None,
    plan: Annotated[str | None, o.text_option("NAME", "Study only this plan.")] = None,
    start: o.Start = None,
    days: o.Days = None,
    exact: o.Exact = False,
    jobs: o.Jobs = 2,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Value the fleet and compare resource plans. The grid is simulated with the fleet and without."""


@command
def expand(
    case: o.Case,
    out: o.Out = None,
    only_read: o.OnlyRead = False,
    overrides: o.Set = None,
    plan: Annotated[str | None, o.text_option("NAME", "Choose only this plan's builds.")] = None,
    without_fleet: o.WithoutFleet = False,
    start: o.Start = None,
    days: o.Days = None,
    exact: o.Exact = False,
    jobs: o.Jobs = 2,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Choose each plan's least-cost builds from candidates.csv, and check them by the real dispatch."""


@command
def sweep(
    case: o.Case,
    sizes_mw: o.Sizes = None,
    out: o.Out = None,
    only_read: o.OnlyRead = False,
    overrides: o.Set = None,
    plan: o.Plan = None,
    year: o.Year = None,
    start: o.Start = None,
    days: o.Days = None,
    exact: o.Exact = False,
    jobs: o.Jobs = 2,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Show value, curtailment and capacity credit by fleet size."""


@command
def blocks(
    case: o.Case,
    block_mw: Annotated[
        float | None, o.text_option("MW", "The size of a block. The default is the largest that the rule allows.")
    ] = None,
    count: Annotated[int | None, o.text_option("N", "How many blocks. The default is 5.")] = None,
    out: o.Out = None,
    only_read: o.OnlyRead = False,
    overrides: o.Set = None,
    plan: Annotated[str | None, o.text_option("NAME", "File only this plan.")] = None,
    start: o.Start = None,
    days: o.Days = None,
    exact: o.Exact = False,
    jobs: o.Jobs = 2,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """File avoided energy cost by block of purchase, period and year.

    It is the table that 18 CFR 292.302(b) asks for, with ten years of planned additions and retirements.
    """


@command
def dispatch(
    case: o.Case,
    out: o.Out = None,
    only_read: o.OnlyRead = False,
    overrides: o.Set = None,
    plan: o.Plan = None,
    year: o.Year = None,
    without_fleet: o.WithoutFleet = False,
    start: o.Start = None,
    days: o.Days = None,
    exact: o.Exact = False,
    jobs: o.Jobs = 2,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Run hourly unit commitment and economic dispatch."""


@command
def backcast(
    case: o.Case,
    fit: Annotated[
        list[str] | None, typer.Option(metavar="KEY=LOW..HIGH", help="A key to fit, and its range. May be repeated.")
    ] = None,
    fit_days: Annotated[
        int | None, o.text_option("N", "How many days of the record the fit sees. The default is half.")
    ] = None,
    out: o.Out = None,
    only_read: o.OnlyRead = False,
    overrides: o.Set = None,
    start: o.Start = None,
    days: o.Days = None,
    exact: o.Exact = False,
    jobs: o.Jobs = 2,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Set a run against the record of what really happened."""


@command
def adequacy(
    case: o.Case,
    out: o.Out = None,
    only_read: o.OnlyRead = False,
    overrides: o.Set = None,
    plan: o.Plan = None,
    year: o.Year = None,
    without_fleet: o.WithoutFleet = False,
    samples: Annotated[
        int | None, o.text_option("N", "Use Monte Carlo with this many samples, whatever the case sets.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Assess resource adequacy and the fleet's capacity credit.

    It gives loss of load expectation (LOLE), expected unserved energy (EUE) and effective load carrying capability
    (ELCC).
    """


@command
def value(
    case: o.Case, out: o.Out = None, only_read: o.OnlyRead = False, overrides: o.Set = None, as_json: o.Json = False
) -> None:
    """Value a fleet from given figures, with no simulation."""


@command
def sensitivity(
    case: o.Case,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="KEY=A,B,C", help="A key and its values. May be repeated.")
    ] = None,
    grid: Annotated[bool, typer.Option("--grid", help="Try every pair of two keys' values.")] = False,
    out: o.Out = None,
    only_read: o.OnlyRead = False,
    overrides: o.Set = None,
    plan: o.Plan = None,
    start: o.Start = None,
    days: o.Days = None,
    exact: o.Exact = False,
    jobs: o.Jobs = 2,
    scheduler: o.Scheduler = None,
    as_json: o.Json = False,
) -> None:
    """Show how the value changes with an input."""


@command
def hedge(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A history of daily or monthly prices.")],
    column: o.Column = None,
    sheet: o.Sheet = None,
    row: o.Row = None,
    where: o.Where = None,
    time_column: o.TimeColumn = None,
    decimal: o.Decimal = None,
    date_order: o.DateOrder = None,
    encoding: o.Encoding = None,
    start: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="The first month to use.")] = None,
    end: Annotated[str | None, typer.Option(metavar="YYYY-MM", help="The last month to use.")] = None,
    distribution: Annotated[str, typer.Option(help="Of the price changes: logistic or normal.")] = "logistic",
    fit: Annotated[str, typer.Option(help="How it is fitted: likelihood or moments.")] = "likelihood",
    drift: Annotated[bool, typer.Option("--drift", help="Carry the fitted trend into the price paths.")] = False,
    percentile: Annotated[
        float | None, typer.Option(help="Compare this percentile with the median, not the mean.")
    ] = None,
    years: Annotated[int, typer.Option(help="The years in each price path.")] = 20,
    discount_rate: Annotated[float, typer.Option(help="The discount rate for levelizing each path.")] = 0.08,
    paths: Annotated[int, typer.Option(help="How many price paths to draw.")] = 20_000,
    seed: Annotated[int, typer.Option(help="The random seed.")] = 2015,
    as_json: o.Json = False,
) -> None:
    """Find a fuel's hedge premium from its price history."""


@command
def series(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Load, weather, output or prices, as text or Excel.")],
    column: o.Column = None,
    timezone: Annotated[
        str | None, o.text_option("ZONE", "The time zone to show, and to assume if the file names none.")
    ] = None,
    sheet: o.Sheet = None,
    row: o.Row = None,
    where: o.Where = None,
    unit: Annotated[str | None, o.text_option("UNIT", "Such as MW, kWh or $/bbl.")] = None,
    time_column: o.TimeColumn = None,
    stamps: Annotated[str | None, o.text_option("start|end", "Which end of its interval a timestamp marks.")] = None,
    first: Annotated[str | None, o.text_option("TIME", "The start of values that have no timestamps.")] = None,
    step_minutes: Annotated[int | None, o.text_option("N", "The length of an interval.")] = None,
    gaps: Annotated[str | None, o.text_option("RULE", "For long gaps: nearest, interpolate or zero.")] = None,
    zeros: Annotated[str | None, o.text_option("RULE", "For runs of zeros: flag, keep or fill.")] = None,
    spikes: Annotated[str | None, o.text_option("RULE", "For spikes: flag, keep or fill.")] = None,
    decimal: o.Decimal = None,
    date_order: o.DateOrder = None,
    encoding: o.Encoding = None,
    file_timezone: Annotated[str | None, o.text_option("ZONE", "The file's time zone, whatever it says.")] = None,
    clock_changes: Annotated[
        str | None, o.text_option("padded", "For a file in local time whose days all have 24 hours.")
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Show how a file's time series is read."""


@command
def check(case: o.Case, overrides: o.Set = None, only_read: o.OnlyRead = False, as_json: o.Json = False) -> None:
    """List every problem in a case, with its fix."""


@command
def audit(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A saved dispatch or study.")], as_json: o.Json = False
) -> None:
    """Re-check every constraint and cost of a saved result."""


@command
def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A saved result.")], as_json: o.Json = False
) -> None:
    """Rebuild a saved result's report and workbook."""


@command
def diff(
    a: Annotated[Path, typer.Argument(metavar="A", help="A saved result.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="Another.")],
    as_json: o.Json = False,
) -> None:
    """Compare two saved results. It shows which inputs differ, and how far each figure moved."""


@command
def store(
    clear: Annotated[bool, typer.Option("--clear", help="Empty the run cache.")] = False, as_json: o.Json = False
) -> None:
    """Show or empty the run cache. It keeps each run so that none is solved twice."""


@command
def init(
    dest: Annotated[Path, typer.Argument(metavar="DEST", help="A new or empty folder.")],
    example: Annotated[str, typer.Option(metavar="NAME", help="The example to copy.")] = "oahu",
    excel: Annotated[bool, typer.Option("--excel", help="Write the whole case as one workbook.")] = False,
    as_json: o.Json = False,
) -> None:
    """Start a case from a shipped example."""


@command
def import_case(
    format: Annotated[str, typer.Argument(metavar="FORMAT", help="rts-gmlc, pglib-uc, matpower, pypsa or switch.")],
    source: Annotated[Path, typer.Argument(metavar="SOURCE", help="The other tool's file or folder.")],
    dest: Annotated[Path, typer.Argument(metavar="DEST", help="A new or empty folder.")],
    year: Annotated[
        int | None, o.text_option("YYYY", "For switch: the year to take. The default is the first period.")
    ] = None,
    real_time: Annotated[
        bool, typer.Option("--real-time", help="For rts-gmlc: commit on the day-ahead series, run on real-time ones.")
    ] = False,
    candidates: Annotated[
        bool, typer.Option("--candidates", help="For switch and pypsa: carry what may be built, for expand.")
    ] = False,
    as_json: o.Json = False,
) -> None:
    """Make a case from another tool's files."""

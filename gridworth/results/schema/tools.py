"""The summaries of the commands that have no `--out`."""

from typing import Literal, NotRequired, TypedDict

from gridworth.results.schema.header import CaseHeader, Header


class InputProblem(TypedDict):
    """A fault in an input, or something in it that is legal but unlikely."""

    file: str
    "The file or option."
    row: int | None
    "The row or line. A table's header is row 1."
    column: str | None
    "The column or key."
    message: str
    "What is wrong."
    fix: str
    "How to mend it."


class CaseContents(TypedDict):
    """What a case holds. With plans, it is the grid of the first plan's first year."""

    ready_for: list[str]
    "The commands that the case has enough inputs for."
    hours: int
    "The number of hours."
    first: str | None
    "The first hour."
    last: str | None
    "The last."
    timezone: str
    "The case's time zone."
    load_mwh: float
    "Load over all the hours."
    peak_load_mw: float
    "The highest hourly load."
    units: int
    "The number of dispatchable units."
    firm_mw: float
    "Their capacity."
    renewable_mw: float
    "The capacity of variable renewables."
    storage_mw: float
    "The power of storage."


class CandidateOutline(TypedDict):
    """A row of `candidates.csv` that a plan can take."""

    name: str
    "The resource or fuel."
    action: str
    "`build`, `retire` or `convert`."
    first_year: int
    "The first year in which the plan can take it."
    last_year: int
    "The last such year."


class PlanOutline(TypedDict):
    """One plan of a case."""

    years: list[int]
    "The years that a study simulates at the least."
    steps: list[int]
    "The years of step changes."
    candidates: list[CandidateOutline]
    "What it may choose."


class CheckSummary(CaseContents, CaseHeader):
    """A case with no errors. If it has any, `--json` always prints only `ok`, `errors`, `unlikely` and `warnings`."""

    command: Literal["check"]
    ok: bool
    "Whether the case has no errors."
    network: dict[str, int] | None
    "The numbers of buses, lines, links, interfaces, islands and radial lines."
    fleet: list[str]
    "The resources under study."
    plans: dict[str, PlanOutline]
    "By plan."
    outside: list[str]
    "The files that are read from outside the case's folder. A result holds a copy of each."
    unread: list[str]
    "The sheets, columns and rows that are never read, and that a result would hold all the same."
    errors: list[InputProblem]
    "The faults."
    unlikely: list[InputProblem]
    "What is legal but unlikely."


class AuditFinding(TypedDict):
    """A broken constraint, or a figure that does not add up."""

    rule: str
    "The constraint, by its name in the [formulation](formulation.md), or the kind of check that failed."
    subject: str
    "The resource, figure or file."
    first_hour: str | None
    "The first hour in which it is broken."
    hours: int
    "The number of such hours."
    detail: str
    "What was found."


class AuditSummary(CaseHeader):
    """A saved result, checked again from its own files."""

    command: Literal["audit"]
    ok: bool
    "Whether nothing was found."
    comparisons: int
    "The number of comparisons that were made."
    violations: list[AuditFinding]
    "What was found."


class InputChange(TypedDict):
    """An input that differs between two results."""

    input: str
    "The key, cell or series."
    a: str | None
    "As the first result has it."
    b: str | None
    "As the second has it."


class FigureChange(TypedDict):
    """A figure in two results."""

    of: str
    "The plan, year or method."
    figure: str
    "The figure's key."
    a: float | None
    "In the first result."
    b: float | None
    "In the second."
    change: float | None
    "The second, minus the first. It is null for amounts in two currencies."


class DiffSummary(Header):
    """Which inputs differ between two saved results, and how far each figure moved."""

    command: Literal["diff"]
    a: str
    "The first result's folder."
    b: str
    "The second's."
    inputs: list[InputChange]
    "The inputs that differ."
    figures: list[FigureChange]
    "The headline figures."


class HedgeSummary(Header):
    """A fuel's hedge premium, from its price history."""

    command: Literal["hedge"]
    file: str
    "The file of prices."
    unit: NotRequired[str | None]
    "The unit and currency that the file states, if any. Only the changes in price are used."
    first: str
    "The first month that was fitted."
    last: str
    "The last."
    distribution: str
    "The distribution of monthly changes in the logarithm of the price."
    fit: str
    "How it was fitted."
    drift: bool
    "Whether the price paths drift."
    percentile: float | None
    "The percentile that is compared with the median. Null is the mean."
    years: int
    "The length of each path."
    discount_rate: float
    "The rate at which each path is levelized."
    paths: int
    "The number of paths."
    seed: int
    "The seed of the draws."
    premium: float
    "The hedge premium, as a share of the price."
    standard_error: float
    "Its sampling error."
    location: float
    "The fitted location."
    scale: float
    "The fitted scale."
    months: int
    "The number of months that were fitted."


class SeriesGap(TypedDict):
    """A run of hours with no value."""

    first: str
    "Its first hour."
    hours: int
    "Its length."
    filled: str | None
    "How a case would fill it."


class SeriesSummary(Header):
    """How one file is understood."""

    command: Literal["series"]
    file: str
    "The file."
    column: str | None
    "The column."
    rows: int
    "The number of cells that were read."
    empty: int
    "How many of them have no value."
    first: str
    "The start of the first interval."
    last: str
    "The start of the last."
    step: str
    "The length of an interval."
    peak: float | None
    "The highest value."
    unit: str | None
    "The unit of the values."
    total: float | None
    "Their sum over time, if it has a meaning."
    total_unit: str | None
    "The unit of that sum."
    understood: list[str]
    "How the layout, the times and the numbers were read."
    gaps: list[SeriesGap]
    "The gaps."
    repairs: list[str]
    "What a case would change, and what it would not."
    usable: bool
    "Whether a case would take the series."


class ImportSummary(CaseContents, Header):
    """A case that was made from another tool's files."""

    command: Literal["import"]
    case: str
    "The new case's name."
    currency: str
    "The ISO 4217 code of the new case's currency."
    synthetic: str | None
    "What had to be made up."
    source_format: str
    "The format that was read."
    source: str
    "The file or folder that was read."
    folder: str
    "The new case's folder."
    files: list[str]
    "The files that were written."
    rows: dict[str, int]
    "The number of rows, by table."
    not_carried: list[str]
    "What the source has and the case does not."
    assumptions: list[str]
    "What was assumed."


class InitSummary(Header):
    """A new case, copied from a shipped example."""

    command: Literal["init"]
    example: str
    "The example."
    folder: str
    "Where it was written."
    next: str
    "The command to run on it."
    files: list[str]
    "The files that were written."


class ReportSummary(Header):
    """A saved result's report and workbook, made afresh."""

    command: Literal["report"]
    folder: str
    "The result's folder."
    files: list[str]
    "The files that were written."


class CachedKind(TypedDict):
    """One kind of run in the run cache."""

    files: int
    "The number of files."
    bytes: int
    "Their size."
    last_written: str
    "When the newest was written."


class StoreSummary(Header):
    """What the run cache holds."""

    command: Literal["store"]
    folder: str | None
    "Its folder. It is null if the cache is off."
    cleared: bool
    "Whether the files were deleted."
    kinds: dict[str, CachedKind]
    "By kind of run: `dispatch`, `adequacy`, `planning` or `monte carlo`, or else `unfinished` or `damaged`."
    files: int
    "The number of files."
    bytes: int
    "Their size."

"""A run set against the record of what really happened, and the summary of `backcast`."""

from typing import Literal, NotRequired, TypedDict

from gridworth.results.schema.header import PlanYear, SavedHeader
from gridworth.results.schema.runs import RunSummary

Basis = Literal["test", "fitted", "balance", "input"]


class AgainstRecord(TypedDict):
    """A simulated figure beside the recorded one. Both are null if they share no whole interval."""

    simulated: float | None
    "The total, or for a price the mean."
    recorded: float | None
    "The same, from the record."
    relative_error: float | None
    "Simulated less recorded, over the size of the recorded figure. It is null if that is zero."


class HourlyMatch(TypedDict):
    """How well the single hours agree."""

    mean_absolute_error: float
    "In MW, MMBtu an hour, or the unit of the price."
    correlation: float | None
    "It is null if either never changes."


class RecordSummary(AgainstRecord):
    """One record, over the hours that both it and the run cover."""

    unit: str
    "Of the totals: MWh for output and curtailment, and MMBtu for fuel."
    quantity: str
    "`output`, `fuel`, `curtailment`, `price` or `heat_rate`."
    resources: list[str]
    "Those that it covers."
    hours: int
    "How many were compared."
    step: str
    "The record's own interval."
    basis: Basis
    """What agreement shows. `test` tests the model. `fitted` does so only in `unseen`. `input` and `balance` [prove
    nothing](backcast.md#what-proves-nothing)."""
    note: str
    "Why it is no test, or why it was not compared."
    months: dict[str, AgainstRecord]
    """By month, as `2018-01`, or by the first and last month of a longer interval. Intervals that cross a month's end,
    such as weeks, are kept whole, and the key is their first and last day."""
    hourly: NotRequired[HourlyMatch]
    "For a record of hours or less."
    starts: NotRequired[AgainstRecord]
    "For such a record of units: how often their output rose from nothing, after an hour that was also compared."
    hours_on: NotRequired[AgainstRecord]
    "The hours in which they made anything."
    seen: NotRequired[AgainstRecord]
    "With fitted inputs: the part that the fit saw."
    unseen: NotRequired[AgainstRecord]
    "The rest."


class LikelyCause(TypedDict):
    """Something that the record shows and the run does not."""

    code: str
    "`output_floor`, `never_stops`, `reserve_held`, `storage_return`, `outages`, `fuel_curves` or `energy_balance`."
    records: list[str]
    "The records that show it."
    message: str
    "The evidence, in a sentence."
    settings: list[str]
    "What to try, each as `--set` takes it."


class Backcast(TypedDict):
    """A run against the case's record."""

    record: dict[str, RecordSummary]
    "By the record's name."
    heat_rates: dict[str, RecordSummary]
    "By the name of each record of output whose fuel is recorded too, in Btu/kWh."
    causes: list[LikelyCause]
    "The likely causes of a miss."
    fitted: list[str]
    "The keys whose values came from a fit."
    without_fleet: bool
    "Whether the fleet was left out, by `backcast.without_fleet`."


class StudyBackcast(Backcast, PlanYear):
    """The backcast of a study whose case has a record. Its tables are in the folder `backcast`."""

    run: RunSummary
    "The run that was compared."


class FittedInput(TypedDict):
    """One key of a fit."""

    low: float
    "The least that it could be."
    high: float
    "The most."
    value: float | None
    "The best that was found. It is null if the key changes nothing that is recorded, and then it is not set."


class FitSummary(TypedDict):
    """What `--fit` found."""

    inputs: dict[str, FittedInput]
    "By key."
    settings: list[str]
    "What gives the fitted case, each as `--set` takes it. They are among `overrides` too."
    first_day: str
    "The first day that the fit saw."
    last_day: str
    "The last."
    runs: int
    "How many times those days were run."
    unfitted: dict[str, RecordSummary]
    "Each record, beside a run of the case as it was given."


class WithFit(TypedDict):
    """What a fit adds."""

    fit: NotRequired[FitSummary]
    "With `--fit`."


class BackcastSummary(WithFit, Backcast, RunSummary, PlanYear, SavedHeader):
    """The case against what really happened. After a fit, every figure outside `fit` is of the fitted case."""

    command: Literal["backcast"]
    exact: bool
    "Whether `--exact` was given."

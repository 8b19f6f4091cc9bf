"""The summaries of `sweep` and `sensitivity`, which value several variants of one case."""

from typing import Literal, NotRequired, TypedDict

from dispatch.measurement import Measurement
from gridworth.results.schema.header import PlanYear, SavedHeader
from gridworth.results.schema.study import PlanSummary
from gridworth.results.schema.valuation import ByMethod, ValuationSummary
from valuation.marginal_value import MarginalValue, SizeValue


class SweepStep(SizeValue, MarginalValue):
    """The fleet at one size."""

    storage_mw: float
    "The power of the added storage."
    elcc_mw_se: float | None
    elcc_fraction: float | None
    "ELCC as a share of the size."
    adequacy_method: Literal["exact", "sampled"]
    "`exact` is analytical, by convolution. `sampled` is sequential Monte Carlo."
    marginal_heat_rate_mmbtu_per_mwh: float | None
    "The hourly marginal heat rate, weighted by the fleet's output."
    displaced_heat_rate_mmbtu_per_mwh: float | None
    "Avoided fuel for each MWh available."
    measured_by: NotRequired[Literal["difference", "slope"]]
    "`slope` if the step up to this size is [read from the slope of the cost curve](sweep.md#small-steps)."
    measurement: NotRequired[Measurement]
    "The same, with the reason and the weights of the runs. A sweep does not save those runs."
    not_valued: dict[str, str]
    "Why each null component is not valued."


class SweepSummary(PlanYear, SavedHeader):
    """The fleet's average and marginal value as it grows."""

    command: Literal["sweep"]
    exact: bool
    "Whether `--exact` was given."
    fleet: list[str]
    "The resources under study."
    method: str
    "The case's own valuation method."
    storage: dict[str, object] | None
    "The keys of `[sweep]` that describe the added storage, if there is any."
    steps: dict[str, list[SweepStep]]
    "The series `alone` and `with_storage`, each from the smallest size to the largest."
    valuations: dict[str, ByMethod]
    "By series and size, such as `alone/100`."


class SensitivityRun(TypedDict):
    """The case with some keys changed."""

    changes: dict[str, object]
    "The keys, and their values. The first run has none."
    levelized_usd_per_mwh: dict[str, float | None]
    "The value by the case's own method, by component."
    methods: dict[str, dict[str, float | None]]
    "The same, by method."
    not_valued: str
    "The components that are not valued."
    change_usd_per_mwh: float | None
    "The total, minus that of the first run."
    levelized_total_low_usd_per_mwh: float | None
    "The low end of the total's error bar."
    levelized_total_high_usd_per_mwh: float | None
    "The high end."


class SensitivitySummary(SavedHeader):
    """The value against one input at a time, or against a grid of two."""

    command: Literal["sensitivity"]
    simulations: int
    "The number of different grids that were simulated."
    plan: str | None
    "The plan that the value follows, if the case has plans."
    runs: list[SensitivityRun]
    "The case as it is given, and then each variant."
    base: PlanSummary | ValuationSummary
    "The whole valuation of the case as it is given. It has simulated years if the case has units."

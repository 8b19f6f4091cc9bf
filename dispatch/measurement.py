"""How a year's avoided quantities were measured. The docstrings are the reference page of summary.json."""

from typing import Literal, NotRequired, TypedDict

Reason = Literal["resolved", "lost_in_gap", "forced", "has_unit", "too_large", "no_narrower", "contradicts"]


class WeightedRun(TypedDict):
    """One term of a weighted sum of runs."""

    run: str
    "Its folder, within the year's. Each further draw of forced outages has the same under `draw_2/` and so on."
    size_mw: float
    "The fleet's size in that run."
    multiple: float
    "That size over the fleet's own."
    weight: float
    "What its totals are multiplied by. The weights add up to zero."


class CostBar(TypedDict):
    """Avoided production cost, measured in one way."""

    cost_usd: float
    "The estimate."
    low_usd: float
    "The low end of its error bar."
    high_usd: float
    "The high end."


class SlopeBar(CostBar):
    """Avoided production cost, from the slope of the cost curve."""

    curvature_usd: float
    "The part of each arm of the bar that allows for the curve's bend. The rest is from the MIP gaps."
    runs: list[WeightedRun]
    "The runs that it is a sum of."


class Measurement(TypedDict):
    """Which way every difference between runs was [measured](small-projects.md), and why."""

    method: Literal["difference", "slope"]
    "`difference` is the run without the fleet minus the run with it. `slope` is the weighted sum under `slope`."
    reason: Reason
    """`lost_in_gap` goes with `slope`. `resolved` means that the MIP gaps are small beside the fleet's value. The
    others say why a fleet that is lost [keeps the difference](small-projects.md#when-the-difference-is-kept)."""
    difference: NotRequired[CostBar]
    "If the slope was tried: the plain difference."
    slope: NotRequired[SlopeBar]
    "If it was tried: the slope, whether or not it was taken."

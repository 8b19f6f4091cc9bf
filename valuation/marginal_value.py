"""The value of the last step of a growing fleet, over a step that is wide enough to be told from the solver's error."""

from collections.abc import Callable, Sequence
from typing import TypedDict

# An error bar swamps a marginal value if either arm is over this share of it.
SWAMPED = 0.2
# A marginal value near zero is a finding, not noise, so it is held to the precision of this share of the average.
SMALL_SHARE = 0.25
# From one size and a larger, the low and the high arm of the error bar on the cost that the step between them avoids.
Arms = Callable[[float, float], tuple[float, float]]


class SizeValue(TypedDict):
    """What a fleet of one size avoids, and what that is worth."""

    size_mw: float
    "The fleet's rating."
    fleet_available_mwh: float
    "Its available output."
    avoided_cost_usd: float
    "Avoided production cost."
    avoided_cost_low_usd: float
    "The low end of its error bar."
    avoided_cost_high_usd: float
    "The high end."
    avoided_cost_usd_per_mwh: float | None
    "Avoided production cost for each MWh available."
    added_curtailment_mwh: float
    "The rise in curtailment."
    elcc_mw: float | None
    "The effective load carrying capability (ELCC)."
    levelized_usd_per_mwh: dict[str, float | None]
    "The value by the case's own method, by component."


class MarginalValue(TypedDict):
    """What the last increment of a fleet adds, for each MWh or MW of that increment."""

    marginal_from_mw: float
    "The size at which the increment begins."
    marginal_avoided_cost_usd_per_mwh: float | None
    "Its avoided production cost."
    marginal_avoided_cost_low_usd_per_mwh: float | None
    "The low end of that figure's error bar."
    marginal_avoided_cost_high_usd_per_mwh: float | None
    "The high end."
    marginal_levelized_usd_per_mwh: float | None
    "Its levelized value."
    marginal_curtailed_share: float | None
    "The share of its output that is curtailed."
    marginal_elcc_fraction: float | None
    "Its ELCC, as a share of its size."
    note: str
    "Says if the increment was widened, or is too small to measure."


def marginal_steps(sizes: Sequence[SizeValue], arms: Arms) -> list[MarginalValue]:
    """`sizes` grow. Each is measured from the nearest smaller one that will do."""
    nothing: SizeValue = {
        "size_mw": 0,
        "fleet_available_mwh": 0,
        "avoided_cost_usd": 0,
        "avoided_cost_low_usd": 0,
        "avoided_cost_high_usd": 0,
        "avoided_cost_usd_per_mwh": None,
        "added_curtailment_mwh": 0,
        "elcc_mw": 0,
        "levelized_usd_per_mwh": {"total": 0},
    }
    ladder, found = [nothing, *sizes], []
    for at, size in enumerate(sizes, 1):
        tried = [_between(before, size, arms) for before in ladder[at - 1 :: -1]]
        step = next((step for step in tried if not _is_swamped(step, size)), None)
        if step is None:
            step = tried[0]
            step["note"] = "The error bar swamps the marginal value, however wide the step. Use --exact."
        elif step is not tried[0]:
            from_mw = step["marginal_from_mw"]
            step["note"] = f"The marginal figures are from {from_mw:,g} MW: error would swamp a narrower step."
        found.append(step)
    return found


def _between(before: SizeValue, size: SizeValue, arms: Arms) -> MarginalValue:
    added_mwh = size["fleet_available_mwh"] - before["fleet_available_mwh"]

    def per_mwh(amount: float) -> float | None:
        return amount / added_mwh if added_mwh > 0 else None

    below_usd, above_usd = arms(before["size_mw"], size["size_mw"])
    usd = size["avoided_cost_usd"] - before["avoided_cost_usd"]
    ours, theirs = (one["levelized_usd_per_mwh"]["total"] for one in (size, before))
    worth_usd = None
    if ours is not None and theirs is not None:
        worth_usd = ours * size["fleet_available_mwh"] - theirs * before["fleet_available_mwh"]
    elcc_mw = None if size["elcc_mw"] is None or before["elcc_mw"] is None else size["elcc_mw"] - before["elcc_mw"]
    return {
        "marginal_from_mw": before["size_mw"],
        "marginal_avoided_cost_usd_per_mwh": per_mwh(usd),
        "marginal_avoided_cost_low_usd_per_mwh": per_mwh(usd - below_usd),
        "marginal_avoided_cost_high_usd_per_mwh": per_mwh(usd + above_usd),
        "marginal_levelized_usd_per_mwh": None if worth_usd is None else per_mwh(worth_usd),
        "marginal_curtailed_share": per_mwh(size["added_curtailment_mwh"] - before["added_curtailment_mwh"]),
        "marginal_elcc_fraction": elcc_mw and elcc_mw / (size["size_mw"] - before["size_mw"]),
        "note": "",
    }


def _is_swamped(step: MarginalValue, size: SizeValue) -> bool:
    middle = step["marginal_avoided_cost_usd_per_mwh"]
    low, high = step["marginal_avoided_cost_low_usd_per_mwh"], step["marginal_avoided_cost_high_usd_per_mwh"]
    if middle is None or low is None or high is None:
        return False
    scale = max(abs(middle), SMALL_SHARE * abs(size["avoided_cost_usd_per_mwh"] or 0), 1e-6)
    return max(middle - low, high - middle) > SWAMPED * scale

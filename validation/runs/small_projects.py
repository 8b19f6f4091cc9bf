"""PV projects that are lost in the MIP gap of a year of Oʻahu."""

import gridworth
from benchmarks.small_project import AS_FLEET, with_project
from validation.runs.workspace import Figures, Workspace

SIZES_MW = (1, 3, 20)


def on_oahu(space: Workspace) -> Figures:
    """The smallest is saved and audited."""
    figures: Figures = {}
    for mw in SIZES_MW:
        folder = with_project(space.path("cases/oahu-2020-high-pv"), "central_pv", mw, space.scratch / f"{mw} MW")
        study = gridworth.study(folder, overrides=[AS_FLEET], jobs=2, out=space.out if mw == SIZES_MW[0] else None)
        (year,) = study.summary["plans"]["reference"]["years"].values()
        usd, low, high = (year[f"avoided_cost{end}_usd"] / year["fleet_available_mwh"] for end in ("", "_low", "_high"))
        plain = {key: x / year["fleet_available_mwh"] for key, x in year["measurement"]["difference"].items()}
        own = {"usd_per_mwh": usd, "low": low, "high": high, "arm_percent": 100 * max(usd - low, high - usd) / usd}
        own |= {"plain_usd_per_mwh": plain["cost_usd"], "plain_low": plain["low_usd"], "plain_high": plain["high_usd"]}
        figures |= {f"mw_{mw}_{key}": figure for key, figure in own.items()}
    return figures | {"violations": space.violations()}

"""Studies of the island cases: in the default mode, and with HiGHS alone."""

import gridworth
from validation.runs.workspace import Figures, Workspace


def costs(study: gridworth.Result) -> Figures:
    runs, (year,) = study.summary["runs"], study.summary["plans"]["reference"]["years"].values()
    return {
        "with_usd": runs["with"]["production_cost_usd"],
        "without_usd": runs["without"]["production_cost_usd"],
        "avoided_usd": year["avoided_cost_usd"],
        "avoided_low_usd": year["avoided_cost_low_usd"],
        "avoided_high_usd": year["avoided_cost_high_usd"],
        "bar_low_percent": 100 * (year["avoided_cost_low_usd"] / year["avoided_cost_usd"] - 1),
        "bar_high_percent": 100 * (year["avoided_cost_high_usd"] / year["avoided_cost_usd"] - 1),
        "fleet_mwh": year["fleet_available_mwh"],
        "avoided_mmbtu": year["avoided_fuel_mmbtu"],
        "curtailed_mwh": runs["with"]["curtailed_mwh"],
    }


def default_mode(case: str, start: str | None, days: int | None, space: Workspace) -> Figures:
    study = gridworth.study(space.path(f"cases/{case}"), start=start, days=days, jobs=2, out=space.out)
    return costs(study) | {"violations": space.violations()}


def against_highs(case: str, start: str, days: int, gap: float, space: Workspace) -> Figures:
    ours, theirs = (
        costs(gridworth.study(space.path(f"cases/{case}"), start=start, days=days, jobs=2, overrides=overrides))
        for overrides in ({}, {"dispatch.solver": "highs", "dispatch.gap": gap})
    )
    keys = ("with_usd", "without_usd", "avoided_usd")
    return {key: ours[key] for key in keys} | {f"highs_{key}": theirs[key] for key in keys}

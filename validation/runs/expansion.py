"""Capacity expansion: one year against its optimum, and the shipped example over decades."""

import gridworth
from validation.folder import ROOT
from validation.runs.workspace import Figures, Workspace


def one_year(space: Workspace) -> Figures:
    plan = gridworth.study(space.path("cases/oahu-expansion"), jobs=2, out=space.out).summary["plans"]["least_cost"]
    ours, theirs = (one["system"]["by_year"]["2030"] for one in (plan, plan["without_fleet"]))
    return {
        "with_usd": ours["total_usd"],
        "without_usd": theirs["total_usd"],
        "bound_usd": plan["expansion"]["bound_usd"] / ours["discount_factor"],
        "long_run_usd_per_mwh": plan["levelized_usd_per_mwh"]["total"],
        "low_usd_per_mwh": plan["levelized_total_low_usd_per_mwh"],
        "high_usd_per_mwh": plan["levelized_total_high_usd_per_mwh"],
        "fixed_build_usd_per_mwh": plan["methods"]["hawaii"]["levelized_usd_per_mwh"]["total"],
        "violations": space.violations(),
    }


def decades(space: Workspace) -> Figures:
    found, solved = gridworth.expand(ROOT / "cases/oahu-lng", jobs=2, out=space.out), []
    again = gridworth.expand(ROOT / "cases/oahu-lng", progress=lambda *report: solved.append(report))
    plans = found.summary["plans"].values()
    years = [year for plan in plans for year in plan["system"]["by_year"].values()]
    checks = [year for plan in plans for year in plan["check"].values()]
    return {
        "widest_gap_percent": 100 * max(plan["gap"] for plan in plans),
        "most_apart_percent": 100
        * max(abs(one["simulated_total_usd"] / one["planned_total_usd"] - 1) for one in checks),
        "running_apart_percent": 100
        * max(abs(one["simulated_running_usd"] / one["planned_running_usd"] - 1) for one in checks),
        "years_short_of_target": sum(len(plan["system"]["years_short_of_renewable_target"]) for plan in plans),
        "highest_lole_days": max(year["risk"] for year in years),
        "most_unserved_mwh": max(year["unserved_mwh"] for year in years),
        "violations": space.violations(),
        "solved_again": len(solved),
        "summaries_changed": int(again.summary != found.summary),
    }

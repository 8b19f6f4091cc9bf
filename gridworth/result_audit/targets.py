"""A chosen plan against its targets. A miss is a finding unless one of the result's own warnings declares it."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

import numpy as np
import pandas as pd

from dispatch.audit import Violation
from gridworth.result_audit.costed_plans import ChosenPlan, by_year
from gridworth.results.schema.header import WarningDetail
from gridworth.results.schema.runs import RunSummary
from systems.adequacy import Target

# Each is a little wider than that at which a study warns, so that no miss falls between the two.
SHARE_TOLERANCE, CO2_TOLERANCE, RISK_TOLERANCE = 6e-5, 1.1e-4, 1e-8


def check_targets(one: ChosenPlan, adequacy: Target, warnings: Sequence[WarningDetail]) -> list[Violation]:
    violations = []
    for year, code, subject, detail in _misses(one, adequacy):
        said = (w["figures"]["years"] for w in warnings if (w["code"], w["subject"]) == (code, one.title))
        if not any(isinstance(years, list) and year in years for years in said):
            detail += ", and no warning says so"
            violations.append(Violation("targets", f"{one.folder}{year}/{subject}", None, 0, detail))
    return violations


def co2_t(one: ChosenPlan) -> "pd.Series[float]":
    """By year, from the fuel that the runs burn. NaN if a fuel that is burnt has no factor."""
    kg = {name: fuel.kg_per_mmbtu.get("co2", np.nan) for name, fuel in one.plan.fuels(one.plan.horizon[0]).items()}
    return yearly(one, lambda run: sum(kg[f] * mmbtu for f, mmbtu in run["fuel_mmbtu_by_fuel"].items() if mmbtu) / 1000)


def renewable_share(one: ChosenPlan) -> "pd.Series[float]":
    return yearly(one, lambda run: run["renewable_mwh"]) / yearly(one, lambda run: run["generated_mwh"])


def yearly(one: ChosenPlan, total: Callable[[RunSummary], float]) -> "pd.Series[float]":
    """A total that the audit of each schedule adds up again, with straight lines between the simulated years."""
    known = [fmean(map(total, runs)) / one.years_simulated for runs in one.runs.values()]
    return pd.Series(np.interp(one.plan.horizon, list(one.runs), known), list(one.plan.horizon))


def _misses(one: ChosenPlan, adequacy: Target) -> Iterator[tuple[int, str, str, str]]:
    """Each one's year, the code that would declare it, its subject and its figures."""
    plan, shares, emitted_t, risks = one.plan, renewable_share(one), co2_t(one), by_year(one.cost)["risk"]
    for year in plan.horizon:
        if (share := plan.renewable_target(year)) and shares[year] < share - SHARE_TOLERANCE:
            detail = f"{shares[year]:.2%} is short of the target of {share:.2%}"
            yield year, "plan_misses_renewable_target", "renewable share", detail
        if (cap_t := plan.co2_cap_t(year)) is not None and emitted_t[year] > (1 + CO2_TOLERANCE) * cap_t + 1e-3:
            yield year, "plan_passes_co2_cap", "CO2", f"{emitted_t[year]:,.0f} t is over the cap of {cap_t:,.0f}"
        if not risks[year] <= (1 + RISK_TOLERANCE) * adequacy.value:  # so that an unknown risk is a miss
            detail = f"{adequacy.of} of {risks[year]:.4g} is over the target of {adequacy.value:g}"
            yield year, "plan_misses_adequacy_target", "risk", detail

"""`adequacy`: how likely one grid is to fall short, and the capacity credit of its fleet and of other sets."""

from dataclasses import replace
from numbers import Integral

import pandas as pd

from dispatch.adequacy.reserve_margin import check_reserve_margin, reserve_margin_warnings
from gridworth.api.arguments import Location, Overrides, in_year, open_case, require_fleet, saved
from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import credit_task, sets_task
from gridworth.result import Result, result_of
from gridworth.results.adequacy_summary import (
    credit_summary,
    grid_risk,
    portfolio_credit,
    reserve_margin_summary,
    risk_tables,
)
from gridworth.results.header import plan_year, saved_header
from gridworth.results.schema.adequacy import AdequacySummary, FurtherAdequacy
from gridworth.studies.unchosen import unchosen_warnings
from systems.adequacy import FEWEST_SAMPLES, MOST_SAMPLES
from systems.problems import refusal


def adequacy(
    case: Location,
    *,
    overrides: Overrides = (),
    plan: str | None = None,
    year: int | None = None,
    without_fleet: bool = False,
    samples: int | None = None,
    out: Location | None = None,
    only_read: bool = False,
) -> Result:
    """Finds the loss-of-load risk of the grid and its areas, and the fleet's effective load carrying capability.

    If `samples` is given, the Monte Carlo method is used, with that many samples.
    """
    if samples is not None and not (isinstance(samples, Integral) and FEWEST_SAMPLES <= samples <= MOST_SAMPLES):
        fix = f"give a whole number from {FEWEST_SAMPLES} to {MOST_SAMPLES:,}"
        raise refusal("--samples", f"cannot draw {samples} samples", fix)
    opened = in_year(open_case(case, overrides, "adequacy", out, only_read), plan, year)
    require_fleet(opened, without_fleet)
    keys = opened.settings.adequacy
    if samples:
        keys = keys.model_copy(update={"samples": int(samples), "method": "sampled"}).assuming("any_loss")
        opened = replace(opened, settings=opened.settings.model_copy(update={"adequacy": keys}))

    with Runner() as runner:
        credit = runner.get(credit_task("ELCC", opened.system, opened.fleet, keys))
        credits = runner.get(sets_task(opened.system, keys)) if keys.sets else None
    shown = credit.without_fleet if without_fleet else credit.with_fleet
    warnings = [*unchosen_warnings(opened), *credit.warnings]
    tables = {"hourly": shown.hourly} | shown.tables | risk_tables(opened, credit)
    further = FurtherAdequacy()
    if credits:
        further["credit"] = portfolio_credit(credits)
        warnings += credits.warnings
        by_set = pd.DataFrame.from_dict(further["credit"]["sets"], orient="index", dtype=float)
        tables["credit"] = by_set.rename_axis("set")
    if (margin := keys.energy_reserve_margin) is not None:
        system = opened.system.without(opened.fleet) if without_fleet else opened.system
        test = check_reserve_margin(system, margin, keys.dependable_share)
        further["energy_reserve_margin"] = reserve_margin_summary(system, margin, test)
        warnings += reserve_margin_warnings(system, keys.dependable_share)
        tables["hourly"] = tables["hourly"].assign(margin_shortfall_mw=test.shortfall_mw)
    if opened.settings.synthetic:
        tables = {name: table.assign(data="synthetic") for name, table in tables.items()}
    options = {"plan": plan, "year": year, "without_fleet": without_fleet, "samples": samples and int(samples)}
    summary: AdequacySummary = {
        "command": "adequacy",
        **saved_header(opened, dict.fromkeys(warnings), options),
        **plan_year(opened),
        "without_fleet": without_fleet,
        **grid_risk(shown),
        **credit_summary(opened, credit),
        **further,
    }
    return saved(result_of(summary, tables, opened), out)

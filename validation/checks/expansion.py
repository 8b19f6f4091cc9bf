"""Capacity expansion. The one-year optimum is that of a linear program over all hours, which PyPSA gives too."""

from functools import partial

from validation.checks.check import ZERO, Aim, Check, Repeatable, at_most, under, within_percent
from validation.checks.dispatch import audited

OPTIMUM_USD, VALUE_USD_PER_MWH = 930_407_520, 70.84
BELOW = Aim("At most the reference", lambda ours, theirs, _: ours <= theirs + 1)
HOLDS = Aim("Holds the reference", lambda _, theirs, run: run["low_usd_per_mwh"] <= theirs <= run["high_usd_per_mwh"])

one_year, decades = partial(Check, "oahu-expansion"), partial(Check, "oahu-lng")
unpublished = partial(one_year, repeatable=Repeatable.RUN_ONLY)
EXPANSION = {
    "`oahu-expansion`, one year": [
        one_year("Cost with the fleet, as simulated, $", "with_usd", OPTIMUM_USD, within_percent(0.2)),
        one_year("Its proven bound, $", "bound_usd", OPTIMUM_USD, BELOW),
        unpublished("Cost without it, built afresh, $", "without_usd", 964_213_099, within_percent(0.2)),
        unpublished("Long-run value, $/MWh", "long_run_usd_per_mwh", VALUE_USD_PER_MWH, within_percent(5), digits=2),
        unpublished(
            "Its error bar, $/MWh",
            "long_run_usd_per_mwh",
            VALUE_USD_PER_MWH,
            HOLDS,
            digits=2,
            shown="{low_usd_per_mwh:.2f} to {high_usd_per_mwh:.2f}",
        ),
        unpublished("Value at a fixed build, $/MWh", "fixed_build_usd_per_mwh", 86.87, digits=2),
        audited("oahu-expansion"),
    ],
    "`oahu-lng`, three plans from 2027 to 2050": [
        decades("Widest planning gap, %", "widest_gap_percent", aim=at_most(0.5), digits=2),
        decades("Simulated against planned cost in the worst year, %", "most_apart_percent", aim=at_most(2), digits=2),
        decades("The same for running cost alone, %", "running_apart_percent", digits=2),
        decades("Years short of the renewable target", "years_short_of_target", aim=ZERO),
        decades("Highest LOLE of any year, days", "highest_lole_days", aim=at_most(0.1), digits=3),
        decades("Most unserved energy in any year, MWh", "most_unserved_mwh", aim=under(1), digits=1),
        audited("oahu-lng"),
        decades("Dispatches in a second run, from the run cache", "solved_again", aim=ZERO),
        decades("Summaries that the second run changes", "summaries_changed", aim=ZERO),
    ],
}

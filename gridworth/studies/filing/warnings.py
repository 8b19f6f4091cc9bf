"""Where a filing falls short of the rule, and what moves its figures that production cost does not show."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from dispatch.warnings import LARGE_DRAWDOWN, WIDE_ERROR_BAR
from gridworth.results.schema.filing import BlockCost, BlockPeriod, BlockTotal, Filing
from gridworth.studies.assumption_warnings import carbon_warnings, uncertainty_warnings
from gridworth.studies.filing.scope import COST_YEARS, PLAN_YEARS, Scope
from gridworth.studies.merge_warnings import common_then_own, merged
from gridworth.studies.unchosen import unchosen_warnings
from systems.result_warning import ResultWarning, warning
from systems.system import years_spanned

# Curtailment of more than this share of a block earns a warning. So does any change in a shortfall past the noise.
LARGE_CURTAILMENT, NOISE = 0.005, 1e-3


def filing_warnings(
    scope: Scope, span: range, filing: Filing, of_runs: Mapping[tuple[str, int], Sequence[ResultWarning]]
) -> Iterator[ResultWarning]:
    yield from _against_rule(scope, span, filing)
    by_plan = {}
    for plan, own in groupby(scope.years, lambda one: one.plan):
        by_year = {one.year: [*carbon_warnings(one.grid), *of_runs[plan, one.year]] for one in own}
        by_plan[plan] = [
            *_of_plan(scope, plan, filing),
            *_of_blocks([row for row in filing["block_totals"] if row["plan"] == plan]),
            *_of_periods([row for row in filing["blocks"] if row["plan"] == plan]),
            *merged(by_year, "years", lambda years: f"in {_listed(years)}"),
        ]
    yield from common_then_own(by_plan, lambda one, plan: one.within(f"Plan {plan}: ", plan=plan))
    yield from uncertainty_warnings(scope.case, scope.case.settings.uncertainty.outage_draws)


def _against_rule(scope: Scope, span: range, filing: Filing) -> Iterator[ResultWarning]:
    first, years = scope.current_year, sorted({one.year for one in scope.years})
    if scope.block_mw > scope.largest_block_mw:
        yield warning(
            "block_larger_than_rule",
            f"Blocks of {scope.block_mw:,g} MW break the rule, which allows at most {scope.largest_block_mw:,g} MW "
            f"where the peak is {scope.peak_mw:,g} MW. Leave out --block-mw and blocks.block_mw to keep it.",
            block_mw=scope.block_mw,
            largest_block_mw=scope.largest_block_mw,
        )
    fix = f"Give [planning] years = [{first}, {first + PLAN_YEARS}], with the growth in load and prices."
    if len(years) < COST_YEARS:
        yield warning(
            "filing_lacks_years",
            f"Avoided cost is given for {_listed(years)} only. The rule asks for the current year and each of the "
            f"next five, to {first + COST_YEARS - 1}. "
            + ("Leave out blocks.years." if scope.case.settings.blocks.years == len(years) else fix),
            years=years,
        )
    if (planned := filing["capacity_plan_years"])[-1:] != [first + PLAN_YEARS]:
        yield warning(
            "capacity_plan_lacks_years",
            (f"The plan for capacity ends in {planned[-1]}." if planned else "The case has no plan for capacity.")
            + f" The rule asks for each year's additions and retirements to {first + PLAN_YEARS}. List them in "
            f"changes.csv, with [planning] years that reach {first + PLAN_YEARS}.",
            years=planned,
        )
    if (length := years_spanned(scope.case.system.times[span.start : span.stop])) < 1:
        message = f"Only {len(span):,} hours of each year are run. The figures are for those hours, and not the year."
        yield warning("filing_part_of_a_year", message, hours=len(span))
    elif length > 1:
        message = f"The hours span {length:.3g} years, and each year's figures are over all of them."
        yield warning("filing_several_years", message, span=length)
    if any(one.grid.system.rules.min_renewable_share for one in scope.years):
        message = "The purchase counts as renewable towards dispatch.min_renewable_share, so it may save dearer fuel."
        yield warning("purchase_counts_as_renewable", message)
    used = {row["period"] for row in filing["blocks"]}
    for name in dict.fromkeys(period.name for period in scope.periods if period.name not in used):
        message = f"The period '{name}' has no hours in the run, and so no figure. An hour goes to the first that fits."
        yield warning("filing_period_empty", message, name)


def _of_plan(scope: Scope, name: str, filing: Filing) -> Iterator[ResultWarning]:
    if not (plan := (scope.case.plans or {}).get(name)):
        return
    offered = (offer.years.start for offer in plan.offers if offer.years.start < scope.plan_years(plan).stop)
    if (first := min(offered, default=None)) is not None:
        for one in unchosen_warnings(replace(scope.case, plan=name, year=max(first, scope.current_year))):
            yield replace(one, message=f"{one.message} The same holds for later years, and for the plan for capacity.")
    years = [one.year for one in scope.years if one.plan == name]
    fuels = {fuel for year in years for fuel in plan.fuels_in_use(year)}
    if years[1:] and fuels and not plan.escalation.fuel_escalation and not fuels & plan.keys.fuel_prices.keys():
        yield warning(
            "fuel_prices_not_projected",
            f"Every year has the fuel prices of {plan.horizon[0]}. To project them, give planning.fuel_prices or "
            "valuation.fuel_escalation.",
        )
    added = (row for row in filing["capacity_plan"] if row["plan"] == name and row["action"] in ("add", "enlarge"))
    if names := sorted({row["name"] for row in added if row["capital_usd"] is None}):
        message = f"changes.csv gives no capital cost of its own for {', '.join(names)}. The rule asks for one."
        yield warning("addition_has_no_cost", message, names=names)


def _of_blocks(rows: Sequence[BlockTotal]) -> Iterator[ResultWarning]:
    """Each is said once, with the figures of the block that it bears on most."""

    def worst(size: Callable[[BlockTotal], float], least: float) -> Iterator[tuple[BlockTotal, str]]:
        """The row, and words that name it after any others."""
        if found := [row for row in rows if size(row) > least]:
            most = max(found, key=size)
            yield most, f"{_which(found)}, and most of all " * (len(found) > 1) + _which([most])

    for row, which in worst(lambda r: r["added_curtailment_mwh"] / r["purchase_mwh"], LARGE_CURTAILMENT):
        share = row["added_curtailment_mwh"] / row["purchase_mwh"]
        yield warning(
            "purchase_not_absorbed",
            f"The grid cannot wholly absorb {which}: {share:.1%} of it only curtails other plants or is surplus. "
            "That energy saves nothing and still counts in the kWh, so it lowers the figure.",
            share=share,
            surplus_mwh=row["added_surplus_mwh"],
        )
    for row, which in worst(lambda r: abs(r["avoided_unserved_mwh"]), NOISE):
        yield warning(
            "purchase_changes_unserved_energy",
            f"Unserved energy changes with {which}: by {-row['avoided_unserved_mwh']:+,.1f} MWh. Energy that ends a "
            "shortage saves no production cost, so it lowers the figure. Its worth is a capacity value.",
            added_mwh=-row["avoided_unserved_mwh"],
        )
    for row, which in worst(lambda r: abs(r["avoided_reserve_shortfall_mwh"]), NOISE):
        yield warning(
            "purchase_changes_reserve_shortfall",
            f"The shortfall of reserve changes with {which}: by {-row['avoided_reserve_shortfall_mwh']:+,.1f} MWh, "
            f"beside the {row['purchase_mwh']:,.0f} MWh bought. The figures put no value on that.",
            added_mwh=-row["avoided_reserve_shortfall_mwh"],
        )
    for _, which in worst(lambda r: abs(r["avoided_overload_mwh"]) + abs(r["avoided_rule_shortfall"]), NOISE):
        yield warning(
            "purchase_changes_broken_limits",
            f"A line's limit, a budget or another soft constraint is broken by more or by less with {which}. "
            "The figures put no value on that. block_totals.csv has the amounts.",
        )
    for row, which in worst(lambda r: abs(r["added_store_drawdown_mwh"]) / r["purchase_mwh"], LARGE_DRAWDOWN):
        mwh = row["added_store_drawdown_mwh"]
        yield warning(
            "purchase_changes_stored_energy",
            f"Storage ends the run at another level with {which}: {abs(mwh):,.1f} MWh "
            f"{'lower' if mwh > 0 else 'higher'}. That energy has no price, so that figure is too "
            f"{'high' if mwh > 0 else 'low'}. Run more days.",
            added_mwh=mwh,
        )


def _of_periods(rows: Sequence[BlockPeriod]) -> Iterator[ResultWarning]:
    if wide := [row for row in rows if _error_usd(row) > max(WIDE_ERROR_BAR * abs(row["saving_usd"]), 0.01)]:
        yield warning(
            "wide_block_error_bar",
            f"The error bar is over {WIDE_ERROR_BAR:.0%} of the figure for {len(wide):,} of the {len(rows):,} prices, "
            f"among {_which(wide)}. Use --exact with a lower dispatch.gap.",
            count=len(wide),
        )


def _error_usd(row: BlockCost) -> float:
    return max(row["saving_usd"] - row["saving_low_usd"], row["saving_high_usd"] - row["saving_usd"])


def _which(rows: Sequence[BlockTotal | BlockPeriod]) -> str:
    blocks = {row["block"] for row in rows}
    return f"block{'s' * (len(blocks) > 1)} {_listed(blocks)} in {_listed(row['year'] for row in rows)}"


def _listed(numbers: Iterable[int]) -> str:
    """As 1, 3 to 5."""
    spans = (
        [number for _, number in run] for _, run in groupby(enumerate(sorted(set(numbers))), lambda p: p[1] - p[0])
    )
    return ", ".join(f"{span[0]} to {span[-1]}" if span[1:] else str(span[0]) for span in spans)

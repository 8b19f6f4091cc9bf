"""A filing's figures and tables, from the costs of its runs."""

from collections.abc import Callable

import pandas as pd

from gridworth.results.schema.filing import BlockPeriod, BlockTotal, CapacityChange, Filing, FilingPeriod
from gridworth.studies.filing.capacity_plan import capacity_changes
from gridworth.studies.filing.figures import CostedRun, year_figures
from gridworth.studies.filing.scope import FiledYear, Level, Scope


def filing_of(scope: Scope, costed: Callable[[FiledYear, Level], CostedRun]) -> Filing:
    """From runs that were just solved, or from a saved result's."""
    rows, totals = list[BlockPeriod](), list[BlockTotal]()
    for one in scope.years:
        own_rows, own_totals = year_figures(scope, one, [costed(one, level) for level in one.levels(scope.block_mw)])
        rows, totals = rows + own_rows, totals + own_totals
    keys = scope.case.valuation.hawaii
    periods: list[FilingPeriod] = [
        {"name": p.name, "start_hour": p.start_hour, "end_hour": p.end_hour, "months": p.months, "days": p.days}
        for p in scope.periods
    ]
    return {
        "current_year": scope.current_year,
        "dollar_year": keys.dollar_year if keys else None,
        "block_mw": scope.block_mw,
        "largest_block_mw": scope.largest_block_mw,
        "peak_mw": scope.peak_mw,
        "periods": periods,
        "periods_are_default": not scope.given_periods,
        "blocks": rows,
        "block_totals": totals,
        "capacity_plan_years": list(scope.plan_years(scope.plans[0])) if scope.plans else [],
        "capacity_plan": [row for plan in scope.plans for row in capacity_changes(plan, scope.plan_years(plan))],
        "schedules_saved": scope.case.settings.blocks.save_schedules,
    }


def filing_tables(filing: Filing) -> dict[str, pd.DataFrame]:
    tables = {
        "blocks": pd.DataFrame(filing["blocks"]),
        "block_totals": pd.DataFrame(filing["block_totals"]),
        "capacity_plan": pd.DataFrame(filing["capacity_plan"], columns=list(CapacityChange.__annotations__)),
    }
    return {name: table.set_index("plan") for name, table in tables.items()}

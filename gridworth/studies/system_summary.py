"""A plan's system cost as figures for a summary."""

from gridworth.results.json_values import plain
from gridworth.results.schema.chosen_plan import SystemCostSummary
from valuation.plans.comparison import present_values
from valuation.plans.system_cost import SystemCost


def system_summary(cost: SystemCost) -> SystemCostSummary:
    rows = {str(year): dict(zip(map(str, cost.table), row, strict=True)) for year, *row in cost.table.itertuples()}
    return {**plain(present_values(cost)), "by_year": plain(rows)}

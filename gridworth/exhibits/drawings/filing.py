"""Avoided energy cost against the level of purchase."""

from gridworth.exhibits.drawings.base import Spec, axis, figure, line, numbers, series_colour
from gridworth.exhibits.filing_text import in_kwh_unit, of_plan, period_names
from gridworth.exhibits.summary_figures import currency_in
from gridworth.results.schema.filing import BlocksSummary


def cost_by_block(s: BlocksSummary, plan: str | None, year: int | None) -> Spec | None:
    """A step for each block, with its error bar in the middle."""
    plan, year = plan or s["blocks"][0]["plan"], year or s["current_year"]
    money, data = currency_in(s), list[Spec]()
    for at, name in enumerate(period_names(s)):
        rows = [row for row in s["blocks"] if (row["plan"], row["year"], row["period"]) == (plan, year, name)]
        if not rows:
            return None
        x = [mw for row in rows for mw in (row["from_mw"], row["to_mw"])]
        y = [in_kwh_unit(row["cents_per_kwh"], money) for row in rows]
        bars = {
            "array": numbers(in_kwh_unit(row["high_cents_per_kwh"] - row["cents_per_kwh"], money) for row in rows),
            "arrayminus": numbers(in_kwh_unit(row["cents_per_kwh"] - row["low_cents_per_kwh"], money) for row in rows),
        }
        # Each period's bars stand a little apart from the others'.
        middles = [row["from_mw"] + s["block_mw"] * (at + 2) / (len(period_names(s)) + 3) for row in rows]
        colour, shared = series_colour(at), {"legendgroup": str(at)}
        data.append(line(name, x, (cost for cost in y for _ in range(2)), colour, None, **shared))
        marks = {"mode": "markers", "marker": {"color": colour, "size": 4}, "showlegend": False}
        data.append(line(name, middles, y, colour, None, error_y=bars | {"thickness": 1}, **marks, **shared))
    title = f"Avoided energy cost by level of purchase in {year}{of_plan(plan)}"
    return figure(title, data, axis("Purchase, MW"), axis(money.kwh_unit, rangemode="tozero"), 320)

"""The report's section that compares the system costs of resource plans."""

from collections.abc import Iterator, Mapping

from gridworth.digits import ADDING_UP, adding_up, arm, decimals, rounded, scale_of, with_error
from gridworth.exhibits.blocks import Block, Table
from gridworth.exhibits.chosen_index import chosen_views
from gridworth.exhibits.drawings import studies
from gridworth.exhibits.result_index import label_of
from gridworth.exhibits.summary_figures import currency_in, systems_of, total_usd, yearly_figure
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.study import ComparisonSummary, PlanSummary
from systems.adequacy import WORDS
from systems.currency import Currency
from valuation.plans.figures import CostSpread, PlanDifference, PresentValues


def comparison_blocks(result: ResultData[SavedSummary], compared: ComparisonSummary) -> Iterator[Block]:
    s, systems = result.summary, systems_of(result.summary)
    costs, first = {name: system["present_value_usd"] for name, system in systems.items()}, compared["base"]
    first_usd = total_usd(systems[first])
    money = currency_in(result.summary)
    scale, word = scale_of(first_usd / 10, money)
    errors = [arm(total_usd(d), d["total_low_usd"], d["total_high_usd"]) or 0 for d in compared["differences"].values()]
    digits, parts = (
        decimals(max(errors, default=0) / scale, 0 if first_usd / scale > 1000 else 1),
        list(costs[first]),
    )
    columns = {
        name: adding_up([amount and amount / scale for amount in map(usd.__getitem__, parts[:-1])], digits)
        for name, usd in costs.items()
    }
    for name in compared["differences"]:
        pairs = list(zip(columns[name], columns[first], strict=True))[:-1]
        columns[f"{name} − {first}"] = adding_up([None if a is None or b is None else a - b for a, b in pairs], digits)
    rows = [
        (label_of(part), *(rounded(usd, digits, "not valued") for usd in cells))
        for part, *cells in zip(parts, *columns.values(), strict=True)
    ]
    caption = f"System cost from {compared['first_year']} to {compared['last_year']}: NPV, {money}{word}"
    yield from (Table(caption, ("Part", *columns), rows, has_total=True), ADDING_UP, studies.cost_difference(result))
    if (timing := compared.get("timing_factor", 1)) != 1:
        yield (
            f"Present values are in {compared['dollar_year']} {money.plural}, as a real analysis would give "
            "them. Amounts "
            f"fall at each year's end, so they are {timing:.5g} times a plain discounting of the nominal amounts."
        )
    yield from _end_effects(systems, compared, scale, word, money)
    # A chosen plan's section has its one year already.
    has_years = compared["last_year"] > compared["first_year"] or not chosen_views(result)
    yield from (studies.cost_by_year(result, measure) for measure in ("cost", "renewable share", "co2") if has_years)
    if risk := compared["cost_risk"]:
        spreads = risk["plans"] | {f"{name} − {first}": row for name, row in risk["differences"].items()}
        cells = [(name, *_spread(row, scale)) for name, row in spreads.items()]
        caption = f"NPV under random fuel prices, {money}{word}. This re-prices a fixed dispatch"
        yield Table(caption, ("Plan", "10th percentile", "Median", "Mean", "90th percentile"), cells)
    else:
        yield "Cost risk is not valued: it needs planning.risk.markets."
    for name, plan in s["plans"].items() if s["command"] == "study" else ():
        yield _years(name, plan, money)


def _spread(row: CostSpread, scale: float) -> list[str]:
    estimates = (
        (row["p10_usd"], row["p10_usd_se"]),
        (row["median_usd"], row["median_usd_se"]),
        (row["mean_usd"], row["mean_usd_se"]),
        (row["p90_usd"], row["p90_usd_se"]),
    )
    return [with_error(usd / scale, error / scale) for usd, error in estimates]


def _end_effects(
    systems: Mapping[str, PresentValues], compared: ComparisonSummary, scale: float, word: str, money: Currency
) -> Iterator[Table]:
    columns: dict[str, PresentValues | PlanDifference] = dict(systems)
    columns |= {f"{name} − {compared['base']}": own for name, own in compared["differences"].items()}
    if not all("horizon" in column for column in columns.values()):
        return
    effects = [column["horizon"] for column in columns.values()]
    amounts_usd = {
        f"Counted: all that stands in {compared['last_year']}": [one["last_year_usd"] for one in effects],
        "Of that, what falls due later and buys nothing": [one["counted_after_usd"] for one in effects],
        "Left out: later charges on what is still in use": [one["capital_left_out_usd"] for one in effects],
    }
    rows = [(label, *(rounded(usd / scale, 1) for usd in cells)) for label, cells in amounts_usd.items()]
    yield Table(f"End effects: NPV, {money}{word}", ("", *columns), rows)


def _years(name: str, plan: PlanSummary, money: Currency) -> Table:
    rows, whose = [], name + ", at a fixed build" * ("expansion" in plan)
    for year, y in plan["years"].items():
        mwh = y["fleet_available_mwh"] or float("nan")
        usd = y["avoided_cost_usd"] / mwh, y["avoided_cost_low_usd"] / mwh, y["avoided_cost_high_usd"] / mwh
        rows.append(
            (
                *(year, with_error(usd[0], arm(*usd)), rounded(y["displaced_heat_rate_mmbtu_per_mwh"], 1)),
                *(rounded(100 * y["added_curtailment_mwh"] / mwh, 0), with_error(y["elcc_mw"], y["elcc_mw_se"])),
                with_error(yearly_figure(plan, year, "risk"), yearly_figure(plan, year, "risk_se"), 3),
            )
        )
    headers = (
        "Year",
        f"Avoided cost, {money}/MWh",
        "Avoided fuel, MMBtu/MWh",
        "Curtailed, %",
        "ELCC, MW",
        ", ".join(WORDS[y["target"]["index"]]),
    )
    return Table(
        f"The fleet under plan {whose}. Capacity is needed in {plan['capacity_need_year'] or 'no year'}",
        headers,
        rows,
    )

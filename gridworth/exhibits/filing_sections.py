"""The report's sections for a filing."""

from collections.abc import Iterator

from gridworth.digits import adding_up, figure
from gridworth.exhibits.blocks import Block, ReportSection, Table
from gridworth.exhibits.drawings.filing import cost_by_block
from gridworth.exhibits.filing_text import METHOD, by_block, capacity_table, cost_table, of_plan, plans_of
from gridworth.exhibits.summary_figures import currency_in
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.filing import BlockPeriod, BlocksSummary

CAPACITY_NOTE = (
    "Capital is the cost at completion, from changes.csv. Energy is a unit's running cost at full load, at the mean "
    "prices of the year in which it enters service. A case gives no price for the energy of a renewable or of storage."
)


def filing_sections(s: SavedSummary) -> Iterator[ReportSection]:
    if s["command"] != "blocks":
        return
    plans = plans_of(s)
    yield ReportSection("Avoided energy cost", [cost_table(s, plan) for plan in plans])
    pages: dict[str, list[Block]] = {
        f"{year}{of_plan(plan)}": [cost_by_block(s, plan, year), _parts(s, plan, year)]
        for plan, year in dict.fromkeys((row["plan"], row["year"]) for row in s["block_totals"])
    }
    yield ReportSection("Each year's blocks", (), dict(pages), "Year")
    changes: list[Block] = [capacity_table(s, plan) for plan in plans]
    yield ReportSection("Additions and retirements", [*changes, CAPACITY_NOTE * bool(s["capacity_plan"])])
    yield ReportSection("How the figures are found", METHOD)


def audit_note(s: BlocksSummary) -> str:
    passed = f"All {len(s['runs'])} runs passed the audit of every constraint and cost when they were solved."
    again = "gridworth audit on this folder works out every price again from each run's saved hourly costs"
    if s["schedules_saved"]:
        return f"{passed} {again}, and checks each schedule again."
    return f"{passed} {again}. To save the schedules and have those checked too, add --set blocks.save_schedules=true."


def _parts(s: BlocksSummary, plan: str, year: int) -> Table:
    def parts(row: BlockPeriod) -> tuple[float | None, ...]:
        usd = row["running_usd"], row["starts_usd"], row["take_or_pay_usd"], row["storage_usd"]
        return row["purchase_mwh"], *adding_up(usd, 0)

    rows = [
        (str(whole["block"]), row["period"], *(figure(amount) for amount in parts(row)))
        for whole, periods in by_block(s, plan)
        for row in periods
        if whole["year"] == year
    ]
    headers = ("Block", "Period", "MWh bought", "Fuel and O&M", "Starts", "Take-or-pay", "Moved by storage", "Saving")
    return Table(f"What each block saves in {year}{of_plan(plan)}, {currency_in(s)}", headers, rows, "llrrrrrr")

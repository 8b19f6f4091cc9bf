"""Sentences on what stands beside a total, for the screen and the report alike. An older result lacks some figures."""

from collections.abc import Iterator

from gridworth.digits import in_currency
from gridworth.exhibits.summary_figures import hawaii_details, long_run_details, total_usd
from gridworth.results.schema.study import ComparisonSummary, PlanSummary
from gridworth.results.schema.valuation import ByMethod
from systems.currency import Currency

# A figure beside the total is given only if it differs from it by this share.
NOTABLE = 0.002


def beside_value(valuation: ByMethod, plan: PlanSummary | None, money: Currency) -> Iterator[str]:
    """`plan` has the simulated years, if there are any."""
    own = valuation["methods"][valuation["method"]]
    # These stand beside a value at a fixed build. The long-run value has the fleet's running cost as a component.
    if (value_usd := own["levelized_usd_per_mwh"]["total"]) is None or long_run_details(own):
        return
    details, first = hawaii_details(own), next(iter(plan["years"].values()), None) if plan else None

    def differs(usd: float | None) -> bool:
        return usd is not None and abs(usd - value_usd) > NOTABLE * abs(value_usd)

    usd, when = details.get("fleet_running_usd_per_mwh") if details else None, "levelized"
    if usd is None and first and first["fleet_available_mwh"] and "fleet_running" in first:
        usd, when = first["fleet_running"]["cost_usd"] / first["fleet_available_mwh"], "in the first year"
    if usd:
        yield f"The fleet's own fuel and running cost, not in the total: {money.prefix}{usd:,.2f}/MWh, {when}."
    if details and differs(usd := details.get("held_harmless_usd_per_mwh")):
        yield f"Held harmless from the curtailment that later plants cause, the value is {money.prefix}{usd:,.2f}/MWh."
    if details and differs(usd := details.get("unweighted_total_usd_per_mwh")):
        yield (
            "The value is levelized by output. With every year weighted alike, as published, it is "
            f"{money.prefix}{usd:,.2f}/MWh."
        )


def unusual_break_even(name: str, compared: ComparisonSummary, money: Currency) -> str:
    """Empty unless it would mislead to say at what price the plan is the cheaper."""
    own, base = compared["differences"][name], compared["base"]
    if not (even := own["break_even"]):
        return ""
    if even["usd_per_mmbtu"] <= 0:
        return f"With the dispatch held fixed, no price of {even['fuel']} makes {name} and {base} cost the same."
    price = f"{even['fuel']} at {money.prefix}{even['usd_per_mmbtu']:,.2f}/MMBtu"
    sentence = f"With the dispatch held fixed and unserved energy costed, {name} and {base} cost the same with {price}."
    return sentence * bool(own.get("at_equal_service"))


def beside_difference(name: str, compared: ComparisonSummary, money: Currency) -> Iterator[str]:
    own, base = compared["differences"][name], compared["base"]
    if equal := own.get("at_equal_service"):
        worse, even = name if own["added_unserved_mwh"] > 0 else base, equal["break_even"]
        price = (
            f", and they would break even with {even['fuel']} at {money.prefix}{even['usd_per_mmbtu']:,.2f}/MMBtu"
            if even
            else ""
        )
        yield (
            f"Plan {worse} is the less reliable: it sheds {abs(own['added_unserved_mwh']):,.0f} MWh more. If the "
            f"dearest unit could serve all load, {name} − {base} would be {_signed(equal['total_usd'], money)}{price}."
        )
    if horizon := own.get("horizon"):
        last, difference_usd = compared["last_year"], total_usd(own)
        parts = [f"{_signed(horizon['last_year_usd'], money)} of {name} − {base} stands in {last}"]
        if abs(horizon["counted_after_usd"]) >= 1:
            parts.append(f", with {_signed(horizon['counted_after_usd'], money)} that falls due later and buys nothing")
        if abs(left_usd := horizon["capital_left_out_usd"]) >= 1:
            parts.append(
                f". Later charges on what is still in use are left out. With them the difference would be "
                f"{_signed(difference_usd + left_usd, money)}"
            )
        if abs(difference_usd) >= 1:
            yield f"End effects: {''.join(parts)}."


def _signed(usd: float, money: Currency) -> str:
    return f"{'−' if usd < 0 else '+'}{in_currency(abs(usd), money)}"

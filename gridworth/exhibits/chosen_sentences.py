"""Sentences on a chosen plan and on the long-run value, for the screen and the report alike."""

import math
from collections.abc import Iterator
from itertools import groupby

from gridworth.digits import figure, in_currency
from gridworth.exhibits.chosen_index import ChosenView, decisions
from gridworth.exhibits.chosen_tables import LEAST_MW
from gridworth.results.schema.chosen_plan import TargetFigures
from systems.currency import Currency

TARGETS = {"adequacy": "adequacy target", "renewable": "renewable target", "co2": "cap on CO2"}
WIDE_SHARE = 0.01
LONG_RUN = (
    "The long-run value is what the least-cost plan costs without the fleet, less what it costs with it. Capacity is "
    "counted once, as the capital and fixed O&M that the fleet defers. The error bar includes both planning gaps."
)
FIXED_BUILD = (
    "The value at a fixed build is the Hawaiʻi method's: it takes the fleet away, and builds nothing in its place."
)
GAP = "The planning gap is how far a plan's cost may lie above the least that the planning model allows."


def other_decisions(one: ChosenView) -> Iterator[str]:
    """All but the builds, unless there are none."""
    sizes = [max(size["mw"], size["mwh"]) for own in one.builds.values() for size in own.values()]
    if max(sizes, default=0) <= LEAST_MW:
        yield "Builds nothing from the candidates." if sizes else "Has no candidates to build."
    found: dict[str, list[tuple[int, str]]] = {}
    for year, name, _ in decisions(one, "add"):
        found.setdefault("Brings in the fuel", []).append((year, name))
    for year, name, cells in decisions(one, "convert"):
        found.setdefault(f"Converts to {cells['value']}", []).append((year, name))
    for year, name, cells in decisions(one, "retire"):
        found.setdefault("Ends the fuel" if cells.get("key") == "fuels" else "Retires", []).append((year, name))
    for words, rows in found.items():
        by_year = groupby(sorted(rows), lambda row: row[0])
        yield f"{words}: {'; '.join(', '.join(name for _, name in own) + f' in {year}' for year, own in by_year)}."


def planning_gap(one: ChosenView) -> str:
    usd = max(one.choice["gap_usd"], 0)
    return f"{one.choice['gap']:z.2%}" + f" ({in_currency(usd, one.currency)})" * (usd >= 1)


def furthest_from_plan(one: ChosenView) -> float:
    """Of a year's simulated cost from its planned cost, as a share. It is rounded up, as a bound."""
    pairs = ((y["simulated_total_usd"], y["planned_total_usd"]) for y in one.choice["check"].values())
    share = max((abs(simulated / planned - 1) for simulated, planned in pairs if planned), default=0)
    return max(math.ceil(1000 * share), 1) / 1000


def target_cost(target: TargetFigures, money: Currency) -> str:
    """With the range that the planning gaps allow, if it is wide."""
    usd, low, high = (
        in_currency(round(usd), money) for usd in (target["cost_usd"], target["cost_low_usd"], target["cost_high_usd"])
    )
    is_wide = target["cost_high_usd"] - target["cost_low_usd"] > WIDE_SHARE * abs(target["cost_usd"]) + 1
    return usd + f" ({low} to {high})" * is_wide


def shadow_price(usd: float) -> str:
    return figure(usd, 0 if abs(usd) >= 100 or abs(usd) < 0.005 else 2)


def target_sentences(one: ChosenView) -> Iterator[str]:
    money = one.currency
    for name, target in one.choice["targets"].items():
        steps = groupby(target["shadow_price_usd"].items(), lambda pair: shadow_price(pair[1]))
        prices = [(usd, next(own)[0]) for usd, own in steps]
        listed = ", ".join(f"{usd} from {year}" for usd, year in prices)
        price = f"Shadow price, {money}/{target['unit']}: {listed}."
        if all(usd == "0" for usd, _ in prices):
            price = "Its shadow price is 0."
        cost = f"{target_cost(target, money)} in NPV" if abs(target["cost_high_usd"]) >= 1 else "nothing"
        is_slack = cost == "nothing" and all(usd == "0" for usd, _ in prices)
        yield f"The {TARGETS[name]} " + ("does not bind, and costs nothing." if is_slack else f"costs {cost}. {price}")


def has_candidates(one: ChosenView) -> bool:
    """Whether the case has any. With none, `expand` only costs what is written."""
    return all(detail["code"] != "nothing_to_choose" for detail in one.result.summary["warning_details"])


def how_to_go_on(one: ChosenView) -> str:
    if not has_candidates(one):
        return "To have builds chosen, list what may be built in candidates.csv."
    whose = "chosen with the fleet" if one.without_fleet else "chosen"
    start = f"The result's changes.csv has the case's own changes and what was {whose}. To study or edit that plan, "
    if any(name.endswith("candidates.csv") for name in one.result._inputs):
        return start + "put it in the case in place of any other, and delete or rename candidates.csv."
    return start + "paste it over the case's sheet changes, and delete or rename the sheet candidates."

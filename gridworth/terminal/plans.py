"""The closing tables of a study of plans, and of `expand`. Each printed total is the sum of its printed parts."""

from collections.abc import Mapping, Sequence
from functools import partial

from rich.console import Console

from gridworth.digits import adding_up, figure, mw_decimals, percent, years_of
from gridworth.exhibits.chosen_index import ChosenView
from gridworth.exhibits.chosen_sentences import FIXED_BUILD, LONG_RUN, has_candidates, how_to_go_on
from gridworth.exhibits.measurement import measured_sentences
from gridworth.exhibits.summary_figures import (
    absent_as,
    components_of,
    currency_in,
    long_run_details,
    not_valued,
    value_error_bar,
    yearly_figure,
)
from gridworth.exhibits.supplementary_figures import beside_value
from gridworth.results.schema.expand import ExpandSummary
from gridworth.results.schema.study import PlanSummary, StudySummary
from gridworth.terminal.chosen import show_choice
from gridworth.terminal.comparison import show_comparison
from gridworth.terminal.printing import say, table
from gridworth.terminal.values import value_label
from systems.adequacy import WORDS
from systems.currency import Currency


def show_plans(s: StudySummary, chosen: Sequence[ChosenView], to: Console) -> None:
    plans, money = s["plans"], currency_in(s)
    say(to, f"Fleet: {', '.join(s['fleet'])}. {_runs(s)}")
    for sentence in measured_sentences(s):
        say(to, "At a fixed build: " * bool(chosen) + sentence)
    for name, plan in plans.items():
        for one in (one for one in chosen if one.plan == name):
            show_choice(one, to)
        _show_years(name, plan, money, to)
    _show_values(plans, money, to)
    show_comparison({name: plan["system"] for name, plan in plans.items()}, s["comparison"], money, to)
    if chosen:
        say(to, how_to_go_on(chosen[0]))


def show_expansion(s: ExpandSummary, chosen: Sequence[ChosenView], to: Console) -> None:
    builds = "The least-cost builds" if has_candidates(chosen[0]) else "The builds that are written"
    say(to, f"{builds}, checked by unit commitment: {_runs(s)}")
    for one in chosen:
        show_choice(one, to)
    show_comparison({one.plan: one.system for one in chosen}, s["comparison"], currency_in(s), to)
    rate = s["comparison"]["discount_rate"]
    say(to, f"In the NPV, each year's cost falls at that year's end, and is discounted at {100 * rate:.4g}%.")
    say(to, how_to_go_on(chosen[0]))


def _runs(s: StudySummary | ExpandSummary) -> str:
    count, hours = len(s["runs"]), next(iter(s["runs"].values()))["hours"]
    return f"{count} runs of {hours:,} hours, every one audited." if count > 1 else f"1 audited run of {hours:,} hours."


def _show_years(name: str, plan: PlanSummary, money: Currency, to: Console) -> None:
    rows = []
    for year, s in plan["years"].items():
        grid, index = partial(yearly_figure, plan, year), WORDS[s["target"]["index"]][0]
        curtailed = s["added_curtailment_mwh"] / s["fleet_available_mwh"] if s["fleet_available_mwh"] else None
        rows.append(
            (
                *(year, figure(s["avoided_cost_usd_per_mwh"], 1), figure(s["displaced_heat_rate_mmbtu_per_mwh"], 2)),
                *(
                    percent(curtailed),
                    figure(s["elcc_mw"], mw_decimals(s["elcc_mw"])),
                    figure(grid("average_usd_per_mwh"), 1),
                ),
                *(percent(grid("renewable_share")), percent(grid("renewable_target"), 0, ""), figure(grid("risk"), 3)),
            )
        )
    avoids = "At a fixed\nbuild, fleet\navoids " if "expansion" in plan else "Fleet\navoids\n"
    fleet = (f"{avoids}{money}/MWh", "MMBtu\n/MWh", "Cur-\ntailed", "ELCC,\nMW")
    table(
        to,
        (f"Plan\n{name}", *fleet, f"System\ncost\n{money}/MWh", "Renew-\nable", "Target", index),
        rows,
        "l" + "r" * 8,
    )
    if added := plan["years_added"]:
        say(to, f"Also simulated, as a straight line would miss by over 1%: {', '.join(map(str, added))}.")


def _show_values(plans: Mapping[str, PlanSummary], money: Currency, to: Console) -> None:
    first, own = next(iter(plans.values())), [plan["methods"][plan["method"]] for plan in plans.values()]
    inputs, parts, long_run = first["valuation"] or {}, components_of(own), list(map(long_run_details, own))
    columns = [adding_up([one["levelized_usd_per_mwh"].get(part) for part in parts], 2) for one in own]
    least = max(plans.values(), key=lambda plan: len(not_valued(plan)))
    rows = [
        (value_label(part, least), *(figure(usd, 2, absent_as(one, part)) for one, usd in zip(own, cells, strict=True)))
        for part, *cells in zip([*parts, "total"], *columns, strict=True)
    ]
    bars = (" to ".join(figure(usd, 1) for usd in value_error_bar(one)) for one in own)
    rows.append(("  error bar" if any(long_run) else "  solver's error bar", *bars))
    if any(long_run):
        fixed = (figure(one["fixed_build_usd_per_mwh"], 2, "not valued") if one else "" for one in long_run)
        rows.append(("Value at a fixed build", *fixed))
    rows.append(("Year of capacity need", *(str(plan["capacity_need_year"] or "none") for plan in plans.values())))
    title = ("Long-run value" if all(long_run) else "Value") + " of the fleet," + ("\n" if any(long_run) else " ")
    title += f"{money}/MWh, {years_of(inputs['life_years'])} at {100 * inputs['discount_rate']:.4g}%"
    table(to, (title, *plans), rows, "l" + "r" * len(plans))
    methods = {plan["method"] for plan in plans.values()}
    each = ", ".join(f"{plan['method']} for {name}" for name, plan in plans.items())
    terms = f"{inputs['dollar_year'] or 'nominal'} {money.plural}"
    say(to, f"Method: {each if len(methods) > 1 else first['method']}, in {terms}.")
    if any(long_run):
        say(to, f"{LONG_RUN} {FIXED_BUILD}")
    for part, reason in {part: why for plan in plans.values() for part, why in not_valued(plan).items()}.items():
        say(to, f"Not valued, {part}: {reason}.")
    for name, plan in plans.items():
        for line in beside_value(plan, plan, money):
            say(to, f"{name}: {line}")

"""The report's first screen: the answer, a few sentences made from the figures, and what to bear in mind."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gridworth.digits import arm, in_currency, kwh_decimals, mw_decimals, rounded, significant, with_error, years_of
from gridworth.exhibits import backcast_text, filing_text
from gridworth.exhibits.chosen_headline import of_expansion, of_long_run
from gridworth.exhibits.chosen_index import ChosenView, chosen_views
from gridworth.exhibits.chosen_sentences import planning_gap
from gridworth.exhibits.result_index import (
    ELCC,
    INDEX_NAMES,
    ValuationView,
    label_of,
    risk_period,
    valuation_views,
    with_carbon,
)
from gridworth.exhibits.summary_figures import (
    comparison_of,
    currency_in,
    is_by_difference,
    long_run_details,
    not_valued,
    total_digits,
    total_usd,
    value_error_bar,
)
from gridworth.exhibits.supplementary_figures import beside_difference, beside_value, unusual_break_even
from gridworth.exhibits.warning_rank import ranked_warnings
from gridworth.results import adequacy_summary
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.adequacy import AdequacySummary
from gridworth.results.schema.filing import BlocksSummary
from gridworth.results.schema.runs import DispatchSummary
from gridworth.results.schema.study import ComparisonSummary, PlanSummary, StudySummary
from gridworth.results.schema.variants import SensitivitySummary, SweepSummary
from systems.adequacy import WORDS
from systems.currency import Currency
from systems.plans.settings import LONE_PLAN

MOST_ERRORS = 3


@dataclass(frozen=True)
class Answer:
    label: str
    figure: str
    unit: str
    aside: str


@dataclass(frozen=True)
class Headline:
    answers: list[Answer]
    sentences: list[str]
    warnings: list[str]
    # A second paragraph, where there are builds to tell of first.
    compared: Sequence[str] = ()


def headline(result: ResultData[SavedSummary]) -> Headline:
    s, valued = result.summary, valuation_views(result)
    # Beside one run's own figures, what is minor beside a value bears on the answer itself.
    shown = ("major", "minor") if s["command"] in ("dispatch", "adequacy") else ("major",)
    warnings = [message for message, rank in ranked_warnings(s) if rank in shown]
    if s["command"] == "dispatch":
        return Headline([_production_cost(s)], list(_dispatch(s)), warnings)
    view = backcast_text.backcast_view(s)
    if view and s["command"] == "backcast":
        return _backcast(view, warnings)
    if s["command"] == "adequacy":
        return Headline(list(_risk_and_credit(s)), list(_adequacy(s)), warnings)
    if s["command"] == "blocks":
        return Headline(list(_first_block(s)), list(filing_text.sentences(s)), warnings)
    money, chosen, comparison = currency_in(s), chosen_views(result), comparison_of(s)
    compared = list(_plans(comparison, money)) if comparison else []
    if s["command"] == "expand":
        return Headline(list(map(_system_cost, chosen)), list(of_expansion(s, chosen)), warnings, compared)
    sentences = [*_how_valued(valued), *of_long_run(valued)]
    if s["command"] == "sweep":
        sizes = len(s["steps"]["alone"])
        valued = [valued[0], valued[sizes - 1]][:sizes]
        sentences += _sweep(s)
    elif s["command"] == "sensitivity":
        sentences += _sensitivity(s)
    elif s["command"] == "study" and not chosen:
        sentences += compared if comparison else _study(s)
    for one in valued if s["command"] != "sweep" else ():
        sentences += [
            f"Plan {one.label}: " * bool(one.label) + line for line in beside_value(one.figures, one.plan, money)
        ]
    sentences += backcast_text.beside_value(view) if view else ()
    digits = min(total_digits(one.own, one.currency) for one in valued)
    return Headline([_answer(one, digits) for one in valued], sentences, warnings, compared * bool(chosen))


def _backcast(view: backcast_text.BackcastView, warnings: list[str]) -> Headline:
    answers = [
        Answer(f"Error in {label}{where}", backcast_text.error(own), "", "{} against {} recorded".format(*amounts))
        for label, own, where in backcast_text.tested(view)[:MOST_ERRORS]
        for amounts in [backcast_text.amounts(own)]
    ]
    sentences = [*backcast_text.fitted_inputs(view), *backcast_text.gains(view)]
    sentences += [f"A likely cause of a miss: {cause['message']}" for cause in view.figures["causes"][:1]]
    return Headline(answers, sentences, warnings)


def _production_cost(s: DispatchSummary) -> Answer:
    money = currency_in(s)
    aside = f"the MIP gap is {in_currency(s['gap_usd'], money)}" * (s["gap_usd"] >= 1)
    return Answer(
        with_carbon("Production cost", s, money), in_currency(s["production_cost_usd"], money, s["gap_usd"]), "", aside
    )


def _first_block(s: BlocksSummary) -> Iterator[Answer]:
    money, plan = currency_in(s), filing_text.plans_of(s)[0]
    whole, periods = next(filing_text.by_block(s, plan))
    for row in periods:
        price, error = filing_text.price_parts(row, money)
        label = f"First block in {whole['year']}{filing_text.of_plan(plan)}: {row['period']}"
        yield Answer(label, price, money.kwh_unit, f"± {error}" * bool(error))


def _system_cost(one: ChosenView) -> Answer:
    usd = in_currency(total_usd(one.system), one.currency)
    return Answer(f"System cost, plan {one.label}", usd, "", f"NPV; the planning gap is {planning_gap(one)}")


def _risk_and_credit(s: AdequacySummary) -> Iterator[Answer]:
    index, target = s["target"]["index"], f"the target is {s['target']['value']:g}"
    risk = with_error(*adequacy_summary.with_error(s, index), 4)
    yield Answer(INDEX_NAMES[index], risk, f"{WORDS[index][1]} {risk_period(s)}", target)
    if s["elcc_mw"] is not None:
        yield Answer(f"The fleet's {ELCC}", with_error(s["elcc_mw"], s["elcc_mw_se"]), "MW", "")


def _answer(one: ValuationView, digits: int) -> Answer:
    own, is_long_run = one.own, bool(long_run_details(one.own))
    label = "Long-run value of the fleet" if is_long_run else "Value of the fleet"
    if one.figures["method"] == "total_cost" and own["valuation"]:
        label = f"Total cost of {own['valuation']['technology']}"
    label += {"study": f", plan {one.label}", "sweep": f" at {one.label}"}.get(
        one.result.summary["command"], ""
    ) * bool(one.label)
    if (usd := own["levelized_usd_per_mwh"]["total"]) is None:
        return Answer(label, "not valued", "", "")
    low, high = (rounded(end, digits, "") for end in value_error_bar(own))
    money = one.currency
    aside = f"{rounded(usd / money.kwh_divisor, kwh_decimals(digits, money))} {money.kwh_unit}"
    bar = "error bar" if is_long_run else "solver's error bar"
    aside += f"; {bar} {money.prefix}{low} to {money.prefix}{high}" * (low != high)
    return Answer(label, f"{'−' * (usd < 0)}{money.prefix}{rounded(abs(usd), digits)}", "/MWh", aside)


def _how_valued(valued: list[ValuationView]) -> Iterator[str]:
    one = next((one for one in valued if long_run_details(one.own)), valued[0])
    own, keys = one.own, one.own["valuation"]
    if keys:
        span = (
            f"levelized over {years_of(keys['life_years'])} at {100 * keys['discount_rate']:.4g}%, "
            if "life_years" in keys
            else ""
        )
        terms = f"{keys['dollar_year'] or 'nominal'} {one.currency.plural}"
        method = f"by the {label_of(one.figures['method'])} method"
        yield f"The figure is {'the long-run avoided cost' if long_run_details(own) else method}, {span}in {terms}."
    for other in (other for other in valued if other.figures["method"] != one.figures["method"]):
        yield f"Plan {other.label} has no candidates, and is valued by the {label_of(other.figures['method'])} method."
    parts = {name: usd for name, usd in own["levelized_usd_per_mwh"].items() if usd is not None}
    if (usd := parts.pop("total", 0)) > 0 and min(parts.values()) >= 0 and not one.label:
        largest = max(parts, key=parts.__getitem__)
        yield f"The largest part is {_lower(label_of(largest))}, at {parts[largest] / usd:.0%}."
    if left_out := not_valued(own):
        names = map(_lower, map(label_of, left_out))
        yield f"Not valued, and so not in the total: {', '.join(names)}."


def _lower(label: str) -> str:
    return label if label.isupper() else label[0].lower() + label[1:]


def _study(s: StudySummary) -> Iterator[str]:
    plan = s["plans"][LONE_PLAN]
    money = currency_in(s)
    for year, y in plan["years"].items():
        if y["fleet_available_mwh"]:
            error = arm(y["avoided_cost_usd"], y["avoided_cost_low_usd"], y["avoided_cost_high_usd"])
            when = (
                f"In {year}"
                if s["years_simulated"] == 1
                else "In a year"
                if s["years_simulated"] > 1
                else "In the hours simulated"
            )
            yield (
                f"{when} the fleet can make {significant(y['fleet_available_mwh'])} MWh, and "
                f"{'saves' if y['avoided_cost_usd'] >= 0 else 'adds'} "
                f"{in_currency(abs(y['avoided_cost_usd']), money, error)} in "
                "production cost."
            )
            unused_mwh = y["added_curtailment_mwh"] - y.get("fleet_unused_past_connection_mwh", 0)
            if (share := unused_mwh / y["fleet_available_mwh"]) >= 0.005:
                yield f"The grid cannot use {share:.0%} of that energy{_allowance(plan)}."
        if y["elcc_mw"] is not None:
            elcc = with_error(y["elcc_mw"], y["elcc_mw_se"], mw_decimals(y["elcc_mw"]))
            yield f"The fleet lets the grid add {elcc} MW of load at the same reliability: its {ELCC}."


def _allowance(plan: PlanSummary) -> str:
    """Only with minus without bears all of the curtailment that a fleet causes."""
    own = plan["methods"][plan["method"]]
    if own["levelized_usd_per_mwh"]["total"] is None or own["valuation"] is None or plan["method"] == "total_cost":
        return ""
    is_in_full = is_by_difference(own) and not own["valuation"]["avoided_fuel_mmbtu"]
    return ", which the value allows for" if is_in_full else ". This way of valuing it may not allow for that in full"


def _plans(compared: ComparisonSummary, money: Currency) -> Iterator[str]:
    span, first, risk = (
        f"From {compared['first_year']} to {compared['last_year']}",
        compared["base"],
        compared["cost_risk"],
    )
    for name, own in compared["differences"].items():
        usd = total_usd(own)
        amount = in_currency(abs(usd), money, arm(usd, own["total_low_usd"], own["total_high_usd"]))
        verdict = f"{amount} {'more' if usd > 0 else 'less'} under {name} than" if usd else f"the same under {name} as"
        unequal = ", but the two do not serve the same load" * bool(own.get("at_equal_service"))
        yield f"{span} the system cost is {verdict} under {first}, in net present value (NPV){unequal}."
        yield from beside_difference(name, compared, money)
        if sentence := unusual_break_even(name, compared, money):
            yield sentence
        elif even := own["break_even"]:
            yield (
                f"With the dispatch held fixed, {name} is the cheaper with {even['fuel']} {even['is_cheaper']} "
                f"{money.prefix}{even['usd_per_mmbtu']:,.2f}/MMBtu, against "
                f"{money.prefix}{even['planned_usd_per_mmbtu']:,.2f} as planned"
                + (
                    f", and in {risk['differences'][name]['chance_below_zero']:.0%} of random price paths."
                    if risk
                    else "."
                )
            )


def _sweep(s: SweepSummary) -> Iterator[str]:
    money = currency_in(s)
    for name, steps in s["steps"].items():
        if (usd := steps[-1]["marginal_levelized_usd_per_mwh"]) is not None:
            span = f"from {steps[-1]['marginal_from_mw']:,g} to {steps[-1]['size_mw']:,g} MW"
            if name == "alone":
                yield f"The last step, {span}, has a marginal value of {money.prefix}{rounded(usd, 0)}/MWh."
            else:
                yield (
                    f"With added storage, before its cost, the step {span} is worth "
                    f"{money.prefix}{rounded(usd, 0)}/MWh."
                )


def _sensitivity(s: SensitivitySummary) -> Iterator[str]:
    changes_usd = [(usd, run) for run in s["runs"] if (usd := run["change_usd_per_mwh"]) is not None]
    runs = [run for _, run in sorted(changes_usd, key=lambda pair: pair[0])]
    money = currency_in(s)
    for word, run in (("lowest", runs[0]), ("highest", runs[-1])) if runs else ():
        changes = " and ".join(f"{key} = {value}" for key, value in run["changes"].items()) or "the inputs as given"
        total = rounded(run["levelized_usd_per_mwh"]["total"], total_digits(run, money))
        yield f"It is {word}, at {money.prefix}{total}/MWh, with {changes}."


def _dispatch(s: DispatchSummary) -> Iterator[str]:
    load, unserved, curtailed = (
        significant(round(mwh, 3)) for mwh in (s["load_mwh"], s["unserved_mwh"], s["curtailed_mwh"])
    )
    span = f"In {s['hours']:,} hours from {s['first']}{', without the fleet,' * s['without_fleet']}"
    yield f"{span} the load is {load} MWh, of which {unserved} is unserved. {curtailed} MWh of output is curtailed."
    money = currency_in(s)
    if error := s.get("forecast_error"):
        usd = error["cost_usd"], error["cost_low_usd"], error["cost_high_usd"]
        yield f"Forecast error adds {in_currency(usd[0], money, arm(*usd))}."


def _adequacy(s: AdequacySummary) -> Iterator[str]:
    how = "analytical, by convolution"
    if s["samples"]:
        how = f"from {s['samples']:,} Monte Carlo samples, and ± is a standard error"
    yield f"The figures are {how}. The risk is {'without' if s['without_fleet'] else 'with'} the fleet."
    if s["spare_mw"] is not None:
        words = "more load could be carried" if s["spare_mw"] >= 0 else "of load must go"
        yield f"At the target, {with_error(abs(s['spare_mw']), s['spare_mw_se'], 0)} MW {words} in every hour."

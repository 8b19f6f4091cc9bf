"""A saved valuation, worked out again: from the case's keys and the runs' totals to each levelized figure.

The arithmetic is that of the workbook's formulas, which share no code with the methods.
"""

import json
from collections.abc import Iterator, Mapping

import pandas as pd

from dispatch.audit import Violation
from gridworth.exhibits.result_index import ValuationView, valuation_views
from gridworth.result_audit.comparisons import Comparison, against_lines, disagreements
from gridworth.result_audit.cost_table import cost_table
from gridworth.result_audit.costed_plans import studied_plan
from gridworth.result_audit.release_0_1 import is_first_edition
from gridworth.results.json_values import plain
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.study import YearSummary
from gridworth.results.schema.valuation import MethodSummary
from valuation.hawaii.details import HawaiiDetails
from valuation.valued_case import ValuedCase


def check_valuation(result: ResultData[SavedSummary], case: ValuedCase) -> tuple[list[Violation], int]:
    """The findings, and the number of comparisons."""
    from gridworth.exhibits.workbook import MismatchError, build_book

    valued, violations, count = valuation_views(result), list[Violation](), 0
    try:
        for one in valued:
            comparisons = list(_comparisons(one, case))
            violations += disagreements("valuation", one.folder, comparisons)
            count += len(comparisons)
        if valued:
            build_book(result)
    except MismatchError as error:
        detail = f"reported as {error.claimed}, but the saved keys and tables give {error.worked_out}"
        violations.append(Violation("valuation", error.name, None, 0, detail))
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError) as error:
        violations.append(Violation("valuation", "tables", None, 0, f"one is missing or damaged ({error})"))
    return violations, count + sum(
        len(own["levelized_usd_per_mwh"]) for one in valued for own in one.figures["methods"].values()
    )


def _comparisons(one: ValuationView, case: ValuedCase) -> Iterator[Comparison]:
    summary, methods = one.result.summary, one.figures["methods"]
    for method, inputs in case.valuation.inputs.items():
        keys = json.loads(json.dumps(plain(inputs.model_dump())))
        if (saved := methods[method]["valuation"]) is None:
            raise LookupError(f"the keys of {method}")
        yield from ((f"{method} key {key}", value, keys[key]) for key, value in saved.items())
        if (table := one.tables(method).get("value")) is not None:
            parts = methods[method]["levelized_usd_per_mwh"]
            yield f"{method} value.csv", table["levelized_usd_per_mwh"], [parts[part] for part in table.index]
    if "hawaii" not in case.valuation.inputs or is_first_edition(summary):
        return
    own, t = methods["hawaii"], one.tables("hawaii")["value_by_year"]
    if (details := one.hawaii) is None:
        raise LookupError("the details of hawaii")
    plan = (case.plans or {})[one.label or str(summary.get("plan"))] if "source" in t else None
    if t["fleet_mwh"].gt(0).any():
        present = t.filter(regex="_usd$").mul(t["discount_factor"], axis=0).sum(skipna=False)
        for part, usd in own["levelized_usd_per_mwh"].items():
            yield (
                f"{part}_usd in value_by_year.csv",
                usd,
                present[f"{part}_usd"] / (t["fleet_mwh"] @ t["discount_factor"]),
            )
    for name in () if case.plans else details["fuels"]:
        fuel = case.system.fuels[name]
        usd = fuel.price_usd_per_mmbtu - fuel.indexed_usd_per_mmbtu(case.system.fuels) - fuel.delivery_usd_per_mmbtu
        yield f"the price of {name}", details["fuels"][name]["price_usd_per_mmbtu"], usd
    if one.plan:
        yield from _quantities(one.plan["years"], own, details, t)
    if plan:
        for column in t.filter(like=": fuel_usd_per_mmbtu"):
            name = str(column).removesuffix(": fuel_usd_per_mmbtu")
            yield str(column), t[column], [plan.fuels(year)[name].price_usd_per_mmbtu for year in t.index]
    if plan and summary["command"] == "study":
        yield from cost_table(studied_plan(plan, summary), one.tables())


def _quantities(
    years: Mapping[str, YearSummary], own: MethodSummary, details: HawaiiDetails, t: pd.DataFrame
) -> Iterator[Comparison]:
    """Each simulated year's are its runs', and the others lie on straight lines once degradation is taken out."""
    keys = own["valuation"] or {}
    simulated = list(map(int, years)) if "source" in t else [t.index[0]]
    is_found = details["energy"] == "difference" and not (keys["avoided_fuel_mmbtu"] or keys["fleet_mwh"])
    for year, figures in zip(simulated, years.values(), strict=True):
        if year not in t.index:
            continue
        row, mwh, parts = t.loc[year], figures["fleet_available_mwh"], (figures["fleet_running"], figures["shortage"])
        if keys["elcc_mw"] is None:
            yield f"{year}/elcc_mw", row["elcc_mw"], figures["elcc_mw"]
        for fuel in parts[0]["burnt_mmbtu"] if is_found and mwh else ():
            burnt = figures["avoided_fuel_mmbtu_by_fuel"][fuel]
            paid = figures["price_weighted_fuel_mmbtu"].get(fuel, burnt)
            for of, gross in (
                ("mmbtu", burnt + sum(part["burnt_mmbtu"][fuel] for part in parts)),
                ("price_weighted_mmbtu", paid + sum(part["paid_mmbtu"][fuel] for part in parts)),
            ):
                yield f"{year}/{fuel}: {of}", row[f"{fuel}: {of}"] / row["fleet_mwh"], gross / mwh
        if is_found and mwh and keys["avoided_om_usd"] is None:
            usd = figures["avoided_vom_usd"] + figures["avoided_start_cost_usd"] + sum(part["om_usd"] for part in parts)
            yield f"{year}/variable_om_usd", row["variable_om_usd"] / row["fleet_mwh"], usd / mwh
    within = t.loc[: max(year for year in simulated if year in t.index)] if simulated[-1] > t.index[-1] else t
    for column in ("fleet_mwh", "elcc_mw", *within.filter(regex=": (price_weighted_)?mmbtu$")):
        yield f"{column} between the years", *against_lines(within[column] / within["output_factor"], simulated)

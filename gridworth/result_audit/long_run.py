"""The long-run value and its error bar, worked out again from the costs of the plans with the fleet and without."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from dispatch.gross_benefit import dearest_mwh
from gridworth.result_audit.chosen_costs import fixed_om_usd
from gridworth.result_audit.comparisons import Comparison
from gridworth.result_audit.costed_plans import ChosenPlan, by_year
from gridworth.results.schema.study import PlanSummary
from valuation.plans.economics import EconomicAssumptions, FleetTerms

ADDERS = ("hedge", "emissions", "losses")
CAPITAL = ["new_capital_usd", "terminal_usd", "stranded_usd"]


def long_run(
    pair: tuple[ChosenPlan, ChosenPlan],
    figures: PlanSummary,
    tables: Mapping[str, pd.DataFrame],
    terms: tuple[EconomicAssumptions, FleetTerms],
    fleet: tuple[str, ...],
    running: pd.DataFrame,
) -> Iterator[Comparison]:
    """`pair` is with the fleet and without, and `running` the fleet's own.

    Its output and its losses are those of the Hawaiʻi method, which is checked apart.
    """
    own, fixed = figures["methods"]["long_run"], figures["methods"]["hawaii"]
    t, of_fleet = tables["value_by_year"], tables["hawaii/value_by_year"]
    yield "method", figures["method"], "long_run"
    unknown = [name for name in ADDERS if name in fixed["not_valued"]]
    usd = _priced(_avoided(pair, terms[0], fleet), of_fleet["fleet_mwh"], terms)
    usd[unknown + ["fixed_om"] * (not any(map(_has_fixed_om, pair)))] = np.nan
    own_usd = _priced(running, of_fleet["fleet_mwh"], terms).drop(columns=unknown, errors="ignore").sum(axis=1)
    if own_usd.abs().max() > 0.01 or "fleet_running" in own["levelized_usd_per_mwh"]:
        usd["fleet_running"] = own_usd
    if "losses" not in unknown:
        usd["losses"] = usd.sum(axis=1) * of_fleet["energy_loss_adder"]
    usd["total"] = usd.sum(axis=1)
    factors, parts = of_fleet["discount_factor"], own["levelized_usd_per_mwh"]
    yield from ((f"long_run {key}", t[key], of_fleet[key]) for key in ("fleet_mwh", "discount_factor"))
    present_mwh = float(of_fleet["fleet_mwh"] @ factors) or np.nan
    for part in dict.fromkeys([*map(str, usd), *parts]):
        yearly_usd = usd.get(part, np.nan * factors)
        # As a price, since a part that is nil is still the difference of two large costs.
        yield f"long_run {part}", parts[part], yearly_usd @ factors / present_mwh
        if part in usd:
            yield f"long_run {part}_usd by year", t[f"{part}_usd"] / present_mwh, yearly_usd / present_mwh
    yield "long_run value.csv", tables["value"]["levelized_usd_per_mwh"], [parts[k] for k in tables["value"].index]
    yield from _deferred(pair, tables.get("deferred"), fleet)
    details = dict(own["details"])
    yield "fixed_build_usd_per_mwh", details["fixed_build_usd_per_mwh"], fixed["levelized_usd_per_mwh"]["total"]
    if (total := parts["total"]) is not None:
        weights = factors * (1 + of_fleet["energy_loss_adder"].fillna(0)) / present_mwh
        (planning_up, mip_up), (planning_down, mip_down) = (_gaps_usd_per_mwh(one, weights) for one in pair)
        yield "planning_gap_usd_per_mwh", details["planning_gap_usd_per_mwh"], [-planning_down, planning_up]
        yield "long_run low end", own["levelized_total_low_usd_per_mwh"], total - planning_down - mip_down
        yield "long_run high end", own["levelized_total_high_usd_per_mwh"], total + planning_up + mip_up


def _deferred(
    pair: tuple[ChosenPlan, ChosenPlan], table: pd.DataFrame | None, fleet: tuple[str, ...]
) -> Iterator[Comparison]:
    """Each year's rows add up to the difference in cost. With no rows there is no table."""
    (ours, theirs), plan = (by_year(one.cost).fillna(0) for one in pair), pair[0].plan
    ours["fixed_om_usd"] -= [fixed_om_usd(plan, year, fleet) for year in plan.horizon]
    for column, parts in {"capital_usd": CAPITAL, "fixed_om_usd": ["fixed_om_usd"]}.items():
        listed_usd = 0 if table is None else table[column].groupby(level=0).sum().reindex(ours.index, fill_value=0)
        yield f"{column} in deferred.csv", ours[parts].sum(axis=1) + listed_usd, theirs[parts].sum(axis=1)


def _gaps_usd_per_mwh(one: ChosenPlan, weights: "pd.Series[float]") -> tuple[float, float]:
    """The planning gap, as a level amount a year, and the gaps of the dispatch."""
    t = by_year(one.cost)
    level_usd = one.choice["gap_usd"] / t["discount_factor"].sum()
    return level_usd * weights.sum(), float(t["gap_usd"].reindex(weights.index).ffill() @ weights)


def _avoided(
    pair: tuple[ChosenPlan, ChosenPlan], economics: EconomicAssumptions, fleet: tuple[str, ...]
) -> pd.DataFrame:
    ours, theirs = pair
    saved = _quantities(theirs, economics) - _quantities(ours, economics)
    saved["fixed_om"] += [fixed_om_usd(ours.plan, year, fleet) for year in ours.plan.horizon]
    return saved


def _priced(
    quantities: pd.DataFrame, fleet_mwh: "pd.Series[float]", terms: tuple[EconomicAssumptions, FleetTerms]
) -> pd.DataFrame:
    """By year of the fleet's life. After the horizon the last year's quantities shrink with the fleet's output."""
    (economics, fleet_terms), years, last = terms, fleet_mwh.index, quantities.index[-1]
    after = np.maximum(years - last, 0)
    shrunk = (fleet_mwh / fleet_mwh.get(last, np.nan)).where(after > 0).fillna(1)
    t = quantities.reindex(years).ffill().mul(shrunk, axis=0)

    def of(column: str) -> "pd.Series[float]":
        return t.get(column, 0 * shrunk)

    def at(kind: str, usd_per_mmbtu: pd.DataFrame) -> "pd.Series[float]":
        return sum((of(f"{kind} {f}") * usd.loc[years].fillna(0) for f, usd in usd_per_mmbtu.items()), 0 * shrunk)

    return pd.DataFrame(
        {
            "fuel": at("paid", economics.fuel_usd_per_mmbtu),
            "hedge": at("paid", fleet_terms.hedge_usd_per_mmbtu),
            "emissions": at("burnt", economics.emissions_usd_per_mmbtu),
            "variable_om": of("variable_om") * (1 + economics.om_escalation) ** after,
            "fixed_om": of("fixed_om") * (1 + economics.om_escalation) ** after,
            "deferred_capital": of("capital") * (1 + economics.inflation) ** after + of("stranded") * (after == 0),
        }
    )


def _has_fixed_om(one: ChosenPlan) -> bool:
    return any(row["fixed_om_usd"] is not None for row in one.cost["by_year"].values())


def _quantities(one: ChosenPlan, economics: EconomicAssumptions) -> pd.DataFrame:
    """By year, as if its dearest unit had served any load that is shed."""
    t, simulated = by_year(one.cost), list(one.runs)
    run, none = one.runs[simulated[0]][0], 0 * t["load_mwh"]
    hours = slice(run["first_hour"], run["first_hour"] + run["hours"])
    dearest = [dearest_mwh(one.plan.case_tables(year).system(), hours) for year in simulated]
    growth = pd.Series((1 + economics.om_escalation) ** (t.index - t.index[0]), t.index)
    om_usd = growth * np.interp(t.index, simulated, [mwh.om_usd for mwh in dearest] / growth[simulated])
    found = {
        "variable_om": t["variable_om_usd"] + t["unserved_mwh"] * om_usd,
        "fixed_om": t["fixed_om_usd"].fillna(0),
        "capital": t["new_capital_usd"] + t["terminal_usd"],
        "stranded": t["stranded_usd"],
    }
    for fuel, price_usd in economics.fuel_usd_per_mmbtu.loc[t.index].items():
        burnt, untaken, usd = (t.get(f"{fuel}: {key}", none) for key in ("burnt_mmbtu", "untaken_mmbtu", "fuel_usd"))
        served = t["unserved_mwh"] * np.interp(t.index, simulated, [m.burnt_mmbtu.get(str(fuel), 0) for m in dearest])
        found[f"burnt {fuel}"] = burnt + served
        found[f"paid {fuel}"] = (usd / price_usd).where(price_usd != 0, burnt) + untaken + served
    return pd.DataFrame(found)

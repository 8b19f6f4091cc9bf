"""The closing tables of `study` and `dispatch`."""

from collections.abc import Mapping

import pandas as pd
from rich.console import Console

from dispatch.scenarios import WITH
from gridworth.digits import figure
from gridworth.exhibits.measurement import is_by_slope, measured_sentences
from gridworth.exhibits.result_index import with_carbon
from gridworth.exhibits.summary_figures import currency_in
from gridworth.results.schema.runs import DispatchSummary
from gridworth.results.schema.study import StudySummary, YearSummary
from gridworth.terminal.adequacy import credit_rows, show_areas
from gridworth.terminal.network import show_fleet_by_bus, show_network
from gridworth.terminal.printing import say, table
from gridworth.terminal.uncertainty import show_draws, show_forecast_error
from gridworth.terminal.values import show_values
from systems.currency import Currency
from systems.plans.settings import LONE_PLAN


def show_study(study: StudySummary, tables: Mapping[str, pd.DataFrame], to: Console) -> None:
    plan, run = study["plans"][LONE_PLAN], study["runs"][WITH.folder]
    ((year, s),) = plan["years"].items()
    say(to, f"Fleet: {', '.join(study['fleet'])}. {run['hours']:,} hours, every run audited.")
    for sentence in measured_sentences(study):
        say(to, sentence)
    bar = f"{s['avoided_cost_low_usd']:,.0f} to {s['avoided_cost_high_usd']:,.0f}"
    money = currency_in(study)
    rows = [
        ("Fleet output available", figure(s["fleet_available_mwh"]), "MWh"),
        ("Avoided energy", figure(s["avoided_energy_mwh"]), "MWh"),
        ("Added curtailment", figure(s["added_curtailment_mwh"]), "MWh"),
        *_parts(s["added_curtailment_mwh_by_cause"], "MWh"),
        ("Avoided production cost", figure(s["avoided_cost_usd"]), with_carbon(money.symbol, s, money)),
        ("  solver's error bar", bar, money.symbol + ", with curvature" * is_by_slope(s)),
        ("  for each MWh available", figure(s["avoided_cost_usd_per_mwh"], 1), f"{money}/MWh"),
        *_gross(s, money),
        ("Avoided fuel", figure(s["avoided_fuel_mmbtu"]), "MMBtu"),
        *((f"  {fuel}", figure(mmbtu), "MMBtu") for fuel, mmbtu in s["avoided_fuel_mmbtu_by_fuel"].items()),
        *((f"Added {k} paid for unburnt", figure(-v), "MMBtu") for k, v in s["avoided_untaken_mmbtu_by_fuel"].items()),
        ("Avoided CO2", figure(s["avoided_co2_t"]), "t"),
        *([("  with upstream methane", figure(s["avoided_co2e_t"]), "t CO2e")] if s["avoided_co2e_t"] else []),
        ("Avoided starts", figure(s["avoided_starts"]), ""),
        ("Avoided unserved energy", figure(s["avoided_unserved_mwh"]), "MWh, not in the cost"),
        ("Avoided reserve shortfall", figure(s["avoided_reserve_shortfall_mwh"]), "MWh, not in the cost"),
        ("Marginal heat rate", figure(s["marginal_heat_rate_mmbtu_per_mwh"], 2), "MMBtu/MWh"),
        ("Displaced heat rate", figure(s["displaced_heat_rate_mmbtu_per_mwh"], 2), "MMBtu/MWh"),
        *credit_rows(s),
        ("Year of capacity need", str(plan["capacity_need_year"] or "none"), "without the fleet"),
        ("Avoided capacity cost", figure(s["avoided_capacity_usd"], absent="not valued"), money.symbol),
    ]
    if s["integration_cost_usd"] is not None:
        rows.append(("Integration cost, already counted", figure(s["integration_cost_usd"]), money.symbol))
        rows.append(
            (
                "  solver's error bar",
                f"{s['integration_cost_low_usd']:,.0f} to {s['integration_cost_high_usd']:,.0f}",
                money.symbol,
            )
        )
    table(to, (f"What the fleet does in {year}", "", ""), rows, "lrl")
    show_areas(s, to)

    if "outage_draws" in s:
        show_draws(s["outage_draws"], money, to)
    if "network" in run:
        show_network(run, money, to)
        show_fleet_by_bus(tables["fleet_by_bus"], money, to)
    show_values(plan, plan, tables, money, to)


def show_dispatch(s: DispatchSummary, tables: Mapping[str, pd.DataFrame], to: Console) -> None:
    money = currency_in(s)
    headers = ("Merit order", "Fuel", "MW", "MMBtu\n/MWh", f"{money}/MWh", "MWh", "Hours\nmarginal")
    numbers = {"capacity_mw": 1, "heat_rate_mmbtu_per_mwh": 2, "running_cost_usd_per_mwh": 0, "energy_mwh": 0}
    stack = [
        (
            str(name),
            row["fuel"],
            *(figure(row[key], digits) for key, digits in numbers.items()),
            figure(row["hours_at_margin"]),
        )
        for name, row in tables["stack"].iterrows()
    ]
    table(to, headers, stack, "llrrrrr")
    rows = [
        ("Production cost", figure(s["production_cost_usd"]), with_carbon(money.symbol, s, money)),
        ("  MIP gap", figure(s["gap_usd"]), money.symbol),
        ("Penalties, not in the cost", figure(s["penalty_usd"]), money.symbol),
        ("Load", figure(s["load_mwh"]), "MWh"),
        ("Unserved energy", figure(s["unserved_mwh"], 1), "MWh"),
        ("Reserve shortfall", figure(s["reserve_shortfall_mwh"], 1), "MWh"),
        ("Curtailed", figure(s["curtailed_mwh"], 1), "MWh"),
        *_parts(s["curtailed_mwh_by_cause"], "MWh", 1),
        *([("Clipped output recovered", figure(s["recovered_mwh"], 1), "MWh")] if s["recovered_mwh"] else []),
        *([("Load shifted", figure(s["shifted_mwh"], 1), "MWh")] if s["shifted_mwh"] else []),
        ("Fuel", figure(s["fuel_mmbtu"]), "MMBtu"),
        ("CO2", figure(s["co2_t"]), "t"),
        ("Starts", figure(s["starts"]), ""),
    ]
    table(to, (f"{s['hours']:,} hours from {s['first']}, audited", "", ""), rows, "lrl")
    if "forecast_error" in s:
        show_forecast_error(s["forecast_error"], money, to)
    if "network" in s:
        show_network(s, money, to)


def _gross(s: YearSummary, money: Currency) -> list[tuple[str, str, str]]:
    """What lies between avoided production cost and the benefit that is valued."""
    costs = {
        "+ the fleet's own running cost": s["fleet_running"],
        "+ shortages ended, at the dearest unit": s["shortage"],
    }
    rows = [(label, figure(cost["cost_usd"]), money.symbol) for label, cost in costs.items() if cost["cost_usd"]]
    return rows and [*rows, ("Gross benefit", figure(s["gross_benefit_usd"]), money.symbol)]


def _parts(amounts: dict[str, float], unit: str, digits: int = 0) -> list[tuple[str, str, str]]:
    return [(f"  {name}", figure(amounts[name], digits), unit) for name in sorted(amounts, key=lambda k: -amounts[k])]

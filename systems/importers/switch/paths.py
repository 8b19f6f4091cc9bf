"""What changes from one period of a Switch model to the next, and its targets, as the paths of a plan."""

import math
from collections import defaultdict
from dataclasses import replace

from systems.fields import LARGEST
from systems.importers.draft import Draft, YearPath
from systems.importers.planning import hours_a_year
from systems.importers.switch.fuels import Fuels, Supply
from systems.importers.switch.horizon import Horizon
from systems.importers.switch.model import CARBON, HOURLY_PRICES, RPS, Model, header
from systems.importers.switch.sample import Sample
from systems.importers.switch.timescales import timepoint_weights


def add_load_path(draft: Draft, model: Model, horizon: Horizon) -> None:
    if len(horizon.periods) == 1:
        return
    first_mw, *later_mw = _mean_loads_mw(model, horizon)
    load_mw = draft.hourly["load_mw"]
    first_gwh = float(load_mw.mean()) * hours_a_year(draft, load_mw.size) / 1000
    factors = [1, *(mw / first_mw if first_mw else 1 for mw in later_mw)]
    draft.planning["load_gwh"] = horizon.steps([round(first_gwh * factor, 9) for factor in factors])
    text = (
        "The hourly load, variable output and water of later periods, and their split of load among zones. "
        "Each has the first period's hours, with the load scaled to its own energy"
    )
    draft.not_carried.each(text, (f"{period.label:g}" for period in horizon.periods[1:]))


def _mean_loads_mw(model: Model, horizon: Horizon) -> list[float]:
    load_mw: dict[str, float] = defaultdict(float)
    for row in model.rows("loads.csv"):
        load_mw[row.name(header(row, 1))] += row.number("zone_demand_mw")
    mwh, hours = defaultdict[float, float](float), defaultdict[float, float](float)
    for point, (label, weight_h) in timepoint_weights(model).items():
        hours[label] += weight_h
        mwh[label] += weight_h * load_mw[point]
    return [mwh[period.label] / (hours[period.label] or 1) for period in horizon.periods]


def add_fuel_paths(draft: Draft, model: Model, horizon: Horizon, sample: Sample, fuels: Fuels) -> None:
    """The rows of fuels.csv are the supplies of the first period."""
    later = [Fuels(draft, model, period, sample) for period in horizon.periods[1:]]
    if later and model.uses(HOURLY_PRICES) and model.rows("fuel_cost_per_timepoint.csv"):
        draft.not_carried.add("Later periods' fuel_cost_per_timepoint")
    paths: dict[str, YearPath] = {}
    for name, bought in fuels.bought.items():
        supplies = [next(iter(bought))[0]]
        for period, theirs in zip(horizon.periods[1:], later, strict=True):
            if (supply := _counterpart(bought, fuels, theirs)) is None:
                text = "Later prices of fuels whose tiers or zones no longer match. The period before holds"
                draft.not_carried.add(text, f"{name} ({period.label:g})")
            elif (mmbtu := supply.mmbtu_per_year) != supplies[-1].mmbtu_per_year:
                value = round(mmbtu * sample.yearly_share, 3) if mmbtu < math.inf else None
                change = {"action": "set", "names": name, "key": "fuels.max_mmbtu_per_year"}
                draft.add("changes", {"year": period.year, **change, "value": value})
            supplies.append(supply or supplies[-1])
        if len(set(prices := [supply.usd_per_mmbtu for supply in supplies])) > 1:
            paths[name] = horizon.steps(prices)
    if paths:
        draft.planning["fuel_prices"] = paths


def _counterpart(bought: set[tuple[Supply, str]], first: Fuels, later: Fuels) -> Supply | None:
    """The same tier later on, or none of it if it is not worth buying then. None if a new tier has no row."""
    found = set()
    for supply, zone in bought:
        after = {other.market: other for other in later.in_zone(supply.fuel, zone)}
        is_matched = after.keys() <= {other.market for other in first.in_zone(supply.fuel, zone)}
        found.add(after.get(supply.market, replace(supply, mmbtu_per_year=0)) if is_matched else None)
    return found.pop() if len(found) == 1 else None


def add_carbon(draft: Draft, model: Model, horizon: Horizon, sample: Sample) -> None:
    if not model.uses(CARBON):
        return model.switched_off(draft, "carbon_policies.csv")
    rows = [period.own(model.rows("carbon_policies.csv"), 0) for period in horizon.periods]
    prices = [sum(row.amount("carbon_cost_dollar_per_tco2", 0) for row in own) for own in rows]
    caps_t = [min((row.limit("carbon_cap_tco2_per_yr") for row in own), default=math.inf) for own in rows]
    if any(prices):
        draft.planning["co2_usd_per_t"] = horizon.steps(prices)
    if min(caps_t) < math.inf:
        draft.planning["co2_cap_t"] = horizon.steps([min(round(t * sample.yearly_share, 6), LARGEST) for t in caps_t])
        draft.assumptions.add("The cap on CO2 is scaled from the hours of Switch's year to the calendar's")
        text = f"A period with no cap on CO2, or a higher one, has one of {LARGEST:,.0f} t"
        draft.assumptions.each(
            text, (f"{p.label:g}" for p, t in zip(horizon.periods, caps_t, strict=True) if t > LARGEST)
        )


def add_renewable_target(draft: Draft, model: Model, horizon: Horizon, fuels: Fuels) -> None:
    """Switch counts every source that is not a fuel, and the fuels that say so."""
    if not model.uses(RPS, unlisted=model.path("rps_targets.csv").exists()):
        model.switched_off(draft, "fuels.csv", "f_rps_eligible")
        return model.switched_off(draft, "rps_targets.csv")
    rows = {period.year: period.own(model.rows("rps_targets.csv"), 0) for period in horizon.periods}
    draft.planning["renewable_target"] = {year: sum(r.amount("rps_target") for r in own) for year, own in rows.items()}
    eligible = {row.name("fuel") for row in model.rows("fuels.csv") if row.flag("f_rps_eligible")}
    for row in draft.tables["fuels"]:
        bought = fuels.bought.get(str(row["name"]))
        row["renewable"] = not bought or next(iter(bought))[0].fuel in eligible
    if draft.tables["storage"] or any(note.startswith("Load includes") for note in draft.assumptions.lines()):
        draft.not_carried.add(
            "The basis of rps_target, which in Switch is demand before losses and counts storage's discharge as "
            "renewable. In a case it is a share of net generation"
        )

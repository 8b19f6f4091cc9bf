"""Seeded Switch models with candidates, drawn among all that the importer says it carries in full."""

import random

from tests import switch_models as sm

STARTS = {2035: 2033, 2040: 2038, 2045: 2043}


def random_plan(folder, seed):
    """Every period has the same shapes. Odd seeds have storage, and even ones two timeseries of unequal weight."""
    draw = random.Random(seed)
    between, chance = (lambda low, high: round(draw.uniform(low, high), 3)), lambda: draw.random() < 0.5
    periods, stores = list(STARTS)[: 1 + seed % 3], seed % 2
    modules, tables = [sm.NO_COMMIT, sm.PRICES, "policies.carbon_policies"], {}

    def table(name, columns, rows):
        tables[name] = " ".join([columns, *(",".join(map(str, row)) for row in rows)])

    # A timeseries' share of the period, and its timepoints.
    shares, of = ({"a": 1}, "aaaa") if stores else ({"a": 0.75, "b": 0.25}, "aabb")
    series = [(f"{s}{p}", p, 3, of.count(s), shares[s] * 5 * 8766 / 3 / of.count(s)) for p in periods for s in shares]
    table("periods", "INVESTMENT_PERIOD,period_start,period_end", [(p, STARTS[p], STARTS[p] + 4) for p in periods])
    table("timeseries", "TIMESERIES,ts_period,ts_duration_of_tp,ts_num_tps,ts_scale_to_period", series)
    points = [(f"{p}{t}", p, t) for p in periods for t in range(4)]
    table("timepoints", "timepoint_id,timestamp,timeseries", [(i, f"t{i}", f"{of[t]}{p}") for i, p, t in points])
    load_mw, sun = [between(20, 90) for _ in of], [between(0.5, 1), 0, between(0, 1), 0]
    growth = {p: between(0.8, 1.5) for p in periods}
    table("loads", "LOAD_ZONE,TIMEPOINT,zone_demand_mw", [("z", i, load_mw[t] * growth[p]) for i, p, t in points])
    columns = "GENERATION_PROJECT,timepoint,gen_max_capacity_factor"
    table("variable_capacity_factors", columns, [("sun", i, sun[t]) for i, _, t in points])
    table("financials", "base_financial_year,interest_rate,discount_rate", [(2033, between(0, 0.1), between(0, 0.08))])
    prices = [("z", fuel, p, between(usd, 2 * usd)) for p in periods for fuel, usd in (("gas", 5), ("oil", 8))]
    table("fuel_cost", "load_zone,fuel,period,fuel_cost", prices)
    carbon = [(p, draw.choice([".", between(9e4, 2e5)]), draw.choice([0, 40])) for p in periods]
    table("carbon_policies", "PERIOD,carbon_cap_tco2_per_yr,carbon_cost_dollar_per_tco2", carbon)

    plants = {
        "cc": {"mw": 20, "gen_full_load_heat_rate": 7, "gen_unit_size": 10},
        "ct": {"mw": 10, "gen_full_load_heat_rate": 11, "gen_energy_source": "oil"},
        "ccs": {"mw": 5, "gen_full_load_heat_rate": 8, "gen_ccs_capture_efficiency": 0.9, "gen_ccs_energy_load": 0.15},
        "sun": {
            "mw": 10,
            "gen_is_variable": 1,
            "gen_energy_source": "Solar",
            "gen_capacity_limit_mw": between(40, 300),
        },
        "well": {"mw": 40, "gen_is_baseload": 1, "gen_energy_source": "Geothermal", "gen_scheduled_outage_rate": 0.1},
    }
    usd_per_kw = {"cc": 1100, "ct": 600, "ccs": 2500, "sun": 700, "well": 3000}
    if stores:
        modules.append(sm.STORAGE)
        plants["battery"] = {"mw": 2, "mwh": 6, "gen_energy_source": "Electricity", "gen_storage_efficiency": 0.8}
        plants["battery"]["gen_storage_energy_to_power_ratio"] = draw.choice([".", 3])
        usd_per_kw["battery"] = 100
    modules += ["generators.core.gen_discrete_build"] * chance()
    costs = []
    for name, plant in plants.items():
        plant |= {"built": 2030, "gen_max_age": draw.choice([4, 7, 12, 30]), "gen_connect_cost_per_mw": between(0, 9e4)}
        plant |= {"gen_forced_outage_rate": between(0, 0.1), "gen_variable_om": between(0, 6) * (name != "sun")}
        for year in (2030, *(periods if name != "well" or len(periods) == 1 else ())):
            energy = (between(3e4, 9e4), between(0, 900)) if name == "battery" else (".", ".")
            costs.append((name, year, usd_per_kw[name] * between(300, 1200), between(5e3, 3e4), *energy))
    columns = "gen_overnight_cost,gen_fixed_om,gen_storage_energy_overnight_cost,gen_storage_energy_fixed_om"
    table("gen_build_costs", f"GENERATION_PROJECT,build_year,{columns}", costs)
    sm.write_model(folder, plants, modules, **tables)
    if chance():
        (folder / "options.txt").write_text(f"--retire {draw.choice(['early', 'mid'])}\n")
    return folder

"""Switch models written from tables of text, and ways to take an input out of one."""

import csv
import tomllib

import gridworth

CORE = "switch_model timescales financials balancing.load_zones energy_sources.properties generators.core.build"
CORE += " generators.core.dispatch reporting"
NO_COMMIT, PRICES = "generators.core.no_commit", "energy_sources.fuel_costs.simple"
COMMIT = "generators.core.commit.operate generators.core.commit.fuel_use"
DISCRETE, MARKETS = "generators.core.commit.discrete", "energy_sources.fuel_costs.markets"
TRANSPORT = "transmission.transport.build transmission.transport.dispatch"
STORAGE, HYDRO = "generators.extensions.storage", "generators.extensions.hydro_simple"
PLANT = {"gen_tech": "any", "gen_load_zone": "z", "gen_connect_cost_per_mw": 0, "gen_max_age": 40}
PLANT |= {"gen_is_variable": 0, "gen_variable_om": 0, "gen_energy_source": "gas", "gen_full_load_heat_rate": "."}


def write_rows(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, dict.fromkeys(key for row in rows for key in row), ".", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def read_rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines())) if path.exists() else []


def write_model(folder, plants, modules=(NO_COMMIT, PRICES), load_mw=(30, 30), step_h=12, **tables):
    """`plants` are cells of gen_info.csv by name, with `mw` and perhaps `built`. Spaces part a table's rows."""
    inputs = folder / "inputs"
    inputs.mkdir(parents=True)
    infos, builds, costs = [], [], []
    for name, cells in plants.items():
        key = {"GENERATION_PROJECT": name}
        infos.append(key | PLANT | {column: cell for column, cell in cells.items() if column.startswith("gen_")})
        key["build_year"] = cells.get("built", 2015)
        builds.append(key | {"build_gen_predetermined": cells["mw"]})
        costs.append(key | {"gen_overnight_cost": 0, "gen_fixed_om": 0})
        if "mwh" in cells:
            builds[-1]["build_gen_energy_predetermined"] = cells["mwh"]
            costs[-1]["gen_storage_energy_overnight_cost"] = 0
    for name, rows in (("gen_info", infos), ("gen_build_predetermined", builds), ("gen_build_costs", costs)):
        write_rows(inputs / f"{name}.csv", rows)
    points = range(len(load_mw))
    texts = {
        "periods": "INVESTMENT_PERIOD,period_start,period_end 2035,2033,2037",
        "timeseries": "TIMESERIES,ts_period,ts_duration_of_tp,ts_num_tps,ts_scale_to_period"
        f" day,2035,{step_h},{len(points)},{5 * 8766 / step_h / len(points)}",
        "timepoints": "timepoint_id,timestamp,timeseries " + " ".join(f"{t},t{t},day" for t in points),
        "loads": "LOAD_ZONE,TIMEPOINT,zone_demand_mw " + " ".join(f"z,{t},{load_mw[t]}" for t in points),
        "load_zones": "LOAD_ZONE z",
        "financials": "base_financial_year,interest_rate,discount_rate 2035,0,0",
        "fuels": "fuel,co2_intensity,upstream_co2_intensity gas,0.06,0 oil,0.07,0",
        "non_fuel_energy_sources": "energy_source Solar Water Electricity Geothermal",
        "fuel_cost": "load_zone,fuel,period,fuel_cost z,gas,2035,5 z,oil,2035,15",
    }
    for name, text in (texts | tables).items():
        (inputs / f"{name}.csv").write_text("\n".join(text.split()) + "\n", encoding="utf-8")
    names = (name if name == "switch_model" else f"switch_model.{name}" for name in " ".join((CORE, *modules)).split())
    (inputs / "modules.txt").write_text("\n".join(names) + "\n")
    (inputs / "switch_inputs_version.txt").write_text("2.0.9\n")
    return folder


def import_and_run(source, case, **options):
    """The list of what was not carried, and the run's summary with `usd`, its cost as Switch counts it."""
    lost = gridworth.import_case("switch", source, case, **options).summary["not_carried"]
    run = gridworth.dispatch(case, exact=True, overrides={"dispatch.gap": 0}).summary
    hours = tomllib.loads((case / "case.toml").read_text(encoding="utf-8"))["dispatch"]["step_hours"]
    return lost, {**run, "usd": run["production_cost_usd"] + run["penalty_usd"], "hours": hours}


def import_and_expand(source, case):
    """The list of what was not carried, and the summary of the least-cost plan."""
    lost = gridworth.import_case("switch", source, case, candidates=True).summary["not_carried"]
    (plan,) = gridworth.expand(case).summary["plans"].values()
    return lost, plan


def as_switch_counts_usd(system, discount_factor=1):
    """A plan's present value with Switch's year of 8,766 hours, brought to its base year."""
    usd = system["present_value_usd"]
    running_usd = sum(usd[part] or 0 for part in ("fuel", "variable_om", "emissions", "unserved"))
    return (usd["total"] + running_usd * (8766 / 8760 - 1)) * discount_factor


def _fill(file, **cells):
    def change(inputs):
        rows = read_rows(inputs / file)
        write_rows(inputs / file, [row | {key: cell for key, cell in cells.items() if key in row} for row in rows])

    return change


def _drop_module(word):
    def change(inputs):
        lines = (inputs / "modules.txt").read_text().splitlines()
        (inputs / "modules.txt").write_text("\n".join(line for line in lines if word not in line))
        (inputs.parent / "options.txt").unlink(missing_ok=True)

    return change


def _weigh_equally(inputs):
    rows = read_rows(inputs / "timeseries.csv")
    for period in {row["ts_period"] for row in rows}:
        own = [row for row in rows if row["ts_period"] == period]
        hours = [float(row["ts_duration_of_tp"]) * float(row["ts_num_tps"]) for row in own]
        scale = sum(h * float(row["ts_scale_to_period"]) for h, row in zip(hours, own, strict=True)) / sum(hours)
        for row in own:
            row["ts_scale_to_period"] = scale
    write_rows(inputs / "timeseries.csv", rows)


def _free_commitment(inputs):
    (inputs / "gen_inc_heat_rates.csv").unlink(missing_ok=True)
    _fill("gen_info.csv", gen_min_load_fraction=".")(inputs)
    _free_starts(inputs)


def _price_out_storage(inputs):
    rows = read_rows(inputs / "gen_info.csv")
    dear = [row | {"gen_variable_om": 1e5} if row["gen_storage_efficiency"] != "." else row for row in rows]
    write_rows(inputs / "gen_info.csv", dear)


_free_starts = _fill("gen_info.csv", gen_startup_om=".", gen_startup_fuel=".", gen_min_uptime=".", gen_min_downtime=".")
# Words in the importer's list, and how to take that reason out of the model.
REASONS = {
    "derate by gen_forced_outage_rate": _fill("gen_info.csv", gen_forced_outage_rate=0),
    "flat output of baseload": _fill("gen_info.csv", gen_is_baseload=0),
    "unequal weights": _weigh_equally,
    "losses in trans_efficiency": _fill("transmission_lines.csv", trans_efficiency=1),
    "carbon_cap_tco2_per_yr": _fill("carbon_policies.csv", carbon_cap_tco2_per_yr="."),
    "Relaxed commitment": _free_commitment,
    "round to its own beginning": _free_starts,
    "state of charge": _price_out_storage,
    "gen_is_distributed": _fill("gen_info.csv", gen_is_distributed=0),
    "demand_response": _drop_module("demand_response"),
    "spinning_reserves": _drop_module("spinning_reserves"),
    "rps_simple": _drop_module("rps_simple"),
    "hydro_system": _drop_module("hydro_system"),
    "hydrogen.production": _drop_module("hydrogen"),
}


def remove_reasons(folder, lost):
    """Takes out of the model each reason that the list names, and returns them."""
    named = [words for words in REASONS if any(words in line for line in lost)]
    for words in named:
        REASONS[words](folder / "inputs")
    return named

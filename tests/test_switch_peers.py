"""Imported cases against Switch itself. It needs an older Pyomo, so it is installed in an environment of its own."""

import json
import os
import random
import shutil
import subprocess
import venv
from pathlib import Path

import pytest

from tests import switch_models as sm
from tests.switch_plans import random_plan

pytestmark = pytest.mark.peers
# The code of 2.0.9, in the release that allows later versions of Python and NumPy.
REQUIREMENTS = "switch_model==2.0.9.post0", "highspy"
SEEDS = range(24)
PLAN_SEEDS = range(12)
# With the reason that each is written to have.
LOSSES = {
    "outages": "derate by gen_forced_outage_rate",
    "baseload": "flat output of baseload",
    "weights": "unequal weights",
    "line_losses": "losses in trans_efficiency",
    "carbon_cap": "carbon_cap_tco2_per_yr",
    "relaxed": "Relaxed commitment",
    "starts": "round to its own beginning",
    "distributed": "gen_is_distributed",
    "demand_response": "demand_response",
}


@pytest.fixture(scope="module")
def solve(request):
    home = request.config.cache.mkdir("switch")
    python, stamp = home / ("Scripts" if os.name == "nt" else "bin") / "python", home / "-".join(REQUIREMENTS)
    if not stamp.exists():
        venv.create(home, with_pip=True, clear=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "--no-compile", *REQUIREMENTS], check=True)
        stamp.touch()

    def run(folders):
        script = Path(__file__).with_name("switch_solver.py")
        done = subprocess.run([python, "-I", script, *folders], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]

    return run


def compare(folder, case):
    """What is listed, and our cost and CO2 as shares of Switch's."""
    lost, run = sm.import_and_run(folder, case)
    theirs = json.loads((folder / "outputs/operation.json").read_text())
    tonnes = (run["co2_t"] + 1e-6) / (theirs["co2_t_per_h"] * run["hours"] + 1e-6)
    return lost, run["usd"] / (theirs["usd_per_h"] * run["hours"]), tonnes


def random_model(folder, seed):
    """Draws among all that the importer says it carries in full."""
    draw = random.Random(seed)
    between, chance = (lambda low, high: round(draw.uniform(low, high), 3)), lambda p=0.5: draw.random() < p
    zones, points, commits = ["z", "y", "x"][: draw.randint(1, 3)], range(4), seed % 2
    modules = [f"{sm.COMMIT} {sm.DISCRETE}" if commits else sm.NO_COMMIT]
    tables = {"fuels": "fuel,co2_intensity,upstream_co2_intensity gas,0.055,0.004 oil,0.075,0"}

    def table(name, columns, rows):
        tables[name] = " ".join([columns, *(",".join(map(str, row)) for row in rows)])

    plants, curves = {}, []
    for zone in zones:
        oil = {"gen_energy_source": "oil", "gen_full_load_heat_rate": between(11, 13), "gen_load_zone": zone}
        plants[f"peaker_{zone}"] = {"mw": 120, **oil}
    for name in "abc":
        plant = plants[name] = {"mw": 20, "gen_load_zone": draw.choice(zones), "gen_variable_om": between(0, 9)}
        plant |= {"built": draw.choice([2004, 2005, 2020, 2033, 2034, 2035]), "gen_max_age": 29}
        plant |= {"gen_full_load_heat_rate": between(7, 10), "gen_unit_size": draw.choice([10, 20])}
        if commits and chance():
            plant["gen_full_load_heat_rate"] = "."
            curves += [(name, 2, ".", ".", between(20, 25)), (name, 2, 4, 6, "."), (name, 4, 5, between(7, 9), ".")]
        else:
            plant["gen_min_load_fraction"] = between(0.2, 0.6)
    plants["a"]["gen_energy_source"] = "multiple"
    table("gen_multiple_fuels", "GENERATION_PROJECT,fuel", [("a", "gas"), ("a", "oil")])
    columns = "power_start_mw,power_end_mw,incremental_heat_rate_mbtu_per_mwhr,fuel_use_rate_mmbtu_per_h"
    table("gen_inc_heat_rates", f"GENERATION_PROJECT,{columns}", curves)
    plants["b"] |= {"gen_energy_source": "oil", "gen_ccs_capture_efficiency": 0.85, "gen_ccs_energy_load": 0.15}
    plants["well"] = {"mw": 6, "gen_energy_source": "Geothermal", "gen_is_baseload": commits, "gen_variable_om": 12}
    plants["well"] |= {"gen_scheduled_outage_rate": 0.1 * commits, "gen_min_load_fraction": draw.choice([".", 0.5])}
    plants["sun"] = {"mw": between(10, 60), "gen_is_variable": 1, "gen_energy_source": "Solar"}
    plants["sun"]["gen_forced_outage_rate"] = between(0, 0.1)
    columns = "GENERATION_PROJECT,timepoint,gen_max_capacity_factor"
    table("variable_capacity_factors", columns, [("sun", t, between(0, 1.1)) for t in points])
    if chance():
        modules.append(sm.STORAGE)
        plants["battery"] = {"mw": 8, "mwh": between(10, 60), "gen_energy_source": "Electricity"}
        plants["battery"] |= {"gen_storage_efficiency": between(0.7, 0.95), "gen_variable_om": between(0, 2)}
    if chance():
        modules.append(sm.HYDRO)
        plants["dam"] = {"mw": 15, "gen_energy_source": "Water", "gen_variable_om": 1}
        columns = "hydro_project,timeseries,hydro_min_flow_mw,hydro_avg_flow_mw"
        table("hydro_timeseries", columns, [("dam", "day", between(0, 3), between(4, 9))])

    prices = [(zone, "oil", 2035, between(12, 18)) for zone in zones]
    if chance():
        modules.append(sm.MARKETS)
        table("regional_fuel_markets", "regional_fuel_market,fuel", [("pipe", "gas")])
        table("zone_to_regional_fuel_market", "load_zone,regional_fuel_market", [(zone, "pipe") for zone in zones])
        tiers = [("pipe", 2035, 0, 3, between(2e5, 8e5)), ("pipe", 2035, 1, between(5, 20), ".")]
        table("fuel_supply_curves", "regional_fuel_market,period,tier,unit_cost,max_avail_at_cost", tiers)
    else:
        modules.append(sm.PRICES)
        prices += [(zone, "gas", 2035, between(3, 9)) for zone in zones if chance(0.8)]
    table("fuel_cost", "load_zone,fuel,period,fuel_cost", prices)
    table("loads", "LOAD_ZONE,TIMEPOINT,zone_demand_mw", [(z, t, between(15, 70)) for z in zones for t in points])
    table("load_zones", "LOAD_ZONE,local_td_loss_rate", [(zone, draw.choice([".", 0, 0.08])) for zone in zones])
    lines = [(f"z-{zone}", "z", zone, 1, 1, between(0, 15), 0.9, 0) for zone in zones[1:] if chance(0.8)]
    columns = "trans_length_km,trans_efficiency,existing_trans_cap,trans_derating_factor,trans_new_build_allowed"
    table("transmission_lines", f"TRANSMISSION_LINE,trans_lz1,trans_lz2,{columns}", lines)
    table("carbon_policies", "PERIOD,carbon_cost_dollar_per_tco2", [(2035, between(10, 150))])
    modules += draw.choice([[], ["transmission.copperplate"], [sm.TRANSPORT], [sm.TRANSPORT]]) if lines else []
    modules += [module for module in ("transmission.local_td", "policies.carbon_policies") if chance()]
    sm.write_model(folder, plants, modules, points, draw.choice([1, 2, 3]), **tables)
    if chance(0.4):
        (folder / "options.txt").write_text(f"--retire {draw.choice(['early', 'mid'])}\n")
    return folder


def lossy_model(folder, kind):
    plants = {"cc": {"mw": 40, "gen_full_load_heat_rate": 8}}
    plants["ct"] = {"mw": 90, "gen_full_load_heat_rate": 12, "gen_energy_source": "oil"}
    modules, tables = [sm.NO_COMMIT, sm.PRICES], {}
    if kind in ("outages", "baseload"):
        plants["cc"] |= {"gen_forced_outage_rate": 0.1} if kind == "outages" else {"gen_is_baseload": 1}
    elif kind == "weights":
        tables["timeseries"] = "TIMESERIES,ts_period,ts_duration_of_tp,ts_num_tps,ts_scale_to_period"
        tables["timeseries"] += " a,2035,2,1,20000 b,2035,2,1,1915"
        tables["timepoints"] = "timepoint_id,timestamp,timeseries 0,t0,a 1,t1,b"
    elif kind == "line_losses":
        modules.append(sm.TRANSPORT)
        tables["load_zones"] = "LOAD_ZONE z y"
        tables["loads"] = "LOAD_ZONE,TIMEPOINT,zone_demand_mw z,0,0 z,1,0 y,0,20 y,1,60"
        tables["transmission_lines"] = "LINE,trans_lz1,trans_lz2,trans_length_km,trans_efficiency,existing_trans_cap"
        tables["transmission_lines"] += " tie,z,y,1,0.9,99"
    elif kind == "carbon_cap":
        modules.append("policies.carbon_policies")
        tables["fuels"] = "fuel,co2_intensity gas,0.06 oil,0.01"
        tables["carbon_policies"] = "PERIOD,carbon_cap_tco2_per_yr 2035,90000"
    elif kind in ("relaxed", "starts"):
        modules = [sm.COMMIT, sm.PRICES, *[sm.DISCRETE] * (kind == "starts")]
        plants["cc"] |= {"gen_min_load_fraction": 0.75, "gen_unit_size": 40}
        if kind == "starts":
            plants["cc"]["gen_min_downtime"] = 4
            plants["cc"]["gen_min_uptime"] = 4
    elif kind == "distributed":
        modules.append("transmission.local_td")
        plants["cc"]["gen_is_distributed"] = 1
    else:
        modules.append("balancing.demand_response.simple")
        tables["dr_data"] = "LOAD_ZONE,TIMEPOINT,dr_shift_down_limit,dr_shift_up_limit z,0,9,9 z,1,9,9"
    return sm.write_model(folder, plants, modules, (20, 60), 2, **tables)


@pytest.fixture(scope="module")
def solved(solve, tmp_path_factory):
    """Switch takes longer to start than to solve these, so it is started once."""
    root = tmp_path_factory.mktemp("switch")
    models = {seed: random_model(root / str(seed), seed) for seed in SEEDS}
    models |= {kind: lossy_model(root / kind, kind) for kind in LOSSES}
    models |= {f"plan{seed}": random_plan(root / f"plan{seed}", seed) for seed in PLAN_SEEDS}
    solve(models.values())
    return models


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_model_costs_and_emits_what_switch_says(seed, solved, tmp_path):
    _, cost, co2 = compare(solved[seed], tmp_path)
    assert (cost, co2) == pytest.approx((1, 1), abs=0.001)


@pytest.mark.parametrize("seed", PLAN_SEEDS)
def test_a_random_model_with_candidates_costs_what_switch_says(seed, solved, tmp_path):
    theirs = json.loads((solved[f"plan{seed}"] / "outputs/operation.json").read_text())
    _, plan = sm.import_and_expand(solved[f"plan{seed}"], tmp_path)
    assert sm.as_switch_counts_usd(plan["planned"]) == pytest.approx(theirs["total_usd"], rel=0.001)


@pytest.mark.parametrize("kind", LOSSES)
def test_a_difference_is_listed_and_goes_with_its_reason(kind, solved, solve, tmp_path):
    lost, cost, _ = compare(solved[kind], tmp_path / "before")
    assert cost != pytest.approx(1, abs=0.001)
    assert sm.remove_reasons(solved[kind], lost) == [LOSSES[kind]]
    solve([solved[kind]])
    assert compare(solved[kind], tmp_path / "after")[1] == pytest.approx(1, abs=0.001)


@pytest.mark.parametrize("name", ["copperplate0", "3zone_toy", "storage", "new_builds_only"])
def test_an_example_agrees_once_the_listed_reasons_are_out(name, shared, solve, tmp_path):
    model = tmp_path / name
    (model / "inputs").mkdir(parents=True)
    for file in (shared / f"data/switch-examples/{name}/inputs").iterdir():
        shutil.copyfile(file, model / "inputs" / file.name)
    solve([model])
    lost, cost, _ = compare(model, tmp_path / "before")
    if cost != pytest.approx(1, abs=0.001):
        sm.remove_reasons(model, lost)
        solve([model])
        assert compare(model, tmp_path / "after")[1] == pytest.approx(1, abs=0.001)

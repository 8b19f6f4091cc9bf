"""What `import --candidates` writes, against arithmetic on paper. No plan is solved here."""

import tomllib

import pytest

import gridworth
from systems.importers.draft import Draft
from systems.importers.switch.weights import copies_by_weight
from systems.problems import InputError
from tests import switch_models as sm

CC = {"mw": 40, "gen_full_load_heat_rate": 8}
COSTS = "GENERATION_PROJECT,build_year,gen_overnight_cost,gen_fixed_om"
SERIES = "TIMESERIES,ts_period,ts_duration_of_tp,ts_num_tps,ts_scale_to_period"
TWO_PERIODS = {
    "periods": "INVESTMENT_PERIOD,period_start,period_end 2035,2033,2037 2040,2038,2042",
    "timeseries": f"{SERIES} a,2035,24,1,1826.25 b,2040,24,1,1826.25",
    "timepoints": "timepoint_id,timestamp,timeseries 0,t0,a 1,t1,b",
    "loads": "LOAD_ZONE,TIMEPOINT,zone_demand_mw z,0,30 z,1,45",
    "fuel_cost": "load_zone,fuel,period,fuel_cost z,gas,2035,5 z,gas,2040,7",
}


class Imported:
    def __init__(self, format, source):
        self.folder = source.parent / "case"
        self.lost = "\n".join(
            gridworth.import_case(format, source, self.folder, candidates=True).summary["not_carried"]
        )
        self.keys = tomllib.loads((self.folder / "case.toml").read_text(encoding="utf-8"))

    def column(self, table, column):
        cells = (row.get(column, "") for row in sm.read_rows(self.folder / f"{table}.csv"))
        return [float(cell) if cell[:1].isdigit() else cell or None for cell in cells]


def switch(folder, plants, modules=(), **tables):
    return Imported("switch", sm.write_model(folder / "model", plants, (sm.NO_COMMIT, sm.PRICES, *modules), **tables))


def pypsa(folder, **tables):
    """Two snapshots that stand for half a year each. Spaces part a table's rows."""
    given = {
        "buses": "name town",
        "loads": "name,bus,p_set homes,town,50",
        "generators": "name,bus,p_nom,marginal_cost gas,town,100,60",
        "snapshots": "snapshot,objective,stores,generators 2030-01-01T00:00,4380,1,4380 2030-01-01T01:00,4380,1,4380",
    }
    (folder / "net").mkdir()
    for name, text in (given | tables).items():
        (folder / f"net/{name}.csv").write_text("\n".join(text.split()) + "\n", encoding="utf-8")
    return Imported("pypsa", folder / "net")


@pytest.mark.parametrize("format", ["matpower", "pglib-uc", "rts-gmlc"])
def test_other_formats_refuse_the_option(format, tmp_path):
    with pytest.raises(InputError, match=f"{format} has no candidates"):
        gridworth.import_case(format, tmp_path, tmp_path / "case", candidates=True)


def test_capital_keeps_switchs_yearly_charge(tmp_path):
    # Over 2 years, $210 is repaid by $121 a year at 10%, which is $242 at no interest.
    plants = {"cc": CC | {"built": 2032, "gen_max_age": 2, "gen_connect_cost_per_mw": 10_000}}
    plants["cc"] |= {"gen_capacity_limit_mw": 100, "gen_min_build_capacity": 5}
    tables = {"financials": "base_financial_year,interest_rate,discount_rate 2035,0.1,0"}
    case = switch(tmp_path, plants, gen_build_costs=f"{COSTS} cc,2032,200000,0 cc,2035,200000,3000", **tables)
    # Switch runs a plant to the end of its period, and charges for it in each of the 5 years.
    assert case.column("candidates", "life_years") == [5]
    assert case.column("candidates", "capital_usd_per_kw") == pytest.approx([5 * 121])
    assert case.column("changes", "capital_usd") == pytest.approx([5 * 121 * 40_000])
    assert case.column("candidates", "max_mw") == [60]
    assert case.column("units", "fixed_om_usd_per_kw_year") == [0, 3]
    assert case.keys["planning"] == {"years": [2033, 2037], "meet_adequacy": False}
    assert case.lost == "Column gen_min_build_capacity of inputs/gen_info.csv: cc."


def test_periods_become_steps(tmp_path):
    tables = TWO_PERIODS | {"gen_build_costs": f"{COSTS} cc,2032,0,0 cc,2035,60000,3000 cc,2040,60000,1000"}
    tables["carbon_policies"] = "PERIOD,carbon_cap_tco2_per_yr,carbon_cost_dollar_per_tco2 2035,8766,. 2040,0,20"
    tables["rps_targets"] = "period,rps_target 2040,0.4"
    modules = "policies.carbon_policies", "policies.rps_simple"
    case = switch(tmp_path, {"cc": CC | {"built": 2032, "gen_max_age": 6}}, modules, **tables)
    paths = case.keys["planning"]
    assert paths["load_gwh"] == pytest.approx({"2033": 262.8, "2037": 262.8, "2038": 394.2, "2042": 394.2})
    assert list(paths["fuel_prices"]["gas"].values()) == [5, 5, 7, 7]
    assert list(paths["co2_cap_t"].values()) == [8760, 8760, 0, 0]
    assert list(paths["co2_usd_per_t"].values()) == [0, 0, 20, 20]
    assert paths["renewable_target"] == {"2033": 0, "2038": 0.4}
    assert (case.column("changes", "action"), case.column("changes", "year")) == (["retire"], [2038])
    # $10/kW a year of capital. The first build serves both periods, and has $2/kW a year more O&M.
    assert case.column("candidates", "life_years") == [10, 6]
    assert case.column("candidates", "capital_usd_per_kw") == pytest.approx([120, 60])
    assert "of later periods" in case.lost


def test_a_fuel_tier_follows_its_later_limit_and_price(tmp_path):
    tiers = "regional_fuel_market,period,tier,unit_cost,max_avail_at_cost"
    tiers += " pipe,2035,0,3,87660 pipe,2035,1,4,. pipe,2040,0,2,175320 pipe,2040,1,6,."
    tables = {"regional_fuel_markets": "regional_fuel_market,fuel pipe,gas", "fuel_supply_curves": tiers}
    tables["fuel_cost"] = "load_zone,fuel,period,fuel_cost"
    case = switch(tmp_path, {"cc": CC}, [sm.MARKETS], **TWO_PERIODS | tables)
    assert [list(path.values()) for path in case.keys["planning"]["fuel_prices"].values()] == [
        [3, 3, 2, 2],
        [4, 4, 6, 6],
    ]
    assert case.column("fuels", "max_mmbtu_per_year") == [87600, None]
    assert (case.column("changes", "year"), case.column("changes", "value")) == ([2038], [175200])


def test_a_later_year_leaves_out_the_periods_before(tmp_path):
    source = sm.write_model(tmp_path / "model", {"cc": CC}, **TWO_PERIODS)
    lost = gridworth.import_case("switch", source, tmp_path / "case", year=2041, candidates=True).summary["not_carried"]
    assert lost == ["Earlier periods, and what Switch may build in them: 2035."]
    with pytest.raises(InputError, match="no period holds 2050"):
        gridworth.import_case("switch", source, tmp_path / "other", year=2050, candidates=True)


@pytest.mark.parametrize(("modules", "block_mw"), [((), None), (("generators.core.gen_discrete_build",), 20)])
def test_blocks_need_switchs_module(modules, block_mw, tmp_path):
    costs = f"{COSTS} cc,2015,0,0 cc,2035,1,0"
    case = switch(tmp_path, {"cc": CC | {"gen_unit_size": 20}}, modules, gen_build_costs=costs)
    assert case.column("candidates", "block_mw") == [block_mw]


def test_a_planning_reserve_is_listed(tmp_path):
    assert "planning_reserves" in switch(tmp_path, {"cc": CC}, ["balancing.planning_reserves"]).lost


def test_a_timeseries_is_repeated_by_its_weight(tmp_path):
    tables = {"timeseries": f"{SERIES} a,2035,2,1,13149 b,2035,3,1,5844"}
    tables["timepoints"] = "timepoint_id,timestamp,timeseries 0,t0,a 1,t1,b"
    case = switch(tmp_path, {"cc": CC}, load_mw=(10, 20), **tables)
    assert (case.column("hourly", "load_mw"), case.lost) == ([10] * 2 * 9 + [20] * 3 * 4, "")


def test_a_period_is_as_long_as_its_timepoints_whatever_ts_num_tps_says(tmp_path):
    case = switch(tmp_path, {"cc": CC}, timeseries=f"{SERIES} day,2035,12,1,1826.25")
    assert case.keys["planning"]["years"] == [2033, 2037]


def test_a_weight_below_one_copy_a_year_is_listed():
    draft = Draft("", "")
    assert copies_by_weight(draft, {"usual": 3650, "peak": 0}, {"usual": 24, "peak": 24}) == {"usual": 365, "peak": 1}
    assert "peak (1 for 0.00)" in draft.not_carried.lines()[0]


def test_pypsas_limits_become_a_fixed_build_and_a_candidate(tmp_path):
    columns = "name,bus,marginal_cost,p_nom_extendable,capital_cost,fom_cost,p_nom_min,p_nom_max,p_nom_mod,lifetime"
    case = pypsa(tmp_path, generators=f"{columns} gas,town,60,True,50000,4000,25,90,10,20")
    assert [case.column("changes", key) for key in ("action", "mw", "block_mw")] == [["build"], [30], [10]]
    assert [case.column("candidates", key) for key in ("capital_usd_per_kw", "max_mw")] == [[20 * 50], [90]]
    assert (case.column("units", "fixed_om_usd_per_kw_year"), case.lost) == ([4], "")


def test_pypsas_capital_is_for_its_snapshots_and_an_overnight_cost_is_kept(tmp_path):
    columns = "name,bus,marginal_cost,p_nom_extendable,capital_cost,overnight_cost,discount_rate,lifetime"
    gens = f"{columns} gas,town,60,True,7,900000,0.1,25 oil,town,90,True,2.2,,,inf"
    case = pypsa(tmp_path, generators=gens, snapshots="snapshot 2030-01-01T00:00 2030-01-01T01:00")
    assert case.keys["valuation"]["discount_rate"] == 0.1
    assert case.column("candidates", "capital_usd_per_kw") == pytest.approx([900, 2.2 * 4.38 / 1.1])
    assert case.lost == ""


def test_what_pypsa_may_build_and_a_case_may_not_is_listed(tmp_path):
    columns = "name,bus,marginal_cost,p_nom_extendable,marginal_cost_quadratic,committable,start_up_cost"
    tables = {"buses": "name town farm", "generators": f"{columns} gas,town,60,True,0.1,True,500"}
    tables["lines"] = "name,bus0,bus1,x,s_nom,s_nom_extendable,capital_cost tie,town,farm,1,10,True,9"
    tables["global_constraints"] = "name,type,sense,constant land,tech_capacity_expansion_limit,<=,5"
    lost = pypsa(tmp_path, **tables).lost
    for words in ("marginal_cost_quadratic", "start_up_cost", "s_nom_extendable", "capital_cost of lines", "land"):
        assert words in lost

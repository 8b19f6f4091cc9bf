import pytest
from pytest import approx

import gridworth
from dispatch.avoided import RATIOS, mean_of
from dispatch.warnings import avoided_warnings
from systems.currency import USD
from tests.paper import ROOT, A, B, battery, plant, unit, year_of

QUIET = "avoided_unserved_mwh", "avoided_energy_mwh", "added_store_drawdown_mwh"
QUIET += "fleet_unused_past_connection_mwh", "fleet_available_mwh"


def study(case, fleet, *args, **tables):
    return gridworth.study(case(*args, settings={"fleet.resources": fleet}, **tables), exact=True)


def test_commitment_changes_separate_displaced_from_marginal_heat_rate(case):
    peaker = B(fuel="gas", min_mw=20, initial_h=-5, start_fuel_mmbtu=100, start_cost_usd=70)
    fuels = [
        {"name": "oil", "price_usd_per_mmbtu": 1, "co2_kg_per_mmbtu": 100, "nox_kg_per_mmbtu": 1},
        {"name": "gas", "price_usd_per_mmbtu": 2, "co2_kg_per_mmbtu": 50, "nox_kg_per_mmbtu": 0},
    ]
    # Without: A 100 and B 30 with a start. With: A 90.
    year = year_of(study(case, ["pv"], [130], [A(), peaker], fuels=fuels, renewables=[plant("pv", 40)]))
    assert year["avoided_fuel_mmbtu_by_fuel"] == approx({"oil": 100, "gas": 1600})
    assert year["avoided_emissions_t"] == approx({"co2": 90, "nox": 0.1})
    assert (year["avoided_starts"], year["avoided_cost_usd"]) == (1, approx(100 + 3200 + 70))
    assert year["displaced_heat_rate_mmbtu_per_mwh"] == approx(1700 / 40)
    assert year["marginal_heat_rate_mmbtu_per_mwh"] == approx(10)
    assert year["marginal_heat_rate_without_fleet_mmbtu_per_mwh"] == approx(50)


def test_marginal_heat_rate_is_weighted_by_the_fleets_output(case):
    result = study(case, ["pv"], [80, 200, 200], profiles={"sun": [0.75, 0.25, 0]}, renewables=[plant("pv", 40, "sun")])
    assert year_of(result)["marginal_heat_rate_mmbtu_per_mwh"] == approx(0.75 * 10 + 0.25 * 50)


def test_fleets_reserve_leaves_with_it_and_penalties_stay_out(case):
    reserves = [{"name": "up", "direction": "up", "variable_fraction": 1}]
    year = year_of(study(case, ["wind"], [80], renewables=[plant("wind", 20, kind="wind")], reserves=reserves))
    assert (year["avoided_cost_usd"], year["avoided_reserve_shortfall_mwh"]) == approx((200, -20))


def test_fleet_may_be_a_unit_or_a_store(case):
    year = year_of(study(case, ["C"], [150], [A(), B(), unit("C", 30, 20)]))
    assert (year["fleet_available_mwh"], year["avoided_energy_mwh"], year["avoided_cost_usd"]) == approx((30, 30, 900))
    year = year_of(study(case, ["battery"], [50, 150], storage=[battery(50, 200, initial_soc=0)]))
    assert (year["fleet_available_mwh"], year["avoided_cost_usd"]) == approx((40.5, 40.5 * 50 - 500))


def test_charge_that_a_store_began_with_is_warned_of(case):
    # Its 100 MWh deliver 90, which nobody paid for.
    result = study(case, ["battery"], [150, 150], storage=[battery(50, 200)])
    assert (year_of(result)["added_store_drawdown_mwh"], year_of(result)["avoided_cost_usd"]) == approx((90, 90 * 50))
    assert any("90.0 MWh more with the fleet" in warning and "too high" in warning for warning in result.warnings)
    assert any("With the fleet, 30.0% of the load is met by the charge" in warning for warning in result.warnings)
    result = study(case, ["battery"], [50, 150], storage=[battery(50, 200, initial_soc=0)])
    assert not any("charge" in warning for warning in result.warnings)


def test_change_in_unserved_load_is_warned_of(case):
    result = study(case, ["pv"], [320], renewables=[plant("pv", 20)])
    assert any("changes unserved energy by -20.0 MWh" in warning for warning in result.warnings)


@pytest.mark.slow
def test_error_bar_comes_from_each_runs_gap_and_is_warned_of_when_wide():
    result = gridworth.study(ROOT / "cases/oahu", days=2, overrides={"fleet.resources": "wind", "dispatch.gap": 0.02})
    year, runs, plan = year_of(result), result.summary["runs"], result.summary["plans"]["reference"]
    assert runs["with"]["gap_usd"] == approx(result.tables["with/windows"].eval("objective_usd - bound_usd").sum())
    assert year["avoided_cost_usd"] - year["avoided_cost_low_usd"] == approx(runs["without"]["gap_usd"])
    assert year["avoided_cost_high_usd"] - year["avoided_cost_usd"] == approx(runs["with"]["gap_usd"])
    low, high = plan["levelized_total_low_usd_per_mwh"], plan["levelized_total_high_usd_per_mwh"]
    assert low < plan["levelized_usd_per_mwh"]["total"] < high

    def is_warned(half_width):
        bar = {"avoided_cost_usd": 100, "avoided_cost_low_usd": 100 - half_width, "avoided_cost_high_usd": 101}
        return any(avoided_warnings(bar | dict.fromkeys(QUIET, 0) | {"added_rule_shortfall": {}}, USD))

    assert is_warned(6)
    assert not is_warned(4)


def test_a_ratio_over_draws_is_the_ratio_of_the_means():
    draws = [{"fleet_available_mwh": mwh} | dict.fromkeys(RATIOS, usd) for mwh, usd in ((1, 100), (3, 20), (0, None))]
    assert mean_of(draws) == approx({"fleet_available_mwh": 4 / 3} | dict.fromkeys(RATIOS, 40))

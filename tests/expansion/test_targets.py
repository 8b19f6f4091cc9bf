"""What each target costs, its shadow price, and what is said when it is out of reach."""

import pytest

import gridworth
from tests.expansion.grids import SUN, WIND, YEAR_H, M, about, built, costs, expanded, offer, offering, oil, refusal
from tests.paper import battery, unit

# Wind at $1,314/kW-year costs $150/MWh, which is $50 more than the oil and saves 10 t.
DEAR_WIND = [offer("wind", 150 * YEAR_H / 1000)]


def is_priced(plan, target, usd, *shadow_usd):
    """Its cost is a difference of two plans, each found to a gap, so the true one must lie between its ends."""
    own = plan["targets"][target]
    assert own["cost_low_usd"] - 1e-4 * usd - 1 <= usd <= own["cost_high_usd"] + 1e-4 * usd + 1
    assert own["cost_usd"] == pytest.approx(usd, rel=1e-3, abs=1)
    assert list(own["shadow_price_usd"].values()) == about(*shadow_usd)
    return True


@pytest.mark.parametrize(
    ("key", "level", "target", "shadow_usd"),
    [("renewable_target", 0.4, "renewable", 50), pytest.param("co2_cap_t", 525_600, "co2", 5, marks=pytest.mark.slow)],
)
def test_a_target_costs_what_wind_costs_beyond_oil(case, key, level, target, shadow_usd):
    keys, value = {f"planning.{key}.2031": level}, {"discount_rate": 0.1}
    rows = [DEAR_WIND[0] | {"capital_usd_per_kw": 1314 / 1.1}]
    plan = expanded(case, rows, (2030, 2031), keys=keys, value=value, renewables=[WIND])
    assert built(plan, "wind") == about(0, 4)
    assert is_priced(plan, target, 4 * YEAR_H * 50 / 1.21, 0, shadow_usd)
    assert is_priced(plan, "adequacy", 0, 0, 0)


@pytest.mark.slow
def test_a_target_that_is_met_anyway_costs_nothing(case):
    plan = expanded(case, [offer("wind", 100)], keys={"planning.renewable_target.2030": 0.4}, renewables=[WIND])
    assert is_priced(plan, "renewable", 0, 0)


@pytest.mark.slow
def test_each_of_two_targets_costs_what_it_adds_to_the_other(case):
    keys = {"planning.renewable_target.2030": 0.3, "planning.co2_cap_t.2030": 438_000}
    plan = expanded(case, DEAR_WIND, keys=keys, renewables=[WIND])
    assert is_priced(plan, "renewable", 0, 0) and is_priced(plan, "co2", 2 * YEAR_H * 50, 5)


@pytest.mark.slow
def test_adequacy_costs_the_capacity_that_lost_load_would_not_pay_for(case):
    """At $200/MWh, shedding the top 2 MW costs $438/kW-year more than serving it, and a unit costs $500."""
    keys, units = {"dispatch.unserved_usd_per_mwh": 200}, [oil(8), unit("firm", 1, 100)]
    plan = expanded(case, [offer("firm", 500)], load=(8, 10), keys=keys, units=units)
    assert built(plan, "firm") == about(2)
    assert is_priced(plan, "adequacy", 2000 * 62, 500)  # a further kW would serve no load


@pytest.mark.slow
def test_a_target_is_met_though_it_costs_more_than_lost_load(case):
    keys = {"planning.renewable_target.2030": 0.4, "dispatch.unserved_usd_per_mwh": 200}
    plan = expanded(case, [offer("wind", 8760)], keys=keys, renewables=[WIND])
    assert costs(plan, 4 * 8.76 * M + 0.6 * 8.76 * M)
    assert is_priced(plan, "renewable", 4 * YEAR_H * 900, 900)


@pytest.mark.slow
def test_all_load_is_served_by_sun_and_storage(case):
    """The night's 10 MWh take 12.35 from the sun, and 11.11 of room."""
    rows = [offer("sun", 1000), offer("battery", 100, capital_usd_per_kwh=100)]
    keys = {"planning.renewable_target.2030": 1}
    plan = expanded(case, rows, keys=keys, renewables=[SUN], storage=[battery(1, 4)])
    sizes = built(plan, "sun") + built(plan, "battery") + built(plan, "battery", "mwh")
    assert sizes == about(10 + 10 / 0.81, 10 / 0.81, 10 / 0.9)
    assert costs(plan, M * (10 + 11 / 0.81 + 1 / 0.9))


@pytest.mark.parametrize(
    ("key", "level", "limit", "words"),
    [
        ("renewable_target", 0.5, {"max_mw": 3}, ["in 2031: 30.0% is the most, 17,520 MWh short", "its max_mw of 3"]),
        ("co2_cap_t", 438_000, {"max_mw_per_year": 1}, ["in 2031: at best it is 262,800 t over", "per_year of 1"]),
        ("co2_cap_t", 0, {"last_year": 2030, "life_years": 1}, ["876,000 t over", "no 'wind' can be in service"]),
    ],
)
def test_a_target_out_of_reach(case, key, level, limit, words):
    rows, keys = [offer("wind", 9000, 5) | limit], {f"planning.{key}.2031": level}
    problem = refusal(case, rows, (2030, 2031), keys=keys, renewables=[WIND])
    assert problem.column == f"planning.{key}"
    assert [one for one in words if one not in problem.message] == []


@pytest.mark.slow
def test_a_target_that_is_met_by_breaking_a_rule_is_said_to_be(case):
    keys = {"planning.renewable_target.2030": 0.8, "frequency.max_inverter_share": 0.6}
    said = gridworth.expand(offering(case, [offer("wind", 100)], keys=keys, renewables=[WIND])).summary["warnings"]
    assert any("In 2030 the plan meets its target while it falls short on frequency security" in one for one in said)


@pytest.mark.slow
def test_adequacy_out_of_reach(case):
    """The load reaches 12.1 MW in the third year."""
    rows, units = [offer("firm", 100, 9, max_mw=6)], [oil(5), unit("firm", 1, 100)]
    problem = refusal(case, rows, (2030, 2032), keys={"planning.load_growth": 0.1}, units=units)
    assert "in 2032: at best it is 1.1 MW of firm capacity short" in problem.message
    assert "'firm' is at its max_mw of 6" in problem.message


def test_sun_alone_cannot_make_the_night_adequate(case):
    problem = refusal(case, [offer("sun", 100)], units=[oil(5)], renewables=[SUN])
    assert "in 2030: at best it is 5.0 MW of firm capacity short" in problem.message


def test_a_cable_that_keeps_a_target_out_of_reach_is_named(case):
    """All 10 MW of load are on one island, and 3 MW of wind can reach it."""
    tables = {"buses": [{"name": "x", "load_share": 1}, {"name": "y"}], "renewables": [WIND | {"bus": "y"}]}
    tables |= {"units": [oil(20, bus="x")], "links": [{"name": "cable", "from_bus": "y", "to_bus": "x", "limit_mw": 3}]}
    message = refusal(case, [offer("wind", 100)], keys={"planning.renewable_target.2030": 0.5}, **tables).message
    assert "30.0% is the most" in message
    assert "'cable' is at its limit_mw" in message

"""The fleet's long-run value on paper. Unless a test says otherwise, the fleet is 2 MW that never stops."""

import pytest

import gridworth
from tests.expansion.grids import WIND, YEAR_H, about, fuel, offer, offering, oil
from tests.paper import battery, plant, unit

NEVER = [offer("wind", 99_000)]


def valued(case, rows, years=(2030,), fleet="pv", keys=None, **others):
    others = {"renewables": [WIND, plant("pv", 2, distributed=True)]} | others
    folder = offering(case, rows, years, keys={"fleet.resources": [fleet]} | (keys or {}), **others)
    return gridworth.study(folder).summary["plans"]["reference"]


def parts(plan, *names, method="long_run"):
    return [plan["methods"][method]["levelized_usd_per_mwh"][name] for name in names]


def test_the_fleet_is_worth_the_wind_that_it_defers(case):
    """And its own fixed O&M is not taken off."""
    plants = [WIND | {"fixed_om_usd_per_kw_year": 87.6}, plant("pv", 2, fixed_om_usd_per_kw_year=50)]
    plan = valued(case, [offer("wind", 438)], renewables=plants)
    assert parts(plan, "fuel", "deferred_capital", "fixed_om", "total") == about(0, 50, 10, 60)
    assert parts(plan, "total", method="hawaii") == about(100)


@pytest.mark.slow
def test_capacity_counts_once(case):
    units, value = [oil(5), unit("firm", 1, 100)], {"capacity_usd_per_kw_year": 500, "capacity_needed": True}
    plan = valued(case, [offer("firm", 175.2)], units=units, value=value, renewables=[plant("pv", 2)])
    assert parts(plan, "fuel", "deferred_capital", "total") == about(100, 20, 120)
    assert parts(plan, "capacity") == [None]


@pytest.mark.parametrize(("life_years", "usd"), [(1, 100), (4, (100 + 3 * 50) / 4)])
@pytest.mark.slow
def test_a_life_shorter_or_longer_than_the_horizon(case, life_years, usd):
    """It displaces oil in the first year, and wind from the second."""
    plan = valued(case, [offer("wind", 438, year=2031)], (2030, 2031), value={"life_years": life_years})
    assert parts(plan, "total") == about(usd)


@pytest.mark.slow
def test_with_nothing_worth_building_it_is_the_value_at_a_fixed_build(case):
    value = {"life_years": 5, "discount_rate": 0.07, "fuel_escalation": 0.03, "om_escalation": 0.02}
    value |= {"degradation": 0.01, "hedge_premium": 0.1, "co2_usd_per_t": 2, "co2_escalation": 0.04, "loss_rate": 0.05}
    plan = valued(case, NEVER, (2030, 2031), value=value, units=[oil(vom_usd_per_mwh=5)])
    weights = [(0.99 / 1.07) ** year for year in range(5)]

    def level(usd, rate):
        return sum(usd * (1 + rate) ** year * weight for year, weight in enumerate(weights)) / sum(weights)

    names = ("fuel", "variable_om", "hedge", "emissions")
    assert parts(plan, *names) == about(level(100, 0.03), level(5, 0.02), level(10, 0.03), level(20, 0.04))
    assert parts(plan, "losses", "total") == about(*parts(plan, "losses", "total", method="hawaii"))


@pytest.mark.slow
def test_real_equals_nominal(case):
    """The value's present worth is the same, and so is its first year."""
    found = []
    for inflation, more in ((0, {"dollar_year": 2030}), (0.03, {"inflation": 0.03})):
        value = {"discount_rate": 1.05 * (1 + inflation) - 1, "life_years": 4, **more}
        value |= {"fuel_escalation": inflation, "om_escalation": inflation}
        rows = [offer("wind", 2000 * (1 + inflation), 10, year=2031, max_mw=30)]
        plan = valued(case, rows, (2030, 2031), value=value)
        years = sum((1 + value["discount_rate"]) ** -year for year in range(4))
        found.append(parts(plan, "total")[0] * years)
    wind_usd = 2000 * 0.05 / (1 - 1.05**-10) * 1000 / YEAR_H
    assert found == about(*[100 + wind_usd * sum(1.05**-year for year in (1, 2, 3))] * 2)


@pytest.mark.slow
def test_a_unit_is_not_charged_its_own_running_cost(case):
    units = [oil(), unit("ours", 2, 20, fuel="gas", vom_usd_per_mwh=3, fixed_om_usd_per_kw_year=40)]
    tables = {"units": units, "fuels": [fuel("oil"), fuel("gas")], "renewables": [WIND]}
    plan = valued(case, NEVER, fleet="ours", **tables)
    assert parts(plan, "total") == about(100) == parts(plan, "total", method="hawaii")


def test_a_battery_is_worth_the_peaker_that_it_defers(case):
    """It moves 2 MW into the peak, in every second hour."""
    tables = {"units": [oil(10), unit("firm", 1, 100)], "renewables": [], "storage": [battery(2, 8, 1)]}
    folder = offering(case, [offer("firm", 300)], load=(6, 13), keys={"fleet.resources": ["battery"]}, **tables)
    year = gridworth.study(folder).tables["reference/value_by_year"].iloc[0]
    assert [year["deferred_capital_usd"], year["fuel_usd"] + 1, year["total_usd"]] == about(600_000, 1, 600_000)


@pytest.mark.slow
def test_fuel_that_is_paid_for_anyway_is_not_avoided(case):
    fuels = [fuel("oil", take_or_pay_mmbtu_per_year=9 * YEAR_H * 100)]
    assert parts(valued(case, NEVER, fuels=fuels), "total") == about(50)

"""The steps of the Minnesota and co-operative methods that start from hourly series, worked out on paper."""

import pandas as pd
import pytest
from pytest import approx

import gridworth
from tests.paper import column, details, levelized, shipped, stamp

MINNESOTA = {"method": "minnesota", "discount_rate": 0.08, "inflation": 0.02}
COOPERATIVE = {"method": "cooperative", "discount_rate": 0, "energy_usd_per_kwh": 0.05, "demand_usd_per_kw_month": 10}


def test_ac_rating_and_solar_weighted_heat_rate(value):
    systems = [{"modules": 10_000, "module_stc_kw": 0.4}, {"modules": 7000, "module_ptc_kw": 0.3, "loss_factor": 1}]
    result = value(
        MINNESOTA | {"pv_systems": systems}, [90, 90], [0.3, 0.1], {"marginal_heat_rate_mmbtu_per_mwh": [7, 11]}
    )
    found = details(result)["technical"]
    assert found["kwh_per_kw"] == approx(8760 * 2 / (2.907 + 1.995))
    assert found["heat_rate_btu_per_kwh"] == approx(8000)
    assert found["elcc"] is None


def test_elcc_takes_the_miso_hours_in_standard_time(value):
    times = pd.date_range("2021-05-20", "2021-07-05", freq="h", tz="America/Chicago")
    # Hours ending 2, 3 and 4 pm CST start at 14, 15 and 16 on the summer clock.
    shape = [time.hour / 100 if time.month > 5 else 1 for time in times]
    stamps, zone = times.strftime("%Y-%m-%d %H:%M").tolist(), {"timezone": "America/Chicago"}
    assert details(value(MINNESOTA, [90] * len(times), shape, times=stamps, settings=zone))["technical"][
        "elcc"
    ] == approx(0.15)


@pytest.mark.parametrize(("evening_mw", "plr"), [(90, 0.8), (99.9997, 0.3), (101, 0)])
def test_peak_load_reduction_follows_the_peak_when_it_moves(value, evening_mw, plr):
    assert details(value(MINNESOTA, [100, evening_mw], [0.8, 0]))["technical"]["plr"] == approx(plr)


def test_loss_savings_are_marginal_and_compound(value):
    # Load 100 and 200: Σ load ÷ Σ load² = 0.006. Transmission's μ is 0.0003, so 188 MW of the 200 enter distribution.
    keys = MINNESOTA | {"transmission_loss_rate": 0.05, "distribution_loss_rate": 0.04}
    distribution = 1 / (1 - 2 * 0.04 * (97 + 188) / (97**2 + 188**2) * 188)
    found = details(value(keys, [100, 200], [0, 1]))["technical"]
    assert found["loss_savings_plr"] == approx(distribution - 1)
    assert found["loss_savings_energy"] == approx(distribution / (1 - 2 * 0.0003 * 200) - 1)


def test_distribution_cost_and_growth_come_from_accounts_and_peaks(value):
    accounts = [{"account": 362, "additions_usd": 3e6, "retirements_usd": 1e6, "capacity_share": 0.5, "year": 2020}]
    plan = {"accounts": accounts, "peak_history_mw": [100] * 9 + [110], "peak_forecast_mw": [110] * 14 + [220]}
    ordered, printed = (
        details(value(MINNESOTA | {"distribution": plan, "edition": edition}))["distribution"]
        for edition in ("ordered", "printed")
    )
    assert ordered["cost_usd_per_kw"] == approx(1.02e6 / 10_000)
    assert [ordered["growth_rate"], printed["growth_rate"]] == approx([2 ** (1 / 14) - 1, 1.1**0.1 - 1])


def test_no_growth_means_no_distribution_value():
    assert (
        levelized(shipped("minnesota-2014", edition="ordered", distribution={"growth_rate": -0.01}))["distribution"]
        == 0
    )


def test_planning_areas():
    # The project meets all 25 years of growth, and costs what the system-wide plan does for this much: $150.2M ÷ 50.
    project = {"year": 2014, "cost_usd": 2 * 150.2e6 / 50, "added_mw": 25}
    areas = {
        "average": {"peak_mw": 100, "growth_rate": 0.01},
        "dear": {"peak_mw": 100, "growth_rate": 0.01, "projects": [project]},
    }
    result = shipped("minnesota-2014", areas=areas)
    assert column(result, "areas", "gross_usd_per_mwh") == approx(
        [8.36, 2 * 8.36], rel=0.001
    )  # both figures are rounded
    assert column(result, "areas", "total_usd_per_mwh") == approx([134.98, 134.98 + 8.36 * 0.3 * 1.05], abs=0.01)


@pytest.mark.parametrize(("metering", "kw"), [("gross", 0.5), ("export", 0.3)])
def test_cooperative_energy_demand_and_losses(value, metering, kw):
    # Each day has 12 dark hours at 100 MW and 12 sunny ones at 200, so μ = 0.03 × 0.006 and a sunny hour loses 3.6%.
    load, pv = ([100] * 12 + [200] * 12) * 365, ([0] * 12 + [0.5] * 12) * 365
    keys = COOPERATIVE | {"variable_loss_rate": 0.03, "metering": metering}
    result = value(
        keys, load, pv, {"customer_load_mw": [2] * 8760}, times=[stamp(h, "2021-01-01") for h in range(8760)]
    )
    demand, loss = 1000 * 12 * 10 / 4380, 0.036 / 0.964
    expected = {"energy": 50, "energy_losses": 50 * loss, "demand": demand, "demand_losses": demand * loss}
    assert details(result)["first_year_usd_per_mwh"] == approx(expected)
    assert details(result)["technical"]["kwh_per_kw"] == approx(4380 * kw)
    assert column(result, "monthly_peaks", "pv_kw_per_kw") == approx([kw] * 12)


def test_cooperative_distribution_deferral_and_damages(value):
    plan = {"cost_usd_per_kw": 200, "escalation": 0.02, "peak_mw": 5000, "growth_rate": 0.01}
    keys = COOPERATIVE | {
        "discount_rate": 0.08,
        "degradation": 0.005,
        "kwh_per_kw": 1800,
        "plr": 0.5,
        "distribution": plan,
    }
    result = value(keys | {"dollar_year": 2011, "emissions": {"co2": {"published_damage": "mid", "kg_per_mwh": 500}}})
    assert [levelized(result)["distribution"], levelized(result)["environment"]] == approx([8.36 / 2, 12.58], abs=0.005)


def test_loss_savings_with_no_summer_hours_are_unknown(value):
    keys = MINNESOTA | {"elcc": 0.4, "transmission_loss_rate": 0.02, "distribution_loss_rate": 0.04}
    result = value(keys, [100, 200], [0, 1])
    assert details(result)["technical"]["loss_savings_elcc"] is None
    assert "loss_savings_elcc" in result.warnings[-1]


def test_past_project_cannot_be_deferred():
    area = {"peak_mw": 100, "growth_rate": 0.01, "projects": [{"year": 2010, "cost_usd": 1e7, "added_mw": 10}]}
    with pytest.raises(gridworth.InputError, match="cannot be deferred"):
        shipped("minnesota-2014", areas={"old": area})

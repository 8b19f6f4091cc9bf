"""The rolling dispatch, which sees a day and a half, runs a chosen plan as the planning model meant it to."""

import numpy as np
import pytest

from tests.expansion.grids import WIND, built, expanded, offer, total_usd
from tests.paper import battery, unit

# Two windy days, three that are nearly calm, and a windy one.
HOURS = np.arange(6 * 24)
BREEZE = (np.repeat([0.9, 0.8, 0.1, 0, 0.05, 0.7], 24) + np.random.default_rng(1).normal(0, 0.05, 144)).clip(0, 1)
RULES = {"min_mw": 3, "min_up_h": 4, "min_down_h": 3, "start_cost_usd": 200}


def windy_week(case, keys):
    return expanded(
        case,
        [offer("wind", 500), offer("battery", 60, capital_usd_per_kwh=30)],
        load=(10 + 3 * np.sin(HOURS * np.pi / 12)).round(2),
        keys=keys | {"dispatch.gap": 0.001, "planning.gap": 0.005},
        units=[unit(name, 8, curve=[(3, 400), (8, 800)], **RULES) for name in "ab"],
        renewables=[WIND | {"profile": "breeze"}],
        storage=[battery(1, 4)],
        profiles={"breeze": BREEZE.round(2)},
        lookahead=12,
    )


@pytest.mark.parametrize("share", [0.8, pytest.param(1, marks=pytest.mark.slow)])
def test_storage_carries_wind_over_calm_days_to_meet_a_target(case, share):
    plan = windy_week(case, {"planning.renewable_target.2030": share})
    assert built(plan, "battery", "mwh")[0] > 24 * built(plan, "battery")[0]
    assert plan["check"]["2030"]["simulated_renewable_share"] >= share - 1e-4
    assert total_usd(plan["system"]) == pytest.approx(total_usd(plan["planned"]), rel=0.02)
    assert plan["corrections"] == []


@pytest.mark.slow
def test_a_cap_that_whole_units_miss_is_corrected(case):
    """A unit at its minimum emits more for each MWh than the planning model's divisible one."""
    plan = windy_week(case, {"planning.co2_cap_t.2030": 200_000})
    assert 0.98 * 200_000 < plan["system"]["sums"]["co2_t"] <= 200_020
    assert "against a cap of 200,000" in plan["corrections"][0]
    assert total_usd(plan["system"]) == pytest.approx(total_usd(plan["planned"]), rel=0.02)


@pytest.mark.slow
def test_storage_carries_a_season(case):
    """Three weeks of wind serve three calm ones: 10 MW for 504 hours, which lose a tenth each way."""
    rows = [offer("wind", 100), offer("battery", 10, capital_usd_per_kwh=0.1)]
    tables = {"renewables": [WIND | {"profile": "breeze"}], "storage": [battery(1, 4)]}
    plan = expanded(case, rows, load=[10] * 1008, profiles={"breeze": [0] * 504 + [1] * 504}, lookahead=12, **tables)
    usd = 1000 * (100 * (10 + 10 / 0.81) + 10 * 10 / 0.81 + 0.1 * 5040 / 0.9)
    assert [plan["objective_usd"], total_usd(plan["system"])] == pytest.approx([usd, usd], rel=0.002)

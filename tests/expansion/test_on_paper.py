"""Faults that other tools for capacity expansion have had. `grids.py` gives the grid that each starts from."""

import pytest

import gridworth
from tests.expansion.grids import (
    SUN,
    WIND,
    M,
    about,
    built,
    costs,
    expanded,
    may,
    offer,
    offering,
    oil,
    refusal,
    taken,
    total_usd,
)
from tests.paper import battery, plant, unit


def test_a_late_build_bears_only_the_carrying_charges_within_the_horizon(case):
    rows, value = [offer("wind", 5000, 20, last_year=2030)], {"discount_rate": 0.1}
    plan = expanded(case, rows, (2030, 2031), value=value, renewables=[WIND])
    assert built(plan, "wind") == about(10, 0)
    assert costs(plan, 10.193 * M)


def test_a_study_of_the_plan_keeps_a_plant_as_long_as_the_plan_did(case):
    tables = {"renewables": [WIND, plant("pv", 1, 0)], "keys": {"fleet.resources": ["pv"]}}
    folder = offering(case, [offer("wind", 1200, 3, last_year=2030)], (2030, 2033), **tables)
    result = gridworth.expand(folder)
    plan = result.summary["plans"]["reference"]
    assert built(plan, "wind") == about(10, 0)
    assert costs(plan, 20.76 * M)
    (folder / "candidates.csv").unlink()
    result.tables["changes"].to_csv(folder / "changes.csv")
    study = gridworth.study(folder)
    assert total_usd(study.summary["plans"]["reference"]["system"]) == pytest.approx(20.76 * M)
    assert study.tables["reference/system_by_year"]["fuel_usd"].tolist() == about(0, 0, 0, 8.76 * M)


def test_closing_a_candidate_keeps_what_was_built(case):
    plan = expanded(case, [offer("wind", 1000, 10, last_year=2030)], (2030, 2032), renewables=[WIND])
    assert built(plan, "wind") == about(10, 0)
    assert costs(plan, 3 * M)


def test_a_total_limit_holds_over_all_periods(case):
    rows = [offer("wind", 1000, 10, max_mw=8, max_mw_per_year=3)]
    plan = expanded(case, rows, (2030, 2031, 2032, 2033), renewables=[WIND])
    assert built(plan, "wind") == about(3, 3, 2, 0)
    assert costs(plan, 15.64 * M)


@pytest.mark.parametrize(("usd_per_kw", "retired", "usd"), [(100, [(2030, "second")], 8.76 * M), (80, [], 8.684 * M)])
def test_an_existing_plant_must_earn_its_fixed_om(case, usd_per_kw, retired, usd):
    units = [oil(), unit("second", 10, 90, fixed_om_usd_per_kw_year=usd_per_kw)]
    plan = expanded(case, [may("retire", "second")], units=units)
    assert taken(plan, "retire") == retired
    assert costs(plan, usd)


def test_storage_losses_do_not_meet_the_renewable_target(case):
    tables = {"units": [oil(min_mw=6, must_run=True)], "renewables": [WIND], "storage": [battery(1, 4, 0.5)]}
    keys = {"planning.renewable_target.2030": 0.5}
    problem = refusal(case, [offer("wind", 10), offer("battery", 10)], keys=keys, **tables)
    assert "50.0% in 2030: 40.0% is the most, 8,760 MWh short" in problem.message
    assert "must-run 'old' is 60.0% of the load" in problem.message
    assert problem.column == "planning.renewable_target"


def test_no_capacity_credit_is_fixed(case):
    tables = {"units": [oil(5), unit("firm", 1, 100)], "renewables": [SUN]}
    plan = expanded(case, [offer("sun", 100), offer("firm", 1000)], **tables)
    assert built(plan, "sun") + built(plan, "firm") == about(10, 5)
    assert costs(plan, 10.38 * M)


def test_the_limits_of_a_block_are_not_those_of_the_whole_plant(case):
    units = [oil(), unit("engine", 4, 50, min_mw=2)]
    plan = expanded(case, [offer("engine", 100, block_mw=4)], units=units)
    assert built(plan, "engine") == [12]
    assert costs(plan, 5.58 * M)


def test_the_build_holds_reserve(case):
    tables = {
        "units": [unit("new", 1, 50, reserves="up")],
        "reserves": [{"name": "up", "direction": "up", "base_mw": 3}],
    }
    plan = expanded(case, [offer("new", 100)], **tables)
    assert built(plan, "new") == about(13)
    assert costs(plan, 5.68 * M)

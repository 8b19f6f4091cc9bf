"""Frequency security. At 60 Hz and 3 Hz/s, each MW lost needs 10 MW·s."""

import pytest
from pytest import approx

from tests.paper import A, B, battery, column, outage, plant, unit

ROCOF = {"frequency.rocof_hz_per_s": 3}


def reserve(kind, **columns):
    return [{"name": "r", "direction": "up", "kind": kind} | columns]


def test_a_unit_makes_no_more_than_the_others_inertia_can_lose(run):
    result = run([80], [A(inertia_s=5), B(inertia_s=2, rating_mva=250)], settings=ROCOF)
    assert (column(result, "output_mw", "A"), column(result, "output_mw", "B")) == (approx([50]), approx([30]))


def test_fast_reserve_stands_in_for_inertia(run):
    # Fifteen minutes of 20 MW takes 5 MWh, which is all that the battery can give.
    store = battery(100, 5, 1, reserves="r", initial_soc=1)
    tables = {"storage": [store], "reserves": reserve("fast", duration_minutes=15), "settings": ROCOF}
    result = run([80], [A(inertia_s=5), B(inertia_s=2.5)], **tables)
    assert column(result, "output_mw", "A") == approx([70])


@pytest.mark.parametrize("keys", [ROCOF | {"frequency.largest_loss_mw": 25}, {"frequency.min_inertia_mws": 250}])
@pytest.mark.parametrize(("store_s", "units_on"), [(0, 3), (5, 2)])
def test_floor_keeps_enough_twins_on(run, keys, store_s, units_on):
    units = [unit(name, 10, min_mw=4, inertia_s=10) for name in "WXYZ"]
    store = battery(10, 0, inertia_s=store_s)
    result = run([40], units, renewables=[plant("pv", 40)], storage=[store], settings=keys)
    assert result.summary["production_cost_usd"] == approx(40 * units_on)
    assert result.summary["curtailed_mwh_by_cause"] == approx({"inertia": 4 * units_on})


def test_inertia_that_cannot_be_had_is_named_and_priced_apart(run):
    result = run([50], [A(inertia_s=2)], settings={"frequency.min_inertia_mws": 250})
    assert (result.summary["production_cost_usd"], result.summary["penalty_usd"]) == approx((500, 5_000))
    assert "50.0 MW·s-hours of inertia is short, at 2021-06-01 00:00." in result.warnings


@pytest.mark.parametrize("group", [{"name": "east"}, {"name": "any", "units": "Y; Z"}])
def test_a_group_keeps_its_units_on(run, group):
    units = [unit(name, 10, min_mw=4, group="east" * (name != "X")) for name in "XYZ"]
    result = run([40], units, renewables=[plant("pv", 40)], groups=[group | {"min_on": 2}])
    assert result.tables["commitment"].iloc[0].tolist() == [0, 1, 1]
    assert result.summary["curtailed_mwh_by_cause"] == approx({"units on": 8})


@pytest.mark.parametrize("mid_term", [False, True])
def test_a_floor_under_output_holds_until_renewables_waive_it(run, mid_term):
    """The wind could serve all the load in each hour, and is over 1.5 times the load only in the second."""
    group = {"name": "steam", "units": "A", "min_on": 1, "min_mw": 30, "waived_above_share": 1.5}
    tables = {"renewables": [plant("wind", 120, kind="wind")], "groups": [group], "outages": [outage("A", 3, 4)]}
    result = run([100, 70, 80, 100], [A(min_mw=10)], settings={"dispatch.mid_term": mid_term}, **tables)
    assert column(result, "output_mw", "A") == approx([30, 0, 30, 0])
    assert result.summary["curtailed_mwh_by_cause"]["output floor"] == approx(60)
    assert "30.0 MWh is short of the floor under the group 'steam', at 2021-06-01 03:00." in result.warnings


def test_inverters_are_capped_and_charging_counts_as_load(run):
    tables = {"renewables": [plant("pv", 200, kind="wind"), plant("steam", 5)], "storage": [battery(20, 100)]}
    result = run([100], settings={"frequency.max_inverter_share": 0.6}, **tables)
    assert column(result, "output_mw", "A") == approx([35])
    assert result.summary["curtailed_mwh_by_cause"] == approx({"inverter share": 140})
    result = run([100], [A(min_mw=43, must_run=True)], settings={"frequency.max_inverter_share": 0.6}, **tables)
    assert (column(result, "output_mw", "pv"), column(result, "output_mw", "battery")) == (approx([72]), approx([-20]))


@pytest.mark.parametrize(
    ("kind", "quick", "cost_usd"),
    [("non_spinning", True, 800), ("non_spinning", False, 1200), ("spinning", True, 1200)],
)
def test_only_a_quick_unit_holds_reserve_while_off(run, kind, quick, cost_usd):
    units = [A(), B(min_mw=10, quick_start=quick, reserves="r")]
    assert run([80], units, reserves=reserve(kind, base_mw=30)).summary["production_cost_usd"] == approx(cost_usd)


@pytest.mark.parametrize("step", [1, 5])
def test_no_standby_within_minimum_down_time_or_on_outage(run, step):
    units = [A(), B(min_mw=10, quick_start=True, reserves="r", initial_h=-1, min_down_h=4)]
    result = run([80] * 5, units, step, reserves=reserve("non_spinning", base_mw=30), outages=[outage("B", 4, 5)])
    assert column(result, "hourly", "reserve_shortfall_mw") == approx([30, 30, 0, 0, 30])


@pytest.mark.parametrize(
    ("tables", "column_or_key"),
    [
        ({"settings": ROCOF}, "frequency.rocof_hz_per_s"),
        ({"settings": {"frequency.largest_loss_mw": 5}}, "frequency.largest_loss_mw"),
        ({"groups": [{"name": "east", "min_on": 1}]}, "units"),
        ({"groups": [{"name": "east", "units": "A", "min_on": 2}]}, "min_on"),
        ({"groups": [{"name": "east", "units": "A", "min_mw": 101}]}, "min_mw"),
        ({"groups": [{"name": "east", "units": "A"}]}, "min_on"),
        ({"reserves": reserve("fast"), "units": [A(reserves="r")]}, "reserves"),
    ],
)
def test_faults_are_placed(problems, tables, column_or_key):
    assert [problem.column for problem in problems([100], **tables)] == [column_or_key]


def test_under_a_full_inverter_cap_one_more_mw_of_pv_saves_nothing(run):
    result = run([100], renewables=[plant("pv", 80, kind="solar")], settings={"frequency.max_inverter_share": 0.5})
    hour = result.tables["hourly"].iloc[0]
    assert hour[["curtailed_mw", "marginal_resource", "marginal_heat_rate_mmbtu_per_mwh"]].tolist() == [
        30,
        "curtailment",
        0,
    ]

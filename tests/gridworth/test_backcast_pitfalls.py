"""Records that could give a wrong figure, or a wrong cause, that looks right."""

import pytest
from pytest import approx

import gridworth
from gridworth.exhibits.backcast_text import backcast_view, beside_value
from systems.problems import InputError
from systems.reading.folder import read_case
from tests.gridworth.test_backcast import causes, figures, windy, with_floor
from tests.paper import A, B, battery, unit, write_case


def record_of(tmp_path, rows, **keys):
    """On two days from 30 June."""
    settings = {"record.A": {"file": "report.csv"} | keys}
    case = write_case(tmp_path / "case", [50] * 48, [A()], times=two_days(), settings=settings)
    (case / "report.csv").write_text(rows)
    return read_case(case).records[0]


def two_days():
    return [f"2021-{day} {hour:02}:00" for day in ("06-30", "07-01") for hour in range(24)]


@pytest.mark.parametrize(
    ("rows", "keys", "rates"),
    [
        ("month,A (MMBtu/month)\n2021-06,720\n2021-07,1488", {"quantity": "fuel"}, (1, 2)),
        ("month,A (MWh/month)\n2021-06,720\n2021-07,1488", {}, (1, 2)),
        ("date,A (t/day)\n2021-06-30,6\n2021-07-01,12", {"quantity": "fuel", "mmbtu_per_unit": 40}, (10, 20)),
        ("date,A (MWh)\n2021-06-03,672\n2021-07-01,1344\n2021-07-29,1", {}, (1, 2)),
        ("month,A (MWh)\n2021-05,1464\n2021-07,2976", {"step_months": 2}, (1, 2)),
    ],
)
def test_a_total_is_spread_over_the_hours_that_it_is_of(tmp_path, rows, keys, rates):
    assert record_of(tmp_path, rows, **keys).values[[0, -1]] == approx(rates)


@pytest.mark.parametrize("months", [(6, 8), (1, 3, 5, 7, 8)])
def test_months_with_gaps_are_not_taken_for_longer_steps(tmp_path, months):
    rows = "\n".join(["month,A (MWh)", *(f"2021-{month:02},720" for month in months)])
    with pytest.raises(InputError, match="step_months = 1 if months are missing"):
        record_of(tmp_path, rows)


def test_an_interval_is_not_split_between_months(tmp_path):
    keys = {"record.A": {"file": "report.csv", "step_minutes": 2880}}
    case = write_case(tmp_path / "case", [50] * 48, [A()], times=two_days(), settings=keys)
    (case / "report.csv").write_text("date,A (MWh)\n2021-06-30,3000")
    months = gridworth.backcast(case).summary["record"]["A"]["months"]
    assert {label: figures(one) for label, one in months.items()} == {"2021-06-30 to 2021-07-01": approx((2400, 3000))}


def test_a_price_on_a_network_is_of_a_place_that_it_has(tmp_path):
    """The line is full, so A sets the price in the north and B in the south."""
    buses = [{"name": "north", "load_share": 0}, {"name": "south", "load_share": 1}]
    lines = [{"name": "tie", "from_bus": "north", "to_bus": "south", "reactance_pu": 0.1, "limit_mw": 60}]
    keys = {"record.lmp": {"column": "price_usd_per_mwh", "quantity": "price", "of": "north"}}
    units, profiles = [A(bus="north"), B(bus="south")], {"price_usd_per_mwh": [12] * 2}
    case = write_case(tmp_path / "case", [150] * 2, units, settings=keys, profiles=profiles, buses=buses, lines=lines)
    assert figures(gridworth.backcast(case).summary["record"]["lmp"]) == approx((10, 12))
    for of, said in (("nort", "write 'north'"), ("north; south", "a price is of one thing")):
        with pytest.raises(InputError, match=said):
            gridworth.backcast(case, overrides={"record.lmp.of": of})


def metered(folder, load, units, readings_mw, **tables):
    keys = {f"record.{name}.column": f"{name}_mw" for name in readings_mw}
    profiles = {f"{name}_mw": mw for name, mw in readings_mw.items()}
    return gridworth.backcast(write_case(folder, load, units, settings=keys, profiles=profiles, **tables))


@pytest.mark.parametrize(
    ("budget", "basis"),
    [
        ({"max_mwh": 240}, "balance"),
        ({"max_mwh": 2400}, "test"),
        ({"min_mwh": 240, "max_mwh": 240}, "input"),
        ({"min_mwh": 240, "max_mwh": 240, "month": 1}, "test"),
    ],
)
def test_a_dam_that_uses_all_its_water_is_no_test(tmp_path, budget, basis):
    budgets = [{"name": "water", "resources": "dam", "period": "day"} | budget]
    result = metered(tmp_path / "case", [50] * 24, [A(), unit("dam", 30, 6)], {"dam": [10] * 24}, budgets=budgets)
    assert result.summary["record"]["dam"]["basis"] == basis


def test_shed_load_that_the_run_sheds_too_is_no_cause(tmp_path):
    assert not causes(metered(tmp_path / "case", [120] * 48, [A()], {"A": [100] * 48}))


def test_a_record_of_only_the_hours_of_charging_shows_no_waste(tmp_path):
    """The battery fills from A in each low hour, and displaces B in the next."""
    readings_mw = {"battery": [-10, ""] * 48}
    assert not causes(metered(tmp_path / "case", [50, 150] * 48, None, readings_mw, storage=[battery(10, 10)]))


def test_a_change_of_fuel_is_no_stop_and_fuels_add_up_to_the_load(tmp_path):
    """A burns only the cheaper gas, and the operator burnt both. They add up to 40 MW of a load of 50."""
    fuels = [{"name": "oil", "price_usd_per_mmbtu": 2}, {"name": "gas", "price_usd_per_mmbtu": 1}]
    readings_mw = {"oil": [30] * 48, "gas": [10] * 48}
    result = metered(tmp_path / "case", [50] * 48, [A(other_fuels="gas")], readings_mw, fuels=fuels)
    assert list(causes(result)) == ["energy_balance"] and "starts" not in result.summary["record"]["oil"]


def test_output_against_a_record_of_none_is_a_miss(tmp_path):
    summary = metered(tmp_path / "case", [120, 50], None, {"B": [0, 0]}).summary
    said = {one["code"]: one["message"] for one in summary["warning_details"]}
    assert "MWh where the record has none" in said["backcast_record_is_zero"] and "backcast_tests_nothing" not in said
    assert "B, output some against none recorded" in next(beside_value(backcast_view(summary)))


def test_the_settings_for_a_floor_lift_a_waiver_that_the_record_lacks(tmp_path):
    groups = [{"name": "diesel", "min_mw": 20, "waived_above_share": 1}]
    case = windy(tmp_path / "case", with_floor(20), groups=groups)
    again = gridworth.backcast(case, overrides=causes(gridworth.backcast(case))["output_floor"])
    assert again.summary["record"]["diesel"]["relative_error"] == approx(0, abs=1e-6)


def test_a_fuel_that_is_burnt_to_its_limit_is_no_test(tmp_path):
    """A may burn 100 MMBtu an hour of the cheaper gas."""
    gas = {"name": "gas", "price_usd_per_mmbtu": 1, "max_mmbtu_per_year": 876_000}
    keys = {f"record.{name}": {"quantity": "fuel", "column": "burnt", "unit": "MMBtu"} for name in ("gas", "A")}
    tables = {"fuels": [{"name": "oil", "price_usd_per_mmbtu": 2}, gas], "profiles": {"burnt": [100] * 2}}
    case = write_case(tmp_path / "case", [50] * 2, [A(other_fuels="gas")], settings=keys, **tables)
    records = gridworth.backcast(case).summary["record"]
    assert (records["gas"]["basis"], records["A"]["basis"]) == ("balance", "test")

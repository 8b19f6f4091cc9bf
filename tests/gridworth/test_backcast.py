"""Backcasts of grids that are small enough to work out on paper."""

import json
import shlex

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import gridworth
from gridworth.studies.backcast.least_squares import best_of, minimize
from systems.reading.folder import read_case
from tests.paper import A, B, battery, command_here, plant, unit, write_case

WIND = [hour % 11 / 10 for hour in range(96)]


def windy(folder, metered_mw, settings=None, **tables):
    """A load of 50 MW, and 60 MW of wind that rises from nothing to full over 11 hours."""
    units = [unit(name, 40, usd, min_mw=5, group="diesel") for name, usd in (("one", 10), ("two", 12))]
    keys = {"record.diesel.column": "metered_mw"} | (settings or {})
    profiles = {"breeze": WIND, "metered_mw": metered_mw}
    wind = [plant("wind", 60, "breeze", "wind")]
    return write_case(folder, [50] * 96, units, 48, settings=keys, profiles=profiles, renewables=wind, **tables)


def with_floor(floor_mw, waived=9):
    return [0 if 60 * share > 50 * waived else max(50 - 60 * share, floor_mw) for share in WIND]


def figures(one):
    return one["simulated"], one["recorded"]


def causes(result):
    return {cause["code"]: cause["settings"] for cause in result.summary["causes"]}


def test_totals_starts_and_the_mean_day_cover_only_the_recorded_hours(tmp_path):
    """B makes the load above 100 MW: 0, 20, 0, 50, 30, 0. The meter has no reading in the fifth hour."""
    keys = {
        "record.B": {"column": "b", "unit": "kW"},
        "record.cost": {"column": "price_usd_per_mwh", "quantity": "price"},
    }
    profiles = {"b": [10_000, 30_000, 20_000, 40_000, "", 0], "price_usd_per_mwh": [20] * 6}
    case = write_case(tmp_path / "case", [90, 120, 80, 150, 130, 70], settings=keys, profiles=profiles)
    result = gridworth.backcast(case)
    own = result.summary["record"]["B"]
    assert (*figures(own), own["relative_error"], own["unit"], own["hours"]) == approx((70, 100, -0.3, "MWh", 5))
    assert (figures(own["starts"]), figures(own["hours_on"])) == ((2, 0), (2, 4))
    assert own["hourly"]["mean_absolute_error"] == approx(10)
    assert result.tables["record_duration"].loc[["0%", "50%", "100%"], "B / recorded"].tolist() == [40, 20, 0]
    assert figures(result.summary["record"]["cost"]) == approx((30, 20))
    assert "backcast_misses" in {one["code"] for one in result.summary["warning_details"]}


@pytest.fixture
def monthly(tmp_path):
    """31 days from 1 June at 50 MW, which A serves at 10 MMBtu/MWh."""
    case = write_case(tmp_path / "case", [50] * 744, [A()], 48)
    rows = ["month,gross (MWh),station (MWh),oil (bbl)", "2021-05,1,1,1", "2021-06,42000,2000,80000", "2021-07,1,1,1"]
    (case / "report.csv").write_text("\n".join(rows))
    return case


def test_a_monthly_report_gives_a_heat_rate_over_the_whole_months(monthly):
    keys = {"record.A": {"file": "report.csv", "column": "gross", "less": "station"}}
    keys |= {"record.oil": {"file": "report.csv", "quantity": "fuel"}, "cells.fuels.oil.heat_content_mmbtu_per_bbl": 6}
    summary = gridworth.backcast(monthly, overrides=keys).summary
    assert figures(summary["record"]["A"]) == approx((36_000, 40_000))
    assert figures(summary["record"]["oil"]) == approx((360_000, 480_000))
    assert figures(summary["heat_rates"]["A"]["months"]["2021-06"]) == approx((10_000, 12_000))
    assert [summary["record"][name]["basis"] for name in ("A", "oil")] == ["balance", "test"]
    assert [cause["code"] for cause in summary["causes"]] == ["fuel_curves", "energy_balance"]
    week = gridworth.backcast(monthly, overrides=keys, days=7).summary["record"]["oil"]
    assert figures(week) == (None, None) and "no whole interval" in week["note"]


@pytest.mark.parametrize(
    ("rows", "keys", "days"),
    [
        ("year,A (MWh)\n2020,1\n2021,8760", {}, 365),
        ("year,A (MWh)\n2021,8760", {}, 365),
        ("date,A (MWh)\n2020-12-31,1\n2021-12-31,8760", {}, 365),
        ("year,quarter,A (MWh)\n2021,Q1,1\n2021,Q2,2184", {}, 91),
        ("date,A (MWh)\n2021-01-01,1\n2021-04-01,2184\n2021-07-01,1", {}, 91),
        ("date,A (MWh)\n2021-06-01,720", {"step_months": 1}, 30),
    ],
)
def test_a_long_interval_is_spread_over_its_own_hours(tmp_path, rows, keys, days):
    case = write_case(tmp_path / "case", [50] * 24)
    (case / "report.csv").write_text(rows)
    source = ", ".join(['file = "report.csv"', *(f"{key} = {value}" for key, value in keys.items())])
    (record,) = read_case(case, [f"record.A={{{source}}}"]).records
    assert (record.values.tolist(), set(record.interval_h)) == ([1] * 24, {24 * days})


def test_what_the_case_is_told_is_marked(tmp_path):
    keys = {"record.wind.column": "metered_mw", "record.lost": {"of": "wind", "quantity": "curtailment"}}
    keys["record.lost"]["column"] = "metered_mw"
    case = windy(tmp_path / "case", with_floor(20), keys)
    bases = {name: own["basis"] for name, own in gridworth.backcast(case).summary["record"].items()}
    assert bases == {"diesel": "test", "wind": "input", "lost": "test"}


@pytest.mark.parametrize("waived", [9, 1])
def test_the_settings_for_a_floor_reproduce_the_record(tmp_path, waived):
    case = windy(tmp_path / "case", with_floor(20, waived))
    found = causes(gridworth.backcast(case))
    assert ("never_stops" in found) == (waived == 9) and "cells.groups.diesel.min_mw=20.0" in found["output_floor"]
    again = gridworth.backcast(case, overrides=found["output_floor"])
    assert again.summary["record"]["diesel"]["hourly"]["mean_absolute_error"] == approx(0, abs=1e-6)
    assert not causes(again)


def test_reserve_storage_and_a_long_stop_are_seen_in_the_record(tmp_path):
    """The operator kept B on beside A, never used C, and took 10 MW into the battery in half the hours."""
    metered = {"A_mw": [60] * 96, "B_mw": [20] * 96, "C_mw": [0] * 96, "battery_mw": [-10, 1] * 48}
    keys = {f"record.{name.removesuffix('_mw')}.column": name for name in metered}
    units, reserves = [A(reserves="spin"), B(reserves="spin"), unit("C", 10, 5)], [{"name": "spin", "direction": "up"}]
    tables = {"storage": [battery(10, 10)], "reserves": reserves}
    found = causes(gridworth.backcast(write_case(tmp_path / "case", [80] * 96, units, 48, 0, keys, metered, **tables)))
    assert found["reserve_held"] == ["cells.reserves.spin.base_mw=220.0"]
    assert found["storage_return"] == ["cells.storage.battery.round_trip_efficiency=0.1"]
    assert found["never_stops"] == ["cells.units.B.must_run=true"] and "outages" in found


@pytest.mark.exhibits
def test_a_fit_sees_only_the_first_part_and_a_study_names_it(tmp_path):
    """The floor is 20 MW for two days, and then 26."""
    metered = with_floor(20)[:48] + with_floor(26)[48:]
    case = windy(tmp_path / "case", metered, {"fleet.resources": ["wind"]})
    before = (case / "case.toml").read_bytes()
    fit = ["cells.groups.diesel.min_mw=0..37", "valuation.discount_rate=0.01..0.1"]
    done = command_here("backcast", case, *(f"--fit={one}" for one in fit), "--out", tmp_path / "out")
    summary = json.loads((tmp_path / "out/summary.json").read_bytes())
    own, inputs = summary["record"]["diesel"], summary["fit"]["inputs"]
    assert [one["value"] for one in inputs.values()] == [approx(20, abs=0.1), None]
    assert own["seen"]["relative_error"] == approx(0, abs=0.003)
    assert figures(own["unseen"]) == approx((sum(with_floor(20)[48:]), sum(metered[48:])), rel=0.003)
    assert summary["fit"]["settings"][0] in done.stdout and (case / "case.toml").read_bytes() == before
    assert gridworth.audit(tmp_path / "out").summary["ok"]
    through_a_shell = shlex.split(" ".join(summary["fit"]["settings"]))
    assert read_case(case, through_a_shell).settings.backcast.fitted == ["cells.groups.diesel.min_mw"]

    (case / "case.toml").write_bytes("\n".join([*summary["fit"]["settings"], ""]).encode() + before)
    done = command_here("study", case, "--out", tmp_path / "study")
    assert gridworth.load(tmp_path / "study").summary["backcast"]["record"]["diesel"]["unseen"] == approx(own["unseen"])
    for page in (done.stdout, (tmp_path / "study/report.html").read_text(encoding="utf-8")):
        assert "Backcast error" in page and "Fitted to the record: cells.groups.diesel.min_mw" in page
    assert gridworth.audit(tmp_path / "study").summary["ok"]

    summary["record"]["diesel"]["unseen"]["recorded"] -= 100
    (tmp_path / "out/summary.json").write_text(json.dumps(summary))
    found = {one["subject"] for one in gridworth.audit(tmp_path / "out").summary["violations"]}
    assert "record.diesel.unseen.recorded" in found


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.lists(st.floats(-0.3, 1.3), min_size=1, max_size=3))
def test_the_search_finds_the_least_of_a_curved_misfit_within_its_bounds(target):
    def residuals(points):
        return [np.exp(point) - np.exp(target) for point in points]

    best = best_of(minimize(residuals, len(target), lambda point: tuple(np.round(point, 4))))
    least = np.exp(np.clip(target, 0, 1)) - np.exp(target)
    assert np.linalg.norm(residuals([best])[0]) <= 1.02 * np.linalg.norm(least) + 0.03


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--set", "record.disel.column=metered_mw"], "write 'diesel'"),
        (["--set", "record.diesel.quantity=fuel", "--set", "record.diesel.unit=bbl"], "mmbtu_per_unit"),
        (["--fit", "load.scale=1.1..0.9"], "lower value first"),
        (["--fit", "load.scal=0.9..1.1"], "write 'scale'"),
        (["--fit", "units.one.min_mw=0..9"], "cells.units.ROW.COLUMN"),
        (["--fit", "cells.units.on.min_mw=0..9"], "write 'one'"),
        (["--fit", "cells.groups.diesel.min_mw=0..90"], "key cells.groups.diesel.min_mw"),
        (["--fit", "record.diesel.weight=0..9"], "would change the record"),
        (["--fit", "load.scale=0.9..1.1", "--fit-days", "4"], "--fit-days 1 to 3"),
        (["--fit", "cells.units.one.min_mw=0..9"], "refused at the lower end"),
        (["--set", "record.diesel.quantity=fuel", "--set", "record.diesel.unit=tonnes"], "mmbtu_per_unit = 40"),
        (["--set", "record={}"], "no [record]"),
    ],
)
def test_bad_input_is_refused_with_a_fix(tmp_path, words, said):
    done = command_here("backcast", windy(tmp_path / "case", with_floor(20)), *words, "--out", tmp_path / "out")
    assert (done.returncode, said in done.stderr, (tmp_path / "out").exists()) == (2, True, False), done.stderr

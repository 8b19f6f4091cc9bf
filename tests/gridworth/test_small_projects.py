"""A project that is lost in the MIP gap. A paper case has no gap, so each run is given one of $1,000.

A is 100 MW of coal at $10 a MWh, and B is 200 MW of oil at $50. With a peak of 200 MW, the wider runs reach 20 MW.
"""

import json
import shutil
from functools import reduce
from operator import getitem

import pytest
from pytest import approx

import gridworth
from gridworth.exhibits.drawings.maps import avoided_cost_map
from gridworth.exhibits.result_index import year_views
from gridworth.exhibits.workbook import build_book
from tests.gridworth.choosing import codes, one_year
from tests.gridworth.plans import change, planned
from tests.paper import A, B, battery, command_here, flat_keys, plant, unit, write_case, year_of

KEYS = {"fleet.resources": ["pv"], "adequacy.samples": 2} | flat_keys({"life_years": 1, "discount_rate": 0})
FUELS = [{"name": name, "price_usd_per_mmbtu": 1, "co2_kg_per_mmbtu": kg} for name, kg in (("coal", 100), ("oil", 50))]
KINKED = {"units": [A(fuel="coal"), B()], "renewables": [plant("pv", 1)], "fuels": FUELS, "settings": KEYS}
YEAR = ("plans", "reference", "years", "2021")


@pytest.fixture(scope="module", autouse=True)
def gaps():
    from dispatch.model.rolling_horizon import RollingHorizon

    def with_a_gap(*arguments, joined=RollingHorizon.run):
        run = joined(*arguments)
        run.windows[["bound_usd", "gap_usd"]] += [-1000, 1000]
        return run

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(RollingHorizon, "run", with_a_gap)
        patch.setattr("gridworth.exhibits.exhibits", lambda result: {})
        yield


@pytest.fixture(scope="module")
def kinked(gaps, tmp_path_factory):
    """At 105 MW, B is marginal for the first 5 MW of the project, and then A. At 200 MW, B always is."""
    root = tmp_path_factory.mktemp("kinked")
    shown = command_here("study", write_case(root / "case", [105, 200], **KINKED), "--out", root / "out")
    return root / "out", " ".join(shown.stdout.split())


def bar_of(year):
    return [year[f"avoided_cost{end}_usd"] for end in ("_low", "", "_high")]


def findings(folder):
    return [one["subject"] for one in gridworth.audit(folder).summary["violations"] if one["rule"] != "files"]


def test_every_figure_is_the_central_difference_and_the_bar_holds_the_kink(kinked):
    """From −20 to 21 MW, B makes 41 + 25 MWh less and A 16 less. The chord below zero is the true $100 a MW."""
    result = gridworth.load(kinked[0])
    year, usd = year_of(result), (66 * 50 + 16 * 10) / 41
    assert bar_of(year) == approx([usd - (100 - usd) - 1000 / 41, usd, 100 + 1000 / 41])
    assert year["avoided_fuel_mmbtu_by_fuel"] == approx({"coal": 160 / 41, "oil": 3300 / 41})
    assert [year["avoided_co2_t"], year["avoided_energy_mwh"]] == approx([(16 + 165) / 41, 2])
    assert [year["gross_benefit_usd"], year["displaced_heat_rate_mmbtu_per_mwh"]] == approx([usd, usd / 2])
    assert result.summary["plans"]["reference"]["levelized_usd_per_mwh"]["fuel"] == approx(usd / 2)
    assert year["measurement"]["difference"] == approx({"cost_usd": 100, "low_usd": -900, "high_usd": 1100})
    weights = {run["run"]: run["weight"] for run in year["measurement"]["slope"]["runs"]}
    assert weights == approx({"with_minus_20_mw": 1 / 41, "without": 0, "with_21_mw": -1 / 41})
    assert "measured by the slope" in kinked[1]
    assert "−20, 0 and 21 MW" in kinked[1]
    assert avoided_cost_map(*year_views(result))["data"][0]["z"][0][:2] == approx([1410 / 41, 50], abs=0.05)
    sheet = next(sheet for sheet in build_book(result)[0].sheets if sheet.name == "Slope")
    assert [cell.value for (_, at), (cell, style) in sheet.cells.items() if at and style == "total"] == approx([usd])


@pytest.mark.slow
def test_the_audit_finds_each_edit(kinked, tmp_path):
    folder = shutil.copytree(kinked[0], tmp_path / "copy")
    assert findings(folder) == []
    edits = [
        ("avoided_cost_high_usd", ("avoided_cost_high_usd",), 110),
        ("avoided_fuel_mmbtu_by_fuel.coal", ("avoided_fuel_mmbtu_by_fuel", "coal"), 0),
        ("measurement.slope.runs", ("measurement", "slope", "runs", 1, "weight"), 1e-4),
        ("measurement.slope.runs", ("measurement", "slope", "runs", 2, "multiple"), 20),
        ("measurement.slope.curvature_usd", ("measurement", "slope", "curvature_usd"), 0),
        ("measurement.method", ("measurement", "method"), "difference"),
    ]
    for subject, (*path, key), forged in edits:
        summary = json.loads((kinked[0] / "summary.json").read_bytes())
        reduce(getitem, (*YEAR, *path), summary)[key] = forged
        (folder / "summary.json").write_text(json.dumps(summary))
        assert subject in findings(folder)
    shutil.copy(kinked[0] / "summary.json", folder)
    shutil.copy(folder / "without/output_mw.csv", folder / "with_minus_20_mw")
    assert any(subject.startswith("with_minus_20_mw/") for subject in findings(folder))


# On each of these grids the cost curve is straight for 20 MW, so the slope must give the exact runs' difference.
# Up reserve comes from A alone, which must then leave cheap energy to B.
RESERVES = [{"name": "up", "direction": "up", "base_mw": 20, "variable_fraction": 0.3, "load_fraction": 0.1}]
SOLAR = plant("pv", 1, "sun", "solar")
HELD = {"units": [A(fuel="coal", reserves="up"), B()], "reserves": RESERVES, "renewables": [SOLAR]}
INTEGRATION = {"fleet.integration_cost": True}
WITH_STORAGE = {"storage": [battery(1, 1, initial_soc=0)], "load": [60, 200]}
STRAIGHT = {
    "load stands for less output": HELD | {"settings": INTEGRATION},
    "a plant of the same shape gives it up": HELD
    | {"renewables": [SOLAR, plant("old", 30, "sun", "solar")], "settings": INTEGRATION},
    "it is curtailed": {"renewables": [plant("pv", 1), plant("old", 200, "sun")]},
    "it ends a shortage": {"units": [A(fuel="coal"), unit("B", 40, 50)]},
    "the inverter cap binds": {
        "renewables": [plant("pv", 1, 1, "solar"), plant("old", 100, "sun", "wind")],
        "settings": {"frequency.max_inverter_share": 0.3},
    },
    "draws, on a forecast": {
        "units": [A(fuel="coal", forced_outage_rate=0.5), unit("B", 300, 50)],
        "settings": {"uncertainty": {"outage_draws": 2, "day_ahead": True, "load_error": 0.01}},
    },
    "behind a full line": {
        "units": [A(fuel="coal", bus=1), B(bus=2)],
        "renewables": [plant("pv", 1, bus=1, distributed=True)],
        "buses": [{"name": 1, "load_share": 0}, {"name": 2, "load_share": 1}],
        "lines": [{"name": "tie", "from_bus": 1, "to_bus": 2, "reactance_pu": 0.1, "limit_mw": 60}],
    },
    "a battery": WITH_STORAGE | {"settings": {"fleet.resources": ["battery"]}},
    "a hybrid": WITH_STORAGE
    | {
        "renewables": [plant("pv", 2, "sun", "solar")],
        "hybrids": [{"name": "site", "plant": "pv", "store": "battery", "limit_mw": 1}],
        "settings": {"fleet.resources": ["site"]},
    },
    "a flexible load": {
        "flexible_loads": [{"name": "cars", "capacity_mw": 1, "profile": 0.5, "advance_h": 1}],
        "load": [60, 200],
        "settings": {"fleet.resources": ["cars"]},
    },
}


def numbers(figures, path=""):
    for key, one in figures.items():
        if isinstance(one, dict):
            yield from numbers(one, f"{path}{key}.")
        elif isinstance(one, float) and not any(word in path + key for word in ("_low", "_high", "measurement")):
            yield path + key, one


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[pytest.mark.slow] * bool(at)) for at, x in enumerate(STRAIGHT)]
)
def test_on_a_straight_curve_every_figure_is_that_of_the_exact_runs(case, tmp_path, name):
    grid = KINKED | {"load": [170, 200], "profiles": {"sun": [1, 0]}} | STRAIGHT[name]
    folder = case(**grid | {"settings": KEYS | grid["settings"]})
    ours, exact = (
        gridworth.study(folder, out=tmp_path / "out"),
        gridworth.study(folder, overrides={"fleet.measure": "difference"}),
    )
    assert [year_of(one)["measurement"]["reason"] for one in (ours, exact)] == ["lost_in_gap", "forced"]
    assert year_of(exact)["gross_benefit_usd"] > 1
    assert dict(numbers(ours.summary["plans"])) == approx(dict(numbers(exact.summary["plans"])), abs=1e-4)
    assert (len(exact.summary["runs"]) < len(ours.summary["runs"]), findings(tmp_path / "out")) == (True, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("reason", "grid", "usd"),
    [
        ("resolved", {"load": [20_000], "units": [unit("B", 30_000, 50)], "renewables": [plant("pv", 300)]}, 15_000),
        ("too_large", {"renewables": [plant("pv", 50)]}, 50 * 50 + 5 * 50 + 45 * 10),
        ("has_unit", {"units": [A(), B(), unit("pv", 1, 20)], "renewables": []}, 2 * 30),
        # With 20 MW less, 19 MWh go unserved at $10,000 each.
        ("no_narrower", {"units": [A(), unit("B", 101, 50)]}, 100),
    ],
)
def test_the_difference_is_kept_and_the_reason_given(case, tmp_path, reason, grid, usd):
    result = gridworth.study(case(**KINKED | {"load": [105, 200]} | grid), out=tmp_path / "out")
    year = year_of(result)
    assert (year["measurement"]["method"], year["measurement"]["reason"]) == ("difference", reason)
    assert bar_of(year) == approx([usd - 1000, usd, usd + 1000])
    assert (("lost_in_gap" in codes(result)), findings(tmp_path / "out")) == (reason != "resolved", [])


@pytest.mark.slow
def test_a_slope_outside_the_plain_bar_is_not_taken(case):
    """At $10 a MWh the grid can make 200 MW or more, or 179 or less. With the project it needs 20 MW at $70."""
    grid = {
        "units": [unit("A", 200, 10, min_mw=200), unit("D", 179, 10), unit("B", 50, 70)],
        "renewables": [plant("pv", 1, curtailable=False)],
        "settings": KEYS | {"dispatch.surplus_usd_per_mwh": 9000},
    }
    result = gridworth.study(case([200], **KINKED | grid))
    year = year_of(result)
    assert (year["measurement"]["reason"], year["avoided_cost_usd"]) == ("contradicts", approx(2000 - 1790 - 20 * 70))
    assert any("outside the plain difference's error bar" in said for said in result.warnings)


def test_a_sweeps_small_steps_share_two_runs_on_each_stretch(case):
    """B is marginal up to 100 MW of the project, and A beyond. Here they cost $500 and $100 a MWh."""
    keys, started = KEYS | {"sweep.storage_mw_per_mw": 0}, []
    result = gridworth.sweep(
        case([200, 200], **KINKED | {"settings": keys, "units": [unit("A", 100, 100), unit("B", 200, 500)]}),
        sizes_mw=[1, 3, 150, 151],
        progress=lambda label, hours, _: hours or started.append(label),
    )
    steps = result.summary["steps"]["alone"]
    assert [step["measured_by"] for step in steps] == ["slope", "slope", "difference", "slope"]
    assert [step["avoided_cost_usd"] for step in steps] == approx([1000, 3000, 110_000, 110_200])
    for key in ("marginal_avoided_cost_usd_per_mwh", "marginal_levelized_usd_per_mwh"):
        assert steps[3][key] == approx(100)
    # The runs at 130 and 171 MW each have a weight of 1/41, and the step makes 2 MWh.
    assert steps[3]["marginal_avoided_cost_low_usd_per_mwh"] == approx(100 - 1000 / 41 / 2)
    assert len(started) == 1 + 4 + 2 + 2


@pytest.mark.slow
def test_along_a_plan_each_year_has_its_own_runs_and_the_system_cost_is_as_it_was(case, tmp_path):
    dearer = [change(2031, "set", "B", "units.vom_usd_per_mwh", 50)]
    folder = planned(case, dearer, (2030, 2031), load=(170, 200), renewables=[plant("pv", 1)])
    plan = gridworth.study(folder, out=tmp_path / "out").summary["plans"]["reference"]
    assert [year["measurement"]["method"] for year in plan["years"].values()] == ["slope", "slope"]
    assert [year["avoided_cost_usd_per_mwh"] for year in plan["years"].values()] == approx([50, 100])
    assert plan["system"]["by_year"]["2030"]["fuel_usd"] == approx(4380 * (200 * 10 + 168 * 50))
    assert findings(tmp_path / "out") == []


@pytest.mark.slow
def test_a_plan_with_candidates_takes_the_slope_at_a_fixed_build(case, tmp_path):
    result = gridworth.study(one_year(case), out=tmp_path / "out")
    assert any(said.startswith("At a fixed build: The fleet is too small") for said in result.warnings)
    assert "long_run_lost_in_gap" in codes(result)
    assert findings(tmp_path / "out") == []


def test_an_elcc_that_hangs_on_one_step_of_lole_says_so(case):
    """A fails 9.9% of the time, so a target of 0.1 days allows one day on which A is needed, and 0.095 none.

    The project gives nothing at the higher peak, and 1 MW at the lower.
    """
    load, sun = [200] + [0] * 23 + [190] + [0] * 23, [0] * 24 + [1] * 24
    grid = {
        "units": [A(forced_outage_rate=0.099), B()],
        "renewables": [plant("pv", 1, "sun")],
        "profiles": {"sun": sun},
    }
    result = gridworth.adequacy(case(load, settings={"fleet.resources": ["pv"]}, **grid))
    (said,) = (one for one in result.summary["warning_details"] if one["code"] == "elcc_coarse")
    assert said["figures"] == approx({"elcc_mw": 1, "least_mw": 0, "most_mw": 1}, abs=1e-4)

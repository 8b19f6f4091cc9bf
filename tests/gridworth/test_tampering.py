"""`audit` against edits that new hashes would hide, so none of these may rest on the rule `files`."""

import json
import shutil
from functools import reduce
from operator import getitem

import pandas as pd
import pytest

import gridworth
from tests.paper import A, B, flat_keys, plant, write_case

YEAR = ("plans", "reference", "years", "2021")


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    """Two like days, of which each is a result. Each window is given a gap of $30, as a paper case has none."""
    root = tmp_path_factory.mktemp("honest")
    keys = {"fleet.resources": ["pv"]} | flat_keys({"life_years": 2, "discount_rate": 0.1, "loss_rate": 0.05})
    grid = {
        "units": [A(vom_usd_per_mwh=1), B(min_mw=2, initial_h=-1)],
        "renewables": [plant("pv", 10, distributed=True)],
    }
    folder = write_case(root / "case", [80, 105] * 24, step=24, settings=keys, **grid)
    with pytest.MonkeyPatch.context() as patch:
        from dispatch.model.rolling_horizon import RollingHorizon

        def with_a_gap(*arguments, joined=RollingHorizon.run):
            run = joined(*arguments)
            run.windows[["bound_usd", "gap_usd"]] += [-30, 30]
            return run

        patch.setattr(RollingHorizon, "run", with_a_gap)
        patch.setattr("gridworth.exhibits.exhibits", lambda result: {})
        for day in (1, 2):
            gridworth.study(folder, start=f"2021-06-0{day}", days=1, out=root / str(day))
    assert gridworth.audit(root / "1").summary["violations"] == []
    return root


@pytest.fixture
def copy(honest, tmp_path):
    return shutil.copytree(honest / "1", tmp_path / "copy")


def summary_of(folder):
    return json.loads((folder / "summary.json").read_bytes())


def subjects(folder, summary=None):
    if summary:
        (folder / "summary.json").write_text(json.dumps(summary))
    return [one["subject"] for one in gridworth.audit(folder).summary["violations"] if one["rule"] != "files"]


def test_each_headline_figure_is_checked(copy):
    summary, own = summary_of(copy), ("plans", "reference", "methods", "hawaii")
    keys = ["fleet_available_mwh", "avoided_cost_usd_per_mwh", "avoided_energy_mwh", "avoided_starts"]
    keys += ["displaced_heat_rate_mmbtu_per_mwh", "avoided_fuel_mmbtu_by_fuel.oil", "avoided_emissions_t.co2"]
    edits = {key: (*YEAR, *key.split(".")) for key in keys} | {
        "hawaii levelized total": (*own, "levelized_usd_per_mwh", "total"),
        "levelized_usd_per_mwh": (*own[:2], "levelized_usd_per_mwh", "total"),
        "levelized_total_low_usd_per_mwh": (*own, "levelized_total_low_usd_per_mwh"),
    }
    for subject, (*path, key) in edits.items():
        place = reduce(getitem, path, summary)
        was, place[key] = place[key], 1.5 * place[key]
        assert subject in subjects(copy, summary)
        place[key] = was


def test_an_error_bar_cannot_be_taken_away(copy):
    summary = summary_of(copy)
    year, plan = reduce(getitem, YEAR, summary), summary["plans"]["reference"]
    for own in (plan, plan["methods"]["hawaii"]):
        own["levelized_total_high_usd_per_mwh"] = own["levelized_usd_per_mwh"]["total"]
    assert subjects(copy, summary) == ["levelized_total_high_usd_per_mwh"]
    summary["runs"]["with"]["gap_usd"], year["avoided_cost_high_usd"] = 0, year["avoided_cost_usd"]
    assert subjects(copy, summary) == ["with/gap_usd"]


def test_the_run_without_must_be_of_the_same_hours(honest, copy):
    summary = summary_of(copy)
    summary["runs"]["without"] = summary_of(honest / "2")["runs"]["without"]
    shutil.copytree(honest / "2/without", copy / "without", dirs_exist_ok=True)
    assert subjects(copy, summary) == ["without/hours"]


def test_hourly_columns_add_up_to_the_totals(copy):
    columns, table = ["fuel_cost_usd", "vom_usd", "co2_t", "load_mw"], pd.read_csv(copy / "with/hourly.csv")
    table[columns] *= 1.5
    table.to_csv(copy / "with/hourly.csv", index=False)
    assert subjects(copy) == [f"with/{column} in hourly.csv" for column in columns]


@pytest.mark.parametrize(
    "path",
    [
        ("plans", "reference"),
        YEAR,
        (*YEAR, "gross_benefit_usd"),
        (*YEAR, "avoided_starts"),
        ("plans", "reference", "methods", "hawaii", "levelized_usd_per_mwh"),
        ("runs", "without"),
        ("years_simulated",),
    ],
    ids="/".join,
)
def test_a_check_is_not_escaped_by_deleting_its_key(copy, path):
    summary = summary_of(copy)
    del reduce(getitem, path[:-1], summary)[path[-1]]
    with pytest.raises(gridworth.InputError, match="missing or damaged"):
        subjects(copy, summary)

"""`audit` against edits to a chosen plan, each made with new hashes so that only its own check can find it."""

import json
import shutil
from functools import partial, reduce
from operator import getitem

import pandas as pd
import pytest

import gridworth
from gridworth.results.manifest import sha256
from tests.gridworth.choosing import CANDIDATES, choosing, one_year
from tests.gridworth.plans import FUELS, build, change
from tests.paper import A, battery, plant, unit, write_case

PLAN = ("plans", "reference")


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    root = tmp_path_factory.mktemp("honest")
    folder = choosing(partial(write_case, root / "case"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gridworth.exhibits.exhibits", lambda result: {})
        patch.setenv("GRIDWORTH_STORE", str(root / "store"))
        for command in ("expand", "study"):
            getattr(gridworth, command)(folder, out=root / command)
            assert gridworth.audit(root / command).summary["violations"] == []
    return root


@pytest.fixture
def expanded(honest, tmp_path):
    return shutil.copytree(honest / "expand", tmp_path / "copy")


@pytest.fixture
def studied(honest, tmp_path):
    return shutil.copytree(honest / "study", tmp_path / "copy")


def findings(folder):
    """By subject."""
    manifest = json.loads((folder / "manifest.json").read_bytes())
    manifest["sha256"] = {name: sha256((folder / name).read_bytes()) for name in manifest["sha256"]}
    (folder / "manifest.json").write_text(json.dumps(manifest))
    found = gridworth.audit(folder).summary["violations"]
    assert "files" not in {one["rule"] for one in found}
    return {one["subject"]: " ".join(v["detail"] for v in found if v["subject"] == one["subject"]) for one in found}


def replace_text(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def edit_summary(folder, path, edit):
    summary = json.loads((folder / "summary.json").read_bytes())
    place = reduce(getitem, path[:-1], summary)
    place[path[-1]] = edit(place[path[-1]])
    (folder / "summary.json").write_text(json.dumps(summary))


def edit_table(path, column, edit):
    table = pd.read_csv(path)
    table.assign(**{column: edit(table[column])}).to_csv(path, index=False)


def more(figure):
    return 1.01 * figure + 1


def test_a_saved_plan_passes_until_it_is_past_a_limit(case, tmp_path):
    gridworth.expand(one_year(case), out=(out := tmp_path / "out"))
    assert findings(out) == {}
    replace_text(out / "inputs/candidates.csv", "ct,300,15,20", "ct,300,15,10")
    assert findings(out) == {"reference/ct": "20 MW is in service in 2030, past its max_mw of 10"}


def test_expand_checks_its_own_summary(case, monkeypatch):
    monkeypatch.setattr("dispatch.expansion.choices.most_in_service_mw", lambda *_: 30)
    with pytest.raises(gridworth.SimulationError, match="30 MW is in service in 2030, past its max_mw of 20"):
        gridworth.expand(one_year(case))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "subject", "words"),
    [
        ("wind,6000,20,70,20", "wind,6000,20,41,20", "wind", "in service in 2032, past its max_mw of 41"),
        ("wind,6000,20,70,20", "wind,6000,20,70,19", "wind", "by 2032, where max_mw_per_year adds up to 38"),
        ("wind,6000", "wind,6001", "2032 build wind", "capital_usd_per_kw is 6000.0, where row 2"),
        ("ct,300,15", "ct,300,14", "2030 build ct", "life_years is 15"),
        (",,10,", ",,8,", "2030 build ct", "20 MW is not a whole number of blocks of 8"),
        ("max_mw_per_year", "last_year", "2032 build wind", "no row of candidates.csv offers"),
    ],
)
def test_the_rows_are_held_to_the_candidates(expanded, old, new, subject, words):
    replace_text(file := expanded / "inputs/candidates.csv", old, new)
    if new == "last_year":
        replace_text(file, "70,20", "70,2031")
    assert words in findings(expanded)[f"reference/{subject}"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("units.vom_usd_per_mwh,2", "units.vom_usd_per_mwh,1", "in value from row 2 of the case's own"),
        ("ct,,,20,", "ct,,,10,", "in mw from a row in the summary"),
        ("build,battery,,,0,", "retire,B,,,,", "neither the case's own nor in the summary"),
        ("build,battery", "build,wind", "no row marks 'battery'"),
    ],
)
def test_the_saved_changes_are_the_users_and_the_summarys(expanded, old, new, words):
    replace_text(expanded / "changes.csv", old, new)
    assert words in findings(expanded)["changes.csv"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("row", "subject", "words"),
    [
        ({"action": "set", "names": ["A"], "key": "units.min_mw", "value": "0"}, "2030 set A", "no row of candidates"),
        ({"action": "build", "names": ["ct"], "mw": 0, "plans": []}, "2030 build ct", "not for this plan alone"),
    ],
)
def test_a_row_that_is_not_on_offer_is_found(expanded, row, subject, words):
    edit_summary(expanded, (*PLAN, "changes"), lambda rows: [*rows, {"year": 2030, "plans": ["reference"]} | row])
    assert words in findings(expanded)[f"reference/{subject}"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "subject"),
    [
        (("builds", "2030", "ct", "mw"), "builds of ct in 2030"),
        (("gap_usd",), "planning gap_usd"),
        (("gap",), "planning gap"),
        (("bound_usd",), "bound_usd"),
        (("objective_usd",), "objective_usd"),
        (("check", "2031", "planned_running_usd"), "2031/planned_running_usd"),
        (("check", "2031", "simulated_renewable_share"), "2031/simulated_renewable_share"),
        (("planned", "by_year", "2030", "new_capital_usd"), "planned new_capital_usd"),
        (("planned", "present_value_usd", "fuel"), "planned/present value of fuel"),
        (("system", "present_value_usd", "total"), "present value of total"),
        (("system", "by_year", "2031", "new_capital_usd"), "new_capital_usd"),
        (("system", "by_year", "2031", "fixed_om_usd"), "fixed_om_usd of the grid"),
        (("system", "by_year", "2031", "variable_om_usd"), "variable_om_usd"),
        (("system", "by_year", "2031", "fuel_usd"), "2031/running cost"),
        (("system", "by_year", "2031", "unserved_usd"), "unserved_usd"),
        (("system", "by_year", "2031", "co2_t"), "co2_t"),
        (("system", "by_year", "2031", "renewable_share"), "renewable_share"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_each_figure_of_a_plan_is_checked(expanded, path, subject):
    edit_summary(expanded, (*PLAN, *path), more)
    assert f"reference/{subject}" in findings(expanded)


@pytest.mark.slow
@pytest.mark.parametrize("subject", ["renewable share", "CO2", "risk"])
def test_a_missed_target_is_a_finding_unless_a_warning_declares_it(expanded, subject):
    if subject == "risk":
        edit_summary(expanded, (*PLAN, "system", "by_year", "2032", "risk"), lambda _: 0.11)
    else:
        old, new = ("= 0.25", "= 0.26") if subject == "renewable share" else ("= 3000000", '= 3000000, "2032" = 1000')
        replace_text(expanded / "inputs/case.toml", old, new)
    assert "no warning says so" in findings(expanded)[f"reference/2032/{subject}"]
    code = {"risk": "plan_misses_adequacy_target", "CO2": "plan_passes_co2_cap"}.get(subject)
    for year in (2031, 2032):
        said = {"code": code or "plan_misses_renewable_target", "subject": "reference", "figures": {"years": [year]}}
        edit_summary(expanded, ("warning_details",), lambda old, said=said: [*old, said | {"message": ""}])
        assert (f"reference/2032/{subject}" in findings(expanded)) == (year != 2032)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "column", "subject"),
    [
        ("without_fleet/2032/with/output_mw", "wind", "without_fleet/2032/with/wind"),
        ("2032/with/output_mw", "ct 1", "2032/with/ct 1"),
        ("without_fleet/system_by_year", "total_usd", "without_fleet/total_usd in system_by_year.csv"),
        ("planned_by_year", "curtailed_mwh", "curtailed_mwh in planned_by_year.csv"),
        ("check_by_year", "planned_total_usd", "planned_total_usd in check_by_year.csv"),
        ("builds", "mw", "builds.csv"),
        ("built_in_service", "mw", "built_in_service.csv"),
        ("deferred", "capital_usd", "capital_usd in deferred.csv"),
        ("value_by_year", "deferred_capital_usd", "long_run deferred_capital_usd by year"),
    ],
)
def test_a_studys_schedules_and_tables_are_checked(studied, file, column, subject):
    edit_table(studied / f"reference/{file}.csv", column, more)
    assert f"reference/{subject}" in findings(studied)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "subject"),
    [
        (("methods", "long_run", "levelized_usd_per_mwh", "deferred_capital"), "long_run deferred_capital"),
        (("methods", "long_run", "levelized_usd_per_mwh", "fuel"), "long_run fuel"),
        (("methods", "long_run", "levelized_total_low_usd_per_mwh"), "long_run low end"),
        (("methods", "long_run", "details", "fixed_build_usd_per_mwh"), "fixed_build_usd_per_mwh"),
        (("expansion", "gap_usd"), "long_run high end"),
        (("without_fleet", "gap_usd"), "long_run low end"),
        (("without_fleet", "system", "by_year", "2032", "new_capital_usd"), "without_fleet/new_capital_usd"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_the_long_run_value_follows_from_the_two_plans(studied, path, subject):
    edit_summary(studied, (*PLAN, *path), lambda figure: 1.5 * figure + 1e4)
    assert f"reference/{subject}" in findings(studied)


@pytest.mark.slow
def test_the_plan_without_the_fleet_has_its_own_rows_and_limits(studied):
    """It needs 0.25 × 156.06 / 0.7 = 55.7 MW of wind, where the plan with the fleet needs 41.5."""
    replace_text(studied / "inputs/candidates.csv", "wind,6000,20,70", "wind,6000,20,50")
    replace_text(studied / "reference/without_fleet/changes.csv", "ct,,,20,", "ct,,,10,")
    assert set(findings(studied)) == {"reference/without_fleet/wind", "reference/without_fleet/changes.csv"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "path", [(*PLAN, "without_fleet"), ("runs", "reference/without_fleet/2031/with")], ids="/".join
)
def test_a_check_is_not_escaped_by_deleting_its_key(studied, path):
    edit_summary(studied, path[:-1], lambda old: {key: x for key, x in old.items() if key != path[-1]})
    with pytest.raises(gridworth.InputError, match="missing or damaged"):
        findings(studied)


@pytest.mark.slow
def test_every_kind_of_choice_passes_beside_a_written_plan_that_sheds_load(case, tmp_path, store):
    """The contract ends within the horizon, and the fleet, which has a unit, lives on past it."""
    offers = [
        {"name": "site", "capital_usd_per_kw": 100, "life_years": 20, "max_mw": 10, "block_mw": 5},
        {"name": "gas", "capital_usd": 1e5, "life_years": 1},
        {"name": "A", "action": "convert", "fuels": "gas; oil", "capital_usd_per_kw": 5, "life_years": 10},
        {"name": "old", "action": "retire", "capital_usd": 1e5},
        CANDIDATES[0],
    ]
    keys = {"planning.years": [2030, 2031], "plans.written": {}, "plans.chosen": {}, "valuation.life_years": 3}
    keys |= {"valuation.degradation": 0.01, "valuation.hedge_premium": 0.1, "valuation.co2_usd_per_t": 1}
    keys |= {"fleet.resources": ["pv", "own"]}
    folder = one_year(
        case,
        keys,
        units=[A(), unit("own", 5, 8, vom_usd_per_mwh=1), unit("old", 1, 60, fixed_om_usd_per_kw_year=1e5)],
        renewables=[plant(name, 10, "breeze", "solar", fixed_om_usd_per_kw_year=9) for name in ("pv", "wind", "farm")],
        storage=[battery(1, 2, initial_soc=0)],
        hybrids=[{"name": "site", "plant": "farm", "store": "battery", "limit_mw": 10}],
        fuels=[FUELS[0], FUELS[1] | {"terminal_usd_per_year": 1e4, "take_or_pay_mmbtu_per_year": 1e5}],
        changes=[change(2030, "set", "A", "units.initial_h", -3), build(2031, "wind", 5, capital_usd_per_kw=100)],
        candidates=[offer | {"plans": "chosen"} for offer in offers],
    )
    result = gridworth.study(folder, out=tmp_path / "study")
    assert {"add", "build", "convert", "retire"} <= set(result.tables["changes"]["action"])
    assert result.summary["plans"]["chosen"]["without_fleet"]["system"]["sums"]["unserved_mwh"] > 0
    gridworth.expand(folder, without_fleet=True, out=tmp_path / "expand")
    assert findings(tmp_path / "study") == findings(tmp_path / "expand") == {}
    edit_summary(
        tmp_path / "expand",
        ("plans", "chosen", "changes"),
        lambda rows: [row for row in rows if (row["year"], row.get("key")) != (2031, "fuels")],
    )
    assert "no row retires it" in findings(tmp_path / "expand")["chosen/2030 add gas"]

"""A chosen plan as a user meets it: saved, loaded, compared, edited and copied back, and in the other commands."""

import shutil

import pandas as pd
import pytest
from pytest import approx

import gridworth
from gridworth.template import case_workbook
from tests.gridworth.choosing import CANDIDATES, choosing, codes, one_year, system_usd
from tests.gridworth.plans import change
from tests.paper import A, plant, unit

WIND, CT = CANDIDATES[:2]


def test_the_commands_that_choose_nothing_say_so_first(case):
    folder = one_year(case, {"sweep.storage_mw_per_mw": 0, "sweep.sizes_mw": [10]})
    for command in (gridworth.dispatch, gridworth.adequacy, gridworth.sweep):
        first = command(folder).summary["warning_details"][0]
        assert (first["code"], first["figures"]) == ("candidates_not_chosen", {"names": ["ct", "wind"], "year": 2030})
        assert "gridworth expand" in first["message"]
    later = one_year(case, {"planning.years": [2030, 2031]}, candidates=[CT | {"year": 2031}])
    said = ["candidates_not_chosen" in codes(gridworth.adequacy(later, year=year)) for year in (2030, 2031)]
    assert said == [False, True]


def test_a_run_that_misses_its_share_or_its_cap_gives_the_figures(run):
    """The plant makes 20 of 100 MWh. A's 80 MWh emit 80 t, and the hour has 60 t of a year's cap."""
    grid = {"units": [A()], "renewables": [plant("pv", 20)]}
    keys = {"dispatch.min_renewable_share": 0.3, "dispatch.max_co2_t": 60 * 8760}
    figures = {one["code"]: one["figures"] for one in run([100], settings=keys, **grid).summary["warning_details"]}
    assert figures["run_misses_renewable_share"] == approx({"share": 0.2, "target": 0.3, "short_mwh": 10})
    assert figures["run_passes_co2_cap"] == approx({"co2_t": 80, "cap_t": 60})
    keys = {"dispatch.min_renewable_share": 0.2, "dispatch.max_co2_t": 80 * 8760}
    assert not [code for code in codes(run([100], settings=keys, **grid)) if code.startswith("run_")]


@pytest.mark.slow
def test_a_result_loads_as_it_was_and_keeps_an_edit(case, tmp_path, store):
    """Its names look like numbers, and one column is never read."""
    grid = {"units": [A(), unit("B", 200, 50), unit("007", 10, 20)], "renewables": [plant("pv", 10)]}
    folder = one_year(case, {"plans.1": {}}, candidates=[CT | {"name": "007", "bid": "secret"}], **grid)
    result = gridworth.expand(folder, out=(out := tmp_path / "out"), only_read=True)
    loaded = gridworth.load(out)
    assert (loaded.summary, set(loaded.tables)) == (result.summary, set(result.tables))
    pd.testing.assert_frame_equal(loaded.tables["1/builds"], result.tables["1/builds"])
    assert loaded.tables["changes"][["plans", "names"]].to_numpy().tolist() == [["", "B"], ["1", "007"]]
    assert not [path for path in out.rglob("*.*") if b"secret" in path.read_bytes()]
    assert gridworth.audit(out).summary["violations"] == []
    (out / "changes.csv").write_text(edited := (out / "changes.csv").read_text().replace(",20,", ",30,"))
    assert gridworth.expand(folder, out=out).notices[0] == "Your edited changes.csv is kept as changes.yours.csv."
    assert (out / "changes.yours.csv").read_text() == edited


@pytest.mark.slow
@pytest.mark.parametrize("command", [gridworth.expand, gridworth.study])
def test_a_diff_gives_the_builds_and_the_costs_that_moved(case, tmp_path, store, command):
    """A block less is $3 million less capital, and at no interest that is $200,000 a year."""
    keys = {"valuation.discount_rate": 0, "valuation.inflation": 0}
    for name, mw in (("a", 20), ("b", 10)):
        command(one_year(case, keys, candidates=[WIND, CT | {"max_mw": mw}]), out=tmp_path / name)
    summary = gridworth.diff(tmp_path / "a", tmp_path / "b").summary
    assert summary["inputs"] == [{"input": "candidates: ct, build: max_mw", "a": "20", "b": "10"}]
    moved = {(one["of"], one["figure"]): one["change"] for one in summary["figures"]}
    for label in ["reference", "reference without the fleet"][: 1 + (command is gridworth.study)]:
        assert {figure: mw for (of, figure), mw in moved.items() if of == f"{label}, builds"} == {"ct in 2030, MW": -10}
        assert moved[f"{label}, whole grid, present value in $", "new_capital"] == approx(-200_000)
    assert (("reference, long_run, $/MWh", "total") in moved) == (command is gridworth.study)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["deleted", "kept", "workbook"])
def test_the_saved_changes_cost_the_same_in_the_case(case, tmp_path, store, form):
    folder = choosing(case, changes=[change(2030, "set", "B", "units.initial_h", -3)])
    chosen_usd = system_usd(gridworth.expand(folder, out=tmp_path / "out"))
    shutil.copy(tmp_path / "out/changes.csv", folder)
    if form != "kept":
        (folder / "candidates.csv").unlink()
    if form == "workbook":
        book = case_workbook({path.name: path.read_bytes() for path in folder.iterdir()} | {"README.md": b""})
        (folder := tmp_path / "case.xlsx").write_bytes(book)
    assert [one for one in gridworth.check(folder).summary["unlikely"] if "fuels" not in one["file"]] == []
    again = gridworth.expand(folder, out=tmp_path / "again")
    assert ("nothing_to_choose" in codes(again)) == (form != "kept")
    assert [system_usd(again), system_usd(gridworth.study(folder))] == approx([chosen_usd] * 2, rel=1e-6)
    assert gridworth.audit(tmp_path / "again").summary["violations"] == []


@pytest.mark.slow
def test_a_sensitivity_chooses_again_for_each_variant(case, tmp_path, store):
    """For a share of 15%, the fleet's 10 MW spares 10 / 0.7 MW of wind, and no fuel."""
    folder = one_year(
        case, {"planning.renewable_target": {"2030": 0.15}}, candidates=[WIND | {"max_mw_per_year": 40}, CT]
    )
    vary = {"valuation.discount_rate": [0], "planning.gap": [1e-4]}
    result = gridworth.sensitivity(folder, vary=vary, overrides={"valuation.inflation": 0}, out=tmp_path / "out")
    assert result.summary["base"]["method"] == "long_run"
    dear, free, closer = (run["levelized_usd_per_mwh"] for run in result.summary["runs"])
    assert free["deferred_capital"] == approx(10 / 0.7 * 6e6 / 20 / 87_600, rel=1e-3)
    assert dear["deferred_capital"] == approx(free["deferred_capital"] * 20 * 0.08 / (1 - 1.08**-20), rel=1e-3)
    assert closer["total"] == approx(dear["total"], rel=1e-2)
    assert gridworth.audit(tmp_path / "out").summary["violations"] == []
    with pytest.raises(gridworth.InputError, match=r"at planning\.renewable_target\.2030=0\.9, plan reference cannot"):
        gridworth.sensitivity(folder, vary={"planning.renewable_target.2030": [0.9]})

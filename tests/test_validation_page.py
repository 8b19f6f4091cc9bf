"""docs/validation.md and the README say what validation/results.json records, and a miss shows as one."""

import re
import shutil

import pytest

from tests.paper import ROOT
from validation import page, results
from validation.__main__ import main
from validation.checks.catalogue import CHECKS, checks_of
from validation.checks.check import Check, within_percent
from validation.runs.catalogue import RUNS

RECORDED = results.read_results()
README = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


def error_percent(runs, figure):
    """The largest among these runs."""
    pairs = [(check, RECORDED[run]["figures"]) for run in runs for check in checks_of(run) if check.figure == figure]
    return max(100 * abs(figures[figure] / check.reference_in(figures) - 1) for check, figures in pairs)


def test_the_page_is_as_the_results_give_it():
    text = page.PAGE.read_text(encoding="utf-8")
    assert text == page.rewritten(text, RECORDED), "run python -m validation --page-only"


def test_every_run_is_recorded_and_holds_its_checks():
    assert RUNS.keys() == RECORDED.keys() == {check.run for check in CHECKS}
    assert [check for check in CHECKS if not check.holds(RECORDED[check.run]["figures"])] == []


@pytest.mark.parametrize(
    ("claim", "runs", "figure"),
    [
        ("a separate model's", ["oahu-2020", "oahu-2020-high-pv", "oahu-storage"], "avoided_usd"),
        ("what HiGHS alone finds", [run for run in RUNS if run.startswith("highs-")], "avoided_usd"),
        ("Egret's", ["egret"], "cost_usd"),
        ("PLEXOS's", ["rts-plexos", "rts-plexos-cold-starts"], "cost_usd"),
        ("the next quarter's", ["el-hierro"], "spring"),
    ],
)
def test_the_readmes_bounds_hold_the_worst_result(claim, runs, figure):
    assert error_percent(runs, figure) <= float(re.search(rf"within ([\d.]+)% of {claim}", README)[1])


def test_the_readme_gives_the_misses():
    plain, fuller = (error_percent([run], "heat_rate") for run in ("backcast", "backcast-steps"))
    assert f"heat rate is {plain:.1f}% below the record, or {fuller:.1f}%" in README
    aimed = sum(bool(check.aim) for check in CHECKS)
    assert f"{aimed - len(page.missed(RECORDED))} of the {aimed} checks meet" in README


def test_the_readmes_speed_runs_from_the_lowest_ratio_to_the_highest():
    text = (ROOT / "docs/performance.md").read_text(encoding="utf-8")
    table = re.search(r"÷ gridworth's \|\n(.*?)\n\n", text, re.S)[1]
    ratios = [int(ratio) for ratio in re.findall(r"(\d+) \|$", table, re.M)]
    assert f"[{min(ratios)} to {max(ratios)} times as fast]" in README
    assert {int(ratio) for ratio in re.findall(r"\*\*(?:over )?(\d+)\*\*", text)} <= set(ratios)


@pytest.mark.parametrize(
    ("ours", "difference", "met", "holds"),
    [(102, "+2.0%", "Yes", True), (96, "−4.0%", "**Missed**", True), (106, "+6.0%", "**Missed**", False)],
)
def test_a_missed_aim_shows_even_where_the_tests_allow_it(ours, difference, met, holds):
    check = Check("run", "Cost", "usd", 100, within_percent(3), limit=within_percent(5))
    row = ["Cost", str(ours), "100", difference, "±3%; the tests hold ±5%", met, "Yes"]
    assert (page.cells(check, {"usd": ours}), check.holds({"usd": ours})) == (row, holds)


def test_no_aim_is_met_by_a_figure_that_is_not_a_number():
    for check in filter(lambda check: check.aim, CHECKS):
        assert not check.holds(dict.fromkeys(RECORDED[check.run]["figures"], float("nan"))), check


def test_one_run_changes_only_its_own_rows_and_one_without_data_changes_none(tmp_path, monkeypatch, capsys):
    before = page.PAGE.read_text(encoding="utf-8").splitlines()
    for module, name in ((page, "PAGE"), (results, "FILE")):
        monkeypatch.setattr(module, name, shutil.copyfile(getattr(module, name), tmp_path / name))
    monkeypatch.setenv("GRIDWORTH_SHARED", str(tmp_path))
    monkeypatch.setitem(RUNS, "pvwatts", lambda _: {"kwh": 5000, "pvwatts_kwh": 6000, "same_peak_percent": 91})

    assert main(["pvwatts", "hedge"]) == 1
    assert "hedge is skipped" in capsys.readouterr().out
    assert [run for run, now in results.read_results(results.FILE).items() if now != RECORDED[run]] == ["pvwatts"]
    after = page.PAGE.read_text(encoding="utf-8").splitlines()
    assert [line for line in after if line.startswith("|") and line not in before] == [
        "| `pvwatts` | A year's output, kWh | 5,000 | 6,000 | −16.7% | ±3% |",
        "| A year's output, kWh | 5,000 | 6,000 | −16.7% | ±3% | **Missed** | Yes |",
        "| Days that peak in the same hour, % | 91 | | | Over 90 | Yes | Yes |",
    ]

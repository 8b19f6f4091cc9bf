"""A saved filing: its error bars, its exhibits, and what `audit` and `diff` make of it."""

import io
import json
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import gridworth
from gridworth.studies.filing import runs
from tests.paper import command_here

PERIODS = [{"name": "=<b>peak", "start_hour": 1, "end_hour": 2}]


@pytest.fixture
def folder(case):
    """Blocks of 10 MW save $10/MWh off the peak. On it the first saves $50, and the second $30."""
    return case([80, 115, 80, 80], step=2, settings={"valuation.periods": PERIODS, "blocks.count": 2})


def findings(out):
    return {one["subject"] for one in gridworth.audit(out).summary["violations"] if one["rule"] != "files"}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_a_period_bears_the_whole_gap_of_each_window_that_it_is_in(folder, monkeypatch):
    """Each run is given gaps of $2 and $6 in its two windows, and twice that once it buys. The peak is in the first."""
    solved = runs.audited_run

    def with_gaps(runner, label, job):
        run = solved(runner, label, job)
        gaps = [usd * (1 + len(job.system.renewables)) for usd in (2, 6)]
        return replace(run, run=replace(run.run, windows=run.run.windows.assign(gap_usd=gaps)))

    monkeypatch.setattr(runs, "audited_run", with_gaps)
    s = gridworth.blocks(folder, block_mw=10, count=1).summary
    bars = [(row["low_cents_per_kwh"], row["high_cents_per_kwh"]) for row in s["blocks"] + s["block_totals"]]
    assert bars == [approx((4.98, 5.04)), approx((292 / 300, 316 / 300)), approx((792 / 400, 816 / 400))]


def test_the_audit_finds_a_changed_price_table_cost_or_run(folder, tmp_path):
    gridworth.blocks(folder, block_mw=10, out=(out := tmp_path / "out"))
    assert gridworth.audit(out).summary["ok"]
    edit(out / "summary.json", '"cents_per_kwh": 5.0', '"cents_per_kwh": 5.5')
    edit(out / "block_totals.csv", ",current,", ",projected,")
    assert findings(out) == {"blocks, row 1, cents_per_kwh", "block_totals.csv, row 1, basis"}
    edit(out / "blocks_2/cost_by_hour.csv", "600.0", "500.0")
    assert "blocks_2/production_cost_usd" in findings(out)
    (out / "blocks_1/cost_by_hour.csv").unlink()
    with pytest.raises(gridworth.InputError, match="missing"):
        gridworth.audit(out)


def test_with_schedules_the_audit_finds_cost_that_is_moved_between_hours(folder, tmp_path):
    gridworth.blocks(
        folder, block_mw=10, count=1, overrides={"blocks.save_schedules": True}, out=(out := tmp_path / "o")
    )
    assert gridworth.audit(out).summary["ok"]
    edit(out / "blocks_0/cost_by_hour.csv", "800.0", "700.0")
    edit(out / "blocks_0/cost_by_hour.csv", "1750.0", "1850.0")
    edit(out / "blocks_1/output_mw.csv", "70.0", "60.0")
    assert {"blocks_0/cost_by_hour.csv", "blocks_1/system"} <= findings(out)


def test_diff_gives_each_blocks_change(folder, tmp_path):
    for name, factor in (("a", 1), ("b", 2)):
        gridworth.blocks(folder, block_mw=10, overrides={"dispatch.fuel_price_factor": factor}, out=tmp_path / name)
    moved = {one["figure"]: one["change"] for one in gridworth.diff(tmp_path / "a", tmp_path / "b").summary["figures"]}
    assert moved["10 to 20 MW, =<b>peak"] == approx(30)


@pytest.mark.exhibits
def test_the_terminal_the_report_and_the_workbook_give_the_prices_in_the_cases_currency(folder, tmp_path):
    """The yen has no hundredth, so ¥50/MWh is shown as ¥0.05/kWh."""
    done = command_here("blocks", folder, "--block-mw", 10, "--set", "currency=JPY", "--out", out := tmp_path / "out")
    assert "¥/kWh" in done.stdout
    assert "0.0500" in done.stdout
    assert json.loads((out / "summary.json").read_bytes())["blocks"][0]["cents_per_kwh"] == approx(5)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "=&lt;b&gt;peak" in page
    assert "=<b>peak" not in page
    data = (out / "workbook.xlsx").read_bytes()
    formulas, values = (openpyxl.load_workbook(io.BytesIO(data), data_only=only)["Summary"] for only in (False, True))
    assert (formulas["E4"].value, formulas["E4"].data_type, formulas["E5"].data_type) == ("=<b>peak", "s", "f")
    assert [cell.value for cell in values[6][1:7]] == approx([2, 10, 20, 0.03, 0.01, 0.015])
    assert list(gridworth.charts.cost_by_block(gridworth.load(out)).data[0].y) == approx([0.05, 0.05, 0.03, 0.03])
    assert command_here("report", out).returncode == 0

"""What the screen, the report and the workbook say of a chosen plan.

On paper: 90 MW of load, a fleet of 10 MW, and wind at $50,000 a MW-year against oil at $87,600. So the plan builds
80 MW, or 90 without the fleet. The fleet defers $500,000 a year, or $5.71/MWh. At a fixed build it saves $10/MWh.
"""

import io
import logging

import pytest
from pytest import approx
from rich.console import Console

import gridworth
from gridworth import charts
from gridworth.exhibits.headline import headline
from gridworth.exhibits.workbook import build_book
from gridworth.terminal import progress
from gridworth.terminal.summary import show
from tests.exhibits.chosen import WIND, on_paper

pytestmark = pytest.mark.xdist_group("chosen")
VALUE_USD = 500_000 / 87_600


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return on_paper(tmp_path_factory.mktemp("chosen") / "case", settings={"planning.gap": 1e-6})


@pytest.fixture(scope="module")
def study(folder):
    return gridworth.study(folder)


def printed(result):
    show(result, Console(file=(text := io.StringIO()), markup=False, width=80))
    return " ".join(text.getvalue().split())


def summary_rows(result):
    rows = {}
    for (row, _), (cell, _) in sorted(build_book(result)[0].sheets[0].cells.items()):
        rows.setdefault(row, []).append(getattr(cell, "value", cell))
    return {label: cells for label, *cells in rows.values()}


def test_the_long_run_value_is_the_headline_and_capacity_is_not_missing(study):
    text, first = printed(study), headline(study)
    for words in ("Deferred capital 5.71", "Value at a fixed build 10.00", f"{WIND}, MW 10.0 10.0", "planning gaps"):
        assert words in text
    assert "Not valued, capacity" not in text
    assert [(one.label, one.figure) for one in first.answers] == [
        ("Long-run value of the fleet, plan reference", "$5.71")
    ]
    assert not any("capacity" in sentence for sentence in first.sentences if sentence.startswith("Not valued"))


def test_the_charts_and_the_workbook_have_what_the_fleet_defers(study):
    assert list(charts.deferred_by_year(study).data[0].y) == approx([10, 10], abs=0.01)
    assert list(charts.builds_by_year(study, without_fleet=True).data[0].y) == approx([90], abs=0.01)
    rows = summary_rows(study)
    assert rows["Deferred capital"] + rows[WIND] == approx([VALUE_USD] * 2, rel=1e-3)
    assert rows[f"{WIND}, MW"] == approx([80, 90], abs=0.01)


def test_expand_shows_its_builds_its_cost_and_how_to_go_on(folder, caplog):
    with caplog.at_level(logging.INFO, "gridworth"):
        result = gridworth.expand(folder)
    for words in (f"Built 2030 {'─' * (len(WIND) + 10)} {WIND}, MW 80.0", "New capital 8.00", "rename candidates.csv"):
        assert words in printed(result)
    assert headline(result).answers[0].figure == "$8 million"
    assert summary_rows(result)["New capital"] == approx([8e6], rel=1e-3)
    assert any(map(progress.ROUND.search, caplog.messages))


@pytest.mark.parametrize(("is_terminal", "kept"), [(True, 0), (False, 3)])
def test_the_search_is_one_live_line_on_a_terminal_and_a_line_a_round_in_a_log(monkeypatch, is_terminal, kept):
    monkeypatch.setenv("TERM", "xterm")
    screen, said = Console(file=(text := io.StringIO()), force_terminal=is_terminal), []
    monkeypatch.setattr(progress, "console", lambda stderr: screen)
    monkeypatch.setattr(progress, "say", lambda to, line: said.append(line))
    with progress.progress_bars():
        for count in range(3):
            logging.getLogger("gridworth").info(f"lng: round {count} on every hour, gap 0.{count}0%")
        logging.getLogger("gridworth").info("lng: chosen, to a gap of 0.05%")
    assert (len(said), said[-1]) == (kept + 1, "lng: chosen, to a gap of 0.05%")
    assert ("gap 0.20%" in text.getvalue()) == is_terminal

"""Does each validation run afresh, and holds it to the checks in validation/checks, which docs/validation.md shows."""

import pytest
from pytest import approx

import gridworth
from validation.checks import dispatch
from validation.checks.catalogue import checks_of
from validation.page import COLUMNS, cells, markdown
from validation.results import read_results
from validation.runs import islands
from validation.runs.catalogue import RUNS, measure
from validation.runs.workspace import CannotRun

# These use no solver and no random numbers, and take a second.
QUICK = ("examples", "ieee-analytical")


def marks(name):
    return [pytest.mark.peers if name == "egret" else pytest.mark.validation]


def figures_of(name, shared):
    try:
        return measure(name, shared.folder)
    except CannotRun as reason:
        shared.skip(str(reason))


def hold(checks, figures):
    print(f"\n{markdown(COLUMNS, (cells(check, figures) for check in checks))}")
    assert [cells(check, figures) for check in checks if not check.holds(figures)] == []


@pytest.mark.parametrize("name", [pytest.param(name, marks=marks(name)) for name in RUNS])
def test_run(shared, name):
    hold(checks_of(name), figures_of(name, shared))


@pytest.mark.parametrize("name", QUICK)
def test_a_quick_run_gives_its_recorded_figures(shared, name):
    assert figures_of(name, shared) == approx(read_results()[name]["figures"], rel=1e-6), f"python -m validation {name}"


def test_oahu_january(shared):
    """The costs are the separate model's for that month."""
    study = gridworth.study(shared / "cases/oahu-2020-high-pv", days=31)
    hold(dispatch.costs("january", 77_103_116, 105_564_285, 0.1, 0.3, 1), islands.costs(study))


def test_search_works_harder_where_units_are_lumpy(shared):
    windows = gridworth.dispatch(shared / "cases/maui-cycling", start="2020-04-01", days=2).tables["windows"]
    assert set(windows["search"]) == {"hull"}
    assert (windows["gap_usd"] < 0.003 * windows["objective_usd"]).all()

"""`dispatch.solver = "highs"`, against paper optima and the default search."""

from contextlib import ExitStack
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import gridworth
from dispatch.checkpoints import Checkpoints
from dispatch.model.formulation import aggregate
from dispatch.simulation import Job
from gridworth.execution.codec import decode, encode, flatten
from systems.reading.folder import read_case
from tests.dispatch.islands import islands
from tests.paper import A, B, battery, column, command_here, operate, plant, unit

HIGHS = {"dispatch.solver": "highs"}
PEAKER = unit("peaker", 50, curve=[(0, 500), (50, 1500)])
OWN_METHODS = (
    "highs.presolve",
    "subproblem.presolve",
    "mir_cuts.MirCuts.__init__",
    "branch_and_bound.BranchAndBound.__init__",
)


def test_it_finds_the_paper_optimum_and_its_prices_with_no_part_of_the_search(case, tmp_path):
    """Load is 30 MW over A in two hours, which takes all of the peaker's $500 an hour."""
    with ExitStack() as patches:
        for name in OWN_METHODS:
            patches.enter_context(patch(f"dispatch.model.solver.{name}", side_effect=AssertionError(name)))
        result = gridworth.dispatch(case([130, 130, 80], [A(), PEAKER]), overrides=HIGHS, out=tmp_path / "out")
    window = result.tables["windows"].iloc[0]
    assert [window["objective_usd"], window["bound_usd"]] == approx([2 * (1000 + 500 + 30 * 20) + 800] * 2, abs=0.01)
    assert column(result, "hourly", "price_usd_per_mwh") == approx([20, 20, 10])
    assert result.summary["windows_by_search"] == {"highs": 1}
    assert gridworth.audit(tmp_path / "out").summary["ok"]


def test_the_command_line_sets_it_and_refuses_another_solver(case):
    folder = case([50])
    assert '"highs": 1' in command_here("dispatch", folder, "--set", "dispatch.solver=highs", "--json").stdout
    refused = command_here("dispatch", folder, "--set", "dispatch.solver=cbc")
    assert (refused.returncode, "highs" in refused.stderr) == (2, True)


@pytest.mark.parametrize(("exact", "look_ahead_usd"), [(False, 1000 + 0.6 * 500 + 600), (True, 1000 + 500 + 600)])
def test_exact_decides_whether_the_look_ahead_is_integer(case, exact, look_ahead_usd):
    result = gridworth.dispatch(case([80, 130], [A(), PEAKER], 1, 1, HIGHS), exact=exact)
    assert result.tables["windows"]["objective_usd"].iloc[0] == approx(800 + look_ahead_usd, abs=0.01)


def test_a_penalty_does_not_loosen_the_gap(case):
    """Reserve that nobody offers costs $9 million. 130 MW costs $2,100 with the peaker, and $2,400 with the other."""
    other = unit("other", 30, curve=[(0, 1100), (30, 1400)])
    reserves = [{"name": "up", "direction": "up", "base_mw": 9000}]
    units = [row | {"reserves": ""} for row in (A(), PEAKER, other)]
    result = gridworth.dispatch(case([130], units, reserves=reserves, settings=HIGHS | {"dispatch.gap": 0.01}))
    assert result.summary["production_cost_usd"] == approx(2100)
    assert result.tables["windows"]["gap_usd"].item() <= 0.01 * 2100


@pytest.mark.parametrize(("solver", "count"), [("search", 1), ("highs", 2)])
def test_it_uses_no_unit_cluster_or_reserve_group(case, solver, count):
    units, reserves = (
        [A(reserves="up"), unit("A2", 100, initial_h=100, reserves="up")],
        [{"name": "up", "direction": "up", "base_mw": 5}],
    )
    system = read_case(case([50], units, reserves=reserves, settings={"dispatch.solver": solver})).system
    agg = aggregate(system, range(1))
    assert (len(agg.clusters), len(agg.reserve_groups)) == (count, count)


def test_a_line_limit_that_only_the_integer_commitment_breaks_changes_the_commitment(case):
    """Relaxed, 0.4 of `far` sends the 40 MW that A lacks. Integer, its 60 MW minimum would overload the 50 MW line."""
    units = [A(bus=2), B(bus=2), unit("far", 100, 20, min_mw=60, bus=1)]
    buses = [{"name": "1", "load_share": 0}, {"name": "2", "load_share": 1}]
    lines = [{"name": "tie", "from_bus": 1, "to_bus": 2, "reactance_pu": 0.1, "limit_mw": 50}]
    result = gridworth.dispatch(case([140], units, buses=buses, lines=lines, settings=HIGHS))
    assert (result.summary["production_cost_usd"], column(result, "commitment", "far")) == (approx(1000 + 2000), [0])
    assert result.tables["bus_price_usd_per_mwh"].iloc[0].tolist() == approx([50, 50])


def test_two_stages(case):
    """The forecast's 80 MW of wind keeps A off, so the quick unit serves the hour at $50."""
    units, wind = [A(min_mw=40), B(quick_start=True)], plant("wind", 80, "blew", "wind", forecast_profile="expected")
    keys = HIGHS | {"uncertainty.day_ahead": True}
    folder = case([80], units, renewables=[wind], profiles={"blew": [0], "expected": [1]}, settings=keys)
    summary = gridworth.dispatch(folder).summary
    assert (summary["production_cost_usd"], summary["foresight"]["production_cost_usd"]) == approx((4000, 800))
    assert summary["windows_by_search"] == {"highs": 1}


def test_a_resumed_run_is_the_same_run(case):
    units = [A(), PEAKER | {"min_up_h": 3}]
    folder = case([80, 130, 90] * 3, units, 1, 2, HIGHS, storage=[battery(10, 20)])
    job, saved, done_h = Job(read_case(folder).system, range(9)), [], []
    whole = operate(job, Checkpoints(keep=lambda checkpoint: saved.append(encode(checkpoint))))
    resumed = operate(job, Checkpoints(done_h.append, earlier=list(map(decode, saved))))
    assert (done_h, flatten(resumed) == flatten(whole)) == ([8, 9], True)


@pytest.mark.slow
@settings(max_examples=8)
@given(islands(), st.booleans())
def test_it_and_the_search_prove_the_same_optimum(case, grid, exact):
    folder = case(**grid, step=4, lookahead=2)
    search_usd, highs_usd = (
        gridworth.dispatch(folder, overrides=keys, exact=exact).tables["windows"]["objective_usd"].iloc[0]
        for keys in ({}, HIGHS)
    )
    assert highs_usd == approx(search_usd, abs=0.02)

"""The search's own cuts and branching, against paper, enumeration and HiGHS's MIP solver alone."""

import itertools
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import gridworth
from dispatch.model.solver.heuristics import Heuristics
from dispatch.model.solver.highs import Solver
from dispatch.model.solver.mir_cuts import _round
from tests.dispatch.islands import islands
from tests.paper import A, unit

MW = st.floats(0.5, 60)


@pytest.fixture(autouse=True, scope="module")
def as_on_a_large_grid():
    """Every grid on paper is small, and would go to the hull."""
    with patch("dispatch.model.solver.search.is_small", return_value=False):
        yield


@given(st.lists(MW | MW.map(lambda mw: -mw), min_size=3, max_size=3), st.floats(-80, 150), MW)
def test_no_integer_counts_break_a_rounded_need(units_mw, need_mw, size_mw):
    coefficients, rhs = _round(np.array([units_mw]), np.array([need_mw]), np.array([[size_mw]]))
    counts = np.array(list(itertools.product(range(5), repeat=3)))
    least_slack_mw = (need_mw - counts @ units_mw).clip(min=0)
    assert (counts @ coefficients[0, 0] + least_slack_mw >= rhs.item() - 1e-9).all()


def test_cuts_alone_prove_that_part_of_a_unit_is_all_of_it(case):
    """Load is 30 MW over A. The relaxation pays 0.6 of the peaker's $500 an hour, and so is $200 an hour short."""
    peaker = unit("peaker", 50, curve=[(0, 500), (50, 1500)])
    with patch(
        "dispatch.model.solver.branch_and_bound.BranchAndBound._children", side_effect=AssertionError("it branched")
    ):
        window = gridworth.dispatch(case([130] * 3, [A(), peaker])).tables["windows"].iloc[0]
    assert [window["objective_usd"], window["bound_usd"]] == approx([3 * (1000 + 500 + 30 * 20)] * 2, abs=0.01)


@pytest.mark.slow
@settings(max_examples=12)
@given(islands(), st.sampled_from(["spinning", "non_spinning"]))
def test_the_stages_bracket_what_highs_alone_proves(case, grid, kind):
    reserves = [row | {"kind": kind} if row["name"] == "idle" else row for row in grid["reserves"]]
    folder, bounds_usd, large_units_first = case(**grid | {"reserves": reserves}), [], Heuristics.large_units_first

    def watched(heuristics, relaxed):
        found, bound_usd = large_units_first(heuristics, relaxed)
        bounds_usd.append(bound_usd)
        return found, bound_usd

    with patch.object(Heuristics, "_search", return_value=None):
        best_usd = gridworth.dispatch(folder, exact=True).tables["windows"]["objective_usd"].item()
    with patch.object(Heuristics, "large_units_first", watched):
        found_usd = gridworth.dispatch(folder, exact=True).tables["windows"]["objective_usd"].item()
    assert found_usd == approx(best_usd, abs=0.02)
    assert all(bound_usd <= best_usd + 0.02 for bound_usd in bounds_usd)


def test_a_condenser_with_no_megawatts_is_branched_on(case):
    """Half of its inertia would do, and it costs $100 an hour to have it on."""
    condenser = unit("C", 0, curve=[(0, 100)], inertia_s=4, rating_mva=50)
    folder = case([50, 50], [A(), condenser], settings={"frequency.min_inertia_mws": 100, "dispatch.gap": 0.02})
    window = gridworth.dispatch(folder).tables["windows"].iloc[0]
    assert (window["objective_usd"], window["search"]) == (approx(2 * (500 + 100), abs=0.01), "neighbourhood")


def test_a_start_from_prices_leaves_the_simplex_method_little_to_do(case):
    """Twelve unlike units with ramps, taken as if they were a thousand. HiGHS alone gives the cost."""
    columns = {"min_mw": 10, "min_up_h": 2, "ramp_mw_per_h": 15, "reserves": "spin"}
    units = [unit(f"u{k}", 40 + k, 20 + 3 * k, start_cost_usd=40 * k, **columns) for k in range(12)]
    folder = case([90, 200, 380, 310, 120], units, reserves=[{"name": "spin", "direction": "up", "base_mw": 30}])
    steps, solve_lp = [], Solver.solve_lp

    def watched(solver, *bounds):
        found = solve_lp(solver, *bounds)
        steps.append(solver._lp.getInfo().simplex_iteration_count)
        return found

    with patch("dispatch.model.solver.price_start.LEAST_ROWS", 0), patch.object(Solver, "solve_lp", watched):
        alone = gridworth.dispatch(folder, overrides={"dispatch.solver": "highs"}).summary
        cold = steps[0]
        steps.clear()
        assert gridworth.dispatch(folder).summary["production_cost_usd"] == approx(alone["production_cost_usd"])
    assert steps[0] < cold / 10

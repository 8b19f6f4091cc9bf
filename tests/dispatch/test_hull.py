"""Each hour's convex hull, against a linear program, brute force and HiGHS's MIP solver alone."""

import itertools
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog

import gridworth
from dispatch.model.solver.hull.hour import HourCosts, Hours, Penalties, merit_order
from dispatch.model.solver.hull.stage import HullStage
from tests.dispatch.islands import islands
from tests.paper import battery, outage, plant, unit


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([(False, False), (True, False), (True, True)]))
def test_a_sets_least_cost_is_that_of_a_linear_program(seed, kind):
    """Prices are in any order, so that a penalty may be cheaper than fuel."""
    draw, (is_flexible, holds) = np.random.default_rng(seed), kind
    widths_mw, usd = draw.uniform(1, 20, 3), draw.uniform(-20, 300, 3)
    sets = merit_order(np.ones((1, 1)), np.array([8.0]), np.array([100.0]), np.zeros(3, dtype=int), widths_mw, usd)
    load, free, ceiling, floor = draw.uniform([0, 0, -10, 0], [70, 30, 60, 40])
    least, most, need = -draw.uniform(0, 15) * is_flexible, draw.uniform(0, 15) * is_flexible, draw.choice([0, 6])
    penalties = Penalties(1000, *draw.uniform(10, 400, 3))
    energy_usd, reserve_usd = draw.uniform(0, [350, 300])
    hours = Hours(*np.reshape([load, free, least, most, ceiling, need, floor], (-1, 1, 1)))
    found = HourCosts(sets, hours, penalties, *kind).by_hour(
        np.array([0]), np.array([energy_usd]), np.array([reserve_usd])
    )
    # Three segments, renewable and flexible output, flexible reserve, and then the four slacks.
    best = linprog(
        [*usd, 0, energy_usd, reserve_usd, *penalties],
        [
            [1, 1, 1, 0, 0, -1, 0, 0, -1, 0],
            [0, 0, 0, 0, 0, -1, 0, 0, -1, 0],
            [0, 0, 0, 0, 1, 1, 0, 0, 0, 0],
            [-1, -1, -1, 0, 0, 0, 0, 0, 0, -1],
        ],
        [ceiling - 8, -need, most, 8 - floor],
        [[1, 1, 1, 1, 1, 0, 1, -1, 0, 0]],
        [load - 8],
        [*((0, mw) for mw in widths_mw), (0, free), (least, most), (0, None if holds else 0), *[(0, None)] * 4],
    )
    assert found.item() == approx(100 + best.fun)


@settings(max_examples=5)
@given(st.lists(st.integers(10, 50), min_size=4, max_size=4), st.lists(st.integers(15, 90), min_size=3, max_size=3))
def test_the_hull_alone_finds_the_best_sets_under_a_largest_unit_reserve(case, sizes_mw, load):
    """With no start costs the hours are apart, so the hull's LP is whole and nothing is branched on."""
    units = [
        unit(f"u{k}", mw, curve=[(5, 200), (mw, 200 + (mw - 5) * (10 + k))], min_mw=5, reserves="spin")
        for k, mw in enumerate(sizes_mw)
    ]

    def hour_usd(on, load_mw):
        usd, left_mw = 200 * len(on), load_mw - 5 * len(on)
        for k in on:
            usd += (mw := min(max(left_mw, 0), sizes_mw[k] - 5)) * (10 + k)
            left_mw -= mw
        short_mw = load_mw - left_mw - sum(sorted(sizes_mw[k] for k in on)[:-1])
        return usd + 10_000 * max(left_mw, 0) + 500 * max(-left_mw, 0) + 1000 * max(short_mw, 0)

    sets = [on for count in range(5) for on in itertools.combinations(range(4), count)]
    best_usd = sum(min(hour_usd(on, mw) for on in sets) for mw in load)
    folder = case(load, units, reserves=[{"name": "spin", "direction": "up", "largest_unit": True}])
    with patch("dispatch.model.solver.branch_and_bound.BranchAndBound._children", side_effect=AssertionError):
        window = gridworth.dispatch(folder).tables["windows"].iloc[0]
    assert [window["objective_usd"], window["bound_usd"]] == approx([best_usd] * 2, abs=0.01)


@st.composite
def villages(draw):
    """Grids on which the hull is nearly exact, so that a bound which is too high would show."""
    choose = np.random.default_rng(draw(st.integers(0, 10**6)))

    def pick(*choices):
        return choices[choose.integers(len(choices))]

    def diesel(k):
        min_mw, max_mw = pick((0, 10), (4, 10), (8, 20), (8, 20), (12, 30), (6, 6))
        middle, usd = (min_mw + max_mw) / 2, pick(20, 20.1, 35)
        curve = sorted({(mw, 60 + usd * mw + pick(0, 30) * (mw == max_mw > min_mw)) for mw in (min_mw, middle, max_mw)})
        columns = {"min_mw": min_mw, "reserves": pick("trip;up;down", "trip;up;down", "up", ""), "group": "ab"[k % 2]}
        columns |= {"min_up_h": pick(1, 3), "start_cost_usd": pick(0, 80), "other_fuels": pick("", "", "gas")}
        return unit(
            f"u{k}", max_mw, curve=curve[:1] if min_mw == max_mw else curve, must_run=k == pick(0, 9), **columns
        )

    reserves = [
        {"name": "trip", "direction": "up", "largest_unit": pick(True, True, False), "base_mw": pick(0, 3)},
        {"name": "up", "direction": "up", "variable_fraction": pick(0, 0.3)},
        {"name": "down", "direction": "down", "base_mw": pick(0, 6)},
    ]
    keys = {"dispatch.reserve_shortfall_usd_per_mwh": pick(1000, 60), "dispatch.surplus_usd_per_mwh": pick(500, 60)}
    return {
        "load": choose.uniform(8, 70, 5).round(1).tolist(),
        "units": [diesel(k) for k in range(5)],
        "fuels": [{"name": "oil", "price_usd_per_mmbtu": 1}, {"name": "gas", "price_usd_per_mmbtu": pick(0.8, 2)}],
        "profiles": {"sun": choose.uniform(0, 1, 5).round(2).tolist()},
        "renewables": [plant("pv", 30, "sun", "solar", **pick({}, {"reserves": "down"}, {"curtailable": False}))],
        "storage": [battery(8, 12, reserves=pick("trip;up", "down", ""), initial_soc=pick(0.1, 0.9))] * pick(0, 1),
        "groups": [{"name": "a", "min_on": pick(0, 1), "min_mw": pick(0, 11), "waived_above_share": 0.6}] * pick(0, 1),
        "outages": [outage(pick("u0", "u3"), 1, 3)] * pick(0, 1),
        "reserves": reserves,
        "settings": keys,
    }


def holds_its_bound(folder, is_lean, most_sets):
    proven, search = [], HullStage.search

    def watched(stage, *arguments):
        proven.append((found := search(stage, *arguments)) and found[1])
        return found

    alone = gridworth.dispatch(folder, overrides={"dispatch.solver": "highs"}).tables["windows"]["objective_usd"].item()
    with (
        patch.object(HullStage, "search", watched),
        patch("dispatch.model.solver.search.suits_lean_hull", return_value=is_lean),
        patch("dispatch.model.solver.hull.unit_kinds.MOST_SETS", most_sets),
    ):
        found_usd = gridworth.dispatch(folder).tables["windows"]["objective_usd"].item()
    assert found_usd == approx(alone, abs=0.02)
    assert all(usd <= alone + 0.02 for usd in filter(None, proven))


@settings(max_examples=6)
@given(villages(), st.booleans(), st.sampled_from([100, 12]))
def test_the_bound_is_never_above_what_highs_alone_proves(case, grid, is_lean, most_sets):
    """With few sets, the smallest units are left out of them."""
    holds_its_bound(case(**grid), is_lean, most_sets)


@pytest.mark.slow
@settings(max_examples=40)
@given(villages() | islands(), st.booleans(), st.sampled_from([100, 12]))
def test_nor_with_any_other_rule(case, grid, is_lean, most_sets):
    holds_its_bound(case(**grid), is_lean, most_sets)

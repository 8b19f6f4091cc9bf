"""The planning model's slopes are true cuts, and the way that it solves a long run changes no cost."""

import numpy as np
import pytest

from dispatch.planning import operation
from dispatch.planning.grid import PlanningGrid
from systems.reading.folder import read_case
from tests.expansion.grids import SUN, WIND, fuel
from tests.paper import battery, unit

CHOSEN = ("mw", "sun"), ("mw", "wind"), ("mw", "battery"), ("mwh", "battery"), ("mw", "engine"), ("fuel", "gas")


def grid_of(case, hours):
    """With a limit over all the hours of each kind, and a daily one."""
    draw, t = np.random.default_rng(hours), np.arange(hours)
    profiles = {"sun": np.sin(t * np.pi / 12).clip(0) * draw.uniform(0.3, 1, hours), "breeze": draw.beta(1, 2, hours)}
    engine = unit("engine", 6, curve=[(2, 24), (6, 54)], min_mw=2, start_cost_usd=90, other_fuels="gas", reserves="up")
    folder = case(
        (12 + 4 * np.sin(t / 4) + draw.normal(0, 1, hours)).round(2),
        [unit("old", 20, 12, reserves="up"), engine],
        settings={"dispatch.min_renewable_share": 0.45, "dispatch.max_co2_t": 60_000},
        profiles={name: values.round(3) for name, values in profiles.items()},
        renewables=[SUN | {"capacity_mw": 15}, WIND | {"capacity_mw": 15, "profile": "breeze"}],
        storage=[battery(4, 16, cycles_per_day=1, reserves="up")],
        reserves=[{"name": "up", "direction": "up", "base_mw": 2, "variable_fraction": 0.1}],
        fuels=[fuel("oil", 10), fuel("gas", 7, take_or_pay_mmbtu_per_year=1e5, max_mmbtu_per_year=2e5)],
    )
    return PlanningGrid(read_case(folder).system, range(hours), CHOSEN)


def test_each_plane_lies_under_the_cost_at_all_other_sizes(case):
    grid, points = grid_of(case, 48), np.random.default_rng(0).choice([0, 0.4, 1, 2.5], (10, len(CHOSEN)))
    found = [operation.operate(grid, sizes, None, {}, 0) for sizes in points]
    for sizes, one in zip(points, found, strict=True):
        planes_usd = one.bound_usd + (points - sizes) @ one.slopes_usd
        assert (planes_usd <= [other.cost_usd + 0.01 for other in found]).all()
        assert one.bound_usd == pytest.approx(one.cost_usd)


@pytest.mark.slow
def test_a_long_run_costs_what_the_plain_program_does(case, monkeypatch):
    grid, points = grid_of(case, 900), np.array([[1, 1, 1, 1, 1, 1], [0.6, 0.7, 0, 0, 2, 1], [2, 0.2, 1.5, 2, 1, 0]])
    found = [operation.operate(grid, sizes, None, {}, 1e-4) for sizes in points]
    monkeypatch.setattr(operation, "FEW_H", 9999)
    plain_usd = np.array([operation.operate(grid, sizes, None, {}, 0).cost_usd for sizes in points])
    assert [one.cost_usd for one in found] == pytest.approx(plain_usd, rel=1e-4)
    for sizes, one in zip(points, found, strict=True):
        assert (one.bound_usd + (points - sizes) @ one.slopes_usd <= plain_usd * (1 + 1e-7)).all()

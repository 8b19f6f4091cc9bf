"""One long run on several workers."""

import logging

import pytest

import gridworth
from dispatch import parts
from dispatch.model.rolling_horizon import RollingHorizon
from gridworth.execution import split_task
from tests.gridworth.test_cluster import dask  # noqa: F401
from tests.paper import battery, unit

UNITS = [unit("A", 100, 10), unit("B", 50, 20, min_mw=10, min_up_h=3, start_cost_usd=50)]


@pytest.fixture
def long_case(case):
    """Four parts. A worker cannot be patched, so they are of the real length."""
    load = [70 + 10 * (hour * 7 % 24 // 3) + hour // 24 % 5 for hour in range(120 * 24)]
    return case(load, UNITS, step=24, lookahead=4, storage=[battery(10, 20)], settings={"dispatch.gap": 0.01})


@pytest.fixture
def solved_here(monkeypatch):
    hours, solve = [], RollingHorizon.solve_window

    def counted(self, state, *more):
        hours.append(state.hour)
        return solve(self, state, *more)

    monkeypatch.setattr(RollingHorizon, "solve_window", counted)
    return hours


def assert_same(one, other):
    assert all(table.equals(other.tables[name]) for name, table in one.tables.items())


@pytest.mark.slow
def test_a_worker_takes_parts_of_a_slow_run_and_no_figure_moves(long_case, monkeypatch, solved_here):
    alone, count = gridworth.dispatch(long_case), len(solved_here)
    monkeypatch.setattr(split_task, "TIMED_S", 0)
    monkeypatch.setattr(split_task, "WORK_PER_WORKER_S", 1e-6)
    told = []
    assert_same(alone, gridworth.dispatch(long_case, jobs=2, progress=lambda *bar: told.append(bar)))
    assert len(solved_here) - count <= count - 30
    assert (told == sorted(told), told[-1]) == (True, ("Dispatch", 2880, 2880))


@pytest.mark.programs
def test_a_cluster_solves_the_parts_and_joins_them(long_case, solved_here, dask):  # noqa: F811
    spread = gridworth.dispatch(long_case, scheduler=dask[0])
    assert not solved_here
    assert_same(spread, gridworth.dispatch(long_case))


def test_a_quick_run_starts_no_worker_and_a_stopped_one_resumes(case, store, monkeypatch, solved_here):
    monkeypatch.setattr(parts, "PART_H", 24)
    monkeypatch.setattr("gridworth.execution.local.Processes._new_worker", None)
    folder = case([80, 120, 90] * 24, UNITS, step=6, lookahead=2)

    def stop(label, done_h, hours):
        if done_h > 54:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        gridworth.dispatch(folder, jobs=2, progress=stop)
    solved_here.clear()
    resumed = gridworth.dispatch(folder, jobs=2)
    assert min(solved_here) == 24  # the third part's lead of a day
    assert [path.suffix for path in store.glob("*.[lr]*")] == [".run"]
    monkeypatch.setenv("GRIDWORTH_STORE", "off")
    assert_same(resumed, gridworth.dispatch(folder))


def test_a_run_says_when_its_parts_could_not_be_joined(case, monkeypatch, caplog):
    monkeypatch.setattr(parts, "PART_H", 48)
    # The battery takes the whole run to empty, so a part that guesses it full never meets it.
    store = battery(1, 200, initial_soc=1)
    with caplog.at_level(logging.INFO, "gridworth"):
        gridworth.dispatch(case([80] * 96, UNITS[:1], step=12, storage=[store]))
    assert "from 2021-06-03 on, its parts could not be joined" in caplog.text

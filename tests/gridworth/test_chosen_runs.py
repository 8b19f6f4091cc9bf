"""`expand` gives one answer wherever its runs are solved, and solves none twice."""

import os
import subprocess
import time

import pytest

import gridworth
from gridworth.execution import local
from tests.gridworth.choosing import CANDIDATES, one_year
from tests.gridworth.test_cluster import dask  # noqa: F401
from tests.paper import COMMAND, ROOT

# Two, so that there are runs to solve side by side.
TWO_YEARS = {"planning.years": [2030, 2031], "planning.meet_adequacy": True}


@pytest.fixture
def solved(monkeypatch):
    """The keys of the tasks that this process carries out."""
    keys = []

    def perform(order, tell, perform=local.perform):
        keys.append(order.task.key)
        perform(order, tell)

    monkeypatch.setattr(local, "perform", perform)
    return keys


def test_a_second_run_solves_nothing(case, store, solved):
    first = gridworth.expand(folder := one_year(case)).summary
    assert set(gridworth.store().summary["kinds"]) == {"adequacy", "dispatch", "planning"}
    solved.clear()
    assert (gridworth.expand(folder).summary, solved) == (first, [])


@pytest.mark.slow
def test_no_change_of_input_takes_a_wrong_run_from_the_cache(case, store, monkeypatch):
    wind, ct, _ = CANDIDATES
    changed = [
        one_year(case),
        one_year(case, candidates=[wind | {"capital_usd_per_kw": 600}, ct]),
        one_year(case, candidates=[wind, ct | {"block_mw": 7}]),
        *(one_year(case, {"planning.renewable_target": {"2030": 0.12}, "planning.gap": gap}) for gap in (0.2, 1e-5)),
        one_year(case, {"planning.co2_cap_t": {"2030": 1.8e6}}),
        one_year(case, {"valuation.co2_usd_per_t": 100}),
        one_year(case, {"planning.voll_usd_per_mwh": 20}),
    ]
    cached = [gridworth.expand(folder).summary["plans"] for folder in changed]
    monkeypatch.setenv("GRIDWORTH_STORE", "off")
    assert cached == [gridworth.expand(folder).summary["plans"] for folder in changed]
    assert len({plans["reference"]["objective_usd"] for plans in cached}) >= len(changed) - 1


@pytest.mark.programs
def test_two_jobs_and_a_cluster_give_the_same_plan(case, dask):  # noqa: F811
    here = gridworth.expand(folder := one_year(case, TWO_YEARS)).summary
    assert gridworth.expand(folder, jobs=2).summary == here
    assert gridworth.expand(folder, scheduler=dask[0]).summary == here


@pytest.mark.programs
def test_a_search_that_is_killed_goes_on_from_its_runs(case, store, solved, monkeypatch):
    script = "import gridworth, sys; gridworth.expand(sys.argv[1])"
    words, env = [COMMAND[0], "-c", script, folder := one_year(case, TWO_YEARS)], os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(words, env=env) as process:
        while len(list(store.glob("*.run"))) < 3:
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    kept = {path.stem for path in store.glob("*.run")}
    resumed = gridworth.expand(folder).summary
    assert solved
    assert kept.isdisjoint(solved)
    monkeypatch.setenv("GRIDWORTH_STORE", "off")
    assert resumed == gridworth.expand(folder).summary

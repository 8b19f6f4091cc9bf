"""A real scheduler and two worker processes on loopback, each in a folder of its own and with no run cache."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest
from distributed import Client

import gridworth
from gridworth.execution import cluster, tasks
from tests.paper import ROOT, command_here, plant

STUDY = {"days": 12, "overrides": {"planning.years": [2025, 2026]}}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
# The worker stops itself, since a kill from here could come between two runs.
DIES_MID_RUN = """
import os
from gridworth.execution import cluster, tasks

def perform(order, tell):
    def tell_and_die(message):
        tell(message)
        if message[0] == "hours" and message[1] >= 72:
            os._exit(1)
    tasks.perform(order, tell_and_die)

cluster.perform = perform
"""


@pytest.fixture
def dask(tmp_path):
    with ExitStack() as stack:

        def start(name, *words):
            (tmp_path / name).mkdir()
            env = os.environ | {"PYTHONPATH": str(ROOT), "GRIDWORTH_STORE": str(tmp_path / name / "unused")}
            words = [sys.executable, "-m", "dask", *words, *LOOPBACK]
            process = stack.enter_context(
                subprocess.Popen(words, cwd=tmp_path / name, env=env, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        about = tmp_path / "scheduler.json"
        scheduler = start("scheduler", "scheduler", "--port", "0", "--scheduler-file", about)
        workers = [start(k, "worker", "--scheduler-file", about, "--nthreads", "1", "--no-nanny") for k in "ab"]
        while not (about.is_file() and about.read_text().rstrip().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(about.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, scheduler, workers


@pytest.mark.programs
def test_a_cluster_that_loses_a_worker_gives_the_local_figures(dask, tmp_path, case, monkeypatch):
    address, scheduler, workers = dask
    left_h = {}

    def progress(label, hours, total_h):
        assert total_h - hours <= left_h.get(label, total_h), "a run that is done again must not set its bar back"
        left_h[label] = total_h - hours

    with Client(address, set_as_default=False) as client:
        client.run(exec, DIES_MID_RUN, {}, workers=[min(client.nthreads())])
    remote = gridworth.study(ROOT / "cases/oahu", scheduler=address, progress=progress, **STUDY)
    assert sum(worker.poll() is not None for worker in workers) == 1
    assert set(left_h.values()) == {0}
    assert remote.summary == gridworth.study(ROOT / "cases/oahu", **STUDY).summary
    assert not list(tmp_path.rglob("unused"))

    small = case([50], renewables=[plant("pv", 10)], settings={"fleet.resources": "pv"})
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "_fingerprint", lambda package: "another")
        with pytest.raises(gridworth.SimulationError, match="another gridworth"):
            gridworth.study(small, scheduler=address)
    with pytest.raises(gridworth.SimulationError, match="scheduler is gone"):
        gridworth.study(small, scheduler=address, progress=lambda *_: scheduler.kill())


def test_no_scheduler_or_no_dask_is_bad_input(case, monkeypatch):
    folder = case([50], renewables=[plant("pv", 10)], settings={"fleet.resources": "pv"})
    monkeypatch.setattr(cluster, "CONNECT_S", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # and never listens
        words = "study", folder, "--scheduler", f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = command_here(*words)
        assert (done.returncode, "no scheduler answers" in done.stderr) == (2, True)
        monkeypatch.setitem(sys.modules, "distributed", None)
        assert ".[cluster]" in command_here(*words).stderr

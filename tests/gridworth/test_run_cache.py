"""Nothing is solved twice, and what is taken from the run cache is what solving would give."""

import json
import logging
import os
import subprocess
import time
from dataclasses import replace

import pandas as pd
import pytest
from hypothesis import given, settings

import gridworth
from dispatch.checkpoints import Checkpoints
from dispatch.model import split_run
from dispatch.simulation import Job
from gridworth.execution import tasks
from gridworth.execution.codec import decode, encode, flatten
from gridworth.execution.runner import Runner
from gridworth.execution.simulation_tasks import credit_task, dispatch_task, sets_task
from gridworth.results.run_tables import run_tables
from systems.reading.folder import read_case
from systems.units import Unit
from tests.dispatch.islands import islands
from tests.gridworth.plans import FUELS, change, planned
from tests.paper import COMMAND, ROOT, A, B, battery, command_here, operate, plant

OAHU = ROOT / "cases/oahu"


@pytest.fixture
def folder(case):
    changes = [change(2031, "convert", "A", value="gas", plans="lng"), change(2031, "add", "wind", plans="lng")]
    keys = {"planning.load_growth": 0.01, "planning.risk.markets.oil": {"fuels": ["oil"], "volatility": 0.2}}
    return planned(case, changes, (2030, 2031), ("oil", "lng"), keys, renewables=[plant("pv", 10), plant("wind", 5)])


def new_work(folder, **options):
    """What a study adds to the run cache."""
    before = set(gridworth.store().tables["store"].index)
    study = gridworth.study(folder, **options)
    added = gridworth.store().tables["store"].drop(before, errors="ignore")
    return study, {kind: {label.split(":")[0] for label in own["label"]} for kind, own in added.groupby("kind")}


def test_a_change_solves_only_what_it_touches(folder, store):
    first, work = new_work(folder)
    assert work["dispatch"] == work["adequacy"] == {"oil 2030", "oil 2031", "lng 2031"}
    again, work = new_work(folder, progress=lambda *_: pytest.fail("a run started"))
    assert (again.summary, work) == (first.summary, {})
    assert new_work(folder, overrides={"valuation.discount_rate": 0.05})[1] == {"monte carlo": {"Cost risk"}}
    _, work = new_work(folder, overrides={"planning.fuel_prices.gas": {2030: 0.6}})
    assert work == {"dispatch": {"lng 2031"}, "monte carlo": {"Cost risk"}}
    assert new_work(folder, overrides={"adequacy.target_lole_days": 0.2})[1].keys() == {"adequacy"}
    (folder / "renewables.csv").write_text(
        (folder / "renewables.csv").read_text().replace("wind,other,5", "wind,other,6")
    )
    _, work = new_work(folder)
    assert work["dispatch"] == work["adequacy"] == {"lng 2031"}


def test_the_key_follows_the_source_the_solver_and_every_input(case, monkeypatch):
    def key(exact=False, span=range(2), load=(50, 50), fuels=FUELS, **grid):
        tasks._fingerprint.cache_clear()
        return dispatch_task("", Job(read_case(case(list(load), fuels=fuels, **grid)).system, span, exact)).key

    keys = [key(), key(exact=True), key(span=range(1)), key(load=(50, 50.000001)), key(settings={"dispatch.gap": 1e-9})]
    keys += [key(units=[A(min_up_h=2), B()]), key(fuels=[FUELS[0] | {"co2_kg_per_mmbtu": 99}, FUELS[1]])]
    assert key(units=[B(), A(fixed_om_usd_per_kw_year=5)]) == keys[0]
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "version", lambda name, real=tasks.version: real(name) + "1" * (name == "highspy"))
        keys.append(key())
    with monkeypatch.context() as patch:
        patch.setattr(
            tasks.Path,
            "read_bytes",
            lambda path, real=tasks.Path.read_bytes: real(path) + b"#" * (path.name == "highs.py"),
        )
        keys.append(key())
    tasks._fingerprint.cache_clear()
    assert len(set(keys)) == len(keys)


def test_the_key_of_adequacy_follows_no_cost_and_every_unmarked_column(case):
    class Derated(Unit):
        heat_derate: float = 0

    def key(price=1, heat_derate=0, wear=0, **columns):
        fuels = [FUELS[0] | {"price_usd_per_mmbtu": price}, FUELS[1]]
        storage = [battery(5, 10, degradation_usd_per_mwh=wear)]
        read = read_case(case([50, 50], [A(**columns)], fuels=fuels, storage=storage))
        units = tuple(Derated(**dict(unit), heat_derate=heat_derate) for unit in read.system.units)
        return credit_task("", replace(read.system, units=units), [], read.settings.adequacy).key

    costs = {"vom_usd_per_mwh": 3, "fixed_om_usd_per_kw_year": 5, "heat_rate_factor": 1.1, "other_fuels": "gas"}
    assert key() == key(price=2) == key(wear=4, **costs)
    assert len({key(), key(heat_derate=0.1), key(forced_outage_rate=0.1)}) == 3


@pytest.mark.parametrize("harm", [lambda data: data[:-9], lambda data: data[:-9] + b"123456789", lambda data: b""])
def test_a_damaged_entry_is_noticed_and_redone(folder, store, harm, caplog):
    first, paths = gridworth.study(folder), sorted(store.glob("*.run"))
    for path in paths:
        path.write_bytes(harm(path.read_bytes()))
    assert list(gridworth.store().summary["kinds"]) == ["damaged"]
    assert gridworth.study(folder).summary == first.summary
    assert sum("damaged" in record.message for record in caplog.records) == len(paths)
    assert "damaged" not in gridworth.store().summary["kinds"]


def test_one_runs_file_cannot_pass_for_anothers(folder, store):
    first = gridworth.study(folder)
    one, *others = gridworth.store().tables["store"].query("kind == 'dispatch'").index
    for name in others:
        (store / name).write_bytes((store / one).read_bytes())
    assert gridworth.study(folder).summary == first.summary


def test_clearing_leaves_other_files_and_a_results_tables_can_still_be_read(folder, store):
    study = gridworth.study(folder)
    (store / "mine.run").write_text("mine")
    assert "dispatch" in command_here("store").stdout
    assert command_here("store", "--clear").returncode == 0
    assert sorted(path.name for path in store.iterdir()) == [".gitignore", "mine.run"]
    assert study.tables["oil/2030/with/output_mw"]["A"].tolist() == [80, 80]


def test_the_run_cache_is_in_the_working_folder_and_a_study_goes_on_without_one(folder, tmp_path, monkeypatch):
    monkeypatch.delenv("GRIDWORTH_STORE")
    kept = command_here("study", folder, "--json", cwd=tmp_path)
    assert list((tmp_path / ".gridworth").glob("*.run"))
    monkeypatch.setenv("GRIDWORTH_STORE", str(folder / "case.toml" / "store"))
    lost = command_here("study", folder, "--json")
    assert (lost.stdout, "Nothing more is kept" in lost.stderr) == (kept.stdout, True)


@pytest.mark.slow
@settings(max_examples=8)
@given(islands(hours=16))
def test_a_run_resumed_from_any_checkpoints_is_the_same_run(case, monkeypatch, island):
    monkeypatch.setattr(split_run, "CHECKPOINT_WINDOWS", 7)
    job, checkpoints = Job(read_case(case(**island, step=1, lookahead=2)).system, range(16)), []
    whole = operate(job, Checkpoints(keep=lambda checkpoint: checkpoints.append(encode(checkpoint))))
    assert len(checkpoints) == 2
    for kept, first_h in ((checkpoints[::-1], 15), (checkpoints[:1], 8)):
        told = []
        resumed = operate(job, Checkpoints(told.append, earlier=list(map(decode, kept))))
        assert (told[0], flatten(resumed) == flatten(whole)) == (first_h, True)
    for table in run_tables(whole, ()).values():
        pd.testing.assert_frame_equal(decode(encode(table)), table, check_exact=True, check_freq=False)


def test_warnings_come_back_from_the_run_cache_with_their_codes_and_figures(case, store):
    keys = {"adequacy.method": "exact", "adequacy.sets": {"sun": ["pv"]}}
    read = read_case(case([50] * 24, renewables=[plant("pv", 10)], storage=[battery(5, 10)], settings=keys))
    system, adequacy = read.system, read.settings.adequacy
    for task, code, figures in (
        (credit_task("ELCC", system, ["pv"], adequacy), "adequacy_under_a_year", {"hours": 24}),
        (sets_task(system, adequacy), "storage_left_out", {"resources": ("battery",)}),
    ):
        Runner().complete([task])
        cached = Runner().get(task).warnings
        assert list(map(vars, cached)) == list(map(vars, task.function(*task.arguments).warnings))
        assert {one.code: one.figures for one in cached}[code] == figures
    assert len(list(store.glob("*.run"))) == 2


def test_reading_an_entry_builds_no_class_that_was_not_asked_for():
    with pytest.raises(KeyError):
        decode(encode(Job(None, None)))


@pytest.mark.skipif(os.name != "posix", reason="the study's workers are found by its process group")
@pytest.mark.programs
def test_a_killed_study_goes_on_within_its_runs_and_two_studies_share_the_run_cache(store, monkeypatch, caplog):
    words = [*COMMAND, "study", OAHU, "--days", "120", "--jobs", "1", "--json"]
    with subprocess.Popen(words, stderr=subprocess.DEVNULL, start_new_session=True) as process:
        while not list(store.glob("*.leg")):
            assert process.poll() is None
            time.sleep(0.02)
        os.killpg(process.pid, 9)
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as other:
        with caplog.at_level(logging.INFO, "gridworth"):
            resumed = gridworth.study(OAHU, days=120).summary
        assert "going on from" in caplog.text
        theirs = json.loads(other.communicate()[0])
    monkeypatch.setenv("GRIDWORTH_STORE", "off")
    assert resumed == theirs == gridworth.study(OAHU, days=120).summary

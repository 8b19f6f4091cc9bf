"""Saving over a result loses nothing of the user's, and a disk that cannot be written is named with a fix."""

import errno
import json
import shutil
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

import gridworth
from gridworth.execution.cache import RunCache
from gridworth.results import folder as folders
from gridworth.results.lazy_tables import LazyTables
from gridworth.results.manifest import changed_files, read_manifest
from gridworth.results.staging import own_stage
from tests.paper import command_here, write_case

EXHIBITS = {"report.html": b"a report", "workbook.xlsx": b"a workbook"}


@pytest.fixture(autouse=True)
def small_exhibits(no_exhibits, monkeypatch):
    monkeypatch.setattr("gridworth.exhibits.exhibits", lambda result: dict(EXHIBITS))


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    return write_case(tmp_path_factory.mktemp("paper") / "case", [80])


@pytest.fixture(scope="module")
def result(paper):
    return gridworth.adequacy(paper)


@pytest.fixture
def out(result, tmp_path):
    result.save(tmp_path / "out")
    return tmp_path / "out"


def holding(folder, data):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file() and p.read_bytes() == data)


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def failing(code):
    def fail(*_, **__):
        raise OSError(code, errno.errorcode[code])

    return fail


def as_release_0_1(out):
    manifest = json.loads((out / "manifest.json").read_bytes())
    del manifest["exhibit_sha256"]
    (out / "manifest.json").write_text(json.dumps(manifest))


def test_edits_are_kept_and_named(result, out, caplog):
    kept = {
        "workbook.xlsx": "workbook.yours.xlsx",
        "report.html": "report.yours.html",
        "settings.csv": "settings.yours.csv",
        "inputs/units.csv": "inputs/units.csv.yours",
    }
    for name in kept:
        (out / name).write_bytes(b"mine")
    result.save(out)
    assert holding(out, b"mine") == sorted(kept.values())
    assert sorted(result.notices) == sorted(f"Your edited {old} is kept as {new}." for old, new in kept.items())
    assert caplog.messages == result.notices
    (out / "workbook.xlsx").write_bytes(b"again")
    result.save(out)
    assert (holding(out, b"mine"), holding(out, b"again")) == (sorted(kept.values()), ["workbook.yours-2.xlsx"])
    assert gridworth.load(out).summary == result.summary


def test_the_command_says_what_it_kept(paper, out):
    (out / "workbook.xlsx").write_bytes(b"mine")
    assert "workbook.yours.xlsx" in command_here("adequacy", paper, "--out", out).stderr


@pytest.mark.parametrize(("is_old", "kept"), [(False, []), (True, ["report.yours.html"])])
def test_an_exhibit_is_replaced_only_if_its_hash_shows_it_unedited(result, out, monkeypatch, is_old, kept):
    if is_old:
        as_release_0_1(out)
    monkeypatch.setitem(EXHIBITS, "report.html", b"another")
    result.save(out)
    assert (holding(out, b"a report"), len(result.notices)) == (kept, len(kept))
    assert holding(out, b"a workbook") == ["workbook.xlsx"]


@pytest.mark.parametrize("is_old", [False, True])
def test_report_keeps_an_edited_workbook(out, is_old):
    if is_old:
        as_release_0_1(out)
    (out / "workbook.xlsx").write_bytes(b"mine")
    (detail,) = gridworth.report(out).summary["warning_details"]
    assert (detail["code"], detail["figures"]) == ("exhibit_kept", {"kept_as": "workbook.yours.xlsx"})
    assert (holding(out, b"mine"), holding(out, b"a workbook")) == (["workbook.yours.xlsx"], ["workbook.xlsx"])


def test_a_rebuilt_report_is_not_taken_for_an_edit(result, out, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(EXHIBITS, "report.html", b"a later release's")
        assert gridworth.report(out).warnings == []
    result.save(out)
    assert result.notices == []


def test_files_folders_and_links_in_the_way_are_kept(result, out, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (out / "empty").mkdir()
    (out / "settings.csv").unlink()
    (out / "settings.csv").mkdir()
    (out / "settings.csv/a").write_bytes(b"mine")
    (out / "inputs").rename(elsewhere / "inputs")
    (out / "inputs").symlink_to(elsewhere / "inputs")
    before = names(elsewhere / "inputs")
    result.save(out)
    assert holding(out, b"mine") == ["settings.yours.csv/a"]
    assert (out / "empty").is_dir() and (out / "inputs.yours").is_symlink()
    assert names(elsewhere / "inputs") == before


def test_a_file_added_during_the_save_is_kept(result, out, monkeypatch):
    real = folders.to_csv
    monkeypatch.setattr(folders, "to_csv", lambda table: (out / "late.txt").write_bytes(b"mine") and real(table))
    result.save(out)
    assert holding(out, b"mine") == ["late.txt"]


def test_a_file_added_to_a_new_folder_during_the_run_is_kept(paper, tmp_path):
    (out := tmp_path / "out").mkdir()
    gridworth.dispatch(paper, out=out, progress=lambda *_: (out / "late.txt").write_bytes(b"mine"))
    assert holding(out, b"mine") == ["late.txt"] and gridworth.load(out).summary["command"] == "dispatch"


@pytest.mark.parametrize("killed", ["building", "between the renames", "after the swap", "in release 0.1.0"])
def test_the_next_save_tidies_a_killed_one(result, out, tmp_path, killed):
    new, old, lock = (tmp_path / f".out.{stage}-0123abcd" for stage in ("new", "old", "lock"))
    shutil.copytree(out, new)
    ((new if killed == "in release 0.1.0" else out) / "only copy.txt").write_bytes(b"mine")
    if killed != "in release 0.1.0":
        lock.touch()
    if killed in ("between the renames", "after the swap"):
        out.rename(old)
    if killed == "after the swap":
        new.rename(out)
    result.save(out)
    assert (names(tmp_path), holding(out, b"mine")) == (["out"], ["only copy.txt"])
    assert result.notices == ["What you added is kept: only copy.txt."]


def test_a_running_save_is_left_alone(result, out):
    with own_stage(out) as running:
        running.new.mkdir()
        result.save(out)
        assert running.new.is_dir() and running.lock.exists()


def test_a_locked_file_loses_no_run(result, out, monkeypatch):
    (out / "~$workbook.xlsx").write_bytes(b"lock")
    (out / "workbook.xlsx").write_bytes(b"mine")
    real = Path.open
    with monkeypatch.context() as patch:
        denied = failing(errno.EACCES)
        patch.setattr(
            Path, "open", lambda p, *a, **k: (denied if "xlsx" in p.name and ".old-" in str(p) else real)(p, *a, **k)
        )
        result.save(out)
    assert (holding(out, b"lock"), holding(out, b"mine")) == (["~$workbook.xlsx"], ["workbook.yours.xlsx"])


def test_a_folder_that_excel_pins_has_the_result_beside_it(result, out, monkeypatch):
    real = Path.rename
    monkeypatch.setattr(Path, "rename", lambda path, to: (failing(errno.EACCES) if path == out else real)(path, to))
    with pytest.raises(OSError, match="close any of its files") as caught:
        result.save(out)
    (beside,) = set(out.parent.iterdir()) - {out}
    assert str(beside) in str(caught.value) and gridworth.load(beside).summary == result.summary


def test_a_results_inputs_may_be_run_into_it(paper, out):
    units = (out / "inputs/units.csv").read_bytes().replace(b"B,oil,200", b"B,oil,200.0")
    (out / "inputs/units.csv").write_bytes(units)
    hourly = (out / "inputs/hourly.csv").read_bytes()
    (out / "inputs/other.csv").write_bytes(b"time,MW\n2021-06-01 00:00,5\n2021-06-01 01:00,5\n")
    gridworth.adequacy(out / "inputs", out=out)
    assert (holding(out, units), holding(out, hourly)) == (["inputs/units.csv"], ["inputs/hourly.csv"])
    assert (out / "inputs/other.csv").exists()
    gridworth.load(out).save(out)
    gridworth.adequacy(paper, out=out)
    assert holding(out, units) == ["inputs/units.csv.yours"]


@pytest.mark.parametrize("name", ["what?", "CON", "nul.txt/out", "out.", "out ", "a:b", "x" * 300, "a\0b"])
def test_a_name_that_cannot_be_held_is_refused_before_the_run(paper, tmp_path, monkeypatch, name):
    monkeypatch.setattr("systems.files.writing.IS_WINDOWS", len(name) < 300 and "\0" not in name)
    with pytest.raises(gridworth.InputError, match="name"):
        gridworth.dispatch(paper, out=tmp_path / name, progress=lambda *_: pytest.fail("the run should not start"))
    with pytest.raises(gridworth.InputError, match="name"):
        gridworth.init(tmp_path / name)
    assert names(tmp_path) == []


def test_the_longest_name_can_be_saved_twice(result, tmp_path):
    for _ in range(2):
        result.save(tmp_path / ("x" * 255))
    assert names(tmp_path) == ["x" * 255]


@pytest.mark.parametrize(("code", "fix"), [(errno.ENOSPC, "free some space"), (errno.EROFS, "make that disk writable")])
def test_a_disk_that_cannot_be_written_is_refused_first(paper, out, monkeypatch, code, fix):
    monkeypatch.setattr(Path, "mkdir", failing(code))
    new = out.with_name("new")
    for words in (["dispatch", paper, "--out", new], ["report", out], ["init", new], ["import", "pypsa", paper, new]):
        done = command_here(*words)
        said = " ".join(done.stderr.split())
        assert (done.returncode, fix in said, "Errno" in said) == (2, True, False)
        assert str(out.parent) in done.stderr.replace("\n", "")


def test_too_little_room_is_refused_before_the_run(case, tmp_path, monkeypatch):
    """The report fits, and 2,400 hours of schedules do not."""
    usage = shutil.disk_usage(tmp_path)._replace(free=4_200_000)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(gridworth.InputError, match=r"has 4\.2 MB free"):
        gridworth.dispatch(case([80] * 2400), out=tmp_path / "out", progress=lambda *_: pytest.fail("too late"))


def test_a_disk_that_fills_meanwhile_is_named(result, out, monkeypatch):
    (empty := out.with_name("empty")).mkdir()
    monkeypatch.setattr(Path, "write_bytes", failing(errno.ENOSPC))
    for write in (lambda: result.save(out), lambda: gridworth.report(out), lambda: gridworth.init(empty)):
        with pytest.raises(OSError, match=r"and is unchanged\. Fix: free some space") as caught:
            write()
        assert str(caught.value).startswith(str(out.parent)) and caught.value.errno == errno.ENOSPC
    assert (names(out.parent), names(empty)) == (["empty", "out"], [])


def test_a_run_outlives_a_cache_and_a_temporary_folder_that_are_full(paper, store, monkeypatch, caplog):
    monkeypatch.setattr(Path, "write_bytes", failing(errno.ENOSPC))
    assert gridworth.dispatch(paper).summary["production_cost_usd"] == pytest.approx(800)
    (said,) = (message for message in caplog.messages if "Nothing more is kept" in message)
    assert str(store) in said and "free some space on that disk, or set GRIDWORTH_STORE" in said


def test_a_read_only_cache_says_so_first_and_is_not_cleared(store, monkeypatch, caplog):
    RunCache().put("0" * 64, "dispatch", "a run", b"data")
    for method in ("mkdir", "unlink"):
        monkeypatch.setattr(Path, method, failing(errno.EROFS))
    RunCache().try_out()
    assert "make that disk writable" in caplog.text
    with pytest.raises(OSError, match=r"not cleared\. Fix: make that disk writable"):
        gridworth.store(clear=True)


def test_a_run_that_the_report_reads_is_fetched_once_and_saved_in_its_order(result, tmp_path, monkeypatch):
    fetched, runs = [], range(9)

    def fetch(run):
        fetched.append(run)
        return {f"{run}/{name}": pd.DataFrame({name: [run]}) for name in "ab"}

    def report(saved):
        return {"report.html": bytes(saved.tables[f"{run}/b"].at[0, "b"] for run in reversed(runs[1:]))}

    monkeypatch.setattr("gridworth.exhibits.exhibits", report)
    later = {f"{run}/{name}": one for run in runs for one in [partial(fetch, run)] for name in "ab"}
    replace(result, tables=LazyTables({}, later)).save(out := tmp_path / "out")
    assert sorted(fetched) == list(runs)
    assert all((out / f"{name}.csv").read_text() == f",{name[2]}\n0,{name[0]}\n" for name in later)
    manifest = read_manifest(out)
    assert list(manifest["sha256"])[-len(later) :] == [f"{name}.csv" for name in later]
    assert not changed_files(out, manifest)

"""Result folders: written whole or not at all, and only in place of another result."""

import platform
import shutil
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from gridworth.results.csv_text import to_csv
from gridworth.results.lazy_tables import LazyTables
from gridworth.results.manifest import MANIFEST, Manifest, as_json, check_plain, read_manifest, sha256
from gridworth.results.result_data import ResultData
from gridworth.results.schema import Summary
from gridworth.results.staging import Stage, abandoned_stages, is_real_folder, own_stage, recover
from gridworth.results.users_files import Handover
from systems.files.writing import not_written, remedy, why_not

Write = Callable[[str, bytes], None]
Exhibits = Callable[[ResultData[Summary]], Mapping[str, bytes]]


def save_result(out: Path, result: ResultData[Summary], make_exhibits: Exhibits) -> list[str]:
    """Returns what to tell the user of the files that were there."""
    summary, tables, folder = result.summary, result.tables, out.resolve()
    texts = {"summary.json": as_json(summary)}
    if summary["warnings"]:
        texts["notes.txt"] = "".join(f"{warning}\n" for warning in summary["warnings"]).encode()
    texts |= {f"inputs/{name}": data for name, data in result._inputs.items()}
    check_plain("the result", [*texts, *(f"{name}.csv" for name in tables)])
    hashes = {name: sha256(data) for name, data in texts.items()}

    is_source = result._origin.folder == folder / "inputs"
    edited = _edited_inputs(read_manifest(folder), hashes, is_source=is_source)

    def build(write: Write) -> None:
        written: dict[str, str] = {}

        def write_table(name: str, table: pd.DataFrame) -> None:
            if name not in written:
                write(f"{name}.csv", data := to_csv(table))
                written[name] = sha256(data)

        # A run that the report reads is written there and then, so that it is neither held nor fetched again.
        watched = tables.watched(write_table) if isinstance(tables, LazyTables) else tables
        exhibits = make_exhibits(replace(result, tables=watched))
        for name, data in {**texts, **exhibits}.items():
            write(name, data)
        for name in tables:
            if name not in written:
                write_table(name, tables[name])
        of_tables = {f"{name}.csv": written[name] for name in tables}
        write(MANIFEST, _manifest(result, hashes | of_tables, exhibits, edited))

    return _build_whole(folder, build, is_source=is_source)


def _manifest(
    result: ResultData[Summary], hashes: Mapping[str, str], exhibits: Mapping[str, bytes], edited: list[str]
) -> bytes:
    versions = {name: version(name) for name in ("gridworth", "highspy", "pyomo", "numpy", "pandas")}
    tools = result._made_with or {"versions": versions, "python": platform.python_version()}
    about = {"kind": "gridworth result", "format": result.summary["format"], **tools}
    of_exhibits = {name: sha256(data) for name, data in exhibits.items()}
    listed = {"sha256": hashes, "exhibits": list(exhibits), "exhibit_sha256": of_exhibits}
    return as_json(about | listed | ({"edited": edited} if edited else {}))


def _edited_inputs(before: Manifest | None, hashes: Mapping[str, str], *, is_source: bool) -> list[str]:
    """An edit that was made among the inputs and then run is still the user's own, and may be the only copy."""
    if before is None:
        return []
    return [
        name
        for name, digest in hashes.items()
        if name.startswith("inputs/")
        and (name in before.get("edited", ()) if digest == before["sha256"].get(name) else is_source)
    ]


def write_whole(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    def build(write: Write) -> None:
        for name, data in files.items():
            write(name, data)

    check_plain("the result", files)
    return _build_whole(folder, build)


def _build_whole(folder: Path, build: Callable[[Write], None], *, is_source: bool = False) -> list[str]:
    """Builds the folder beside its place, a file at a time, and swaps it in.

    The user's files are moved over after the swap, so one that is added at any moment is kept.
    """
    recover(folder)
    rescued = None
    try:
        with abandoned_stages(folder) as abandoned, own_stage(folder) as stage:
            try:
                files = _build(stage.new, build)
                try:
                    _swap(stage)
                except OSError:  # on Windows, a file that is open in Excel pins its folder
                    rescued = stage.new.rename(stage.beside)
                    raise
            finally:
                shutil.rmtree(stage.new, ignore_errors=True)
            try:
                notices = Handover(stage.old, folder, is_source=is_source).run()
            except KeyboardInterrupt:  # the user's files must not be left out of sight
                Handover(stage.old, folder, is_source=is_source).run()
                raise
            return notices + [notice for one in abandoned for notice in _tidy(one, files)]
    except OSError as error:
        if rescued is None:
            raise not_written(folder, error, "give another folder", ", and is unchanged") from error
        raise OSError(
            f"{folder} could not be replaced ({why_not(error)}), and is unchanged. The result is in {rescued}. "
            f"Fix: {remedy(error, 'use the result where it is')}."
        ) from error


def _build(new: Path, build: Callable[[Write], None]) -> set[str]:
    """Returns the names of the files."""
    names = set[str]()

    def write(name: str, data: bytes) -> None:
        (new / name).parent.mkdir(parents=True, exist_ok=True)
        (new / name).write_bytes(data)
        names.add(name)

    build(write)
    return names


def _swap(stage: Stage) -> None:
    try:
        if stage.folder.exists():
            stage.folder.rename(stage.old)
        stage.new.rename(stage.folder)
    finally:
        if stage.old.exists() and not stage.folder.exists():
            stage.old.rename(stage.folder)


def _tidy(stage: Stage, own_names: Collection[str]) -> list[str]:
    """Release 0.1.0 took no lock, and copied the user's files into the result that it was building."""
    leftovers = ((stage.old, ()), (stage.new, own_names))
    return [
        notice
        for leftover, disposable in leftovers
        if is_real_folder(leftover)
        for notice in Handover(leftover, stage.folder, disposable=disposable).run()
    ]

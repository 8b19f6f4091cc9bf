"""A saved result read back."""

import json
import re
from collections.abc import Hashable
from functools import partial
from pathlib import Path
from typing import Literal, TypedDict, cast

import pandas as pd

from gridworth.results.lazy_tables import LazyTables
from gridworth.results.manifest import (
    MANIFEST,
    Manifest,
    changed_files,
    check_plain,
    is_inside,
    leads_out,
    read_manifest,
    saved_hashes,
)
from gridworth.results.result_data import RESULT_FORMAT, SECTIONS, ResultData
from gridworth.results.schema import SavedSummary, Summary
from gridworth.version import __version__
from systems.problems import refusal

COUNTED = ("year", "month", "hour", "draw", "run", "added_load_mw")
# Columns that are text even where every cell looks like a number.
TEXT = (
    *("value", "note", "fuel", "group", "limit", "outage", "marginal_resource", "marginal_fuel", "period", "column"),
    *("name", "names", "plans"),
)


class _CsvOptions(TypedDict, total=False):
    encoding: str
    keep_default_na: bool
    na_values: list[str]
    float_precision: Literal["round_trip"]


def open_manifest(root: Path) -> Manifest:
    manifest = read_manifest(root)
    if manifest is None:
        raise refusal(root, "this is not a gridworth result", "give the --out folder of a command")
    if manifest.get("format") not in range(1, RESULT_FORMAT + 1):
        message = f"this result has format {manifest.get('format')}, and gridworth {__version__} reads none above"
        raise refusal(root, f"{message} {RESULT_FORMAT}", "upgrade gridworth")
    check_plain(root / MANIFEST, saved_hashes(manifest))
    for name in (*manifest["sha256"], "summary.json", "inputs"):
        if leads_out(root, name):
            fix = "put the file itself in its place, or ask its sender for the result as gridworth saved it"
            raise refusal(root / name, "this is a link out of the result's folder, so it is not read", fix)
    return manifest


def load_result(root: Path) -> ResultData[Summary]:
    manifest = open_manifest(root)
    if changed := changed_files(root, manifest, ["summary.json"]):
        fix = "restore it, or run the command again"
        raise refusal(root / changed[0], "this is missing, or has changed since the result was saved", fix)
    return as_found(root, manifest)


def as_found(root: Path, manifest: Manifest) -> ResultData[Summary]:
    """Whether or not its files have changed. One that is missing is left out."""
    names = [name for name in manifest["sha256"] if is_inside(root, name)]
    inputs = {name.removeprefix("inputs/"): (root / name).read_bytes() for name in names if name.startswith("inputs/")}
    tables = [name.removesuffix(".csv") for name in names if name.endswith(".csv") and not name.startswith("inputs/")]
    later = LazyTables({}, {name: partial(_read, root.resolve(), name) for name in tables})
    made_with = {key: manifest.get(key) for key in ("versions", "python")}
    return ResultData(json.loads((root / "summary.json").read_bytes()), later, inputs, made_with)


def load_of_case(root: Path) -> ResultData[SavedSummary]:
    return of_case(root, load_result(root))


def of_case(root: Path, result: ResultData[Summary]) -> ResultData[SavedSummary]:
    """Python can save any result, but only that of a command with `--out` has a report or can be compared."""
    if (command := result.summary["command"]) not in SECTIONS:
        raise refusal(root, f"this is a result of '{command}'", f"give one of: {', '.join(sorted(SECTIONS))}")
    return cast(ResultData[SavedSummary], result)


def _read(root: Path, name: str) -> dict[str, pd.DataFrame]:
    """Times are on the local clock, with no zone."""
    path = root / f"{name}.csv"
    options: _CsvOptions = {"encoding": "utf-8-sig", "keep_default_na": False, "na_values": [""]}
    first = str(pd.read_csv(path, nrows=0, **options).columns[0])
    by_resource = re.search(r"(_mwh?|_mmbtu|commitment|shortfall)$", name)
    kinds = dict.fromkeys([first, *TEXT * (not by_resource)], str)
    if pd.__version__ < "3.1":  # from then on it is the default
        options["float_precision"] = "round_trip"
    table = pd.read_csv(path, dtype=kinds, **options).rename(columns=_as_written)
    for column in table.select_dtypes(exclude=["number", "bool"]):
        table[column] = table[column].fillna("").map(_as_written)
    labels = table.pop(first)
    if len(labels) and re.fullmatch(r"\d{4}-\d\d-\d\d \d\d:\d\d", labels.iloc[0]) and first == "time":
        return {name: table.set_axis(pd.DatetimeIndex(labels, name=first))}
    # JSON keeps whole numbers whole and reads the others exactly, which pandas.to_numeric does not.
    return {name: table.set_axis(pd.Index(labels.map(json.loads) if first in COUNTED else labels, name=first))}


def _as_written(cell: Hashable) -> Hashable:
    return cell.removeprefix("'") if isinstance(cell, str) else cell

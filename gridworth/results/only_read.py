"""A case cut down to the cells that were read.

The cut files are read afresh, and the command runs on those. So no figure, warning or exhibit can draw on anything
else, and a result's inputs are exactly what it was worked out from.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from systems.files.extracts import text_extract, workbook_extract
from systems.files.input_files import Reach
from systems.files.json_table import is_json
from systems.files.sheet import InputSheet
from systems.files.workbook import is_workbook
from systems.files.writing import temporary_copy
from systems.problems import InputError, refusal
from systems.reading.case_draft import Purpose
from valuation.valued_case import ValuedCase, read_valued_case

KEY = "sharing.only_read"
OTHERWISE = "delete what is private from a copy of the file, and leave the option out"


def cut_down(cases: Sequence[tuple[ValuedCase, Purpose]]) -> list[ValuedCase]:
    """The variants of one case share their files, so a cell stays if any of them read it."""
    with temporary_copy(_extracts([case for case, _ in cases])) as folder:
        return [_read_again(folder, case, purpose) for case, purpose in cases]


def _extracts(cases: Sequence[ValuedCase]) -> dict[str, bytes]:
    files = {name: data for case in cases for name, data in case.files.items()}
    by_file: dict[str, dict[str, InputSheet]] = {}
    for case in cases:
        for name, sheets in case.origin.sheets.items():
            for title, sheet in sheets.items():
                if (first := by_file.setdefault(name, {}).setdefault(title, sheet)) is not sheet:
                    first.read.add(sheet.read)
    for name, sheets in by_file.items():
        if is_workbook(files[name]):
            files[name] = workbook_extract(sheets)
        elif any((text := next(iter(sheets.values()))).read.unread(text.rows)) or _is_more_than_cells(
            files[name], text
        ):
            files[name] = text_extract(text)
    return files


def _is_more_than_cells(data: bytes, sheet: InputSheet) -> bool:
    """A web page or JSON may hold other tables and comments, which no cell shows."""
    start = data[:4000].translate(None, b"\0\xef\xbb\xbf\xfe\xff").decode("latin-1")  # in any Unicode encoding
    return sheet.delimiter is None or is_json(start)


def _read_again(folder: Path, whole: ValuedCase, purpose: Purpose) -> ValuedCase:
    try:
        cut = read_valued_case(folder, whole.overrides, purpose, Reach(confined=True))
    except InputError as error:
        opening = f"with {KEY}, the cells that were not read are left out, and then "
        raise InputError(
            replace(p, message=opening + p.message, fix=f"{p.fix}; or {OTHERWISE}") for p in error.problems
        ) from None
    ours, theirs = _figures(whole), _figures(cut)
    for name in ours | theirs:
        if not _same(ours.get(name), theirs.get(name)):
            message = f"{name} would be read differently without the cells around it"
            raise refusal(KEY, message, f"state its unit, time zone and decimal mark in the case; or {OTHERWISE}")
    return replace(cut, origin=replace(whole.origin, unread=(), sheets={}))


def _figures(case: ValuedCase) -> dict[str, object]:
    """All that the files give to a run, by a name for the user."""
    tables, hourly = case.case_tables.tables, case.case_tables.hourly
    groups = {"": {"load": hourly.load}} | {
        kind: getattr(hourly, kind) for kind in ("profiles", "amounts", "series", "fuel_prices", "energy_prices")
    }
    return {
        "the case's settings": case.settings,
        "the load's times": np.asarray(hourly.times.tz_convert(None)),
        "the table outages": case.case_tables.on_outage,
        "the record": hourly.records,
        "a table of the valuation": case.valuation.inputs,
        **{f"the rows of {one.name}": list(getattr(tables, one.name).rows.values()) for one in fields(tables)},
        **{
            f"the series {kind}{'.' * bool(kind)}{name}": aligned.values
            for kind, group in groups.items()
            for name, aligned in group.items()
        },
    }


def _same(a: object, b: object) -> bool:
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return np.array_equal(a, b, equal_nan=a.dtype.kind == "f")
    if isinstance(a, Mapping) and isinstance(b, Mapping):
        return a.keys() == b.keys() and all(_same(a[key], b[key]) for key in a)
    if isinstance(a, list | tuple) and isinstance(b, list | tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    if (isinstance(a, BaseModel) or is_dataclass(a)) and type(a) is type(b):
        return _same(vars(a), vars(b))
    return type(a) is type(b) and bool(a == b or (a != a and b != b))

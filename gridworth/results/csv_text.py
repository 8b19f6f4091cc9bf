"""Tables to CSV and back, such that a spreadsheet shows users' text and never runs it."""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import pandas as pd

from systems.files.delimited import as_text

TIME_FORMAT = "%Y-%m-%d %H:%M"


def local_stamps(times: pd.DatetimeIndex) -> list[str]:
    """As in hourly.csv: an hour that the clock repeats appears twice."""
    return list(_spelt(times.tz_localize(None).to_numpy().astype("datetime64[m]").tobytes()))


@lru_cache(maxsize=2)
def _spelt(minutes: bytes) -> tuple[str, ...]:
    """A run's tables all have the same hours, and their headers none."""
    return tuple(stamp.replace("T", " ") for stamp in np.frombuffer(minutes, "datetime64[m]").astype(str).tolist())


def to_csv(table: pd.DataFrame) -> bytes:
    if isinstance(table.index, pd.DatetimeIndex) and table.size and all(_is_plain(c) for _, c in table.items()):
        text = _by_pandas(table.iloc[:0]) + "".join(f"{row}\n" for row in map(",".join, _cells(table)))
    else:
        text = _by_pandas(table)
    # Excel needs the mark to read UTF-8, and other programs do better without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _by_pandas(table: pd.DataFrame) -> str:
    flat = table.rename(columns=as_text)
    for column in flat.select_dtypes(exclude=["number", "bool"]):
        flat[column] = flat[column].map(_value_cell if column == "value" else as_text)
    labels = local_stamps(table.index) if isinstance(table.index, pd.DatetimeIndex) else map(as_text, table.index)
    return flat.set_axis(pd.Index(list(labels), name=table.index.name)).to_csv(lineterminator="\n")


def _value_cell(cell: object) -> object:
    """A negative number is no formula. With a mark it could not be pasted from changes.csv into a case's workbook."""
    return cell if isinstance(cell, str) and re.fullmatch(r"-\d+(\.\d+)?(e-?\d+)?", cell) else as_text(cell)


def _is_plain(column: pd.Series) -> bool:
    return column.dtype.kind in "if" or pd.api.types.infer_dtype(column) == "string"


def _cells(table: pd.DataFrame) -> Iterator[tuple[str, ...]]:
    """As pandas writes them, but faster: most of a schedule's cells repeat, and each is spelt once."""
    columns = [local_stamps(pd.DatetimeIndex(table.index))]
    for _, column in table.items():
        codes, cells = pd.factorize(column.to_numpy())
        spell = repr if column.dtype.kind in "if" else _quoted
        columns.append(np.array([*map(spell, cells.tolist()), ""], dtype=object)[codes].tolist())
    return zip(*columns, strict=True)


def _quoted(cell: str) -> str:
    text = as_text(cell)
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\r\n') else text

"""Tables to CSV and back, such that a spreadsheet shows users' text and never runs it."""

import csv
import io
import re
from codecs import BOM_UTF8
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gridworth.results.csv_rows import Slots, csv_rows, slots_of
from systems.files.delimited import as_text

TIME_FORMAT = "%Y-%m-%d %H:%M"


def local_stamps(times: pd.DatetimeIndex) -> list[str]:
    """As in hourly.csv: an hour that the clock repeats appears twice."""
    return list(_spelt(_minutes(times)))


def _minutes(times: pd.DatetimeIndex) -> bytes:
    return times.tz_localize(None).to_numpy().astype("datetime64[m]").tobytes()


@lru_cache(maxsize=2)
def _spelt(minutes: bytes) -> tuple[str, ...]:
    """A run's tables all have the same hours, and their headers none."""
    return tuple(stamp.replace("T", " ") for stamp in np.frombuffer(minutes, "datetime64[m]").astype(str).tolist())


@lru_cache(maxsize=1)
def _stamp_slots(minutes: bytes) -> Slots:
    return slots_of(_spelt(minutes))


def to_csv(table: pd.DataFrame) -> bytes:
    if isinstance(table.index, pd.DatetimeIndex) and table.size and (columns := _plain_columns(table)):
        data = _header(table).encode() + csv_rows(_stamp_slots(_minutes(table.index)), columns)
    else:
        data = _by_pandas(table).encode()
    # Excel needs the mark to read UTF-8, and other programs do better without it.
    return data if data.isascii() else BOM_UTF8 + data


def _header(table: pd.DataFrame) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow([table.index.name, *map(as_text, table.columns)])
    return text.getvalue()


def _by_pandas(table: pd.DataFrame) -> str:
    flat = table.rename(columns=as_text)
    for column in flat.select_dtypes(exclude=["number", "bool"]):
        flat[column] = flat[column].map(_value_cell if column == "value" else as_text)
    labels = local_stamps(table.index) if isinstance(table.index, pd.DatetimeIndex) else map(as_text, table.index)
    return flat.set_axis(pd.Index(list(labels), name=table.index.name)).to_csv(lineterminator="\n")


def _value_cell(cell: object) -> object:
    """A negative number is no formula. With a mark it could not be pasted from changes.csv into a case's workbook."""
    return cell if isinstance(cell, str) and re.fullmatch(r"-\d+(\.\d+)?(e-?\d+)?", cell) else as_text(cell)


def _plain_columns(table: pd.DataFrame) -> list[NDArray[Any]]:
    """None of them, unless each holds only numbers or only text."""
    if table.columns.nlevels > 1:
        return []
    if all(dtype == np.float64 for dtype in table.dtypes):
        return list(table.to_numpy().T)
    columns = [column for _, column in table.items()]
    is_plain = all(column.dtype.kind in "if" or pd.api.types.infer_dtype(column) == "string" for column in columns)
    return [column.to_numpy() for column in columns] if is_plain else []

"""The rows of an hourly table as bytes: what pandas would write, at the speed that a study of many years needs.

Each distinct cell of a column is spelt once, in a slot of fixed width. The slots' padding is dropped at the end.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from systems.arrays import Floats
from systems.files.delimited import as_text

Slots = NDArray[np.uint8]  # a row of bytes for each cell
PAD = 0xFF  # which UTF-8 never uses
GROUP = 10_000  # digits are looked up four at a time
# `repr` gives an exponent below the first. From the second up, eight decimals make more digits than a float holds.
SMALLEST, TOO_LARGE = 1e-4, 1e7


def csv_rows(labels: Slots, columns: Sequence[NDArray[Any]]) -> bytearray:
    """`columns` hold numbers or text, and a missing value is left empty."""
    fields = [_whole(labels), *map(_field, columns), np.full(len(labels), b"\n")]
    row = np.dtype([("", field.dtype) for field in fields])
    padded = bytearray(len(labels) * row.itemsize)
    rows = np.frombuffer(padded, row)
    for name, field in zip(row.names or (), fields, strict=True):
        rows[name] = field
    return padded.translate(None, bytes([PAD]))


def _field(column: NDArray[Any]) -> NDArray[np.void]:
    """Each cell after its comma, or just one if they are all the same."""
    is_constant = column.dtype.kind in "if" and (column == column[0]).all()
    codes, cells = (np.zeros(1, np.intp), column[:1]) if is_constant else pd.factorize(column)
    if cells.dtype == np.float64:
        spelt = _floats(cells)
    else:
        spelt = slots_of(_quoted(cell) if isinstance(cell, str) else repr(cell) for cell in cells.tolist())
    # A missing value has the code -1, and so takes the last slot.
    slots = np.full((len(spelt) + 1, spelt.shape[1] + 1), PAD, np.uint8)
    slots[:, 0], slots[:-1, 1:] = ord(","), spelt
    return _whole(slots).take(codes)


def _floats(values: Floats) -> Slots:
    """As `repr` spells them. A decimal of at most 15 digits that reads back as a float is its shortest spelling."""
    if len(values) < 64:
        return slots_of(map(repr, values.tolist()))
    size = np.abs(values)
    units = np.rint(np.where(size < TOO_LARGE, size, 0) * GROUP**2)
    is_decimal = (units / GROUP**2 == size) & ((size >= SMALLEST) | (size == 0))
    others = slots_of(map(repr, values[~is_decimal].tolist()))
    decimals = _decimals(units.astype(np.int64), np.signbit(values))
    if not others.size:
        return decimals
    slots = np.full((len(values), max(decimals.shape[1], others.shape[1])), PAD, np.uint8)
    slots[is_decimal, : decimals.shape[1]], slots[~is_decimal, : others.shape[1]] = decimals[is_decimal], others
    return slots


def _decimals(units: NDArray[np.int64], is_negative: NDArray[np.bool_]) -> Slots:
    """Of hundred-millionths, with no needless zero."""
    whole, part = np.divmod(units, GROUP**2)
    (high, low), (first, last) = np.divmod(whole, GROUP), np.divmod(part, GROUP)
    full, unled, untrailed = _groups()
    blank = np.full(4, PAD, np.uint8).view(np.uint32)
    pieces: list[NDArray[Any]] = [
        *([np.where(is_negative, ord("-"), PAD).astype(np.uint8)] if is_negative.any() else []),
        *([np.where(high, unled[high], blank)] if high.any() else []),
        np.where(high, full[low], unled[low]),
        np.full(len(units), ord("."), np.uint8),
        np.where(last, full[first], untrailed[first]),
        *([np.where(last, untrailed[last], blank)] if last.any() else []),
    ]
    return np.hstack([piece.view(np.uint8).reshape(len(units), -1) for piece in pieces])


@cache
def _groups() -> NDArray[np.uint32]:
    """The four bytes of each group of digits: in full, with no leading zero, and with no trailing zero. 0 keeps one."""
    number, place = np.arange(GROUP)[:, None], np.array([1000, 100, 10, 1])
    full = number // place % 10 + ord("0")
    unled = np.where((number < place) & (place > 1), PAD, full)
    untrailed = np.where((number % (10 * place) == 0) & (place < 1000), PAD, full)
    return np.array([full, unled, untrailed], np.uint8).view(np.uint32)[..., 0]


def slots_of(texts: Iterable[str]) -> Slots:
    cells = [text.encode() for text in texts]
    width = max(map(len, cells), default=0)
    padded = b"".join([cell.ljust(width, bytes([PAD])) for cell in cells])
    return np.frombuffer(padded, np.uint8).reshape(len(cells), width)


def _whole(slots: Slots) -> NDArray[np.void]:
    """Each slot as one item, which NumPy moves at a stroke."""
    return slots.view(f"V{slots.shape[1]}").ravel()


def _quoted(cell: str) -> str:
    text = as_text(cell)
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\r\n') else text

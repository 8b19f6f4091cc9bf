"""Bytes to text, and text to a grid of cells."""

import codecs
import csv
import io
import re
import unicodedata
from dataclasses import dataclass

from systems.problems import Findings


@dataclass(frozen=True)
class Grid:
    """A table's header and its non-empty rows, by row number. Every row is as wide as the header."""

    file: str
    header_row: int
    header: list[str]
    rows: dict[int, list[str]]

    def column(self, name: str) -> dict[int, str]:
        if name not in self.header:
            return {}
        position = self.header.index(name)
        return {number: cells[position] for number, cells in self.rows.items()}


def column_name(text: str) -> str:
    return re.sub(r"\s+", "_", text.strip().lower())


def decode(file: str, data: bytes, found: Findings) -> str | None:
    """UTF-8, or UTF-16 with its mark. A code page is not guessed, because a wrong guess changes names silently."""
    fix = "save it as UTF-8 (in Excel, 'CSV UTF-8')"
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        found.error(file, data.count(b"\n", 0, error.start) + 1, None, "the file is not UTF-8 text", fix)
        return None
    if "\0" in text:
        found.error(file, None, None, "the file is not UTF-8 text", fix)
        return None
    # macOS writes a macron as a second character, and names must match across files.
    return unicodedata.normalize("NFC", text)


def read_grid(file: str, data: bytes, found: Findings, *, verbatim: bool = False) -> Grid | None:
    """`verbatim` is for gridworth's own files, which use commas and whose headers are users' names."""
    text = decode(file, data, found)
    if text is None:
        return None
    first_line = re.sub(r'"[^"]*"', "", text.lstrip()[:100_000]).split("\n")[0].split("\r")[0]
    delimiter = "," if verbatim else max(",;\t", key=first_line.count)
    rows: dict[int, list[str]] = {}
    number = 0
    try:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
        for number, raw in enumerate(reader, start=1):
            if any(cells := [cell.strip() for cell in raw]):
                rows[number] = cells
    except csv.Error as error:
        found.error(file, number + 1, None, f"the row is not valid CSV ({error})", "check its quotation marks")
        return None
    if not rows:
        found.error(file, 1, None, "the file is empty", "give it a header row, or delete it")
        return None
    header_row = min(rows)
    header = [cell if verbatim else column_name(cell) for cell in rows.pop(header_row)]
    for name in sorted({name for name in header if name and header.count(name) > 1}):
        found.error(file, header_row, name, "two columns have this name", "rename or delete one")
    for number, cells in rows.items():
        if any(cells[len(header) :]) or any(cell and not name for name, cell in zip(header, cells, strict=False)):
            fix = "put the headers in the first row, or look for a stray separator such as the comma in 1,000"
            found.error(file, number, None, "the row has a value under no header", fix)
        elif len(cells) > len(header):
            fix = "look for a stray separator, such as the comma in 1,000, that has shifted its values"
            found.warn(file, number, None, "the row has more cells than the header", fix)
        rows[number] = (cells + [""] * len(header))[: len(header)]
    return Grid(file, header_row, header, rows)

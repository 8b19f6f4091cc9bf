"""Tables to CSV and back, such that a spreadsheet shows users' text and never runs it."""

import pandas as pd

TIME_FORMAT = "%Y-%m-%d %H:%M"


def as_text(cell: object) -> object:
    """Excel takes a cell that starts with one of these for a formula, unless an apostrophe comes first."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r'")) else cell


def local_stamps(times: pd.DatetimeIndex) -> list[str]:
    """As in hourly.csv: an hour that the clock repeats appears twice."""
    return [stamp.replace("T", " ") for stamp in times.tz_localize(None).to_numpy().astype("datetime64[m]").astype(str)]


def to_csv(table: pd.DataFrame) -> bytes:
    flat = table.rename(columns=as_text)
    for column in flat.select_dtypes(exclude=["number", "bool"]):
        flat[column] = flat[column].map(as_text)
    labels = local_stamps(table.index) if isinstance(table.index, pd.DatetimeIndex) else map(as_text, table.index)
    text = flat.set_axis(pd.Index(list(labels), name=table.index.name)).to_csv(lineterminator="\n")
    # Excel needs the mark to read UTF-8, and other programs do better without it.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")

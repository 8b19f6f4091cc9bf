"""Columns and figures against what they should be."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from dispatch.audit import Violation

# A figure's name, what the result says, and what it should be.
Comparison = tuple[str, object, object]


def disagreements(rule: str, folder: str, comparisons: Iterable[Comparison]) -> list[Violation]:
    return [
        Violation(rule, folder + name, None, 0, f"reported as {_brief(claimed)}, but works out as {_brief(expected)}")
        for name, claimed, expected in comparisons
        if not _agree(claimed, expected)
    ]


def against_lines(
    figures: "pd.Series[float]", simulated: Sequence[int]
) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    known = figures[figures.index.isin(simulated)].dropna()
    lines = np.interp(figures.index, known.index, known) if len(known) else np.nan
    return figures, figures * 0 + lines


def _agree(claimed: object, expected: object) -> bool:
    if isinstance(claimed, str | dict | list) and not isinstance(expected, pd.Series) and claimed == expected:
        return True
    try:
        ours, theirs = np.asarray(claimed, dtype=float), np.asarray(expected, dtype=float)
    except (TypeError, ValueError):
        return False
    if ours.shape != theirs.shape:
        return False
    # A difference of two large costs keeps their rounding, in a year in which they are equal too.
    largest = np.abs(np.nan_to_num(theirs)).max(initial=0)
    return bool(np.allclose(ours, theirs, rtol=1e-6, atol=1e-6 + 1e-12 * largest, equal_nan=True))


def _brief(figure: object) -> str:
    return (
        f"a sum of {np.nansum(np.asarray(figure, dtype=float)):,.8g}"
        if isinstance(figure, pd.Series)
        else str(figure)[:80]
    )

"""The quick writer of hourly tables, against pandas."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridworth.results.csv_text import to_csv
from systems.files.delimited import as_text

ROW = st.tuples(st.floats(-1e12, 1e12).map(lambda mw: mw + 0.0), st.integers(0, 9), st.text('=+@ʻa ,"\n', max_size=4))


@given(st.lists(ROW, min_size=1, max_size=4))
def test_an_hourly_table_is_written_as_pandas_would_with_its_text_made_safe(rows):
    times = pd.date_range("2030-01-01", periods=len(rows), freq="h", tz="Pacific/Honolulu", name="time")
    table = pd.DataFrame(rows, times, ["mw", "on", "name"])
    safe = table.assign(name=table["name"].map(as_text))
    expected = safe.to_csv(lineterminator="\n", date_format="%Y-%m-%d %H:%M")
    assert to_csv(table) == expected.encode("ascii" if expected.isascii() else "utf-8-sig")


def hourly(columns):
    table = pd.DataFrame(columns)
    return table.set_axis(pd.date_range("2030-01-01", periods=len(table), freq="h", tz="UTC", name="time"))


def by_pandas(table):
    return table.to_csv(lineterminator="\n", date_format="%Y-%m-%d %H:%M").encode()


@pytest.mark.parametrize("decimals", [0, 1, 4, 5, 8, 9, 30])
def test_long_columns_of_every_size_and_sign_are_spelt_as_pandas_would(decimals):
    random = np.random.default_rng(decimals)
    columns = {f"e{power}": random.normal(0, 10.0**power, 300).round(decimals) + 0.0 for power in range(-7, 18)}
    columns["mixed"] = random.choice(np.concatenate(list(columns.values())), 300)
    columns["positive"] = np.abs(columns["e2"])
    assert to_csv(hourly(columns)) == by_pandas(hourly(columns))


def test_numbers_at_the_edges_of_the_quick_spelling():
    edges = [0.0, 1e-4, 0.00009999, 1e-8, 0.0001001, 1.00000001, 1000.001, 1e4, 10001.0, 9999999.99999999, 1e7]
    edges += [10000000.00000001, 0.1 + 0.2, 5e-324, 1.7e308, np.inf, np.nan]
    values = np.array([*edges, *(-np.array(edges[1:])), *np.arange(100) / 8])
    table = hourly({"mw": values, "none": np.nan, "same": 2.5, "count": 3, 'a "b", c': values[::-1]})
    assert to_csv(table) == by_pandas(table)

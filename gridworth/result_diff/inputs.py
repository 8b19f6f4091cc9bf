"""The keys, cells and series that differ between two results."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import fields

import numpy as np

from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.tools import InputChange
from systems.arrays import Floats
from systems.reading.toml import as_toml, flat_keys
from valuation.valued_case import ValuedCase

# What tells a table's rows apart, where they have no name of their own.
ROW_KEYS = ("name", "unit", "output_mw", "available_mw", "start", "year", "plans", "action", "names", "key")


def input_changes(results: list[ResultData[SavedSummary]], cases: list[ValuedCase]) -> list[InputChange]:
    ours, theirs = (dict(_inputs(result, case)) for result, case in zip(results, cases, strict=True))
    inputs: list[InputChange] = [
        {"input": key, "a": ours.get(key), "b": theirs.get(key)} for key in _differing(ours, theirs)
    ]
    inputs += _series_differences(*cases)

    return inputs


def _inputs(result: ResultData[SavedSummary], case: ValuedCase) -> Iterator[tuple[str, str | None]]:
    """As they were read, so that a file which was only saved another way is no difference."""
    s = result.summary
    yield from (("command", s["command"]), ("gridworth's version", s["gridworth_version"]))
    yield from ((f"--{key.replace('_', '-')}", as_toml(value)) for key, value in s["options"].items())
    keys = case.settings.model_dump(mode="json", exclude={"valuation"})
    keys["valuation"] = {name: inputs.model_dump(mode="json") for name, inputs in case.valuation.inputs.items()}
    yield from _leaves(keys)
    yield "valuation.method", next(iter(case.valuation.inputs), None)
    yield "the plans, in order", _text(list(case.settings.plans))
    # With plans, a year of need that is given displaces theirs, even where it is the default.
    if case.plans and "capacity_needed" in getattr(case.valuation.inputs.get("hawaii"), "model_fields_set", ()):
        yield "the year of need", "given"
    for table in fields(tables := case.case_tables.tables):
        seen = Counter[str]()
        for cells in sorted(
            (row.model_dump(mode="json") for row in getattr(tables, table.name).rows.values()), key=str
        ):
            is_named = "name" in cells and "action" not in cells  # a candidate may have a row for each year
            names = [cells.pop("name")] if is_named else [cells.pop(key) for key in ROW_KEYS if key in cells]
            label = f"{table.name}: {', '.join(str(_text(name)) for name in names if name)}"
            seen[label] += 1
            label += f" ({seen[label]})" * (seen[label] > 1)
            yield label, "present"
            yield from ((f"{label}: {column}", _text(cell)) for column, cell in cells.items())


def _leaves(keys: dict[str, object]) -> Iterator[tuple[str, str | None]]:
    for key, value in flat_keys(keys):
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield from _leaves({key: {f"row {at}": row for at, row in enumerate(value, 1)}})
        else:
            yield key, _text(value)


def _text(value: object) -> str | None:
    if isinstance(value, list):
        return "; ".join(map(str, map(_text, value))) or None
    return None if value in (None, "", {}) else value if isinstance(value, str) else as_toml(value).removesuffix(".0")


def _differing(ours: dict[str, str | None], theirs: dict[str, str | None]) -> Iterator[str]:
    """A row that only one has is named once, without its cells."""
    lone = None
    for key in (key for key in ours | theirs if ours.get(key) != theirs.get(key)):
        if not (lone and key.startswith(f"{lone}: ")):
            lone = key if "present" in (ours.get(key), theirs.get(key)) else None
            yield key


def _series_differences(a: ValuedCase, b: ValuedCase) -> Iterator[InputChange]:
    def series(case: ValuedCase) -> dict[str, Floats]:
        hourly = case.case_tables.hourly
        groups = hourly.profiles, hourly.amounts, hourly.series, hourly.fuel_prices, hourly.energy_prices
        named = {name: aligned.values for group in groups for name, aligned in group.items()}
        records = {f"record.{one.name}": one.values[~np.isnan(one.values)] for one in hourly.records}
        return {"load_mw": hourly.load.values} | named | records

    def about(values: Floats | None) -> str | None:
        return None if values is None or not values.size else f"mean {values.mean():.6g}, peak {values.max():.6g}"

    ours, theirs = series(a), series(b)
    spans = [f"{t[0]:%Y-%m-%d %H:%M}, {len(t):,} hours" if len(t := case.system.times) else None for case in (a, b)]
    if spans[0] != spans[1]:
        yield {"input": "hours", "a": spans[0], "b": spans[1]}
    for name in ours | theirs:
        x, y = ours.get(name), theirs.get(name)
        if x is None or y is None or not np.array_equal(x, y):
            hours = (
                f", in {np.count_nonzero(x != y):,} of the hours"
                if x is not None and y is not None and x.size == y.size
                else ""
            )
            yield {"input": f"series: {name}{hours}", "a": about(x), "b": about(y)}

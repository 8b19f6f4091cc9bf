"""A draft as the files of a case."""

import csv
import io
import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta

from systems.files.delimited import as_text
from systems.importers.draft import Cell, Cells, Draft, Key
from systems.settings import CASE_FORMAT


def case_files(draft: Draft) -> dict[str, bytes]:
    texts = {"README.md": _readme(draft), "case.toml": _settings(draft), "hourly.csv": _hourly(draft)}
    texts |= {f"{name}.csv": _table(rows) for name, rows in draft.tables.items() if rows}
    # JSON and file names can hold half of a character, which UTF-8 cannot.
    return {name: text.encode(errors="replace") for name, text in sorted(texts.items())} | draft.notices


def _text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, int | float):
        return repr(float(cell) + 0.0).removesuffix(".0")  # every digit, and no negative zero
    return as_text(cell or "")


def _csv(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def _table(rows: list[Cells]) -> str:
    columns = dict.fromkeys(column for row in rows for column in row)
    filled = [column for column in columns if any(row.get(column) not in (None, "") for row in rows)]
    return _csv([filled, *([_text(row.get(column)) for column in filled] for row in rows)])


def _hourly(draft: Draft) -> str:
    columns = {"load_mw": draft.hourly["load_mw"]} | draft.hourly
    times = [f"{draft.first_hour + timedelta(hours=h):%Y-%m-%d %H:%M}" for h in range(len(columns["load_mw"]))]
    cells = (map(_text, values.tolist()) for values in columns.values())
    return _csv([["time", *columns], *zip(times, *cells, strict=True)])


def _settings(draft: Draft) -> str:
    def lines(keys: Mapping[str, Key]) -> list[str]:
        return [f"{key} = {_toml(value)}" for key, value in keys.items() if value != ""]

    top: Cells = {"format": CASE_FORMAT, "name": draft.name or "Imported case", "timezone": draft.timezone}
    text = lines(top | {"synthetic": "; ".join(draft.synthetic)})
    sections: dict[str, Mapping[str, Key]] = {"dispatch": draft.dispatch, "uncertainty": draft.uncertainty}
    sections |= {"planning": draft.planning, "valuation": draft.valuation}
    for section, keys in sections.items():
        if keys:
            text += ["", f"[{section}]", *lines(keys)]
    return "\n".join([*text, "", "# For a study, name what is valued.", "# [fleet]", '# resources = ["..."]', ""])


def _toml(value: Key) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{_toml(key)} = {_toml(inner)}' for key, inner in value.items())} }}"
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")
    return _text(value)


def _readme(draft: Draft) -> str:
    text = [f"# {draft.name}", "", draft.credit]
    sections = {
        "Made up": [f"{text[0].upper()}{text[1:]}." for text in draft.synthetic],
        "Not carried over": draft.not_carried.lines(most=None),
        "Assumptions": draft.assumptions.lines(most=None),
    }
    for title, lines in sections.items():
        if lines:
            text += ["", f"## {title}", "", *(f"- {line}" for line in lines)]
    return "\n".join([*text, ""])

"""`case.toml` with its `--set` overrides."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from systems.problems import Findings, fault, suggest
from systems.reading.error_messages import PERCENTAGE, explain, fraction_fix
from systems.sections import FixableError

FILE = "case.toml"
TABLES_WITH_CELLS = ("units", "fuels", "renewables", "storage", "hybrids", "budgets", "groups", "reserves", "lines")
_QUOTED = r"""\s*(?:"[^"]*"|'[^']*')\s*"""  # a part of a key, which may then hold a dot or an equals sign
M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    """The values, and enough of their origin to point at the line of a bad one."""

    values: dict[str, Any]
    file: str
    lines: Mapping[str, int]
    overridden: frozenset[str] = frozenset()
    overridden_by: str = "--set"

    def place(self, key: str) -> tuple[str, int | None, str]:
        """File, line and key, for `Findings`."""
        if any(f"{done}.".startswith(f"{key}.") or key.startswith(f"{done}.") for done in self.overridden):
            return self.overridden_by, None, key
        if key in self.lines:
            return self.file, self.lines[key], key
        # A key inside an inline table is on its parent's line.
        parent = key.rpartition(".")[0]
        return (self.file, self.place(parent)[1], key) if "." in parent else (self.file, None, key)

    def overriding(self, overrides: Sequence[str], found: Findings) -> "Document":
        return replace(self, overridden=frozenset(_override(self.values, override, found) for override in overrides))

    def validate(
        self,
        model: type[M],
        values: object,
        found: Findings,
        section: str = "",
        *,
        partial: bool = False,
        context: Any = None,
    ) -> M | None:
        """With `partial`, absent keys are no fault."""
        try:
            return model.model_validate(values, context=context)
        except ValidationError as failure:
            for error in failure.errors():
                path = [part for part in error["loc"] if isinstance(part, str) and part != "[key]"]
                if isinstance(cause := error.get("ctx", {}).get("error"), FixableError):
                    path += cause.args[2:]
                place = self.place(".".join([section, *path] if section else path))
                entry = "".join(f"in entry {part + 1}, " for part in error["loc"] if isinstance(part, int))
                if error["type"] == "extra_forbidden":
                    found.error(*place, f"{entry}this key is not known", _fix_unknown(model, path, section))
                elif not (partial and error["type"] == "missing"):
                    message, fix = explain(error)
                    found.error(*place, entry + message, fix)
            return None


def _model_in(annotation: Any) -> Any:
    """The model inside an annotation such as `list[Model] | None`."""
    if hasattr(annotation, "model_fields"):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)


def _fix_unknown(model: Any, path: list[str], section: str) -> str:
    for name, field in model.model_fields.items():
        if not section and len(path) == 1 and path[-1] in getattr(field.annotation, "model_fields", ()):
            return f"move it under [{name}]"
    if not section and len(path) == 1 and path[0] in TABLES_WITH_CELLS:
        return f"delete it, or to change a cell of that table write cells.{path[0]}.ROW.COLUMN"
    for part in path[:-1]:
        if part in model.model_fields:  # the others are names that the user chose
            model = _model_in(model.model_fields[part].annotation) or model
    keys = list(model.model_fields)
    return suggest(
        path[-1], keys, f"delete it (the keys here are {', '.join(keys)})" if len(keys) < 15 else "delete it"
    )


def read_document(text: str) -> Document:
    try:
        values = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        line = re.search(r"line (\d+)", str(error))
        fix = 'write each line as key = value, with text in straight quotes: name = "My case"'
        if "\\" in text:
            fix += "; and write a path with / in place of \\"
        if line and (percent := re.match(rf"[^#=]*=\s*{PERCENTAGE}", text.split("\n")[int(line[1]) - 1])):
            fix = fraction_fix(percent[1])
        raise fault(FILE, int(line[1]) if line else None, None, f"this is not valid TOML ({error})", fix) from None
    lines, section = {}, ""
    for number, row in enumerate(text.split("\n"), start=1):
        if header := re.match(r"""\s*\[\s*([\w.\-"' ]+?)\s*\]""", row):
            section = ".".join(key_parts(header[1])) + "."
            lines[section[:-1]] = number
        elif entry := re.match(r"""\s*([\w.\-"' ]+?)\s*=""", row):
            lines.setdefault(section + ".".join(key_parts(entry[1])), number)
    return Document(values, FILE, lines)


def key_parts(key: str) -> list[str]:
    """A part in quotes may have a dot of its own."""
    return [part[1].strip().strip("\"'") for part in re.finditer(rf"(?:^|\.)({_QUOTED}(?=\.|$)|[^.]*)", key[:500])]


def flat_keys(values: Mapping[Any, Any], section: str = "", *, whole_paths: bool = True) -> Iterator[tuple[str, Any]]:
    """Each value under its dotted key. A path, whose keys are years, is one value if `whole_paths`."""
    for key, value in values.items():
        if isinstance(value, dict) and value and not (whole_paths and all(str(part).isdigit() for part in value)):
            yield from flat_keys(value, f"{section}{key}.", whole_paths=whole_paths)
        else:
            yield f"{section}{key}", value


def put(values: dict[str, Any], key: str, value: Any) -> str | None:
    """Sets a dotted key. Returns the part that is in the way, if one is a value and not a section."""
    *sections, last = key_parts(key)
    for section in sections:
        values = values.setdefault(section, {})
        if not isinstance(values, dict):
            return section
    values[last] = value
    return None


def _override(values: dict[str, Any], override: str, found: Findings) -> str:
    key_end = re.match(rf"(?:(?:^|\.){_QUOTED}|[^=])*", override)
    assert key_end
    key, equals, text = key_end[0].strip(), key_end.end() < len(override), override[key_end.end() + 1 :].strip()
    if not (equals and all(key_parts(key))):
        found.error("--set", None, None, f"'{override}' is not key=value", "write it as --set dispatch.gap=0.0005")
    elif section := put(values, key, read_value(text)):
        found.error("--set", None, key, f"'{section}' is not a section", f"write --set {section}=value")
    return ".".join(key_parts(key))


def as_toml(value: Any) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value  # numpy's numbers and arrays
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{as_toml(str(key))} = {as_toml(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    return json.dumps(value, ensure_ascii=False, default=str)  # its numbers, text and booleans are TOML too


def read_value(text: str) -> Any:
    """As TOML, or else as text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError):
        return text

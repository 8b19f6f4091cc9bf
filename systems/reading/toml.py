"""`case.toml` with its `--set` overrides."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from systems.problems import Findings, suggest
from systems.reading.text import decode
from systems.reading.wording import explain
from systems.settings import FixableError

FILE = "case.toml"
M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    """The values, and enough of their origin to point at the line of a bad one."""

    values: dict[str, Any]
    text: str
    overridden: frozenset[str]
    overridden_by: str = "--set"

    def place(self, key: str) -> tuple[str, int | None, str]:
        """File, line and key, for `Findings`."""
        if any(f"{done}.".startswith(f"{key}.") or key.startswith(f"{done}.") for done in self.overridden):
            return self.overridden_by, None, key
        section = ""
        for number, line in enumerate(self.text.split("\n"), start=1):
            if header := re.match(r"\s*\[\s*([\w.-]+)\s*\]", line):
                section = header[1] + "."
                if header[1] == key:
                    return FILE, number, key
            elif (entry := re.match(r"\s*([\w.-]+)\s*=", line)) and section + entry[1] == key:
                return FILE, number, key
        # A key inside an inline table is on its parent's line.
        parent = key.rpartition(".")[0]
        return (FILE, self.place(parent)[1], key) if "." in parent else (FILE, None, key)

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
                path = [part for part in error["loc"] if isinstance(part, str)]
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
        if not section and path[-1] in getattr(field.annotation, "model_fields", ()):
            return f"move it under [{name}]"
    for part in path[:-1]:
        if part in model.model_fields:  # the others are names that the user chose
            model = _model_in(model.model_fields[part].annotation) or model
    keys = list(model.model_fields)
    return suggest(
        path[-1], keys, f"delete it (the keys here are {', '.join(keys)})" if len(keys) < 15 else "delete it"
    )


def read_document(data: bytes, overrides: Sequence[str], found: Findings) -> Document | None:
    text = decode(FILE, data, found)
    if text is None:
        return None
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        fix = 'write each line as key = value, with text in straight quotes: name = "My case"'
        found.error(FILE, int(line[1]) if line else None, None, f"this is not valid TOML ({error})", fix)
        return None
    keys = [_override(values, override, found) for override in overrides]
    return Document(values, text, frozenset(keys))


def _override(values: dict[str, Any], override: str, found: Findings) -> str:
    key, equals, text = (part.strip() for part in override.partition("="))
    *sections, last = key.split(".")
    if not (equals and last and all(sections)):
        found.error("--set", None, None, f"'{override}' is not key=value", "write it as --set dispatch.gap=0.0005")
        return key
    for section in sections:
        values = values.setdefault(section, {})
        if not isinstance(values, dict):
            found.error("--set", None, key, f"'{section}' is not a section", f"write --set {section}=value")
            return key
    values[last] = read_value(text)
    return key


def read_value(text: str) -> Any:
    """As TOML, or else as text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return text

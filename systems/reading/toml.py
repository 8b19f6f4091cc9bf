"""`case.toml` with its `--set` overrides."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from systems.problems import Findings, suggest
from systems.reading.text import decode
from systems.reading.wording import explain

FILE = "case.toml"
M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    """The values, and enough of their origin to point at the line of a bad one."""

    values: dict[str, Any]
    text: str
    overridden: frozenset[str]

    def place(self, key: str) -> tuple[str, int | None, str]:
        """File, line and key, for `Findings`."""
        if any(f"{done}.".startswith(f"{key}.") or key.startswith(f"{done}.") for done in self.overridden):
            return "--set", None, key
        section = ""
        for number, line in enumerate(self.text.split("\n"), start=1):
            if header := re.match(r"\s*\[\s*([\w.-]+)\s*\]", line):
                section = header[1] + "."
                if header[1] == key:
                    return FILE, number, key
            elif (entry := re.match(r"\s*([\w.-]+)\s*=", line)) and section + entry[1] == key:
                return FILE, number, key
        return FILE, None, key

    def validate(
        self, model: type[M], values: object, found: Findings, section: str = "", *, partial: bool = False
    ) -> M | None:
        """With `partial`, absent keys are no fault."""
        try:
            return model.model_validate(values)
        except ValidationError as failure:
            for error in failure.errors():
                path = [part for part in error["loc"] if isinstance(part, str)]
                place = self.place(".".join([section, *path] if section else path))
                if error["type"] == "extra_forbidden":
                    found.error(*place, "this key is not known", _fix_unknown(model, path))
                elif not (partial and error["type"] == "missing"):
                    found.error(*place, *explain(error))
            return None


def _fix_unknown(model: Any, path: list[str]) -> str:
    for section, field in model.model_fields.items():
        if path[-1] in getattr(field.annotation, "model_fields", ()):
            return f"move it under [{section}]"
    for part in path[:-1]:
        model = model.model_fields[part].annotation
    return suggest(path[-1], model.model_fields, f"delete it (the keys here are {', '.join(model.model_fields)})")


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
    try:
        values[last] = tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        values[last] = text
    return key

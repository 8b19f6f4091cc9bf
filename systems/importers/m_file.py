"""The literal matrices of a MATPOWER case file. It is read as data, and never run."""

import re
from pathlib import Path

from systems.importers.source import read_text
from systems.problems import fault, refusal

# Each row's line in the file, and its cells.
Matrix = list[tuple[int, list[str]]]
_TOKEN = re.compile(r"""'(?:[^']|'')*'|"[^"]*"|[%#].*|\.\.\..*|[][{};=]|(?:(?!\.\.\.)[^][{};=\s,%#'"])+|['"]""")
_LITERAL = "write the numbers out, or load the case in MATPOWER and save it again with savecase"


def read_fields(path: Path) -> dict[str, Matrix]:
    """By the name after `mpc.`. A scalar is a matrix of one cell."""
    if path.suffix.lower() == ".mat":
        raise refusal(path, "a .mat file is not read", "save the case as a .m file with savecase")
    file, tokens = str(path), _tokens(read_text(path))
    fields: dict[str, Matrix] = {}
    struct, at = "mpc", 0
    while at < len(tokens):
        line, word = tokens[at]
        end = _statement_end(file, tokens, at)
        words = [text for _, text in tokens[at:end]]
        if word == "function" and words[2:3] == ["="]:
            struct = words[1]
        elif word.startswith(f"{struct}.") and "=" in words:
            name = word.removeprefix(f"{struct}.")
            is_matrix = words[2:3] in (["["], ["{"]) and words[-1] in ("]", "}")
            if words[1] == "=" and re.fullmatch(r"[\w.]+", name) and (is_matrix or len(words) == 3):
                fields[name] = _rows(tokens[at + 2 + is_matrix : end - is_matrix])
            elif re.match(r"(bus|gen|branch|gencost|dcline)\b", name):
                # Some cases convert kW or ohms this way, so passing over it would give wrong figures.
                raise fault(
                    file, line, None, f"{struct}.{name.split('(')[0]} is set by code, which is never run", _LITERAL
                )
            else:
                fields.setdefault(name.split("(")[0], [])
        at = end + 1
    return fields


def _tokens(text: str) -> list[tuple[int, str]]:
    """Without comments. The end of a line is `;` unless `...` continues it."""
    tokens: list[tuple[int, str]] = []
    depth = 0
    for number, line in enumerate(re.split(r"\r\n?|\n", text), start=1):
        depth += line.strip() == "%{"
        if depth:
            depth -= line.strip() == "%}"
            continue
        words = _TOKEN.findall(line)
        is_continued = bool(words) and words[-1].startswith("...")
        tokens += [(number, word) for word in words if not word.startswith(("%", "#", "..."))]
        tokens += [] if is_continued else [(number, ";")]
    return tokens


def _statement_end(file: str, tokens: list[tuple[int, str]], start: int) -> int:
    depth = 0
    for at in range(start, len(tokens)):
        word = tokens[at][1]
        depth += (word in ("[", "{")) - (word in ("]", "}"))
        if word == ";" and depth <= 0:
            return at
    if depth > 0:
        message = f"the bracket after {tokens[start][1][:40]} is never closed"
        raise fault(file, tokens[start][0], None, message, "restore the file; it may have been cut short")
    return len(tokens)


def _rows(tokens: list[tuple[int, str]]) -> Matrix:
    rows: Matrix = []
    is_new = True
    for line, word in tokens:
        if word != ";":
            if is_new:
                rows.append((line, []))
            rows[-1][1].append(word[1:-1].replace("''", "'").strip() if word[0] in "'\"" else word)
        is_new = word == ";"
    return rows

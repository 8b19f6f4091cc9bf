"""What is wrong with an input, where it is, and how to mend it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """One fault in an input. Rows count as in a spreadsheet: the header is row 1."""

    file: str
    row: int | None
    column: str | None
    message: str
    fix: str

    def __str__(self) -> str:
        row_word, column_word = ("row", "column") if self.file.endswith(".csv") else ("line", "key")
        place = [self.file]
        if self.row is not None:
            place.append(f"{row_word} {self.row}")
        if self.column is not None:
            place.append(f"{column_word} {self.column}")
        return f"{', '.join(place)}: {self.message}. Fix: {self.fix}."


class InputError(ValueError):
    """The input cannot be used. `problems` lists every fault, and `warnings` what is legal but unlikely."""

    def __init__(self, problems: Iterable[Problem], warnings: Iterable[Problem] = ()) -> None:
        self.problems = tuple(problems)
        self.warnings = tuple(warnings)
        super().__init__(self.problems, self.warnings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(what: object, message: str, fix: str) -> InputError:
    """An error about a whole file, folder or option."""
    return InputError([Problem(str(what), None, None, message, fix)])


@dataclass
class Findings:
    """Collects problems so that one pass reports them all."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def error(self, file: str, row: int | None, column: str | None, message: str, fix: str) -> None:
        self.errors.append(Problem(file, row, column, message, fix))

    def warn(self, file: str, row: int | None, column: str | None, message: str, fix: str) -> None:
        self.warnings.append(Problem(file, row, column, message, fix))

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(sorted(self.errors, key=lambda p: (p.file, p.row or 0)), self.warnings)


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is probably a slip for."""
    by_lower = {choice.lower(): choice for choice in sorted(choices)}
    near = get_close_matches(word.lower(), by_lower, n=1)
    return by_lower[near[0]] if near else None


def suggest(word: str, choices: Iterable[str], otherwise: str) -> str:
    """A fix that offers the closest choice, if there is one."""
    near = closest(word, choices)
    return f"write '{near}' if that is what you meant, or {otherwise}" if near else otherwise

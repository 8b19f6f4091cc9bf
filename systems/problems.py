"""What is wrong with an input, where it is, and how to mend it; and what was mended in reading it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice

# A fault that runs down a whole column would otherwise bury the others.
MOST_FAULTS_A_COLUMN = 10
MOST_CHOICES = 1000
Place = tuple[str, int | None, str | None]  # file, row and column


def _place(file: str, row: int | None, column: str | None) -> str:
    has_keys = file.endswith(".toml") or "." not in file
    place = [file]
    if row is not None:
        place.append(f"{'line' if has_keys else 'row'} {row}")
    if column is not None and column.startswith("column "):
        place.append(column)
    elif column is not None:
        place.append(f"{'key' if has_keys or file.lower().endswith('sheet case') else 'column'} {column}")
    return ", ".join(place)


@dataclass(frozen=True)
class Problem:
    """One fault in an input. Rows count as in a spreadsheet: the header is row 1."""

    file: str
    row: int | None
    column: str | None
    message: str
    fix: str

    def __str__(self) -> str:
        return f"{_place(self.file, self.row, self.column)}: {self.message}. Fix: {self.fix}."


@dataclass(frozen=True)
class Remark:
    """How a file was understood, or what was changed in reading it."""

    file: str
    row: int | None
    column: str | None
    message: str

    def __str__(self) -> str:
        return f"{_place(self.file, self.row, self.column)}: {self.message}."


class InputError(ValueError):
    """The input cannot be used. `problems` lists every fault, and `warnings` what is legal but unlikely."""

    def __init__(self, problems: Iterable[Problem], warnings: Iterable[Problem] = ()) -> None:
        self.problems = tuple(problems)
        self.warnings = tuple(warnings)
        super().__init__(self.problems, self.warnings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def fault(file: str, row: int | None, column: str | None, message: str, fix: str) -> InputError:
    """An error past which a file cannot be read."""
    return InputError([Problem(file, row, column, message, fix)])


def refusal(what: object, message: str, fix: str) -> InputError:
    """An error about a whole file, folder or option."""
    return fault(str(what), None, None, message, fix)


@dataclass
class Findings:
    """Collects problems so that one pass reports them all. `labels` has users' own names for columns."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    repairs: list[Remark] = field(default_factory=list)
    readings: list[Remark] = field(default_factory=list)
    labels: dict[tuple[str, str | None], str] = field(default_factory=dict)
    set_at: dict[Place, Place] = field(default_factory=dict)  # the key that set a cell, or with no column a whole row

    def _placed(self, file: str, row: int | None, column: str | None) -> Place:
        setting = self.set_at.get((file, row, column)) or self.set_at.get((file, row, None))
        return setting or (file, row, self.labels.get((file, column), column))

    def error(self, file: str, row: int | None, column: str | None, message: str, fix: str) -> None:
        self.errors.append(Problem(*self._placed(file, row, column), message, fix))

    def errors_down(self, file: str, column: str | None, faults: Sequence[tuple[int | None, str, str]]) -> None:
        """The row, message and fix of each fault in one column."""
        for row, message, fix in faults[:MOST_FAULTS_A_COLUMN]:
            self.error(file, row, column, message, fix)
        if rest := faults[MOST_FAULTS_A_COLUMN:]:
            last = f", from here to row {rest[-1][0]}" if rest[-1][0] else ""
            self.error(file, rest[0][0], column, f"{len(rest):,} more faults of this kind{last}", rest[0][2])

    def warn(self, file: str, row: int | None, column: str | None, message: str, fix: str) -> None:
        self.warnings.append(Problem(*self._placed(file, row, column), message, fix))

    def repair(self, file: str, row: int | None, column: str | None, message: str) -> None:
        self.repairs.append(Remark(file, row, self.labels.get((file, column), column), message))

    def read_as(self, file: str, column: str | None, message: str) -> None:
        self.readings.append(Remark(file, None, column, message))

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """Keeps an error that stops the reading of one file, so that the others are still read."""
        try:
            yield
        except InputError as error:
            self.errors += error.problems

    def raise_errors(self) -> None:
        if self.errors:
            errors = sorted(dict.fromkeys(self.errors), key=lambda p: (p.file, p.row or 0))
            raise InputError(errors, dict.fromkeys(self.warnings))


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is probably a slip for."""
    by_lower = {choice[:200].lower(): choice for choice in sorted(islice(choices, MOST_CHOICES))}
    near = get_close_matches(word[:200].lower(), by_lower, n=1)
    return by_lower[near[0]] if near else None


def suggest(word: str, choices: Iterable[str], otherwise: str) -> str:
    """A fix that offers the closest choice, if there is one."""
    near = closest(word, choices)
    return f"write '{near}' if that is what you meant, or {otherwise}" if near else otherwise

"""A saved changes.csv, read as a case would read it, against the case's own rows and the chosen ones."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from pathlib import Path

from dispatch.audit import Violation
from gridworth.result_audit.costed_plans import ChosenPlan
from gridworth.results.manifest import is_inside
from systems.files.input_files import InputFiles, Reach
from systems.files.sheet import Style
from systems.plans.plan import Plan, Plans
from systems.plans.settings import Change
from systems.problems import Findings
from systems.reading.table import read_rows


def check_changes_file(root: Path, file: str, plans: Plans, chosen: Sequence[ChosenPlan]) -> list[Violation]:
    """Raises `InputError` if a cell cannot be read."""
    if not is_inside(root, file):
        return [Violation("limits", file, None, 0, "it is missing")]
    found = Findings()
    saved = read_rows(InputFiles(root, found, Reach(confined=True)), file, Change, Style()).rows
    found.raise_errors()
    own = dict(sorted({edit.row: edit.change for plan in plans.values() for edit in plan.written}.items()))
    expected = [(f"row {at} of the case's own changes.csv", row) for at, row in own.items()]
    expected += [(f"a row in the summary for plan '{one.plan.name}'", row) for one in chosen for row in one.rows]
    return [Violation("limits", file, None, 0, detail) for detail in _faults(saved, expected, chosen[0].written)]


def _faults(saved: dict[int, Change], expected: Sequence[tuple[str, Change]], plan: Plan) -> Iterator[str]:
    for found, wanted in zip_longest(saved.items(), expected):
        if found is None:
            yield f"it lacks {wanted[0]}"
        elif wanted is None:
            if not _keeps_out(found[1], plan):
                yield f"row {found[0]} is neither the case's own nor in the summary"
        elif columns := [key for key, cell in found[1] if key != "note" and cell != getattr(wanted[1], key)]:
            yield f"row {found[0]} differs in {', '.join(columns)} from {wanted[0]}"
            return  # if a row was added or deleted, all that follow differ too
    marked = {name for row in saved.values() if row.action == "build" for name in row.names}
    for _, name in sorted(pattern for pattern in plan.patterns if pattern[1] not in marked):
        yield f"no row marks '{name}' as a pattern, so without candidates.csv it would be in the grid"


def _keeps_out(row: Change, plan: Plan) -> bool:
    """Whether it only keeps out of the grid something that candidates.csv keeps out."""
    if row.action == "build":
        return not row.builds and set(row.names) <= {name for _, name in plan.patterns}
    is_unbought = all(("fuels", name) in plan.timeline.candidates for name in row.names) and not row.capital_usd
    return (row.year, row.action, row.key) == (plan.horizon[0], "retire", "fuels") and is_unbought

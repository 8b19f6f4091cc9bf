"""What a command must say if it runs a plan's grid and chooses nothing."""

from collections.abc import Iterator

from systems.case import Case
from systems.result_warning import ResultWarning, warning


def unchosen_warnings(case: Case) -> Iterator[ResultWarning]:
    """`case` has one plan's grid in one year. What is offered only in later years could not be in it."""
    if not (case.plans and case.plan and case.year):
        return
    if names := sorted({o.candidate.name for o in case.plans[case.plan].offers if o.years.start <= case.year}):
        yield warning(
            "candidates_not_chosen",
            f"This command chooses nothing from the candidates of plan '{case.plan}' ({', '.join(names)}), so the "
            f"grid of {case.year} has only what changes.csv gives it. For the chosen grid, run 'gridworth expand CASE "
            "--out DIR', and copy DIR/changes.csv into the case in place of candidates.csv.",
            case.plan,
            names=names,
            year=case.year,
        )

"""What is said of a case's folder, a result's, or the run cache."""

from rich.console import Console

from gridworth.digits import figure
from gridworth.results.copy_notices import outside_notices, unread_notices
from gridworth.results.schema.tools import (
    AuditSummary,
    CandidateOutline,
    CheckSummary,
    InitSummary,
    ReportSummary,
    StoreSummary,
)
from gridworth.terminal.printing import say, table


def show_check(s: CheckSummary, to: Console) -> None:
    for notice in (*outside_notices(s["outside"]), *unread_notices(s["unread"])):
        say(to, notice, "yellow")
    if not s["hours"]:
        return say(to, "No errors. Ready for: value.", "green")
    say(to, f"{s['hours']:,} hours, {s['first']} to {s['last']} ({s['timezone']})")
    say(to, f"Load: {s['load_mwh']:,.0f} MWh, with a peak of {s['peak_load_mw']:,.1f} MW")
    sizes = (
        f"{s['firm_mw']:,.1f} MW; variable renewables: {s['renewable_mw']:,.1f} MW; storage: {s['storage_mw']:,.1f} MW"
    )
    say(to, f"Dispatchable units: {s['units']}, with {sizes}")
    if wires := s["network"]:
        say(to, f"Network: {', '.join(f'{name} {count:,}' for name, count in wires.items())}")
    say(to, f"Fleet: {', '.join(s['fleet']) or 'none'}")
    for name, plan in s["plans"].items():
        steps = f" It has steps in {', '.join(map(str, plan['steps']))}." * bool(plan["steps"])
        say(
            to,
            f"Plan {name} simulates {', '.join(map(str, plan['years']))}, and any year between that needs it.{steps}",
        )
        for action in ("build", "retire", "convert"):
            if names := _with_years([one for one in plan["candidates"] if one["action"] == action]):
                say(to, f"Plan {name} may {action} {', '.join(names)}.")
    for reading in s["readings"]:
        say(to, f"Read: {reading}")
    say(to, f"No errors. Ready for: {', '.join(s['ready_for'])}.", "green")


def _with_years(candidates: list[CandidateOutline]) -> list[str]:
    """Each name once, with the rows of a path of costs joined where they meet."""
    spans: dict[str, list[list[int]]] = {}
    for one in sorted(candidates, key=lambda one: (one["name"], one["first_year"])):
        own = spans.setdefault(one["name"], [])
        first = own.pop()[0] if own and own[-1][1] + 1 == one["first_year"] else one["first_year"]
        own.append([first, one["last_year"]])
    return [
        f"{name} ({', '.join(str(first) if first == last else f'{first} to {last}' for first, last in own)})"
        for name, own in spans.items()
    ]


def show_audit(s: AuditSummary, to: Console) -> None:
    from dispatch.audit import Violation  # which loads SciPy

    violations = s["violations"]
    for violation in violations:
        say(to, str(Violation(**violation)), "red")
    verdict = f"failed. Findings: {len(violations)}" if violations else "passed. Findings: none"
    say(to, f"The audit {verdict}, in {s['comparisons']:,} comparisons.", "red" if violations else "green")


def show_store(s: StoreSummary, to: Console) -> None:
    if not s["files"]:
        return say(to, f"The run cache in {s['folder']} is empty." if s["folder"] else "The run cache is switched off.")
    rows = [
        (k, figure(one["files"]), figure(one["bytes"] / 1e6, 1), one["last_written"]) for k, one in s["kinds"].items()
    ]
    say(to, f"The run cache is in {s['folder']}.")
    table(to, ("Kind", "Files", "MB", "Last written"), rows, "lrrl")
    say(to, "All of these were deleted." if s["cleared"] else "To delete them: gridworth store --clear")


def show_report(s: ReportSummary, to: Console) -> None:
    say(to, f"Rebuilt {' and '.join(s['files'])} in {s['folder']}.")


def show_init(s: InitSummary, to: Console) -> None:
    notes = "README.md" if "README.md" in s["files"] else "sheet 'about'"
    say(to, f"The {s['example']} example is in {s['folder']}. Its {notes} says where its data is from.")
    say(to, f'Next: gridworth {s["next"]} "{s["folder"]}" --out results')

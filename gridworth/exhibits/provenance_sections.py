"""The report's sections for a cross-examiner: inputs, repairs, assumptions, the audit, and how to do it all again."""

import re
from collections.abc import Iterator
from itertools import zip_longest

from gridworth.exhibits.blocks import Block, Code, Prose, ReportSection, Table
from gridworth.exhibits.filing_sections import audit_note
from gridworth.exhibits.summary_figures import is_simulated
from gridworth.exhibits.warning_rank import ranked_warnings
from gridworth.results.manifest import sha256
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.runs import RunSummary
from systems.reading.case_draft import ABOUT
from systems.reading.toml import as_toml

HASH_DIGITS = 16
LONGEST_VALUE = 300
ONLY_READ = (
    "These copies hold only what was read: other sheets, columns and rows were left out. Every figure here was "
    "worked out from the copies."
)


def provenance_sections(result: ResultData[SavedSummary]) -> Iterator[ReportSection]:
    s, files = result.summary, result._inputs
    settings = result.tables["settings"].fillna("")
    keys, last_note = [], ""
    for key, value, source, note in settings[settings["source"] != "default"].itertuples():
        keys.append(
            (str(key), _cut(value), f"{source}. {'Likewise.' if note == last_note else note}" if note else source)
        )
        last_note = note
    left = [(str(key), value) for key, value in settings.loc[settings["source"] == "default", "value"].items()]
    half = (len(left) + 1) // 2
    defaults = [(*one, *other) for one, other in zip_longest(left[:half], left[half:], fillvalue=("", ""))]
    hashes = [(name, f"{len(data):,}", sha256(data)[:HASH_DIGITS]) for name, data in files.items()]
    yield ReportSection(
        "Inputs",
        [
            Table("Keys", ("Key", "Value", "Source"), keys, "lll"),
            Table("Left at their defaults", (), defaults, "lrlr"),
            Table("Files, of which the folder inputs holds a copy", ("File", "Bytes", "SHA-256 begins"), hashes, "lrl"),
            s["readings"],
            *[ONLY_READ] * (settings["value"].get("sharing.only_read") == "true"),
        ],
    )
    minor = [message for message, rank in ranked_warnings(s) if rank == "minor"]
    blocks: list[Block] = [
        f"{'These were' if s['repairs'] else 'Nothing was'} changed in reading the files.",
        s["repairs"],
    ]
    blocks += ["Further warnings:", minor] if minor else []
    if ABOUT in files:
        blocks += ["The case says this of its sources:", Prose(files[ABOUT].decode("utf-8-sig", "replace"))]
    yield ReportSection("Repairs and assumptions", blocks)
    again = f"In this result's folder, with gridworth {s['gridworth_version']}, this gives the same figures:"
    yield ReportSection("The audit, and how to reproduce this", [_audit(s), again, Code(command_line(s))])


def command_line(s: SavedSummary) -> str:
    words = ["gridworth", s["command"], "inputs"]
    fitted = s["fit"]["settings"] if s["command"] == "backcast" and "fit" in s else []
    for override in s["overrides"][: len(s["overrides"]) - len(fitted)]:
        words += ["--set", override]
    for key, value in s["options"].items():
        if key == "vary" and isinstance(value, dict):
            words += [word for name, tried in value.items() for word in ("--vary", f"{name}={as_toml(tried)[1:-1]}")]
        elif key == "fit" and isinstance(value, dict):
            words += [word for name, (low, high) in value.items() for word in ("--fit", f"{name}={low}..{high}")]
        else:
            words += [f"--{key.replace('_', '-')}", *[str(value)] * (value is not True)]
    return " ".join(map(_quoted, [*words, "--out", "../again"]))


def _quoted(word: str) -> str:
    """In double quotes where it can be, which every shell takes. TOML takes either kind inside."""
    if re.fullmatch(r"[\w.=/:+-]+", word):
        return word
    if not re.search(r"""[$`\\!%']""", word) and not word.count('"') % 2:
        return '"' + word.replace('"', "'") + '"'
    return "'" + word.replace("'", """'"'"'""") + "'"


def _audit(s: SavedSummary) -> str:
    if s["command"] == "blocks":
        return audit_note(s)
    runs: list[RunSummary] = []
    if s["command"] == "study" or s["command"] == "expand":
        runs = list(s["runs"].values())
    elif s["command"] == "dispatch":
        runs = [s, s["foresight"]] if "foresight" in s else [s]
    elif s["command"] == "backcast":
        runs = [s]
    if runs:
        comparisons = sum(run["audit"]["comparisons"] for run in runs)
        count = {1: "The run", 2: "Both runs"}.get(len(runs), f"All {len(runs)} runs")
        return (
            f"{count} passed the audit, which checks every constraint and adds up every cost again: {comparisons:,} "
            "comparisons, with no finding. It does not show that a schedule is the cheapest, nor check marginal "
            "values, adequacy or the inputs. To repeat it from the saved files, run gridworth audit on this folder, "
            "which also works out any valuation again."
        )
    if is_simulated(s):
        return "Every run passed the audit when it was solved. Their schedules are not saved here: a study saves them."
    return "No dispatch was simulated, so there is no schedule to audit."


def _cut(value: str) -> str:
    return value if len(value) <= LONGEST_VALUE else f"{value[:LONGEST_VALUE]}…"

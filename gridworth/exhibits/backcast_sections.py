"""The report's section on a backcast, with a page for each record."""

from collections.abc import Iterator

import pandas as pd

from gridworth.exhibits import backcast_text as words
from gridworth.exhibits.backcast_text import BackcastView, backcast_view
from gridworth.exhibits.blocks import Block, Code, ReportSection, Table
from gridworth.exhibits.drawings import backcast as draw
from gridworth.exhibits.drawings.base import Spec
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.backcast import RecordSummary

CAUSES = "What the record shows and the run does not. Each is a likely cause of a miss, and no proof:"
TO_KEEP = (
    "The case is not changed. To keep the fit, give each of these with --set, or put it in its section of case.toml, "
    "as fitted goes under [backcast]:"
)


def backcast_sections(result: ResultData[SavedSummary]) -> Iterator[ReportSection]:
    if not (view := backcast_view(result.summary)):
        return
    blocks: list[Block] = [words.totals_table(view), *words.fitted_inputs(view), words.running_table(view)]
    if view.fit:
        blocks += [words.fit_table(view.fit), *words.gains(view)]
        blocks += [TO_KEEP, Code("\n".join(view.fit["settings"]))] if view.fit["settings"] else []
    if causes := view.figures["causes"]:
        tries = (f" Try {' and '.join(one['settings'])}" * bool(one["settings"]) for one in causes)
        blocks += [CAUSES, [one["message"] + attempt for one, attempt in zip(causes, tries, strict=True)]]
    names = [*view.figures["record"], *view.figures["heat_rates"]]
    pages = {label: list(_page(result, view, name, own)) for name, (label, own) in zip(names, view.rows, strict=True)}
    yield ReportSection("Against the record", blocks, dict(pages), "Record")


def record_charts(
    result: ResultData[SavedSummary], view: BackcastView, name: str, own: RecordSummary
) -> dict[str, Spec | None]:
    def table(stem: str) -> pd.DataFrame:
        return result.tables.get(view.folder + stem, pd.DataFrame()) if "hourly" in own else pd.DataFrame()

    return {
        "months": draw.record_by_month(own),
        "time": draw.record_over_time(own, name, table("record_by_hour")),
        "mean_day": draw.record_mean_day(own, name, table("record_mean_day")),
        "duration": draw.record_duration(own, name, table("record_duration")),
    }


def _page(result: ResultData[SavedSummary], view: BackcastView, name: str, own: RecordSummary) -> Iterator[Block]:
    yield f"{words.hourly_note(own) * bool(own['hours'])} {own['note']}".strip()
    yield from record_charts(result, view, name, own).values()
    if rows := [(month, *words.amounts(one)) for month, one in own["months"].items()]:
        yield Table(f"By month, {own['unit']}", ("Month", "Simulated", "Recorded", "Error"), rows)

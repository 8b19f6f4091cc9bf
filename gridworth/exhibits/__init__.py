"""What leaves the user's desk: the report and the workbook. Both are made from a result alone."""

from gridworth.exhibits.result_index import valuation_views, with_exhibits
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary, Summary
from gridworth.version import __version__

# Takes the place of a workbook that could not be made.
NO_WORKBOOK = "workbook-not-saved.txt"


def exhibits(result: ResultData[Summary]) -> dict[str, bytes]:
    """By the name of each file."""
    if (saved := with_exhibits(result)) is None:
        return {}
    from gridworth.exhibits.page import report_html  # which loads Jinja

    return {"report.html": report_html(saved)} | (_workbook(saved) if has_workbook(saved) else {})


def has_workbook(result: ResultData[SavedSummary]) -> bool:
    return result.summary["command"] in ("expand", "blocks", "backcast") or bool(valuation_views(result))


def _workbook(result: ResultData[SavedSummary]) -> dict[str, bytes]:
    """A method that has been corrected since a result was saved may not give its figures. They still stand."""
    from gridworth.exhibits.workbook import workbook_xlsx

    try:
        return {"workbook.xlsx": workbook_xlsx(result)}
    except Exception as error:  # whatever it is, a finished run must not be lost to it
        if result.summary["gridworth_version"] != __version__:
            return {}
        why = str(error) if isinstance(error, RuntimeError) else f"The workbook could not be made ({error!r})."
        return {NO_WORKBOOK: f"{why} This is a fault in gridworth; please report it.\n".encode()}

"""Which warnings stand on the report's first screen, and which are listed with its assumptions."""

from typing import Literal

from gridworth.exhibits import release_0_1_warnings
from gridworth.results.schema.header import Header, WarningDetail
from gridworth.results.warning_order import MINOR_CODES, REPAIR_CODES

# The report lists every repair in full, so a warning of one is not shown as well.
Rank = Literal["major", "minor", "repair"]
# These tell how a plan was reached. Whatever it still misses has a warning of its own.
CORRECTED = "plan_corrected"


def ranked_warnings(summary: Header) -> list[tuple[str, Rank]]:
    """Each warning's sentence, in the summary's order."""
    if "warning_details" not in summary:
        return [(message, release_0_1_warnings.rank_by_wording(message)) for message in summary["warnings"]]
    return [(detail["message"], _rank(detail)) for detail in summary["warning_details"]]


def _rank(detail: WarningDetail) -> Rank:
    if detail["code"] in REPAIR_CODES:
        # A repair that only one variant of a sensitivity needs is not among the case's own.
        return "major" if "variant" in detail["figures"] else "repair"
    return "minor" if detail["code"] in (*MINOR_CODES, CORRECTED) else "major"

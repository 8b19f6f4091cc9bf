"""The `details` of each method in `summary.json`."""

from typing import TypedDict, final

from valuation.cooperative.details import CooperativeDetails
from valuation.hawaii.details import HawaiiDetails
from valuation.minnesota.details import MinnesotaDetails
from valuation.plans.figures import LongRunDetails
from valuation.total_cost.details import TotalCostDetails
from valuation.us_review.details import UsReviewDetails


@final
class NoDetails(TypedDict):
    """Empty, since the case has no `[valuation]`."""


MethodDetails = (
    HawaiiDetails
    | MinnesotaDetails
    | CooperativeDetails
    | TotalCostDetails
    | UsReviewDetails
    | LongRunDetails
    | NoDetails
)

"""What really happened on a grid: the keys that point at it, and its values on a case's hours."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from systems.arrays import Floats, Ints
from systems.fields import Amount, NameList, Positive, Signed
from systems.sections import FixableError, Section
from systems.sources import IN_HOURLY, OF_A_NAMED_FILE, OF_A_WHOLE_TABLE, Cells, Date, SeriesSource

Quantity = Literal["output", "fuel", "curtailment", "price"]
WHOLE_GRID = "system"


class RecordSource(SeriesSource):
    """What really happened, for a [backcast](backcast.md). Its steps may be of any length up to a year. Hours with no
    value are left out of the comparison, unless `gaps` says how to fill them."""

    takes_long_steps: ClassVar[bool] = True

    quantity: Quantity = "output"
    """What is recorded: net `output`, `fuel` burnt, `curtailment` or `price`. Storage's output is its discharge less
    its charge."""
    of: NameList = []
    """The resources, groups, fuels or kinds that it covers, or `system` for all. By default it is the record's name."""
    less: Cells = []
    """Columns of the same file to subtract, such as the power stations' own use. A row is written as `"row 84"`."""
    step_months: Literal[1, 2, 3, 4, 6, 12] | None = None
    "The length of an interval in months, for a file with only one, or whose stamps do not show it."
    mmbtu_per_unit: Positive | None = None
    "The heat in each of the file's units of fuel, in place of the fuel's heat content in `fuels.csv`."
    weight: Amount = 1
    "How much it counts in a fit. With 0 it is only compared."

    @property
    def months_a_step(self) -> int:
        return self.step_months or 0

    @model_validator(mode="after")
    def _all_used(self) -> Self:
        self._refuse(("zeros", "spikes"), "a record is taken as it stands")
        if self.quantity != "fuel":
            self._refuse(("mmbtu_per_unit",), "the record is not of fuel", 'delete it, or add quantity = "fuel"')
        if self.step_minutes:
            self._refuse(("step_months",), "step_minutes is given")
        if not self.is_named:
            fix = 'add file = "hourly.csv" to read that column in its own way, or delete this'
            self._refuse((*OF_A_NAMED_FILE, *OF_A_WHOLE_TABLE, "step_months"), IN_HOURLY, fix)
        if self.quantity == "price" and self.of[1:]:
            raise FixableError("a price is of one thing", "name one, and give each other a record of its own", "of")
        if self.quantity == "price" and (len(self.column) > 1 or self.sum_by or self.less):
            raise FixableError("prices cannot be added up", "name one column", "column")
        return self


class BackcastSettings(Section):
    """How the case is [set against its record](backcast.md)."""

    without_fleet: bool = False
    "True says that the fleet was not there when the record was made, as with a proposed project."
    fit: dict[str, Annotated[list[Signed], Field(min_length=2, max_length=2)]] = {}
    """What `backcast` fits when it is given no `--fit`: each key's lowest and highest value, as in
    `{ "load.scale" = [0.9, 1.1] }`."""
    fitted: NameList = []
    "The keys whose values came from a fit. Every backcast and study then names them."
    fitted_start: Date | None = None
    "The first day of the record that the fit saw. By default it saw all from the start."
    fitted_end: Date | None = None
    "The last day that it saw. The error outside those days is given apart."

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if (self.fitted_start or self.fitted_end) and not self.fitted:
            raise FixableError("nothing is said to be fitted", "list the fitted keys, or delete the dates", "fitted")
        if self.fitted_start and self.fitted_end and self.fitted_end < self.fitted_start:
            raise FixableError("the fit ends before it starts", "swap the dates", "fitted_end")
        return self


@dataclass(frozen=True)
class Record:
    """On a case's hours. A step of over an hour is spread evenly over its own."""

    name: str
    quantity: Quantity
    of: tuple[str, ...]
    values: Floats  # MW, MMBtu an hour or a price, and NaN where there is none
    interval: Ints  # the step that each hour is in
    interval_h: Floats  # that step's whole length
    step: str
    weight: float

    @property
    def is_hourly(self) -> bool:
        return bool((self.interval_h <= 1).all())

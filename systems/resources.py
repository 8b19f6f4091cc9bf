"""One model for a row of each table. A field is a column, its default is what an empty cell means, and its docstring
is the note in a workbook's header."""

import re
from typing import Annotated, Literal, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from systems.sections import FixableError

# Far above any real figure, and far below what the solver takes for infinity.
LARGEST = 1e9
VARIABLE_KINDS = ("solar", "wind")
DEFAULT_BUS = "system"


def split_names(cell: object) -> object:
    """The distinct names in a cell such as `a; b`, sorted so that their order never matters."""
    if isinstance(cell, str):
        return tuple(sorted({name.strip() for name in cell.split(";")} - {""}))
    return cell


def _as_word(cell: object) -> object:
    return re.sub(r"[ -]", "_", cell.lower()) if isinstance(cell, str) else cell


Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Signed = Annotated[float, Field(ge=-LARGEST, le=LARGEST)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Names = Annotated[tuple[str, ...], BeforeValidator(split_names)]
Lower = BeforeValidator(str.lower)
Word = BeforeValidator(_as_word)


class Row(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Noted(Row):
    model_config = ConfigDict(use_attribute_docstrings=True)


class Named(Noted):
    name: str
    "Any text, used once."


class Resource(Named):
    reserves: Names = ()
    "The reserves that it may hold, with ; between them."
    bus: str = DEFAULT_BUS
    "A name in buses."


class Unit(Resource):
    group: str = ""
    "A label for the stack."
    fuel: str | None = None
    "A name in fuels."
    min_mw: Amount = 0
    "Least output when on."
    max_mw: Amount
    "Net rating."
    must_run: bool = False
    "On whenever it is not on outage."
    min_up_h: Amount = 1
    "Least time on after a start."
    min_down_h: Amount = 1
    "Least time off after a stop."
    ramp_mw_per_h: Annotated[float, Field(gt=0, le=LARGEST)] | None = None
    "Limit on the hourly change of output."
    start_fuel_mmbtu: Amount = 0
    "Burnt at each start."
    start_cost_usd: Amount = 0
    "Paid at each start, besides fuel."
    vom_usd_per_mwh: Amount = 0
    "Variable O&M."
    forced_outage_rate: Fraction = 0
    "For adequacy. Write 0.05 or 5%."
    mttr_h: Annotated[float, Field(gt=0)] = 50
    "Mean time to repair."
    requires: Names = ()
    "Units that must be on for this one to be on."
    initial_h: float | None = None
    "Hours on, or if negative off, before the first hour."
    initial_mw: Amount | None = None
    "Output in the hour before the first."
    heat_rate_btu_per_kwh: Amount | None = None
    "At full load. Used if the unit has no other fuel curve."
    fuel_a_mmbtu_per_h: Signed | None = None
    "A in fuel use = A + B·P + C·P²."
    fuel_b_mmbtu_per_mwh: Signed | None = None
    "B in fuel use = A + B·P + C·P²."
    fuel_c_mmbtu_per_mwh2: Signed | None = None
    "C in fuel use = A + B·P + C·P²."


class HeatRate(Noted):
    unit: str
    "A name in units."
    output_mw: Amount
    "From the unit's min_mw to its max_mw. Fill in one of the next three."
    fuel_mmbtu_per_h: Amount | None = None
    "Whole fuel use at this output."
    average_btu_per_kwh: Amount | None = None
    "Average heat rate at this output."
    incremental_btu_per_kwh: Amount | None = None
    "Heat rate of the block that ends at this output."


class CurvePoint(Row):
    unit: str
    output_mw: Amount
    fuel_mmbtu_per_h: Amount


class Derate(Noted):
    unit: str
    "A name in units."
    available_mw: Amount
    "What is left in a partial forced outage."
    probability: Fraction
    "Of being in that state."


class Fuel(Named):
    """Further columns named `<pollutant>_kg_per_mmbtu` hold emission factors."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Amount] = Field(init=False)

    price_usd_per_mmbtu: Amount
    "Delivered price."

    @property
    def kg_per_mmbtu(self) -> dict[str, float]:
        return {column.removesuffix("_kg_per_mmbtu"): rate for column, rate in self.__pydantic_extra__.items()}


class Renewable(Resource):
    kind: Annotated[str, Lower]
    "Any text. solar and wind count as variable."
    capacity_mw: Amount
    "The rating that its profile is a share of."
    profile: str
    "A column of hourly, a profile in the settings, or a constant share."
    curtailable: bool = True
    "False for must-take output."
    distributed: bool = False
    "True if it avoids losses."


class Storage(Resource):
    power_mw: Amount
    "For charge and discharge."
    energy_mwh: Amount
    "What it can hold."
    round_trip_efficiency: Annotated[float, Field(gt=0, le=1)]
    "Write 0.88 or 88%."
    initial_soc: Fraction = 0.5
    "How full it is before the first hour."
    vom_usd_per_mwh: Amount = 0
    "Paid on discharge."


class Reserve(Named):
    direction: Annotated[Literal["up", "down"], Lower]
    "up or down."
    base_mw: Amount = 0
    "Needed in every hour."
    load_fraction: Amount = 0
    "Adds this share of load."
    variable_fraction: Amount = 0
    "Adds this share of available sun and wind."
    largest_unit: bool = False
    "Adds the loss of the largest unit."


class Outage(Noted):
    unit: str
    "A name in units."
    start: str
    "The first hour out."
    end: str
    "The first hour back."


class Bus(Named):
    load_share: Amount = 0
    "Its share of the load."


class ArrayDesign(Row):
    """The defaults are those of PVWatts version 8, but for `ptc_per_stc`, which is Minnesota's (2014)."""

    tilt_deg: Annotated[float, Field(ge=0, le=90)] | None = None
    azimuth_deg: Annotated[float, Field(ge=0, le=360)] | None = None
    tracking: Annotated[Literal["fixed", "single_axis", "dual_axis"], Word] = "fixed"
    mount: Annotated[Literal["open_rack", "roof"], Word] = "open_rack"
    dc_ac_ratio: Annotated[float, Field(ge=0.3, le=5)] = 1.2
    losses: Annotated[float, Field(ge=0, lt=1)] = 0.1408
    inverter_efficiency: Annotated[float, Field(ge=0.5, le=1)] = 0.96
    temperature_coefficient: Annotated[float, Field(ge=-0.01, le=0)] = -0.0037
    ptc_per_stc: Annotated[float, Field(ge=0.5, le=1)] = 0.9
    max_rotation_deg: Annotated[float, Field(gt=0, le=90)] = 45
    ground_coverage: Annotated[float, Field(gt=0, lt=1)] = 0.4


class ListedSystem(ArrayDesign):
    name: str = ""
    dc_kw: Annotated[float, Field(gt=0, le=LARGEST)]
    inverter_kw: Annotated[float, Field(gt=0, le=LARGEST)] | None = None
    weather: str | None = None

    @model_validator(mode="after")
    def _sized(self) -> Self:
        if self.inverter_kw and not 0.3 <= self.dc_kw / self.inverter_kw <= 5:
            raise FixableError(f"{self.dc_kw:g} kW of modules does not fit this inverter", "give both in kW")
        return self

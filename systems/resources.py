"""One model for a row of each table. A field is a column, and its default is what an empty cell means."""

from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

# Far above any real figure, and far below what the solver takes for infinity.
LARGEST = 1e9
VARIABLE_KINDS = ("solar", "wind")
DEFAULT_BUS = "system"


def split_names(cell: object) -> object:
    """The distinct names in a cell such as `a; b`, sorted so that their order never matters."""
    if isinstance(cell, str):
        return tuple(sorted({name.strip() for name in cell.split(";")} - {""}))
    return cell


Amount = Annotated[float, Field(ge=0, le=LARGEST)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Names = Annotated[tuple[str, ...], BeforeValidator(split_names)]
Lower = BeforeValidator(str.lower)


class Row(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Named(Row):
    name: str


class Resource(Named):
    reserves: Names = ()
    bus: str = DEFAULT_BUS


class Unit(Resource):
    group: str = ""
    fuel: str | None = None
    min_mw: Amount = 0
    max_mw: Amount
    must_run: bool = False
    min_up_h: Amount = 1
    min_down_h: Amount = 1
    ramp_mw_per_h: Annotated[float, Field(gt=0, le=LARGEST)] | None = None
    start_fuel_mmbtu: Amount = 0
    start_cost_usd: Amount = 0
    vom_usd_per_mwh: Amount = 0
    forced_outage_rate: Fraction = 0
    mttr_h: Annotated[float, Field(gt=0)] = 50
    requires: Names = ()
    initial_h: float | None = None
    initial_mw: Amount | None = None


class CurvePoint(Row):
    unit: str
    output_mw: Amount
    fuel_mmbtu_per_h: Amount


class Derate(Row):
    unit: str
    available_mw: Amount
    probability: Fraction


class Fuel(Named):
    """Further columns named `<pollutant>_kg_per_mmbtu` hold emission factors."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Amount] = Field(init=False)

    price_usd_per_mmbtu: Amount

    @property
    def kg_per_mmbtu(self) -> dict[str, float]:
        return {column.removesuffix("_kg_per_mmbtu"): rate for column, rate in self.__pydantic_extra__.items()}


class Renewable(Resource):
    kind: Annotated[str, Lower]
    capacity_mw: Amount
    profile: str
    curtailable: bool = True
    distributed: bool = False


class Storage(Resource):
    power_mw: Amount
    energy_mwh: Amount
    round_trip_efficiency: Annotated[float, Field(gt=0, le=1)]
    initial_soc: Fraction = 0.5
    vom_usd_per_mwh: Amount = 0


class Reserve(Named):
    direction: Annotated[Literal["up", "down"], Lower]
    base_mw: Amount = 0
    load_fraction: Amount = 0
    variable_fraction: Amount = 0
    largest_unit: bool = False


class Outage(Row):
    unit: str
    start: str
    end: str


class Bus(Named):
    load_share: Amount = 0

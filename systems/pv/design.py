"""How an array is built, and a row of a list of systems."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from systems.resources import Positive, Row, Word
from systems.sections import FixableError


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
    dc_kw: Positive
    inverter_kw: Positive | None = None
    weather: str | None = None

    @model_validator(mode="after")
    def _sized(self) -> Self:
        if self.inverter_kw and not 0.3 <= self.dc_kw / self.inverter_kw <= 5:
            raise FixableError(f"{self.dc_kw:g} kW of modules does not fit this inverter", "give both in kW")
        return self

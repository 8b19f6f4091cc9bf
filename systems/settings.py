"""The keys of `case.toml`. Each valuation method defines its own."""

from typing import Annotated, Any, Literal
from zoneinfo import available_timezones

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from systems.problems import suggest
from systems.resources import LARGEST, Amount, split_names

CASE_FORMAT = 1

SlackPrice = Annotated[float, Field(gt=0, le=LARGEST)]


class FixableError(ValueError):
    """Its arguments are what is wrong, the fix, and optionally the key at fault."""


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


class FleetSettings(Section):
    resources: Annotated[list[str], BeforeValidator(split_names), Field(strict=False)] = []
    integration_cost: bool = False


class LoadSettings(Section):
    scale: Annotated[float, Field(gt=0, le=1e6)] = 1


class DispatchSettings(Section):
    step_hours: Annotated[int, Field(ge=1)] = 24
    lookahead_hours: Annotated[int, Field(ge=0)] = 12
    gap: Annotated[float, Field(ge=0, lt=1)] = 0.001
    unserved_usd_per_mwh: SlackPrice = 10_000
    reserve_shortfall_usd_per_mwh: SlackPrice = 1_000
    surplus_usd_per_mwh: SlackPrice = 500
    fuel_price_factor: Amount = 1
    co2_usd_per_t: Amount = 0
    reserves: bool = True
    network: Literal["none", "limits", "n-1"] = "n-1"


class AdequacySettings(Section):
    target_lole_days: Annotated[float, Field(gt=0)] = 0.1
    # Three standard deviations below the forecast must still be a load.
    load_uncertainty: Annotated[float, Field(ge=0, le=0.33)] = 0


class SensitivitySettings(Section):
    vary: dict[str, list[Any]] = {}
    grid: bool = False


class Settings(Section):
    format: int
    name: str
    timezone: str
    synthetic: str = ""
    fleet: FleetSettings = FleetSettings()
    load: LoadSettings = LoadSettings()
    dispatch: DispatchSettings = DispatchSettings()
    adequacy: AdequacySettings = AdequacySettings()
    sensitivity: SensitivitySettings = SensitivitySettings()
    valuation: dict[str, Any] = {}

    @field_validator("format")
    @classmethod
    def _known_format(cls, number: int) -> int:
        if number != CASE_FORMAT:
            raise FixableError(
                f"this gridworth reads format {CASE_FORMAT}, not {number}",
                f"upgrade gridworth if a newer one wrote the case, or write format = {CASE_FORMAT}",
            )
        return number

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        zones = available_timezones() - {"localtime"}  # that one differs from machine to machine
        if name not in zones:
            zones_in_city = [zone for zone in zones if zone.lower().endswith("/" + name.lower().replace(" ", "_"))]
            guess = min(zones_in_city, default=name)
            raise FixableError(
                f"'{name}' is not a time zone", suggest(guess, zones, "use a name such as Pacific/Honolulu or UTC")
            )
        return name

"""What the sections of `case.toml` are built from."""

from functools import cache
from typing import Annotated
from zoneinfo import available_timezones

from pydantic import AfterValidator, BaseModel, ConfigDict

from systems.problems import suggest


class FixableError(ValueError):
    """Its arguments are what is wrong, the fix, and optionally the key at fault."""


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, allow_inf_nan=False)


@cache
def _zones() -> set[str]:
    return available_timezones() - {"localtime"}  # that one differs from machine to machine


def _known_zone(name: str) -> str:
    zones = _zones()
    if name not in zones:
        zones_in_city = [zone for zone in zones if zone.lower().endswith("/" + name.lower().replace(" ", "_"))]
        guess = min(zones_in_city, default=name)
        raise FixableError(
            f"'{name}' is not a time zone", suggest(guess, zones, "use a name such as Pacific/Honolulu or UTC")
        )
    return name


Zone = Annotated[str, AfterValidator(_known_zone)]

"""What a plan of the whole run hands to the rolling horizon, whose windows see only a day or two."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from systems.arrays import Floats

TargetName = Literal["renewable", "co2"]


@dataclass(frozen=True)
class TargetPath:
    """A limit on the run's non-renewable MWh, or on its tonnes of CO2."""

    name: TargetName
    allowed: Floats  # by the end of each hour
    shadow_usd: float


@dataclass(frozen=True)
class MidTermSchedule:
    """Each series has every hour of the case."""

    stored_mwh: Mapping[str, Floats]  # at the hour's end
    stored_usd_per_mwh: Mapping[str, Floats]  # what one more MWh would then be worth
    burns_mmbtu: Mapping[str, Floats]  # by fuel
    budget_mwh: Mapping[str, Floats]  # by budget
    targets: tuple[TargetPath, ...]
    mixed_mwh_per_mmbtu: float  # of the units that may burn either renewable fuel or other fuel

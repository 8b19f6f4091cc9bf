"""The Minnesota method's keys, beyond those that it shares with the 2021 review."""

from typing import Literal, Self

from pydantic import model_validator

from systems.resources import Fraction
from systems.sections import FixableError
from valuation.distribution import Area
from valuation.inputs import Rate, Share, at_most_one, refuse_losses_twice
from valuation.utility import UtilityInputs

LOSS_SAVINGS = ("loss_savings_energy", "loss_savings_elcc", "loss_savings_plr")
LOSS_RATES = ("transmission_loss_rate", "distribution_loss_rate")


class Inputs(UtilityInputs):
    edition: Literal["ordered", "printed"] = "ordered"
    inflation: Rate
    environment_real_discount_rate: Rate = 0.03
    fuel_option: Literal["futures", "quotation", "utility_guaranteed"] = "futures"

    elcc: Fraction | None = None
    plr: Fraction | None = None
    loss_savings_energy: Share | None = None
    loss_savings_elcc: Share | None = None
    loss_savings_plr: Share | None = None
    transmission_loss_rate: Share | None = None
    distribution_loss_rate: Share | None = None
    output_includes_losses: bool = False
    areas: dict[str, Area] = {}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        refuse_losses_twice(self, *LOSS_SAVINGS, *LOSS_RATES)
        for key in LOSS_SAVINGS:
            at_most_one(
                self, key, "distribution_loss_rate", because="each stands for the same losses, which count once"
            )
        if (self.transmission_loss_rate is None) != (self.distribution_loss_rate is None):
            raise FixableError("losses are worked out for both grids", f"give both {' and '.join(LOSS_RATES)}")
        if self.edition == "printed" and self.fuel_prices and self.fuel_escalation is None:
            raise FixableError("as first printed, fuel has an escalation of its own", "add fuel_escalation", "edition")
        return self

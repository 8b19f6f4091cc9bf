"""Reads `[valuation]` and hands quantities to the method that it names."""

from systems.problems import Findings
from systems.reading.plausibility import percent_fix
from systems.reading.toml import Document
from systems.settings import Settings
from valuation import hawaii
from valuation.core import Quantities, Value, nothing_valued

# A rate past these was probably typed as a percentage.
USUAL_MOST = {
    "discount_rate": 0.3,
    "degradation": 0.1,
    "fuel_escalation": 0.2,
    "om_escalation": 0.2,
    "co2_escalation": 0.2,
    "loss_rate": 0.3,
    "hedge_premium": 1.0,
}


def check_inputs(document: Document, found: Findings, purpose: str) -> None:
    section = document.values.get("valuation")
    if not section or not isinstance(section, dict):
        return
    for key, most in USUAL_MOST.items():
        if isinstance(rate := section.get(key), int | float) and abs(rate) > most:
            found.warn(*document.place(f"valuation.{key}"), f"{rate:g} means {rate:.0%}", percent_fix(rate))
    document.validate(hawaii.Inputs, section, found, "valuation", partial=purpose in ("dispatch", "adequacy"))


def inputs_of(settings: Settings) -> hawaii.Inputs | None:
    """For a case that has passed `check_inputs`."""
    return hawaii.Inputs.model_validate(settings.valuation) if settings.valuation else None


def value(avoided: Quantities, inputs: hawaii.Inputs | None) -> Value:
    if inputs is None:
        return nothing_valued(hawaii.COMPONENTS, "case.toml has no [valuation]")
    return hawaii.value(avoided, inputs)

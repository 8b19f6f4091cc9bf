"""The keys of the Hawaiʻi method that a plan takes the place of."""

from systems.problems import Findings
from systems.reading.toml import Document
from valuation.hawaii.inputs import Inputs

SIMULATED = ("fleet_mwh", "avoided_fuel_mmbtu", "avoided_om_usd", "marginal_heat_rate_mmbtu_per_mwh")


def check_beside_plans(
    inputs: Inputs | None, section: str | None, purpose: str, document: Document, found: Findings
) -> None:
    if section is None and purpose in ("study", "expand"):
        fix = "add [valuation], or [valuation.hawaii], with life_years and discount_rate"
        found.error(*document.place("valuation"), "plans are valued and compared by the Hawaiʻi method", fix)
    if inputs is None:
        return
    for key in SIMULATED:
        if getattr(inputs, key) not in (None, {}):
            found.error(*document.place(f"{section}.{key}"), "a plan simulates this for each year", "delete it")
    for name in (name for name, terms in inputs.fuels.items() if terms.has_path):
        message = "a plan's grid is dispatched and valued on one price path"
        found.error(*document.place(f"{section}.fuels.{name}"), message, f"give it as planning.fuel_prices.{name}")
    planning = document.values.get("planning")
    years = planning.get("years") if isinstance(planning, dict) else None
    if (
        isinstance(years, list)
        and {type(year) for year in years} == {int}
        and inputs.first_year not in (None, min(years))
    ):
        message = f"the fleet's life begins with the plans, in {min(years)}"
        found.error(*document.place(f"{section}.first_year"), message, "delete it")

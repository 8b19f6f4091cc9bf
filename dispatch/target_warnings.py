"""A run that misses the renewable share or the CO2 cap that its dispatch was told to keep."""

from collections.abc import Iterator

from dispatch.run_totals import RunTotals
from systems.result_warning import ResultWarning, warning
from systems.system import System

# A miss within these is rounding: of the share, and as a share of the cap.
SHARE_ROUNDING, CO2_ROUNDING = 5e-5, 1e-4


def target_warnings(system: System, totals: RunTotals, years: float) -> Iterator[ResultWarning]:
    """`years` is the length of the run, which has that share of a year's cap."""
    target, renewable_mwh, all_mwh = system.rules.min_renewable_share, totals["renewable_mwh"], totals["generated_mwh"]
    if target and renewable_mwh < (target - SHARE_ROUNDING) * all_mwh:
        share, short_mwh = renewable_mwh / all_mwh, target * all_mwh - renewable_mwh
        yield warning(
            "run_misses_renewable_share",
            f"{share:.2%} of generation is renewable, which is {short_mwh:,.1f} MWh short of the {target:.2%} in "
            "dispatch.min_renewable_share.",
            share=share,
            target=target,
            short_mwh=short_mwh,
        )
    if system.rules.max_co2_t is None:
        return
    # The total of CO2 is unknown beside a unit that is priced in money, but the cap still holds for the fuels.
    burnt = totals["fuel_mmbtu_by_fuel"].items()
    co2_t = sum(mmbtu * system.fuels[fuel].kg_per_mmbtu.get("co2", 0) for fuel, mmbtu in burnt) / 1000
    if co2_t > (1 + CO2_ROUNDING) * (cap_t := years * system.rules.max_co2_t) + 1e-3:
        yield warning(
            "run_passes_co2_cap",
            f"{co2_t:,.1f} t of CO2 is emitted, where dispatch.max_co2_t allows {cap_t:,.1f} t in these hours.",
            co2_t=co2_t,
            cap_t=cap_t,
        )

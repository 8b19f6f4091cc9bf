"""What a reader must know beside an ELCC and its loss-of-load figures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

from dispatch.adequacy.areas.elcc import CarriedLoad
from dispatch.adequacy.method import AdequacyMethod
from dispatch.adequacy.metrics import SHORTEST_YEAR_H, Losses
from systems.adequacy import WORDS, Target
from systems.result_warning import ResultWarning, warning
from systems.system import System

# A risk this many times above or below the target is far from it.
FAR = 5
# The ELCC of a fleet under this share of the peak load is found again at these multiples of the target. It is coarse if
# they differ by over this share of their mean, and by over this share of the fleet's rating.
SMALL_FLEET = 0.02
NEAR_TARGETS = (0.95, 0.975, 1.025, 1.05)
COARSE, COARSE_OF_RATING = 0.2, 0.01


def no_loss_warnings(losses: Mapping[str, Losses], samples: int, years: float) -> Iterator[ResultWarning]:
    """`losses` is by the words that name each scenario."""
    if safe := [label for label, lost in losses.items() if not lost.indices["lolh_hours"]]:
        probability = -math.expm1(math.log(0.05) / samples) / max(years, 1)
        yield warning(
            "no_loss_of_load_sampled",
            f"No load was lost{' or'.join(safe)} in {samples:,} samples, so the loss-of-load figures and their "
            f"standard errors read 0. The chance of a year with a loss is under {probability:.2g}, at 95% confidence.",
            samples=samples,
            max_annual_probability=probability,
        )


def elcc_warnings(
    carried: CarriedLoad, is_counted: bool, with_fleet: Losses, target: Target
) -> Iterator[ResultWarning]:
    """For a case with a fleet, which `is_counted` unless the method leaves all of it out."""
    (name, unit), risk = WORDS[target.of], with_fleet.indices[target.of]
    if not is_counted:
        yield warning("fleet_left_out", "The analytical method leaves out the whole fleet, so it has no ELCC here.")
    elif not carried.elcc_mw:
        yield warning(
            "no_elcc",
            f"There is no ELCC: the case is too short for any load to pass a {name} of {target.value:g} {unit}.",
            index=target.of,
            target=target.value,
        )
    elif carried.with_mw and not target.value / FAR <= risk <= target.value * FAR:
        yield warning(
            "risk_far_from_target",
            f"With the fleet, {name} is {risk:.3g} {unit}, far from the target of {target.value:g}. "
            f"ELCC is measured at the target, with every hour's load moved by {carried.with_mw.value:+,.0f} MW.",
            index=target.of,
            risk=risk,
            target=target.value,
            added_load_mw=carried.with_mw.value,
        )
    if carried.deliverable_mw is not None:
        yield warning(
            "elcc_limited_by_deliverability",
            f"The ELCC is held to {carried.deliverable_mw:,.4g} MW, the most that the fleet can deliver to the case's "
            "load, so it is less than the difference in the load to spare.",
            deliverable_mw=carried.deliverable_mw,
        )


def coarse_warnings(
    elcc_mw: float, near_mw: Sequence[float], rating_mw: float, target: Target
) -> Iterator[ResultWarning]:
    """A count of days or hours rises with load in steps, and a small fleet's ELCC depends on where one falls."""
    found_mw = [elcc_mw, *near_mw]
    least_mw, most_mw, mean_mw = min(found_mw), max(found_mw), fmean(found_mw)
    if most_mw - least_mw > max(COARSE * abs(mean_mw), COARSE_OF_RATING * rating_mw):
        yield warning(
            "elcc_coarse",
            f"The ELCC of {elcc_mw:.2g} MW, and so the capacity value, is coarse: {WORDS[target.of][0]} rises with "
            "load in steps that are large beside this fleet. At targets within 5% of this one it is from "
            f"{least_mw:.2g} to {most_mw:.2g} MW. For a steadier share of rating, run gridworth adequacy with a larger "
            "plant.",
            elcc_mw=elcc_mw,
            least_mw=least_mw,
            most_mw=most_mw,
        )


def input_warnings(system: System, method: AdequacyMethod) -> Iterator[ResultWarning]:
    """Of inputs that make the risk read lower than it is."""
    if len(system.times) < SHORTEST_YEAR_H:
        yield warning(
            "adequacy_under_a_year",
            f"The case has only {len(system.times):,} hours. Its loss-of-load figures are for those hours, not for a "
            "year, and ELCC is measured with a whole year's target allowed in them.",
            hours=len(system.times),
        )
    if system.units and not method.is_random:
        yield warning(
            "no_forced_outage_rates",
            "No unit has a forced_outage_rate, so the risk and ELCC are those of a grid in which nothing fails.",
            "forced_outage_rate",
        )

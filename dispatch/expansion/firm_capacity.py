"""The load that a grid can add and still meet its adequacy target, by the method of `gridworth adequacy`."""

from dataclasses import dataclass

from dispatch.adequacy.areas.elcc import AreaElcc
from dispatch.adequacy.method import AdequacyMethod
from dispatch.adequacy.metrics import Estimate
from systems.adequacy import AdequacySettings
from systems.system import System

SAMPLES, SAMPLES_FOR_SLOPES = 2000, 200
# The usual energy lost on a day with a loss, and in an hour with one, in hours of the peak load.
DAY_H, HOUR_H = 0.1, 0.03


@dataclass(frozen=True)
class SpareLoad:
    """Negative if the target is missed."""

    mw: float
    standard_error_mw: float


def spare_load(system: System, settings: AdequacySettings) -> SpareLoad:
    return _spare(system, settings, SAMPLES)


def smooth_spare_load(system: System, settings: AdequacySettings) -> SpareLoad:
    """At the expected unserved energy that goes with the target, and from few samples, so only for differences.

    Loss of load expectation counts events, and so moves in jumps. Unserved energy answers to every MW in every event.
    """
    index, target = settings.target
    each_mwh = {"lole_days": DAY_H, "lolh_hours": HOUR_H}.get(index, 0) * float(system.load_mw.max()) or 1
    return _spare(system, settings.model_copy(update={"target_eue_mwh": target * each_mwh}), SAMPLES_FOR_SLOPES)


def _spare(system: System, settings: AdequacySettings, most_samples: int) -> SpareLoad:
    method, (index, target) = AdequacyMethod(system, settings), settings.target
    samples, allowed = min(method.most_samples, most_samples) * method.sampled, Estimate.exactly(target)
    if method.topology:  # every area takes its share, so that the weakest decides
        found = AreaElcc(method, system.without, ()).carried(samples, allowed).with_mw
    else:
        found = method.risk(system).spare_mw(index, allowed, samples)
    # With no answer, no load would miss the target.
    return SpareLoad(found.value, found.error) if found else SpareLoad(float(system.load_mw.max()), 0)

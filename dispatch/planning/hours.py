"""The hours that the planning model runs: all of a span, or a few sample days that are the means of its days.

Any year's operation, averaged over each cluster of days, is an operation of the sample days at the same cost. So their
least cost is a lower bound on the year's (Teichgraeber and Brandt 2019), provided that the link between days is relaxed
to what such an average keeps: over a season, days end with what they begin with, but for what the season gains.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from systems.arrays import Floats, Ints
from systems.system import System

ROUNDS, DAYS_A_SEASON = 10, 3


@dataclass(frozen=True)
class Hours:
    """Each has an entry for every hour that is run."""

    at: Ints  # a position in the case, of one of the hours that it stands for
    weight: Floats  # how many those are
    before: Ints  # the entry that it follows, or itself if it follows none
    means: sparse.csr_array | None = None  # for sample days, from the case's hours to their means
    carried: Floats | None = None  # for sample days, a row a season, by which what is carried adds up to zero

    def of(self, series: Floats) -> Floats:
        return np.asarray(series[self.at] if self.means is None else self.means @ series)


def every_hour(span: range) -> Hours:
    return Hours(np.array(span), np.ones(len(span)), np.roll(np.arange(len(span)), 1))


def sample_days(system: System, span: range, count: int) -> Hours:
    """Hours of no weight lead each day, as the mean of those that its days follow, and stand between the seasons."""
    days = len(span) // 24
    firsts = np.linspace(0, days, count // DAYS_A_SEASON + 1).astype(int)
    seasons = [range(span.start + 24 * first, span.start + 24 * stop) for first, stop in pairwise(firsts)]
    clusters = [
        (at, firsts[at] + own) for at, one in enumerate(seasons) for own in _clusters(system, one, DAYS_A_SEASON)
    ]
    entries = [(at, hour, own) for at, own in clusters for hour in range(-1, 24)]
    entries += [(at, -1, firsts[at : at + 1]) for at in range(len(seasons))]
    members = [span.start + (24 * own + hour) % (24 * days) for _, hour, own in entries]
    season, hour, sizes = np.array([(at, hour, own.size) for at, hour, own in entries]).T
    entry, own_days = np.arange(sizes.size), slice(-len(seasons))
    carried = np.zeros((len(seasons), sizes.size))
    carried[season[own_days], entry[own_days]] = (sizes * (1.0 * (hour == 23) - (hour < 0)))[own_days]
    carried[:, -len(seasons) :] = np.eye(len(seasons)) - np.roll(np.eye(len(seasons)), 1, axis=1)
    means = np.repeat(1 / sizes, sizes), (np.repeat(entry, sizes), np.concatenate(members))
    return Hours(
        at=np.array([own[own.size // 2] for own in members]),
        weight=sizes * (hour >= 0) * len(span) / (24 * days),
        before=entry - (hour >= 0),
        means=sparse.csr_array(means, (sizes.size, len(system.times))),
        carried=carried,
    )


def _clusters(system: System, span: range, count: int) -> list[Ints]:
    """Days by k-means on the shapes of load and weather. Each shape counts once, and by its share of the energy."""
    shapes = {(mw / mw.max()).round(6).tobytes(): mw / mw.max() for mw in system.available_mw.values() if mw.max() > 0}
    kinds = [(system.load_mw / (system.load_mw.max() or 1), 1.0), *((mw, 0.3 / mw.mean()) for mw in shapes.values())]
    points = np.hstack([(weight * shape[span.start : span.stop]).reshape(-1, 24) for shape, weight in kinds])
    centres = points[points.sum(axis=1).argsort(kind="stable")[np.linspace(0, len(points) - 1, count).astype(int)]]
    for _ in range(ROUNDS):
        nearest = ((centres**2).sum(axis=1) - 2 * np.einsum("dh,kh->dk", points, centres)).round(9).argmin(axis=1)
        centres = np.array([points[nearest == k].mean(axis=0) for k in np.unique(nearest)])
    return [np.flatnonzero(nearest == k) for k in np.unique(nearest)]

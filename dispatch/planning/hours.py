"""The hours that the planning model runs: all of a span, or a few of its days that stand for the rest."""

from dataclasses import dataclass

import numpy as np

from systems.arrays import Floats, Ints
from systems.system import System

ROUNDS = 20


@dataclass(frozen=True)
class Hours:
    """Each has an entry for every hour that is run."""

    at: Ints  # its position in the case
    weight: Floats  # the hours that it stands for
    before: Ints  # the entry that it follows. The first hour of a cycle follows the last.


def every_hour(span: range) -> Hours:
    return Hours(np.array(span), np.ones(len(span)), np.roll(np.arange(len(span)), 1))


def sample_days(system: System, span: range, count: int) -> Hours:
    """The day nearest the centre of each k-means cluster of load and weather. Each day is a cycle of its own."""
    days = len(span) // 24
    shapes = [system.load_mw, *system.available_mw.values()]
    by_day = [mw[span.start : span.start + 24 * days].reshape(days, 24) / mw.max() for mw in shapes if mw.max() > 0]
    points = np.hstack([np.zeros((days, 1)), *by_day])
    centres = points[np.linspace(0, days - 1, count).astype(int)]
    for _ in range(ROUNDS):
        distances = ((points[:, None] - centres) ** 2).sum(axis=2)
        nearest = distances.argmin(axis=1)
        centres = np.array([points[nearest == k].mean(axis=0) for k in np.unique(nearest)])
    clusters = [np.flatnonzero(nearest == k) for k in np.unique(nearest)]
    chosen = [
        own[((points[own] - centre) ** 2).sum(axis=1).argmin()] for own, centre in zip(clusters, centres, strict=True)
    ]
    at = span.start + 24 * np.array(chosen)[:, None] + np.arange(24)
    weight = np.repeat([own.size * len(span) / (24 * days) for own in clusters], 24)
    return Hours(at.ravel(), weight, np.roll(np.arange(at.size).reshape(-1, 24), 1, axis=1).ravel())

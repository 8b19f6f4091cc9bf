"""Where a long run is split in time. It depends on the job alone, so that no figure depends on the number of jobs."""

from itertools import pairwise

import numpy as np

from dispatch.periods import periods_of
from systems.system import System

# The shortest part. Each seam costs two or three windows more, which a part must outweigh.
PART_H = 30 * 24
# Parts are twice as long but for the last few, which even out the workers' loads.
SHORT_PARTS = 4


def parts_of(system: System, span: range) -> tuple[range, ...]:
    """Each begins with a window. Under a monthly budget it begins with a month too, when none has yet been used."""
    step_h = system.rules.step_hours
    starts = np.array(span[::step_h])
    count = len(span) // max(PART_H, step_h)
    shares = [k for k in range(1, count) if k % 2 == 0 or k > count - SHORT_PARTS]
    seams = [starts[k * starts.size // count] for k in shares]
    if seams and any(budget.period == "month" for budget in system.budgets):
        new_month = starts[np.diff(periods_of(system.times, "month", span).number[starts], prepend=-1) > 0]
        nearest = (new_month[np.abs(new_month - seam).argmin()] for seam in seams)
        seams = [near if 2 * abs(near - seam) <= PART_H else seam for near, seam in zip(nearest, seams, strict=True)]
    return tuple(range(*ends) for ends in pairwise(sorted({span.start, *map(int, seams), span.stop})))


def has_outlook(system: System) -> bool:
    """Whether every part needs something that is first worked out for the whole run."""
    return system.rules.has_mid_term or bool(system.contracts)

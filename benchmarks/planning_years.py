"""Times the choice of one Oʻahu plan with six planning years and with twelve, before the check by dispatch.

    python -m benchmarks.planning_years [PLAN]

Each has a new process, two jobs and an empty run cache, and is timed by the clock.
"""

import argparse
import logging
import os
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import gridworth
from benchmarks.timing import in_new_process, usage

CASE, JOBS = Path(__file__).resolve().parents[1] / "cases/oahu-lng", 2
SIX = [2027, 2030, 2035, 2040, 2045, 2050]
# A battery of each of these years ends its life in another of them, so that no further year is added.
TWELVE = sorted([*SIX, 2032, 2033, 2037, 2042, 2047, 2048])


class Chosen(Exception):
    pass


class StopWhenChosen(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if "chosen, to a gap" in record.getMessage():
            print(record.getMessage(), flush=True)
            raise Chosen


def measure(plan: str, years: list[int], cache: str) -> tuple[float, float]:
    """Seconds, and at most how many MB its processes held together."""
    os.environ["GRIDWORTH_STORE"], log = cache, logging.getLogger("gridworth")
    log.setLevel(logging.INFO)
    log.addHandler(StopWhenChosen())
    began = time.perf_counter()
    with suppress(Chosen):
        gridworth.expand(CASE, plan=plan, overrides={"planning.years": years}, jobs=JOBS)
    return time.perf_counter() - began, usage()[1] + JOBS * usage(of_children=True)[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", nargs="?", default="no_new_plant")
    plan, seconds = parser.parse_args().plan, []
    for years in (SIX, TWELVE):
        with tempfile.TemporaryDirectory() as cache:
            spent_s, peak_mb = in_new_process(measure, plan, years, cache)
        print(f"{len(years)} planning years take {spent_s:.0f} s and {peak_mb:,.0f} MB.", flush=True)
        seconds.append(spent_s)
    print(f"Twice the years take {seconds[1] / seconds[0]:.2f} times as long.")


if __name__ == "__main__":
    main()

"""Measures two jobs against one: on a study of plans, which is also run a second time, or on one run.

    python -m benchmarks.jobs [CASE] [--days N] [--one-run]

With no CASE it is four plan-years of cases/oahu. Each study has a new process and a run cache of its own, and is timed
by the clock. With --one-run it is the whole `dispatch` command, by the clock and by the processor time of all its
processes.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gridworth
from benchmarks.growth import OAHU, growing
from benchmarks.timing import in_new_process, usage


def measure(case: Path | None, cache: Path, days: int | None, jobs: int) -> float:
    os.environ["GRIDWORTH_STORE"] = str(cache)
    began = time.perf_counter()
    gridworth.study(case or OAHU, overrides={} if case else growing(4), days=days, jobs=jobs)
    return time.perf_counter() - began


def measure_command(case: Path, days: int | None, jobs: int) -> tuple[float, float]:
    """Seconds by the clock, and of the processor."""
    words = [
        sys.executable,
        "-m",
        "gridworth",
        "dispatch",
        str(case),
        f"--jobs={jobs}",
        *[f"--days={days}"] * bool(days),
    ]
    with tempfile.TemporaryDirectory() as cache:
        began, before_s = time.perf_counter(), usage(of_children=True)[0]
        subprocess.run(words, env=os.environ | {"GRIDWORTH_STORE": cache}, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - began, usage(of_children=True)[0] - before_s


def compare_one_run(case: Path, days: int | None) -> None:
    (one_s, one_used_s), (two_s, two_used_s) = (measure_command(case, days, jobs) for jobs in (1, 2))
    print(f"One job takes {one_s:.1f} s and two take {two_s:.1f} s: {one_s / two_s:.2f} times as fast.")
    print(f"They use {one_used_s:.1f} s and {two_used_s:.1f} s of processor time: {two_used_s / one_used_s - 1:+.0%}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, nargs="?")
    parser.add_argument("--days", type=int)
    parser.add_argument("--one-run", action="store_true")
    options = parser.parse_args()
    if options.one_run:
        compare_one_run(options.case or OAHU, options.days)
        return
    with tempfile.TemporaryDirectory() as name:
        one_s, two_s, again_s = (
            in_new_process(measure, options.case, Path(name, str(jobs)), options.days, jobs) for jobs in (1, 2, 2)
        )
    print(f"One job takes {one_s:.1f} s and two take {two_s:.1f} s: {one_s / two_s:.2f} times as fast.")
    print(f"Run again, it takes {again_s:.1f} s: 1/{two_s / again_s:.0f} of the time.")


if __name__ == "__main__":
    main()

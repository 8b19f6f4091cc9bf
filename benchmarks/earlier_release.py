"""Times a dispatch here and in an earlier commit: python -m benchmarks.earlier_release CASE...

Run it in a git clone, on Linux or macOS. Time is the whole command's processor time, with no run cache.
"""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.timing import usage

ROOT = Path(__file__).resolve().parents[1]
RELEASE_0_1 = "74d267a"


class Timed(NamedTuple):
    seconds: float
    cost_usd: float  # with penalties
    gap: float


def timed(source: Path, case: Path, options: list[str]) -> Timed:
    command = [sys.executable, "-m", "gridworth", "dispatch", str(case.resolve()), *options, "--json"]
    environment, before_s = (
        os.environ | {"GRIDWORTH_STORE": "off", "PYTHONPATH": str(source)},
        usage(of_children=True)[0],
    )
    run = json.loads(subprocess.run(command, cwd=source, env=environment, capture_output=True, check=True).stdout)
    cost_usd = run["production_cost_usd"] + run["penalty_usd"]
    return Timed(usage(of_children=True)[0] - before_s, cost_usd, run["gap_usd"] / cost_usd)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.earlier_release", description=__doc__)
    parser.add_argument("cases", type=Path, nargs="+")
    parser.add_argument("--commit", default=RELEASE_0_1, help="by default, release 0.1.0")
    parser.add_argument("--start", default="2020-04-10")
    parser.add_argument("--days", default="14")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", options.commit], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        compileall.compile_dir(folder, quiet=2)
        for case in options.cases:
            span = ["--start", options.start, "--days", options.days]
            now, then = (timed(source, case, span) for source in (ROOT, Path(folder)))
            print(
                f"{case.name}: {now.seconds:.1f} s against {then.seconds:.1f} s, "
                f"{then.seconds / now.seconds:.1f} times "
                f"as fast. Cost {now.cost_usd / then.cost_usd - 1:+.3%}. MIP gap {now.gap:.3%} against {then.gap:.3%}.",
                flush=True,
            )


if __name__ == "__main__":
    main()

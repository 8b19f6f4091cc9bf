"""Measures saving: a study whose runs are all in the run cache, with `--out` against without.

    python -m benchmarks.saving [CASE] [--years N] [--set KEY=VALUE ...] [--cache FOLDER]

With no CASE it is N plan-years of cases/oahu. The study is solved first, which takes longest unless `--cache` has its
runs. Each time is the processor time of the whole command, and the least of three.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.growth import OAHU, growing
from benchmarks.timing import usage

REPEATS = 3


def measure(*arguments: str) -> float:
    before_s = usage(of_children=True)[0]
    subprocess.run([sys.executable, "-m", "gridworth", "study", *arguments], check=True, stdout=subprocess.DEVNULL)
    return usage(of_children=True)[0] - before_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, nargs="?")
    parser.add_argument("--years", type=int, default=4)
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--cache", type=Path)
    options = parser.parse_args()
    keys = [] if options.case else [f"{key}={value}" for key, value in growing(options.years).items()]
    study = [str(options.case or OAHU), "--json", *(f"--set={key}" for key in keys + options.set)]
    with tempfile.TemporaryDirectory() as name:
        os.environ["GRIDWORTH_STORE"], out = str(options.cache or Path(name, "cache")), Path(name, "out")
        measure(*study)
        pairs = []
        for _ in range(REPEATS):
            shutil.rmtree(out, ignore_errors=True)
            pairs.append((measure(*study), measure(*study, "--out", str(out))))
        size_mb = sum(path.stat().st_size for path in out.rglob("*") if path.is_file()) / 1e6
    plain_s, saving_s = map(min, zip(*pairs, strict=True))
    print(
        f"Already solved, it takes {plain_s:.1f} s, and {saving_s:.1f} s to save {size_mb:.0f} MB too: "
        f"{saving_s / plain_s:.2f} times as long."
    )


if __name__ == "__main__":
    main()

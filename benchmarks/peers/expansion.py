"""Times `gridworth expand` and PyPSA on oahu-expansion, as whole commands: python -m benchmarks.peers.expansion

Run it from the repository's root, on Linux or macOS, after `pip install -e ".[peers]"`.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass

from benchmarks.peers.__main__ import hardware, versions
from benchmarks.timing import usage
from validation.folder import folder_to_read

# From the case's own notes: a linear program over all hours, with storage ending as it began.
OPTIMUM_USD = 930_407_520
ROW = "{:<12}{:>11}{:>13}{:>17}{:>17}"


@dataclass(frozen=True)
class Timed:
    elapsed_s: float
    processor_s: float
    printed: str


def timed(*arguments: str) -> Timed:
    """With one thread and an empty run cache."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "POLARS_MAX_THREADS"), "1")
    with tempfile.TemporaryDirectory() as store:
        env = os.environ | threads | {"GRIDWORTH_STORE": store}
        before_s, began = usage(of_children=True)[0], time.monotonic()
        done = subprocess.run([sys.executable, "-m", *arguments], env=env, capture_output=True, text=True)
        elapsed_s = time.monotonic() - began
    if done.returncode:
        sys.exit(f"{arguments[0]} failed:\n{done.stdout}{done.stderr}")
    return Timed(elapsed_s, usage(of_children=True)[0] - before_s, done.stdout)


def main() -> None:
    argparse.ArgumentParser("python -m benchmarks.peers.expansion", description=__doc__).parse_args()
    if not (case := folder_to_read() / "cases/oahu-expansion").is_dir():
        sys.exit(f"There is no {case}. Set GRIDWORTH_SHARED to the folder of reference data.")
    print(hardware(), versions(["gridworth", "highspy", "pyomo", "pypsa"]), "", sep="\n")
    ours = timed("gridworth", "expand", str(case), "--jobs", "1", "--json")
    theirs = timed("benchmarks.peers.pypsa_expansion", str(case))
    (plan,) = json.loads(ours.printed)["plans"].values()
    (year,) = plan["system"]["by_year"].values()
    theirs_usd = json.loads(theirs.printed.splitlines()[-1])["usd_per_year"]  # HiGHS prints its name first

    print(ROW.format("", "elapsed, s", "processor, s", "a year's cost, $", "against optimum"))
    for title, run, usd in (("gridworth", ours, year["total_usd"]), ("PyPSA", theirs, theirs_usd)):
        times = f"{run.elapsed_s:.1f}", f"{run.processor_s:.1f}"
        print(ROW.format(title, *times, f"{usd:,.0f}", f"{usd / OPTIMUM_USD - 1:+.3%}"))
    ratios = f"{theirs.elapsed_s / ours.elapsed_s:.2f}", f"{theirs.processor_s / ours.processor_s:.2f}"
    print(ROW.format("PyPSA ÷ ours", *ratios, "", ""))
    print("\ngridworth's time includes the unit commitment that checks its build, and its cost is from that run.")
    if abs(theirs_usd - OPTIMUM_USD) > 1:
        sys.exit("PyPSA's cost is not the known optimum, so it solved another problem.")


if __name__ == "__main__":
    main()

"""Times the study of a small project against an ordinary study: python -m benchmarks.small_project CASE PLANT [--mw N]

The project is a copy of PLANT at another size, added to the case as its whole fleet. Each study has a new process to
itself, with no run cache, and is timed from reading the case to the summary.
"""

import argparse
import csv
import os
import shutil
import tempfile
import time
from pathlib import Path

import gridworth
from benchmarks.timing import in_new_process

AS_FLEET = 'fleet.resources=["project"]'


def with_project(case: Path, plant: str, mw: float, folder: Path) -> Path:
    """A copy of the case, in `folder`, whose renewables include `project`."""
    folder.mkdir()
    for file in case.iterdir():
        shutil.copyfile(file, folder / file.name)
    with (case / "renewables.csv").open(encoding="utf-8", newline="") as source:
        rows = list(csv.DictReader(source))
    (pattern,) = (row for row in rows if row["name"] == plant)
    with (folder / "renewables.csv").open("w", encoding="utf-8", newline="") as copy:
        writer = csv.DictWriter(copy, list(pattern))
        writer.writeheader()
        writer.writerows([*rows, pattern | {"name": "project", "capacity_mw": mw}])
    return folder


def measure(label: str, case: Path, days: int | None, overrides: list[str]) -> float:
    began = time.process_time()
    runs = gridworth.study(case, days=days, overrides=overrides).summary["runs"]
    spent_s = time.process_time() - began
    print(f"{label:<32}{spent_s:7.1f} s, {len(runs)} runs", flush=True)
    return spent_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("plant")
    parser.add_argument("--mw", type=float, default=1)
    parser.add_argument("--days", type=int)
    options = parser.parse_args()
    os.environ["GRIDWORTH_STORE"] = "off"
    with tempfile.TemporaryDirectory() as scratch:
        folder = with_project(options.case, options.plant, options.mw, Path(scratch, "case"))
        studies = {
            "The case's own fleet": (options.case, []),
            "The project, plain difference": (folder, [AS_FLEET, 'fleet.measure="difference"']),
            "The project": (folder, [AS_FLEET]),
        }
        own_s, plain_s, slope_s = (
            in_new_process(measure, label, case, options.days, keys) for label, (case, keys) in studies.items()
        )
    print(f"It takes {slope_s / plain_s:.2f} times as long as its plain difference,", end=" ")
    print(f"and {slope_s / own_s:.2f} times as long as the study of the case's own fleet.")


if __name__ == "__main__":
    main()

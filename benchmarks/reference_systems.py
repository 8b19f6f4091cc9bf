"""Times the field's test systems: python -m benchmarks.reference_systems DATA [pglib | security | large]

DATA holds the folders pglib-uc and rts-gmlc. Their accuracy is measured by python -m validation.
"""

import csv
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import TypedDict

import gridworth
from benchmarks.timing import in_new_process, usage


class Span(TypedDict):
    start: str
    days: int


# Each instance, and whether it is solved with --exact. The last has 610 units.
PGLIB = {
    "rts_gmlc_2020-06-09": True,
    "rts_gmlc_2020-07-06": True,
    "rts_gmlc_2020-01-27": True,
    "ca_2014-09-01_reserves_3": False,
}
FERC = "ferc_2015-01-01_lw"  # 934 units
# The days that the published PLEXOS solution covers.
FORTNIGHT = Span(start="2020-07-05", days=14)


def run_pglib(instance: Path) -> gridworth.Result:
    with tempfile.TemporaryDirectory() as folder:
        gridworth.import_case("pglib-uc", instance, folder)
        return gridworth.dispatch(folder, exact=PGLIB.get(instance.stem, False))


def rts_case(source: Path, folder: Path) -> Path:
    """Without the CSP plant and the battery, which the PLEXOS run left out."""
    gridworth.import_case("rts-gmlc", source, folder)
    for table in (folder / "renewables.csv", folder / "storage.csv"):
        rows = list(csv.reader(table.read_text(encoding="utf-8").splitlines()))
        with table.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(row for row in rows if "_CSP_" not in row[0] and "_STORAGE_" not in row[0])
    return folder


def pglib(data: Path) -> None:
    for name in PGLIB:
        started = time.process_time()
        run = run_pglib(data / "pglib-uc" / f"{name}.json").summary
        usd = run["production_cost_usd"] + run["penalty_usd"]
        print(f"{name}: ${usd:,.0f}, {time.process_time() - started:.0f} s", flush=True)


def large(data: Path) -> None:
    started = time.process_time()
    run = run_pglib(data / "pglib-uc" / f"{FERC}.json").summary
    usd, seconds = run["production_cost_usd"] + run["penalty_usd"], time.process_time() - started
    print(f"{FERC}: ${usd:,.0f}, a MIP gap of {run['gap_usd'] / usd:.3%}, {seconds:.0f} s, {usage()[1]:,.0f} MB")


def security(data: Path) -> None:
    seconds = {}
    with tempfile.TemporaryDirectory() as folder:
        case = rts_case(data / "rts-gmlc", Path(folder))
        for network in ("none", "n-1"):
            started = time.process_time()
            run = gridworth.dispatch(case, overrides={"dispatch.network": network}, **FORTNIGHT).summary
            seconds[network] = time.process_time() - started
            slacks = f"penalties ${run['penalty_usd']:,.0f}, overload {run.get('overload_mwh', 0):,.1f} MWh"
            print(f"{network}: ${run['production_cost_usd']:,.0f}, {slacks}, {seconds[network]:.0f} s", flush=True)
    peak_mb = usage()[1]
    print(f"N-1 takes {seconds['n-1'] / seconds['none']:.1f} times as long. Peak memory: {peak_mb:,.0f} MB")


if __name__ == "__main__":
    os.environ["GRIDWORTH_STORE"] = "off"  # a cached run would take no time
    for part in (pglib, security, large):
        if part.__name__ in (sys.argv[2:] or [part.__name__]):
            in_new_process(part, Path(sys.argv[1]))

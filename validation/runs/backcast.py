"""The tutorial's case for all of 2007, beside the state's record of that year."""

import re
import shutil
from datetime import datetime, timedelta
from pathlib import Path
from typing import cast

import gridworth
from gridworth.results.schema.backcast import Backcast
from systems.reading.folder import read_case
from validation.folder import ROOT
from validation.runs.workspace import Figures, Workspace

START, HOUR = datetime(2007, 1, 1), timedelta(hours=1)
INPUTS = (
    "data/user-files/ferc714_heco_2006-2012.csv",
    "data/user-files/nsrdb_honolulu_25109_2007.csv",
    "data/hawaii/rps_study_generators.xlsx",
)
RECORD = "data/user-files/dbedt_Monthly_Energy_Data.xlsx"
# Rows of its Oahu sheet. The heat contents, in MMBtu a barrel, are assumed.
RECORDS: dict[str, dict[str, object]] = {
    "thermal": {"row": 78, "less": "row 84"},
    "purchases": {"row": 83},
    "LSFO": {"row": 87, "quantity": "fuel", "unit": "bbl", "mmbtu_per_unit": 6.287},
    "Diesel": {"row": 94, "quantity": "fuel", "unit": "bbl", "mmbtu_per_unit": 5.825},
}
# The workbook gives these no minimum output and no no-load fuel, so they would spin for nothing.
TURBINES_HOLD_NO_RESERVE = {f'cells.units."Waiau {number}".reserves': "" for number in (9, 10)}
FORCED_OUTAGES = {"uncertainty.outage_draws": 1}
MAINTENANCE_H, TURN_H = 4 * 168, 500


def build_case(space: Workspace) -> Path:
    """From the page itself, so that the two cannot differ."""
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    for title, body in re.findall(r'^```\w+ title="(.+?)"\n(.*?)^```', page, re.M | re.S):
        (space.scratch / title).parent.mkdir(exist_ok=True)
        (space.scratch / title).write_text(body, encoding="utf-8")
    for file in map(space.path, INPUTS):
        shutil.copyfile(file, space.scratch / file.name)
    return space.scratch / "oahu-2007"


def _with_record(space: Workspace) -> dict[str, object]:
    file = {"file": space.path(RECORD).resolve().as_posix(), "sheet": "Oahu"}
    return {"backcast.without_fleet": True, **{f"record.{name}": {**file, **keys} for name, keys in RECORDS.items()}}


def _figures(backcast: Backcast) -> Figures:
    figures: Figures = {}
    for name, one in (*backcast["record"].items(), ("heat_rate", backcast["heat_rates"]["thermal"])):
        assert one["simulated"] is not None and one["recorded"] is not None
        figures |= {name: one["simulated"], f"recorded_{name}": one["recorded"]}
    return figures


def backcast(space: Workspace) -> Figures:
    """The grid without the tutorial's new PV, and then what that PV is worth."""
    study = gridworth.study(build_case(space), overrides=_with_record(space), jobs=2).summary
    plan = study["plans"]["reference"]
    about_pv = ("fleet_available_mwh", "avoided_cost_usd_per_mwh", "displaced_heat_rate_mmbtu_per_mwh", "elcc_mw")
    return {
        **_figures(study["backcast"]),
        **{key: plan["years"]["2007"][key] for key in about_pv},
        "levelized_usd_per_mwh": plan["levelized_usd_per_mwh"]["total"],
    }


def step_by_step(space: Workspace) -> Figures:
    """Three assumptions, each on top of those before. None is fitted."""
    case, keys = build_case(space), _with_record(space) | TURBINES_HOLD_NO_RESERVE

    def run(overrides: dict[str, object]) -> Figures:
        return _figures(cast(Backcast, gridworth.backcast(case, overrides=overrides).summary))

    steps = {"reserve": run(keys), "failures": run(keys | FORCED_OUTAGES)}
    units = sorted(read_case(case).system.units, key=lambda unit: unit.max_mw)
    rows = [
        f"{unit.name},{START + TURN_H * turn * HOUR},{START + (TURN_H * turn + MAINTENANCE_H) * HOUR}"
        for turn, unit in enumerate(units[::2] + units[1::2])
    ]
    (case / "outages.csv").write_text("\n".join(["unit,start,end", *rows]), encoding="utf-8")
    return run(keys | FORCED_OUTAGES) | {f"heat_rate_{name}": one["heat_rate"] for name, one in steps.items()}

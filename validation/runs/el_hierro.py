"""El Hierro's diesel output in 2018: as the case stands, and fitted on January to March."""

from pathlib import Path

import gridworth
from gridworth.api.arguments import override_list
from validation.data.el_hierro import FILES
from validation.runs.workspace import Figures, Workspace

# Each range runs from no effect, or the case's own value, to well past what the record's first quarter suggests.
FIT = {
    "cells.groups.diesel.min_mw": (0, 3),
    "cells.groups.diesel.waived_above_share": (0.8, 2),
    "cells.storage.gorona.round_trip_efficiency": (0.05, 0.6),
}
FIRST_QUARTER_DAYS = 90
AROUND_THE_CHANGE = "2018-10-28 00:50", "2018-10-28 02:00"


def _autumn(space: Workspace) -> Path:
    """Without the rows of the hour that the clock repeats, which the file stamps as 10:00."""
    lines = space.path(FILES[2]).read_text(encoding="utf-8").splitlines()
    last, resumed = (next(at for at, line in enumerate(lines) if line.startswith(stamp)) for stamp in AROUND_THE_CHANGE)
    (copy := space.scratch / "autumn.csv").write_text("\n".join(lines[: last + 1] + lines[resumed:]), encoding="utf-8")
    return copy


def _of_files(*paths: Path) -> list[str]:
    files = [path.resolve().as_posix() for path in paths]
    record = {"record.diesel": {"file": files, "unit": "MW"}}
    return override_list({"load.file": files, "profiles.wind.file": files} | record)


def fitted(space: Workspace) -> Figures:
    case, autumn = space.path("cases/el-hierro"), _of_files(_autumn(space))
    first_half = _of_files(*map(space.path, FILES[:2]))
    summary = gridworth.backcast(case, overrides=first_half, fit=FIT, fit_days=FIRST_QUARTER_DAYS, jobs=2).summary
    fit, after = summary["fit"], summary["record"]["diesel"]
    parts = {
        "winter_unfitted": fit["unfitted"]["diesel"]["seen"],
        "spring_unfitted": fit["unfitted"]["diesel"]["unseen"],
        "autumn_unfitted": gridworth.backcast(case, overrides=autumn).summary["record"]["diesel"],
        "winter": after["seen"],
        "spring": after["unseen"],
        "autumn": gridworth.backcast(case, overrides=autumn + fit["settings"]).summary["record"]["diesel"],
        "hours_on": after["hours_on"],
    }
    figures = {key.rpartition(".")[2]: one["value"] for key, one in fit["inputs"].items()}
    for name, one in parts.items():
        figures |= {name: one["simulated"], f"recorded_{name}": one["recorded"]}
    return figures

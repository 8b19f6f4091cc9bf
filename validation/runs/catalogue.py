"""Every run by its name, the quickest first."""

import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from unittest.mock import patch

from benchmarks.reference_systems import PGLIB
from validation.runs import (
    adequacy,
    backcast,
    egret,
    el_hierro,
    expansion,
    islands,
    publications,
    pvwatts,
    reference_systems,
    small_projects,
)
from validation.runs.workspace import Figures, Workspace

RUNS: dict[str, Callable[[Workspace], Figures]] = {
    "examples": publications.examples,
    "ieee-analytical": adequacy.ieee_analytical,
    "hedge": publications.hedge,
    "pvwatts": pvwatts.against_pvwatts,
    "rts-plexos-schedule": reference_systems.plexos_schedule,
    "ieee-monte-carlo": adequacy.ieee_monte_carlo,
    "elcc": adequacy.oahu_elcc,
    "elcc-seeds": adequacy.elcc_over_seeds,
    "backcast": backcast.backcast,
    "backcast-steps": backcast.step_by_step,
    "oahu-expansion": expansion.one_year,
    "oahu-2020": partial(islands.default_mode, "oahu-2020", None, None),
    "oahu-2020-high-pv": partial(islands.default_mode, "oahu-2020-high-pv", None, None),
    "oahu-storage": partial(islands.default_mode, "oahu-storage", None, None),
    "maui-cycling": partial(islands.default_mode, "maui-cycling", "2020-04-01", 14),
    "small-projects": small_projects.on_oahu,
    "highs-oahu-2020": partial(islands.against_highs, "oahu-2020", "2020-04-01", 14, 0.0005),
    "highs-oahu-2020-high-pv": partial(islands.against_highs, "oahu-2020-high-pv", "2020-04-01", 14, 0.0005),
    "highs-oahu-storage": partial(islands.against_highs, "oahu-storage", "2020-04-01", 7, 0.0005),
    "highs-maui-cycling": partial(islands.against_highs, "maui-cycling", "2020-04-01", 2, 0.001),
    "egret": egret.against_egret,
    **{f"pglib-{name}": partial(reference_systems.pglib, name) for name in PGLIB},
    "rts-plexos": reference_systems.against_plexos,
    "rts-plexos-cold-starts": partial(reference_systems.against_plexos, cold_starts=True),
    "rts-n-1": reference_systems.with_n_minus_1,
    "rts-forecast": reference_systems.with_forecast_error,
    "el-hierro": el_hierro.fitted,
    "oahu-lng": expansion.decades,
}


def measure(name: str, shared: Path) -> Figures:
    """With an empty run cache of its own, so that every figure is solved for afresh."""
    with tempfile.TemporaryDirectory() as scratch, patch.dict(os.environ, GRIDWORTH_STORE=str(Path(scratch, "cache"))):
        figures = RUNS[name](Workspace(shared, Path(scratch)))
    return {key: float(figure) for key, figure in figures.items()}

"""What a fleet of PV, or any other resource, is worth to a grid. `__all__` is the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING

from gridworth.name_clashes import refuse_name_clashes

__all__ = [
    "InputError",
    "Problem",
    "Result",
    "SimulationError",
    "__version__",
    "adequacy",
    "audit",
    "backcast",
    "blocks",
    "charts",
    "check",
    "diff",
    "dispatch",
    "expand",
    "hedge",
    "import_case",
    "init",
    "load",
    "report",
    "sensitivity",
    "series",
    "store",
    "study",
    "sweep",
    "value",
]

refuse_name_clashes()

# Each name is imported when it is first used, so that a command loads only what it needs.
# No module of this package may be named after a function here: importing it would take the function's place.
if TYPE_CHECKING:
    from dispatch.schedule import SimulationError
    from gridworth import charts
    from gridworth.api.adequacy import adequacy
    from gridworth.api.audit import audit
    from gridworth.api.backcast import backcast
    from gridworth.api.blocks import blocks
    from gridworth.api.check import check
    from gridworth.api.diff import diff
    from gridworth.api.dispatch import dispatch
    from gridworth.api.expand import expand
    from gridworth.api.hedge import hedge
    from gridworth.api.import_case import import_case
    from gridworth.api.init import init
    from gridworth.api.report import load, report
    from gridworth.api.sensitivity import sensitivity
    from gridworth.api.series import series
    from gridworth.api.store import store
    from gridworth.api.study import study
    from gridworth.api.sweep import sweep
    from gridworth.api.value import value
    from gridworth.result import Result
    from gridworth.version import __version__
    from systems.problems import InputError, Problem
else:
    _HOMES = {
        "InputError": "systems.problems",
        "Problem": "systems.problems",
        "Result": "gridworth.result",
        "SimulationError": "dispatch.schedule",
        "__version__": "gridworth.version",
        "adequacy": "gridworth.api.adequacy",
        "audit": "gridworth.api.audit",
        "backcast": "gridworth.api.backcast",
        "blocks": "gridworth.api.blocks",
        "check": "gridworth.api.check",
        "diff": "gridworth.api.diff",
        "dispatch": "gridworth.api.dispatch",
        "expand": "gridworth.api.expand",
        "hedge": "gridworth.api.hedge",
        "import_case": "gridworth.api.import_case",
        "init": "gridworth.api.init",
        "load": "gridworth.api.report",
        "report": "gridworth.api.report",
        "sensitivity": "gridworth.api.sensitivity",
        "series": "gridworth.api.series",
        "store": "gridworth.api.store",
        "study": "gridworth.api.study",
        "sweep": "gridworth.api.sweep",
        "value": "gridworth.api.value",
    }

    def __getattr__(name: str) -> object:
        if name == "charts":
            return import_module("gridworth.charts")
        if name not in _HOMES:
            raise AttributeError(f"module 'gridworth' has no attribute '{name}'")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})

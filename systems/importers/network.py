"""Branches as other formats allow them, fitted to what a case allows."""

import math
from statistics import median

from systems.importers.draft import Cells, Draft

# Far below any real line's, and still safe to divide by.
TIE_REACTANCE_PU = 1e-5
TYPICAL_REACTANCE_PU = 0.1


def add_line(draft: Draft, row: Cells, reactance_pu: float, limit_mw: float, emergency_mw: float = 0) -> None:
    """An infinite limit is none, and an emergency limit of 0 is the normal one."""
    name = str(row["name"])
    if row["from_bus"] == row["to_bus"]:
        return draft.not_carried.add("Branches from a bus to itself", name)
    if not reactance_pu:
        draft.assumptions.add(f"A branch with no reactance is given {TIE_REACTANCE_PU:.5f} pu", name)
    if emergency_mw and (emergency_mw < limit_mw or math.isinf(emergency_mw) != math.isinf(limit_mw)):
        draft.not_carried.add("Emergency ratings that are infinite or below the normal one, which is used", name)
        emergency_mw = 0
    limits: Cells = {"limit_mw": limit_mw, "emergency_limit_mw": emergency_mw or None} if limit_mw < math.inf else {}
    draft.add("lines", row | {"reactance_pu": reactance_pu or TIE_REACTANCE_PU} | limits)


def rebase(draft: Draft) -> None:
    """Flows turn only on the ratios of reactances, so a source with token voltages can be put on another base."""
    lines = [line for line in draft.tables["lines"] if line["reactance_pu"] != TIE_REACTANCE_PU]
    reactances = [float(line["reactance_pu"] or 0) for line in lines]
    if lines and not 1e-4 <= (middle := median(map(abs, reactances))) <= 10:
        for line, reactance in zip(lines, reactances, strict=True):
            line["reactance_pu"] = reactance / middle * TYPICAL_REACTANCE_PU
        draft.assumptions.add("Reactances are all scaled by one factor, which changes no flow")

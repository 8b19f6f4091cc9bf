"""The fuel curve of a Switch project."""

from systems.importers.draft import Draft
from systems.importers.source import Record
from systems.importers.switch.builds import Project
from systems.reading.curves import Points

START, END = "power_start_mw", "power_end_mw"


def fuel_curve(draft: Draft, project: Project, segments: list[Record], max_mw: float) -> Points:
    """Switch reads a curve as shares of its last point, so it is scaled to the unit in both output and fuel."""
    if not segments:
        return [(0.0, 0.0), (max_mw, max_mw * project.info.amount("gen_full_load_heat_rate"))]
    project.info.settle("gen_full_load_heat_rate")  # Switch checks it against the curve, and uses the curve
    firsts = [row for row in segments if not row.has(END)]
    if len(firsts) != 1:
        message = f"the curve has {len(firsts)} rows with no {END}"
        raise segments[0].fault(END, message, "give one, with the fuel use at least output")
    points = [(firsts[0].amount(START), firsts[0].amount("fuel_use_rate_mmbtu_per_h"))]
    for row in sorted((row for row in segments if row.has(END)), key=lambda row: row.amount(START)):
        mw, mmbtu = points[-1]
        if abs(row.amount(START) - mw) > 1e-3 or row.amount(END) <= mw:
            raise row.fault(START, f"the segment does not run upward from {mw:g} MW", "join it to the one before")
        points.append(
            (row.amount(END), mmbtu + (row.amount(END) - mw) * row.amount("incremental_heat_rate_mbtu_per_mwhr"))
        )
    if (end_mw := points[-1][0]) < 1e-6:
        raise firsts[0].fault(START, "the curve ends at no output", "add its segments")
    if abs(end_mw - max_mw) > 1e-6:
        text = "A fuel curve that does not end at capacity is scaled to it, which keeps its heat rates"
        draft.assumptions.add(text, f"{project.name} ({end_mw:g} to {max_mw:g} MW)")
    return [(round(mw * max_mw / end_mw, 9), mmbtu * max_mw / end_mw) for mw, mmbtu in points]

"""A `build` row is sound, and its pattern is one that can be scaled and left out."""

from collections.abc import Iterator, Mapping, Sequence
from math import isclose

from systems.plans.builds import MOST_BLOCKS, block_names
from systems.plans.candidates import Offer
from systems.plans.settings import Change
from systems.plans.timeline import RATINGS, Edit, Element, Timeline
from systems.problems import Findings
from systems.reading.case_tables import CaseTables

BUILT = ("units", "renewables", "storage", "hybrids")
ONLY_FOR_BUILDS = ("mw", "mwh", "block_mw", "capital_usd_per_kwh")
Fault = tuple[str, str, str]  # a column, a message and a fix
Place = tuple[str, int, str]


def has_storage(table: str) -> bool:
    return table in ("storage", "hybrids")


def build_faults(change: Change, table: str) -> Iterator[Fault]:
    """`table` is the pattern's."""
    if len(change.names) > 1:
        yield "names", "a build names one resource", "give each a row of its own"
    for column in (column for column in ("key", "value") if getattr(change, column)):
        yield column, f"a build takes no {column}", "empty the cell, and give the size as mw"
    if change.mw is None and not change.mwh:
        yield "mw", "nothing says how much is built", "give its MW, or 0 to keep the pattern out of the grid"
    for column in (c for c in ("mwh", "capital_usd_per_kwh") if getattr(change, c) and not has_storage(table)):
        yield column, f"'{change.names[0]}' stores no energy", "empty the cell"
    if change.builds and not change.life_years:
        yield "life_years", f"nothing says how long '{change.names[0]}' serves", "give its years"
    if change.mw and (block_mw := change.block_mw):
        count = max(round(min(change.mw / block_mw, 1e12)), 1)
        if not isclose(count * block_mw, change.mw):
            message = f"{change.mw:.10g} MW is not a whole number of blocks of {block_mw:.10g}"
            yield "mw", message, f"give {count * block_mw:.12g}, or empty block_mw"


def check_patterns(
    base: CaseTables, timelines: Mapping[str, Timeline], edits: Sequence[Edit], rows: Sequence[Offer], found: Findings
) -> None:
    """`edits` and `rows` are all that changes.csv and candidates.csv hold."""
    tables, timeline = base.tables, next(iter(timelines.values()))
    builds = [edit for edit in edits if edit.change.action == "build"]
    offered = [row for row in rows if row.candidate.action == "build" and row.element in timeline.patterns]
    places: dict[Element, Place] = {e.element: (tables.changes.file, e.row, "names") for e in reversed(builds)}
    places |= {offer.element: (tables.candidates.file, offer.row, "name") for offer in reversed(offered)}
    for pattern, place in sorted(places.items()):
        for message, fix in _unfit(base, timeline, pattern):
            found.error(*place, message, fix)
    in_blocks = {e.element: (tables.changes.file, e.row) for e in builds if e.change.block_mw}
    in_blocks |= {o.element: (tables.candidates.file, o.row) for o in offered if o.candidate.block_mw}
    taken = {name for table in (*tables.resources, tables.hybrids) for name in table.names}
    for pattern, (file, row) in sorted(in_blocks.items()):
        if timeline.is_split(pattern) and (clash := taken.intersection(block_names(pattern[1], MOST_BLOCKS))):
            message = f"a block of '{pattern[1]}' would be named '{min(clash)}', as another resource is"
            found.error(file, row, "block_mw", message, "rename one of the two")
    for edit in (edit for edit in edits if edit.element in timeline.pattern_of and edit.change.action != "build"):
        name = timeline.pattern_of[edit.element][1]
        if edit.is_service or edit.values.keys() & {RATINGS[edit.element[0]], "energy_mwh"}:
            message = f"'{name}' is a pattern, of which only what is built is in service, for its life_years"
            fix = "write build as the action, with mw and life_years, or name a resource of its own"
            found.error(tables.changes.file, edit.row, "action", message, fix)
    for offer in (offer for offer in rows if offer.candidate.action != "build"):
        if any(member in timeline.pattern_of for member in timeline.members(offer.element)):
            message = f"'{offer.candidate.name}' is a pattern to build, and not an existing resource"
            found.error(tables.candidates.file, offer.row, "name", message, "delete the row, or name another")
    for plan, own in timelines.items():
        _check_blocks(plan, own, tables.changes.file, found)


def _unfit(base: CaseTables, timeline: Timeline, pattern: Element) -> Iterator[tuple[str, str]]:
    tables, name, members = base.tables, pattern[1], timeline.members(pattern)
    table, lead = members[0]
    if pattern[0] != "renewables" and not getattr(timeline.originals[table, lead], RATINGS[table]):
        fix = f"give '{lead}' a {RATINGS[table]} above 0 in {getattr(tables, table).file}"
        yield f"'{name}' has no rating to scale from", fix
    for member in (member for member in members if member != pattern and member in timeline.patterns):
        yield f"'{member[1]}' is built alone too, though it is part of '{name}'", "build the hybrid or its parts"
    if lead in base.settings.load.net_of:
        yield f"the load was measured net of '{lead}', so it exists already", "build a resource of its own"
    for unit in (unit for unit in tables.units.rows.values() if name in unit.requires):
        fix = f"take it out of requires in {tables.units.file}, or add it with a row of 'add'"
        yield f"'{unit.name}' requires '{name}', which may never be built", fix


def _check_blocks(plan: str, timeline: Timeline, file: str, found: Findings) -> None:
    first: dict[Element, Edit] = {}
    for edit in (e for e in timeline.edits if e.change.builds and (e.change.mw or e.change.block_mw)):
        name, other = edit.element[1], first.setdefault(edit.element, edit)
        if other.change.block_mw != edit.change.block_mw:
            message = f"under plan '{plan}', row {other.row} builds '{name}' with another block_mw"
            found.error(file, edit.row, "block_mw", message, "give both the same, or give each a pattern of its own")
        size = timeline.built(edit.element, edit.year)
        if timeline.is_split(edit.element) and size.block_mw and size.mw > (MOST_BLOCKS + 0.5) * size.block_mw:
            message = f"under plan '{plan}', '{name}' has over {MOST_BLOCKS:,} blocks in {edit.year}"
            found.error(file, edit.row, "block_mw", message, "give larger blocks, or empty the cell")

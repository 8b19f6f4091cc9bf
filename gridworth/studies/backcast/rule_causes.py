"""Operating rules that a record of units' hourly output shows, and that the run does not keep."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from gridworth.digits import significant
from gridworth.results.schema.backcast import LikelyCause
from gridworth.studies.backcast.pairs import Pair, Simulated
from systems.arrays import Flags, Floats
from systems.reading.toml import as_toml
from systems.resources import VARIABLE_KINDS

# A rule is what the operator kept in all but this share of the hours, since some hours have a start or a trip.
LAPSES = 0.1
# The run must break it in this much more of them.
BROKEN = 0.05
NEVER = 0.01
# A floor is held if the record is on it, within this share, in hours in which the run goes below.
NEAR = 0.35


def cell(table: str, row: str, column: str, value: object) -> str:
    name = row if re.fullmatch(r"[\w-]+", row) else as_toml(row)
    return f"cells.{table}.{name}.{column}={as_toml(value)}"


def never_stops(pair: Pair, run: Simulated) -> Iterator[LikelyCause]:
    hours, name = pair.whole(), pair.record.name
    ours, theirs = (1 - on[hours].mean() for on in pair.is_on(run.system))
    if theirs <= NEVER and ours >= theirs + BROKEN:
        (unit, *others) = pair.resources
        yield {
            "code": "never_stops",
            "records": [name],
            "message": f"'{name}' ran in {1 - theirs:.0%} of the recorded hours, and the run stops it in {ours:.0%}.",
            "settings": _for_group(pair, run, {"min_on": 1}) if others else [cell("units", unit, "must_run", True)],
        }


def output_floor(pair: Pair, run: Simulated) -> Iterator[LikelyCause]:
    """Output that stays level where the run's falls away."""
    hours, name, recorded_mw = pair.whole(), pair.record.name, pair.record.values
    is_on = pair.is_on(run.system)[1]
    if not (hours & is_on).any():
        return
    floor_mw = float(np.quantile(recorded_mw[hours & is_on], LAPSES))
    held = hours & (pair.simulated < (1 - NEAR / 3) * floor_mw) & (recorded_mw >= floor_mw)
    least_mw = min(unit.min_mw for unit in run.system.units if unit.name in pair.resources)
    is_level = held.any() and np.median(recorded_mw[held]) <= (1 + NEAR) * floor_mw
    is_stopped_at_will = len(pair.resources) == 1 and is_on[hours].mean() < 1 - LAPSES
    if held.sum() < BROKEN * hours.sum() or not is_level or floor_mw <= (1 + NEAR / 3) * least_mw or is_stopped_at_will:
        return
    floor_mw = float(f"{floor_mw:.3g}")
    keys, mwh = {"min_mw": floor_mw}, (floor_mw - pair.simulated[held]).sum()
    message = (
        f"While '{name}' ran it seldom made less than {floor_mw:,g} MW. The run goes below that in {held.sum():,} "
        f"hours in which the record does not, which is {significant(mwh)} MWh."
    )
    if share := _waiver(run, hours, is_on):
        keys["waived_above_share"] = share
        message += f" It stopped mostly where solar and wind were above {share:.0%} of the load."
    yield {"code": "output_floor", "records": [name], "message": message, "settings": _for_group(pair, run, keys)}


def _waiver(run: Simulated, hours: Flags, is_on: Flags) -> float | None:
    """The share of the load that best parts the hours in which the units stood from those in which they ran."""
    system, span = run.system, run.schedule.hours
    variable_mw = sum(system.available_mw[p.name][span] for p in system.renewables if p.kind in VARIABLE_KINDS)
    shares: Floats = (variable_mw / np.maximum(system.load_mw[span], 1e-9))[hours]
    order, stood = np.argsort(-shares, kind="stable"), ~is_on[hours]
    gained = np.cumsum(np.where(stood[order], 1, -1))
    is_plain = gained.max() > max(NEVER * stood.size, stood.sum() / 3)
    between = shares[order[gained.argmax() :][:2]].mean()
    return round(float(between), 2) if is_plain else None


def _for_group(pair: Pair, run: Simulated, values: dict[str, float]) -> list[str]:
    """Settings of the group that has just these units, or of a new one."""
    system, units = run.system, set(pair.resources)
    settings = []
    if own := next((group for group in system.groups if set(group.units) == units), None):
        name = own.name
        if own.waived_above_share is not None and "waived_above_share" not in values:
            settings.append(cell("groups", name, "waived_above_share", ""))  # the record shows no waiver
    else:
        name = pair.record.name + "_units" * any(group.name == pair.record.name for group in system.groups)
        if {unit.name for unit in system.units if unit.group == name} != units:
            settings.append(cell("groups", name, "units", "; ".join(pair.resources)))
    return settings + [cell("groups", name, column, value) for column, value in values.items()]


def reserve_held(pairs: Sequence[Pair], run: Simulated) -> Iterator[LikelyCause]:
    """The headroom of the units that were on. Only records of single units show which those were."""
    system = run.system
    singles = list({pair.resources[0]: pair for pair in pairs if pair.parts == [(pair.resources[0], None)]}.values())
    hours = np.all([pair.whole() for pair in singles], axis=0)
    if len(singles) < max(2, len(system.units) / 2) or not hours.any():
        return

    def headroom_mw(side: int) -> Floats:
        each = [
            p.is_on(system)[side] * (system.capacity_mw[p.resources[0]] - (p.simulated, p.record.values)[side])
            for p in singles
        ]
        return np.asarray(np.maximum(each, 0).sum(axis=0)[hours])

    ours_mw, theirs_mw = (float(np.quantile(headroom_mw(side), LAPSES)) for side in (0, 1))
    if theirs_mw - ours_mw > BROKEN * system.load_mw[run.schedule.hours].mean():
        spinning = [r for r in system.reserves if r.direction == "up" and r.kind == "spinning"][:1]
        yield {
            "code": "reserve_held",
            "records": [pair.record.name for pair in singles],
            "message": f"The units that were on had at least {significant(theirs_mw)} MW to spare in "
            f"{1 - LAPSES:.0%} of the hours, against {significant(ours_mw)} MW in the run. The operator held more "
            "spinning reserve on them than the case asks for.",
            "settings": [
                cell("reserves", r.name, "base_mw", float(f"{_base_mw(r.name, theirs_mw, run):.3g}")) for r in spinning
            ],
        }


def _base_mw(reserve: str, headroom_mw: float, run: Simulated) -> float:
    """What is left of the headroom once the run's other spinning reserve is taken from it."""
    own = next(r for r in run.system.reserves if r.name == reserve)
    up = {r.name for r in run.system.reserves if r.direction == "up" and r.kind == "spinning"}
    columns = [pair for pair in run.schedule.reserve_mw.columns if pair[0] in up]
    held_mw = float(np.quantile(run.schedule.reserve_mw[columns].to_numpy().sum(axis=1), LAPSES))
    is_plain = len(up) == 1 and not (own.load_fraction or own.variable_fraction or own.largest_unit or own.profile)
    return headroom_mw if is_plain else own.base_mw + max(headroom_mw - held_mw, 0)

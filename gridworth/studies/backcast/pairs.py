"""Each record beside the same quantity in a run, hour by hour."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dispatch.schedule import Schedule
from gridworth.results.schema.backcast import AgainstRecord
from systems.arrays import Flags, Floats
from systems.record_subjects import Part, parts_of, priced_buses
from systems.records import Record
from systems.system import System

# A month's total cannot be shared out among its days, so an interval counts only if the run has this much of it.
WHOLE = 0.99
# Of the smallest unit's rating: a meter reads a little when nothing runs.
IDLE_SHARE = 0.02


@dataclass(frozen=True)
class Simulated:
    """All of a run that a record can speak of."""

    system: System
    schedule: Schedule
    price_usd_per_mwh: Floats
    bus_price_usd_per_mwh: pd.DataFrame

    @property
    def times(self) -> pd.DatetimeIndex:
        return self.system.times[self.schedule.hours]


@dataclass(frozen=True)
class Pair:
    """Every array, and the record, has the run's hours."""

    record: Record
    parts: list[Part]
    simulated: Floats

    @property
    def resources(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.parts))

    def whole(self, hours: Flags | bool = True) -> Flags:
        """Those of these hours that are in the record's intervals, where the interval is wholly among them."""
        record = self.record
        given = hours & ~np.isnan(record.values) & ~np.isnan(self.simulated)
        counts = np.bincount(record.interval, given)[record.interval]
        return np.asarray(given & (counts >= WHOLE * record.interval_h))

    def totals(self, hours: Flags) -> AgainstRecord:
        if not hours.any():
            return against(None, None)
        count = hours.sum() if self.record.quantity == "price" else 1
        return against(float(self.simulated[hours].sum() / count), float(self.record.values[hours].sum() / count))

    def is_of_units(self, system: System) -> bool:
        units = {unit.name for unit in system.units}
        return self.record.quantity == "output" and bool(self.parts) and units.issuperset(self.resources)

    def shows_running(self, system: System) -> bool:
        """One fuel's share of a unit's output falls to nothing while the unit runs on its other fuel."""
        return self.is_of_units(system) and all(fuel is None for _, fuel in self.parts)

    def is_on(self, system: System) -> tuple[Flags, Flags]:
        """In the run and in the record. One rule serves both, since a record seldom says what was committed."""
        idle_mw = IDLE_SHARE * min(system.capacity_mw[name] for name in self.resources)
        return self.simulated > idle_mw, np.nan_to_num(self.record.values) > idle_mw


def against(simulated: float | None, recorded: float | None) -> AgainstRecord:
    error = (simulated - recorded) / abs(recorded) if simulated is not None and recorded else None
    return {"simulated": simulated, "recorded": recorded, "relative_error": error}


def paired(records: Sequence[Record], run: Simulated) -> list[Pair]:
    hours, pairs = run.schedule.hours, []
    for record in records:
        own = replace(
            record, values=record.values[hours], interval=record.interval[hours], interval_h=record.interval_h[hours]
        )
        parts = parts_of(record.of, record.quantity, run.system)
        if record.quantity == "price":
            pairs.append(Pair(own, [], _price(record.of[0], run)))
        else:
            each = [_amount(part, record.quantity, run) for part in parts]
            pairs.append(Pair(own, parts, np.sum(each, axis=0) if each else np.full(own.values.size, np.nan)))
    return pairs


def by_fuel(parts: Iterable[Part], system: System) -> set[Part]:
    """With each whole unit split into its fuels, so that records by unit and by fuel can be set side by side."""
    fuels = {unit.name: unit.fuels for unit in system.units}
    return {(name, one) for name, fuel in parts for one in ([fuel] if fuel else fuels.get(name) or [None])}


def heat_rate_sets(pairs: Sequence[Pair], system: System) -> Iterator[tuple[Pair, list[Pair]]]:
    """Each record of output, with the records of fuel that cover just the same burning."""

    def burns(pair: Pair) -> set[Part]:
        return by_fuel(pair.parts, system)

    for output in (pair for pair in pairs if pair.is_of_units(system)):
        left, taken = burns(output), list[Pair]()
        for pair in sorted((p for p in pairs if p.record.quantity == "fuel"), key=lambda p: -len(burns(p))):
            if pair.parts and burns(pair) <= left:
                left, taken = left - burns(pair), [*taken, pair]
        if not left:
            yield output, taken


def _amount(part: Part, quantity: str, run: Simulated) -> Floats:
    (name, fuel), schedule = part, run.schedule
    output_mw = schedule.output_mw[name].to_numpy()
    if quantity == "curtailment":
        return np.asarray(run.system.available_mw[name][schedule.hours] - output_mw)
    if quantity == "output" and fuel is None:
        return output_mw
    unit = next(unit for unit in run.system.units if unit.name == name)
    if unit.burns_unknown_fuel:
        return np.full(output_mw.size, np.nan)
    heat = {one: schedule.fuel_mmbtu[name, one].to_numpy() for one in unit.fuels}
    whole_mmbtu = sum(heat.values(), 0 * output_mw)
    mmbtu = heat[fuel] if fuel else whole_mmbtu
    return np.asarray(mmbtu if quantity == "fuel" else output_mw * mmbtu / np.maximum(whole_mmbtu, 1e-30))


def _price(name: str, run: Simulated) -> Floats:
    """A fuel's, or else the LMP of a bus or a resource, or else the system's."""
    system = run.system
    if name in system.fuel_usd_per_mmbtu:
        return system.fuel_usd_per_mmbtu[name][run.schedule.hours]
    bus = priced_buses(system).get(name) if system.network else ""
    if bus is None:  # a resource that this year's grid lacks
        return np.full(run.price_usd_per_mwh.size, np.nan)
    return run.bus_price_usd_per_mwh[bus].to_numpy() if bus else run.price_usd_per_mwh

"""What the record shows that the run does not. Each is evidence for a cause, and no proof of it."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gridworth.digits import significant
from gridworth.results.schema.backcast import LikelyCause, RecordSummary
from gridworth.studies.backcast.pairs import Pair, Simulated, by_fuel
from gridworth.studies.backcast.rule_causes import cell, never_stops, output_floor, reserve_held
from systems.arrays import Flags, Floats

LEAST_HOURS = 48
LONG_STOP_H = 72
# Storage must have cycled this often for its first and last charge to matter little.
LEAST_CYCLES = 3
EFFICIENCY_APART = 0.1
HEAT_RATE_APART = 0.02
BALANCE_APART = 0.01


def likely_causes(pairs: Sequence[Pair], heat_rates: Mapping[str, RecordSummary], run: Simulated) -> list[LikelyCause]:
    compared = [pair for pair in pairs if pair.whole().sum() >= LEAST_HOURS and pair.parts]
    hourly = [pair for pair in compared if pair.record.is_hourly and pair.record.quantity == "output"]
    of_units = [pair for pair in hourly if pair.shows_running(run.system)]
    return [
        *(cause for pair in of_units for cause in (*never_stops(pair, run), *output_floor(pair, run))),
        *reserve_held(of_units, run),
        *(cause for pair in hourly for cause in _storage_return(pair, run)),
        *(cause for pair in of_units for cause in _long_stops(pair, run)),
        *_unused_fuel(compared, run),
        *(cause for name, summary in heat_rates.items() for cause in _fuel_curves(name, summary)),
        *_energy_balance(compared, run),
    ]


def _storage_return(pair: Pair, run: Simulated) -> Iterator[LikelyCause]:
    stores = [store for store in run.system.storage if store.name in pair.resources]
    taken_mwh, given_mwh = _taken_and_given_mwh(pair.record.values[pair.whole()])
    room_mwh = sum(store.usable_mwh for store in stores)
    if len(stores) < len(pair.resources) or taken_mwh <= LEAST_CYCLES * room_mwh:
        return
    stated = min(store.round_trip_efficiency for store in stores)
    # A record that lacks the hours of discharge makes the run's storage look as wasteful as the real one.
    ours_taken_mwh, ours_given_mwh = _taken_and_given_mwh(pair.simulated[pair.whole()])
    expected = min(stated, (ours_given_mwh + room_mwh) / max(ours_taken_mwh, 1e-9))
    if (given_mwh + room_mwh) / taken_mwh < expected - EFFICIENCY_APART:
        share = max(given_mwh / taken_mwh, 0.01)
        yield {
            "code": "storage_return",
            "records": [pair.record.name],
            "message": f"'{pair.record.name}' took {significant(taken_mwh)} MWh and gave back {share:.0%} of it, where "
            f"the case has a round trip of {stated:.0%}. The rest was spilled, lost or put to another use.",
            "settings": [cell("storage", store.name, "round_trip_efficiency", round(share, 2)) for store in stores],
        }


def _taken_and_given_mwh(net_mw: Floats) -> tuple[float, float]:
    return -net_mw[net_mw < 0].sum(), net_mw[net_mw > 0].sum()


def _long_stops(pair: Pair, run: Simulated) -> Iterator[LikelyCause]:
    ours, theirs = pair.is_on(run.system)
    stops = [hours for hours in _runs(pair.whole() & ~theirs) if len(hours) >= LONG_STOP_H]
    if len(pair.resources) == 1 and (missed := [h for h in stops if ours[h.start : h.stop].mean() > 0.8]):
        longest = max(missed, key=len)
        yield {
            "code": "outages",
            "records": [pair.record.name],
            "message": f"'{pair.record.name}' stood still for days at a time while the run used it, "
            f"{sum(map(len, missed)):,} hours in all. The longest stop was from {run.times[longest[0]]:%Y-%m-%d} to "
            f"{run.times[longest[-1]]:%Y-%m-%d}. List such stops in outages.csv.",
            "settings": [],
        }


def _runs(flags: Flags) -> list[range]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(map(range, edges[::2], edges[1::2]))


def _unused_fuel(pairs: Sequence[Pair], run: Simulated) -> Iterator[LikelyCause]:
    """Peakers run when something else has failed."""
    system = run.system
    if any(out[run.schedule.hours].any() for out in system.forced_out.values()):
        return
    for pair in (pair for pair in pairs if pair.record.quantity == "fuel" or pair.is_of_units(system)):
        hours, on = pair.whole(), pair.simulated > 1e-6
        ours, theirs = pair.simulated[hours].sum(), pair.record.values[hours].sum()
        if ours < 0.5 * theirs and on[hours].mean() < 0.1 and all(fuel is None for _, fuel in pair.parts):
            can_fail = any(unit.forced_outage_rate for unit in system.units)
            yield {
                "code": "outages",
                "records": [pair.record.name],
                "message": f"The run hardly starts '{pair.record.name}', and gives {ours / theirs:.0%} of its recorded "
                f"{pair.record.quantity}. No unit fails in this run, and such units run when others have failed.",
                "settings": ["uncertainty.outage_draws=1"] * can_fail,
            }


def _fuel_curves(name: str, heat_rate: RecordSummary) -> Iterator[LikelyCause]:
    error = heat_rate["relative_error"]
    if error is not None and abs(error) > HEAT_RATE_APART:
        yield {
            "code": "fuel_curves",
            "records": [name],
            "message": f"The run burns {abs(error):.1%} {'more' if error > 0 else 'less'} fuel for each MWh of "
            f"'{name}' than the record. If no other cause accounts for that, check the fuel curves, the fuel's heat "
            "content, and that output is net of station use.",
            "settings": [],
        }


def _energy_balance(pairs: Sequence[Pair], run: Simulated) -> Iterator[LikelyCause]:
    """Where the records cover every resource, they should add up to the load."""
    left, taken = by_fuel(((name, None) for name in run.system.capacity_mw), run.system), list[Pair]()
    for pair in sorted((p for p in pairs if p.record.quantity == "output"), key=lambda p: -len(p.parts)):
        if (parts := by_fuel(pair.parts, run.system)) <= left:
            left, taken = left - parts, [*taken, pair]
    hours = np.ones(len(run.times), dtype=bool)
    for pair in taken * 2:
        hours = pair.whole(hours)
    load_mwh = run.system.load_mw[run.schedule.hours][hours].sum()
    extra_mwh = sum(pair.record.values[hours].sum() for pair in taken) - load_mwh
    # A run that sheds as much load as the operator did has no miss to explain.
    miss_mwh = sum((pair.record.values - pair.simulated)[hours].sum() for pair in taken)
    if not left and min(abs(extra_mwh), abs(miss_mwh)) > BALANCE_APART * load_mwh > 0:
        yield {
            "code": "energy_balance",
            "records": [pair.record.name for pair in taken],
            "message": f"The recorded output is {significant(abs(extra_mwh))} MWh ({abs(extra_mwh) / load_mwh:.1%}) "
            f"{'above' if extra_mwh > 0 else 'below'} the case's load. Look for load that was shed, or for losses or "
            "station use that one counts and the other does not.",
            "settings": [],
        }

"""The figures and tables that set a run against its record."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from gridworth.results.schema.backcast import AgainstRecord, RecordSummary
from gridworth.studies.backcast.basis import basis_of
from gridworth.studies.backcast.pairs import Pair, Simulated, against, heat_rate_sets
from systems.arrays import Flags, Floats
from systems.currency import Currency
from systems.records import BackcastSettings

LONGEST_MONTH_H = 31 * 24 + 1
DURATION_POINTS = 101
SIDES = ("recorded", "simulated")


def seen_hours(keys: BackcastSettings, times: pd.DatetimeIndex) -> Flags | None:
    """Those that a fit saw, if any input is fitted."""
    if not keys.fitted:
        return None
    dates = times.date
    return np.asarray((dates >= (keys.fitted_start or dates[0])) & (dates <= (keys.fitted_end or dates[-1])))


def record_summary(pair: Pair, run: Simulated, seen: Flags | None, money: Currency) -> RecordSummary:
    record, hours = pair.record, pair.whole()
    basis, note = basis_of(pair, run)
    per = "MMBtu" if record.of[0] in run.system.fuels else "MWh"
    whole = pair.totals(hours)
    summary: RecordSummary = {
        "simulated": whole["simulated"],
        "recorded": whole["recorded"],
        "relative_error": whole["relative_error"],
        "unit": {"fuel": "MMBtu", "price": f"{money}/{per}"}.get(record.quantity, "MWh"),
        "quantity": record.quantity,
        "resources": pair.resources,
        "hours": int(hours.sum()),
        "step": record.step,
        "basis": basis,
        "note": note if hours.any() else _why_not_compared(pair),
        "months": _by_month(pair, hours, run.times, pair.totals),
    }
    if hours.any() and record.is_hourly:
        ours, theirs = pair.simulated[hours], record.values[hours]
        summary["hourly"] = {
            "mean_absolute_error": float(np.abs(ours - theirs).mean()),
            "correlation": float(np.corrcoef(ours, theirs)[0, 1]) if min(ours.std(), theirs.std()) > 1e-6 else None,
        }
        if pair.shows_running(run.system):
            states = pair.is_on(run.system)
            summary["starts"] = against(*(float((on[1:] & ~on[:-1] & hours[1:] & hours[:-1]).sum()) for on in states))
            summary["hours_on"] = against(*(float(on[hours].sum()) for on in states))
    return _with_fit(summary, seen, lambda part: pair.totals(pair.whole(part)))


def heat_rates(pairs: Sequence[Pair], run: Simulated, seen: Flags | None) -> dict[str, RecordSummary]:
    return {one.record.name: _heat_rate(one, fuels, run, seen) for one, fuels in heat_rate_sets(pairs, run.system)}


def _heat_rate(output: Pair, fuels: list[Pair], run: Simulated, seen: Flags | None) -> RecordSummary:
    def shared(hours: Flags) -> Flags:
        for pair in [output, *fuels] * 2:  # dropping one record's interval can break another's
            hours = pair.whole(hours)
        return hours

    def ratio(hours: Flags) -> AgainstRecord:
        mwh = output.simulated[hours].sum(), output.record.values[hours].sum()
        mmbtu = sum(p.simulated[hours].sum() for p in fuels), sum(p.record.values[hours].sum() for p in fuels)
        ours, theirs = (float(1000 * heat / made) if made > 0 else None for heat, made in zip(mmbtu, mwh, strict=True))
        return against(ours, theirs)

    hours = shared(np.ones(len(run.times), dtype=bool))
    longest = max([output, *fuels], key=lambda pair: pair.record.interval_h.max())
    whole = ratio(hours)
    summary: RecordSummary = {
        "simulated": whole["simulated"],
        "recorded": whole["recorded"],
        "relative_error": whole["relative_error"],
        "unit": "Btu/kWh",
        "quantity": "heat_rate",
        "resources": output.resources,
        "hours": int(hours.sum()),
        "step": longest.record.step,
        "basis": "test",
        "note": "" if hours.any() else "The records of output and of fuel share no whole interval in this run.",
        "months": _by_month(longest, hours, run.times, ratio),
    }
    return _with_fit(summary, seen, lambda part: ratio(shared(part)))


def _with_fit(summary: RecordSummary, seen: Flags | None, over: Callable[[Flags], AgainstRecord]) -> RecordSummary:
    if seen is not None:
        summary["seen"], summary["unseen"] = over(seen), over(~seen)
        if summary["basis"] == "test" and summary["seen"]["recorded"] is not None:
            summary["basis"], summary["note"] = "fitted", "Only the part that the fit did not see is a test."
    return summary


def _why_not_compared(pair: Pair) -> str:
    if np.isnan(pair.simulated).all():
        return "The run has no such figure: its grid lacks what is recorded, or knows no fuel for it."
    if np.isnan(pair.record.values).all():
        return "The record has no value in the hours that were run."
    return f"The run covers no whole interval of the record ({pair.record.step})."


def _by_month(
    pair: Pair, hours: Flags, times: pd.DatetimeIndex, over: Callable[[Flags], AgainstRecord]
) -> dict[str, AgainstRecord]:
    """An interval goes whole to the month of its middle, since the record does not say how to split it."""
    days = np.asarray(times.tz_localize(None)).astype("datetime64[D]")
    months, interval = days.astype("datetime64[M]"), pair.record.interval[hours]
    _, first, which, count = np.unique(interval, return_index=True, return_inverse=True, return_counts=True)
    periods = months.copy()
    periods[hours] = months[hours][first + count // 2][which]
    is_calendar = np.all(periods[hours] == months[hours]) or pair.record.interval_h.max() > LONGEST_MONTH_H
    labels = months if is_calendar else days
    each = [hours & (periods == period) for period in np.unique(periods[hours])]
    return {" to ".join(dict.fromkeys(map(str, labels[own][[0, -1]]))): over(own) for own in each}


def totals_table(summaries: Sequence[tuple[str, RecordSummary]]) -> pd.DataFrame:
    """A row for each record's whole, for each part of a fit, and for each month."""
    rows = []
    for name, own in summaries:
        periods: dict[str, AgainstRecord] = {"all": own}
        periods |= {"seen by the fit": own["seen"], "not seen": own["unseen"]} if "seen" in own else {}
        for period, one in (periods | own["months"]).items():
            figures = one["simulated"], one["recorded"], one["relative_error"]
            rows.append((name, own["quantity"], own["basis"], period, own["unit"], *figures))
    columns = ["name", "quantity", "basis", "period", "unit", "simulated", "recorded", "relative_error"]
    return pd.DataFrame(rows, columns=columns).set_index("name")


def hourly_tables(pairs: Sequence[Pair], times: pd.DatetimeIndex) -> dict[str, pd.DataFrame]:
    """Of the records of hours or less, in the hours that were compared."""
    columns: Mapping[str, Floats] = {
        f"{pair.record.name} / {side}": np.where(pair.whole(), values, np.nan)
        for pair in pairs
        if pair.record.is_hourly and pair.whole().any()
        for side, values in zip(SIDES, (pair.record.values, pair.simulated), strict=True)
    }
    if not columns:
        return {}
    hourly, shares = pd.DataFrame(columns, times.rename("time")), np.linspace(0, 1, DURATION_POINTS)
    duration = hourly.quantile(1 - shares).set_axis(pd.Index([f"{share:.0%}" for share in shares], name="exceeded"))
    tables = {
        "record_by_hour": hourly,
        "record_mean_day": hourly.groupby(times.hour).mean().rename_axis("hour"),
        "record_duration": duration,
    }
    return {name: table.round(8) + 0.0 for name, table in tables.items()}

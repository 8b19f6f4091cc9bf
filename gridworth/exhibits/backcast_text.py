"""What the terminal, the report and the workbook all say of a backcast."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from gridworth.digits import figure, significant
from gridworth.exhibits.blocks import Table
from gridworth.results.layout import BACKCAST_FOLDER
from gridworth.results.schema import SavedSummary
from gridworth.results.schema.backcast import AgainstRecord, Backcast, Basis, FitSummary, RecordSummary

BASES: dict[Basis, str] = {
    "test": "a test",
    "fitted": "partly fitted",
    "balance": "nothing: follows from inputs",
    "input": "nothing: an input",
}
MOST_BESIDE_VALUE = 4


@dataclass(frozen=True)
class BackcastView:
    figures: Backcast
    folder: str
    fit: FitSummary | None

    @property
    def rows(self) -> list[tuple[str, RecordSummary]]:
        """The records and then the heat rates, each with a label."""
        named = (*self.figures["record"].items(), *self.figures["heat_rates"].items())
        return [(f"{name}, {own['quantity'].replace('_', ' ')}", own) for name, own in named]


def backcast_view(s: SavedSummary) -> BackcastView | None:
    if s["command"] == "backcast":
        return BackcastView(s, "", s.get("fit"))
    return BackcastView(s["backcast"], BACKCAST_FOLDER, None) if s["command"] == "study" and "backcast" in s else None


def error(one: AgainstRecord) -> str:
    return "n/a" if one["relative_error"] is None else f"{one['relative_error']:+z.1%}".replace("-", "−")


def amounts(one: AgainstRecord) -> tuple[str, str, str]:
    """Simulated and recorded, to the same decimals, and the error."""
    digits = 0 if max(abs(one["simulated"] or 0), abs(one["recorded"] or 0)) >= 1000 else 1
    return figure(one["simulated"], digits), figure(one["recorded"], digits), error(one)


def totals_table(view: BackcastView) -> Table:
    rows: list[tuple[str, ...]] = []
    for label, own in view.rows:
        rows.append((label, *amounts(own), own["unit"], BASES[own["basis"]] if own["hours"] else "not compared"))
        if own["basis"] == "fitted":
            rows.append(("  seen by the fit", *amounts(own["seen"]), own["unit"], ""))
            rows.append(("  not seen", *amounts(own["unseen"]), own["unit"], BASES["test"]))
    return Table("Totals", ("Record", "Simulated", "Recorded", "Error", "", "Shows"), rows, "lrrrll")


def running_table(view: BackcastView) -> Table | None:
    rows = [
        (name, *(figure(own[key][side]) for key in ("starts", "hours_on") for side in ("simulated", "recorded")))
        for name, own in view.figures["record"].items()
        if "starts" in own
    ]
    headers = ("Record", "Starts, simulated", "recorded", "Hours on, simulated", "recorded")
    return Table("Starts and hours on. Several units count as one", headers, rows, "lrrrr") if rows else None


def fit_table(fit: FitSummary) -> Table:
    rows = [
        (key, "not set" if one["value"] is None else f"{one['value']:g}", f"{one['low']:g} to {one['high']:g}")
        for key, one in fit["inputs"].items()
    ]
    caption = f"Fitted from {fit['first_day']} to {fit['last_day']}, in {fit['runs']} runs"
    return Table(caption, ("Key", "Value", "Range"), rows, "lrr")


def gains(view: BackcastView) -> Iterator[str]:
    """What a fit did for each record, where it could not see."""
    for name, before in view.fit["unfitted"].items() if view.fit else ():
        own = view.figures["record"][name]
        if own["basis"] == "fitted" and own["unseen"]["relative_error"] is not None:
            yield (
                f"Where the fit did not see it, the error in '{name}' is {error(own['unseen'])}. Unfitted, it is "
                f"{error(before['unseen'])}."
            )


def tested(view: BackcastView) -> list[tuple[str, AgainstRecord, str]]:
    """The comparisons that test the model, the largest miss first: a label, the figures, and over which days."""
    found = [
        (label, own["unseen"], " where the fit did not see it") if own["basis"] == "fitted" else (label, own, "")
        for label, own in view.rows
        if own["basis"] in ("test", "fitted")
    ]
    known = [one for one in found if None not in (one[1]["simulated"], one[1]["recorded"])]
    return sorted(known, key=lambda one: -_miss(one[1]))


def _miss(one: AgainstRecord) -> float:
    """Anything against a record of nothing is the largest."""
    if one["relative_error"] is not None:
        return abs(one["relative_error"])
    return math.inf if round(one["simulated"] or 0, 3) else 0


def _error_in_words(one: AgainstRecord) -> str:
    if one["relative_error"] is not None:
        return error(one)
    return "some against none recorded" if _miss(one) else "none, as recorded"


def beside_value(view: BackcastView) -> Iterator[str]:
    """For a study's first screen."""
    errors = [f"{label} {_error_in_words(own)}{where}" for label, own, where in tested(view)]
    more = f"; and {len(errors) - MOST_BESIDE_VALUE} smaller" * (len(errors) > MOST_BESIDE_VALUE)
    if errors:
        yield f"Backcast error, simulated against recorded: {'; '.join(errors[:MOST_BESIDE_VALUE])}{more}."
    else:
        yield "The case has a record, but nothing in it tests the model over these hours."
    yield from fitted_inputs(view)


def fitted_inputs(view: BackcastView) -> Iterator[str]:
    if fitted := view.figures["fitted"]:
        yield f"Fitted to the record: {', '.join(fitted)}."


def hourly_note(own: RecordSummary) -> str:
    if "hourly" not in own:
        return f"{own['hours']:,} hours are compared, in steps of {own['step']}."
    match, unit = own["hourly"], {"MWh": "MW", "MMBtu": "MMBtu an hour"}.get(own["unit"], own["unit"])
    correlation = "" if match["correlation"] is None else f", and the correlation is {match['correlation']:.2f}"
    return (
        f"{own['hours']:,} hours are compared. An hour's mean absolute error is "
        f"{significant(round(match['mean_absolute_error'], 6))} {unit}{correlation}."
    )

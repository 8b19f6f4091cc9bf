"""What the charts share. Each is drawn as plain data, which the report embeds and Plotly's classes only wrap."""

import html
from collections.abc import Iterable, Sequence
from math import isfinite
from typing import Any

import numpy as np

from gridworth.exhibits.result_index import fuels_of
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary

Spec = dict[str, Any]  # Plotly's JSON: a figure, or any part of one
INK, RULE = "#1f2933", "#dde2e8"
# From Paul Tol's and from Okabe and Ito's schemes for colour-blind readers.
FUEL_COLOURS = ("#117733", "#882255", "#332288", "#8c6d46", "#44aa99", "#999933", "#cc6677", "#661100", "#6699cc")
SERIES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7f7f7f", "#f0e442", "#000000")
SOURCES = {
    **{"other renewable": "#bbcc33", "hydro": "#0072b2", "purchase": "#555555", "thermal": "#888888"},
    **{"wind": "#88ccee", "solar": "#f0e442", "fleet": "#e69f00", "storage": "#d9a3e0", "flexible load": "#99ddbb"},
    **{"demand response": "#cc3311", "curtailed": "#cfd4da", "unserved": "#000000"},
}
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def text(words: object) -> str:
    """Plotly reads tags and entities in its labels."""
    return html.escape(str(words), quote=False)


def numbers(values: Iterable[float | None], digits: int = 5) -> list[float | None]:
    return [float(f"{x:.{digits}g}") if isfinite(x) else None for x in np.array(list(values), float).tolist()]


def fuel_colour(result: ResultData[SavedSummary], fuel: str) -> str:
    fuels = fuels_of(result)
    return cycled(FUEL_COLOURS, fuels.index(fuel)) if fuel in fuels else SOURCES["thermal"]


def cycled(colours: Sequence[str], at: int) -> str:
    """Past the last colour they come round again, each time paler."""
    turns, at = divmod(at, len(colours))
    return "#" + bytes(round(255 - (255 - level) * 0.55**turns) for level in bytes.fromhex(colours[at][1:])).hex()


def series_colour(at: int) -> str:
    return SERIES[at % len(SERIES)]


def axis(title: str, **more: object) -> Spec:
    return {
        "title": {"text": title, "standoff": 8},
        "automargin": True,
        "gridcolor": RULE,
        "zerolinecolor": "#9aa5b1",
    } | more


def year_axis(years: Sequence[int]) -> Spec:
    """Over a few years Plotly would put ticks between them, each labelled as a whole year."""
    return axis("Year", tickformat="d") | ({"dtick": 1} if len(years) <= 8 else {})


def named_axis(names: Sequence[object]) -> Spec:
    """For bars that lie at 0, 1, 2 and so on from the top, since two may share a name."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": list(map(text, names))}
    return axis(
        "", **ticks, range=[len(names) - 0.5, -0.5], showgrid=False, zeroline=False, ticksuffix=" ", ticklabelstandoff=6
    )


def line(
    name: object,
    x: Sequence[float | None],
    y: Iterable[float | None],
    colour: str,
    line: Spec | None = None,
    **more: object,
) -> Spec:
    style = {"color": colour, "width": 2} | (line or {})
    return {"type": "scatter", "mode": "lines", "name": text(name), "x": x, "y": numbers(y), "line": style} | more


def bar(name: object, x: Sequence[object], y: Sequence[object], colour: str | list[str], **more: object) -> Spec:
    return {
        "type": "bar",
        "name": text(name),
        "x": x,
        "y": y,
        "marker": {"color": colour, "line": {"color": "white", "width": 0.5}},
    } | more


def figure(title: str, data: list[Spec], x: Spec, y: Spec, height: int = 270, **layout: object) -> Spec:
    legend = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "x": 0, "traceorder": "normal"}
    base = {"title": {"text": text(title), "x": 0, "font": {"size": 14}}, "xaxis": x, "yaxis": y, "height": height}
    base |= {"font": {"family": "Helvetica, Arial, sans-serif", "size": 12, "color": INK}, "legend": legend}
    base |= {"margin": {"l": 10, "r": 16, "t": 12, "b": 10}, "barmode": "relative", "hoverlabel": {"namelength": -1}}
    return {"data": data, "layout": base | {"showlegend": len(data) > 1} | layout}

"""The report as one file that needs no network, and its first screen for a notebook."""

import base64
import hashlib
import html
import json
from functools import cache
from importlib.resources import files

import jinja2
import numpy as np
from markdown_it import MarkdownIt
from markupsafe import Markup

from gridworth.exhibits.backcast_sections import backcast_sections
from gridworth.exhibits.blocks import Week
from gridworth.exhibits.chosen_sections import chosen_sections, closing_sections
from gridworth.exhibits.drawings import values
from gridworth.exhibits.drawings.base import Spec
from gridworth.exhibits.filing_sections import filing_sections
from gridworth.exhibits.grid_sections import grid_sections
from gridworth.exhibits.headline import headline
from gridworth.exhibits.provenance_sections import provenance_sections
from gridworth.exhibits.result_index import valuation_views, with_exhibits
from gridworth.exhibits.value_sections import component_table, later_sections, value_sections
from gridworth.results.result_data import ResultData
from gridworth.results.schema import SavedSummary, Summary
from systems.arrays import Floats

TEMPLATES = files(__package__) / "templates"
STEPS = 30_000  # of a series' largest value, to fit 16 bits


class _Data:
    """What the page's script draws. A series that several years share is kept once."""

    def __init__(self) -> None:
        self.charts: list[Spec] = []
        self._shared: dict[str, int] = {}

    def chart(self, block: Spec | Week) -> int:
        spec = block.spec if isinstance(block, Week) else block
        spec = spec | {"layout": {key: value for key, value in spec["layout"].items() if key != "title"}}
        if isinstance(block, Week):
            spec["data"] = [{k: v for k, v in trace.items() if k not in ("x", "y")} for trace in spec["data"]]
            spec["hours"] = {
                "stamps": self._kept(",".join(block.stamps)),
                "series": list(map(self._packed, block.series)),
            }
        self.charts.append(spec)
        return len(self.charts) - 1

    def json(self) -> Markup:
        """With no < in it, nothing can end the script that holds it."""
        text = json.dumps({"charts": self.charts, "shared": list(self._shared)}, separators=(",", ":"), allow_nan=False)
        return Markup(text.replace("<", "\\u003c"))

    def _packed(self, mw: Floats) -> tuple[int, float]:
        step_mw = float(f"{np.abs(mw).max() / STEPS or 1:.3g}")
        return self._kept(base64.b64encode(np.round(mw / step_mw).astype("<i2").tobytes()).decode()), step_mw

    def _kept(self, text: str) -> int:
        return self._shared.setdefault(text, len(self._shared))


def report_html(result: ResultData[SavedSummary]) -> bytes:
    sections = [
        *filing_sections(result.summary),
        *value_sections(result),
        *chosen_sections(result),
        *later_sections(result),
    ]
    sections += [
        *backcast_sections(result),
        *grid_sections(result),
        *closing_sections(result),
        *provenance_sections(result),
    ]
    scripts = [_plotly(), (TEMPLATES / "report.js").read_text(encoding="utf-8")]
    page = _environment().get_template("report.html.j2")
    return page.render(
        summary=result.summary,
        headline=headline(result),
        stack=values.components(result),
        sections=[section for section in sections if any(section.blocks) or section.pages],
        data=_Data(),
        style=Markup((TEMPLATES / "report.css").read_text(encoding="utf-8")),
        scripts=list(map(Markup, scripts)),
        # Only these two scripts may run, whatever else a page should come to hold.
        hashes=[base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts],
    ).encode(errors="backslashreplace")


def notebook_summary(result: ResultData[Summary]) -> str | None:
    if (saved := with_exhibits(result)) is None:
        return None
    valued = valuation_views(saved)
    page = _environment().get_template("notebook.html.j2")
    table = component_table(valued) if valued else None
    return page.render(summary=saved.summary, headline=headline(saved), table=table)


@cache
def _plotly() -> str:
    """A browser reads every line ending as a line feed, and hashes what it has read."""
    return (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


@cache
def _environment() -> jinja2.Environment:
    loader = jinja2.FunctionLoader(lambda name: (TEMPLATES / name).read_text(encoding="utf-8"))
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table").disable(["image", "link", "autolink"])
    environment.filters["markdown"] = lambda text: Markup(markdown.render(text))
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["caption"] = lambda spec: html.unescape(spec["layout"]["title"]["text"])
    return environment

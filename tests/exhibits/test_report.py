"""The report in a real browser, its charts in Python, and a result after it is saved."""

import json
import shlex

import plotly.graph_objects as go
import pytest
from playwright.sync_api import sync_playwright
from pytest import approx

import gridworth
from gridworth import charts
from gridworth.digits import in_currency, with_error
from gridworth.exhibits.provenance_sections import command_line
from systems.currency import USD
from tests.exhibits.chosen import on_paper
from tests.exhibits.studies import NAMES, every_kind
from tests.paper import ROOT, A, B, command_here

pytestmark = [pytest.mark.exhibits, pytest.mark.programs, pytest.mark.xdist_group("report")]
ALL_DRAWN = "() => [...document.querySelectorAll('.chart:not(.drawn)')].every(chart => chart.closest('[hidden]'))"
# For each chart that is shown: its caption, how many marks it has, and whether every axis of numbers has a title.
CHARTS = """() => [...document.querySelectorAll('.chart')].filter(chart => chart.offsetParent).map(chart => [
    chart.getAttribute('aria-label'),
    chart.querySelectorAll('.point, .js-line, .js-fill, .hm image').length,
    ['xaxis', 'yaxis'].every(axis => chart.layout[axis].title.text || chart.layout[axis].ticktext)])"""
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    root = tmp_path_factory.mktemp("results")
    keys = {"planning.renewable_target": {2031: 0.5}}
    choosing = on_paper(root / "choosing", settings=keys, units=[A(), B(fuel="gas")])  # two fuels, as the others have
    chosen = {"expand": gridworth.expand(choosing, out=root / "expand")}
    filed = {"blocks": gridworth.blocks(choosing, count=2, out=root / "blocks")}
    metered = {"record.B": {"column": "load_mw"}}
    filed["backcast"] = gridworth.backcast(choosing, overrides=metered, days=1, out=root / "backcast")
    return root, every_kind(root) | chosen | filed | {"long_run": gridworth.study(choosing, out=root / "long_run")}


@pytest.fixture(scope="module")
def browser(program):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program("chromium", "chromium-browser", "google-chrome"), args=QUIET
        )


@pytest.fixture
def opened(browser, saved):
    """Afterwards, the page must have asked for nothing but itself and have had nothing to complain of."""
    context, requests, complaints = browser.new_context(offline=True, viewport={"width": 380, "height": 800}), [], []
    page = context.new_page()
    page.on("request", lambda request: request.url.startswith("data:") or requests.append(request.url))
    page.on("console", lambda message: message.type in ("error", "warning") and complaints.append(message.text))
    page.on("pageerror", complaints.append)

    def go_to(name):
        page.goto((saved[0] / name / "report.html").as_uri())
        page.wait_for_function(ALL_DRAWN)
        return page

    yield go_to
    context.close()
    assert ([url.rpartition("/")[2] for url in requests], complaints) == (["report.html"], [])


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("study", 15),
        ("plans", 18),
        ("dispatch", 6),
        ("adequacy", 2),
        ("sweep", 4),
        ("sensitivity", 4),
        ("expand", 12),
        ("long_run", 20),
        ("blocks", 1),
        ("backcast", 9),
    ],
)
def test_every_chart_is_drawn_and_a_narrow_screen_holds_the_page(opened, name, count):
    page = opened(name)
    drawn = page.evaluate(CHARTS)
    assert [caption for caption, marks, has_units in drawn if not (marks and has_units)] == []
    assert len(drawn) == count
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_the_week_picker_opens_on_the_most_curtailment_and_shows_any_week(opened, saved):
    page, tables = opened("study"), saved[1]["study"].tables

    def shown(name, axis):
        found = "(chart, [name, axis]) => chart.data.find(trace => trace.name == name && trace.yaxis == axis)"
        return page.eval_on_selector("figure:has(.week) .chart", found, [name, axis])

    assert (shown("load", "y")["x"][0], len(shown("load", "y")["x"])) == ("2021-06-08 00:00", 48)
    page.select_option("select.week", "0")
    assert shown("load", "y")["x"][::167] == ["2021-06-01 00:00", "2021-06-07 23:00"]
    assert shown("fleet", "y")["y"] == approx(tables["with/output_mw"]["pv"][:168].tolist(), abs=0.05)
    oil_mw = tables["without/output_mw"][list(NAMES[:2])].sum(axis=1)
    assert shown("oil", "y2")["y"] == approx(oil_mw[:168].tolist(), abs=0.05)


def test_each_plan_and_year_has_its_page(opened):
    page = opened("plans")
    page.select_option("select.pages", label="gas, 2033")
    page.wait_for_function(ALL_DRAWN)
    assert all(marks for _, marks, _ in page.evaluate(CHARTS))
    assert "What the fleet does: gas, 2033" in page.inner_text("body")
    assert "What the fleet does: oil" not in page.inner_text("body")


def test_users_text_is_shown_as_written_and_never_runs(opened, saved):
    page = opened("study")
    labels = page.eval_on_selector_all(".chart .ytick, .chart .legendtext", "all => all.map(e => e.textContent.trim())")
    assert {*NAMES, "=1+1 line"} <= set(labels)
    assert page.title() == page.inner_text("h1") == page.inner_text(".prose h1") == NAMES[0]
    assert page.eval_on_selector_all("img, .prose a, script", "all => all.length") == 3
    assert "<script>" not in saved[1]["study"]._repr_html_()
    printed = command_here("dispatch", saved[0] / "day").stdout
    assert all(name in printed for name in NAMES[:3])
    assert "\n'=1+1," in (saved[0] / "dispatch/stack.csv").read_text(encoding="utf-8-sig")


def test_each_chart_is_a_plotly_figure_that_some_result_has_and_a_fuel_keeps_its_colour(saved):
    colours = set()
    for name in charts.__all__:
        figures = []
        for result in saved[1].values():
            try:
                figures.append(getattr(charts, name)(result))
            except ValueError as error:
                assert "has nothing for" in str(error)
        assert {type(figure) for figure in figures} == {go.Figure}
        oil = (trace.to_plotly_json() for figure in figures for trace in figure.data if trace.name == "oil")
        colours |= {trace.get("line", trace.get("marker"))["color"] for trace in oil if name != "cost_by_year"}
    assert len(colours) == 1
    assert charts.dispatch_week(saved[1]["plans"], plan="gas", year=2031).data
    assert charts.dispatch_week(saved[1]["study"], plan="reference", year=2021, week=1).data
    for options in ({"plan": "gas"}, {"year": 2031}, {"week": 2}, {"week": -2}):
        with pytest.raises(ValueError, match="has nothing for"):
            charts.dispatch_week(saved[1]["study"], **options)


def test_the_risk_curve_crosses_the_target_at_each_scenarios_spare_load(saved):
    """Exactly, and then in samples. Risk rises in steps, so it is at most the target there and over it just after."""
    for result, name in ((saved[1]["study"], "risk_by_load"), (saved[1]["plans"], "oil/2033/risk_by_load")):
        year = [*next(iter(result.summary["plans"].values()))["years"].values()][-1]
        for scenario, curve in result.tables[name].groupby("side"):
            risk, spare_mw = curve["lole_days"], year["risk"][scenario]["spare_mw"]
            assert risk[risk.index <= spare_mw].max() <= 0.1 + 1e-9
            assert (risk[risk.index > spare_mw] > 0.1).all()
            assert risk.is_monotonic_increasing


def test_report_rebuilds_the_same_files_from_the_saved_ones(saved):
    for name in saved[1]:
        paths = [path for path in (saved[0] / name).iterdir() if path.suffix in (".html", ".xlsx")]
        before = [path.read_bytes() for path in paths]
        for path in paths:
            path.unlink()
        assert command_here("report", saved[0] / name).returncode == 0
        assert [path.name for path, data in zip(paths, before, strict=True) if path.read_bytes() != data] == []
    assert gridworth.audit(saved[0] / "study").summary["ok"]


def test_a_result_that_was_changed_gets_no_report(tmp_path):
    gridworth.value(ROOT / "cases/bloomfield-2016", out=tmp_path / "out")
    (tmp_path / "out/value.csv").write_text("changed")
    done = command_here("report", tmp_path / "out")
    assert (done.returncode, "value.csv" in done.stderr) == (2, True)


def test_the_printed_command_reproduces_the_result(saved, tmp_path):
    keys = {"valuation.periods": [{"name": "it's $day", "start_hour": 9}], "valuation.energy": "marginal"}
    options = {"vary": {"valuation.loss_rate": [0.01, 0.02]}, "start": "2021-06-02", "days": 1, "exact": True}
    first = gridworth.sensitivity(saved[0] / "case", overrides=keys, out=tmp_path / "out", **options).summary
    done = command_here(*shlex.split(command_line(first))[1:], "--json", cwd=tmp_path / "out")
    assert json.loads(done.stdout)["runs"] == first["runs"]


def test_the_first_screen_says_that_curtailment_is_allowed_for_only_where_it_is(saved):
    assert "which the value allows for" in saved[1]["study"]._repr_html_()
    at_margin = gridworth.study(saved[0] / "case", start="2021-06-09", overrides={"valuation.energy": "marginal"})
    assert "may not allow for that" in at_margin._repr_html_()


def test_no_digit_is_shown_that_the_error_swamps():
    assert [with_error(286.537, error) for error in (25, 2.5, 0.31, 0)] == [
        "290 ± 20",
        "287 ± 2",
        "286.5 ± 0.3",
        "286.5",
    ]
    assert [in_currency(-759_612_345, USD, error) for error in (9e6, 4e7)] == ["−$760 million"] * 2

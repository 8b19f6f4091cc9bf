"""The workbook of a chosen plan is saved, whatever the case. Each save checks its formulas against the result."""

import subprocess

import openpyxl
import pytest
from pytest import approx

import gridworth
from tests.exhibits.chosen import WIND, on_paper
from tests.exhibits.studies import MINNESOTA, VALUE
from tests.exhibits.test_formulas import summary_of
from tests.gridworth.plans import FUELS, build, change
from tests.paper import A, B, battery, plant, unit

pytestmark = pytest.mark.exhibits
OM = {"fixed_om_usd_per_kw_year": 20}
OFFER = {"name": WIND, "capital_usd_per_kw": 500, "life_years": 20}
CAPPED = [OFFER | {"max_mw": 85}]
LEAKY = [one | {"upstream_ch4_kg_per_mmbtu": 0.1} for one in FUELS]
PRICED = {
    "renewables": [plant("pv", 10, distributed=True, **OM), plant(WIND, 1, **OM)],
    "units": [A(vom_usd_per_mwh=2), B()],
    "fuels": LEAKY,
    "candidates": CAPPED,
}
# Only the plan without the fleet burns enough to pay for the terminal.
ON_GAS = PRICED | {
    "fuels": [LEAKY[0], LEAKY[1] | {"terminal_usd_per_year": 1e4, "take_or_pay_mmbtu_per_year": 1e5}],
    "candidates": [
        *CAPPED,
        {"name": "gas", "action": "build", "capital_usd": 1e6, "life_years": 10},
        {"name": "A", "action": "convert", "fuels": "gas", "capital_usd_per_kw": 1, "life_years": 10},
        {"name": "B", "action": "retire", "capital_usd": 100},
    ],
    "units": [A(vom_usd_per_mwh=2), B(**OM)],
}
QUOTE = {"fuels": {"oil": {"hedge_quote_usd_per_mmbtu": 1.4, "hedge_quote_years": 3}}}
STUDIES = {
    "a long life, with every adder": {"value": VALUE | {"inflation": 0.02}, **PRICED},
    "a short life": {"value": VALUE | QUOTE | {"life_years": 1}, **PRICED},
    "real dollars": {"value": VALUE | {"inflation": 0.02, "dollar_year": 2028}, **PRICED},
    "a fuel that one side burns": {"value": VALUE, **ON_GAS},
    "carbon in the dispatch": {"settings": {"dispatch.co2_usd_per_t": 30, "currency": "EUR"}, **PRICED},
    "nothing built": {"candidates": [OFFER | {"capital_usd_per_kw": 9000}]},
    "only the fleet has fixed O&M": {"renewables": [plant("pv", 10, **OM), plant(WIND, 1)]},
    "load is shed": {"value": VALUE, **PRICED, "units": [unit("A", 2, vom_usd_per_mwh=2)]},
    "a storage fleet": {
        "value": VALUE,
        "settings": {"fleet.resources": ["battery"]},
        "storage": [battery(20, 40, 1, **OM)],
        "load": (60, 220),
        **PRICED,
    },
    "a fleet that burns fuel": {
        **PRICED,
        "value": VALUE,
        "settings": {"fleet.resources": ["own"]},
        "units": [A(), B(), unit("own", 10, 5, fuel="gas", min_mw=10, must_run=True, vom_usd_per_mwh=1)],
    },
    "a fleet with no output": {"value": VALUE, "renewables": [plant("pv", 10, 0), plant(WIND, 1)], "fuels": LEAKY},
    "written builds, plans and methods": {
        "value": {"life_years": 2, "minnesota": MINNESOTA},
        "settings": {"plans.written": {}, "plans.chosen": {}},
        "candidates": [OFFER | {"plans": "chosen"}],
        "changes": [build(2030, WIND, 5, capital_usd_per_kw=700), change(2031, "retire", "B", capital_usd=1e4)],
    },
}


def rebuilt_alike(folder):
    before = {path: path.read_bytes() for path in (folder / "report.html", folder / "workbook.xlsx")}
    return gridworth.report(folder).warnings == [] and all(path.read_bytes() == data for path, data in before.items())


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_a_long_run_study_saves_its_workbook(name, tmp_path):
    gridworth.study(on_paper(tmp_path / "case", **STUDIES[name]), out=tmp_path / "out")
    assert rebuilt_alike(tmp_path / "out")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "without_fleet"),
    [
        ({"value": VALUE | {"inflation": 0.02}, **ON_GAS}, True),
        (STUDIES["real dollars"], False),
        (STUDIES["nothing built"], False),
        ({"candidates": [], "changes": [build(2030, WIND, 5, capital_usd_per_kw=700)]}, False),
        ({"settings": {"fleet.resources": None, "valuation.life_years": None}}, False),
    ],
)
def test_expand_saves_its_workbook(keys, without_fleet, tmp_path):
    gridworth.expand(on_paper(tmp_path / "case", **keys), without_fleet=without_fleet, out=tmp_path / "out")
    assert rebuilt_alike(tmp_path / "out")


@pytest.mark.slow
def test_a_sensitivitys_workbook_has_the_long_run_value_of_its_first_run(tmp_path):
    gridworth.sensitivity(on_paper(tmp_path / "case"), vary=["valuation.loss_rate=0.05"], out=tmp_path / "out")
    found = summary_of(tmp_path / "out/workbook.xlsx")
    assert found["Long-run avoided cost, $/MWh", "reference", "Total"] == approx(500_000 / 87_600, rel=1e-2)
    assert rebuilt_alike(tmp_path / "out")


@pytest.mark.programs
def test_libreoffice_gives_the_long_run_value_at_other_rates_where_the_builds_stay_the_same(program, tmp_path):
    """The plan with the fleet needs 80 MW, and the other has the 85 that it may, at either set of rates."""
    case = on_paper(tmp_path / "case", **STUDIES["a long life, with every adder"])
    changes = {"discount_rate": 0.05, "inflation": 0.03, "hedge_premium": 0.1, "co2_usd_per_t": 30, "loss_rate": 0.04}
    changes, wanted = {f"valuation.{key}": value for key, value in changes.items()}, {}
    for name, command in (("study", gridworth.study), ("expand", gridworth.expand)):
        command(case, out=tmp_path / name)
        book = openpyxl.load_workbook(tmp_path / name / "workbook.xlsx")
        cells = {key.value: value for key, value, _, named, *_ in book["Inputs"] if named.value}
        own = {key: value for key, value in changes.items() if key in cells}
        for key, value in own.items():
            cells[key].value = value
        book.save(tmp_path / f"{name}.xlsx")
        command(case, overrides=own, out=tmp_path / f"{name}-after")
        wanted[f"{name}.xlsx"] = summary_of(tmp_path / f"{name}-after/workbook.xlsx")
        assert len(own) == {"study": 5, "expand": 2}[name]
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = [program("soffice", "libreoffice"), profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*words, *wanted], cwd=tmp_path, check=True, capture_output=True, timeout=600)
    for file, figures in wanted.items():
        assert summary_of(tmp_path / "again" / file) == approx(figures, rel=1e-4, abs=1e-4), file

"""A case as one workbook is the same case."""

import pytest
from python_calamine import CalamineWorkbook

import gridworth
from tests.paper import ROOT, levelized
from tests.systems.test_files import facts, save_workbook


def test_the_template_is_the_example(tmp_path):
    gridworth.init(tmp_path / "mine", excel=True)
    assert facts(tmp_path / "mine") == facts(ROOT / "cases/oahu")
    checked = gridworth.check(tmp_path / "mine/case.xlsx")
    assert (checked.summary["repairs"], checked.summary["unlikely"]) == ([], [])
    header = CalamineWorkbook.from_path(tmp_path / "mine/case.xlsx").get_sheet_by_name("units").to_python()[0]
    assert "max_mw\n(MW)\nNet rating. Required." in header


@pytest.mark.parametrize("example", ["minnesota-2014", "bloomfield-2016", "total-cost-2013", "us-review-2021"])
def test_valuation_examples_as_workbooks(tmp_path, example):
    gridworth.init(tmp_path / "mine.xlsx", example=example)
    assert levelized(gridworth.value(tmp_path / "mine.xlsx")) == levelized(gridworth.value(ROOT / "cases" / example))
    with pytest.raises(gridworth.InputError, match="left alone"):
        gridworth.init(tmp_path / "mine.xlsx")


def small_book(path, *keys):
    save_workbook(
        path,
        Case=[["Key", "Value"], ["format", 1], ["name", "small"], ["timezone", "UTC"], ["load.sheet", "Export"], *keys],
        Units=[["Name", "Fuel", "Max MW", "Heat rate (Btu/kWh)"], ["A", "oil", 100, 10_000]],
        Fuels=[["name", "Price ($/MMBtu)", "CO2 (kg/MMBtu)"], ["oil", 2, 70]],
        Renewables=[["name", "kind", "capacity_mw", "profile"], ["pv", "other", 20, 0.5]],
        Export=[["Date", "Hour ending", "kW"], ["2021-06-01", 1, 50_000], ["2021-06-01", 2, 60_000]],
    )
    return path


def test_a_study_of_a_workbook_is_saved_and_audited(tmp_path):
    book = small_book(tmp_path / "Plan B.xlsx", ["fleet.resources", "pv"], ["dispatch.gap", "0.1%"], ["load.scale", ""])
    year = gridworth.study(book, out=tmp_path / "out").summary["plans"]["reference"]["years"]["2021"]
    assert [year["avoided_cost_usd"], year["avoided_co2_t"]] == pytest.approx([400, 14])
    assert gridworth.audit(tmp_path / "out").summary["violations"] == []


def test_a_fault_names_its_sheet_and_row(tmp_path):
    with pytest.raises(gridworth.InputError, match=r"b\.xlsx, sheet Case, row 6, key dispatch\.gapp: .* write 'gap'"):
        gridworth.check(small_book(tmp_path / "b.xlsx", ["dispatch.gapp", 0.01]))

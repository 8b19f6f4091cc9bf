"""candidates.csv gives each plan its offers, and a fault in it or in a build is placed at its row and column."""

import openpyxl
import pytest

import gridworth
from gridworth.template import case_workbook
from tests.gridworth.plans import FUELS, build, change, doubts, plan_of, planned
from tests.paper import A, B, battery, command_here, plant, unit

TABLES = {
    "units": [A(), B(), unit("ct", 10), unit("ct 2", 5)],
    "renewables": [plant("pv", 10), plant("wind", 1), plant("farm", 1)],
    "storage": [battery(1, 4), battery(1, 4, name="store")],
    "hybrids": [{"name": "site", "plant": "farm", "store": "store", "limit_mw": 1}],
}
ON_GAS = [A(), B(), unit("cc", 10, fuel="gas")]


def offer(name, **columns):
    return {"name": name, "capital_usd_per_kw": 1000, "life_years": 20} | columns


def option(action, name, **columns):
    return {"name": name, "action": action} | columns


GAS = option("build", "gas", life_years=3)


def offering(case, candidates, changes=(), **others):
    return planned(case, changes, candidates=candidates, **TABLES | others)


def spans(plan):
    return [(offer.row, offer.years[0], offer.years[-1]) for offer in plan.offers]


def test_rows_of_one_name_are_a_path_that_each_plan_sees_its_own_way(case):
    rows = [offer("wind", year=2025), offer("wind", year=2032, plans="a"), offer("wind", year=2034, last_year=2040)]
    folder = offering(case, [*rows, offer("site", plans="a", last_year=2031)], plans="ab")
    a, b = (plan_of(folder, name) for name in "ab")
    assert spans(a) == [(2, 2030, 2031), (3, 2032, 2033), (4, 2034, 2034), (5, 2030, 2031)]
    assert spans(b) == [(2, 2030, 2033), (4, 2034, 2034)]
    assert b.patterns == {("renewables", "wind"), ("hybrids", "site")}
    assert not {"wind", "farm", "store"} & b.case_tables(2034).system().capacity_mw.keys()
    assert "Plan a may build site (2030 to 2031), wind (2030 to 2034)." in command_here("check", folder).stdout


def test_an_offer_is_open_only_while_it_can_be_taken(case):
    rows = [GAS | {"year": 2032}, offer("cc"), option("retire", "B"), option("convert", "A", fuels="oil; gas")]
    plan = plan_of(offering(case, rows, [change(2033, "retire", "B")], units=ON_GAS))
    assert spans(plan) == [(2, 2032, 2034), (3, 2032, 2034), (4, 2030, 2032), (5, 2030, 2034)]
    assert (plan.offers[3].candidate.fuels, plan.offers[0].element) == (("oil", "gas"), ("fuels", "gas"))


@pytest.mark.parametrize(
    ("rows", "column", "words"),
    [
        ([offer("wnd")], "name", "write 'wind'"),
        ([offer("pv")], "name", "is in the fleet"),
        ([offer("wind", plans="gaz")], "plans", "no plan 'gaz'"),
        ([option("convert", "wind", fuels="gas")], "name", "'wind' is in renewables, and 'convert' takes"),
        ([option("retire", "gas")], "name", "'gas' is in fuels"),
        ([option("convert", "A")], "fuels", "its new fuels"),
        ([option("convert", "A", fuels="gaz")], "fuels", "write 'gas'"),
        ([option("convert", "A", fuels="gas", capital_usd=5)], "life_years", "over a life"),
        ([offer("wind", fuels="gas")], "fuels", "only a conversion"),
        ([offer("wind", life_years="")], "life_years", "how long"),
        ([offer("wind", capital_usd=5)], "capital_usd", "a lump sum"),
        ([offer("wind", capital_usd_per_kwh=5)], "capital_usd_per_kwh", "stores no energy"),
        ([offer("wind", block_mw=5, max_mw=4)], "max_mw", "give at least 5"),
        ([offer("wind", year=2033, last_year=2031)], "last_year", "before the row's year"),
        ([offer("gas")], "capital_usd_per_kw", "builds no MW"),
        ([option("retire", "B", max_mw=5)], "max_mw", "taken whole"),
        ([offer("ct", block_mw=5)], "block_mw", "would be named 'ct 2'"),
        ([offer("wind"), offer("wind", year=2030)], "year", "row 2 also offers"),
        ([offer("wind", last_year=2032), offer("wind", year=2032)], "year", "row 2 also offers"),
        ([offer("wind", block_mw=2), offer("wind", year=2032)], "block_mw", "another block_mw"),
        ([offer("battery", capital_usd_per_kwh=2), offer("battery", year=2032)], "capital_usd_per_kwh", "in both"),
        ([offer("farm"), offer("site")], "name", "built alone too"),
        ([offer("site"), option("retire", "farm")], "name", "is a pattern"),
    ],
)
def test_a_bad_candidate(case, problems, rows, column, words):
    (problem,) = problems(offering(case, rows, plans="ab"))
    assert (problem.file, problem.row, problem.column) == ("candidates.csv", len(rows) + 1, column)
    assert words in str(problem)


@pytest.mark.parametrize(
    ("rows", "column", "words"),
    [
        ([build(2031, "wnd", 5)], "names", "write 'wind'"),
        ([build(2031, "gas", 5)], "names", "'gas' is in fuels"),
        ([build(2031, "pv", 5)], "names", "in the fleet"),
        ([build(2031, "wind; farm", 5)], "names", "one resource"),
        ([build(2031, "wind", "")], "mw", "how much"),
        ([build(2031, "wind", 5, "")], "life_years", "how long"),
        ([build(2031, "wind", 5, mwh=5)], "mwh", "stores no energy"),
        ([build(2031, "wind", 5, value=5)], "value", "takes no value"),
        ([build(2031, "B", 11, block_mw=4)], "mw", "give 12,"),
        ([build(2031, "B", 2000, block_mw=1)], "block_mw", "over 1,000 blocks"),
        ([build(2031, "B", 8, block_mw=4), build(2032, "B", 8)], "block_mw", "row 2 builds 'B' with another"),
        ([build(2031, "site", 5), change(2032, "set", "store", "storage.energy_mwh", 9)], "action", "is a pattern"),
        ([build(2031, "wind", 5), change(2033, "grow", "wind", "renewables.capacity_mw", 9)], "action", "is a pattern"),
        ([build(2031, "wind", 5), change(2033, "retire", "wind")], "action", "is a pattern"),
        ([build(2031, "wind", 5), change(2033, "add", "wind")], "action", "is a pattern"),
    ],
)
def test_a_bad_build(case, problems, rows, column, words):
    (problem,) = problems(planned(case, rows, **TABLES))
    assert (problem.file, problem.row, problem.column) == ("changes.csv", len(rows) + 1, column)
    assert words in str(problem)


@pytest.mark.parametrize(
    ("row", "others", "words"),
    [
        (offer("wind"), {"settings": {"load.net_of": ["wind"]}}, "measured net of"),
        (offer("wind"), {"settings": {"planning.years": None}}, "plans need their years"),
        (offer("A"), {"units": [A(), B(requires="A")]}, "'B' requires 'A'"),
        (offer("battery"), {"storage": [battery(0, 0)], "hybrids": []}, "no rating to scale from"),
        (GAS, {"units": ON_GAS}, "unless it is chosen, since row 2 of candidates.csv"),
        (option("retire", "A"), {"units": [A(), B(requires="A")]}, "cannot be taken, as then in 2030 'B' requires 'A'"),
        (option("retire", "A"), {"groups": [{"name": "g", "units": "A", "min_on": 1}]}, "only 0 units left"),
        (offer("cc"), {"units": ON_GAS, "changes": [change(2033, "retire", "gas", "fuels")]}, "in 2033 'cc' burns"),
    ],
)
def test_a_candidate_that_the_grid_cannot_take(case, problems, row, others, words):
    (problem,) = problems(offering(case, [row], **others))
    assert words in problem.message


@pytest.mark.parametrize(
    ("row", "changes", "words"),
    [
        (offer("cc", year=2035), [], "the plans end in 2034"),
        (offer("cc", year=2020, last_year=2029), [], "the plans begin in 2030"),
        (offer("cc", last_year=2031), [change(2033, "add", "gas", "fuels")], "'gas' is not in service"),
        (option("retire", "B", year=2033), [change(2031, "retire", "B")], "'B' is not in service"),
        (option("retire", "B"), [change(2033, "retire", "B", capital_usd=5)], "escapes the exit cost in row 2"),
        (offer("cc", capital_usd_per_kw=""), [], "free to build"),
        (offer("cc"), [change(2031, "add", "B", mw=5)], "only a build takes mw"),
    ],
)
def test_a_doubtful_row_is_warned_of(case, row, changes, words):
    (doubt,) = doubts(offering(case, [row], changes, units=ON_GAS))
    assert words in doubt["message"]


def test_a_chosen_plan_reads_alike_with_and_without_its_candidates(case):
    """It may also build past a candidate's limit."""
    rows = [GAS, offer("cc", max_mw=5, life_years=3), offer("wind"), option("retire", "B")]
    chosen = [change(2034, "retire", "B", plans="a"), change(2030, "retire", "B", plans="a")]
    chosen += [change(2030, "retire", "gas", "fuels", plans="b"), change(2030, "build", "wind", mw=0)]
    chosen += [change(2031, "add", "gas", "fuels", plans="a"), change(2034, "retire", "gas", "fuels", plans="a")]
    chosen += [build(2031, "cc", 8, 3, plans="a")]
    fuels = [FUELS[0], FUELS[1] | {"terminal_usd_per_year": 5}]
    for candidates in (rows, []):
        folder = offering(case, candidates, chosen, plans="ab", units=ON_GAS, fuels=fuels)
        a, b = (plan_of(folder, name) for name in "ab")
        assert [[p.fuels(y)["gas"].terminal_usd_per_year for y in p.horizon] for p in (a, b)] == [
            [0, 5, 5, 5, 0],
            [0] * 5,
        ]
        assert [[u.name for u in p.case_tables(2031).system().units] for p in (a, b)] == [["A", "cc"], ["A", "B"]]
        assert doubts(folder) == []


def test_a_build_is_offered_only_while_its_fuel_would_outlast_it(case):
    folder = offering(case, [offer("cc", life_years=2)], [change(2033, "retire", "gas", "fuels")], units=ON_GAS)
    assert spans(plan_of(folder)) == [(2, 2030, 2031)]


def test_a_choice_that_rules_out_another_offer_is_no_error(case):
    rows, groups = [option("retire", name) for name in "AB"], [{"name": "g", "units": "A; B", "min_on": 1}]
    folder = offering(case, rows, [change(2030, "retire", "A")], groups=groups)
    assert (plan_of(folder).offers, [doubt["row"] for doubt in doubts(folder)]) == ((), [3])


def test_a_plan_cannot_put_off_a_retirement_that_every_plan_makes(case, problems):
    rows = [change(2033, "retire", "B", plans="a"), change(2031, "retire", "B")]
    assert "not in service in 2033" in problems(planned(case, rows, plans="ab"))[0].message


def test_storage_on_offer_sets_the_definition_of_lole(case):
    for name, counts in (("battery", "any_loss"), ("wind", "daily_peak")):
        marks = [change(2030, "build", "battery", mw=0)]
        folder = offering(case, [offer(name)], marks, storage=[battery(1, 4)], hybrids=[])
        assert plan_of(folder).base.settings.adequacy.lole_counts == counts


def test_stated_units_are_converted(case):
    columns = {"Capital (€/MW)": 350_000, "Capital (€/MWh)": 260_000, "max_gw": 0.3, "max_mw_per_year (GW/year)": 0.05}
    row = {"name": "battery", "life_years": 15, "block_mw": "500 kW"} | columns
    built = change(2030, "build", "battery", life_years=1, mwh="0.2 GWh") | {"mw (kW)": 1500}
    plan = plan_of(offering(case, [row], [built], settings={"currency": "EUR"}))
    own = plan.offers[0].candidate
    assert (own.capital_usd_per_kw, own.capital_usd_per_kwh) == (350, 260)
    assert (own.max_mw, own.max_mw_per_year, own.block_mw) == (300, 50, 0.5)
    assert plan.built("battery", 2030)[:2] == (1.5, 200)


def test_a_workbook_has_the_sheet_and_reads_as_the_folder_does(case, tmp_path):
    row = offer("battery", capital_usd_per_kwh=260, block_mw=2, max_mw=30, max_mw_per_year=4, year=2031)
    folder = offering(case, [row, option("convert", "A", fuels="oil; gas")], [build(2030, "battery", 2, mwh=9)])
    book = tmp_path / "case.xlsx"
    book.write_bytes(case_workbook({path.name: path.read_bytes() for path in folder.iterdir()} | {"README.md": b""}))
    assert (plan_of(book).offers, plan_of(book).changes) == (plan_of(folder).offers, plan_of(folder).changes)
    gridworth.init(tmp_path / "new", excel=True)
    assert "candidates" in openpyxl.load_workbook(tmp_path / "new/case.xlsx").sheetnames


def test_a_misnamed_file_is_warned_of(case):
    (doubt,) = doubts(planned(case, candidate=[offer("B")]))
    assert "candidates.csv" in doubt["fix"]


def test_a_result_keeps_the_cells_read_and_a_diff_names_the_row(case, tmp_path):
    for name, usd in (("a", 900), ("b", 800)):
        rows = [offer("wind", bidder="secret"), offer("wind", year=2032, capital_usd_per_kw=usd)]
        gridworth.dispatch(offering(case, rows), only_read=True).save(tmp_path / name)
    assert b"secret" not in (tmp_path / "a/inputs/candidates.csv").read_bytes()
    assert gridworth.diff(tmp_path / "a", tmp_path / "b").summary["inputs"] == [
        {"input": "candidates: wind, 2032, build: capital_usd_per_kw", "a": "900", "b": "800"}
    ]

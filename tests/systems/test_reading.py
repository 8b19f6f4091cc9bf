import codecs
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gridworth
from systems.reading.folder import read_case
from tests.paper import A, B, battery, outage, plant, stamp, unit

UP = {"name": "up", "direction": "up"}


def places(found):
    return {(problem["file"], problem["row"], problem["column"]) for problem in found}


def test_every_problem_is_listed_at_once(problems):
    found = problems(
        [80, "lots", -1],
        [A(forced_outage_rate=5, fuel="Oil"), B(min_mw=300, reserves="spin"), unit("A", 10)],
        renewables=[plant("pv", 10, "sun")],
        outages=[outage("Q", 2, 1)],
        settings={"dispatch.gapp": 0.01, "fleet.resources": ["PV"], "valuation.life_years": 0},
    )
    assert places(map(vars, found)) >= {
        *(("units.csv", 2, name) for name in ("forced_outage_rate", "fuel")),
        *(("units.csv", 3, name) for name in ("min_mw", "reserves")),
        ("units.csv", 4, "name"),
        *(("hourly.csv", row, "load_mw") for row in (3, 4)),
        ("renewables.csv", 2, "profile"),
        *(("outages.csv", 2, name) for name in ("unit", "end")),
        ("case.toml", 7, "dispatch.gapp"),
        ("case.toml", 8, "fleet.resources"),
        ("case.toml", 9, "valuation.life_years"),
        ("case.toml", None, "valuation.discount_rate"),
    }
    fixes = " ".join(problem.fix for problem in found)
    assert all(words in fixes for words in ("write 0.05 for 5%", "write 'oil'", "write 'gap'", "write 'pv'"))


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"units": [A(curve=[(0, 0), (90, 900)])]}, ("heat_rates.csv", 3, "output_mw")),
        ({"units": [A(curve=[(10, 100), (100, 900)])]}, ("heat_rates.csv", 2, "output_mw")),
        ({"units": [A(curve=[(0, 12), (100, 10)])]}, ("heat_rates.csv", 3, "fuel_mmbtu_per_h")),
        ({"units": [A(curve=[(0, 0), (0, 1), (100, 900)])]}, ("heat_rates.csv", 3, "output_mw")),
        ({"units": [A(), B() | {"curve": []}]}, ("units.csv", 3, "name")),
        ({"units": [A(fuel=None)]}, ("units.csv", 2, "fuel")),
        ({"units": [A(requires="A")]}, ("units.csv", 2, "requires")),
        ({"units": [A(requires="B"), B(initial_h=-1)]}, ("units.csv", 2, "initial_h")),
        ({"units": [A(requires="B"), B()], "settings": {"fleet.resources": ["B"]}}, ("units.csv", 2, "requires")),
        ({"units": [A(initial_h=0)]}, ("units.csv", 2, "initial_h")),
        ({"units": [A(initial_h=-2, initial_mw=50)]}, ("units.csv", 2, "initial_mw")),
        ({"units": [A(must_run="maybe")]}, ("units.csv", 2, "must_run")),
        ({"units": [A(start_cost_usd="nan")]}, ("units.csv", 2, "start_cost_usd")),
        ({"units": [A(start_cost_usd="1,000")]}, ("units.csv", 2, "start_cost_usd")),
        ({"units": [unit("time", 100)]}, ("units.csv", 2, "name")),
        ({"storage": [battery(10, 10, 88)]}, ("storage.csv", 2, "round_trip_efficiency")),
        ({"storage": [{"name": "S", "power_mw": 1, "energy_mwh": 1}]}, ("storage.csv", 1, "round_trip_efficiency")),
        ({"renewables": [plant("A", 10)]}, ("renewables.csv", 2, "name")),
        ({"renewables": [plant("pv", 10, reserves="up")], "reserves": [UP]}, ("renewables.csv", 2, "reserves")),
        ({"reserves": [UP | {"direction": "down", "largest_unit": True}]}, ("reserves.csv", 2, "largest_unit")),
        ({"derates": [{"unit": "A", "available_mw": 150, "probability": 0.1}]}, ("derates.csv", 2, "available_mw")),
        ({"derates": [{"unit": "A", "available_mw": 5, "probability": 0.6}] * 2}, ("derates.csv", 3, "probability")),
        ({"outages": [outage("A", 0, 1) | {"start": "1/6/2021"}]}, ("outages.csv", 2, "start")),
        ({"times": [stamp(0), stamp(2)]}, ("hourly.csv", 3, "time")),
        ({"times": [stamp(0), stamp(0)]}, ("hourly.csv", 3, "time")),
        ({"times": ["2021-02-28 23:00", "2021-02-29 00:00"]}, ("hourly.csv", 3, "time")),
        ({"times": ["2024-02-28 23:00", "2024-03-01 00:00"]}, ("hourly.csv", 3, "time")),
        ({"settings": {"timezone": "Honolulu"}}, ("case.toml", 3, "timezone")),
        ({"settings": {"format": 2}}, ("case.toml", 1, "format")),
        ({"settings": {"name": None}}, ("case.toml", None, "name")),
    ],
)
def test_one_fault_gives_one_error_at_its_place(problems, tables, place):
    (problem,) = problems([80, 80], **tables)
    assert (problem.file, problem.row, problem.column) == place


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        ({"units": [unit("G", 100, 10_000)]}, ("heat_rates.csv", 3, "fuel_mmbtu_per_h"), "Btu/kWh"),
        (
            {"units": [unit("G", 250, min_mw=99, curve=[(99, 9000), (250, 9900)])]},
            ("heat_rates.csv", 3, "fuel_mmbtu_per_h"),
            "Btu",
        ),
        ({"units": [unit("G", 100, 0.1)]}, ("heat_rates.csv", 3, "fuel_mmbtu_per_h"), "not a heat rate"),
        ({"units": [unit("G", 100_000)]}, ("units.csv", 2, "max_mw"), "kW"),
        ({"settings": {"load.scale": 1000}}, ("hourly.csv", 2, "load_mw"), "kW"),
        ({"renewables": [plant("pv", 50_000)]}, ("renewables.csv", 2, "capacity_mw"), "kW"),
        ({"renewables": [plant("pv", 10, 85)]}, ("renewables.csv", 2, "profile"), "%"),
        ({"reserves": [UP | {"load_fraction": 10}]}, ("reserves.csv", 2, "load_fraction"), "0.1 if you meant 10%"),
        (
            {"settings": {"valuation.discount_rate": 8, "valuation.life_years": 9}},
            ("case.toml", 7, "valuation.discount_rate"),
            "0.08",
        ),
        (
            {"renewables": [plant("pv", 10, "sun", "solar")], "profiles": {"sun": [0, 0.7]}},
            ("hourly.csv", 3, "sun"),
            "midnight",
        ),
        ({"units": [A(min_upp_h=3)]}, ("units.csv", 1, "min_upp_h"), "write 'min_up_h'"),
        ({"outages": [outage("A", 50, 60)]}, ("outages.csv", 2, "start"), "year"),
        ({"reserve": [UP]}, ("reserve.csv", None, None), "reserves.csv"),
    ],
)
def test_unlikely_input_is_warned_of(case, tables, place, words):
    result = gridworth.check(case([80, 80], **tables))
    assert place in places(result.summary["unlikely"])
    assert words in " ".join(result.warnings)


def test_set_reads_toml_and_else_text(case, problems):
    overrides = ["name=Two words", "dispatch.gap = 5e-4", "dispatch.reserves=false", 'fleet.resources=["A"]']
    read = read_case(case([80]), overrides).settings
    assert (read.name, read.dispatch.gap, read.dispatch.reserves, read.fleet.resources) == (
        "Two words",
        5e-4,
        False,
        ["A"],
    )
    found = problems([80], overrides=["dispatch.gap=small", "gap=1", "oops"])
    assert {problem.file for problem in found} == {"--set"}
    assert len(found) == 3


def test_each_command_asks_only_for_what_it_needs(case):
    folder = case([80], fuels=[], heat_rates=[])
    assert gridworth.check(folder).summary["ready_for"] == ["adequacy"]
    assert gridworth.adequacy(folder, overrides=["valuation.method=hawaii"]).summary["lole_days"] == 0
    with pytest.raises(gridworth.InputError) as caught:
        gridworth.study(folder)
    assert [problem.file for problem in caught.value.problems] == ["case.toml", "fuels.csv", "heat_rates.csv"]


def test_standard_time_in_a_zone_with_daylight_saving_is_explained(problems):
    times = [stamp(hour, "2024-03-10") for hour in range(48)]
    (problem,) = problems([80] * 48, times=times, settings={"timezone": "America/Los_Angeles"})
    assert problem.row == 4
    assert "Etc/GMT+8" in problem.fix


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace(",", ";").replace("\n", "\r\n").encode(),
        lambda text: ("\n" + text.replace(",", " , ").replace("\n", ",,\n,,\n")).encode(),
        lambda text: text.replace("name", "Name").replace("max_mw", "Max MW").replace("True", "TRUE").encode(),
    ],
)
def test_tables_read_alike_however_they_are_saved(case, resave):
    folder = case([80, 90], [A(must_run=True), unit("Māʻalaea", 50)])
    before = read_case(folder).system
    for file in folder.glob("*.csv"):
        file.write_bytes(resave(file.read_text(encoding="utf-8")))
    after = read_case(folder).system
    assert (after.units, after.curves, after.load_mw.tolist()) == (before.units, before.curves, [80, 90])


@settings(max_examples=150)
@given(st.data())
def test_damaged_files_are_refused_or_read_but_never_crash(case, data):
    folder = case(
        [80, 90],
        [A(reserves="up", requires="B"), B()],
        renewables=[plant("pv", 10, "sun", "solar")],
        profiles={"sun": [0, 0]},
        storage=[battery(5, 5)],
        reserves=[UP],
        outages=[outage("A", 0, 1)],
    )
    file = data.draw(st.sampled_from(sorted(folder.iterdir())))
    content = file.read_bytes()
    start = data.draw(st.integers(0, len(content)))
    junk = data.draw(st.binary(max_size=4) | st.sampled_from([b",", b"\n", b'"', b"-", b"1e999", b"[", b"."]))
    file.write_bytes(content[:start] + junk + content[start + data.draw(st.sampled_from([0, 1, 5, 999])) :])
    try:
        assert gridworth.check(folder).summary["ok"]
    except gridworth.InputError as error:
        assert all(problem.file and problem.message and problem.fix for problem in error.problems)
    shutil.rmtree(folder)

"""A build scales its pattern, serves for its life, and is costed as other capital is."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import gridworth
from gridworth.results.csv_text import to_csv
from systems.plans import fixed_costs
from systems.plans.builds import Size
from systems.plans.settings import Change, Escalation
from systems.plans.writing import changes_cells
from systems.reading.folder import read_draft
from tests.gridworth.plans import build, change, doubts, plan_of, planned, yearly
from tests.paper import A, B, battery, outage, plant, unit

PLANTS = [plant("pv", 10), plant("farm", 2, kind="solar", fixed_om_usd_per_kw_year=20)]
CT = unit("ct", 10, curve=[(4, 50), (10, 110)], min_mw=4, ramp_mw_per_h=3, start_cost_usd=70, group="peakers")
HYBRID = [{"name": "site", "plant": "farm", "store": "battery", "limit_mw": 1.5}]


def changes_csv(rows):
    header, *cells = changes_cells(rows)
    return to_csv(pd.DataFrame(cells, columns=header).set_index("year"))


def grid(plan, year, **sizes):
    return plan.case_tables(year, sizes).system()


def wind_on_paper(case, row, years, rate):
    """10 MW of load, and oil at $100/MWh."""
    tables = {"units": [unit("oil unit", 20, 100)], "renewables": [plant("pv", 1, 0), plant("wind", 1)]}
    return planned(case, [row], years, load=(10, 10), value={"discount_rate": rate}, **tables)


def test_a_late_build_bears_only_the_charges_of_its_years_in_the_horizon(case):
    """$50M over 20 years at 10% is $5.873M a year, and two years of it are worth $10.193M."""
    row = build(2030, "wind", 10, 20, capital_usd_per_kw=5000)
    total_usd = yearly(gridworth.study(wind_on_paper(case, row, (2030, 2031), 0.1)), "system", "total_usd")
    assert total_usd[0] / 1.1 + total_usd[1] / 1.21 == approx(10.193e6, abs=500)


def test_a_study_keeps_a_build_for_just_its_life(case, tmp_path):
    row = build(2030, "wind", 10, 3, capital_usd_per_kw=1200)
    study = gridworth.study(wind_on_paper(case, row, (2030, 2033), 0))
    assert yearly(study, "system", "total_usd") == approx([4e6, 4e6, 4e6, 8.76e6])
    assert not {"resources_outlive_their_life", "no_capital_cost"} & {
        w["code"] for w in study.summary["warning_details"]
    }
    study.save(tmp_path / "out")
    assert gridworth.audit(tmp_path / "out").summary["violations"] == []


def test_vintages_are_one_resource_and_each_ages_from_its_own_year(case):
    rows = [build(2030, "farm", 10, 3), build(2031, "farm", 15, 9), build(2031, "farm", 5, 9)]
    folder = planned(case, rows, renewables=PLANTS)
    plan = read_draft(folder, (), "check").checked(Escalation(degradation=0.1)).plans["reference"]
    assert [plan.built("farm", year).mw for year in plan.horizon] == [10, 30, 30, 20, 20]
    assert [grid(plan, y).available_mw["farm"][0] for y in plan.horizon] == approx([10, 29, 26.1, 16.2, 14.58])
    assert grid(plan, 2034, farm=Size(7)).available_mw["farm"][0] == 7
    assert "farm" not in grid(plan, 2034, farm=Size(0)).capacity_mw
    assert [fixed_costs.fixed_om_usd(plan, year) for year in (2031, 2033)] == [600_000, 400_000]
    assert plan.steps == [2031, 2033]


def test_a_unit_is_scaled_whole_after_its_cells_are_set(case):
    rows = [build(2030, "ct", 25), change(2032, "set", "ct", "units.min_mw", 6)]
    tables = {"derates": [{"unit": "ct", "available_mw": 5, "probability": 0.1}]}
    tables["budgets"] = [{"name": n, "resources": n, "period": "day", "max_mwh": 8} for n in ("ct", "ct; A")]
    folder = planned(case, rows, units=[A(), CT | {"initial_h": 3, "initial_mw": 8}], **tables)
    system, later = (grid(plan_of(folder), year) for year in (2030, 2032))
    ct = system.units[1]
    assert (ct.min_mw, ct.max_mw, ct.ramp_mw_per_h, ct.start_cost_usd) == approx((10, 25, 7.5, 175))
    assert (ct.initial_h, ct.initial_mw, system.derates["ct"][0].available_mw) == approx((3, 20, 12.5))
    assert [(p.output_mw, p.fuel_mmbtu_per_h) for p in system.curves["ct"]] == [(10, 125), (25, 275)]
    assert [(p.output_mw, p.fuel_mmbtu_per_h) for p in later.curves["ct"]] == [(15, 175), (25, 275)]
    assert [budget.max_mwh for budget in system.budgets] == [20, 8]
    assert doubts(folder) == []


def test_each_block_is_a_resource_and_whatever_names_the_pattern_takes_them_all(case):
    rows = [build(2030, "ct", 10, block_mw=5), build(2031, "ct", 5, block_mw=5)]
    rows += [build(2030, "battery", 4, block_mw=2, mwh=20)]
    tables = {
        "groups": [{"name": "peakers", "min_on": 2}, {"name": "some", "units": "A; ct", "min_on": 1}],
        "budgets": [{"name": "air", "resources": "ct", "period": "day", "max_mwh": 8}],
        "outages": [outage("ct", 1, 2)],
        "derates": [{"unit": "ct", "available_mw": 5, "probability": 0.1}],
        "storage": [battery(1, 4)],
    }
    folder = planned(case, rows, units=[A(), CT], settings={"adequacy.sets.new": ["ct"]}, **tables)
    plan, blocks = plan_of(folder), ("ct 1", "ct 2", "ct 3")
    system = grid(plan, 2031)
    assert system.capacity_mw == {"A": 100, "pv": 10, "battery 1": 2, "battery 2": 2} | dict.fromkeys(blocks, 5)
    assert [store.energy_mwh for store in system.storage] == [10, 10]
    assert [group.units for group in system.groups] == [blocks, ("A", *blocks)]
    assert [(budget.resources, budget.max_mwh) for budget in system.budgets] == [(blocks, 12)]
    assert (system.on_outage["ct 3"].tolist(), system.derates["ct 3"][0].available_mw) == ([False, True], 2.5)
    assert plan.case_tables(2031).settings.adequacy.sets == {"new": list(blocks)}
    assert grid(plan, 2031, ct=Size(15)).capacity_mw["ct"] == 15
    assert set(blocks) <= set(gridworth.dispatch(folder, year=2031).tables["output_mw"])


def test_a_hybrid_scales_with_its_plant_and_energy_may_be_added_later(case):
    costs = {"capital_usd_per_kw": 1000, "capital_usd_per_kwh": 100}
    rows = [build(2030, "site", 20, block_mw=10, capital_usd=5, **costs), build(2032, "site", 0, mwh=15, **costs)]
    plan = plan_of(planned(case, rows, renewables=PLANTS, storage=[battery(1, 4)], hybrids=HYBRID))
    system = grid(plan, 2032)
    assert (system.capacity_mw["farm"], system.capacity_mw["battery"], system.hybrids[0].limit_mw) == (20, 10, 15)
    assert (system.storage[0].energy_mwh, plan.built("site", 2031)) == (55, Size(20, 40, 10))
    assert [(one.name, one.usd) for one in fixed_costs.investments(plan)] == [("site", 24_000_005), ("site", 1.5e6)]
    assert (plan.patterns, grid(plan, 2029).hybrids) == ({("hybrids", "site")}, ())
    assert fixed_costs.without_fixed_om(plan) == ["battery"]


def test_a_pattern_is_in_no_plan_until_it_is_built(case):
    rows = [build(2032, "B", 5, plans="a"), change(2033, "build", "farm", mw=0, plans="a")]
    folder = planned(case, rows, plans="ab", renewables=PLANTS)
    a, b = (plan_of(folder, name) for name in "ab")
    assert [sorted(grid(plan, 2034).capacity_mw) for plan in (a, b)] == [["A", "B", "pv"], ["A", "pv"]]
    assert (a.steps, b.steps, [edit.row for edit in fixed_costs.unpriced(a)]) == ([2032], [], [2])


def test_a_conversion_is_bought_for_all_that_is_built(case):
    rows = [build(2030, "B", 30), change(2032, "convert", "B", value="gas", capital_usd_per_kw=100, life_years=2)]
    plan = plan_of(planned(case, rows))
    assert ([one.usd for one in fixed_costs.investments(plan)], grid(plan, 2032).units[1].fuel) == ([3e6], "gas")


def test_a_build_that_is_no_step_is_still_not_interpolated_over(case):
    plan = plan_of(planned(case, [build(2031, "B", 5, 2, step=False)]))
    assert (plan.steps, plan.timeline.turning_year(2030, 2034)) == ([], 2031)


def test_the_year_of_need_is_found_without_only_the_deferrable_vintages(case):
    """A and the first vintage carry 110 MW, and the load passes that in 2032."""
    rows = [build(2030, "B", 10, block_mw=10), build(2031, "B", 100, block_mw=10, deferrable=True)]
    study = gridworth.study(planned(case, rows, load=(104, 104), settings={"planning.load_growth": 0.04}))
    assert study.summary["plans"]["reference"]["capacity_need_year"] == 2032


def test_further_rows_act_as_if_they_ended_the_file(case):
    own = [change(2034, "retire", "A; B", capital_usd=10)]
    further = [
        Change(year=2031, action="build", names="farm", mw=5, life_years=2, capital_usd_per_kw=1),
        Change(year=2032, action="retire", names="B", capital_usd=3),
        Change(year=2032, action="set", names="A", key="units.min_mw", value="1.5"),
        Change(year=2033, action="add", names="gas", key="fuels"),
    ]
    folder = planned(case, own, renewables=PLANTS)
    plan = plan_of(folder).with_changes(further)
    (folder / "changes.csv").write_bytes(changes_csv(plan.changes))
    for one in (plan, plan_of(folder)):
        assert sorted((i.row, i.name, i.usd) for i in fixed_costs.investments(one)) == [
            (2, "A", 5),
            (3, "farm", 5000),
            (4, "B", 3),
        ]
        assert grid(one, 2032).capacity_mw == {"A": 100, "farm": 5, "pv": 10}
        assert (grid(one, 2032).units[0].min_mw, one.timeline.in_service(("fuels", "gas"), 2032)) == (1.5, False)


def test_a_plan_without_the_fleet_has_the_same_load_and_none_of_its_fixed_om(case):
    fleet = [plant("pv", 10, fixed_om_usd_per_kw_year=7)]
    plan = plan_of(planned(case, settings={"load.net_of": ["pv"]}, renewables=fleet))
    bare = plan.without_fleet().with_changes([Change(year=2031, action="retire", names="B")])
    assert (grid(bare, 2031).capacity_mw, grid(bare, 2031).load_mw.tolist()) == ({"A": 100}, [100, 100])
    assert [fixed_costs.fixed_om_usd(one, 2031) for one in (plan, bare)] == [70_000, None]
    assert bare.case_tables(2031).settings.fleet.resources == []


def test_a_value_in_another_unit_and_decimal_mark_is_written_plainly(case):
    folder = planned(case, settings={"files.decimal": ","})
    (folder / "changes.csv").write_text("year;action;names;key;value\n2031;set;A;units.min_mw;1.234,0 kW\n")
    (folder / "changes.csv").write_bytes(changes_csv(plan_of(folder).changes))
    assert grid(plan_of(folder), 2031).units[0].min_mw == approx(1.234)


AMOUNTS = st.none() | st.sampled_from([1.234, 1e-7, 1e9]) | st.floats(0, 1e9)
NOTES = st.sampled_from(["=1+1", "'a", "-5", "Total", 'a "b", c; d', "Oʻahu", "# x", "a\nb", "in kW", ""])
BUILDS = st.builds(
    Change,
    year=st.integers(2030, 2034),
    action=st.just("build"),
    names=st.just("=store"),
    mw=st.floats(0, 1e6),
    mwh=AMOUNTS,
    capital_usd_per_kw=AMOUNTS,
    capital_usd_per_kwh=AMOUNTS,
    capital_usd=st.none() | st.floats(0, 1e16),
    life_years=st.integers(1, 100),
    step=st.none() | st.booleans(),
    deferrable=st.booleans(),
    note=NOTES,
)


@pytest.mark.parametrize("decimal", [".", ","])
@given(rows=st.lists(BUILDS, max_size=4))
def test_written_rows_read_back_equal(case, decimal, rows):
    store = battery(1, 4, name="=store")
    folder = planned(case, years=(2030, 2030), settings={"files.decimal": decimal}, units=[A(), B()], storage=[store])
    (folder / "changes.csv").write_bytes(text := changes_csv(rows))
    assert plan_of(folder).changes == rows
    assert b",=" not in text

"""`blocks`, on paper. A gives 100 MW at $10/MWh and B 200 MW at $50/MWh, which are 1 and 5 cents a kWh."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import gridworth
from tests.paper import A, B, battery, command_here, plant, stamp, unit

SECOND_HOUR = {"valuation.periods": [{"name": "peak", "start_hour": 1, "end_hour": 2}, {"name": "off"}]}


def file(folder, block_mw=10, count=1, **options):
    return gridworth.blocks(folder, block_mw=block_mw, count=count, exact=True, **options)


def cents(result, period=None):
    rows = result.summary["blocks" if period else "block_totals"]
    return [row["cents_per_kwh"] for row in rows if row.get("period") == period]


def warned(result):
    return {one["code"]: one["figures"] for one in result.summary["warning_details"]}


def test_each_block_stands_on_those_before_it_and_is_a_tenth_of_the_peak(case):
    """At 07:00 B makes 25 MW: two blocks of 12.5. At 06:00 only A runs."""
    result = gridworth.blocks(case([80, 125], times=[stamp(6), stamp(7)]), count=3, exact=True)
    assert cents(result, "peak") == approx([5, 5, 1])
    assert cents(result, "off-peak") == approx([1, 1, 1])
    assert cents(result) == approx([3, 3, 1])
    last = {key: result.summary["blocks"][-1][key] for key in ("plan", "year", "block", "from_mw", "to_mw", "basis")}
    assert last == {"plan": "reference", "year": 2021, "block": 3, "from_mw": 25, "to_mw": 37.5, "basis": "current"}
    assert set(warned(result)) == {"filing_lacks_years", "capacity_plan_lacks_years", "filing_part_of_a_year"}


def test_a_large_grid_has_blocks_of_100_mw_and_a_larger_one_breaks_the_rule(case):
    folder = case([1500], [unit("big", 2000)])
    assert file(folder, None).summary["block_mw"] == 100
    assert warned(file(folder, 101))["block_larger_than_rule"]["largest_block_mw"] == 100


def test_reserve_that_is_sized_on_load_does_not_fall_with_the_purchase(case):
    """A holds 20 MW for a load of 100, so B must make 20. Were the load cut to 90, B would make 8, and not 10."""
    reserves = [{"name": "spin", "direction": "up", "load_fraction": 0.2}]
    assert cents(file(case([100], [A(reserves="spin"), B()], reserves=reserves))) == approx([5])


def test_a_purchase_is_forecast_and_is_no_inverter(case):
    """Wind may give half of 100 MW. It still may with the block, which so displaces A."""
    keys = {"frequency.max_inverter_share": 0.5, "uncertainty.day_ahead": True}
    result = file(case([100], renewables=[plant("purchase", 80, kind="wind")], settings=keys))
    assert cents(result) == approx([1])


def test_a_start_is_spread_over_the_hours_that_the_unit_then_runs(case):
    """The block avoids B's 3 hours, and its start: $60, 30 MMBtu and $30 to stop, or $40 for each of those hours."""
    peaker = B(initial_h=-9, start_cost_usd=60, start_fuel_mmbtu=30, shutdown_cost_usd=30, min_mw=5)
    result = file(case([110, 110, 110, 50], [A(), peaker], settings=SECOND_HOUR))
    assert cents(result, "peak") == approx([(500 + 40) / 100])
    assert cents(result, "off") == approx([(1000 + 80 + 100) / 300])


def test_what_storage_saves_at_the_peak_belongs_to_the_hours_that_charged_it(case):
    """A is full in the first hour, so the block goes into the battery, which gives 8.1 MWh in place of B's."""
    result = file(case([100, 150], storage=[battery(20, 50, initial_soc=0)], settings=SECOND_HOUR))
    assert cents(result, "off") == approx([0.81 * 5])
    assert cents(result, "peak") == approx([5])


def test_a_block_that_ends_the_need_for_storage_is_credited_with_the_charging(case):
    """Without it A charges 10 MWh for the peak's 8.1. The peak's block saves those $100, and 1.9 MWh of A."""
    result = file(case([50, 108.1], storage=[battery(20, 50, initial_soc=0)], settings=SECOND_HOUR))
    assert cents(result, "off") == approx([1])
    assert cents(result, "peak") == approx([1.19])


def test_water_that_the_purchase_holds_back_belongs_to_the_hour_that_held_it(case):
    """Hydro has 40 MWh. The first hour needs 20 beside A, and with the block 10, so 10 more displace B."""
    hydro = {"name": "hydro", "kind": "hydro", "max_mw": 50, "curve": []}
    budgets = [{"name": "lake", "resources": "hydro", "period": "case", "max_mwh": 40}]
    units = [A(), B(max_profile="up"), hydro]
    result = file(case([120, 190], units, budgets=budgets, profiles={"up": [0, 1]}, settings=SECOND_HOUR))
    assert (cents(result, "off"), cents(result, "peak")) == (approx([5]), approx([5]))


def test_a_block_that_leaves_storage_fuller_at_the_end_says_so(case):
    """Without it the battery gives 9 MWh beside A, which takes 10 from store. With it A gives 1 MWh less."""
    result = file(case([109], storage=[battery(20, 50, initial_soc=1, vom_usd_per_mwh=20)]))
    assert cents(result) == approx([(9 * 20 + 10) / 100])
    assert warned(result)["purchase_changes_stored_energy"]["added_mwh"] == approx(-10)


def test_fuel_that_is_paid_for_anyway_saves_nothing_in_the_hours_that_burn_it(case):
    fuels = [
        {"name": "oil", "price_usd_per_mmbtu": 1},
        {"name": "gas", "price_usd_per_mmbtu": 1, "take_or_pay_mmbtu_per_year": 8760 * 2000},
    ]
    result = file(case([50, 150], [A(fuel="gas"), B()], fuels=fuels, settings=SECOND_HOUR))
    assert (cents(result, "off"), cents(result, "peak")) == (approx([0]), approx([5]))


def test_energy_that_curtails_a_plant_or_ends_a_shortage_saves_nothing_and_says_so(case):
    """In the first hour A makes 4 MW beside the wind. In the second 3 MW is unserved."""
    wind = {"renewables": [plant("wind", 46, "breeze")], "profiles": {"breeze": [1, 0]}}
    result = file(case([50, 303], settings=SECOND_HOUR, **wind))
    assert (cents(result, "off"), cents(result, "peak")) == (approx([0.4]), approx([3.5]))
    assert warned(result)["purchase_not_absorbed"]["share"] == approx(6 / 20)
    assert warned(result)["purchase_changes_unserved_energy"]["added_mwh"] == approx(-3)


def test_on_a_network_the_purchase_follows_the_load_unless_a_bus_is_named(case):
    """A's bus has a fifth of the load, and its line to B's is full."""
    buses = [{"name": "west", "load_share": 0.2}, {"name": "east", "load_share": 0.8}]
    lines = [{"name": "tie", "from_bus": "west", "to_bus": "east", "reactance_pu": 0.1, "limit_mw": 30}]
    folder = case([100], [A(bus="west"), B(bus="east")], buses=buses, lines=lines)
    assert cents(file(folder)) == approx([0.2 * 1 + 0.8 * 5])
    assert cents(file(folder, overrides={"blocks.bus": "west"})) == approx([1])


def test_with_draws_of_outages_the_figure_is_their_mean(case):
    """The block displaces B in a draw that has A out, and A in the others."""
    keys = {"uncertainty.outage_draws": 4}
    result = file(case([50], [A(forced_outage_rate=0.5), B()], settings=keys))
    costs = [run["production_cost_usd"] for name, run in result.summary["runs"].items() if name.endswith("blocks_0")]
    out = costs.count(approx(2500))
    assert 0 < out < len(costs) == 4
    assert cents(result) == approx([(5 * out + 1 * (4 - out)) / 4])


def test_each_of_six_years_is_run_on_its_own_load_and_prices(case):
    """Load grows from 80 MW by 10% a year, and B makes 6.48 MW in 2033. Oil rises by $0.1 a year."""
    keys = {"planning.years": [2029, 2040], "planning.load_gwh": {"2029": 80 * 8.76, "2030": 80 * 8.76}}
    keys |= {"planning.load_growth": 0.1, "planning.fuel_prices.oil": {"2029": 0.9, "2040": 2}}
    result = file(case([80], settings=keys | {"blocks.current_year": 2030, "valuation.dollar_year": 2028}), None)
    assert result.summary["block_mw"] == approx(8)
    assert cents(result) == approx([1, 1.1, 1.2, 1.3 * (6.48 * 5 + 1.52) / 8, 1.4 * 5, 1.5 * 5])
    totals = result.summary["block_totals"]
    assert [(row["year"], row["basis"]) for row in totals[::5]] == [(2030, "current"), (2035, "projected")]
    assert result.summary["dollar_year"] == 2028
    assert not {"filing_lacks_years", "capacity_plan_lacks_years"} & set(warned(result))


def test_the_plan_for_capacity_gives_each_change_and_no_cost_that_the_case_lacks(case):
    def change(year, action, names, **cells):
        return {"year": year, "action": action, "names": names} | cells

    changes = [
        change(2031, "build", "battery", mw=5, capital_usd_per_kw=300, capital_usd_per_kwh=200, life_years=3),
        change(2032, "grow", "pv", key="renewables.capacity_mw", value=14, capital_usd_per_kw=1000, life_years=20),
        change(2033, "add", "C"),
        change(2040, "retire", "B"),
        change(2041, "retire", "C"),
    ]
    keys = {"planning.years": [2030, 2045], "blocks.years": 1, "valuation.fuel_escalation": 0.1}
    tables = {"renewables": [plant("pv", 10)], "storage": [battery(1, 4)], "changes": changes}
    result = file(case([80], [A(), B(), unit("C", 30, 20, vom_usd_per_mwh=4)], settings=keys, **tables))
    columns = ("year", "action", "name", "mw", "capital_usd_per_kw", "energy_cents_per_kwh")
    assert [tuple(row[key] for key in columns) for row in result.summary["capacity_plan"]] == [
        (2031, "enlarge", "pv", 2, 1000, None),
        (2031, "add", "battery", 5, 300 + 4 * 200, None),
        (2032, "enlarge", "pv", 2, 1000, None),
        (2033, "add", "C", 30, None, approx(2 * 1.1**3 + 0.4)),
        (2034, "retire", "battery", 5, None, None),
        (2040, "retire", "B", 200, None, None),
    ]
    assert warned(result)["addition_has_no_cost"]["names"] == ["C"]


def test_candidates_that_could_enter_within_the_filing_are_named(case):
    offer = {"name": "pv", "year": 2033, "capital_usd_per_kw": 1000, "life_years": 20}
    keys = {"planning.years": [2030, 2033], "blocks.years": 1}
    result = file(case([80], renewables=[plant("pv", 10)], candidates=[offer], settings=keys))
    assert warned(result)["candidates_not_chosen"]["names"] == ["pv"]
    assert warned(result)["capacity_plan_lacks_years"]["years"] == [2030, 2031, 2032, 2033]


PERIOD = st.fixed_dictionaries(
    {"name": st.sampled_from("abc"), "start_hour": st.integers(0, 23), "end_hour": st.integers(0, 24)},
    optional={"months": st.just([7])},
)


@settings(max_examples=6)
@given(st.lists(st.integers(20, 280), min_size=4, max_size=6), st.lists(PERIOD, min_size=1, max_size=3))
def test_periods_that_overlap_or_leave_hours_out_add_back_to_the_fall_in_cost(case, load, periods):
    """The hours cross from June into July."""
    peaker = B(initial_h=1, min_mw=20, start_cost_usd=70, start_fuel_mmbtu=40, shutdown_cost_usd=9)
    times = [stamp(22 + hour, "2021-06-30") for hour in range(len(load))]
    tables = {"storage": [battery(30, 60)], "settings": {"valuation.periods": periods}, "times": times}
    s = file(case(load, [A(), peaker], step=3, **tables), 15).summary
    before, after = (run["production_cost_usd"] for run in s["runs"].values())
    assert sum(row["hours"] for row in s["blocks"]) == len(load)
    assert sum(10 * row["cents_per_kwh"] * 15 * row["hours"] for row in s["blocks"]) == approx(before - after, abs=1e-3)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--block-mw", "0"], "block_mw"),
        (["--count", "0"], "count"),
        (["--plan", "oil"], "the case has no plans"),
        (["--set", "blocks.current_year=2030"], "the case is of 2021 alone"),
        (["--set", "blocks.bus=west"], "dispatched as one bus"),
        (["--set", "valuation.periods=[{name='peak', start_hour=25}]"], "start_hour"),
    ],
)
def test_bad_input_is_refused_with_its_place(case, words, said):
    done = command_here("blocks", case([80]), *words)
    assert done.returncode == 2
    assert said in done.stderr

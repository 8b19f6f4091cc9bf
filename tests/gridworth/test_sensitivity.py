"""A PV fleet displaces A: 10 MMBtu/MWh of $1 oil, with 100 kg of CO2 in each."""

import pytest
from pytest import approx

import gridworth
from tests.paper import A, B, column, flat_keys, plant, unit, year_of

SETTINGS = {"fleet.resources": ["pv"]} | flat_keys({"life_years": 1, "discount_rate": 0})
TOTAL = "hawaii_total_usd_per_mwh"


def test_only_a_change_of_dispatch_is_simulated_again(case):
    folder, started = case([80], renewables=[plant("pv", 10)], settings=SETTINGS), []
    vary = ["valuation.hedge_premium=0.1,0.2", "dispatch.fuel_price_factor=1,2", "adequacy.target_lole_days=0.2"]
    result = gridworth.sensitivity(folder, vary=vary, progress=lambda label, hours, _: hours or started.append(label))
    assert column(result, "sensitivity", TOTAL) == approx([10, 11, 12, 10, 20, 10])
    assert any("only one of them values hawaii hedge" in warning for warning in result.warnings)
    assert (result.summary["simulations"], len(started)) == (2, 4)


def test_grid_of_two_from_the_case_file(case):
    vary = {"valuation.hedge_premium": [0, 0.5], "load.scale": [1, 2]}
    settings = SETTINGS | {"sensitivity.vary": vary, "sensitivity.grid": True}
    result = gridworth.sensitivity(case([80], renewables=[plant("pv", 10)], settings=settings))
    assert column(result, "sensitivity", TOTAL) == approx([10, 10, 50, 15, 75])
    assert result.summary["simulations"] == 2


@pytest.mark.parametrize(
    ("vary", "grid"),
    [((), False), (["valuation.hedge_premium=0.1"], True), (["valuation.hedge_premium=0.1,lots"], False)],
)
def test_bad_variants_are_refused_before_any_run(case, vary, grid):
    folder = case([80], renewables=[plant("pv", 10)], settings=SETTINGS)
    with pytest.raises(gridworth.InputError):
        gridworth.sensitivity(folder, vary=vary, grid=grid, progress=lambda *_: pytest.fail("a run started"))


def test_carbon_price_in_dispatch_reorders_the_stack_and_is_counted_once(case):
    fuels = [{"name": "oil", "price_usd_per_mmbtu": 1, "co2_kg_per_mmbtu": 100}]
    fuels.append({"name": "gas", "price_usd_per_mmbtu": 1, "co2_kg_per_mmbtu": 10})
    settings = SETTINGS | {"dispatch.co2_usd_per_t": 20, "valuation.hedge_premium": 0.1}
    study = gridworth.study(
        case([80], [A(), unit("G", 100, 20, fuel="gas")], fuels=fuels, renewables=[plant("pv", 10)], settings=settings)
    )
    value = study.summary["plans"]["reference"]["levelized_usd_per_mwh"]
    assert year_of(study)["avoided_cost_usd_per_mwh"] == approx(24)  # gas, at 20 + 4 against oil's 10 + 20
    assert [value[name] for name in ("fuel", "emissions", "hedge", "total")] == approx([20, 4, 2, 26])


def test_integration_cost_is_shown_and_not_subtracted_again(case, tmp_path):
    settings = (
        SETTINGS | {"fleet.integration_cost": True} | flat_keys({"minnesota": {"discount_rate": 0, "inflation": 0}})
    )
    reserves = [{"name": "up", "direction": "up", "variable_fraction": 0.5}]
    # With 20 MW of PV, A backs off 10 MW for reserve, and B makes them up at $40 more.
    folder = case(
        [150], [A(reserves="up"), B()], renewables=[plant("pv", 20, kind="solar")], reserves=reserves, settings=settings
    )
    study = gridworth.study(folder, out=tmp_path / "out")
    assert (year_of(study)["integration_cost_usd"], year_of(study)["avoided_cost_usd"]) == approx((400, 600))
    assert study.summary["plans"]["reference"]["levelized_usd_per_mwh"]["total"] == approx(30)
    assert study.tables["minnesota/calculation_table"].loc["Solar Integration Cost"].iloc[0] == approx(-0.02)
    assert gridworth.audit(tmp_path / "out").summary["ok"]

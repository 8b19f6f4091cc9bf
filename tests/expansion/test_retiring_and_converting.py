"""Retirements, conversions and fuel contracts, and the capital that one choice strands of another."""

import pytest

import gridworth
from tests.expansion.grids import SUN, WIND, YEAR_H, M, costs, expanded, fuel, may, offer, offering, oil, taken
from tests.paper import battery, unit

FUELS = [fuel("oil"), fuel("gas", 0.5, terminal_usd_per_year=M)]


def test_a_hybrid_retires_whole(case):
    """It saves $438,000 of oil, and costs $600,000."""
    om = {"fixed_om_usd_per_kw_year": 300}
    tables = {"renewables": [SUN | om], "storage": [battery(1, 1, 1, **om)]}
    site = {"name": "site", "plant": "sun", "store": "battery", "limit_mw": 1}
    plan = expanded(case, [may("retire", "site")], hybrids=[site], **tables)
    assert taken(plan, "retire") == [(2030, "site")]
    assert costs(plan, 8.76 * M)


def test_the_worse_of_two_like_units_retires(case):
    terms = {"a": (100, 99), "b": (94, 100), "c": (150, 0), "d": (200, 0), "e": (300, 0)}
    units = [unit(name, 10, usd, min_mw=1, fixed_om_usd_per_kw_year=om) for name, (usd, om) in terms.items()]
    plan = expanded(case, [may("retire", "a"), may("retire", "b")], units=units)
    assert taken(plan, "retire") == [(2030, "a")]
    assert costs(plan, 9.2344 * M)


def test_a_budget_goes_with_a_unit_that_could_also_be_converted(case):
    rows = [may("retire", "dear"), may("convert", "dear", fuels="gas")]
    budget = {"name": "deal", "resources": "dear", "period": "year", "min_mwh": 5 * YEAR_H}
    tables = {"units": [oil(), unit("dear", 10, 200)], "fuels": [fuel("oil"), fuel("gas", 0.9)], "budgets": [budget]}
    assert costs(expanded(case, rows, **tables), 8.76 * M)


@pytest.mark.slow
def test_a_contract_is_renewed_as_it_ends_and_the_plan_can_be_read_back(case):
    rows = [may("build", "gas", life_years=2, capital_usd=2 * M)]
    folder = offering(case, rows, (2030, 2033), units=[oil(other_fuels="gas")], fuels=FUELS)
    result = gridworth.expand(folder)
    assert costs(result.summary["plans"]["reference"], 4 * (4.38 + 1 + 1) * M)
    assert "resources_outlive_their_life" not in [one["code"] for one in result.summary["warning_details"]]
    (folder / "candidates.csv").unlink()
    result.tables["changes"].to_csv(folder / "changes.csv")
    assert gridworth.dispatch(folder, year=2033).summary["fuel_mmbtu_by_fuel"]["gas"] == pytest.approx(2000)


def test_a_conversion_that_the_end_of_its_contract_would_strand_is_not_made(case):
    """Two years of gas save $6.76 million. The conversion's charges are $3 million, but it costs $10 million."""
    rows = [may("build", "gas", life_years=2, last_year=2030)]
    rows += [may("convert", "old", fuels="gas; oil", capital_usd_per_kw=500, life_years=10)]
    assert costs(expanded(case, rows, (2030, 2032), fuels=FUELS), 3 * 8.76 * M)


@pytest.mark.slow
def test_a_converted_unit_is_kept_if_retiring_it_would_strand_more_than_it_saves(case):
    """In the second year it is idle. Retiring it saves $1 million of O&M, and brings in $4 million of capital."""
    rows = [may("convert", "a", fuels="gas", capital_usd_per_kw=500, life_years=10), may("retire", "a")]
    tables = {"units": [oil(), unit("a", 10, 100, fixed_om_usd_per_kw_year=100)], "renewables": [WIND]}
    rows, fuels = [*rows, offer("wind", 10, year=2031)], [fuel("oil"), fuel("gas", 0.5)]
    plan = expanded(case, rows, (2030, 2031), fuels=fuels, **tables)
    assert taken(plan, "retire") == []
    assert costs(plan, (4.38 + 2 * 1.5 + 0.1) * M)

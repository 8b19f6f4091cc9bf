"""Grids for capacity expansion that are small enough for paper.

Unless a test says otherwise: a flat 10 MW, a discount rate of 0, lives of one year, no outages, and 20 MW of oil at
$100/MWh and 10 t of CO2 a MWh. However few the hours, they stand for a year, so oil alone costs $8.76 million.
"""

import pytest

import gridworth
from tests.paper import flat_keys, plant, stamp, unit

YEAR_H, M = 8760, 1e6
WIND, SUN = plant("wind", 1, kind="wind"), plant("sun", 1, "sun", "solar")


def oil(max_mw=20, usd_per_mwh=100, **columns):
    return unit("old", max_mw, usd_per_mwh, **columns)


def offer(name, usd_per_kw, life_years=1, **columns):
    return {"name": name, "capital_usd_per_kw": usd_per_kw, "life_years": life_years} | columns


def may(action, name, **columns):
    return {"name": name, "action": action} | columns


def fuel(name, usd_per_mmbtu=1, **columns):
    return {"name": name, "price_usd_per_mmbtu": usd_per_mmbtu, "co2_kg_per_mmbtu": 100} | columns


def offering(case, candidates, years=(2030,), load=(10, 10), keys=None, value=None, start="2021-01-01", **tables):
    """The sun shines in the first half of each day, or of the case if that is shorter."""
    hours, day_h = range(len(load)), min(len(load), 24)
    settings = {"planning.years": list(years), "planning.gap": 1e-3}
    settings |= flat_keys({"life_years": years[-1] - years[0] + 1, "discount_rate": 0} | (value or {}))
    profiles = {"sun": [int(hour % day_h < day_h / 2) for hour in hours]} | tables.pop("profiles", {})
    tables = {"units": [oil()], "step": day_h, "times": [stamp(hour, start) for hour in hours]} | tables
    return case(list(load), settings=settings | (keys or {}), profiles=profiles, candidates=candidates, **tables)


def expanded(*args, **others):
    return gridworth.expand(offering(*args, **others)).summary["plans"]["reference"]


def built(plan, name, size="mw"):
    """In each decision year."""
    return [own[name][size] for own in plan["builds"].values()]


def taken(plan, action):
    return [(row["year"], *row["names"]) for row in plan["changes"] if row["action"] == action]


def total_usd(system):
    return system["present_value_usd"]["total"]


def costs(plan, usd, rel=1e-4):
    """As minimized, as planned and as simulated."""
    found = [plan["objective_usd"], total_usd(plan["planned"]), total_usd(plan["system"])]
    assert found == pytest.approx([usd] * 3, rel=rel)
    assert plan["bound_usd"] <= usd * (1 + rel)
    return True


def about(*figures):
    return pytest.approx(list(figures), rel=1e-4, abs=2e-3)


def refusal(*args, **others):
    with pytest.raises(gridworth.InputError) as caught:
        expanded(*args, **others)
    (problem,) = caught.value.problems
    return problem

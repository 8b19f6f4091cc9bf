"""Each kind of resource and contract in the planning model, against paper and against the dispatch."""

import pytest

from tests.expansion.grids import SUN, WIND, YEAR_H, M, about, built, costs, expanded, fuel, offer, oil
from tests.gridworth.plans import build, change
from tests.paper import battery, outage, unit

CHEAP_WIND, DEAR_WIND = [offer("wind", 100)], [offer("wind", 2000)]
BIO = [fuel("oil"), fuel("bio", 1.5, renewable=True, co2_kg_per_mmbtu=0)]
BUSES = [{"name": name, "load_share": 1} for name in "xy"]
CABLE = {"name": "cable", "from_bus": "x", "to_bus": "y", "limit_mw": 2}
ISLANDS = {"buses": BUSES, "units": [oil(bus="y")], "renewables": [WIND | {"bus": "x"}]}


def hybrid(**columns):
    site = {"name": "site", "plant": "sun", "store": "battery", "limit_mw": 1} | columns
    return {"hybrids": [site], "renewables": [SUN], "storage": [battery(1, 1, 1)]}


def other(name, kind, **columns):
    return {"name": name, "kind": kind, "max_mw": 1, "curve": []} | columns


def water(period, mwh, resources="dam"):
    budget = {"name": "water", "resources": resources, "period": period, "max_mwh": mwh}
    return {"units": [oil(), other("dam", "hydro", max_mw=10)], "budgets": [budget]}


def target(share):
    return {"fuels": BIO, "keys": {"planning.renewable_target.2030": share}}


# The candidates, the rest of the case, the MW built of the first candidate, and the cost in millions.
QUICK = {
    "a hybrid's connection": ([offer("site", 100)], hybrid(limit_mw=0.5), 20, 2),
    "a budget that a pattern shares": (
        [offer("new", 100)],
        water("year", 4 * YEAR_H, "gone; new")
        | {"units": [oil(), unit("gone", 1), unit("new", 1)], "changes": [change(2030, "retire", "gone")]},
        4,
        0.4 + 0.3504 + 5.256,
    ),
    "renewable fuel by choice": (DEAR_WIND, target(0.4) | {"units": [oil(other_fuels="bio")]}, 0, 10.512),
}
SLOW = {
    "a cable": (CHEAP_WIND, ISLANDS | {"links": [CABLE]}, 7, 3.328),
    "clipping": ([offer("site", 100, capital_usd_per_kwh=10)], hybrid(clipped_profile="sun"), 10, 1.1),
    "a line": (CHEAP_WIND, ISLANDS | {"lines": [CABLE | {"reactance_pu": 0.1}]}, 7, 3.328),
    "take-or-pay": (CHEAP_WIND, {"fuels": [fuel("oil", take_or_pay_mmbtu_per_year=600 * YEAR_H)]}, 4, 5.656),
    "a fuel's cap": (DEAR_WIND, {"fuels": [fuel("oil", max_mmbtu_per_year=600 * YEAR_H)]}, 4, 13.256),
    "a blend": (DEAR_WIND, target(0.6) | {"units": [oil(blend_fuel="bio", blend_share=0.2)]}, 5, 14.818),
    "only renewable fuel": (DEAR_WIND, target(1) | {"units": [oil(other_fuels="bio")]}, 0, 13.14),
    "a daily budget": (CHEAP_WIND, water("day", 4 * 24), 6, 0.6),
    "a monthly budget": (CHEAP_WIND, water("month", 4 * 24 * 31), 6, 0.6),
    "a yearly budget": (CHEAP_WIND, water("year", 4 * YEAR_H), 6, 0.6),
    "a limit on cycles": (
        [offer("battery", 10, capital_usd_per_kwh=10), offer("sun", 100)],
        {"renewables": [SUN], "storage": [battery(1, 4, 1, cycles_per_day=6)]},
        10,
        0.1 + 0.2 + 2,
    ),
    "flexible load": (
        [offer("sun", 100)],
        {"load": [10] * 4, "profiles": {"sun": [1, 0, 1, 0]}, "renewables": [SUN]}
        | {"flexible_loads": [{"name": "cars", "capacity_mw": 4, "profile": 0.5, "delay_h": 1, "advance_h": 1}]},
        12,
        1.2 + 3.504,
    ),
    "prices below zero": (
        [offer("deal", 100)],
        {"units": [oil(), other("deal", "purchase", price_profile="usd")], "profiles": {"usd": [-20, 300]}},
        10,
        1 - 0.876 + 4.38,
    ),
    "demand response": (
        [offer("shed", 100, max_mw=2)],
        {"units": [oil(), other("shed", "demand_response", vom_usd_per_mwh=50)]},
        2,
        0.2 + 0.876 + 7.008,
    ),
    "maintenance": (
        [offer("new", 100)],
        {"units": [oil(), unit("new", 1, 100)], "start": "2021-06-01", "outages": [outage("old", 1, 2)]},
        10,
        9.76,
    ),
    "a written build": ([offer("wind", 100, max_mw=8)], {"changes": [build(2030, "wind", 4, 1)]}, 4, 0.4 + 1.752),
    "an hour with no load": (CHEAP_WIND, {"load": (0, 5)}, 5, 0.5),
    "no unit": (CHEAP_WIND, {"units": []}, 10, 1),
    "a leap year": ([offer("wind", 877)], {"start": "2024-03-01"}, 10, 8.77),
}


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW)])
def test_on_paper(case, name):
    rows, tables, mw, millions = (QUICK | SLOW)[name]
    plan = expanded(case, rows, **{"renewables": [WIND] * (rows[0]["name"] == "wind")} | tables)
    assert built(plan, rows[0]["name"]) == about(mw)
    assert costs(plan, millions * M)


@pytest.mark.slow
def test_a_hybrid_is_built_for_what_degradation_leaves_of_it(case):
    rows = [offer("site", 100, 2, last_year=2030)]
    plan = expanded(case, rows, (2030, 2031), value={"degradation": 0.1}, **hybrid())
    assert costs(plan, 2 * M / 0.9)

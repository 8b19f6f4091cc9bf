"""Reserves, frequency security and the rules between units, as the planning model holds a build to them."""

import pytest

from tests.expansion.grids import WIND, M, about, built, costs, expanded, offer, oil
from tests.paper import battery, unit

NEW, CHEAP_WIND, BATTERY = [offer("new", 100)], [offer("wind", 100)], [offer("battery", 100, capital_usd_per_kwh=100)]
BUSES = [{"name": name, "load_share": 1, "zone": name} for name in "xy"]
CABLE = [{"name": "cable", "from_bus": "x", "to_bus": "y", "limit_mw": 20}]


def reserve(direction="up", **columns):
    return {"reserves": [{"name": "spare", "direction": direction} | columns]}


def engines(mw=5, **usd_per_mwh):
    return [unit(name, mw, usd, min_mw=1, reserves="spare") for name, usd in usd_per_mwh.items()]


# The candidates, the rest of the case, the MW built of the first candidate, and the cost in millions.
QUICK = {
    "the largest unit, among units like the new one": (
        [offer("new", 100, block_mw=5)],
        {"units": engines(a=100, b=100, new=100)} | reserve(largest_unit=True),
        5,
        9.26,
    ),
    "a new unit that is only a little better": (
        [offer("new", 10)],
        {"units": engines(a=100, b=100, c=150, d=200, e=300, f=400, g=500, new=94)} | reserve(),
        10,
        0.1 + 8.2344,
    ),
    "a cheap unit that requires a dear one": (
        [offer("wind", 525.6)],
        {"units": [unit("turbine", 10, 200, min_mw=4), unit("steam", 6, requires="turbine")]},
        10,
        5.256,
    ),
    "a plant of any size is one unit of a group": (
        NEW,
        {"units": [oil(min_mw=4), unit("b", 5, 100, min_mw=3), unit("new", 1, 50, min_mw=0.1)]}
        | {"groups": [{"name": "steam", "units": "old; b; new", "min_on": 2}]},
        7,
        0.7 + 3.066 + 2.628,
    ),
}
SLOW = {
    "a new unit that requires a dear one": (
        NEW,
        {"units": [oil(), unit("turbine", 10, 400, min_mw=10), unit("new", 6, requires="turbine")]},
        0,
        8.76,
    ),
    "downward reserve": (CHEAP_WIND, {"units": [oil(reserves="spare")]} | reserve("down", base_mw=3), 7, 3.328),
    "non-spinning reserve": (
        NEW,
        {"units": [oil(), unit("new", 1, 200, min_mw=1, quick_start=True, reserves="spare")]}
        | reserve(base_mw=3, kind="non_spinning"),
        3,
        9.06,
    ),
    "a zone's reserve": (
        NEW,
        {"units": [oil(bus="y"), unit("new", 1, 200, bus="x", reserves="spare")], "buses": BUSES, "links": CABLE}
        | reserve(load_fraction=0.4, zone="x"),
        2,
        8.96,
    ),
    "reserve from storage": (
        BATTERY,
        {"storage": [battery(1, 4, 1, reserves="spare")]} | reserve(base_mw=3, duration_minutes=30),
        3,
        0.3 + 0.15 + 8.76,
    ),
    "inertia": (BATTERY, {"storage": [battery(1, 4, inertia_s=5)], "keys": {"frequency.min_inertia_mws": 20}}, 4, 9.16),
    "the inverter cap": (CHEAP_WIND, {"keys": {"frequency.max_inverter_share": 0.6}}, 6, 4.104),
    "a group": (
        CHEAP_WIND,
        {"units": [oil(min_mw=4)], "groups": [{"name": "g", "units": "old", "min_on": 1}]},
        6,
        4.104,
    ),
    "a floor": (CHEAP_WIND, {"groups": [{"name": "g", "units": "old", "min_mw": 4}]}, 6, 4.104),
    "must-run": (NEW, {"load": (4, 10), "units": [oil(), unit("new", 1, min_mw=1, must_run=True)]}, 4, 3.3784),
}


@pytest.mark.parametrize("name", [*QUICK, *(pytest.param(name, marks=pytest.mark.slow) for name in SLOW)])
def test_on_paper(case, name):
    rows, tables, mw, millions = (QUICK | SLOW)[name]
    plan = expanded(case, rows, **{"renewables": [WIND] * (rows[0]["name"] == "wind")} | tables)
    assert built(plan, rows[0]["name"]) == about(mw)
    assert costs(plan, millions * M)
    assert "largest" not in name or not plan["corrections"]  # which would hide a fault in that rule

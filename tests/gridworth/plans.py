"""A plan small enough for paper. Its two hours stand for a year, so 100 MW on A costs $8.76 million."""

import gridworth
from systems.reading.folder import read_case
from tests.paper import flat_keys, plant

YEAR_H = 8760
FUELS = [
    {"name": "oil", "price_usd_per_mmbtu": 1, "co2_kg_per_mmbtu": 100},
    {"name": "gas", "price_usd_per_mmbtu": 0.5, "co2_kg_per_mmbtu": 50},
]


def planned(case, changes=(), years=(2030, 2034), plans=(), settings=None, value=None, load=(90, 90), **tables):
    """The fleet is 10 MW that never stops."""
    keys = {"fleet.resources": ["pv"], "planning.years": list(years)} | {f"plans.{name}": {} for name in plans}
    keys |= flat_keys({"life_years": years[-1] - years[0] + 1, "discount_rate": 0} | (value or {}))
    tables = {"renewables": [plant("pv", 10)], "fuels": FUELS} | tables
    return case(list(load), settings=keys | (settings or {}), changes=list(changes), **tables)


def change(year, action, names="", key="", value="", **columns):
    return {"year": year, "action": action, "names": names, "key": key, "value": value} | columns


def build(year, name, mw, life_years=30, **columns):
    return change(year, "build", name, mw=mw, life_years=life_years) | columns


def plan_of(folder, name="reference"):
    return read_case(folder).plans[name]


def doubts(folder):
    """The warnings of `check`, but for that on the price of this gas."""
    return [one for one in gridworth.check(folder).summary["unlikely"] if one["column"] != "price_usd_per_mmbtu"]


def yearly(study, table, name, plan="reference"):
    return study.tables[f"{plan}/{table}_by_year"][name].tolist()

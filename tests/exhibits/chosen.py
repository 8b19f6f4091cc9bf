"""A plan that chooses what to build, small enough for paper."""

from tests.exhibits.studies import NAMES
from tests.gridworth.plans import FUELS
from tests.paper import flat_keys, plant, write_case

WIND = NAMES[3]


def on_paper(folder, value=None, settings=None, candidates=None, load=(90, 90), **tables):
    """Two hours stand for a year. The fleet's steady 10 MW defers 10 MW of wind, at $50,000 a MW-year."""
    keys = {"fleet.resources": ["pv"], "planning.years": [2030, 2031], "planning.meet_adequacy": False}
    keys |= flat_keys({"life_years": 2, "discount_rate": 0} | (value or {})) | (settings or {})
    grid = {"renewables": [plant("pv", 10), plant(WIND, 1)], "fuels": FUELS}
    offers = [{"name": WIND, "capital_usd_per_kw": 1000, "life_years": 20}] if candidates is None else candidates
    return write_case(folder, list(load), settings=keys, candidates=offers, **grid | tables)

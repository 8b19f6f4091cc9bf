"""Plans that have something to choose, small enough for paper. Four hours stand for a year."""

from tests.gridworth.plans import FUELS, change
from tests.paper import A, B, battery, flat_keys, plant, unit

CANDIDATES = [
    {"name": "wind", "capital_usd_per_kw": 6000, "life_years": 20, "max_mw": 70, "max_mw_per_year": 20},
    {"name": "ct", "capital_usd_per_kw": 300, "life_years": 15, "block_mw": 10, "max_mw": 20},
    {"name": "battery", "capital_usd_per_kw": 900, "capital_usd_per_kwh": 900, "life_years": 10},
]
MONEY = {"life_years": 4, "discount_rate": 0.08, "om_escalation": 0.02, "inflation": 0.02, "loss_rate": 0.05}
KEYS = {
    "fleet.resources": ["pv"],
    "planning.years": [2030, 2032],
    "planning.load_growth": 0.02,
    "planning.renewable_target": {"2032": 0.25},
    "planning.co2_cap_t": {"2030": 3_000_000},
    **flat_keys(MONEY),
}


def choosing(case, settings=None, **tables):
    """Load past A's 100 MW falls to B at $50/MWh, so both blocks of the turbine at $15/MWh pay.

    Wind is built only for the target, and needs more than the 40 MW that 2032 allows. The battery is never built.
    """
    grid = {
        "units": [
            A(fixed_om_usd_per_kw_year=10, vom_usd_per_mwh=1),
            B(fixed_om_usd_per_kw_year=5),
            unit("ct", 10, 30, fuel="gas", fixed_om_usd_per_kw_year=8),
        ],
        "renewables": [
            plant("pv", 10, distributed=True, fixed_om_usd_per_kw_year=20),
            plant("wind", 1, "breeze", fixed_om_usd_per_kw_year=30),
        ],
        "storage": [battery(1, 4, initial_soc=0, fixed_om_usd_per_kw_year=10)],
        "fuels": FUELS,
        "profiles": {"breeze": [0.9, 0.5, 0.6, 0.8]},
        "changes": [change(2030, "set", "B", "units.vom_usd_per_mwh", 2)],
        "candidates": CANDIDATES,
    }
    return case([120, 180, 160, 140], settings=KEYS | (settings or {}), **grid | tables)


def one_year(case, settings=None, **tables):
    """The quickest: no target, and only the turbine and the wind on offer."""
    keys = {"planning.years": [2030], "planning.meet_adequacy": False, "valuation.life_years": 1}
    keys |= dict.fromkeys(("planning.renewable_target", "planning.co2_cap_t"))
    return choosing(case, keys | (settings or {}), **{"candidates": CANDIDATES[:2], "storage": []} | tables)


def system_usd(result):
    return result.summary["plans"]["reference"]["system"]["present_value_usd"]["total"]


def codes(result):
    return [one["code"] for one in result.summary["warning_details"]]

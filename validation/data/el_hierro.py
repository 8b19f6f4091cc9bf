"""The reference case of El Hierro. The pumped storage, reserve, outage rates and heat content are assumed."""

from validation.data.case_files import BuiltCase, Row

FILES = tuple(f"data/el-hierro/{months}_18.csv" for months in ("Jan_Mar", "Apr_Jun", "Oct_Dec"))
_FIRST_HALF = f'["../../{FILES[0]}", "../../{FILES[1]}"]'
SETTINGS = f"""\
format = 1
name = "El Hierro, January to June 2018 (money is in euros)"
timezone = "Atlantic/Canary"
load = {{ file = {_FIRST_HALF}, column = "demand", unit = "MW" }}
profiles.wind = {{ file = {_FIRST_HALF}, column = "wind", unit = "MW", rating_mw = 11.5 }}
"""
MMBTU_PER_THERMIE = 0.003968
# Llanos Blancos, from annex XIII of Spain's Real Decreto 738/2015: minimum and net MW, the fuel curve's three
# coefficients in thermies, and variable O&M in euros.
DIESELS = {
    1: (0.29, 1.07, 347.82, 2189.28, 57.43, 83.8014),
    11: (0.44, 0.88, 413.31, 1778.65, 174.99, 81.0468),
    12: (0.48, 1.07, 693.68, 1762.03, 127.38, 69.4708),
    13: (0.48, 1.07, 693.68, 1762.03, 127.38, 69.3529),
    14: (0.48, 1.26, 622.56, 1765.84, 72.6, 66.5528),
    15: (0.48, 1.36, 622.56, 1765.84, 72.6, 62.874),
    16: (0.91, 1.9, 865.97, 1678.83, 81.52, 46.0914),
    17: (0.91, 1.9, 865.97, 1678.83, 81.52, 46.0753),
    9: (0.29, 0.67, 104.77, 2697.39, 194.85, 109.203),
}
# The thermies and euros of a start, for the two newest units and for the rest.
NEW_START, OLD_START = (5075, 72.7117), (2791, 70.6143)


def el_hierro() -> BuiltCase:
    storage: Row = {"name": "gorona", "power_mw": 6, "energy_mwh": 225, "round_trip_efficiency": 0.6}
    tables: dict[str, list[Row]] = {
        "units": list(map(_unit, DIESELS)),
        "fuels": [{"name": "diesel", "price_usd_per_mmbtu": 15.53, "co2_kg_per_mmbtu": 78}],
        "renewables": [{"name": "wind", "kind": "wind", "capacity_mw": 11.5, "profile": "wind"}],
        "reserves": [{"name": "spin", "direction": "up", "base_mw": 2.3}],
        "storage": [{**storage, "initial_soc": 0.5, "reserves": "spin"}],
    }
    return BuiltCase(SETTINGS, tables)


def _unit(number: int) -> Row:
    min_mw, max_mw, a, b, c, vom = DIESELS[number]
    start_thermies, start_cost = NEW_START if number in (16, 17) else OLD_START
    thermies = {"fuel_a_mmbtu_per_h": a, "fuel_b_mmbtu_per_mwh": b, "fuel_c_mmbtu_per_mwh2": c}
    thermies["start_fuel_mmbtu"] = start_thermies
    return {
        **{"name": f"LB{number}", "group": "diesel", "fuel": "diesel", "min_mw": min_mw, "max_mw": max_mw},
        **{column: round(heat * MMBTU_PER_THERMIE, 4) for column, heat in thermies.items()},
        **{"start_cost_usd": start_cost, "vom_usd_per_mwh": vom, "forced_outage_rate": 0.08, "reserves": "spin"},
    }

"""The reference case for capacity expansion. Its hours come from `rps_study`, and all else is assumed."""

from pathlib import Path

from validation.data import rps_study
from validation.data.case_files import BuiltCase, Row

SETTINGS = """\
format = 1
name = "What to build on a simplified Oʻahu, for one year"
timezone = "Pacific/Honolulu"
fleet.resources = ["rooftop_pv"]
planning.years = [2030]
plans.least_cost = {}
valuation = { life_years = 1, discount_rate = 0.06 }
"""
FIXED_OM = "fixed_om_usd_per_kw_year"


def oahu_expansion(folder: Path) -> BuiltCase:
    """Three units with straight fuel curves, so that its optimum is that of a linear program."""
    hours = (row for row in rps_study.hours(folder) if "-02-29" not in str(row["time"]))
    tables: dict[str, list[Row]] = {
        "hourly": [{**row, "time": str(row["time"]).replace("2020", "2021", 1)} for row in hours],
        "fuels": _rows(("name", "price_usd_per_mmbtu"), ("LSFO", 17), ("Diesel", 20)),
        "units": _rows(
            ("name", "fuel", "max_mw", "fuel_a_mmbtu_per_h", "fuel_b_mmbtu_per_mwh", "vom_usd_per_mwh"),
            ("combined_cycle", "LSFO", 208, 0, 8.6, 4),
            ("steam", "LSFO", 770, 0, 10.3, 6),
            ("turbines", "Diesel", 400, 0, 13, 10),
        ),
        "renewables": _rows(
            ("name", "kind", "capacity_mw", "profile", FIXED_OM),
            ("rooftop_pv", "solar", 300, "distributed_pv", 0),
            ("new_pv", "solar", 1, "central_pv", 22),
            ("new_wind", "wind", 1, "wind", 45),
        ),
        "storage": _rows(
            ("name", "power_mw", "energy_mwh", "round_trip_efficiency", FIXED_OM), ("new_battery", 1, 4, 0.88, 10)
        ),
        "candidates": _rows(
            ("name", "year", "capital_usd_per_kw", "capital_usd_per_kwh", "life_years", "max_mw"),
            ("new_pv", 2030, 1700, "", 30, ""),
            ("new_wind", 2030, 2600, "", 25, 300),
            ("new_battery", 2030, 350, 260, 15, ""),
        ),
    }
    return BuiltCase(SETTINGS, tables)


def _rows(columns: tuple[str, ...], *rows: tuple[str | float, ...]) -> list[Row]:
    return [dict(zip(columns, row, strict=True)) for row in rows]

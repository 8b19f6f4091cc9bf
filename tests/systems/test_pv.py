import numpy as np
import pandas as pd
import pytest
from pytest import approx

from systems.pv.design import ArrayDesign
from systems.pv.model import ac_per_rated_dc
from systems.reading.folder import read_case
from tests.paper import plant, stamp

DAY = [stamp(hour, "2021-03-20") for hour in range(24)]
# On the equator and its zone's meridian, at the equinox.
NSRDB = (
    "Source,Latitude,Longitude,Time Zone\nNSRDB,0,-150,-10\nYear,Month,Day,Hour,Minute,DNI,DHI,Temperature,Wind Speed\n"
)
LOSSLESS = {"losses": 0, "temperature_coefficient": 0, "dc_ac_ratio": 0.8, "rating": "dc"}


def pv_case(case, profile, files=(), times=DAY, zone="Pacific/Honolulu"):
    keys = {"timezone": zone, "profiles.sun": profile}
    folder = case([100] * len(times), times=times, renewables=[plant("pv", 1, "sun", "solar")], settings=keys)
    for name, text in dict(files).items():
        (folder / name).write_text(text)
    return read_case(folder)


def shape(case, files=(), **profile):
    beam = NSRDB + "".join(f"2021,3,20,{hour},30,{800 * (6 < hour < 18)},0,25,1\n" for hour in range(24))
    return pv_case(case, {"weather": "sky.csv"} | profile, {"sky.csv": beam} | dict(files)).system.available_mw["pv"]


def year_in(year, zone):
    return pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", tz=zone).strftime("%Y-%m-%d %H:%M").tolist()


def test_against_pvwatts(case, shared):
    """That version's standard module loses 0.47% a degree."""
    file = shared / "data/user-files/pvwatts_old_denver_4kw.csv"
    design = {"tilt_deg": 20, "azimuth_deg": 180, "losses": 0.1408, "inverter_efficiency": 0.96, "dc_ac_ratio": 1.2}
    ours, theirs = (
        pv_case(case, profile, times=year_in(2021, "UTC"), zone="Etc/GMT+7").system.available_mw["pv"] * 4 / 1.2
        for profile in ({"weather": str(file), "temperature_coefficient": -0.0047} | design, {"file": str(file)})
    )
    assert theirs.sum() == approx(6023.671)
    assert ours.sum() == approx(6023.671, rel=0.03)
    ours, theirs = ours.reshape(-1, 24), theirs.reshape(-1, 24)
    assert ours.mean(axis=0).argmax() == theirs.mean(axis=0).argmax()
    same_hour = (ours.argmax(axis=1) == theirs.argmax(axis=1)).mean()
    print(f"{ours.sum():,.0f} kWh; the peak is in the same hour on {same_hour:.1%} of days")
    assert same_hour > 0.9


def test_losses_come_off_before_clipping():
    design = ArrayDesign(dc_ac_ratio=1.5, losses=0.1, inverter_efficiency=1)
    assert 150 * ac_per_rated_dc(np.array([1.0]), design) == approx([100])


def on_paper(zenith_deg, tilt_deg, incidence_deg):
    """The beam of 800 W/m2, and what the ground reflects of it, through a 96% inverter."""
    zenith, tilt, incidence = np.cos(np.radians([zenith_deg, tilt_deg, incidence_deg]))
    return approx(0.8 * (incidence + 0.2 * zenith * (1 - tilt) / 2) * 0.96, rel=0.01)


def test_geometry_on_the_equator(case):
    """The sun passes overhead at 12:07, so at 08:30 it is 54° from the zenith, in the east."""
    assert shape(case, tracking="dual_axis", **LOSSLESS)[8] == on_paper(54, 54, 0)
    assert shape(case, tilt_deg=54, azimuth_deg=90, **LOSSLESS)[8] == on_paper(54, 54, 0)
    assert shape(case, tracking="single_axis", **LOSSLESS)[8] == on_paper(54, 45, 9)
    assert shape(case, tilt_deg=0, **LOSSLESS)[10] == on_paper(24.3, 0, 24.3)


def test_rating_conventions(case):
    dc = shape(case, rating="dc", losses=0.15, inverter_efficiency=0.95)
    assert shape(case, losses=0.15, inverter_efficiency=0.95) == approx(dc * 1.2)
    assert shape(case, rating="minnesota", losses=0.15, inverter_efficiency=0.95) == approx(dc / (0.9 * 0.95 * 0.85))


def test_listed_systems_and_a_mix_are_sums_over_summed_ratings(case):
    east, west = (shape(case, azimuth_deg=azimuth, rating="dc") for azimuth in (90, 270))
    mix = [{"share": 3, "azimuth_deg": 90}, {"share": 1, "azimuth_deg": 270}]
    assert shape(case, mix=mix, rating="dc") == approx(0.75 * east + 0.25 * west)
    systems = {"list.csv": "DC kW,Inverter kW,Azimuth (degrees)\n12,10,90\n24,,90\n12,10,270"}
    assert shape(case, systems, systems="list.csv") == approx((36 * east + 12 * west) / 40)


def test_a_silent_meter_is_filled_before_the_sum(case):
    times = [stamp(hour) for hour in range(48)]
    meters = "time,a kW,b kW\n" + "".join(
        f"{t},{-0.01 if h == 0 else 2},{'' if h == 36 else 3}\n" for h, t in enumerate(times)
    )
    read = pv_case(case, {"file": "m.csv", "column": "*", "rating_mw": 0.01}, {"m.csv": meters}, times)
    assert read.system.available_mw["pv"][[0, 12, 36]] == approx([0.3, 0.5, 0.5])
    assert len(read.repairs) == 2


def typical_year(kind):
    """Sun only in the record for hour 13."""
    lines = ['1,"X",HI,-10,0,-150,0', "Date (MM/DD/YYYY),Time (HH:MM),DNI (W/m^2),DHI (W/m^2),Dry-bulb (C),Wspd (m/s)"]
    if kind == "epw":
        lines = ["LOCATION,X,HI,USA,TMY3,1,0,-150,-10,0", "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31"]
    for time in pd.date_range("2001", periods=8760, freq="h"):
        year, hour, dni = 1980 + time.month % 5, time.hour + 1, 800 * (time.hour == 12)
        epw = f"{year},{time.month},{time.day},{hour},60,?,25,0,0,0,0,0,0,0,{dni},0,0,0,0,0,0,1"
        lines.append(epw if kind == "epw" else f"{time:%m/%d}/{year},{hour:02}:00,{dni},0,25,1")
    return "\n".join(lines)


@pytest.mark.parametrize("kind", ["tmy3", "epw"])
def test_hour_13_fills_the_noon_row_with_the_sun_at_half_past(case, kind):
    """At 12:30 the sun is 5.7° past the zenith, and so 39.3° from the normal of an array that leans 45° west."""
    profile = {"weather": "w", "tilt_deg": 45, "azimuth_deg": 270} | LOSSLESS
    read = pv_case(case, profile, {"w": typical_year(kind)})
    output = read.system.available_mw["pv"]
    assert np.flatnonzero(output).tolist() == [12]
    assert output[12] == on_paper(5.7, 45, 39.3)
    assert "ELCC" in read.warnings[0].message


def test_a_year_of_8760_rows_in_a_leap_year_with_daylight_saving(case):
    text = "kW\n" + "".join(f"{(hour % 24 == 12) * (1 + hour // 24)}\n" for hour in range(8760))
    zone = "America/Los_Angeles"
    read = pv_case(case, {"file": "pv.csv", "rating_mw": 1}, {"pv.csv": text}, year_in(2024, zone), zone)
    output_kw = pd.Series(1000 * read.system.available_mw["pv"], read.system.times)
    assert read.system.load_mw.sum() == 878_400
    noons = ["2024-02-28 12:00", "2024-02-29 12:00", "2024-03-01 12:00", "2024-07-01 13:00", "2024-12-31 12:00"]
    assert [output_kw[noon] for noon in noons] == approx([59, 59, 60, 182, 365])
    assert ["2024-02-29" in repair.message and "day before" in repair.message for repair in read.repairs] == [True]


def test_weather_from_another_year_is_warned_of(case, shared):
    weather = str(shared / "data/user-files/nsrdb_honolulu_25109_2007.csv")
    same, other = (
        pv_case(case, {"weather": weather}, times=[stamp(h, day) for h in range(24)])
        for day in ("2007-06-01", "2021-06-01")
    )
    assert other.system.available_mw["pv"] == approx(same.system.available_mw["pv"])
    assert (same.warnings, "from 2007 and the load from 2021" in other.warnings[0].message) == ((), True)

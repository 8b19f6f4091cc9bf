"""Against publications and records: the valuation methods, PVWatts, Oʻahu's year 2007 and El Hierro's 2018."""

from functools import partial

from validation.checks.check import Aim, Check, Repeatable, at_most, over, under, within, within_percent

_example = partial(Check, "examples", digits=2)
_hedge = partial(Check, "hedge", digits=1)
RECOMPUTED = Repeatable.RUN_ONLY

VALUATION = {
    "Levelized value, $/MWh": [
        _example("`minnesota-2014`", "minnesota_usd_per_mwh", 135, within(0.5)),
        _example(
            "The same, as the Commission ordered",
            "minnesota_ordered_usd_per_mwh",
            128.71,
            within(0.01),
            repeatable=RECOMPUTED,
        ),
        _example("`bloomfield-2016`", "bloomfield_usd_per_mwh", 81.3, within(0.05)),
        _example("`total-cost-2013`, the largest error in 15 totals", "total_cost_worst_usd_per_mwh", aim=at_most(0.2)),
        _example("`us-review-2021`, low", "review_low_usd_per_mwh", 93.7, digits=1),
        _example("`us-review-2021`, middle", "review_middle_usd_per_mwh", digits=1),
        _example("`us-review-2021`, high", "review_high_usd_per_mwh", 506.5, digits=1),
    ],
    "Hedge premium on fuel oil, %": [
        _hedge("By default", "premium_percent", 19.8, within(1.5), repeatable=RECOMPUTED),
        _hedge("Its standard error", "standard_error_percent", aim=under(1)),
        _hedge("With `--drift`", "drift_percent", 29, within(2.5), repeatable=RECOMPUTED),
        _hedge("With `--fit moments`", "moments_percent", 29, within(2.5), repeatable=RECOMPUTED),
    ],
}
PVWATTS = {
    "": [
        Check("pvwatts", "A year's output, kWh", "kwh", "pvwatts_kwh", within_percent(3)),
        Check("pvwatts", "Days that peak in the same hour, %", "same_peak_percent", aim=over(90)),
    ]
}


def _recorded(run: str, title: str, key: str, aim: Aim | None = None, limit: Aim | None = None) -> Check:
    return Check(run, title, key, f"recorded_{key}", aim, limit)


BACKCAST = {
    "Heat rate, Btu/kWh": [
        _recorded("backcast", "The tutorial's case", "heat_rate"),
        Check("backcast-steps", "With no spinning reserve on the turbines", "heat_rate_reserve", "recorded_heat_rate"),
        Check("backcast-steps", "And with forced outages", "heat_rate_failures", "recorded_heat_rate"),
        _recorded("backcast-steps", "And with maintenance", "heat_rate", within_percent(2)),
    ],
    "With all three": [
        _recorded("backcast-steps", "Fuel oil, MMBtu", "LSFO"),
        _recorded("backcast-steps", "Diesel, MMBtu", "Diesel"),
        _recorded("backcast-steps", "The utility's own generation, MWh", "thermal"),
        _recorded("backcast-steps", "Purchases, MWh", "purchases"),
    ],
    "The tutorial's 300 MW of rooftop PV": [
        Check("backcast", "Output, MWh", "fleet_available_mwh"),
        Check("backcast", "Avoided production cost, $/MWh", "avoided_cost_usd_per_mwh"),
        Check("backcast", "Displaced heat rate, MMBtu/MWh", "displaced_heat_rate_mmbtu_per_mwh", digits=1),
        Check("backcast", "ELCC, MW", "elcc_mw"),
        Check("backcast", "Levelized value without hedge or emissions, $/MWh", "levelized_usd_per_mwh"),
    ],
}
EL_HIERRO = {
    "Diesel output as the case stands, MWh": [
        _recorded("el-hierro", "January to March", "winter_unfitted"),
        _recorded("el-hierro", "April to June", "spring_unfitted"),
        _recorded("el-hierro", "October to December", "autumn_unfitted"),
    ],
    "Fitted on January to March": [
        Check("el-hierro", "The floor under the diesels, MW", "min_mw", digits=2),
        Check("el-hierro", "It is waived where wind exceeds this share of load", "waived_above_share", digits=2),
        Check("el-hierro", "The pumped storage's round trip", "round_trip_efficiency", digits=2),
    ],
    "Diesel output with those, MWh": [
        _recorded("el-hierro", "January to March, which the fit saw", "winter"),
        _recorded("el-hierro", "April to June", "spring", within_percent(10)),
        _recorded("el-hierro", "October to December", "autumn"),
        _recorded("el-hierro", "Hours with a diesel on, January to June", "hours_on"),
    ],
}

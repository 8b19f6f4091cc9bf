"""Unit commitment and economic dispatch, against other models. Each table has its checks under headings."""

from functools import partial

from validation.checks.check import ZERO, Aim, Check, Repeatable, over, under, within, within_percent

WITH, WITHOUT, AVOIDED = "Cost with the fleet, $", "Cost without it, $", "Avoided cost, $"
# The separate model proved its own windows only to a gap, so the error bar is given 0.1% of room.
HOLDS_REFERENCE = Aim(
    "Holds the reference",
    lambda _, theirs, run: run["avoided_low_usd"] * 0.999 <= theirs <= run["avoided_high_usd"] * 1.001,
)


def audited(run: str) -> Check:
    return Check(run, "Violations in the audit", "violations", aim=ZERO)


def costs(run: str, with_usd: float, without_usd: float, cost: float, avoided: float, bar: float) -> list[Check]:
    """The last three are the aims, in percent."""
    check = partial(Check, run, repeatable=Repeatable.RUN_ONLY)
    ends = "{avoided_low_usd:,.0f} to {avoided_high_usd:,.0f}"
    arms = "{bar_low_percent:+.2f} to {bar_high_percent:+.2f}"
    narrow = Aim(f"±{bar:g}", lambda high, _, figures: max(abs(high), abs(figures["bar_low_percent"])) <= bar)
    return [
        check(WITH, "with_usd", with_usd, within_percent(cost)),
        check(WITHOUT, "without_usd", without_usd, within_percent(cost)),
        check(AVOIDED, "avoided_usd", without_usd - with_usd, within_percent(avoided)),
        check("Its error bar, $", "avoided_usd", without_usd - with_usd, HOLDS_REFERENCE, shown=ends),
        Check(run, "Its error bar, %", "bar_high_percent", aim=narrow, shown=arms),
    ]


def _oahu(run: str, with_usd: float, without_usd: float, mwh: float, mmbtu: float, bar: float) -> list[Check]:
    check = partial(Check, run, repeatable=Repeatable.RUN_ONLY)
    return [
        *costs(run, with_usd, without_usd, 0.1, 0.3, bar),
        check("The fleet's output, MWh", "fleet_mwh", mwh, within(1)),
        check("Avoided fuel, MMBtu", "avoided_mmbtu", mmbtu, within_percent(1.5)),
        audited(run),
    ]


SEPARATE_MODEL = {
    "`oahu-2020`, a year": _oahu("oahu-2020", 1_256_671_058, 1_387_602_618, 372_145, 4_019_260, bar=2),
    "`oahu-2020-high-pv`, a year": [
        *_oahu("oahu-2020-high-pv", 927_071_172, 1_303_189_169, 1_506_461, 14_642_142, bar=1),
        Check(
            "oahu-2020-high-pv",
            "Curtailment, MWh",
            "curtailed_mwh",
            20_967,
            within_percent(3),
            repeatable=Repeatable.RUN_ONLY,
        ),
    ],
    "`oahu-storage`, a year": _oahu("oahu-storage", 953_662_348, 1_492_198_958, 2_309_338, 24_237_440, bar=1),
    "`maui-cycling`, 14 days": [*costs("maui-cycling", 5_713_685, 7_365_488, 0.2, 1, 1), audited("maui-cycling")],
}


def _highs(case: str, cost: float) -> list[Check]:
    run = f"highs-{case}"
    return [
        Check(run, WITH, "with_usd", "highs_with_usd", within_percent(cost)),
        Check(run, WITHOUT, "without_usd", "highs_without_usd", within_percent(cost)),
        Check(run, AVOIDED, "avoided_usd", "highs_avoided_usd", within_percent(1)),
    ]


HIGHS = {
    "`oahu-2020`, 14 days": _highs("oahu-2020", 0.1),
    "`oahu-2020-high-pv`, 14 days": _highs("oahu-2020-high-pv", 0.1),
    "`oahu-storage`, 7 days": _highs("oahu-storage", 0.1),
    "`maui-cycling`, 2 days": _highs("maui-cycling", 0.2),
}
EGRET = {
    "": [
        Check(
            "egret", "Cost in the default mode, $", "cost_usd", "egret_usd", within_percent(0.1), within_percent(0.2)
        ),
        Check("egret", "Cost with `--exact`, $", "exact_usd", "egret_usd", within_percent(0.1)),
        Check("egret", "Unserved and surplus energy in either, MWh", "slack_mwh", aim=under(0.001)),
        Check("egret", "Rules that Egret is not given", "rules_left_out", aim=ZERO),
    ]
}


def _pglib(name: str, bound_usd: float, best_usd: float | None) -> list[Check]:
    """The proven lower bound, and the best cost, that Egret's model found on HiGHS."""
    run = f"pglib-{name}"
    check = partial(Check, run, figure="cost_usd", repeatable=Repeatable.RUN_ONLY)
    above = Aim("0 or more", lambda ours, theirs, _: ours >= theirs)
    if best_usd is None:
        above = Aim("0 to +1%", lambda ours, theirs, _: theirs <= ours <= 1.01 * theirs)
    checks = [check("Cost against the bound, $", reference=bound_usd, aim=above)]
    if best_usd is not None:
        near = Aim("At most +0.1%", lambda ours, theirs, _: ours <= 1.001 * theirs)
        checks.append(check("Cost against the best, $", reference=best_usd, aim=near))
    return [*checks, Check(run, "Penalties, $", "penalty_usd", 0, within(1))]


PGLIB_UC = {
    "`rts_gmlc_2020-06-09`, `--exact`": _pglib("rts_gmlc_2020-06-09", 3_721_381.79, 3_723_123.86),
    "`rts_gmlc_2020-07-06`, `--exact`": _pglib("rts_gmlc_2020-07-06", 3_728_004.40, 3_729_194.92),
    "`rts_gmlc_2020-01-27`, `--exact`": _pglib("rts_gmlc_2020-01-27", 1_228_370.53, 1_231_862.61),
    "`ca_2014-09-01_reserves_3`, 610 units": _pglib("ca_2014-09-01_reserves_3", 48_404.55, None),
}

# PLEXOS's schedule with line limits, costed with RTS-GMLC's present data and no charge for a stop.
PLEXOS_USD = 26_743_681
ENERGY = {"coal": "Coal", "combined_cycle": "Gas combined cycle", "peaking": "Gas turbines and oil units"}
ENERGY |= {"hydro": "Hydro", "wind": "Wind", "pv": "PV", "nuclear": "Nuclear", "rooftop_pv": "Rooftop PV"}


def _plexos(run: str) -> list[Check]:
    return [
        Check(run, "Production cost, $", "cost_usd", PLEXOS_USD, within_percent(1)),
        Check(run, "Load, MWh", "load_mwh", 1_793_948, within(1)),
        Check(run, "Penalties, $", "penalty_usd", 0, within(1)),
        *(Check(run, f"{kind}, GWh", f"{key}_gwh", f"plexos_{key}_gwh", digits=1) for key, kind in ENERGY.items()),
        *(
            Check(run, f"{key.title()} LMP, $/MWh", f"{key}_lmp", f"plexos_{key}_lmp", digits=2)
            for key in ("mean", "lowest", "median", "highest")
        ),
    ]


PLEXOS = {
    "PLEXOS's own schedule": [
        Check("rts-plexos-schedule", "Production cost, $", "cost_usd", PLEXOS_USD, within_percent(0.01))
    ],
    "As imported": _plexos("rts-plexos"),
    "With PLEXOS's starts and stops": _plexos("rts-plexos-cold-starts"),
}
FULL_RTS = {
    "Reserves and N-1 security": [
        Check("rts-n-1", "Production cost, $", "cost_usd"),
        Check("rts-n-1", "The same with no network, $", "one_bus_usd"),
        Check("rts-n-1", "Line overload, MWh", "overload_mwh", digits=1),
        audited("rts-n-1"),
    ],
    "Day-ahead commitment, real-time wind": [
        Check("rts-forecast", "Cost over perfect foresight, $", "cost_usd", aim=over(0)),
        Check("rts-forecast", "Its error bar, $", "cost_usd", shown="{cost_low_usd:,.0f} to {cost_high_usd:,.0f}"),
        Check("rts-forecast", "Mean error in net load, MW", "net_load_mean_absolute_error_mw"),
        audited("rts-forecast"),
    ],
}

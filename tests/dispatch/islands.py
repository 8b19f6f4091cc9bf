"""Small random island grids with every kind of resource and rule, as arguments for `write_case`."""

from hypothesis import strategies as st

from tests.paper import battery, outage, plant, stamp, unit


@st.composite
def islands(draw, hours=6):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    def series(most):
        return draw(st.lists(st.integers(0, most), min_size=hours, max_size=hours))

    def thermal(name):
        min_mw = pick(10, 0, 30)
        return unit(
            name,
            min_mw + pick(20, 50),
            draw(st.integers(5, 60)),
            min_mw=min_mw,
            min_up_h=pick(1, 3),
            min_down_h=pick(1, 2, 4),
            start_cost_usd=pick(100, 0),
            initial_h=pick(None, -9, -1, 1),
            ramp_mw_per_h=pick(None, None, 15),
            quick_start=pick(True, False),
            inertia_s=pick(4, 0, 9),
            reserves=pick("up;idle;down", "idle", ""),
            forced_outage_rate=0.3,
            mttr_h=2,
        )

    x, y = thermal("X"), thermal("Y")
    units = [thermal("W") | {"must_run": pick(False, True)}, x, y, y | {"name": "Z"}]
    if pick(False, True):
        units[0] |= {"requires": "X", "initial_h": -1}
    other = {"name": "O", "kind": pick("hydro", "purchase", "demand_response"), "max_mw": 20, "curve": []}
    units.append(other | {"price_profile": pick("", "price"), "reserves": pick("", "up;idle")})
    offers = "up;fast;down", "fast", ""
    limits = {"min_soc": pick(0.2, 0), "cycles_per_day": pick(None, 2), "degradation_usd_per_mwh": pick(0, 3)}
    site = {"name": "site", "plant": "pv", "store": "battery", "limit_mw": pick(40, 15)}
    site |= {"grid_charging": pick(False, True), "clipped_profile": pick("plug", "")}
    budget = {"name": "quota", "resources": pick("O", "O;Y", "Y;Z"), "period": pick("day", "case", "month")}
    budget |= {"min_mwh": pick(0, 30), "max_mwh": pick(60, 4000)}
    load = {"name": "ev", "capacity_mw": 10, "profile": "plug", "delay_h": pick(2, 0), "advance_h": pick(1, 0)}
    group = {"name": "east", "units": pick("X;Y", "Y;Z"), "min_on": 1, "min_mw": pick(0, 33)}
    group["waived_above_share"] = pick("", 0.5)
    rocof = pick(None, 3, 6)
    return {
        "load": [10 + mw for mw in series(140)],
        "times": [stamp(hour, "2021-06-30 21:00") for hour in range(hours)],
        "units": units,
        "profiles": {"price": [usd - 10 for usd in series(80)]}
        | {name: [share / 4 for share in series(4)] for name in ("sun", "plug")},
        "renewables": [
            plant("pv", 60, "sun", "solar", reserves=pick("", "down")),
            plant("wind", 30, 0.5, "wind", curtail_rank=pick(0, 1), reserves=pick("", "down")),
            plant("steam", 10, 1, curtail_rank=pick(0, 2)),
            plant("roof", pick(20, 0), "sun", "solar", curtailable=False),
        ],
        "storage": [
            battery(20, 40, reserves=pick(*offers), **limits),
            *[battery(10, 10, name="grid", reserves=pick(*offers), inertia_s=pick(0, 5))] * pick(0, 1),
        ],
        "hybrids": [site] * pick(1, 0),
        "budgets": [budget] * pick(1, 0),
        "flexible_loads": [load] * pick(1, 0),
        "groups": [group] * pick(0, 1),
        "reserves": [
            {"name": "up", "direction": "up", "base_mw": 5},
            {
                "name": "idle",
                "direction": "up",
                "kind": "non_spinning",
                "base_mw": 15,
                "largest_unit": pick(False, True),
            },
            {"name": "fast", "direction": "up", "kind": "fast", "duration_minutes": 15},
            {"name": "down", "direction": "down", "load_fraction": 0.1},
        ],
        "outages": [outage("X", 717 + t, 719 + t) for t in draw(st.sets(st.integers(0, hours - 2), max_size=1))],
        "settings": {
            "frequency.rocof_hz_per_s": rocof if any(row.get("inertia_s") for row in units) else None,
            "frequency.largest_loss_mw": pick(0, 60) if rocof and any(row.get("inertia_s") for row in units) else 0,
            "frequency.max_inverter_share": pick(None, 0.7),
        },
    }

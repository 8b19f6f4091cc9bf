"""On random small islands the search finds what one monolithic program does, and its bound is a true one."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gridworth
from tests.expansion.brute_force import BLOCK_MW, FIRST, MMBTU_PER_MWH, OIL_MW, SECOND_MW, Island, least_cost_usd
from tests.expansion.grids import SUN, WIND, expanded, fuel, may, offer, total_usd
from tests.paper import battery, unit

GAP = 0.002


def island_of(pick):
    """`pick` is a `random.Random`."""
    hours, one_of = range(pick.choice([3, 4, 6])), pick.choice

    def built(name, usd_per_kw_year, **columns):
        life = one_of([2, 3, 20])
        limits = {"max_mw": one_of(["", "", 8, 13]), "max_mw_per_year": one_of(["", "", 3, 5])}
        usd = {key: life * pick.uniform(0.4, 1.3) * usd for key, usd in columns.items()}
        return offer(name, life * pick.uniform(0.4, 1.3) * usd_per_kw_year, life) | limits | usd

    rows = [built("sun", 250), built("wind", 450), built("engine", 150) | {"block_mw": BLOCK_MW}]
    rows += [built("battery", 30, **one_of([{}, {"capital_usd_per_kwh": 40}]))]
    rows = [
        *pick.sample(rows, one_of([2, 3, 4])),
        *[may("retire", "second", capital_usd=one_of([0, 3e5]))] * one_of([0, 1]),
    ]
    if pick.random() < 0.5:
        rows += [may("build", "gas", life_years=one_of([2, 3, 20]))]
        rows += [
            may("convert", "old", fuels="gas; oil", capital_usd=pick.uniform(1e6, 9e6), life_years=one_of([6, 20]))
        ]
    rates = {
        "discount_rate": 0.08,
        "fuel_escalation": 0.05,
        "om_escalation": 0.03,
        "inflation": 0.02,
        "degradation": 0.04,
    }
    targets = {"renewable_target": pick.uniform(0.2, 0.9), "co2_cap_t": pick.uniform(1e4, 7e4)}
    return Island(
        years=one_of([[0], [0, 1, 2], [0, 3], [0, 1, 4]]),
        load_mw=[pick.randint(4, 16) for _ in hours],
        profiles={
            "sun": [one_of([0, 0.5, 1]) * (t > 0) for t in hours],
            "wind": [pick.randint(1, 9) / 10 for _ in hours],
        },
        offers={row["name"]: row for row in rows},
        second_om_usd_per_kw=pick.uniform(10, 200),
        terminal_usd=pick.uniform(1e5, 1.5e6),
        take_or_pay_mmbtu=one_of([0, 3e5, 7e5]),
        rates={key: one_of([0, rate]) for key, rate in rates.items()},
        load_growth=one_of([0, 0.06, -0.05]),
        targets={key: level for key, level in targets.items() if pick.random() < 0.35},
    )


def plan_for(case, island):
    offers, last = island.offers, FIRST + island.years[-1]
    units = [unit(g, mw, MMBTU_PER_MWH[g]) for g, mw in {"old": OIL_MW, "second": SECOND_MW, "engine": 1}.items()]
    units[1]["fixed_om_usd_per_kw_year"] = island.second_om_usd_per_kw
    terms = {"terminal_usd_per_year": island.terminal_usd, "take_or_pay_mmbtu_per_year": island.take_or_pay_mmbtu}
    keys = {f"planning.{key}.{last}": level for key, level in island.targets.items()}
    return expanded(
        case,
        list(offers.values()),
        [FIRST + year for year in island.years],
        island.load_mw,
        keys | {"planning.load_growth": island.load_growth, "planning.gap": GAP},
        island.rates,
        profiles=island.profiles,
        units=units[: 2 + ("engine" in offers)],
        renewables=[row for row in (SUN, WIND | {"profile": "wind"}) if row["name"] in offers],
        storage=[battery(1, 2, vom_usd_per_mwh=2)] * ("battery" in offers),
        fuels=[fuel("oil", 10), fuel("gas", 6, co2_kg_per_mmbtu=50, **terms)][: 1 + ("gas" in offers)],
    )


def agrees(case, island):
    if (least_usd := least_cost_usd(island)) is None:
        with pytest.raises(gridworth.InputError, match="cannot meet"):
            plan_for(case, island)
        return
    plan = plan_for(case, island)
    assert plan["corrections"] == []
    assert plan["bound_usd"] <= least_usd * (1 + 1e-6)
    assert least_usd * (1 - 1e-6) <= plan["objective_usd"] <= least_usd * (1 + GAP)
    assert total_usd(plan["planned"]) == pytest.approx(plan["objective_usd"], rel=1e-5)
    assert total_usd(plan["system"]) == pytest.approx(plan["objective_usd"], rel=2e-3)


@pytest.mark.slow
@settings(max_examples=4)
@given(pick=st.randoms(use_true_random=True))
def test_the_plan_is_within_its_gap_of_the_true_optimum(case, pick):
    agrees(case, island_of(pick))


@pytest.mark.slow
def test_the_dispatch_does_not_spend_the_charge_that_storage_began_with(case):
    agrees(case, island_of(Random(46)))

"""Load is 120 MW at noon and 130 after dark. A is $10 a MWh with a minimum of 40 MW, and B is $50."""

import pytest
from pytest import approx

import gridworth
from tests.paper import A, B, battery, command_here, flat_keys, plant
from valuation.marginal_value import marginal_steps

KEYS = {"fleet.resources": ["pv"], "adequacy.samples": 2} | flat_keys({"life_years": 1, "discount_rate": 0})


@pytest.fixture
def island(case):
    grid = {"renewables": [plant("pv", 40, "sun", "solar")], "profiles": {"sun": [1, 0]}}
    keys = KEYS | {"sweep.storage_mw_per_mw": 0.1, "sweep.storage_round_trip_efficiency": 1}
    return case([120, 130], [A(min_mw=40, must_run=True), B()], settings=keys, **grid)


def test_value_falls_and_curtailment_rises_with_size_and_storage_holds_them_back(island):
    started = []
    result = gridworth.sweep(island, sizes_mw=[100, 20, 80], progress=lambda label, h, _: h or started.append(label))
    alone, stored = (result.tables["sweep"].loc[name] for name in ("alone", "with_storage"))
    assert alone["avoided_cost_usd"].tolist() == approx([1000, 1600, 1600])
    assert alone["levelized_total_usd_per_mwh"].tolist() == approx([50, 20, 16])
    for key in ("marginal_avoided_cost_usd_per_mwh", "marginal_levelized_usd_per_mwh"):
        assert alone[key].tolist() == approx([50, 10, 0])
    assert alone["marginal_curtailed_share"].tolist() == approx([0, 0, 1])
    # 2 MW move nothing of value, 8 MW move $10 energy to a $50 hour, and 10 MW move curtailed energy there.
    assert stored["avoided_cost_usd"].tolist() == approx([1000, 1600 + 8 * 40, 1600 + 10 * 50])
    assert (alone["elcc_mw"].tolist(), stored["elcc_mw"].tolist()) == (
        approx([0] * 3, abs=1e-3),
        approx([2, 8, 10], abs=1e-3),
    )
    assert len(started) == 7


def test_a_hybrid_grows_whole_and_its_own_size_gives_the_studys_figure(case):
    grid = {
        "renewables": [plant("pv", 40, "sun", "solar")],
        "profiles": {"sun": [1, 0]},
        "storage": [battery(10, 10, 1, initial_soc=0)],
    }
    grid["hybrids"] = [{"name": "site", "plant": "pv", "store": "battery", "limit_mw": 20}]
    folder = case([200, 200], settings=KEYS | {"fleet.resources": ["site"], "sweep.storage_mw_per_mw": 0}, **grid)
    steps = gridworth.sweep(folder).summary["steps"]
    assert list(steps) == ["alone"]
    assert [(row["size_mw"], row["avoided_cost_usd"]) for row in steps["alone"]] == [
        (k * 10, approx(k * 750)) for k in (1, 2, 3, 4)
    ]


def ladder(gaps_usd, usd_per_mwh=(100, 100, 100)):
    rows, usd = [], 0
    for k, (gap_usd, rate) in enumerate(zip(gaps_usd[1:], usd_per_mwh, strict=True), 1):
        usd += rate
        bar = {
            "avoided_cost_usd": usd,
            "avoided_cost_low_usd": usd - gaps_usd[0],
            "avoided_cost_high_usd": usd + gap_usd,
        }
        sizes = {
            "size_mw": k,
            "fleet_available_mwh": k,
            "avoided_cost_usd_per_mwh": usd / k,
            "added_curtailment_mwh": 0,
        }
        rows.append(bar | sizes | {"elcc_mw": None, "levelized_usd_per_mwh": {"total": None}})
    gap_usd = dict(zip([0, *(row["size_mw"] for row in rows)], gaps_usd, strict=True))
    return marginal_steps(rows, lambda from_mw, to_mw: (gap_usd[from_mw], gap_usd[to_mw]))


def test_a_step_is_widened_until_its_error_bar_is_narrow_or_else_says_so():
    first, second, third = ladder([1, 30, 1, 1])
    assert "swamps" in first["note"]
    assert (second["marginal_from_mw"], "from 0 MW" in second["note"]) == (0, True)
    assert [third[f"marginal_avoided_cost_{end}_usd_per_mwh"] for end in ("low", "high")] == [99, 101]
    assert [row["marginal_from_mw"] for row in ladder([1] * 4, (100, 100, 0))] == [0, 1, 2]


@pytest.mark.parametrize("words", [["--sizes-mw", "10,lots"], ["--sizes-mw", "0"], ["--set", "fleet.resources=B"]])
def test_what_cannot_be_swept_is_refused(island, words):
    assert command_here("sweep", island, *words).returncode == 2

"""A run that is split in time. `operate` audits each one, across its seams too."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from dispatch import parts
from dispatch.checkpoints import CLASSES, Checkpoints
from dispatch.model import split_run
from dispatch.scenarios import dispatch_scenarios
from dispatch.simulation import Job, solve_part
from gridworth.execution.codec import decode, encode, flatten
from systems.reading.folder import read_case
from tests.dispatch.islands import islands
from tests.paper import ROOT, battery, operate, plant, stamp, unit

UNCERTAIN = {"uncertainty.day_ahead": True, "uncertainty.load_error": 0.1, "uncertainty.outage_draws": 1}


@pytest.fixture
def short_parts(monkeypatch):
    monkeypatch.setattr(parts, "PART_H", 8)
    monkeypatch.setattr(split_run, "LEAD_H", 2)


def job_of(folder):
    system, _ = dispatch_scenarios(read_case(folder), False)
    return Job(system, range(len(system.times)))


def legs_of(job, order):
    """Each part alone, as a worker solves it."""
    kept = []
    for part in order:
        solve_part(job, part, Checkpoints(keep=lambda leg: kept.append(encode(leg))))
    return [decode(leg, CLASSES) for leg in kept]


def test_a_year_has_eight_parts_and_a_run_under_sixty_days_has_one(case):
    system = read_case(case([50] * 8760, step=24)).system
    assert [len(part) / 24 for part in parts.parts_of(system, range(8760))] == [60, 61, 61, 61, 30, 31, 30, 31]
    assert parts.parts_of(system, range(24, 60 * 24)) == (range(24, 60 * 24),)


def test_under_a_monthly_budget_each_part_begins_with_a_month(case):
    budget = {"name": "quota", "resources": "A", "period": "month", "max_mwh": 9000}
    system = read_case(case([50] * 24 * 130, step=24, budgets=[budget])).system
    firsts = [system.times[part.start] for part in parts.parts_of(system, range(24 * 5, 24 * 130))]
    assert [(first.day, first.hour) for first in firsts] == [(6, 0), (1, 0), (1, 0), (1, 0)]


def test_a_start_after_a_seam_is_as_cold_as_the_true_hours_off_make_it(case, short_parts):
    # The second part guesses that B has been off for ever. It has been off for 8 hours, so the start is a hot one.
    cold = {"start_cost_usd": 10, "cold_start_cost_usd": 500, "cold_after_h": 12}
    units = [unit("A", 100, 10), unit("B", 50, 20, min_mw=10, initial_h=1, **cold)]
    run = operate(job_of(case([120] * 3 + [80] * 8 + [120] * 5, units, step=1, lookahead=0)))
    assert run.totals["production_cost_usd"] == approx(8 * (1000 + 400) + 8 * 800 + 10)
    assert run.run.in_sequence_from is None


def test_a_minimum_up_time_is_kept_across_a_seam_that_the_guess_knows_nothing_of(case, short_parts):
    units = [unit("A", 100, 10), unit("B", 50, 20, min_mw=10, min_up_h=7, initial_h=-9)]
    run = operate(job_of(case([80] * 4 + [120] + [80] * 11, units, step=1, lookahead=0)))
    assert run.run.schedule.commitment["B"].tolist() == [0] * 4 + [1] * 7 + [0] * 5
    assert run.run.in_sequence_from is None


@pytest.mark.parametrize(("limit", "hydro_mwh"), [({"max_mwh": 240}, 240), ({"max_mwh": 9000}, 480)])
def test_a_budget_over_the_whole_run_is_split_whether_it_binds_or_not(case, short_parts, limit, hydro_mwh):
    units = [unit("A", 100, 10), {"name": "H", "kind": "hydro", "max_mw": 20, "curve": []}]
    budget = {"name": "water", "resources": "H", "period": "case"} | limit
    run = operate(job_of(case([80] * 24, units, step=2, lookahead=0, budgets=[budget])))
    assert run.totals["production_cost_usd"] == approx(10 * (24 * 80 - hydro_mwh))
    assert run.run.in_sequence_from is None


def test_water_that_was_saved_before_a_seam_is_not_lost_to_the_guess(case, short_parts):
    # The sun serves the first 12 hours, so all 240 MWh are left for the last 12. On its pace a part would have 120.
    units = [unit("A", 100, 10), {"name": "H", "kind": "hydro", "max_mw": 20, "curve": [], "vom_usd_per_mwh": 1}]
    grid = {"renewables": [plant("pv", 80, "sun", "solar")], "profiles": {"sun": [1] * 12 + [0] * 12}}
    budget = {"name": "water", "resources": "H", "period": "case", "max_mwh": 240}
    run = operate(job_of(case([80] * 24, units, step=2, lookahead=0, budgets=[budget], **grid)))
    assert run.run.schedule.output_mw["H"].sum() == approx(240)
    assert run.run.in_sequence_from == 16


def test_storage_is_steered_to_its_part_only_where_that_is_free(case, short_parts):
    # Over 24 hours the battery gives up all that it began with, wherever the guess had it. That saves $10 a MWh.
    store = battery(2, 80, initial_soc=0.5, round_trip_efficiency=1)
    run = operate(job_of(case([80] * 24, [unit("A", 100, 10)], step=2, lookahead=2, storage=[store])))
    assert run.totals["production_cost_usd"] == approx(10 * (24 * 80 - 40))


def same_by_any_path(job, order, lost):
    kept = []
    alone = operate(job, Checkpoints(keep=lambda leg: kept.append(encode(leg))))
    helped = operate(job, Checkpoints(earlier=legs_of(job, order)))
    resumed = operate(job, Checkpoints(earlier=[decode(leg, CLASSES) for k, leg in enumerate(kept) if k not in lost]))
    assert flatten(alone) == flatten(helped) == flatten(resumed)
    assert (alone.run.windows["gap_usd"] >= 0).all()


@pytest.mark.slow
@settings(max_examples=12, derandomize=True)
@given(
    islands(hours=24),
    st.permutations(range(3)),
    st.sets(st.integers(0, 8)),
    st.sampled_from([{}, {"dispatch.mid_term": True}, {"dispatch.max_co2_t": 3000}, UNCERTAIN]),
)
def test_a_split_run_passes_its_audit_and_is_the_same_whoever_solves_its_parts(
    case, short_parts, island, order, lost, keys
):
    keys = keys | {"dispatch.gap": 0.3}  # so wide that most seams are steered shut, which is what the audit is to see
    folder = case(**island | {"settings": island["settings"] | keys}, step=2, lookahead=2)
    same_by_any_path(job_of(folder), order, lost)


def test_parts_that_are_solved_backwards_make_the_same_run(case, short_parts):
    units = [unit("A", 100, 10), *(unit(name, 30, 20, min_mw=10, min_up_h=3) for name in "BC")]
    times = [stamp(hour, "2021-06-30 12:00") for hour in range(24)]
    folder = case([70, 140, 90] * 8, units, step=2, lookahead=2, storage=[battery(10, 20)], times=times)
    same_by_any_path(job_of(folder), [2, 1, 0], {1})


def test_a_take_or_pay_contract_is_met_across_the_seams(case, short_parts):
    # The gas costs twice as much, so only what must be paid for anyway is burnt: 24 hours' share of the year's.
    fuels = [
        {"name": "oil", "price_usd_per_mmbtu": 1},
        {"name": "gas", "price_usd_per_mmbtu": 2, "take_or_pay_mmbtu_per_year": 8760 * 300},
    ]
    job = job_of(case([80] * 24, [unit("A", 100, 10), unit("G", 100, 10, fuel="gas")], step=2, fuels=fuels))
    run = operate(job, Checkpoints(earlier=legs_of(job, [2, 1])))
    assert run.run.schedule.output_mw["G"].sum() == approx(24 * 30)
    assert run.run.in_sequence_from is None


@pytest.mark.slow
def test_a_network_is_split_too(monkeypatch):
    system = read_case(ROOT / "cases" / "two-islands").system
    whole = operate(Job(system, range(96)))
    monkeypatch.setattr(parts, "PART_H", 48)
    split = operate(Job(system, range(96)))
    gaps_usd = whole.run.windows["gap_usd"].sum() + split.run.windows["gap_usd"].sum()
    assert split.totals["production_cost_usd"] == approx(whole.totals["production_cost_usd"], abs=gaps_usd + 1e-3)
    assert split.run.in_sequence_from is None

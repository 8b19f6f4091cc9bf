"""The audit can fail on each of an island's rules too."""

from copy import deepcopy
from dataclasses import replace

import pytest

from dispatch.audit import audit_run
from dispatch.simulation import Job
from systems.reading.folder import read_case
from tests.paper import A, battery, operate, outage, plant, unit, write_case


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    idle = {"quick_start": True, "reserves": "idle", "min_mw": 5}
    units = [A(min_mw=20, inertia_s=5), unit("C", 50, 90, min_mw=5), unit("Q", 30, 90, max_profile=0.5, **idle)]
    units += [unit("R", 30, 90, initial_h=-1, min_down_h=9, **idle), unit("S", 30, 90, **idle)]
    keys = {"frequency.min_inertia_mws": 400, "frequency.max_inverter_share": 0.8, "uncertainty.day_ahead": True}
    folder = write_case(
        tmp_path_factory.mktemp("audit") / "case",
        [100] * 4,
        units,
        settings=keys,
        renewables=[plant("pv", 20), plant("old", 90, kind="wind"), plant("new", 10, kind="wind", curtail_rank=1)],
        storage=[battery(10, 20, min_soc=0.2, max_profile=0.8)],
        hybrids=[{"name": "site", "plant": "pv", "store": "battery", "limit_mw": 15, "clipped_profile": 0.1}],
        flexible_loads=[{"name": "ev", "capacity_mw": 10, "profile": 0.5, "advance_h": 1, "vom_usd_per_mwh": 99}],
        budgets=[{"name": "quota", "resources": "A", "period": "case", "min_mwh": 80, "max_mwh": 90}],
        groups=[{"name": "east", "units": "A", "min_on": 1, "min_mw": 20}],
        reserves=[{"name": "idle", "direction": "up", "kind": "non_spinning", "base_mw": 10}],
        outages=[outage("S", 3, 4)],
    )
    return operate(Job(read_case(folder).system, range(4), exact=True))


@pytest.mark.parametrize(
    ("rule", "table", "name", "value"),
    [
        ("hybrid_export", "output_mw", "pv", 30),
        ("hybrid_import", "output_mw", "battery", -21),
        ("clipped_recovery", "recovered_mw", "site", 3),
        ("storage_energy", "recovered_mw", "site", 1),
        ("storage_maximum", "output_mw", "battery", 9),
        ("curtailment_order", "output_mw", "new", 5),
        ("shift_power", "output_mw", "ev", -6),
        ("shift_time", "output_mw", "ev", 1),
        ("shift_energy", "output_mw", "ev", -1),
        ("budget_minimum", "output_mw", "A", 10),
        ("budget_maximum", "output_mw", "A", 40),
        ("units_on", "commitment", "A", 0),
        ("output_floor", "output_mw", "A", 19),
        ("inertia_floor", "commitment", "A", 0),
        ("inverter_share", "output_mw", "old", 90),
        ("standby", "reserve_mw", ("idle", "R"), 1),
        ("standby", "reserve_mw", ("idle", "Q"), 31),
        ("standby_maximum", "reserve_mw", ("idle", "Q"), 16),
        ("standby_outage", "reserve_mw", ("idle", "S"), 1),
        ("day_ahead", "day_ahead_commitment", "A", 0),
        ("day_ahead", "day_ahead_commitment", "C", 1),
    ],
)
def test_broken_rule_is_named(sound, rule, table, name, value):
    schedule = deepcopy(sound.run.schedule)
    getattr(schedule, table).loc[schedule.output_mw.index[3], name] = value
    assert rule in {violation.rule for violation in audit_run(sound.system, schedule, sound.totals)[0]}


def test_reserve_of_a_running_unit_keeps_within_its_hourly_maximum(sound):
    schedule, hour = deepcopy(sound.run.schedule), sound.run.schedule.output_mw.index[3]
    schedule.commitment.loc[hour, "Q"], schedule.output_mw.loc[hour, "Q"] = 1, 5
    schedule.reserve_mw.loc[hour, ("idle", "Q")] = 11  # it has 15 MW of its 30
    rules = {violation.rule for violation in audit_run(sound.system, schedule, sound.totals)[0]}
    assert rules & {"hourly_room", "headroom"} == {"hourly_room"}


@pytest.mark.parametrize(("rule", "loss_mw"), [("rocof_stated_loss", 500), ("rocof_unit_loss", 0)])
def test_inertia_is_short_under_the_name_of_the_loss_that_needs_most(sound, rule, loss_mw):
    stricter = sound.system.frequency.model_copy(update={"rocof_hz_per_s": 1, "largest_loss_mw": loss_mw})
    violations, _ = audit_run(replace(sound.system, frequency=stricter), sound.run.schedule, sound.totals)
    assert {violation.rule for violation in violations} == {rule}

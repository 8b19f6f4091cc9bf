"""Dispatch and adequacy as cached tasks. Each is given only what it reads, so that no other change repeats it."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import TypeVar

from pydantic import BaseModel

from dispatch.adequacy.elcc import Adequacy, AreaLoad, CapacityCredit, capacity_credit
from dispatch.adequacy.metrics import Estimate, Indices
from dispatch.adequacy.portfolio_elcc import SetCredits, set_credits
from dispatch.adequacy.target_check import TargetCheck, check_target
from dispatch.expansion.calculations import OperationJob, run_operation
from dispatch.expansion.firm_capacity import SpareLoad, smooth_spare_load, spare_load
from dispatch.parts import has_outlook, parts_of
from dispatch.planning.grid import Operation
from dispatch.schedule import MarginalValues, NetworkHours, Run, Schedule
from dispatch.simulation import AuditedRun, Job, RunResult, simulate_and_audit, solve_part
from gridworth.execution.runner import Runner
from gridworth.execution.tasks import Split, Task
from systems.adequacy import AdequacySettings
from systems.fields import UnreadBy
from systems.result_warning import ResultWarning
from systems.settings import DispatchSettings, FrequencySettings
from systems.system import System

M = TypeVar("M", bound=BaseModel)


def dispatch_task(label: str, job: Job) -> Task[RunResult]:
    fuels = {name: _without_unread(fuel, UnreadBy.DISPATCH) for name, fuel in job.system.fuels.items()}
    system = replace(_without_unread_columns(job.system, UnreadBy.DISPATCH), fuels=fuels)
    classes = RunResult, Run, Schedule, NetworkHours, MarginalValues
    first = job.span.start
    parts = tuple(range(part.start - first, part.stop - first) for part in parts_of(system, job.span))
    split = Split(solve_part, parts, system.rules.step_hours, has_outlook(system)) if len(parts) > 1 else None
    return Task(label, "dispatch", simulate_and_audit, (replace(job, system=system),), classes, len(job.span), split)


def audited_run(runner: Runner, label: str, job: Job) -> AuditedRun:
    result = runner.get(dispatch_task(label, job))
    if (hour := result.run.in_sequence_from) is not None:
        runner.tell_once(
            f"{label}: from {job.system.times[hour]:%Y-%m-%d} on, its parts could not be joined, "
            "so those hours were solved in sequence, on one core."
        )
    return AuditedRun(**vars(result), system=job.system)


def credit_task(label: str, system: System, fleet: Collection[str], keys: AdequacySettings) -> Task[CapacityCredit]:
    arguments = _for_adequacy(system), tuple(fleet), _fleet_keys(keys), keys.lole_is_stated
    classes = CapacityCredit, Adequacy, AreaLoad, Estimate, Indices, ResultWarning
    return Task(label, "adequacy", capacity_credit, arguments, classes)


def sets_task(system: System, keys: AdequacySettings) -> Task[SetCredits]:
    classes = SetCredits, Estimate, ResultWarning
    return Task("Credit of the sets", "adequacy", set_credits, (_for_adequacy(system), keys), classes)


def target_check_task(label: str, system: System, gone: Collection[str], keys: AdequacySettings) -> Task[TargetCheck]:
    return Task(
        label, "adequacy", check_target, (_for_adequacy(system), tuple(gone), _fleet_keys(keys)), (TargetCheck,)
    )


def operation_task(label: str, job: OperationJob) -> Task[Operation]:
    return Task(label, "planning", run_operation, (job,), (Operation,))


def spare_load_task(label: str, system: System, keys: AdequacySettings, *, smooth: bool) -> Task[SpareLoad]:
    function = smooth_spare_load if smooth else spare_load
    return Task(label, "adequacy", function, (_for_adequacy(system), _fleet_keys(keys)), (SpareLoad,))


def _fleet_keys(keys: AdequacySettings) -> AdequacySettings:
    return _reset(keys, ("sets", "marginal_step", "energy_reserve_margin", "dependable_share"))


def _for_adequacy(system: System) -> System:
    """With no price, fuel, reserve or frequency rule."""
    if system.network:
        system = replace(system, network=replace(system.network, n_minus_1=False))
    elif not system.buses_are_islands:
        system = replace(system, buses=(), bus_load_mw={})
    return replace(
        _without_unread_columns(system, UnreadBy.ADEQUACY),
        fuels={},
        curves={},
        fuel_usd_per_mmbtu={},
        fuel_price_shapes={},
        price_usd_per_mwh={},
        reserves=(),
        reserve_series_mw={},
        fleet_mw_by_bus={},
        groups=(),
        forecast=None,
        rules=DispatchSettings(),
        frequency=FrequencySettings(),
    )


def _without_unread_columns(system: System, mark: UnreadBy) -> System:
    return replace(
        system,
        units=tuple(_without_unread(unit, mark) for unit in system.units),
        renewables=tuple(_without_unread(plant, mark) for plant in system.renewables),
        storage=tuple(_without_unread(storage, mark) for storage in system.storage),
        flexible_loads=tuple(_without_unread(load, mark) for load in system.flexible_loads),
    )


def _without_unread(row: M, mark: UnreadBy) -> M:
    return _reset(row, (name for name, field in type(row).model_fields.items() if mark in field.metadata))


def _reset(row: M, names: Iterable[str]) -> M:
    """With these fields at their defaults."""
    return row.model_copy(update={name: type(row).model_fields[name].default for name in names})

"""A run that has been added up and has passed the audit. No other kind leaves this package."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from dispatch.accounting import curtailment
from dispatch.accounting.totals import add_up, curtailed_mw, hourly_table
from dispatch.audit import audit_run
from dispatch.checkpoints import Checkpoint, Checkpoints, Outlook
from dispatch.mid_term_schedule import MidTermSchedule
from dispatch.parts import has_outlook
from dispatch.run_totals import RunTotals
from dispatch.schedule import Run, SimulationError
from systems.system import System

if TYPE_CHECKING:
    from dispatch.model.rolling_horizon import RollingHorizon
    from dispatch.model.split_run import SplitRun

# A worker builds a job's model once, however many of its parts it solves.
_last_horizon: "dict[str, RollingHorizon]" = {}


@dataclass(frozen=True)
class Job:
    system: System
    span: range
    exact: bool = False


@dataclass(frozen=True)
class RunResult:
    run: Run
    hourly: pd.DataFrame
    curtailed_by_cause_mw: pd.DataFrame
    totals: RunTotals
    comparisons: int


@dataclass(frozen=True)
class AuditedRun(RunResult):
    system: System

    @property
    def drawdown_mwh(self) -> float:
        """What storage could deliver before the first hour, less what it could after the last."""
        last_mwh, storage = self.run.schedule.stored_mwh.iloc[-1], self.system.storage
        return float(
            sum((s.initial_soc * s.energy_mwh - last_mwh[s.name]) * s.round_trip_efficiency**0.5 for s in storage)
        )


def solve_part(job: Job, part: int, checkpoints: Checkpoints) -> None:
    """Gives `checkpoints` the legs of one of `parts_of` the job, for `simulate_and_audit` to join."""
    _split_run(job, checkpoints).solve_part(part)


def simulate_and_audit(job: Job, checkpoints: Checkpoints) -> RunResult:
    try:
        run = _split_run(job, checkpoints).joined()
    finally:
        _last_horizon.clear()
    by_cause_mw = curtailment.curtailed_by_cause_mw(job.system, run, curtailed_mw(job.system, run.schedule))
    run = curtailment.with_capped_marginal_values(run, by_cause_mw)
    hourly = hourly_table(job.system, run, by_cause_mw)
    totals = add_up(job.system, run, hourly, by_cause_mw)
    violations, comparisons = audit_run(job.system, run.schedule, totals)
    if violations:
        heading = (
            "The schedule failed its audit, so no result is given. This is a fault in gridworth; please report it."
        )
        raise SimulationError("\n".join([heading, *map(str, violations)]))
    return RunResult(run, hourly, by_cause_mw, totals, comparisons)


def _split_run(job: Job, checkpoints: Checkpoints) -> "SplitRun":
    from dispatch.model.rolling_horizon import RollingHorizon  # only a process that solves pays for importing Pyomo
    from dispatch.model.split_run import SplitRun

    system, key = job.system, checkpoints.job_key
    outlook = next((one["outlook"] for one in checkpoints.earlier if "outlook" in one), None)
    if key is None or (horizon := _last_horizon.get(key)) is None:
        _last_horizon.clear()
        mid_term = outlook["mid_term"] if outlook else _mid_term(job)
        horizon = RollingHorizon(system, job.span, job.exact, mid_term, outlook["burns_mmbtu"] if outlook else None)
        _last_horizon.update({key: horizon} if key else {})
    if has_outlook(system) and not outlook:
        outlook = Outlook(mid_term=horizon.agg.mid_term, burns_mmbtu=horizon.burns_mmbtu)
        checkpoints.keep(Checkpoint(part=0, first_hour=job.span.stop, windows=[], taken=0, outlook=outlook))
    return SplitRun(horizon, checkpoints)


def _mid_term(job: Job) -> MidTermSchedule | None:
    if not job.system.rules.has_mid_term:
        return None
    from dispatch.planning.mid_term import mid_term_schedule

    return mid_term_schedule(job.system, job.span)

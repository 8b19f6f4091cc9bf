"""A run that has been added up and has passed the audit. No other kind leaves this package."""

from dataclasses import dataclass

import pandas as pd

from dispatch.accounting import curtailment
from dispatch.accounting.totals import add_up, curtailed_mw, hourly_table
from dispatch.audit import audit_run
from dispatch.checkpoints import Checkpoints
from dispatch.run_totals import RunTotals
from dispatch.schedule import Run, SimulationError
from systems.system import System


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


def simulate_and_audit(job: Job, checkpoints: Checkpoints) -> RunResult:
    from dispatch.model.rolling_horizon import simulate  # only a process that solves pays for importing Pyomo
    from dispatch.planning.mid_term import mid_term_schedule

    mid_term = mid_term_schedule(job.system, job.span) if job.system.rules.has_mid_term else None
    run = simulate(job.system, job.span, job.exact, checkpoints, mid_term)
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

"""A run's production cost by hour, with what is paid in one hour for the sake of others set apart."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from dispatch.accounting.fuel import fuel_by_kind, untaken_mmbtu
from dispatch.accounting.totals import variable_costs_usd
from dispatch.schedule import Schedule
from systems.arrays import Floats
from systems.system import System
from systems.units import Unit

LEDGER = "cost_by_hour"  # its name among a run's tables
DECIMALS = 6
RUNNING, STARTS, STORED = "running_cost_usd", "start_cost_usd", "from_storage_mw"
# These open a column's name, and a take-or-pay fuel's ends it.
BURNT, UNBURNT = "burnt_mmbtu / ", "unburnt_usd / "


def ledger(system: System, schedule: Schedule) -> pd.DataFrame:
    """Its columns of money add up to the production cost."""
    burnt, hours = fuel_by_kind(system, schedule), schedule.hours
    running_usd, starts_usd = np.zeros(len(burnt)), np.zeros(len(burnt))
    running_usd += sum(burnt[fuel].to_numpy() * system.fuel_usd_per_mmbtu[fuel][hours] for fuel in system.fuels)
    running_usd += sum(variable_costs_usd(system, schedule).values())
    for unit in system.units:
        for spell, own_usd, fuel_usd in _spells(system, schedule, unit):
            running_usd[spell.start] -= fuel_usd
            starts_usd[spell] += (own_usd + fuel_usd) / (spell.stop - spell.start)
    columns = {RUNNING: running_usd, STARTS: starts_usd, STORED: _from_storage_mw(system, schedule)}
    for fuel, mmbtu in untaken_mmbtu(system, schedule).items():
        columns[f"{BURNT}{fuel}"] = burnt[fuel].to_numpy()
        columns[f"{UNBURNT}{fuel}"] = mmbtu.to_numpy() * system.fuels[str(fuel)].price_usd_per_mmbtu
    # Adding zero turns -0 into 0.
    return pd.DataFrame(columns, burnt.index).round(DECIMALS) + 0.0


def ledger_columns(system: System) -> list[str]:
    prepaid = [fuel.name for fuel in system.contracts if fuel.take_or_pay_mmbtu_per_year]
    return [RUNNING, STARTS, STORED, *(opening + fuel for fuel in prepaid for opening in (BURNT, UNBURNT))]


def _from_storage_mw(system: System, schedule: Schedule) -> Floats:
    """A flexible load moves energy between hours as a battery does, and so does water that is held back."""
    limited = {name for budget in system.budgets if budget.max_mwh is not None for name in budget.resources}
    reservoirs = [unit for unit in system.units if unit.kind == "hydro" and unit.name in limited]
    names = [one.name for one in (*system.storage, *system.flexible_loads, *reservoirs)]
    return np.asarray(schedule.output_mw[names].to_numpy(dtype=float).sum(axis=1))


def _spells(system: System, schedule: Schedule, unit: Unit) -> Iterator[tuple[slice, float, float]]:
    """Each unbroken stretch online, the cost of the start and the stop that bound it, and that of the start's fuel."""
    on = schedule.commitment[unit.name].to_numpy() == 1
    was_on = on[0] if unit.initial_h is None else unit.initial_h > 0
    stopped_at = -abs(unit.initial_h or np.inf)
    if was_on and not on[0]:  # the stretch that it ends lies before the run
        stopped_at = 0
        yield slice(0, 1), unit.shutdown_cost_usd, 0
    usd_per_mmbtu = _fuel_usd_per_mmbtu(system, schedule, unit)
    for first, end in np.flatnonzero(np.diff(on, prepend=False, append=False)).reshape(-1, 2).tolist():
        usd, fuel_usd = unit.shutdown_cost_usd * (end < len(on)), 0.0
        if first or not was_on:
            start = unit.start_after(first - stopped_at)
            usd, fuel_usd = usd + start.cost_usd, start.fuel_mmbtu * usd_per_mmbtu[first]
        stopped_at = end
        yield slice(first, end), usd, fuel_usd


def _fuel_usd_per_mmbtu(system: System, schedule: Schedule, unit: Unit) -> Floats:
    """Of the mix that the unit burns in each hour."""
    mmbtu, usd = np.zeros((2, len(schedule.commitment)))
    for fuel in unit.fuels:
        mmbtu += (own := schedule.fuel_mmbtu[unit.name, fuel].to_numpy())
        usd += own * system.fuel_usd_per_mmbtu[fuel][schedule.hours]
    return np.asarray(np.divide(usd, mmbtu, out=np.zeros_like(usd), where=mmbtu > 0))

"""Storage, whose state of charge is carried through every hour and ends as it began."""

import numpy as np
import pyomo.core as pyo

from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import bus_of
from dispatch.planning.formulation.ledger import Ledger
from dispatch.planning.grid import PlanningGrid
from dispatch.planning.hour_model import HourModel
from systems.resources import Storage


def power_mw(hour: HourModel, grid: PlanningGrid, device: Storage) -> Term:
    limited = grid.system.most.get(device.name)
    return (device.power_mw if limited is None else hour.series(limited)) * hour.size(("mw", device.name))


def add_to(hour: HourModel, grid: PlanningGrid, ledger: Ledger) -> None:
    m, system = hour.m, grid.system
    storage = {device.name: device for device in system.storage}
    clipping = {hybrid.store: hybrid for hybrid in system.hybrids if hybrid.name in system.clipped_mw}

    m.charge_mw = pyo.Var(list(storage), domain=pyo.NonNegativeReals)
    m.discharge_mw = pyo.Var(list(storage), domain=pyo.NonNegativeReals)
    m.recovered_mw = pyo.Var(list(clipping), domain=pyo.NonNegativeReals)
    m.stored_mwh = pyo.Var(list(storage))

    @m.Expression(list(storage))
    def intake_mw(m: Model, s: str) -> Term:
        return m.charge_mw[s] + (m.recovered_mw[s] if s in clipping else 0)

    @m.Constraint(list(storage))
    def storage_energy(m: Model, s: str) -> Term:
        """The state of charge carries over, and loses the square root of the round trip each way."""
        efficiency = storage[s].round_trip_efficiency ** 0.5
        kept_mwh = hour.before(m.stored_mwh[s]) + efficiency * m.intake_mw[s] - m.discharge_mw[s] / efficiency
        return m.stored_mwh[s] - kept_mwh == 0

    @m.Constraint(list(storage), ["charge", "discharge"])
    def storage_power(m: Model, s: str, way: str) -> Term:
        """It charges and discharges up to its power."""
        return (m.intake_mw[s] if way == "charge" else m.discharge_mw[s]) <= power_mw(hour, grid, storage[s])

    @m.Constraint(list(storage), ["least", "most"])
    def storage_level(m: Model, s: str, side: str) -> Term:
        """The state of charge stays within its limits."""
        device, none, last = storage[s], np.zeros_like(system.load_mw), grid.span[-1]
        least_mwh, most_mwh = np.maximum(system.least.get(s, none), device.min_mwh), none + device.max_mwh
        if grid.starts_as_stated and s not in system.least:
            least_mwh[last] = most_mwh[last] = device.initial_soc * device.energy_mwh
        limit_mwh = hour.series(least_mwh if side == "least" else most_mwh) * hour.size(("mwh", s))
        return m.stored_mwh[s] >= limit_mwh if side == "least" else m.stored_mwh[s] <= limit_mwh

    @m.Constraint(list(clipping))
    def clipped_recovery(m: Model, s: str) -> Term:
        """A hybrid's storage recovers no more than is clipped."""
        hybrid = clipping[s]
        return m.recovered_mw[s] <= hour.series(system.clipped_mw[hybrid.name]) * hour.size(("mw", hybrid.plant))

    for s, device in storage.items():
        ledger.output_mw[s] = m.discharge_mw[s] - m.charge_mw[s]
        ledger.supply_mw[bus_of(device, system)] += ledger.output_mw[s]
        ledger.om_usd += (device.vom_usd_per_mwh + device.degradation_usd_per_mwh) * m.discharge_mw[s]
        hour.reported["stored_mwh", s] = m.stored_mwh[s]
    hour.reported["recovered_mwh", ""] = sum(m.recovered_mw.values())
    hour.reported["storage_loss_mwh", ""] = sum(m.intake_mw[s] - m.discharge_mw[s] for s in storage)

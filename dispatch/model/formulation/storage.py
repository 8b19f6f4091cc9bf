"""Storage: state of charge, and the power to charge and discharge.

A binary keeps it from doing both in one hour, as in the exact model that Pozo (2022) reviews.
"""

from collections.abc import Iterator

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration, Supply
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem, bus_of


def add_to(m: Model, agg: AggregatedSystem) -> None:
    storage = {device.name: device for device in agg.system.storage}

    floored, capped = ([s for s in storage if s in limits] for limits in (agg.system.least, agg.system.most))
    recovering = [hybrid.store for hybrid in agg.system.hybrids if hybrid.name in agg.system.clipped_mw]

    m.param.stored_before_mwh = pyo.Var(m.storage)
    m.param.least_stored_mwh = pyo.Var(floored, m.hours)
    m.param.storage_power_mw = pyo.Var(m.storage, m.hours)

    m.charge_mw = pyo.Var(m.storage, m.hours, domain=pyo.NonNegativeReals)
    m.discharge_mw = pyo.Var(m.storage, m.hours, domain=pyo.NonNegativeReals)
    m.recovered_mw = pyo.Var(recovering, m.hours, domain=pyo.NonNegativeReals)
    m.stored_mwh = pyo.Var(m.storage, m.hours, bounds=lambda m, s, t: (storage[s].min_mwh, storage[s].max_mwh))
    m.charging = pyo.Var(m.storage, m.hours, domain=pyo.Binary)

    @m.Expression(m.storage, m.hours)
    def intake_mw(m: Model, s: str, t: int) -> Term:
        return m.charge_mw[s, t] + (m.recovered_mw[s, t] if s in recovering else 0)

    @m.Constraint(m.storage, m.hours)
    def storage_energy(m: Model, s: str, t: int) -> Term:
        """The state of charge carries over, and loses the square root of the round trip each way."""
        efficiency = storage[s].round_trip_efficiency ** 0.5
        before = m.stored_mwh[s, t - 1] if t else m.param.stored_before_mwh[s]
        return m.stored_mwh[s, t] == before + efficiency * m.intake_mw[s, t] - m.discharge_mw[s, t] / efficiency

    @m.Constraint(m.storage, ["charge", "discharge"], m.hours)
    def storage_power(m: Model, s: str, way: str, t: int) -> Term:
        """In one hour it charges or discharges, never both, up to its power."""
        if way == "charge":
            return m.intake_mw[s, t] <= storage[s].power_mw * m.charging[s, t]
        return m.discharge_mw[s, t] <= storage[s].power_mw * (1 - m.charging[s, t])

    @m.Constraint(capped, m.hours)
    def storage_maximum(m: Model, s: str, t: int) -> Term:
        """It uses no more than that hour's share of its power."""
        return m.intake_mw[s, t] + m.discharge_mw[s, t] <= m.param.storage_power_mw[s, t]

    @m.Constraint(floored, m.hours)
    def storage_minimum(m: Model, s: str, t: int) -> Term:
        """It ends the hour with at least that hour's minimum state of charge."""
        return m.stored_mwh[s, t] >= m.param.least_stored_mwh[s, t]


def supply(m: Model, agg: AggregatedSystem) -> Iterator[Supply]:
    def of(s: str, bus: str) -> Supply:
        def net_mw(t: int) -> Term:
            return m.discharge_mw[s, t] - m.charge_mw[s, t]

        return Supply("storage", bus, net_mw, lambda t: m.param.storage_power_mw[s, t])

    return (of(device.name, bus_of(device, agg.system)) for device in agg.system.storage)


DECLARATION = Declaration(add_to, supply=supply, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)

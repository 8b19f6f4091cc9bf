"""Soft constraints: those that a run may break at a penalty, besides load, reserves and line limits."""

from typing import Literal, NamedTuple

from systems.system import System

Kind = Literal["inertia", "inverter_share", "group", "group_output", "budget_under", "budget_over", "fuel_over"]
# Dearer than unserved load, so that only a unit's own rules can make it overrun a budget.
OVERRUN_PER_UNSERVED = 2


class SoftConstraint(NamedTuple):
    kind: Kind
    name: str
    usd: float  # for each MW·s, MW or unit an hour, each MWh of a budget, or each MMBtu

    @property
    def column(self) -> str:
        return f"{self.kind} / {self.name}" if self.name else self.kind


def soft_constraints(system: System) -> list[SoftConstraint]:
    prices, rules = system.rules, []
    if system.frequency.has_inertia_floor:
        rules.append(SoftConstraint("inertia", "", prices.inertia_shortfall_usd_per_mws))
    if system.frequency.max_inverter_share is not None:
        rules.append(SoftConstraint("inverter_share", "", prices.inverter_excess_usd_per_mwh))
    rules += [SoftConstraint("group", group.name, prices.group_shortfall_usd_per_h) for group in system.groups]
    floors = [group.name for group in system.groups if group.min_mw]
    rules += [SoftConstraint("group_output", name, prices.budget_shortfall_usd_per_mwh) for name in floors]
    for budget in system.budgets:
        if budget.min_mwh:
            rules.append(SoftConstraint("budget_under", budget.name, prices.budget_shortfall_usd_per_mwh))
        if budget.max_mwh is not None:
            rules.append(SoftConstraint("budget_over", budget.name, OVERRUN_PER_UNSERVED * prices.unserved_usd_per_mwh))
    # Any real unit burns over three MMBtu for a MWh, so this too is dearer than unserved load.
    capped = [fuel.name for fuel in system.contracts if fuel.max_mmbtu_per_year is not None]
    return rules + [SoftConstraint("fuel_over", name, prices.unserved_usd_per_mwh) for name in capped]

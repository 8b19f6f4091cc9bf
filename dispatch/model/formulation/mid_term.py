"""Following a mid-term schedule: the worth of the energy that a window leaves in storage, and the pace of each target.

A price alone would leave a window free to do anything where two choices tie, and a quantity alone would ignore what the
window knows better. So each has both: the schedule's quantity, with a lower price on one side than on the other.
"""

import pyomo.core as pyo

from dispatch.model.formulation.declaration import Declaration
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.model.inputs.aggregation import AggregatedSystem
from dispatch.model.inputs.mid_term import most_target_usd, non_renewable_share

# Of a target's shadow price: what each MWh or tonne is charged, and what it is charged again when ahead of the pace.
ALWAYS, AHEAD = 0.9, 2


def add_to(m: Model, agg: AggregatedSystem) -> None:
    system, schedule = agg.system, agg.mid_term
    storage = list(m.storage) if schedule else []
    targets = {target.name: target for target in schedule.targets} if schedule else {}

    # The prices are zero, and the allowances boundless, in all but a window's last hour.
    m.param.scheduled_mwh = pyo.Var(storage, m.hours)
    m.param.stored_usd_per_mwh = pyo.Var(storage, m.hours)
    m.param.short_usd_per_mwh = pyo.Var(storage, m.hours)
    m.param.target_allowed = pyo.Var(list(targets), m.hours)
    m.param.target_used_before = pyo.Var(list(targets))

    m.short_mwh = pyo.Var(storage, m.hours, domain=pyo.NonNegativeReals)
    m.target_used = pyo.Var(list(targets), m.hours)
    m.target_ahead = pyo.Var(list(targets), m.hours, domain=pyo.NonNegativeReals)

    def counted(k: str, t: int) -> Term:
        if k == "renewable":
            return _non_renewable_mw(m, agg, t)
        return sum(system.fuels[f].kg_per_mmbtu.get("co2", 0) / 1000 * m.burnt_mmbtu[f, t] for f in system.fuels_in_use)

    @m.Constraint(storage, m.hours)
    def storage_schedule(m: Model, s: str, t: int) -> Term:
        """Storage is short by what it holds less than the schedule has."""
        return m.stored_mwh[s, t] + m.short_mwh[s, t] >= m.param.scheduled_mwh[s, t]

    @m.Constraint(list(targets), m.hours)
    def target_total(m: Model, k: str, t: int) -> Term:
        """The total grows by the output that is not renewable, or by the CO2."""
        return m.target_used[k, t] == (m.target_used[k, t - 1] if t else m.param.target_used_before[k]) + counted(k, t)

    @m.Constraint(list(targets), m.hours)
    def target_pace(m: Model, k: str, t: int) -> Term:
        """It runs ahead of the schedule only at a price."""
        return m.target_used[k, t] - m.target_ahead[k, t] <= m.param.target_allowed[k, t]

    most_usd, pace_usd = most_target_usd(system), system.rules.pace_usd_per_mwh
    m.mid_term_usd = pyo.Expression(
        expr=sum(
            m.param.short_usd_per_mwh[at] * m.short_mwh[at] - m.param.stored_usd_per_mwh[at] * m.stored_mwh[at]
            for at in m.short_mwh
        )
        + sum(
            m.param.in_data[t] * min(ALWAYS * target.shadow_usd, most_usd) * counted(k, t)
            + m.param.in_data[t] * min(max(AHEAD * target.shadow_usd, pace_usd), most_usd) * m.target_ahead[k, t]
            for k, target in targets.items()
            for t in m.hours
        )
    )


def _non_renewable_mw(m: Model, agg: AggregatedSystem, t: int) -> Term:
    """A unit that chooses between renewable fuel and other fuel counts by its heat, at the schedule's heat rate."""
    assert agg.mid_term
    fuels = agg.system.fuels
    mixed = {k: own for k, own in enumerate(agg.fuel_choice_sets) if len({fuels[f].renewable for f in own}) > 1}
    chosen_mmbtu = sum(m.chosen_mmbtu[k, f, t] for k, own in mixed.items() for f in own if not fuels[f].renewable)
    units = {g: cluster.unit for g, cluster in agg.clusters.items()}
    sure = {g: () if unit.fuel_choices in mixed.values() else unit.fuel_choices for g, unit in units.items()}
    made_mw = sum(non_renewable_share(unit, sure[g], fuels) * m.output_mw[g, t] for g, unit in units.items())
    return made_mw + agg.mid_term.mixed_mwh_per_mmbtu * chosen_mmbtu


DECLARATION = Declaration(add_to, supply=None, reserve_offers=None, cluster_key=None, holds_reserve_alone=None)

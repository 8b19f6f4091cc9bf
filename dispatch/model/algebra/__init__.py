"""One window of unit commitment, as algebra.

Whatever changes from window to window is a variable of the block `m.given`, which the solver is handed as data.
The last index of an hourly variable is its hour.
"""

import pyomo.environ as pyo

from dispatch.model.algebra import balance, commitment, costs, network, output, ramps, reserves, starts, storage
from dispatch.model.layout import Layout


def build_model(layout: Layout) -> pyo.ConcreteModel:
    m = pyo.ConcreteModel()
    m.given = pyo.Block()
    m.hours = pyo.RangeSet(0, layout.horizon_h - 1)
    m.buses = pyo.Set(initialize=layout.buses)
    m.units = pyo.Set(initialize=list(layout.twins))
    m.pools = pyo.Set(initialize=range(len(layout.pools)))
    m.stores = pyo.Set(initialize=[store.name for store in layout.system.storage])
    for part in (commitment, starts, output, storage, network, balance, reserves, ramps, costs):
        part.add_to(m, layout)
    return m

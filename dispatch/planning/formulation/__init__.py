"""One hour of the planning model. docs/expansion.md says what it relaxes of the unit commitment."""

from dispatch.planning.formulation import balance, energy_limits, frequency, plants, reserves, storage, units
from dispatch.planning.formulation.ledger import Ledger
from dispatch.planning.grid import PlanningGrid
from dispatch.planning.hour_model import HourModel


def hour_model(grid: PlanningGrid) -> HourModel:
    hour, ledger = HourModel(), Ledger()
    # Each may use what those before it have entered in the ledger.
    for module in (units, plants, storage, reserves, balance, frequency, energy_limits):
        module.add_to(hour, grid, ledger)
    return hour

"""What each resource brings to the constraints that they all share."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from dispatch.model.formulation.pyomo_types import Term
from dispatch.planning.technologies import Technology


class Running(NamedTuple):
    """One technology in this hour."""

    technology: Technology
    on_mw: Term  # of capacity
    output_mw: Term
    headroom_mw: Term
    footroom_mw: Term
    off_mw: Term  # of capacity that is available


@dataclass
class Ledger:
    running: dict[str, Running] = field(default_factory=dict)
    output_mw: dict[str, Term] = field(default_factory=dict)  # by renewable plant, and net by storage
    available_mw: dict[str, Term] = field(default_factory=dict)  # by renewable plant
    supply_mw: dict[str, Term] = field(default_factory=lambda: defaultdict(float))  # by bus
    burnt_mmbtu: dict[str, Term] = field(default_factory=lambda: defaultdict(float))  # by fuel
    held_mw: dict[tuple[str, str], Term] = field(default_factory=lambda: defaultdict(float))  # by resource, direction
    fast_reserve_mw: Term = 0
    om_usd: Term = 0
    non_renewable_mw: Term = 0
    unserved_mw: Term = 0

"""What the names of a record stand for in a grid."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from systems.records import WHOLE_GRID, Quantity
from systems.system import System

# A resource, and the fuel whose share of it is meant. None is all of it.
Part = tuple[str, str | None]


@dataclass(frozen=True)
class Meaning:
    kind: str  # resource, group, fuel or kind
    parts: frozenset[Part]


def meanings(name: str, quantity: Quantity, system: System) -> list[Meaning]:
    """Each thing that the name could mean and that has such a quantity. The first is taken."""
    fit = {r.name for r in {"fuel": system.units, "curtailment": system.renewables}.get(quantity, system.resources)}
    found = []
    for kind, parts in _candidates(name, system):
        if kept := frozenset(_whole_if_alone(part, system) for part in parts if part[0] in fit):
            found.append(Meaning(kind, kept))
    return sorted(found, key=lambda meaning: quantity == "fuel" and meaning.kind != "fuel")


def parts_of(names: Collection[str], quantity: Quantity, system: System) -> list[Part]:
    """Of them all, with none twice. A name that this grid lacks stands for nothing."""
    parts = {part for name in names for meaning in meanings(name, quantity, system)[:1] for part in meaning.parts}
    return sorted((part for part in parts if part[1] is None or (part[0], None) not in parts), key=str)


def choices(quantity: Quantity, system: System) -> list[str]:
    names = [WHOLE_GRID, "storage", "flexible_load", *system.fuels, *system.capacity_mw]
    names += [one.name for one in (*system.groups, *system.hybrids)]
    names += [unit.group for unit in system.units] + list(_kinds(system).values())
    return [name for name in dict.fromkeys(names) if name and meanings(name, quantity, system)]


def priced_buses(system: System) -> dict[str, str]:
    """Each name that has a price of energy, with its bus. The system's is empty."""
    at = {resource.name: resource.bus for resource in system.resources}
    at |= {hybrid.name: at[hybrid.plant] for hybrid in system.hybrids if hybrid.plant in at}
    return {WHOLE_GRID: ""} | {bus: bus for bus in (system.network.buses if system.network else ())} | at


def _candidates(name: str, system: System) -> Iterator[tuple[str, list[Part]]]:
    yield "resource", [(member, None) for member in system.members([name])]
    listed = [unit for group in system.groups if group.name == name for unit in group.units]
    yield "group", [(unit, None) for unit in listed or [unit.name for unit in system.units if unit.group == name]]
    yield "fuel", [(unit.name, name) for unit in system.units if name in unit.fuels]
    of_kind = [one for one, kind in _kinds(system).items() if kind == name.lower()]
    others = {"storage": system.storage, "flexible_load": system.flexible_loads, WHOLE_GRID: system.resources}
    yield "kind", [(one, None) for one in of_kind + [resource.name for resource in others.get(name.lower(), ())]]


def _kinds(system: System) -> dict[str, str]:
    return {unit.name: unit.kind for unit in system.units} | {plant.name: plant.kind for plant in system.renewables}


def _whole_if_alone(part: Part, system: System) -> Part:
    return (part[0], None) if any(u.name == part[0] and len(u.fuels) == 1 for u in system.units) else part

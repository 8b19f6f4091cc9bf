"""The wires: which buses hang together, and which lines hold them together alone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from systems.resources import Branch, Interface, Line, Link


@dataclass(frozen=True)
class Network:
    """`islands` are joined within by lines, and to one another only by links. Everything is sorted by name."""

    buses: tuple[str, ...]
    lines: tuple[Line, ...]
    links: tuple[Link, ...]
    interfaces: tuple[Interface, ...]
    islands: tuple[tuple[str, ...], ...]
    radial: tuple[str, ...]  # lines whose loss would split an island
    n_minus_1: bool

    @property
    def outages(self) -> list[Line]:
        """The lines whose loss the schedule must survive."""
        radial = set(self.radial)
        return [line for line in self.lines if self.n_minus_1 and line.contingency and line.name not in radial]


def connect(
    buses: Iterable[str], lines: Sequence[Line], links: Sequence[Link], interfaces: Sequence[Interface], n_minus_1: bool
) -> Network:
    import networkx  # a case with no lines does not wait for it

    names = tuple(sorted(buses))
    graph: networkx.MultiGraph[str] = networkx.MultiGraph([(line.from_bus, line.to_bus) for line in lines])
    bridges = set(map(frozenset, networkx.bridges(graph)))  # parallel circuits are no bridge
    radial = tuple(line.name for line in lines if frozenset((line.from_bus, line.to_bus)) in bridges)
    return Network(names, tuple(lines), tuple(links), tuple(interfaces), islands(names, lines), radial, n_minus_1)


def islands(buses: Iterable[str], branches: Iterable[Branch]) -> tuple[tuple[str, ...], ...]:
    import networkx

    graph: networkx.Graph[str] = networkx.Graph([(branch.from_bus, branch.to_bus) for branch in branches])
    graph.add_nodes_from(buses)
    return tuple(sorted(tuple(sorted(island)) for island in networkx.connected_components(graph)))

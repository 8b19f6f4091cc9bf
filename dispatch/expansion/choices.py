"""The algebra of the master problem: the options, the limits on them, and the sizes that they give each year's grid."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal

import pyomo.core as pyo

from dispatch.expansion.limits import most_added_mw, most_in_service_mw
from dispatch.expansion.options import Option
from dispatch.expansion.superset import Superset
from dispatch.expansion.years import decision_years
from dispatch.model.formulation.pyomo_types import Model, Term
from dispatch.planning.grid import SizeKey
from systems.plans.plan import Plan
from systems.plans.timeline import RATINGS, Element
from systems.system import System, members_of

# What has no limit is built up to this many times the peak load, and storage up to this many hours of it.
MOST_PEAKS, MOST_HOURS = 100, 8760
# What bears on adequacy: a pattern's power or its energy, or a resource's retirement.
Lever = tuple[Literal["mw", "mwh", "retire"], str]


class Choices:
    def __init__(self, plan: Plan, options: Sequence[Option], peak_mw: float) -> None:
        self.plan, self.options, self._peak_mw = plan, options, peak_mw
        self.m: Model = (m := pyo.ConcreteModel())
        self._years, self._of = decision_years(plan), defaultdict[tuple[str, str], list[int]](list)
        for at, option in enumerate(options):
            self._of[option.kind, option.name].append(at)

        m.amount = pyo.Var(range(len(options)), bounds=lambda m, o: (0, self._most(options[o])))
        m.state = pyo.VarList(bounds=(0, 1))  # what follows from the options
        m.rules = pyo.ConstraintList()
        self.whole = [m.amount[at] for at, option in enumerate(options) if option.is_whole]

        @m.Constraint([key for key in self._of if key[0] in ("retire", "convert")])
        def once(m: Model, kind: str, name: str) -> Term:
            """A resource is retired once, and converted once."""
            return sum(m.amount[at] for at in self._of[kind, name]) <= 1

        for rule in (rule for year in plan.horizon for rule in self._rules(year)):
            if not isinstance(rule, bool):
                m.rules.add(rule)

    def taken(self, kind: str, name: str, year: int, decline: float = 0) -> Term:
        """The MW or MWh in service from the options, or whether one holds."""
        own = ((self.options[at], self.m.amount[at]) for at in self._of.get((kind, name), ()))
        return sum(o.step * (1 - decline) ** (year - o.year) * amount for o, amount in own if year in o.holds)

    def levers(self, year: int) -> dict[Lever, Term]:
        """A solar plant counts by what degradation has left of it."""
        live = {(o.kind, o.name): o for o in self.options if year in o.holds}
        return {
            (o.kind, o.name): self.taken(o.kind, o.name, year, self._decline(o.offer.element))
            for o in live.values()
            if o.kind == "mw" or o.kind == "mwh" or o.kind == "retire"
        }

    def sizes(self, grid: Superset, year: int) -> dict[SizeKey, Term]:
        sizes: dict[SizeKey, Term] = {}
        for pattern in grid.patterns:
            sizes |= self._pattern_sizes(grid, pattern, year)
        for option in (option for option in self.options if year in option.holds):
            if option.kind == "fuel":
                sizes["fuel", option.name] = self.taken("fuel", option.name, year)
            elif option.kind == "retire":
                for name in (option.name, *members_of([option.name], grid.system.hybrids)):
                    sizes["mw", name] = self._kept(option.name, year)
                    if any(device.name == name for device in grid.system.storage):
                        sizes["mwh", name] = sizes["mw", name]
        for twin, same in grid.converted.items():
            name = same[0].name
            sizes["mw", twin] = self._converted(same, year)
            sizes["mw", name] = sizes.get(("mw", name), 1) - sizes["mw", twin]
        return sizes

    def add_groups(self, system: System, sizes: dict[SizeKey, Term]) -> None:
        """A group keeps as many units as it must have on."""
        singles = {option.name for option in self.options if option.kind == "mw" and not option.is_whole}
        counts = {name: size for (kind, name), size in sizes.items() if kind == "mw"}
        for name in sorted(singles.intersection(counts, (g for group in system.groups for g in group.units))):
            counts[name] = self.m.state.add()  # one unit, however large
            self.m.rules.add(counts[name] <= sizes["mw", name])
        for group in system.groups:
            if not isinstance(rule := sum(counts.get(g, 1) for g in group.units) >= group.min_on, bool):
                self.m.rules.add(rule)

    def _pattern_sizes(self, grid: Superset, pattern: Element, year: int) -> dict[SizeKey, Term]:
        plan, name, reference, system = self.plan, pattern[1], grid.patterns[pattern], grid.system
        written, members = plan.built(name, year), plan.timeline.members(pattern)
        chosen_mw, decline = self.taken("mw", name, year), self._decline(members[0])
        sizes: dict[SizeKey, Term] = {
            ("mw", one): (written.mw + chosen_mw) / reference.mw for _, one in (pattern, *members)
        }
        if decline:
            left_mw = written.mw * plan.timeline.output_factor(members[0], year, decline)
            sizes["mw", members[0][1]] = (left_mw + self.taken("mw", name, year, decline)) / reference.mw
        if reference.mwh:
            own, store = (plan.timeline.originals[members[end]] for end in (0, -1))
            hours = dict(store)["energy_mwh"] / (dict(own)[RATINGS[members[0][0]]] or 1)
            chosen_mwh = self.taken("mwh", name, year) if ("mwh", name) in self._of else hours * chosen_mw
            sizes["mwh", members[-1][1]] = (written.mwh + chosen_mwh) / reference.mwh
        covers_trips = system.frequency.rocof_hz_per_s or any(reserve.largest_unit for reserve in system.reserves)
        if pattern[0] == "units" and covers_trips and self.options[self._of["mw", name][0]].is_whole:
            sizes["any", name] = any_block = self.m.state.add()
            self.whole.append(any_block)
            self.m.rules.add(written.mw + chosen_mw <= self._limit_mw(name, year) * any_block)
        return sizes

    def _converted(self, same: Sequence[Option], year: int) -> Term:
        """Whether it has been converted and is still in service."""
        converted, kept = (
            sum(self.m.amount[self.options.index(option)] for option in same),
            self._kept(same[0].name, year),
        )
        if isinstance(kept, int):
            return converted
        both = self.m.state.add()
        for rule in (both <= converted, both <= kept, both >= converted + kept - 1):
            self.m.rules.add(rule)
        return both

    def _rules(self, year: int) -> Iterator[Term]:
        timeline = self.plan.timeline
        for (kind, name), option in {(o.kind, o.name): o for o in self.options if year in o.holds}.items():
            taken, element = self.taken(kind, name, year), option.offer.element
            if kind == "fuel":  # one contract at a time
                yield taken <= 1
            if kind == "mw":
                yield taken + self.plan.built(name, year).mw <= self._limit_mw(name, year)
            if kind == "mw" and element[0] == "units" and (fuel := timeline.cell(element, "fuel", year)):
                others = timeline.cell(element, "other_fuels", year)
                fuels = [str(fuel), *(others if isinstance(others, tuple) else ())]
                yield taken <= self._limit_mw(name, year) * self.fuels_open(fuels, year)
            if kind == "convert":  # a unit in service has a fuel in service
                yield taken - self.taken("retire", name, year) <= self.fuels_open(option.offer.candidate.fuels, year)
        for at, option in enumerate(self.options):
            if option.kind == "convert" and option.year == year:  # to a fuel that is there to be had
                yield self.m.amount[at] <= self.fuels_open(option.offer.candidate.fuels[:1], year)
        for unit in self.plan.base.tables.units.rows.values():
            for required in unit.requires if timeline.in_service(("units", unit.name), year) else ():
                yield self.taken("retire", required, year) <= self.taken("retire", unit.name, year)

    def fuels_open(self, fuels: Sequence[str], year: int) -> Term:
        return sum(int(self.plan.timeline.in_service(("fuels", f), year)) + self.taken("fuel", f, year) for f in fuels)

    def _kept(self, name: str, year: int) -> Term:
        return 1 - self.taken("retire", name, year)

    def _decline(self, element: Element) -> float:
        is_solar = element[0] == "renewables" and dict(self.plan.timeline.originals[element])["kind"] == "solar"
        return self.plan.escalation.degradation * is_solar

    def _limit_mw(self, name: str, year: int) -> float:
        most_mw = most_in_service_mw(self.plan, name, year)
        return MOST_PEAKS * self._peak_mw + self.plan.built(name, year).mw if most_mw is None else most_mw

    def _most(self, option: Option) -> float:
        if option.kind != "mw":
            return MOST_HOURS * self._peak_mw if option.kind == "mwh" else 1
        added_mw = most_added_mw(self.plan, option, self._years)
        most = (
            min(self._limit_mw(option.name, option.year), float("inf") if added_mw is None else added_mw) / option.step
        )
        return int(most + 1e-9) if option.is_whole else most

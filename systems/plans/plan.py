"""The grid that a plan has in a year, and the years in which it must be simulated."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import permutations

from systems.fields import FieldValue, Named, as_number
from systems.fuels import Fuel
from systems.plans.builds import Size
from systems.plans.candidates import Offer
from systems.plans.fuel_curve_limits import fitted
from systems.plans.ordering import acting, added_first
from systems.plans.scaling import with_sizes
from systems.plans.settings import Change, Escalation, PlanKeys
from systems.plans.steps import changed_steps, ends_of_growth
from systems.plans.timeline import RESOURCES, Edit, Element, Timeline, on_path
from systems.reading.case_tables import CaseTables, updated
from systems.reading.changes import further_edits
from systems.reading.elements import OTHERS, SECTIONS
from systems.reading.fuels import delivered
from systems.system import System, years_spanned
from systems.units import Unit

# A year's additions and retirements are a step change if together they come to this share of the peak load.
STEP_SHARE = 0.1
# So is a year in which one fuel's price rises by this factor against another's.
PRICE_JUMP = 1.25


@dataclass(frozen=True)
class Plan:
    """Every year runs on the case's own hours and weather."""

    name: str
    keys: PlanKeys
    timeline: Timeline
    base: CaseTables
    escalation: Escalation
    horizon: range
    counts_leap_days: bool = True
    written: tuple[Edit, ...] = ()  # with those that the timeline leaves out because they change nothing
    offers: tuple[Offer, ...] = ()  # what it may choose

    @property
    def patterns(self) -> frozenset[Element]:
        """Of the whole case."""
        return self.timeline.patterns

    @property
    def changes(self) -> list[Change]:
        """Its rows, in the file's order. A number in `value` is plain, and in its column's own unit."""
        return [change for _, change in sorted({edit.row: edit.change for edit in self.written}.items())]

    def built(self, name: str, year: int) -> Size:
        """The nameplate in service from its build rows."""
        return next((self.timeline.built(pattern, year) for pattern in self.patterns if pattern[1] == name), Size(0))

    def with_changes(self, rows: Sequence[Change]) -> "Plan":
        """As if these rows stood at the end of changes.csv. They are not checked."""
        raw = self.base.tables.changes.raw
        last = max([raw.header_row, *raw.rows, *(edit.row for edit in self.written)])
        edits = further_edits(dict(enumerate(rows, last + 1)), self.base.tables, self.base.settings)
        own = (edit for edit in edits if self.name in edit.change.plans or not edit.change.plans)
        patterns = self.patterns.union(edit.element for edit in edits if edit.change.action == "build")
        return self._with_edits((*self.written, *own), patterns)

    def without_deferrable_builds(self) -> "Plan":
        kept = (edit for edit in self.written if not (edit.change.builds and edit.change.deferrable))
        return self._with_edits(tuple(kept), self.patterns)

    def without_fleet(self) -> "Plan":
        """The load is unchanged."""
        settings, timeline = self.base.settings, self.timeline
        fleet = self._as_read.members(settings.fleet.resources)
        out = timeline.candidates.union(e for e in timeline.originals if e[0] in RESOURCES and e[1] in fleet)
        settings = settings.model_copy(update={"fleet": settings.fleet.model_copy(update={"resources": []})})
        return replace(self, base=replace(self.base, settings=settings), timeline=replace(timeline, candidates=out))

    def _with_edits(self, written: tuple[Edit, ...], patterns: frozenset[Element]) -> "Plan":
        candidates = self.timeline.candidates | added_first(written)
        edits = acting(written, candidates, self.horizon.start)
        timeline = replace(self.timeline, edits=edits, candidates=candidates, patterns=patterns)
        return replace(self, timeline=timeline, written=written)

    @cached_property
    def steps(self) -> list[int]:
        changed = changed_steps(self.timeline, self.horizon, self._is_large)
        return sorted({*changed, *(y for y in self.horizon[1:] if self._prices_turn(y))})

    @cached_property
    def simulated(self) -> list[int]:
        """With the years before and after each step change, and both ends of each large growth."""
        years = {year for step in self.steps if step in self.horizon for year in (step - 1, step)}
        years |= ends_of_growth(self.timeline, self._is_large).intersection(self.horizon)
        return sorted(years.union(self.keys.years))

    @property
    def deferrable(self) -> list[str]:
        return sorted({edit.element[1] for edit in self.timeline.edits if edit.change.deferrable and not edit.is_mark})

    def load_factor(self, year: int) -> float:
        if not self.keys.load_gwh:
            return self._growth(self.keys.load_growth, year)
        own_gwh = self._as_read.load_mw.sum() / 1000 / years_spanned(self._as_read.times, self.counts_leap_days)
        own_gwh /= self.base.settings.load.scale  # which then scales the path too
        return on_path(self.keys.load_gwh, year, self.keys.load_growth) / float(own_gwh)

    def co2_usd_per_t(self, year: int) -> float:
        path = self.keys.co2_usd_per_t or {self.horizon.start: self.base.settings.dispatch.co2_usd_per_t}
        return on_path(path, year, self.escalation.co2_escalation)

    def renewable_target(self, year: int) -> float | None:
        return _in_force(self.keys.renewable_target, year)

    def co2_cap_t(self, year: int) -> float | None:
        return _in_force(self.keys.co2_cap_t, year)

    def fuels(self, year: int, *, as_contracted: bool = False) -> dict[str, Fuel]:
        """All of them, in service or not, at that year's delivered prices.

        Past the horizon only prices move, unless the terms are wanted `as_contracted` for that year.
        """
        terms_year = year if as_contracted else min(year, self.horizon[-1])
        rows = [
            fuel.model_copy(update=self._fuel_values(fuel, year, terms_year))
            for fuel in self.base.tables.fuels.rows.values()
        ]
        return delivered(sorted(rows, key=lambda f: f.name), {}, self.base.settings.dispatch.fuel_price_factor)[0]

    def fuels_in_use(self, year: int) -> list[str]:
        """Those in service that some unit in service can burn. The year may be past the horizon."""
        timeline = self.timeline
        units = (u for u in self.base.tables.units.rows.values() if timeline.in_service(("units", u.name), year))
        burnt = {f for u in units for f in u.model_copy(update=timeline.values(("units", u.name), year)).fuels}
        return sorted(
            f for f in burnt if ("fuels", f) in timeline.originals and timeline.in_service(("fuels", f), year)
        )

    def fuels_bought(self, year: int) -> list[str]:
        """With those that are paid for, even if no unit is left to burn them."""
        prepaid = (name for name, fuel in self.fuels(year).items() if fuel.take_or_pay_mmbtu_per_year)
        return sorted({*self.fuels_in_use(year), *prepaid})

    def case_tables(self, year: int, sizes: Mapping[str, Size] | None = None) -> CaseTables:
        """A pattern that is named in `sizes` has exactly that size, undegraded, in place of what is built."""
        base, timeline, tables = self.base, self.timeline, self.base.tables
        om_factor = self._growth(self.escalation.om_escalation, year)
        sizes = sizes or {}
        built = {p: size for p in sorted(self.patterns) if (size := sizes.get(p[1], timeline.built(p, year))).mw > 0}
        gone = {e for e in timeline.originals if e not in timeline.pattern_of and not timeline.in_service(e, year)}
        gone |= {member for member, pattern in timeline.pattern_of.items() if pattern not in built}
        undegraded = {member[1] for member, pattern in timeline.pattern_of.items() if pattern[1] in sizes}

        def changed(table: str, row: Named) -> dict[str, FieldValue] | None:
            values = (
                self._fuel_values(row, year, year)
                if isinstance(row, Fuel)
                else timeline.values((table, row.name), year)
            )
            if table in RESOURCES:
                now = dict(row) | values
                values |= {key: as_number(usd) * om_factor for key, usd in now.items() if "usd" in key and usd}
            return None if (table, row.name) in gone and table not in (*RESOURCES, "fuels") else values

        for table in (*RESOURCES, "hybrids", *OTHERS):
            tables = updated(tables, table, partial(changed, table))
        tables = updated(tables, "units", partial(_fuels_left, gone={name for kind, name in gone if kind == "fuels"}))
        sections = {
            name: getattr(base.settings, name).model_copy(update=timeline.values((name, ""), year)) for name in SECTIONS
        }
        # The price of breaking a rule keeps its place among the others as dollars inflate.
        inflation = self._growth(self.escalation.capital_escalation, year)
        prices = {key: usd * inflation for key, usd in sections["dispatch"] if "_usd_" in key}
        prices["co2_usd_per_t"] = self.co2_usd_per_t(year)
        sections["dispatch"] = sections["dispatch"].model_copy(update=prices)
        own_usd = {fuel.name: fuel.price_usd_per_mmbtu for fuel in tables.fuels.rows.values()}
        hourly = replace(
            base.hourly,
            fuel_prices={
                name: replace(aligned, values=aligned.values * (own_usd[name] / aligned.values.mean()))
                for name, aligned in base.hourly.fuel_prices.items()
                if aligned.values.any()
            },
            energy_prices={k: replace(t, values=t.values * om_factor) for k, t in base.hourly.energy_prices.items()},
        )
        fleet = self._as_read.members(base.settings.fleet.resources)
        unscaled = replace(
            base,
            settings=base.settings.model_copy(update=sections),
            tables=tables,
            curves={u.name: fitted(base.curves.get(u.name, ()), u, om_factor) for u in tables.units.rows.values()},
            hourly=hourly,
            load_factor=self.load_factor(year),
            output_factors={
                plant.name: timeline.output_factor(("renewables", plant.name), year, self.escalation.degradation)
                for plant in tables.renewables.rows.values()
                if (plant.kind == "solar" or plant.name in fleet) and plant.name not in undegraded
            },
            gone=frozenset(name for table, name in gone if table in RESOURCES),
        )
        return with_sizes(unscaled, timeline, built)

    def _is_large(self, mw: float, year: int) -> bool:
        return bool(abs(mw) >= STEP_SHARE * self._as_read.load_mw.max() * self.load_factor(year))

    def _prices_turn(self, year: int) -> bool:
        """Whether two fuels that units can burn change places in that year, or one jumps against the other."""
        names = self.fuels_in_use(year)
        before, after = (
            {
                k: f.price_usd_per_mmbtu + self.co2_usd_per_t(y) * f.kg_per_mmbtu.get("co2", 0) / 1000
                for k, f in self.fuels(y).items()
            }
            for y in (year - 1, year)
        )
        return any(
            (before[a] < before[b]) != (after[a] < after[b]) or after[a] * before[b] > PRICE_JUMP * after[b] * before[a]
            for a, b in permutations(names, 2)
        )

    @property
    def _as_read(self) -> System:
        assert self.base.as_read
        return self.base.as_read

    def _growth(self, rate: float, year: int) -> float:
        return (1 + rate) ** (year - self.horizon.start)

    def _fuel_values(self, fuel: Fuel, year: int, terms_year: int) -> dict[str, FieldValue]:
        element = ("fuels", fuel.name)
        values, series = self.timeline.values(element, terms_year), self.base.hourly.fuel_prices.get(fuel.name)
        first_usd = float(series.values.mean()) if series else fuel.price_usd_per_mmbtu
        path, rate = (
            self.keys.fuel_prices.get(fuel.name) or {self.horizon.start: first_usd},
            self.escalation.fuel_escalation,
        )
        values["price_usd_per_mmbtu"] = on_path(path, year, rate)
        delivery_usd = values.get("delivery_usd_per_mmbtu", fuel.delivery_usd_per_mmbtu)
        values["delivery_usd_per_mmbtu"] = as_number(delivery_usd) * self._growth(rate, year)
        terminal_usd = values.get("terminal_usd_per_year", fuel.terminal_usd_per_year)
        values["terminal_usd_per_year"] = as_number(terminal_usd) * self._growth(
            self.escalation.capital_escalation, year
        )
        if not self.timeline.in_service(element, terms_year):
            values |= {"take_or_pay_mmbtu_per_year": 0, "max_mmbtu_per_year": None, "terminal_usd_per_year": 0}
        return values


Plans = Mapping[str, Plan]


def _in_force(targets: Mapping[int, float], year: int) -> float | None:
    """Each holds until the next."""
    return targets[max(due)] if (due := [first for first in targets if first <= year]) else None


def _fuels_left(unit: Unit, gone: set[str]) -> dict[str, FieldValue]:
    """A unit with no fuel left keeps its own, for the check to find."""
    left = [fuel for fuel in (unit.fuel, *unit.other_fuels) if fuel not in gone]
    return {"fuel": left[0], "other_fuels": tuple(filter(None, left[1:]))} if left else {}

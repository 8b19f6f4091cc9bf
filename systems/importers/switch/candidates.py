"""Switch's builds as rows of changes.csv, where they are predetermined, and otherwise of candidates.csv."""

import math
from collections import defaultdict
from dataclasses import replace

from systems.importers.draft import Cells, Draft
from systems.importers.planning import PATTERN_MW, financing
from systems.importers.source import Record
from systems.importers.switch.builds import PREDETERMINED, TRACE_MW, Project, storage_mwh, vintage_of
from systems.importers.switch.horizon import Horizon
from systems.importers.switch.model import WHOLE_BUILDS, Model
from systems.importers.switch.resources import Resources
from systems.importers.switch.timescales import Period
from systems.importers.switch.vintages import Vintage, read_vintages

RATIO = "gen_storage_energy_to_power_ratio"


class Builds:
    def __init__(
        self, draft: Draft, model: Model, horizon: Horizon, resources: Resources, infos: dict[str, Record]
    ) -> None:
        self._draft, self._model, self._horizon, self._resources, self._infos = draft, model, horizon, resources, infos
        self._vintages = read_vintages(draft, model, horizon, infos)
        for row in model.rows(PREDETERMINED):
            name, year = vintage_of(row)
            if all(vintage.build_year != year for vintage in self._vintages[name]):
                row.settle()

    def add(self, name: str) -> None:
        project, vintages = Project(name, self._infos[name], {}, 0), self._vintages[name]
        if self._resources.units.has_flows(name):
            vintages = self._as_one_dam(name, vintages)
        if not vintages or self._resources.lacks_hours(project):
            project.info.settle()
            text = "Variable plants with no output for the first period" if vintages else "Projects that never run"
            return self._draft.not_carried.add(text, name)
        # A resource enters and leaves whole, so only vintages that serve the same years can share one.
        cohorts = defaultdict(list)
        for vintage in (vintage for vintage in vintages if vintage.mw):
            cohorts[self._horizon.span(vintage.periods)].append(vintage)
        for cohort in cohorts.values():
            label = f"{name} of {cohort[0].build_year:g}" if len(cohorts) > 1 else name
            self._add_existing(replace(project, label=label), cohort)
        if offers := [vintage for vintage in vintages if vintage.mw is None and self._fits(project, vintage)]:
            self._add_offers(replace(project, label=f"{name} new" if cohorts else name), offers)
        elif cohorts:
            project.info.settle("gen_capacity_limit_mw", "gen_min_build_capacity")
        else:
            project.info.settle()

    def _as_one_dam(self, name: str, vintages: list[Vintage]) -> list[Vintage]:
        """Its water is one budget, which does not grow with what is built."""
        kept = [vintage for vintage in vintages if vintage.mw and vintage.periods[0] == self._horizon.periods[0]]
        if len(kept) < len(vintages) or any(vintage.periods != self._horizon.periods for vintage in kept):
            self._draft.not_carried.add("Builds and retirements of plants in hydro_timeseries.csv", name)
        return [replace(vintage, periods=self._horizon.periods) for vintage in kept]

    def _add_existing(self, project: Project, cohort: list[Vintage]) -> None:
        draft, horizon, net = self._draft, self._horizon, _net_share(project)
        sizes_mw = {vintage.build_year: vintage.mw or 0 for vintage in cohort}
        om_usd = sum(vintage.fixed_om_usd_per_mw * sizes_mw[vintage.build_year] for vintage in cohort)
        om_usd_per_kw = round(om_usd / sum(sizes_mw.values()) / net / 1000, 9)
        project = replace(project, vintages=sizes_mw, fixed_om_usd_per_kw_year=om_usd_per_kw)
        if not (names := [str(row["name"]) for row in self._resources.add(project)]):
            return
        years, usd = horizon.span(cohort[0].periods), sum(self._yearly_usd(project, vintage) for vintage in cohort)
        if usd or years[0] > horizon.years[0]:
            terms = financing(horizon.discount_rate, len(years))
            row: Cells = {"year": years[0], "action": "add", "names": ";".join(names)}
            draft.add("changes", row | {"capital_usd": terms.capital_usd(usd), "life_years": terms.life_years})
            draft.assumptions.add("A predetermined plant's capital charge counts, as in Switch, through changes.csv")
        if years.stop in horizon.years:
            draft.add("changes", {"year": years.stop, "action": "retire", "names": ";".join(names)})
        if self._resources.units.runs_flat(project) and not self._resources.stores(project):
            self._add_flat_output(project, cohort[0].periods)

    def _yearly_usd(self, project: Project, vintage: Vintage) -> float:
        """Besides the fixed O&M on its MW."""
        alone = replace(project, vintages={vintage.build_year: vintage.mw or 0})
        mwh = storage_mwh(self._model, alone) if self._resources.stores(project) else 0
        return alone.capacity_mw * vintage.capital_usd_per_mw + mwh * vintage.storage_usd_per_mwh

    def _add_flat_output(self, project: Project, periods: list[Period]) -> None:
        """One level for a whole period is a choice of size, which only a build can be."""
        pattern = Project(project.name, project.info, {0: PATTERN_MW}, 0, f"{project.title} output", is_pattern=True)
        (row,) = self._resources.add(pattern)
        for period in periods:
            terms = financing(self._horizon.discount_rate, period.length_years)
            most_mw = round(project.capacity_mw * _net_share(project), 9)
            self._draft.add("candidates", _offer(row, period) | terms.cells(0) | {"max_mw": most_mw})
        text = "An existing baseload plant keeps its fixed costs. Its flat output is a free candidate, up to its size"
        self._draft.assumptions.add(text, str(row["name"]))

    def _add_offers(self, project: Project, offers: list[Vintage]) -> None:
        info, net, horizon = project.info, _net_share(project), self._horizon
        size_mw, om_usd = info.amount("gen_unit_size", 0), min(offer.fixed_om_usd_per_mw for offer in offers)
        sizes_mw = {offers[0].build_year: size_mw or PATTERN_MW}
        pattern = Project(project.name, info, sizes_mw, round(om_usd / net / 1000, 9), project.label, is_pattern=True)
        if not (rows := self._resources.add(pattern)):
            return
        for offer in offers:
            years, max_age = horizon.span(offer.periods), info.number("gen_max_age")
            life_years = len(years) if years.stop in horizon.years else max(len(years), max_age)
            if life_years != max_age:
                text = "A life is rounded to whole periods, as in Switch, at the same yearly charge"
                self._draft.assumptions.add(text, project.name)
            if offer.fixed_om_usd_per_mw > om_usd:
                text = "A build year's gen_fixed_om above the project's lowest is counted in its capital cost"
                self._draft.assumptions.add(text, project.name)
            usd_per_mw, usd_per_mwh = (offer.capital_usd_per_mw + offer.fixed_om_usd_per_mw - om_usd) / net, None
            if self._resources.stores(project) and info.has(RATIO):
                usd_per_mw += info.amount(RATIO) * offer.storage_usd_per_mwh
            elif self._resources.stores(project):  # a case's MWh delivers less than Switch's
                usd_per_mwh = offer.storage_usd_per_mwh * math.sqrt(info.number("gen_storage_efficiency"))
            costs = financing(horizon.discount_rate, life_years).cells(usd_per_mw, usd_per_mwh)
            limits: Cells = {"block_mw": self._block_mw(project), "max_mw": self._room_mw(project, offer)}
            self._draft.add("candidates", _offer(rows[0], offer.periods[0]) | costs | limits)
        if self._resources.units.runs_flat(project) and len(horizon.periods) > 1:
            text = "Switch's freedom to turn a new baseload plant down in some periods. It runs at full output"
            self._draft.not_carried.add(text, project.name)

    def _block_mw(self, project: Project) -> float | None:
        size_mw = project.info.amount("gen_unit_size", 0) * self._model.uses(WHOLE_BUILDS)
        return round(size_mw * _net_share(project), 9) or None

    def _fits(self, project: Project, offer: Vintage) -> bool:
        room_mw = self._room_mw(project, offer)
        return room_mw is None or room_mw >= (self._block_mw(project) or TRACE_MW)

    def _room_mw(self, project: Project, offer: Vintage) -> float | None:
        """Switch's limit includes what is predetermined, in each period in which the build would run."""
        if math.isinf(limit_mw := project.info.limit("gen_capacity_limit_mw")):
            return None
        own = self._vintages[project.name]
        taken_mw = max(sum(vintage.mw or 0 for vintage in own if p in vintage.periods) for p in offer.periods)
        return round(max(limit_mw - taken_mw, 0) * _net_share(project), 9)


def _offer(pattern: Cells, period: Period) -> Cells:
    return {"name": pattern["name"], "year": period.year, "last_year": period.year}


def _net_share(project: Project) -> float:
    """Switch's costs are on a plant's MW before carbon capture, and a case's are on those after it."""
    info = project.info.peek()
    is_unit = not (info.flag("gen_is_variable") or info.has("gen_storage_efficiency"))
    return (1 - info.amount("gen_ccs_energy_load", 0) or 1) if is_unit else 1

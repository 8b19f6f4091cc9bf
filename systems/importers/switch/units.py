"""A Switch project that burns fuel or runs on demand, as one unit or several equal blocks."""

from systems.files.size_limits import MOST_RESOURCES
from systems.importers.curves import fitted
from systems.importers.draft import Cells, Draft
from systems.importers.source import Record
from systems.importers.switch.builds import Project
from systems.importers.switch.fuels import Fuels
from systems.importers.switch.heat_rates import fuel_curve
from systems.importers.switch.hydro import Hydro
from systems.importers.switch.model import COMMIT, DISCRETE, Model
from systems.importers.switch.plants import available_share, outage_rate
from systems.importers.switch.sample import Sample
from systems.reading.curves import Points

CURVES = "gen_inc_heat_rates.csv"
COMMITMENT = "gen_min_load_fraction", "gen_startup_fuel", "gen_startup_om", "gen_min_uptime", "gen_min_downtime"


class Units:
    def __init__(self, draft: Draft, model: Model, sample: Sample, fuels: Fuels) -> None:
        self._draft, self._sample, self._fuels, self._hydro = draft, sample, fuels, Hydro(draft, model, sample)
        self._commits, self._is_discrete = model.uses(COMMIT), model.uses(DISCRETE)
        self._lists_modules, self._expands = model.lists_modules, model.expands
        self._segments = model.grouped(CURVES) if self._commits else {}
        if not self._commits:
            model.switched_off(draft, CURVES)
            model.switched_off(draft, "gen_info.csv", *COMMITMENT)

    def add(self, project: Project, common: Cells) -> None:
        draft, info = self._draft, project.info
        # Switch rates a plant, and charges it, before what its carbon capture uses.
        net = 1 - info.amount("gen_ccs_energy_load", 0)
        if net <= 0:
            raise info.fault("gen_ccs_energy_load", "capture would use all of the output", "give a share below 1")
        if net < 1:
            draft.assumptions.add("Capacity, heat rate and O&M are net of gen_ccs_energy_load", project.name)
        blocks = self._blocks(project)
        gross_mw = round(project.capacity_mw / blocks, 9)
        row = common | {"group": info.text("gen_tech")}
        points: Points = [(0.0, 0.0), (gross_mw, 0.0)]
        if burns := self._fuels.burns(project):
            if not (fuels := self._fuels.of(project)):
                info.settle()
                return draft.not_carried.add(
                    "Plants that cannot run, since their zone has no fuel for sale", project.name
                )
            row |= {"fuel": fuels[0], "other_fuels": ";".join(fuels[1:])}
            points = fuel_curve(draft, project, self._segments.get(project.name, []), gross_mw)
        elif self._hydro.drives(project):
            row["kind"], points = "hydro", []
        else:
            row["fuel"] = self._fuels.free(info.name("gen_energy_source"))

        is_baseload = info.flag("gen_is_baseload")
        least = 0.0
        if self._commits:
            by_curve = points[0][0] / gross_mw if points else 0
            has_curve = burns and points[0] != (0, 0)
            least = info.amount("gen_min_load_fraction", by_curve if has_curve else float(is_baseload))
            row |= self._commitment(info, gross_mw, burns)
            if not is_baseload and (least or (points and points[0][1]) or _ties_hours(row)):
                self._note_commitment(project, row)
        share = round(1 - info.peek().amount("gen_scheduled_outage_rate", 0), 9)
        available = available_share(draft, project) if self._expands else 1
        if is_baseload:
            row, points, least = self._baseload(project, row, points, least, round(share * available, 9))
        elif available < 1:
            row, points, least = _derated(row, points, least, available)
        if share < 1 and not is_baseload:
            draft.not_carried.add("Scheduled outage rates, which Switch applies only to baseload plants", project.name)
        info.settle("gen_scheduled_outage_rate")

        min_mw, max_mw = round(least * gross_mw * net, 9), round(gross_mw * net, 9)
        row |= {"min_mw": min_mw, "max_mw": max_mw, "vom_usd_per_mwh": round(project.vom_usd_per_mwh(draft) / net, 9)}
        row["forced_outage_rate"] = None if self._expands else outage_rate(draft, project)
        names = [f"{project.title}_{block + 1}" if blocks > 1 else project.title for block in range(blocks)]
        names = [draft.own_name("resources", name) for name in names]
        row |= self._hydro.limit(project, names)
        for name in names:
            draft.add("units", {"name": name, **row})
            for mw, mmbtu in fitted([(round(x * net, 9), y) for x, y in points], min_mw, max_mw) if points else ():
                draft.add("heat_rates", {"unit": name, "output_mw": mw, "fuel_mmbtu_per_h": round(mmbtu, 6)})
        if blocks > 1:
            text = "A project of several blocks is a numbered unit for each"
            draft.assumptions.add(text, f"{project.name} ({blocks})")

    def runs_flat(self, project: Project) -> bool:
        """Whether the case chooses the one level at which it runs, as Switch does for baseload with no commitment."""
        is_baseload = project.info.flag("gen_is_baseload") and not project.info.flag("gen_is_variable")
        return self._expands and is_baseload and not (self._commits or self.has_flows(project.name))

    def has_flows(self, name: str) -> bool:
        return self._hydro.has_flows(name)

    def finish(self) -> None:
        """Tables of curves are often shared among models, and cover projects that are not in service here."""
        for rows in self._segments.values():
            for row in rows:
                row.settle()
        self._hydro.finish()

    def _blocks(self, project: Project) -> int:
        capacity_mw = project.capacity_mw
        size_mw = project.info.amount("gen_unit_size", 0) or capacity_mw
        if project.is_pattern:
            return 1
        if capacity_mw > size_mw * MOST_RESOURCES:
            raise project.info.fault(
                "gen_unit_size", f"this makes over {MOST_RESOURCES:,} units", "give the size in MW"
            )
        blocks = max(round(capacity_mw / size_mw), 1)
        if abs(capacity_mw / blocks - size_mw) > 1e-3 * size_mw:
            text = "Capacity that is not a whole number of gen_unit_size is split into equal blocks"
            self._draft.assumptions.add(text, project.name)
        return blocks

    def _commitment(self, info: Record, gross_mw: float, burns: bool) -> Cells:
        row: Cells = {"start_cost_usd": gross_mw * info.amount("gen_startup_om", 0) or None}
        row["start_fuel_mmbtu"] = round(gross_mw * info.amount("gen_startup_fuel", 0), 6) if burns else None
        steps_h = set(self._sample.hours.values())
        for key, column in (("min_up_h", "gen_min_uptime"), ("min_down_h", "gen_min_downtime")):
            hours = info.amount(column, 0)
            if len(steps_h) == 1 and hours % (step_h := min(steps_h)):
                hours = round(hours / step_h) * step_h
                self._draft.assumptions.add("Minimum up and down times are rounded to whole timepoints, as in Switch")
            row[key] = max(hours, 1)
        return row

    def _note_commitment(self, project: Project, row: Cells) -> None:
        if self._lists_modules and not (self._is_discrete and project.info.has("gen_unit_size")):
            text = "Relaxed commitment. Switch commits any share of these, and a case commits whole units"
            self._draft.not_carried.add(text, project.name)
        if len(self._sample.hours) > 1 and _ties_hours(row):
            text = "Starts and minimum times from the end of each timeseries round to its own beginning"
            self._draft.not_carried.add(text, project.name)

    def _baseload(
        self, project: Project, row: Cells, points: Points, least: float, share: float
    ) -> tuple[Cells, Points, float]:
        """Only the `share` that is not on maintenance runs. With unit commitment, all of that is always committed."""
        row = row | {"max_profile": share if share < 1 or self._commits else None}
        if self.runs_flat(project):  # the output of an existing plant is a candidate of its own
            flat: Cells = {"must_run": True, "min_profile": share} if project.is_pattern else {"max_profile": 0}
            return row | flat, points, 0
        if not self._commits:
            if len(self._sample.hours) != 1:
                text = "The flat output of baseload plants, whose level Switch chooses. These follow the load"
                self._draft.not_carried.add(text, project.name)
            return row, points, 0
        text = "A baseload unit is must-run, and derated by its scheduled outage rate"
        self._draft.assumptions.add(text, f"{project.name} ({project.capacity_mw * share:.1f} MW)")
        if least == 1:
            return row | {"must_run": True, "min_profile": share}, points and [(0.0, 0.0), points[-1]], 0
        return row | {"must_run": True}, [(mw * share, mmbtu * share) for mw, mmbtu in points], least * share


def _derated(row: Cells, points: Points, least: float, share: float) -> tuple[Cells, Points, float]:
    """Switch commits no more than this share, and counts minimum load, idle fuel and starts on what is committed."""
    starts = {key: round(float(row.get(key) or 0) * share, 6) or None for key in ("start_cost_usd", "start_fuel_mmbtu")}
    return row | starts | {"max_profile": share}, [(mw * share, mmbtu * share) for mw, mmbtu in points], least * share


def _ties_hours(row: Cells) -> bool:
    return bool(row["start_cost_usd"] or row["start_fuel_mmbtu"] or row["min_up_h"] != 1 or row["min_down_h"] != 1)

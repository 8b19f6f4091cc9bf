"""The water of Switch's hydro plants."""

from systems.importers.draft import Cells, Draft
from systems.importers.switch.builds import Project
from systems.importers.switch.model import HYDRO, Model, header
from systems.importers.switch.sample import Sample

FLOWS = "hydro_timeseries.csv"


class Hydro:
    def __init__(self, draft: Draft, model: Model, sample: Sample) -> None:
        self._draft, self._sample = draft, sample
        self._flows = model.grouped(FLOWS) if model.uses(HYDRO) and sample.hours else {}
        if not model.uses(HYDRO):
            model.switched_off(draft, FLOWS)

    def has_flows(self, name: str) -> bool:
        return name in self._flows

    def drives(self, project: Project) -> bool:
        return project.name in self._flows or project.info.name("gen_energy_source").lower() in ("water", "hydro")

    def limit(self, project: Project, units: list[str]) -> Cells:
        """Gives the project's units a budget of energy, and returns the cells of their minimum output."""
        draft, sample = self._draft, self._sample
        if not (rows := self._flows.get(project.name)):
            if self.drives(project):
                draft.assumptions.add(
                    "Hydro with no limit on its water can run at capacity in every hour", project.name
                )
            return {}
        flows = {row.name(header(row, 1)): row for row in rows}
        if missing := [name for name in sample.series if name not in flows]:
            raise rows[0].fault(header(rows[0], 1), f"the plant lacks timeseries '{missing[0]}'", "add its row")
        least_mw, mean_mw = (
            sample.by_series(flows[name].amount(column, 0) for name in sample.series)
            for column in ("hydro_min_flow_mw", "hydro_avg_flow_mw")
        )
        budget: Cells = {"name": project.name, "resources": ";".join(units), "period": "case"}
        draft.add("budgets", budget | {"max_mwh": round(float(mean_mw.sum()), 9)})
        if len(sample.series) > 1:
            text = "A hydro_avg_flow_mw for each timeseries. One budget holds their sum, so water can move among them"
            draft.not_carried.add(text, project.name)
        if not least_mw.any():
            return {}
        return {"must_run": True, "min_profile": draft.profile(f"min_{project.name}", least_mw / project.capacity_mw)}

    def finish(self) -> None:
        """What is left is of other periods, or of plants that are not in service."""
        for rows in self._flows.values():
            for row in rows:
                row.settle(header(row, 1), "hydro_min_flow_mw", "hydro_avg_flow_mw")

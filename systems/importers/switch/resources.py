"""Switch's projects as the rows of a case, each in the table for its kind."""

from systems.importers.draft import Cells, Draft
from systems.importers.switch.builds import ENERGY_COLUMNS, PREDETERMINED, Project
from systems.importers.switch.fuels import Fuels
from systems.importers.switch.model import STORAGE, Model
from systems.importers.switch.plants import add_plant, add_storage
from systems.importers.switch.sample import Sample
from systems.importers.switch.units import Units
from systems.problems import refusal

STORAGE_COLUMNS = (
    *("gen_storage_efficiency", "gen_store_to_release_ratio"),
    *("gen_storage_energy_to_power_ratio", "gen_storage_max_cycles_per_year"),
)


class Resources:
    def __init__(self, draft: Draft, model: Model, sample: Sample, fuels: Fuels, has_buses: bool) -> None:
        self._draft, self._model, self._sample, self._fuels, self._has_buses = draft, model, sample, fuels, has_buses
        self.units = Units(draft, model, sample, fuels)
        self._factors = model.grouped("variable_capacity_factors.csv") if sample.hours else {}
        self._added: set[str] = set()
        if not model.uses(STORAGE):
            model.switched_off(draft, "gen_info.csv", *STORAGE_COLUMNS)
            model.switched_off(draft, PREDETERMINED, *ENERGY_COLUMNS)
        self._dams = model.grouped("hydro_generation_projects.csv")  # their energy is in their reservoirs

    def stores(self, project: Project) -> bool:
        is_storage = project.info.has("gen_storage_efficiency") and project.name not in self._dams
        return is_storage and self._model.uses(STORAGE)

    def lacks_hours(self, project: Project) -> bool:
        return project.name in self._factors and not self._sample.covers(self._factors[project.name])

    def add(self, project: Project) -> list[Cells]:
        """Returns its rows. It has none if it cannot be carried."""
        draft, common = self._draft, project.cells(self._has_buses)
        if self._model.expands:  # a plan warns of a fixed cost that is not given, even if it is 0
            common["fixed_om_usd_per_kw_year"] = project.fixed_om_usd_per_kw_year
        with draft.new_resources() as rows:
            if self.stores(project):
                add_storage(draft, self._model, project, common, self._sample)
            elif project.info.flag("gen_is_variable"):
                add_plant(draft, project, common, self._factors.get(project.name, []), self._sample)
                self._added.add(project.name)
            else:
                self.units.add(project, common)
        return rows

    def finish(self) -> None:
        for name in self._factors.keys() - self._added:  # projects that are not in service
            for row in self._factors[name]:
                row.settle()
        self.units.finish()
        self._fuels.finish()
        if not any(self._draft.tables[table] for table in ("units", "renewables")):
            message = "no plant in service has a fuel with a price in its zone and period"
            raise refusal(self._model.source, message, "add its fuel to fuel_cost.csv, or to a fuel market")

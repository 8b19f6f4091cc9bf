"""A Switch model as a plan: its predetermined plants as fixed changes, and the rest as candidates."""

import calendar
from datetime import datetime

from systems.importers.draft import Draft
from systems.importers.network import SLACK_USD_PER_MWH
from systems.importers.switch.builds import Project, project_infos
from systems.importers.switch.candidates import Builds
from systems.importers.switch.fuels import Fuels
from systems.importers.switch.grid import add_zones
from systems.importers.switch.horizon import horizon_of
from systems.importers.switch.model import Model
from systems.importers.switch.paths import add_carbon, add_fuel_paths, add_load_path, add_renewable_target
from systems.importers.switch.resources import Resources
from systems.importers.switch.sample import Sample


def read_plan(draft: Draft, model: Model, year: int | None) -> None:
    horizon = horizon_of(draft, model, year)
    name, first, years = model.source.resolve().name, horizon.periods[0], horizon.years
    draft.name = f"{name}, {years[0]} to {years[-1]}"
    draft.credit = f"From the Switch model {name}, with what it may build. See its source for authors and terms."
    # Every year of the plan has these hours, so they are dated in a year of the usual length.
    draft.first_hour = datetime(first.year + calendar.isleap(first.year), 1, 1)

    infos = project_infos(model)
    sample = Sample(draft, model, first)
    has_buses = add_zones(draft, model, first, sample, [Project(name, info, {}, 0) for name, info in infos.items()])
    fuels = Fuels(draft, model, first, sample)
    resources = Resources(draft, model, sample, fuels, has_buses)
    builds = Builds(draft, model, horizon, resources, infos)
    for project in infos:
        builds.add(project)
    add_renewable_target(draft, model, horizon, fuels)
    resources.finish()
    add_load_path(draft, model, horizon)
    add_fuel_paths(draft, model, horizon, sample, fuels)
    add_carbon(draft, model, horizon, sample)

    # At a case's usual prices, it would pay to shed the peak of a few hours that Switch must build for.
    for slack in ("unserved", "surplus", "overload"):
        draft.dispatch.setdefault(f"{slack}_usd_per_mwh", SLACK_USD_PER_MWH)
    draft.assumptions.add("A slack of $1 million a MWh stands for each hard limit")
    if model.is_whole and (model.source / model.outputs / "BuildGen.csv").exists():
        draft.assumptions.add(f"What Switch chose, in {model.outputs}, is not read, so that expand can choose afresh")

"""A Switch model's load, fuels and lines, with the plants in service in one period or with all that may be built."""

from datetime import datetime
from pathlib import Path

import numpy as np

from systems.importers.draft import Draft
from systems.importers.source import notices
from systems.importers.switch.builds import projects_in_service
from systems.importers.switch.expansion import read_plan
from systems.importers.switch.fuels import Fuels
from systems.importers.switch.grid import add_zones, price_carbon
from systems.importers.switch.model import Model
from systems.importers.switch.resources import Resources
from systems.importers.switch.sample import Sample
from systems.importers.switch.timescales import period_of
from systems.importers.switch.units import COMMITMENT

# A case needs some load. This share of firm capacity is one that the units can serve.
PLACEHOLDER_LOAD_SHARE = 0.5
# Labels, and counts that other tables repeat.
NO_BEARING = {
    "*": ("dbid", "*_dbid"),
    "*gen*_info*.csv": ("gen_tech", "gen_is_cogen"),
    "*timepoints*.csv": ("timestamp", "tp_date"),
    "*timeseries*.csv": ("ts_num_tps",),
    "*non_fuel_energy_sources.csv": (),
    "*financials.csv": ("base_financial_year",),
}
ZERO_IS_NONE = (
    *COMMITMENT,
    *("gen_variable_om", "gen_forced_outage_rate", "gen_scheduled_outage_rate", "gen_full_load_heat_rate"),
    *("gen_is_variable", "gen_is_baseload", "gen_is_distributed", "gen_can_suspend", "gen_can_retire_early"),
    *("gen_ccs_capture_efficiency", "gen_ccs_energy_load", "gen_connect_cost_per_mw", "gen_overnight_cost"),
    *("gen_storage_energy_overnight_cost", "gen_storage_energy_fixed_om", "local_td_annual_cost_per_mw"),
    *("discount_rate", "interest_rate", "gen_min_build_capacity"),
)


def read(source: Path, year: int | None = None, *, candidates: bool = False) -> Draft:
    model = Model(source, expands=candidates)
    draft = Draft("", "", notices=notices(source), source=model.files)
    for file, columns in NO_BEARING.items():
        model.files.ignore(file, *columns)
    model.files.defaults("*", dict.fromkeys(ZERO_IS_NONE, 0.0) | {"gen_store_to_release_ratio": 1})
    (read_plan if candidates else _read_period)(draft, model, year)
    model.list_the_rest(draft)
    draft.assumptions.add("The source names no time zone, so case.toml says UTC")
    return draft


def _read_period(draft: Draft, model: Model, year: int | None) -> None:
    model.files.ignore("*gen*_info*.csv", "gen_capacity_limit_mw", "gen_min_build_capacity")
    period = period_of(draft, model, year)
    name = model.source.resolve().name
    draft.name, draft.first_hour = f"{name} in {period.year}", datetime(period.year, 1, 1)
    draft.credit = f"From the Switch model {name}, as it stands in {period.year}. See its source for authors and terms."

    projects = projects_in_service(draft, model, period)
    sample = Sample(draft, model, period)
    has_buses = add_zones(draft, model, period, sample, projects)
    price_carbon(draft, model, period)
    resources = Resources(draft, model, sample, Fuels(draft, model, period, sample), has_buses)
    for project in projects:
        resources.add(project)
    resources.finish()
    if not sample.hours:
        firm_mw = sum(float(unit["max_mw"] or 0) for unit in draft.tables["units"])
        draft.hourly["load_mw"] = np.full(24, float(round(PLACEHOLDER_LOAD_SHARE * firm_mw) or 1))
        draft.synthetic.append("the load is a placeholder, flat for a day at half of firm capacity")
        draft.not_carried.add("Load, since the source has no loads.csv. Put your own in hourly.csv")

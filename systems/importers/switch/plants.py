"""Switch's variable plants and storage."""

import numpy as np

from systems.importers.draft import Cells, Draft, kind_of
from systems.importers.source import Record
from systems.importers.switch.builds import TRACE_MW, Project, storage_mwh
from systems.importers.switch.model import Model, header
from systems.importers.switch.sample import Sample

HALF_FULL = 0.5


def outage_rate(draft: Draft, project: Project) -> float:
    """Switch derates a plant by it. A case that did so too would count it twice in adequacy."""
    if rate := project.info.amount("gen_forced_outage_rate", 0):
        text = "The derate by gen_forced_outage_rate. These are dispatched at full capacity, and adequacy uses the rate"
        draft.not_carried.add(text, project.name)
    else:
        text = "A forced outage rate of zero is kept, which makes adequacy look better than it is"
        draft.assumptions.add(text, project.name)
    return rate


def available_share(draft: Draft, project: Project) -> float:
    """For a case that expands, since the derate decides how much Switch builds."""
    if rate := project.info.amount("gen_forced_outage_rate", 0):
        text = "gen_forced_outage_rate is a derate in max_profile, as in Switch, so adequacy draws no outages of these"
        draft.assumptions.add(text, project.name)
    return 1 - rate


def add_storage(draft: Draft, model: Model, project: Project, common: Cells, sample: Sample) -> None:
    if (deliverable_mwh := storage_mwh(model, project)) < TRACE_MW:
        project.info.settle()
        return draft.not_carried.add("Storage with no energy capacity", project.name)
    efficiency = project.info.number("gen_storage_efficiency", least=1e-6)
    row: Cells = {"name": draft.own_name("resources", project.title), **common, "power_mw": project.capacity_mw}
    # Switch takes the whole loss on charging, and a case takes half of it on discharging.
    row |= {"energy_mwh": round(deliverable_mwh / efficiency**0.5, 9), "round_trip_efficiency": efficiency}
    draft.assumptions.add("Storage's energy_mwh is above Switch's by the loss on discharge, so it delivers the same")
    row["vom_usd_per_mwh"] = project.vom_usd_per_mwh(draft) or None
    project.info.settle("gen_energy_source")
    if model.expands:
        row["max_profile"] = share if (share := available_share(draft, project)) < 1 else None
        if len(sample.series) > 1:
            text = "Storage's return to its first level in each timeseries. Energy can move from one to the next"
            draft.not_carried.add(text, project.name)
    else:
        row["forced_outage_rate"] = outage_rate(draft, project) or None
        row |= _cycle(draft, model, project.name, deliverable_mwh, sample) if sample.hours else {}
    draft.add("storage", row)


def _cycle(draft: Draft, model: Model, name: str, deliverable_mwh: float, sample: Sample) -> Cells:
    """Switch's storage ends each timeseries as it began it, at a state of charge that Switch chooses."""
    key = name, next(iter(sample.series.values()))[-1]
    results = model.results("StateOfCharge.csv")
    chosen = [row for row in results if (row.name(header(row, 0)), row.name(header(row, 1))) == key]
    share = min(max(chosen[0].number("StateOfCharge") / deliverable_mwh, 0), 1) if chosen else HALF_FULL
    if not chosen or len(sample.series) > 1:
        text = "Switch's choice of the state of charge at which each timeseries begins and ends. It is fixed"
        draft.not_carried.add(text, f"{name} ({share:.0%})")
    floor = np.zeros(sum(sample.hours.values()))
    floor[np.cumsum([sample.series_hours(series) for series in sample.series]) - 1] = share
    return {"initial_soc": share, "min_profile": draft.profile(f"min_{name}", floor) if share else None}


def add_plant(draft: Draft, project: Project, common: Cells, factors: list[Record], sample: Sample) -> None:
    name, info = project.name, project.info
    row: Cells = {"name": draft.own_name("resources", project.title), **common}
    row |= {"kind": kind_of(info.name("gen_energy_source")), "capacity_mw": project.capacity_mw, "profile": 0}
    row["distributed"] = info.flag("gen_is_distributed", "distpv" in info.text("gen_tech").lower())
    if row["distributed"] and not info.has("gen_is_distributed"):
        draft.assumptions.add("A plant whose gen_tech says DistPV counts as distributed")
    if factors and sample.hours:
        shares = sample.by_hour(factors, "gen_max_capacity_factor") * (1 - info.amount("gen_forced_outage_rate", 0))
        row["profile"] = draft.profile(f"max_{name}", shares.clip(min=0))
        if (shares < 0).any():
            draft.not_carried.add("A negative gen_max_capacity_factor, which is raised to 0", name)
    else:
        text = "Hourly output, which the source lacks. These have a profile of 0 until you give one"
        draft.not_carried.add(text, name)
    draft.add("renewables", row)

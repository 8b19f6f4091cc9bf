"""A PyPSA network, as `export_to_csv_folder` writes it."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from systems.arrays import Floats
from systems.importers.draft import Cells, Draft
from systems.importers.network import keep_hard_limits, rebase
from systems.importers.pypsa_batteries import Battery, add_battery, find_batteries
from systems.importers.pypsa_branches import add_branch, add_link
from systems.importers.pypsa_candidates import Candidates
from systems.importers.pypsa_carbon import add_co2_cap
from systems.importers.pypsa_folder import Component, Folder
from systems.importers.pypsa_generators import add_generator
from systems.importers.pypsa_storage import add_storage_unit, add_store
from systems.importers.source import need_folder, notices
from systems.importers.source_files import SourceFiles
from systems.problems import refusal

# PyPSA sees its whole horizon at once. Beyond a week that is too slow, and the usual windows are used.
MOST_HOURS_AT_ONCE = 168
ELECTRIC = ("ac", "dc", "electricity", "low voltage")
ADDERS: dict[str, Callable[[Draft, Component, str], None]] = {"storage_units": add_storage_unit, "stores": add_store}


def read(source: Path, *, candidates: bool = False) -> Draft:
    if source.suffix.lower() in (".nc", ".h5", ".xlsx") and source.is_file():
        fix = "open it with n = pypsa.Network(path), and give the folder that n.export_to_csv_folder writes"
        fix += "; of a stochastic network, export one n.get_scenario(name)"
        raise refusal(source, f"a {source.suffix} network is not read", fix)
    need_folder(source, "buses.csv")
    files = SourceFiles(source)
    named = [row.text("name") for row in files.records("network.csv", required=False)]
    name = next((name for name in named if name not in ("", "Unnamed Network")), source.resolve().name)
    credit = f"From the PyPSA network {name}. See its source for authors and terms."
    draft = Draft(name, credit, notices=notices(source), source=files)
    folder = Folder(source, draft, expands=candidates)
    buses = folder.table("buses")
    # With no bus of a known carrier, the carriers are mere labels.
    electric = [name for name, bus in buses.items() if bus.text("carrier", "AC").lower() in ELECTRIC] or list(buses)
    batteries = [battery for battery in find_batteries(folder) if battery.grid_bus in electric] if candidates else []
    inner = {battery.own_bus for battery in batteries}
    electric = [name for name in electric if name not in inner]
    kept, parts = set(electric), {(part.kind, part.name) for battery in batteries for part in battery.parts}

    def connected(kind: str, *ends: str) -> Iterator[tuple[Component, list[str]]]:
        for item in (item for item in folder.components(kind) if (kind, item.name) not in parts):
            if kept.issuperset(at := [item.row.among(end, buses, "buses.csv") for end in ends]):
                yield item, at
            else:
                item.drop(f"Rows of {kind}.csv at buses that are not electric")

    draft.not_carried.each("Buses that are not electric", (name for name in buses if name not in kept | inner))
    loads_mw = {bus: np.zeros(folder.hours) for bus in electric}
    for load, (bus,) in connected("loads", "bus"):
        loads_mw[bus] -= load.row.number("sign", -1) * load.hourly("p_set", 0)
    draft.hourly["load_mw"] = np.sum([load_mw.clip(min=0) for load_mw in loads_mw.values()], axis=0)
    storage_units, stores = list(connected("storage_units", "bus")), list(connected("stores", "bus"))
    sizes = [size for item, _ in (*storage_units, *stores) if (size := item.rating()) < np.inf]
    most_demand_mw = float(draft.hourly["load_mw"].max()) + sum(sizes)
    adders = {"generators": partial(add_generator, most_demand_mw=most_demand_mw)}
    resources = []
    for item, (bus,) in chain(connected("generators", "bus"), storage_units, stores):
        with draft.new_resources() as rows:
            (ADDERS | adders)[item.kind](draft, item, bus)
        resources += [(item, row) for row in rows]
    if candidates:
        _add_plan(draft, folder, resources, batteries)
    _add_buses(draft, loads_mw)
    types = folder.table("line_types")
    for kind in ("lines", "transformers"):
        for branch, at in connected(kind, "bus0", "bus1"):
            add_branch(draft, branch, at, buses[at[0]], types)
    rebase(draft)
    for link, at in connected("links", "bus0", "bus1"):
        add_link(draft, link, at)

    _need_units(draft, folder)
    folder.settle_series()
    keep_hard_limits(draft)
    _set_windows(draft, folder)
    _note_cycling(draft)
    draft.assumptions.add("Costs are taken as dollars" + ", with no fuel" * (not draft.tables["fuels"]))
    return draft


def _add_plan(draft: Draft, folder: Folder, resources: list[tuple[Component, Cells]], batteries: list[Battery]) -> None:
    plan = Candidates(draft, folder)
    for item, row in resources:
        if item.is_candidate:
            plan.offer(item, row)
    for battery in batteries:
        add_battery(draft, battery, plan)
    add_co2_cap(draft, folder, {str(row["name"]): item for item, row in resources if item.kind == "generators"}, plan)
    # PyPSA weights every cost but these, and a plan scales them all up alike.
    for unit in draft.tables["units"]:
        for column in (column for column in ("start_cost_usd", "shutdown_cost_usd") if unit.get(column)):
            unit[column] = float(unit[column] or 0) * folder.hours / folder.snapshots.weighted_h
            if folder.hours != folder.snapshots.weighted_h:
                draft.assumptions.add("Costs of starts and stops are divided by the weighting, which PyPSA omits there")


def _add_buses(draft: Draft, loads_mw: dict[str, Floats]) -> None:
    for bus, load_mw in loads_mw.items():
        row: Cells = {"name": bus, "load_share": float((load_mw > 0).any())}
        if row["load_share"]:
            row["load_profile"] = draft.column(f"load_bus_{bus}", "mw", load_mw.clip(min=0))
        draft.add("buses", row)
        if load_mw.min() < 0:
            draft.injection(bus, (-load_mw).clip(min=0))


def _need_units(draft: Draft, folder: Folder) -> None:
    if draft.tables["units"]:
        return
    file = folder.path / "generators.csv"
    is_open = not (folder.is_solved or folder.expands)
    if is_open and any(row.flag("p_nom_extendable") for row in folder.table("generators").values()):
        message = "the network is unsolved, and no dispatchable generator has a size yet"
        raise refusal(file, message, "call n.optimize() before the export, or fill in p_nom")
    message = "a case needs a dispatchable unit, and no active generator at an electric bus is one"
    raise refusal(file, message, "add a generator with a p_nom and a marginal_cost, such as one for load shedding")


def _set_windows(draft: Draft, folder: Folder) -> None:
    if folder.hours <= MOST_HOURS_AT_ONCE:
        draft.dispatch |= {"step_hours": folder.hours, "lookahead_hours": 0}
    elif draft.tables["storage"] or _any_unit(draft, "min_up_h", "ramp_up_mw_per_h", "ramp_down_mw_per_h"):
        draft.not_carried.add("PyPSA's foresight of every snapshot at once, since the case is run a day at a time")


def _note_cycling(draft: Draft) -> None:
    """PyPSA may waste energy by charging and discharging at once, which pays only if some output is hard to shed."""
    lossy = [str(row["name"]) for row in draft.tables["storage"] if row["round_trip_efficiency"] != 1]
    has_must_take = any("min_profile" in row or "curtailable" in row for row in draft.tables["renewables"])
    if has_must_take or _any_unit(
        draft, "min_mw", "min_profile", "ramp_up_mw_per_h", "ramp_down_mw_per_h", "price_profile"
    ):
        draft.not_carried.each("Charging and discharging at once, by which PyPSA can waste a surplus", lossy)


def _any_unit(draft: Draft, *columns: str) -> bool:
    return any(row.get(column) for row in draft.tables["units"] for column in columns)

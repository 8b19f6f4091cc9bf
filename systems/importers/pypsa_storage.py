"""PyPSA's storage units and stores. The defaults here are PyPSA's."""

import math

import numpy as np

from systems.importers.draft import Cells, Draft
from systems.importers.pypsa_folder import Component


def add_storage_unit(draft: Draft, storage: Component, bus: str) -> None:
    rating_mw, row = storage.rating(), storage.row
    charging, discharging = storage.steady("efficiency_store", 1), storage.steady("efficiency_dispatch", 1)
    out_share, in_share = storage.hourly("p_max_pu", 1), -storage.hourly("p_min_pu", -1)
    energy_mwh, peak = rating_mw * row.amount("max_hours", 1), float(out_share.max())
    if not 0 < energy_mwh < math.inf:
        return storage.drop("Storage units whose p_nom or max_hours is 0 or infinite")
    if min(charging, discharging, peak, float(in_share.max())) <= 0 or row.number("sign", 1) != 1:
        return storage.drop("Storage units that cannot both charge and discharge, or whose sign is not 1")
    name = draft.own_name("resources", storage.name)
    if (out_share != in_share).any():
        storage.lose("A charging limit (p_min_pu) that differs from the discharging one, which is used")
    if charging != discharging:
        draft.assumptions.add("Losses are split evenly, and energy is rescaled to deliver the same MWh", name)
    cells: Cells = {"name": name, "bus": bus, "power_mw": rating_mw * peak}
    cells["energy_mwh"] = energy_mwh * math.sqrt(discharging / charging)
    cells["round_trip_efficiency"] = charging * discharging
    cells |= levels(draft, storage, name, "state_of_charge", "cyclic_state_of_charge", energy_mwh, (0, 1))
    if (out_share < peak).any():
        cells["max_profile"] = draft.profile(f"max_{name}", out_share.clip(min=0) / peak)
    draft.add("storage", cells | {"vom_usd_per_mwh": storage.cost("marginal_cost") or None})


def add_store(draft: Draft, store: Component, bus: str) -> None:
    """A store has no losses in charging and no power limit, so it may fill in an hour."""
    energy_mwh, least, most = store.rating(), store.steady("e_min_pu", 0), store.steady("e_max_pu", 1)
    if not (0 < energy_mwh < math.inf and 0 <= least < most <= 1) or store.row.number("sign", 1) != 1:
        return store.drop("Rows of stores.csv with no finite size, limits outside 0 to 1, or a sign other than 1")
    name = draft.own_name("resources", store.name)
    cells: Cells = {"name": name, "bus": bus, "power_mw": energy_mwh, "energy_mwh": energy_mwh}
    cells |= {"round_trip_efficiency": 1, "min_soc": least or None, "max_soc": most if most < 1 else None}
    draft.add("storage", cells | levels(draft, store, name, "e", "e_cyclic", energy_mwh, (least, most)))


def levels(
    draft: Draft, item: Component, name: str, level: str, cyclic: str, energy_mwh: float, bounds: tuple[float, float]
) -> Cells:
    """The state of charge before the first hour and, for cyclic storage, after the last."""
    folder, (least, most) = item.folder, bounds
    folder.snapshots.check_weighting("stores")
    share = item.row.number(f"{level}_initial", 0) / energy_mwh
    is_cyclic = item.row.flag(cyclic) or (folder.period is not None and item.row.flag(f"{cyclic}_per_period"))
    if folder.expands and not is_cyclic:
        item.lose(f"The {level}_initial and free end of storage without {cyclic}. In a plan it ends as it began")
    if folder.expands and (is_cyclic or item.is_candidate):
        return {"initial_soc": (least + most) / 2 if is_cyclic else least}
    if not is_cyclic:
        if not least <= share <= most:
            item.lose(f"A {level}_initial outside the storage's limits, which is moved within them")
        return {"initial_soc": min(max(share, least), most)}
    is_known = item.varies(level)
    share = min(max(item.values(level, 0)[-1] / energy_mwh, least), most) if is_known else (least + most) / 2
    start = "at the solved network's level" if is_known else "half full"
    item.lose(f"The choice of a starting level under {cyclic}, since the storage starts {start} and ends no lower")
    cells: Cells = {"initial_soc": float(share)}
    if share > least:
        cells["min_profile"] = draft.profile(f"min_{name}", np.append(np.zeros(folder.hours - 1), share))
    return cells

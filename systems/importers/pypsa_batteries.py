"""A store on a bus of its own, with one link that charges it and one that discharges it, as one storage resource."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from systems.importers.draft import Cells, Draft
from systems.importers.planning import PATTERN_HOURS, PATTERN_MW
from systems.importers.pypsa_candidates import Candidates
from systems.importers.pypsa_folder import SIZES, Component, Folder
from systems.importers.pypsa_storage import levels


@dataclass(frozen=True)
class Battery:
    store: Component
    charger: Component
    discharger: Component

    @property
    def parts(self) -> tuple[Component, Component, Component]:
        return self.store, self.charger, self.discharger

    @property
    def own_bus(self) -> str:
        return self.store.row.name("bus")

    @property
    def grid_bus(self) -> str:
        return self.charger.row.name("bus0")


def find_batteries(folder: Folder) -> Iterator[Battery]:
    """Only those that a case can hold: all three parts are extendable, or none is."""
    at: dict[str, list[tuple[Component, str]]] = defaultdict(list)
    for kind in (*SIZES, "loads"):
        for item in folder.components(kind):
            for end in (column for column in item.row.cells if column.rstrip("0123456789") == "bus"):
                at[item.row.cells[end]].append((item, end))
    for attached in at.values():
        ends = {(item.kind, end): item for item, end in attached}
        wanted = ("stores", "bus"), ("links", "bus1"), ("links", "bus0")
        if len(attached) == len(wanted) and ends.keys() == set(wanted):
            battery = Battery(*(ends[key] for key in wanted))
            if _is_plain(battery):
                yield battery


def _is_plain(battery: Battery) -> bool:
    store, *links = (part.row.peek() for part in battery.parts)
    is_extendable = store.flag("e_nom_extendable")
    return (
        links[0].name("bus0") == links[1].name("bus1") != store.name("bus")
        and store.number("sign", 1) == 1
        and 0 <= store.number("e_min_pu", 0) < store.number("e_max_pu", 1) <= 1
        and (is_extendable or 0 < (store.limit("e_nom") if store.has("e_nom") else 0) < math.inf)
        and all(link.flag("p_nom_extendable") == is_extendable for link in links)
        and all(is_extendable or (link.has("p_nom") and 0 < link.limit("p_nom") < math.inf) for link in links)
        and all(0 < link.number("efficiency", 1) <= 1 and not link.has("bus2") for link in links)
        and all((link.number("p_min_pu", 0), link.number("p_max_pu", 1)) == (0, 1) for link in links)
    )


def add_battery(draft: Draft, battery: Battery, candidates: Candidates) -> None:
    store, charger, discharger = battery.parts
    for link in (charger, discharger):
        link.row.settle("bus0", "bus1", "p_min_pu", "p_max_pu", "p_nom_extendable")
    store.row.settle("sign")
    charging, discharging = charger.steady("efficiency", 1), discharger.steady("efficiency", 1)
    # A link is rated and charged on what goes in. A case splits the losses evenly, and delivers the same energy.
    mwh_per_nom, bounds = math.sqrt(discharging / charging), (store.steady("e_min_pu", 0), store.steady("e_max_pu", 1))
    power_mw, stored_mwh = PATTERN_MW, PATTERN_MW * PATTERN_HOURS / mwh_per_nom
    if not store.is_candidate:
        power_mw, stored_mwh = discharger.rating() * discharging, store.rating()
        if not math.isclose(charger.rating(), power_mw, rel_tol=1e-6):
            store.lose("A charging link's rating that differs from the discharging link's output, which is used")
    name = draft.own_name("resources", store.name)
    row: Cells = {"name": name, "bus": battery.grid_bus, "power_mw": power_mw, "energy_mwh": stored_mwh * mwh_per_nom}
    row |= {"round_trip_efficiency": charging * discharging, "min_soc": bounds[0] or None}
    row["max_soc"] = bounds[1] if bounds[1] < 1 else None
    row["vom_usd_per_mwh"] = (charger.cost("marginal_cost") / charging + discharger.cost("marginal_cost")) / discharging
    row |= levels(draft, store, name, "e", "e_cyclic", stored_mwh, bounds)
    draft.add("storage", row)
    draft.assumptions.add("A store and its two links are one storage resource, which delivers the same MWh", name)
    if store.is_candidate:
        _offer(battery, row, candidates, discharging, mwh_per_nom)


def _offer(battery: Battery, row: Cells, candidates: Candidates, discharging: float, mwh_per_nom: float) -> None:
    """Other limits on its size are left unread, and so are listed."""
    store, charger, discharger = battery.parts
    store.lose("Separate sizes for a store's two links. It charges and discharges at one rating, and pays for both")
    om_usd = candidates.fixed_om_usd(charger) + candidates.fixed_om_usd(discharger) / discharging
    row["fixed_om_usd_per_kw_year"] = om_usd / 1000
    usd_per_mw = candidates.capital_usd(charger) + candidates.capital_usd(discharger) / discharging
    usd_per_mwh = (candidates.capital_usd(store) + candidates.fixed_om_usd(store)) / mwh_per_nom
    most_mw = min(charger.row.limit("p_nom_max"), discharger.row.limit("p_nom_max") * discharging)
    candidates.add(row, candidates.terms(store).cells(usd_per_mw, usd_per_mwh), most_mw)
    for part in battery.parts:
        part.row.settle(nominal := f"{SIZES[part.kind]}_nom")
        part.folder.source.defaults(f"{part.kind}.csv", {f"{nominal}_min": 0, f"{nominal}_max": math.inf})

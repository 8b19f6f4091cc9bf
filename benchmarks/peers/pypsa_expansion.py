"""One year's least-cost build in PyPSA, as a whole command: python -m benchmarks.peers.pypsa_expansion CASE

It reads the case's files itself, so its time has none of gridworth's. It knows only what oahu-expansion uses: one bus,
straight fuel curves through zero, and renewables and storage as candidates.
"""

import json
import logging
import math
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pypsa


def read(case: Path, table: str) -> pd.DataFrame:
    return pd.read_csv(case / f"{table}.csv", index_col=0)


def network(case: Path) -> pypsa.Network:
    hourly, units, plants, offers = (read(case, table) for table in ("hourly", "units", "renewables", "candidates"))
    rate = tomllib.loads((case / "case.toml").read_text(encoding="utf-8"))["valuation"]["discount_rate"]
    recovery = 1000 * rate / (1 - (1 + rate) ** -offers["life_years"])
    usd_per_mw, usd_per_mwh = recovery * offers["capital_usd_per_kw"], recovery * offers["capital_usd_per_kwh"]
    most_mw = offers["max_mw"].fillna(math.inf)

    n = pypsa.Network()
    n.set_snapshots(range(len(hourly)))
    n.add("Bus", "grid")
    n.add("Load", "load", bus="grid", p_set=hourly["load_mw"].to_numpy())
    fuel_usd = units["fuel"].map(read(case, "fuels")["price_usd_per_mmbtu"]) * units["fuel_b_mmbtu_per_mwh"]
    n.add(
        "Generator", units.index, bus="grid", p_nom=units["max_mw"], marginal_cost=fuel_usd + units["vom_usd_per_mwh"]
    )
    for name in plants.index:
        plant = plants.loc[name]
        size = {"p_nom": plant["capacity_mw"]}
        if name in offers.index:
            usd = usd_per_mw[name] + 1000 * plant["fixed_om_usd_per_kw_year"]
            size = {"p_nom_extendable": True, "p_nom_max": most_mw[name], "capital_cost": usd}
        n.add("Generator", name, bus="grid", p_max_pu=hourly[plant["profile"]].to_numpy(), **size)
    for name, device in read(case, "storage").to_dict("index").items():
        link = {"efficiency": device["round_trip_efficiency"] ** 0.5, "p_nom_extendable": True}
        usd = usd_per_mw[str(name)] + 1000 * device["fixed_om_usd_per_kw_year"]
        n.add("Bus", name)
        n.add("Store", name, bus=name, e_nom_extendable=True, e_cyclic=True, capital_cost=usd_per_mwh[str(name)])
        n.add("Link", f"{name} in", bus0="grid", bus1=name, p_nom_max=most_mw[str(name)], capital_cost=usd, **link)
        n.add("Link", f"{name} out", bus0=name, bus1="grid", **link)
    return n


def one_rating(n: pypsa.Network, _: object) -> None:
    """Storage charges and discharges at the same MW, measured at the grid."""
    size = n.model["Link-p_nom"]
    for name in n.stores.index:
        out = f"{name} out"
        delivered = n.links.at[out, "efficiency"] * size.sel(name=out, drop=True)
        n.model.add_constraints(size.sel(name=f"{name} in", drop=True) == delivered, name=f"{name} rating")


def main() -> None:
    for library in ("pypsa", "linopy"):
        logging.getLogger(library).setLevel(logging.ERROR)
    pypsa.options.general.allow_network_requests = False
    pypsa.options.api.legacy_string_dtype = False
    n = network(Path(sys.argv[1]))
    _, ended = n.optimize(
        solver_name="highs",
        io_api="direct",
        solver_options={"threads": 1},
        log_to_console=False,
        include_objective_constant=False,
        extra_functionality=one_rating,
    )
    if ended != "optimal":
        sys.exit(f"PyPSA ended as {ended}")
    print(json.dumps({"usd_per_year": n.objective}))


if __name__ == "__main__":
    main()

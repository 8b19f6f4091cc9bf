"""Seeded networks with extendable components, optimized by PyPSA and by `expand` on their import."""

import importlib

import numpy as np
import pandas as pd
import pytest

import gridworth

pytestmark = [pytest.mark.peers, pytest.mark.filterwarnings("ignore")]
SNAPSHOTS = 12


def network(seed):
    rng, n = np.random.default_rng(seed), importlib.import_module("pypsa").Network()

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    def extendable(usd_per_kw_year, size="p"):
        usd = 1000 * usd_per_kw_year * rng.uniform(0.7, 1.3)
        overnight = {"overnight_cost": 10 * usd, "discount_rate": pick(0.07, 0.04), "lifetime": pick(15, 22.5)}
        costs = pick({"capital_cost": usd * n.nyears}, overnight)
        return {f"{size}_nom_extendable": True, "fom_cost": pick(0, usd / 9) * n.nyears} | costs

    step_h = pick(1, 2)
    n.set_snapshots(pd.date_range(f"{pick(2030, 2032)}-01-01", periods=SNAPSHOTS, freq=f"{step_h}h"))
    n.snapshot_weightings.loc[:, ["objective", "generators"]] = pick(step_h, 730)
    n.snapshot_weightings["stores"] = step_h
    n.add("Carrier", ["gas", "oil"], co2_emissions=[0.2, 0.27])
    n.add("Bus", ["town", "hill"])
    n.add("Line", "tie", bus0="town", bus1="hill", x=0.1, s_nom=pick(40, 300))
    n.add("Load", "homes", bus="town", p_set=rng.uniform(40, 100, SNAPSHOTS))
    n.add("Generator", "old", bus="town", carrier="oil", p_nom=30, marginal_cost=160, efficiency=0.3)
    gas = {"carrier": "gas", "marginal_cost": 90, "efficiency": 0.5, "p_max_pu": pick(1, 0.9), "p_nom": pick(0, 15)}
    n.add("Generator", "gas", bus="town", p_nom_mod=pick(0, 25), p_nom_min=pick(0, 45), **gas, **extendable(90))
    sun = np.sin(np.linspace(0, 2 * np.pi, SNAPSHOTS)).clip(min=0).round(3)
    n.add("Generator", "sun", bus="town", carrier="solar", p_max_pu=sun, **extendable(60))
    wind = {"p_max_pu": rng.uniform(0, 0.8, SNAPSHOTS), "marginal_cost": pick(0, 2), "p_nom_max": pick(35, np.inf)}
    n.add("Generator", "wind", bus="hill", carrier="wind", **wind, **extendable(170))
    losses = {"efficiency_store": pick(0.95, 0.8), "efficiency_dispatch": 0.9}
    if seed % 3 == 0:
        n.add(
            "StorageUnit", "battery", bus="town", max_hours=3, cyclic_state_of_charge=True, **losses, **extendable(40)
        )
    elif seed % 3 == 1:
        n.add("Store", "tank", bus="town", e_cyclic=True, e_nom_max=pick(60, np.inf), **extendable(20, "e"))
    else:
        n.add("Bus", "cells", carrier=pick("AC", "battery"))
        n.add("Store", "cells", bus="cells", e_cyclic=True, e_min_pu=pick(0, 0.1), **extendable(8, "e"))
        n.add("Link", "in", bus0="town", bus1="cells", efficiency=losses["efficiency_store"], **extendable(10))
        n.add("Link", "out", bus0="cells", bus1="town", efficiency=0.9, marginal_cost=pick(0, 3), **extendable(5))
    if seed % 2:
        n.add("GlobalConstraint", "co2", sense="<=", constant=15_000 * n.nyears)
    return n


def one_rating(n, _):
    """The one difference that the import lists."""
    if "in" in n.links.index:
        size = n.model["Link-p_nom"]
        n.model.add_constraints(size.sel(name="in", drop=True) == 0.9 * size.sel(name="out", drop=True))


@pytest.mark.parametrize("seed", range(12))
def test_a_years_cost_agrees(seed, tmp_path):
    n = network(seed)
    n.export_to_csv_folder(tmp_path / "net")
    lost = gridworth.import_case("pypsa", tmp_path / "net", tmp_path / "case", candidates=True).summary["not_carried"]
    assert all(line.startswith(("Separate sizes", "The file carriers")) for line in lost), lost
    options = {"solver_options": {"mip_rel_gap": 1e-6}, "log_to_console": False, "include_objective_constant": False}
    assert n.optimize(extra_functionality=one_rating, **options) == ("ok", "optimal")
    theirs_usd = n.objective / n.nyears * (366 / 365 if n.snapshots[0].is_leap_year else 1)

    (plan,) = gridworth.expand(tmp_path / "case", overrides={"planning.gap": 1e-5}).summary["plans"].values()
    (year,) = plan["planned"]["by_year"].values()
    assert year["total_usd"] == pytest.approx(theirs_usd, rel=1e-4)

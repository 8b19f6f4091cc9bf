"""PyPSA's global limit on CO2 as a plan's cap. A case counts CO2 by fuel, so each unit is given one."""

from collections import defaultdict
from collections.abc import Mapping

from systems.importers.draft import Cells, Draft
from systems.importers.pypsa_candidates import Candidates
from systems.importers.pypsa_folder import Component, Folder
from systems.importers.source import Record

MMBTU_PER_MWH = 3.412141633


def add_co2_cap(draft: Draft, folder: Folder, generators: Mapping[str, Component], plan: Candidates) -> None:
    """`generators` are by their names in the case. Any other constraint is left unread, and so is listed."""
    if not (caps := {name: row for name, row in folder.table("global_constraints").items() if _caps_co2(row, folder)}):
        return
    curves = defaultdict(list)
    for point in draft.tables["heat_rates"]:
        curves[point["unit"]].append((float(point["output_mw"] or 0), float(point["cost_usd_per_h"] or 0)))
    prices = {name: _usd_per_mwh(points) for name, points in curves.items()}
    if bent := [str(name) for name, usd in prices.items() if usd is None]:
        return draft.not_carried.each("The limit on CO2, since these have a quadratic or stand-by cost", bent)

    carriers, units = folder.table("carriers"), {row["name"]: row for row in draft.tables["units"]}
    fuels: dict[str, Cells] = {}
    for name, gen in generators.items():
        carrier = gen.row.text("carrier")
        t_per_mwh = carriers[carrier].number("co2_emissions", 0) if carrier in carriers else 0
        if t_per_mwh < 0 or (t_per_mwh and name not in units):
            gen.lose("The co2_emissions of generators that take CO2 away, or that are variable and cost nothing")
        if name in units:
            if carrier not in fuels:
                fuels[carrier] = {"name": draft.unique("fuels", carrier or "other"), "price_usd_per_mmbtu": 0}
                fuels[carrier]["co2_kg_per_mmbtu"] = 1000 * max(t_per_mwh, 0) / MMBTU_PER_MWH
            output_share = max(gen.steady("efficiency", 1), 1e-6) * gen.row.number("sign", 1)
            units[name] |= {"fuel": fuels[carrier]["name"], "fuel_b_mmbtu_per_mwh": MMBTU_PER_MWH / output_share}
            units[name]["vom_usd_per_mwh"] = prices[name]
    draft.tables["heat_rates"].clear()
    draft.tables["fuels"] += fuels.values()
    folder.snapshots.check_proportions("generators")
    # Emissions are weighted apart from costs.
    scale = plan.horizons_a_year * folder.snapshots.weighted_h / folder.snapshots.total_h("generators")
    draft.planning["co2_cap_t"] = {plan.year: scale * min(r.amount("constant", 0) for r in caps.values())}
    for row in caps.values():
        row.settle()
    draft.assumptions.add("For the limit on CO2, each carrier is a free fuel, and marginal_cost is variable O&M")


def _caps_co2(row: Record, folder: Folder) -> bool:
    row = row.peek()
    kind = row.text("type", "primary_energy"), row.text("carrier_attribute", "co2_emissions"), row.text("sense", "==")
    is_now = not row.has("investment_period") or row.number("investment_period") == folder.period
    return kind == ("primary_energy", "co2_emissions", "<=") and is_now and row.number("constant", 0) >= 0


def _usd_per_mwh(points: list[tuple[float, float]]) -> float | None:
    """None unless cost is in proportion to output."""
    usd_per_mwh = points[-1][1] / points[-1][0]
    is_straight = all(abs(usd - usd_per_mwh * mw) <= 1e-9 * points[-1][1] for mw, usd in points)
    return usd_per_mwh if is_straight else None

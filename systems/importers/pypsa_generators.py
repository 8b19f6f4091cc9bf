"""PyPSA's generators. The defaults here are PyPSA's."""

import math
from dataclasses import dataclass

import numpy as np

from systems.arrays import Floats
from systems.importers.curves import add_cost_curve, price_cells, straight_pieces
from systems.importers.draft import Cells, Draft, kind_of
from systems.importers.pypsa_folder import Component
from systems.importers.source import Record
from systems.reading.curves import ROUNDING_MW
from systems.resources import VARIABLE_KINDS

EDGES = {"up": "ramp_limit_start_up", "down": "ramp_limit_shut_down"}


@dataclass(frozen=True)
class Limits:
    """By snapshot. A ramp is from one snapshot to the next, and is infinite if there is none."""

    rating_mw: float
    least_mw: Floats
    most_mw: Floats
    ramp_mw: dict[str, float]


def add_generator(draft: Draft, gen: Component, bus: str, most_demand_mw: float) -> None:
    # PyPSA multiplies output by the sign, so one of 0.001 is a generator in kW.
    sign, is_committable = gen.row.number("sign", 1), gen.row.flag("committable")
    if sign <= 0:
        return gen.drop("Generators that only consume, by their sign")
    limits = _limits(gen, sign, is_committable, most_demand_mw)
    if limits is None:
        return None
    by_hour, rating_mw = gen.folder.snapshots.by_hour, limits.rating_mw
    least_mw, most_mw = by_hour(limits.least_mw), by_hour(limits.most_mw)
    name, carrier = draft.own_name("resources", gen.name), gen.row.text("carrier")
    prices = gen.hourly("marginal_cost", 0) / sign
    # What does not grow with a candidate's size is left unread, and so is listed.
    quadratic = 0 if gen.is_candidate else gen.steady("marginal_cost_quadratic", 0) / sign / sign
    is_free = not (is_committable or quadratic or prices.any() or min(limits.ramp_mw.values()) < math.inf)
    if is_free and (gen.varies("p_max_pu") or kind_of(carrier) in VARIABLE_KINDS):
        gen.settle("p_init")
        kind = kind_of(carrier) if carrier or kind_of(name) not in VARIABLE_KINDS else kind_of(name)
        return draft.renewable({"name": name, "bus": bus, "kind": kind}, rating_mw, least_mw, most_mw)
    if kind_of(carrier) in VARIABLE_KINDS:
        draft.assumptions.add("Wind or solar with a cost, ramp or commitment is a unit with a max_profile", name)

    max_mw = max(float(most_mw.max()), rating_mw * gen.varies("p_max_pu")) or rating_mw
    if (is_out := least_mw > most_mw).any():
        least_mw, most_mw = np.where(is_out, least_mw[~is_out].min(initial=max_mw), least_mw), most_mw * ~is_out
    min_mw = min(float(least_mw.min()), max_mw)
    row: Cells = {"name": name, "bus": bus, "group": carrier, "min_mw": min_mw, "max_mw": max_mw}
    row["must_run"] = not is_committable  # in PyPSA its limits hold in every snapshot
    if (most_mw < max_mw).any():
        row["max_profile"] = draft.profile(f"max_{name}", most_mw / max_mw)
    if (least_mw > min_mw).any():
        row["min_profile"] = draft.profile(f"min_{name}", np.minimum(least_mw / max_mw, 1))
    row |= _ramps(gen, limits, min_mw, max_mw)
    if is_committable:
        row |= _commitment(gen, limits, min_mw, max_mw)
    if gen.row.has("p_init") and not gen.is_candidate:
        row |= _before(gen, row, gen.row.number("p_init") * sign, min_mw, max_mw)
    is_in_curve = prices.min() == prices.max() >= 0
    costs = [quadratic, float(prices[0]) * is_in_curve, _lump_usd(gen, "stand_by_cost") if is_committable else 0]
    add_cost_curve(draft, name, straight_pieces(draft, name, costs, min_mw, max_mw))
    draft.add("units", row | ({} if is_in_curve else price_cells(draft, name, prices)))


def _limits(gen: Component, sign: float, is_committable: bool, most_demand_mw: float) -> Limits | None:
    rating_mw, least, most = gen.rating() * sign, gen.values("p_min_pu", 0), gen.values("p_max_pu", 1)
    if not rating_mw or (most.max() <= 0 and least.min() < 0):
        gen.drop("Generators that only consume, by their p_min_pu" if rating_mw else "Generators with no capacity")
        return None
    if least.min() < 0:
        gen.lose("A negative p_min_pu, which becomes 0")
    ramp_mw = {way: rating_mw * _ramp_share(gen, way) for way in EDGES}
    if math.isinf(rating_mw):
        rating_mw, most, ramp_mw = most_demand_mw or 1, np.sign(most), dict.fromkeys(EDGES, math.inf)
        gen.folder.draft.assumptions.add(
            "A generator with no upper limit can serve the peak load and storage", gen.name
        )
    least_mw, most_mw = rating_mw * least.clip(min=0), rating_mw * most.clip(min=0)
    if is_committable:
        return Limits(rating_mw, least_mw, most_mw, ramp_mw)
    if (least_mw > most_mw).any():
        raise gen.row.fault("p_min_pu", f"'{gen.name}' must make more than its p_max_pu allows", "correct one of them")
    # Before 1.0, a static p_set was for the power flow alone.
    if not gen.is_candidate and (gen.varies("p_set") or not gen.folder.is_before_1_0):
        set_mw = gen.values("p_set", math.nan) * sign
        if ((fixed_mw := set_mw.clip(least_mw, most_mw)) != set_mw)[is_set := ~np.isnan(set_mw)].any():
            gen.lose("A p_set outside the generator's limits, which is moved within them")
        least_mw, most_mw = np.where(is_set, fixed_mw, least_mw), np.where(is_set, fixed_mw, most_mw)
    # A case lets a unit follow its hourly limits at any speed, so these are drawn in to what its ramps can reach.
    highest_mw = _reachable(most_mw, ramp_mw["up"], ramp_mw["down"])
    lowest_mw = -_reachable(-least_mw, ramp_mw["down"], ramp_mw["up"])
    if (lowest_mw > highest_mw + ROUNDING_MW).any():
        return Limits(rating_mw, least_mw, most_mw, ramp_mw)
    return Limits(rating_mw, np.minimum(lowest_mw, highest_mw), highest_mw, ramp_mw)


def _ramp_share(gen: Component, way: str) -> float:
    shares = gen.each(f"ramp_limit_{way}", Record.limit)
    if gen.row.limit(EDGES[way]) < math.inf:  # PyPSA then takes an empty ramp limit for 1
        shares[np.isinf(shares)] = 1
    if shares.min() < shares.max():
        gen.lose(f"Changes over time in ramp_limit_{way}, whose largest is used")
    return float(shares.max())


def _reachable(most_mw: Floats, rise_mw: float, fall_mw: float) -> Floats:
    reach_mw = most_mw.tolist()
    for step_mw in (rise_mw, fall_mw):
        for i in range(1, len(reach_mw) if step_mw < math.inf else 0):
            reach_mw[i] = min(reach_mw[i], reach_mw[i - 1] + step_mw)
        reach_mw.reverse()
    return np.array(reach_mw)


def _ramps(gen: Component, limits: Limits, min_mw: float, max_mw: float) -> Cells:
    cells: Cells = {}
    snapshots = gen.folder.snapshots
    widens = {"up": (limits.least_mw > min_mw).any(), "down": (limits.most_mw < max_mw).any()}
    for way, ramp_mw in limits.ramp_mw.items():
        if ramp_mw < max_mw - min_mw:
            # Load is held flat through a long snapshot, so the whole change must fit in its first hour.
            cells[f"ramp_{way}_mw_per_h"] = max(ramp_mw / min(snapshots.step_h, 1), ROUNDING_MW)
            if snapshots.step_h > 1:
                gen.lose(f"The ramp_limit_{way} of a whole snapshot, which is allowed in each of its hours")
            if widens[way]:
                profile = "p_min_pu or p_set rises" if way == "up" else "p_max_pu or p_set falls"
                gen.lose(f"The ramp_limit_{way} where {profile}, since a case widens the limit by that change")
    return cells


def _commitment(gen: Component, limits: Limits, min_mw: float, max_mw: float) -> Cells:
    row, step_h = gen.row, gen.folder.snapshots.step_h
    up, down = (max(row.amount(time, 0), 1) for time in ("min_up_time", "min_down_time"))
    on, off = row.amount("up_time_before", 1), row.amount("down_time_before", 0)
    cells: Cells = {"min_up_h": max(up * step_h, 1), "min_down_h": max(down * step_h, 1)}
    # Any time off overrules the time on. With neither, the unit is off and may start at once.
    cells["initial_h"] = step_h * (-off or on) or -math.ceil(max(down * step_h, 1))
    cells["start_cost_usd"], cells["shutdown_cost_usd"] = (
        _lump_usd(gen, f"{x}_cost") or None for x in ("start_up", "shut_down")
    )
    if step_h > 1:
        gen.lose("Commitment by whole snapshots, since a committable unit may start or stop in any hour")
    has_ramps = min(limits.ramp_mw.values()) < math.inf
    for way, ours, moment in (("up", "startup_mw", "before a stop"), ("down", "shutdown_mw", "after a start")):
        edge_mw = limits.rating_mw * row.amount(EDGES[way], 1) if limits.ramp_mw[way] < math.inf else max_mw
        if edge_mw < min_mw - ROUNDING_MW:
            gen.lose(f"A {EDGES[way]} below p_min_pu, which is raised to it")
        # PyPSA has one inequality for a ramp and its edge, which also binds at the opposite edge.
        if edge_mw - limits.ramp_mw[way] > min_mw + ROUNDING_MW:
            gen.lose(f"PyPSA's least output {moment}, which is {EDGES[way]} less ramp_limit_{way}")
        if has_ramps:
            cells[ours] = min(max(edge_mw, min_mw), max_mw)
    is_held = up > 1 or down > 1 or has_ramps
    if is_held and (limits.most_mw < np.maximum(limits.least_mw, ROUNDING_MW)).any():
        gen.lose("Minimum times and ramps around a p_max_pu too low to run at, which a case takes for an outage")
    is_idle = np.maximum(limits.least_mw, limits.most_mw) < ROUNDING_MW
    if is_idle.any() and (cells["start_cost_usd"] or cells["shutdown_cost_usd"]):
        gen.lose("Staying committed through a p_max_pu of 0, which a case takes for an outage and a new start")
    return cells


def _lump_usd(gen: Component, attribute: str) -> float:
    """PyPSA charges it on each module, or else once whatever the size, which a pattern cannot do."""
    return gen.cost(attribute) if not gen.is_candidate or gen.row.amount("p_nom_mod", 0) else 0


def _before(gen: Component, row: Cells, output_mw: float, min_mw: float, max_mw: float) -> Cells:
    if (initial_h := float(row.get("initial_h") or 1)) < 0:
        return {}
    if not min_mw <= output_mw <= max_mw and {"ramp_up_mw_per_h", "ramp_down_mw_per_h", "shutdown_mw"} & set(row):
        gen.lose("A p_init outside the generator's limits, which is moved within them")
    return {"initial_h": initial_h, "initial_mw": min(max(output_mw, min_mw), max_mw)}

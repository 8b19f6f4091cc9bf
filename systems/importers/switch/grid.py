"""The load zones of a Switch model, the lines between them, and the prices of carbon and of unserved load."""

from collections import defaultdict

import numpy as np

from systems.importers.draft import Cells, Draft
from systems.importers.source import Record, by_name
from systems.importers.switch.builds import Project
from systems.importers.switch.model import CARBON, COPPERPLATE, LOCAL_TD, TRANSPORT, UNSERVED, Model, header
from systems.importers.switch.sample import Sample
from systems.importers.switch.timescales import Period

LINES, ZONES = "transmission_lines.csv", "load_zones.csv"
# Switch's defaults.
LOCAL_LOSS_RATE = 0.053
UNSERVED_USD_PER_MWH = 500


def add_zones(draft: Draft, model: Model, period: Period, sample: Sample, projects: list[Project]) -> bool:
    """Says whether the case has buses."""
    loads = model.grouped("loads.csv") if sample.hours and model.rows("loads.csv", required=True) else {}
    delivered = _delivered_shares(draft, model, list(loads), projects)
    load_mw = {zone: sample.by_hour(rows, "zone_demand_mw") / delivered[zone] for zone, rows in loads.items()}
    if load_mw:
        draft.hourly["load_mw"] = np.sum(list(load_mw.values()), axis=0)
    _price_unserved(draft, model, list(delivered.values()))

    has_lines = model.uses(TRANSPORT, unlisted=model.path(LINES).exists())
    if not has_lines:
        model.switched_off(draft, LINES)
    zones = {project.zone for project in projects} | set(loads)
    if model.uses(COPPERPLATE, unlisted=False) or len(zones - {""}) < 2:
        return False
    if not loads or not (has_lines or model.lists_modules):
        draft.not_carried.add("Load zones and the lines between them: everything is on one bus")
        return False
    for project in projects:
        project.info.among("gen_load_zone", loads, "loads.csv")
    for zone, mw in load_mw.items():
        profile = draft.column(f"load_{zone}", "mw", mw)
        draft.add("buses", {"name": zone, "load_share": 1, "zone": zone, "load_profile": profile})
    if has_lines:
        _add_links(draft, model, period, list(loads))
    if not draft.tables["links"]:
        first, *others = loads
        for zone in others:
            draft.add("links", {"name": f"{first}-{zone}", "from_bus": first, "to_bus": zone, "limit_mw": 0})
        draft.assumptions.add("No line joins the zones, so links of 0 MW keep them apart")
    return True


def price_carbon(draft: Draft, model: Model, period: Period) -> None:
    if not model.uses(CARBON):
        return model.switched_off(draft, "carbon_policies.csv")
    for row in period.own(model.rows("carbon_policies.csv"), 0):
        if usd := row.amount("carbon_cost_dollar_per_tco2", 0):
            draft.dispatch["co2_usd_per_t"] = usd


def _delivered_shares(draft: Draft, model: Model, zones: list[str], projects: list[Project]) -> dict[str, float]:
    """The share of what each zone draws from the grid that reaches its load."""
    rows = {row.name(header(row, 0)): row for row in model.rows(ZONES)}
    if not model.uses(LOCAL_TD, unlisted=any(row.has("local_td_loss_rate") for row in rows.values())):
        model.switched_off(draft, ZONES, "local_td_loss_rate", "local_td_annual_cost_per_mw")
        return dict.fromkeys(zones, 1.0)
    shares = {}
    for zone in zones:
        loss = rows[zone].amount("local_td_loss_rate", LOCAL_LOSS_RATE) if zone in rows else LOCAL_LOSS_RATE
        if loss >= 1:
            raise rows[zone].fault("local_td_loss_rate", "nothing would reach the load", "give a share below 1")
        if loss:
            draft.assumptions.add("Load includes the losses of local T&D", f"{zone} ({loss:.1%})")
        shares[zone] = 1 - loss
    text = "The local T&D losses that gen_is_distributed plants avoid, and the rule that they cannot export"
    draft.not_carried.each(text, (project.name for project in projects if project.info.flag("gen_is_distributed")))
    return shares


def _price_unserved(draft: Draft, model: Model, delivered: list[float]) -> None:
    if not model.uses(UNSERVED, unlisted=model.path("lost_load_cost.csv").exists()):
        return model.switched_off(draft, "lost_load_cost.csv")
    given = [row.amount("unserved_load_penalty", UNSERVED_USD_PER_MWH) for row in model.rows("lost_load_cost.csv")]
    # Switch prices load at the meter, and a case prices it with its losses.
    if not (usd := round([*given, UNSERVED_USD_PER_MWH][0] * max(delivered, default=1), 9)):
        return draft.not_carried.add("An unserved_load_penalty of 0")
    draft.dispatch["unserved_usd_per_mwh"] = usd
    draft.assumptions.add("Switch's cost includes its unserved_load_penalty, which a run reports apart, as a penalty")
    if len(set(delivered)) > 1:
        draft.not_carried.add("The differences that local losses make among zones' prices of unserved load")


def _add_links(draft: Draft, model: Model, period: Period, zones: list[str]) -> None:
    built_mw: dict[str, float] = defaultdict(float)
    for row in model.results("BuildTx.csv"):
        if row.number(header(row, 1)) <= period.label:
            built_mw[row.name(header(row, 0))] += max(row.number("BuildTx", 0), 0)
    rows = model.rows(LINES)
    lines: dict[str, Record] = by_name(rows, header(rows[0], 0)) if rows else {}
    for name, line in lines.items():
        limit_mw = (line.amount("existing_trans_cap") + built_mw[name]) * line.amount("trans_derating_factor", 1)
        ends: Cells = {"from_bus": line.among("trans_lz1", zones, "loads.csv")}
        ends["to_bus"] = line.among("trans_lz2", zones, "loads.csv")
        draft.add("links", {"name": name, **ends, "limit_mw": round(limit_mw, 9)})
        if (efficiency := line.amount("trans_efficiency", 1)) != 1:
            draft.not_carried.add(
                "The losses in trans_efficiency, since links are lossless", f"{name} ({efficiency:g})"
            )
        if line.flag("trans_new_build_allowed", True) and not model.results("BuildGen.csv"):
            draft.not_carried.add("Additions to lines, which Switch may build and gridworth does not choose", name)

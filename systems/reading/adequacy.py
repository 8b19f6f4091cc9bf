"""The keys of `[adequacy]` agree with one another, and with the resources that they name."""

from dataclasses import replace
from itertools import chain

from systems.adequacy import AdequacySettings
from systems.plans.builds import Size
from systems.plans.plan import Plan, Plans
from systems.problems import Findings, suggest
from systems.reading.case_tables import CaseTables
from systems.reading.tables import Tables
from systems.reading.toml import Document
from systems.system import members_of


def check_adequacy(keys: AdequacySettings, tables: Tables, document: Document, found: Findings) -> None:
    if keys.target_lolh_hours and keys.target_eue_mwh:
        place = document.place("adequacy.target_eue_mwh")
        found.error(*place, "there is a target in LOLH too, and ELCC is measured at one", "delete one")
    elif keys.target.of != "lole_days" and "target_lole_days" in keys.model_fields_set:
        place = document.place("adequacy.target_lole_days")
        found.warn(*place, f"it is not used, as target_{keys.target.of} takes its place", "delete one")
    if keys.samples and keys.method == "exact":
        found.error(
            *document.place("adequacy.samples"), "the analytical method draws no samples", "delete this or method"
        )
    if keys.lole_counts == "any_loss" and keys.method == "exact":
        message = "the analytical method takes each hour alone, so it cannot count days with any loss"
        found.error(*document.place("adequacy.method"), message, 'delete this, or set lole_counts = "daily_peak"')
    if keys.dependable_share and keys.energy_reserve_margin is None:
        place = document.place("adequacy.dependable_share")
        found.error(*place, "this counts only in the test of a reserve margin", "give energy_reserve_margin")
    if all(table.whole for table in (*tables.resources, tables.hybrids)):
        _check_sets(keys, tables, document, found)
        plants = tables.renewables.names | {plant.kind for plant in tables.renewables.rows.values()}
        for name in sorted(keys.dependable_share.keys() - plants):
            fix = suggest(name, plants, f"use a name or a kind from {tables.renewables.file}")
            found.error(*document.place(f"adequacy.dependable_share.{name}"), f"no plant is '{name}'", fix)


def with_one_lole(base: CaseTables, plans: Plans | None) -> tuple[CaseTables, Plans | None]:
    """A case that states no definition of LOLE gets one for all its plans and years."""
    keys = base.settings.adequacy
    if keys.lole_counts:
        return base, plans
    grids = (plan.case_tables(year) for plan in plans.values() for year in plan.horizon) if plans else [base]
    offered = (_with_all_offered(plan) for plan in (plans or {}).values() if plan.offers)
    is_limited = any(map(_is_energy_limited, chain(grids, offered)))
    keys = keys.assuming("any_loss" if keys.asks_for_samples(is_limited) else "daily_peak")
    base = replace(base, settings=base.settings.model_copy(update={"adequacy": keys}))
    return base, plans and {name: replace(plan, base=base) for name, plan in plans.items()}


def _with_all_offered(plan: Plan) -> CaseTables:
    """What is chosen must not change the definition by which it was chosen."""
    return plan.case_tables(plan.horizon[-1], {offer.candidate.name: Size(1) for offer in plan.offers})


def _is_energy_limited(raw: CaseTables) -> bool:
    tables = raw.tables
    budgeted = {name for one in tables.budgets.rows.values() if one.max_mwh is not None for name in one.resources}
    return bool({*tables.storage.names, *tables.flexible_loads.names, *(budgeted & tables.units.names)} - raw.gone)


def _check_sets(keys: AdequacySettings, tables: Tables, document: Document, found: Findings) -> None:
    known = {name for table in (*tables.resources, tables.hybrids) for name in table.names}
    owners: dict[str, str] = {}
    for label, names in keys.sets.items():
        place = document.place(f"adequacy.sets.{label}")
        if not names:
            found.error(*place, "the set is empty", 'name its resources, as in ["rooftop_pv"]')
        for name in members_of(names, list(tables.hybrids.rows.values())):
            if name not in known:
                fix = suggest(name, known, "use the name of a unit, plant, storage, hybrid or flexible load")
                found.error(*place, f"there is no resource '{name}'", fix)
            elif owners.setdefault(name, label) != label:
                found.error(*place, f"'{name}' is already in the set '{owners[name]}'", "keep it in one")

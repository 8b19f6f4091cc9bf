"""The default penalties are sized for US dollars. In another currency they may lie below the cost of running a unit."""

from itertools import count

from systems.currency import USD, Currency
from systems.fields import LARGEST
from systems.problems import Findings
from systems.reading.toml import Document
from systems.system import System
from systems.units import Unit

UNSERVED = "unserved_usd_per_mwh"
# These leave no need unmet, and the dearest units of a case in dollars may pass them too.
NO_SHORTAGE = {"surplus_usd_per_mwh", "pace_usd_per_mwh"}


def check_penalties(system: System, money: Currency, document: Document, found: Findings) -> None:
    """A penalty below a running cost makes it cheaper to break the rule than to run the unit."""
    costs_usd = {unit.name: _running_usd_per_mwh(unit, system) for unit in system.units if system.curves.get(unit.name)}
    if money == USD or not costs_usd:
        return
    dearest, rules = max(costs_usd, key=costs_usd.__getitem__), system.rules
    cost_usd = costs_usd[dearest]
    running = f"the {money.prefix}{cost_usd:,.0f}/MWh that '{dearest}' costs to run"
    defaults = {key: getattr(rules, key) for key in _penalties_in_use(system) if key not in rules.model_fields_set}
    if below := {key: usd for key, usd in defaults.items() if key.endswith("_per_mwh") and usd < cost_usd}:
        # One factor for all, so that the rules are broken in the same order as in dollars.
        least = cost_usd / min(below.values())
        factor = next(x for n in count() for x in (2 * 10**n, 5 * 10**n, 10 * 10**n) if x >= least)
        keys = ", ".join(f"{key} = {min(usd * factor, LARGEST):.0f}" for key, usd in defaults.items())
        (found.warn if below.keys() <= NO_SHORTAGE else found.error)(
            *document.place("currency"),
            f"the default penalties are sized for USD, and start at {min(below.values()):,.0f}, below {running}",
            f"give them in {money.code} under [dispatch], such as {keys}",
        )
    if UNSERVED not in defaults and rules.unserved_usd_per_mwh < cost_usd:
        found.warn(
            *document.place(f"dispatch.{UNSERVED}"),
            f"this is below {running}, so load is shed before that unit runs",
            f"give the value of lost load in {money.code}",
        )


def _penalties_in_use(system: System) -> list[str]:
    has_limits = bool(system.budgets or system.contracts)
    applies = {
        "reserve_shortfall_usd_per_mwh": bool(system.reserves),
        "overload_usd_per_mwh": system.network is not None,
        "inertia_shortfall_usd_per_mws": system.frequency.has_inertia_floor,
        "group_shortfall_usd_per_h": bool(system.groups),
        "inverter_excess_usd_per_mwh": system.frequency.max_inverter_share is not None,
        "budget_shortfall_usd_per_mwh": any(budget.min_mwh for budget in system.budgets)
        or any(group.min_mw for group in system.groups),
        "pace_usd_per_mwh": has_limits,
    }
    return [UNSERVED, "surplus_usd_per_mwh", *(key for key, is_used in applies.items() if is_used)]


def _running_usd_per_mwh(unit: Unit, system: System) -> float:
    """The average at full output, on the dearest of its fuels."""
    top = max(system.curves[unit.name], key=lambda point: point.output_mw)
    if not top.output_mw:
        return 0
    fuels = (system.fuels[name] for name in unit.fuels)
    usd_per_kg = system.rules.co2_usd_per_t / 1000
    usd_per_mmbtu = max((f.price_usd_per_mmbtu + usd_per_kg * f.kg_per_mmbtu.get("co2", 0) for f in fuels), default=0)
    hourly_usd = system.price_usd_per_mwh.get(unit.name)
    added_usd = unit.vom_usd_per_mwh + (0 if hourly_usd is None else float(hourly_usd.mean()))
    return (top.fuel_mmbtu_per_h * usd_per_mmbtu + top.cost_usd_per_h) / top.output_mw + added_usd

"""The formulas of `yearly.py` and `capacity.py`, a sheet a component."""

from systems.fuel_and_om import FuelAndOm
from valuation.hawaii import fuel_formulas
from valuation.hawaii.fleet_formulas import Fleet, fleet_of
from valuation.hawaii.saved_quantities import HawaiiSheets
from valuation.hawaii.yearly import COMPONENTS, ENERGY, MEMO_ITEMS
from valuation.loss_savings import TRANSFORMER_LOSS_RATE
from valuation.sheets.book import Sheet
from valuation.sheets.terms import (
    UNKNOWN,
    Term,
    Terms,
    added,
    dot,
    if_positive,
    is_known,
    larger,
    payment,
    smaller,
    term,
    total,
)

SHEETS = {
    "fuel": ("Fuel", "For each fuel, the MMBtu that are no longer paid for × its delivered price."),
    "variable_om": ("Variable O&M", "Avoided variable O&M and start costs."),
    "hedge": ("Hedge", "For each fuel, MMBtu × the premium × the commodity's part of the price."),
    "emissions": ("Emissions", "For each fuel and pollutant, MMBtu burnt × its factor × the pollutant's price."),
    "capacity": ("Capacity", "ELCC × (the carrying charge on capital + fixed O&M)."),
    "losses": ("Losses", "The distributed share of the other components, grossed up for losses."),
}


def levelized(calc: HawaiiSheets) -> dict[str, Term]:
    """By component, and under its key in `details` each figure that stands beside the total."""
    rate, years = calc.key("discount_rate"), calc.sheet("Years", "Factors that the components share.")
    discount = years.column("discount factor", 1 / (1 + rate) ** (calc.elapsed + 1))
    om_growth = years.column(
        "O&M price factor", (1 + calc.key("om_escalation", needs_simulation=calc.is_along_plan)) ** calc.elapsed
    )
    fleet = fleet_of(calc, years, om_growth)
    present_mwh = years.figure("present value of the output", dot(fleet.volume, discount))
    sheets = {name: calc.sheet(*about) for name, about in SHEETS.items()}
    fuels = dict.fromkeys(
        fuel for running in (fleet.avoided, *fleet.memo_items.values()) for fuel in running.paid_mmbtu
    )
    pollutants = fuel_formulas.pollutant_prices(calc, sheets["emissions"], calc.elapsed, calc.yearly) if fuels else {}
    prices = {name: _usd_per_mmbtu(calc, name, sheets, pollutants, discount) for name in fuels}

    def priced(running: FuelAndOm) -> dict[str, Terms]:
        counted = {"fuel": running.paid_mmbtu, "hedge": running.paid_mmbtu, "emissions": running.burnt_mmbtu}
        usd = {part: added(x * prices[name][part] for name, x in mmbtu.items()) for part, mmbtu in counted.items()}
        return usd | {"variable_om": running.om_usd}

    money = calc.currency

    def level(sheet: Sheet, label: str, usd: Terms) -> tuple[Terms, Term]:
        usd = sheet.column(f"{label}, {money}", usd)
        each = [if_positive(mwh, amount / mwh, 0) for amount, mwh in zip(usd, fleet.volume, strict=True)]
        sheet.column(f"{label}, {money}/MWh", each, "total")
        return usd, sheet.figure(f"{label}, levelized {money}/MWh", dot(usd, discount) / present_mwh, "total")

    usd, found = priced(fleet.avoided), dict[str, Term]()
    usd["capacity"] = _capacity(calc, sheets["capacity"], fleet, rate, om_growth)
    on_energy, at_peak = _loss_adders(calc, sheets["losses"], fleet)
    calc.kept.update(energy_loss_adder=on_energy, **{f"{k}: hedge_usd_per_mmbtu": prices[k]["hedge"] for k in prices})
    for name in (*ENERGY, "capacity", "losses"):
        if name == "losses":
            energy = sheets[name].column(f"on energy, {money}", added(usd[part] for part in ENERGY) * on_energy)
            peak = sheets[name].column(f"on capacity, {money}", usd["capacity"] * at_peak)
            usd[name] = energy + [one if one.is_known else 0 for one in peak] if is_known(energy) else peak
        is_valued = calc.saved.levelized_usd_per_mwh[name] is not None
        usd[name], found[name] = level(sheets[name], SHEETS[name][0], usd[name] if is_valued else UNKNOWN)
    found = {name: found[name] for name in COMPONENTS}
    if "economic_development" in calc.saved.levelized_usd_per_mwh:
        found["economic_development"] = years.figure(
            f"Economic development, {money}/MWh", _development(calc, total(found.values()))
        )

    memo = {}
    for name, running in fleet.memo_items.items() if total(found.values()).is_known else ():
        sheet, parts = calc.sheet("Beside the total", "These are priced as the components are."), priced(running)
        parts["losses"] = (
            added(parts.values()) * on_energy if calc.saved.levelized_usd_per_mwh["losses"] is not None else UNKNOWN
        )
        memo[name] = level(sheet, name.replace("_", " "), added(parts[part] for part in MEMO_ITEMS[name]))[1]
        if name == "later_curtailment":
            harmless = total(found.values()) + memo.pop(name)
            memo["held_harmless"] = sheet.figure("the total, held harmless from it", harmless, "total")
    return found | {f"{name}_usd_per_mwh": figure for name, figure in memo.items()}


def _usd_per_mmbtu(
    calc: HawaiiSheets, name: str, sheets: dict[str, Sheet], pollutants: dict[str, Terms], discount: Terms
) -> dict[str, Terms]:
    money = calc.currency
    price = sheets["fuel"].column(f"{name}, {money}/MMBtu", fuel_formulas.prices(calc, name)[0])
    commodity, fixed = fuel_formulas.commodity(calc, name, price)
    commodity = sheets["hedge"].column(f"{name}: commodity, {money}/MMBtu", commodity)
    factors = {k: fuel_formulas.emission_factor(calc, name, k) for k in calc.details["emission_basis"]}
    emitted = added(kg / 1000 * pollutants[k] for k, kg in factors.items())
    return {
        "fuel": price,
        "hedge": fuel_formulas.premium(calc, name, sheets["hedge"], commodity, discount) * (commodity - fixed),
        "emissions": sheets["emissions"].column(f"{name}: emitted, {money}/MMBtu", emitted),
    }


def _capacity(calc: HawaiiSheets, sheet: Sheet, fleet: Fleet, rate: Term, om_growth: Terms) -> Terms:
    inflation, life = fuel_formulas.capital_escalation(calc), term(calc.years.size)
    installed = calc.key("capacity_usd_per_kw_year") / payment(rate, life)
    if calc.setting("capacity_usd_per_kw") is not None:
        installed, life = calc.key("capacity_usd_per_kw"), calc.key("capacity_life_years")
    real = sheet.figure("discount rate net of inflation", (rate - inflation) / (1 + inflation), "percent")
    capital = installed * payment(real, life) * (1 + inflation)
    if (need := calc.given_or_found("capacity_need_year", calc.details["capacity_need_year"])).is_known:
        capital = capital / (1 + real) ** larger(need - int(calc.years[0]), 0)
        capital = (
            if_positive(need - int(calc.years[-1]), 0, capital) if "no_capital_because" in calc.details else capital
        )
    is_avoided = calc.yearly["capital_usd_per_kw_year"].notna().all()
    money = calc.currency
    capital = sheet.figure(f"capital in the first year, {money}/kW-year", capital if is_avoided else UNKNOWN)
    capital = sheet.column(f"capital, {money}/kW-year", capital * (1 + inflation) ** calc.elapsed)
    fixed = sheet.column(f"fixed O&M, {money}/kW-year", calc.key("fixed_om_usd_per_kw_year") * om_growth)
    usd = 1000 * fleet.elcc_mw * added([capital, fixed])
    return usd if fleet.volume is fleet.mwh else usd / fleet.mwh


def _loss_adders(calc: HawaiiSheets, sheet: Sheet, fleet: Fleet) -> tuple[Terms, Terms]:
    rate = calc.key("loss_rate")
    fixed = sheet.figure("transformer loss rate", smaller(TRANSFORMER_LOSS_RATE, rate))
    peaks = sheet.column("peak loss rate", fixed + (rate - fixed) / fleet.load_factor)
    on_energy = sheet.column("energy loss adder", fleet.distributed_share * (1 / (1 - rate) - 1))
    at_peak = sheet.column("peak loss adder", [if_positive(1 - p, 1 / (1 - p) - 1, UNKNOWN) for p in peaks])
    return on_energy, at_peak * fleet.distributed_share


def _development(calc: HawaiiSheets, value: Term) -> Terms:
    def local(who: str) -> Terms:
        return calc.key("economic_development", f"{who}_multiplier") * calc.key(
            "economic_development", f"{who}_local_share"
        )

    cost = calc.key("economic_development", "renewable_cost_usd_per_mwh")
    return local("renewable") * cost - local("fossil") * value - local("consumer") * (cost - value)

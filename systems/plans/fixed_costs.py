"""A resource plan's capital cost, fixed O&M and stranded cost: what it spends apart from running the grid."""

from collections import defaultdict
from dataclasses import dataclass

from systems.fields import as_number
from systems.fuels import Fuel
from systems.plans.plan import Plan
from systems.plans.timeline import RATINGS, Edit


@dataclass(frozen=True)
class Investment:
    """One row's spending on one element in one year. It is `retired` in the year from which it is of no use."""

    row: int
    name: str
    year: int
    usd: float
    life_years: int
    retired: int | None
    part: str  # new_capital, terminal, or stranded for the cost of leaving


def investments(plan: Plan) -> list[Investment]:
    """What is bought by the last year, and what it costs to leave what is in service by then."""
    idle = [
        Investment(
            row,
            f.name,
            year,
            f.terminal_usd_per_year + f.take_or_pay_mmbtu_per_year * f.price_usd_per_mmbtu,
            1,
            None,
            "stranded",
        )
        for row, year, f in _idle_contracts(plan)
    ]
    return [one for one in (*_purchases(plan), *_builds(plan), *idle) if one.usd]


def idle_mmbtu(plan: Plan) -> dict[int, dict[str, float]]:
    """The take-or-pay among those, for each year from the horizon's end to the last that has any."""
    found = _idle_contracts(plan)
    years = range(plan.horizon.stop, max((year for _, year, _ in found), default=0) + 1)
    return {y: {f.name: f.take_or_pay_mmbtu_per_year for _, year, f in found if year == y} for y in years}


def endless_contracts(plan: Plan) -> list[str]:
    """The fuels that are still paid for once the plan has made its last change, though no unit is left to burn them."""
    year = max([plan.horizon[-1], *(edit.year for edit in plan.timeline.edits)])
    fuels, burnt = plan.fuels(year, as_contracted=True).values(), plan.fuels_in_use(year)
    return [f.name for f in fuels if (f.terminal_usd_per_year or f.take_or_pay_mmbtu_per_year) and f.name not in burnt]


def outliving(plan: Plan) -> list[str]:
    """The names of what is still in use, within the horizon, after the life that its row gives it."""
    bought = _purchases(plan)
    # A contract that is renewed as it ends is paid for afresh.
    renewed = {(one.name, one.year) for one in bought if one.part == "terminal"}
    once = (one for one in bought if (one.name, one.year + one.life_years) not in renewed)
    ends = ((one, min(one.retired or plan.horizon.stop, plan.horizon.stop)) for one in once)
    return sorted({one.name for one, end in ends if one.part != "stranded" and 0 < one.life_years < end - one.year})


def _purchases(plan: Plan) -> list[Investment]:
    rows: dict[int, list[Edit]] = defaultdict(list)
    for edit in plan.timeline.edits:
        if edit.change.action == "build":
            continue
        if edit.change.capital_usd or edit.change.capital_usd_per_kw or edit.change.life_years:
            rows[edit.row].append(edit)
    return [one for edits in rows.values() for edit in edits for one in _spent(plan, edit, edits)]


def _builds(plan: Plan) -> list[Investment]:
    """Each serves for just the life that pays it off, so none is stranded and none outlives it."""
    found = []
    for edit in (edit for edit in plan.timeline.edits if edit.change.builds and edit.year <= plan.horizon[-1]):
        change, (years, size) = edit.change, plan.timeline.vintage(edit)
        usd = 1000 * (size.mw * (change.capital_usd_per_kw or 0) + size.mwh * (change.capital_usd_per_kwh or 0))
        usd += change.capital_usd or 0
        found.append(Investment(edit.row, edit.element[1], edit.year, usd, len(years), None, "new_capital"))
    return found


def _spent(plan: Plan, edit: Edit, row: list[Edit]) -> list[Investment]:
    timeline, change, (table, name) = plan.timeline, edit.change, edit.element
    years = range(timeline.growth_start(edit) + 1 if change.action == "grow" else edit.year, edit.year + 1)
    # A hybrid's price a kW is on its plant alone.
    named = {other.element[1] for other in row}
    is_backing = any(name == h.store and h.plant in named for h in plan.base.tables.hybrids.rows.values())

    def bought_mw(year: int) -> float:
        if change.capital_usd_per_kw is None or is_backing:
            return 0
        rating_mw = timeline.number(edit.element, RATINGS[table], year)
        if change.action in ("set", "grow") and not timeline.in_service(edit.element, year - 1):
            return 0  # its addition has bought it whole
        before_mw = timeline.number(edit.element, RATINGS[table], year - 1) if change.action in ("set", "grow") else 0
        return float(max(rating_mw - before_mw, 0))

    lump_usd, last = (change.capital_usd or 0) / edit.among / len(years), plan.horizon[-1]
    if change.action == "retire":
        is_counted = edit.year <= last or timeline.since(edit.element, edit.year - 1) <= last
        return [Investment(edit.row, name or change.key, edit.year, lump_usd, 1, None, "stranded")] * is_counted
    part, found = "terminal" if table == "fuels" else "new_capital", []
    for year in (y for y in years if y <= last and timeline.in_service(edit.element, y)):
        usd = 1000 * bought_mw(year) * (change.capital_usd_per_kw or 0) + lump_usd
        usd *= (1 + plan.escalation.capital_escalation) ** (
            year - edit.year
        )  # the row's price is in its own year's dollars
        found += [
            Investment(edit.row, name or change.key, year, share * usd, change.life_years or 0, retired, part)
            for retired, share in _ends_of_use(plan, edit, year).items()
        ]
    return found


def _ends_of_use(plan: Plan, edit: Edit, bought: int) -> dict[int | None, float]:
    """The share of a purchase that is of no more use from each year, and under None the share that stays in use."""
    timeline, (table, name), ends, left = plan.timeline, edit.element, dict[int | None, float](), 1.0
    later = range(bought + 1, timeline.last_year + 1)
    for year in later:
        is_used, kept = timeline.in_service(edit.element, year), 1.0
        if edit.change.action == "convert":
            fuel = str(edit.values["fuel"])
            own, others = (timeline.cell(edit.element, column, year) for column in ("fuel", "other_fuels"))
            is_used &= fuel == own or (isinstance(others, tuple) and fuel in others)
            is_used &= timeline.in_service(("fuels", fuel), year) or not timeline.in_service(("fuels", fuel), year - 1)
        elif table == "fuels" and name in plan.fuels_in_use(year - 1):
            is_used &= any(name in plan.fuels_in_use(y) for y in range(year, later.stop))
        if table in RATINGS:
            before_mw, now_mw = (timeline.number(edit.element, RATINGS[table], y) for y in (year - 1, year))
            kept = now_mw / before_mw if now_mw < before_mw else 1
        if (kept := kept * is_used) < 1:
            ends[year], left = left * (1 - kept), left * kept
        if not left:
            return ends
    return ends | {None: left}


def _idle_contracts(plan: Plan) -> list[tuple[int, int, Fuel]]:
    """Each year after the horizon in which no unit can burn a fuel, up to the row that last changes its contract."""
    timeline, last = plan.timeline, plan.horizon[-1]
    ends = {edit.element: edit for edit in timeline.edits if edit.element[0] == "fuels"}
    return [
        (edit.row, year, plan.fuels(year, as_contracted=True)[element[1]])
        for element, edit in ends.items()
        for year in range(last + 1, edit.year)
        if timeline.in_service(element, year)
        and timeline.since(element, year) <= last
        and element[1] not in plan.fuels_in_use(year)
    ]


def fixed_om_usd(plan: Plan, year: int) -> float | None:
    """None if nothing in service has a figure."""
    costs = [mw * usd for _, mw, usd in fixed_om_rates(plan, year) if usd is not None]
    return 1000 * sum(costs) if costs else None


def without_fixed_om(plan: Plan) -> list[str]:
    """Of the resources whose service or size the plan changes, since only those can move a difference."""
    changed = {
        edit.element[1]
        for edit in plan.timeline.edits
        if edit.is_service or RATINGS.get(edit.element[0]) in edit.values
    }
    built = (edit.element for edit in plan.timeline.edits if edit.change.builds)
    changed |= {name for pattern in built for _, name in plan.timeline.members(pattern)}
    rows = (row for year in plan.simulated for row in fixed_om_rates(plan, year))
    return sorted({name for name, _, usd in rows if usd is None and name in changed})


def fixed_om_rates(plan: Plan, year: int) -> list[tuple[str, float, float | None]]:
    """Each resource in service, with its MW and its cost for a kW-year."""
    timeline, growth, rows = plan.timeline, (1 + plan.escalation.om_escalation) ** (year - plan.horizon[0]), []
    for element in sorted(
        element for element in timeline.originals if element[0] in RATINGS and timeline.in_service(element, year)
    ):
        usd = timeline.cell(element, "fixed_om_usd_per_kw_year", year)
        rows.append(
            (
                element[1],
                timeline.number(element, RATINGS[element[0]], year),
                None if usd is None else as_number(usd) * growth,
            )
        )
    return rows


def unpriced(plan: Plan) -> list[Edit]:
    """What it adds, enlarges or converts with no capital cost given, but for the first year's grid of every plan."""
    timeline, found = plan.timeline, []
    priced = {
        (e.element, e.year)
        for e in timeline.edits
        if (e.change.capital_usd, e.change.capital_usd_per_kw) != (None, None)
    }
    for edit in (e for e in timeline.edits if e.element[0] in RATINGS and timeline.in_service(e.element, e.year)):
        rating, action = RATINGS[edit.element[0]], edit.change.action
        is_built = action in ("add", "convert") and timeline.number(edit.element, rating, edit.year) > 0
        for size in edit.values.keys() & {rating, "energy_mwh"}:
            is_built = as_number(edit.values[size]) > timeline.number(edit.element, size, edit.year - 1)
        is_inside = edit.year in plan.horizon[0 if edit.change.plans else 1 :]
        if is_built and is_inside and (edit.element, edit.year) not in priced:
            found.append(edit)
    for edit in (e for e in timeline.edits if e.change.builds and e.year in plan.horizon[0 if e.change.plans else 1 :]):
        if (edit.change.capital_usd, edit.change.capital_usd_per_kw, edit.change.capital_usd_per_kwh) == (None,) * 3:
            found.append(edit)
    return found

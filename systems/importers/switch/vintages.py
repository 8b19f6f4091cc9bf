"""What Switch charges for a project's capacity of one build year, and the periods in which that capacity runs."""

from dataclasses import dataclass

from systems.importers.draft import Draft
from systems.importers.source import Record
from systems.importers.switch.builds import operates, read_built_mw, vintage_of
from systems.importers.switch.horizon import Horizon
from systems.importers.switch.model import Model, header
from systems.importers.switch.timescales import Period


@dataclass(frozen=True)
class Vintage:
    """`mw` is None where Switch chooses it. Costs are yearly, and on Switch's own MW and MWh."""

    build_year: float
    mw: float | None
    periods: list[Period]
    capital_usd_per_mw: float
    fixed_om_usd_per_mw: float
    storage_usd_per_mwh: float


def read_vintages(draft: Draft, model: Model, horizon: Horizon, infos: dict[str, Record]) -> dict[str, list[Vintage]]:
    """By project, in order of build year. Those that run in no period of the horizon are left out."""
    costs = {vintage_of(row): row for row in model.rows("gen_build_costs.csv")}
    for row in costs.values():
        row.among(header(row, 0), infos, "the table of projects")
    built_mw, rule = read_built_mw(draft, model, infos), ["late", *model.option("--retire")][-1]
    labels = {period.label for period in horizon.periods}
    found: dict[str, list[Vintage]] = {name: [] for name in infos}
    for name, year in sorted(costs.keys() | built_mw.keys()):
        info, mw, own = infos[name], built_mw.get((name, year)), costs.get((name, year))
        max_age = info.number("gen_max_age", least=1)
        periods = [period for period in horizon.periods if operates(year, max_age, period, rule)]
        if periods and (mw or (mw is None and year in labels)):
            found[name].append(Vintage(year, mw, periods, *_costs(draft, horizon, name, info, own)))
        elif own:
            own.settle()
    return found


def _costs(draft: Draft, horizon: Horizon, name: str, info: Record, costs: Record | None) -> tuple[float, float, float]:
    if costs is None:
        return 0, 0, 0
    max_age = info.number("gen_max_age")
    overnight_usd = costs.amount("gen_overnight_cost", 0) + info.amount("gen_connect_cost_per_mw", 0)
    if (fixed_om_usd := costs.number("gen_fixed_om", 0)) < 0:
        draft.not_carried.add("A negative gen_fixed_om, which is raised to 0", name)
    storage_usd = horizon.charge_usd(costs.amount("gen_storage_energy_overnight_cost", 0), max_age)
    if storage_om_usd := costs.amount("gen_storage_energy_fixed_om", 0):
        draft.assumptions.add("gen_storage_energy_fixed_om is counted in the capital cost", name)
    return horizon.charge_usd(overnight_usd, max_age), max(fixed_om_usd, 0), storage_usd + storage_om_usd

"""How much of each Switch project is in service in a period."""

from dataclasses import dataclass

from systems.importers.draft import Cells, Draft
from systems.importers.planning import PATTERN_HOURS
from systems.importers.source import Record, by_name
from systems.importers.switch.model import PROJECT_TABLES, Model, header
from systems.importers.switch.timescales import Period
from systems.problems import refusal

PREDETERMINED = "gen_build_predetermined.csv"
ENERGY_COLUMNS = "build_gen_energy", "build_gen_energy_predetermined", "gen_predetermined_storage_energy_mwh"
# A project and its build year.
Vintage = tuple[str, float]
# Switch's results are a solver's, so less than this is none.
TRACE_MW = 1e-6


@dataclass(frozen=True)
class Project:
    """`vintages` are the MW in service, by build year.

    In a case that expands, one project can be several resources, each with a `label`. A pattern is what may be built.
    """

    name: str
    info: Record
    vintages: dict[float, float]
    fixed_om_usd_per_kw_year: float
    label: str = ""
    is_pattern: bool = False

    @property
    def title(self) -> str:
        return self.label or self.name

    @property
    def capacity_mw(self) -> float:
        return round(sum(self.vintages.values()), 9)

    @property
    def zone(self) -> str:
        return self.info.text("gen_load_zone")

    def cells(self, has_buses: bool) -> Cells:
        """Those that every kind of resource has, but for its name."""
        zone, usd = self.zone, self.fixed_om_usd_per_kw_year
        return {"bus": zone if has_buses else None, "fixed_om_usd_per_kw_year": usd or None}

    def vom_usd_per_mwh(self, draft: Draft) -> float:
        if (usd := self.info.number("gen_variable_om", 0)) < 0:
            draft.not_carried.add("A negative gen_variable_om, which is raised to 0", self.name)
        return max(usd, 0)


def project_infos(model: Model) -> dict[str, Record]:
    file = next((name for name in PROJECT_TABLES if model.path(name).exists()), PROJECT_TABLES[0])
    rows = model.rows(file, required=True)
    return by_name(rows, header(rows[0], 0))


def projects_in_service(draft: Draft, model: Model, period: Period) -> list[Project]:
    infos = project_infos(model)
    costs = {vintage_of(row): row for row in model.rows("gen_build_costs.csv")}
    built_mw = read_built_mw(draft, model, infos)
    if not model.results("BuildGen.csv"):
        is_open = {name for name, year in costs if (name, year) not in built_mw and year in period.starts}
        is_open |= infos.keys() - {name for name, _ in built_mw}
        text = "Candidate projects and additions, which Switch may build and gridworth does not choose"
        draft.not_carried.each(text, (name for name in infos if name in is_open))
    for row in period.own(model.results("SuspendGen.csv"), 2):
        built_mw[vintage_of(row)] = built_mw.get(vintage_of(row), 0) - row.number("SuspendGen", 0)
        if info := infos.get(vintage_of(row)[0]):
            info.settle("gen_can_suspend", "gen_can_retire_early")

    rule = ["late", *model.option("--retire")][-1]
    vintages: dict[str, dict[float, float]] = {name: {} for name in infos}
    for (name, year), mw in built_mw.items():
        if mw > TRACE_MW and operates(year, infos[name].amount("gen_max_age"), period, rule):
            vintages[name][year] = mw
    projects, ever_built = [], {name for (name, _), mw in built_mw.items() if mw > TRACE_MW}
    for name, info in infos.items():
        if own := vintages[name]:
            usd = sum(mw * max(_fixed_om(costs.get((name, year))), 0) for year, mw in own.items())
            projects.append(Project(name, info, own, round(usd / sum(own.values()) / 1000, 9)))
        else:
            info.settle()
            if name in ever_built:
                draft.not_carried.add(f"Projects not in service in {period.year}", name)
    for row in model.rows("gen_build_costs.csv") + model.rows(PREDETERMINED):
        if vintage_of(row)[1] not in vintages.get(vintage_of(row)[0], ()):
            row.settle()
    if not projects:
        message = f"no plant is in service in {period.year}, and gridworth does not choose what to build"
        fix = f"solve the model in Switch and give the folder that holds its inputs and outputs, or add {PREDETERMINED}"
        raise refusal(model.source, message, "give another --year" if ever_built else fix)
    return projects


def storage_mwh(model: Model, project: Project) -> float:
    hours = project.info.amount("gen_storage_energy_to_power_ratio", PATTERN_HOURS * project.is_pattern)
    mwh = {year: hours * mw for year, mw in project.vintages.items()}
    for row in model.rows(PREDETERMINED) + model.results("BuildStorageEnergy.csv"):
        name, year = vintage_of(row)
        for column in (*ENERGY_COLUMNS, "BuildStorageEnergy"):
            if name == project.name and year in mwh and row.has(column):
                mwh[year] = row.number(column, least=-TRACE_MW)
    return sum(mwh.values())


def vintage_of(row: Record) -> Vintage:
    return row.name(header(row, 0)), row.number(header(row, 1))


def _fixed_om(costs: Record | None) -> float:
    """A negative one is left unread, and so is listed."""
    return costs.number("gen_fixed_om") if costs and costs.peek().number("gen_fixed_om", -1) >= 0 else 0


def read_built_mw(draft: Draft, model: Model, infos: dict[str, Record]) -> dict[Vintage, float]:
    built_mw = {}
    for row in model.rows(PREDETERMINED):
        row.among(header(row, 0), infos, "the table of projects")
        if vintage_of(row) in built_mw:
            raise row.fault(header(row, 1), "the project has two rows for this year", "add them up in one")
        column = "gen_predetermined_cap" if "gen_predetermined_cap" in row.cells else "build_gen_predetermined"
        built_mw[vintage_of(row)] = row.amount(column)
    for row in model.results("BuildGen.csv"):
        mw = row.number("BuildGen", 0)
        if vintage_of(row)[0] not in infos or abs(built_mw.setdefault(vintage_of(row), mw) - mw) > 1e-4 * max(mw, 1):
            fix = "solve the model again, or give the folder of inputs alone"
            raise row.fault("BuildGen", "this build is not of the model's inputs as they stand", fix)
        draft.assumptions.add(f"What is built is what Switch chose, in {model.outputs}/BuildGen.csv and beside it")
    return built_mw


def operates(build_year: float, max_age: float, period: Period, rule: str) -> bool:
    """A plant runs for the whole of a period or none of it. One built in a period is there from its start."""
    online = period.starts.get(build_year, build_year)
    if build_year == period.label and period.starts.get(build_year) == period.start:
        return True
    if rule == "mid":
        return online <= period.start + period.length_years / 2 <= online + max_age
    if rule == "early":
        return online < period.end <= online + max_age
    return online <= period.start < online + max_age

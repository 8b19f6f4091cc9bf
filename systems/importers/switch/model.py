"""Where a Switch model keeps its files, and which modules and options it is run with."""

from collections import defaultdict
from pathlib import Path

from systems.importers.draft import Draft
from systems.importers.source import Record, need_folder, read_text
from systems.importers.source_files import SourceFiles
from systems.problems import refusal

COMMIT, DISCRETE = "generators.core.commit.operate", "generators.core.commit.discrete"
STORAGE, HYDRO = "generators.extensions.storage", "generators.extensions.hydro_simple"
PRICES, MARKETS = "energy_sources.fuel_costs.simple", "energy_sources.fuel_costs.markets"
HOURLY_PRICES = "energy_sources.fuel_costs.simple_per_timepoint"
CONTRACTS = "energy_sources.fuel_costs.markets_expansion", "hawaii.fuel_markets_expansion"
TRANSPORT, COPPERPLATE = "transmission.transport.dispatch", "transmission.copperplate"
LOCAL_TD, CARBON, UNSERVED = "transmission.local_td", "policies.carbon_policies", "balancing.unserved_load"
PLANNING_RESERVES, WHOLE_BUILDS = "balancing.planning_reserves", "generators.core.gen_discrete_build"
RPS = "policies.rps_simple"
PACKAGES = {"generators.core.commit": COMMIT, "transmission.transport": TRANSPORT}
# Those that every model has, that only report, or that bear only on what is built.
INERT = (
    *("switch_model", "timescales", "financials", "balancing.load_zones", "energy_sources.properties"),
    *("generators.core", "generators.core.build", "generators.core.dispatch", "generators.core.no_commit"),
    *("generators.core.commit.fuel_use", WHOLE_BUILDS, "transmission.transport.build"),
    *(PLANNING_RESERVES, "balancing.operating_reserves.areas", "hawaii.save_results"),
    *("reporting", "reporting.basic_exports", "reporting.dump", "reporting.example_export"),
)
# These options tell Switch how to solve and what to print, and change no answer.
QUIET_OPTIONS = "--solver", "--log", "--verbose", "--quiet", "--stream", "--sorted", "--suffix", "--save", "--no-"
PROJECT_TABLES = "gen_info.csv", "generation_projects_info.csv"


class Model:
    """`source` is a folder of inputs, or the folder that Switch is run in, whose outputs then say what was built.

    If the case `expands`, it chooses the builds itself, and no output is read.
    """

    def __init__(self, source: Path, *, expands: bool = False) -> None:
        need_folder(source, "gen_info.csv")
        self.source, self.files, self.expands = source, SourceFiles(source), expands
        self.is_whole = not any((source / name).exists() for name in PROJECT_TABLES)
        self._home = source.resolve().parent if not self.is_whole and source.resolve().name == "inputs" else source
        self._options = _options(self._home / "options.txt")
        self._inputs = self._path_option("--inputs-dir", "inputs") if self.is_whole else "."
        self.outputs = self._path_option("--outputs-dir", "outputs")
        if not (source / self._inputs).is_dir():
            raise refusal(source, "there is no gen_info.csv here", "give the folder that holds it")
        pairs = (word.partition("=") for word in self.option("--input-alias", "--input-aliases"))
        self._aliases = {name: self._inside(other) for name, _, other in pairs}
        self._modules = self._read_modules()
        self._known = set(INERT) - {PLANNING_RESERVES} if expands else set(INERT)
        for file in ("*modules.txt", "options.txt", "*switch_inputs_version.txt", f"{self.outputs}*/*", "logs/*"):
            self.files.ignore(file)

    @property
    def lists_modules(self) -> bool:
        return self._modules is not None

    def uses(self, *modules: str, unlisted: bool = True) -> bool:
        """Asking says that the importer deals with the module. `unlisted` is the answer with no modules.txt."""
        self._known.update(modules)
        return unlisted if self._modules is None else any(module in self._modules for module in modules)

    def option(self, *flags: str) -> list[str]:
        return [word for flag in flags for word in self._options.pop(flag, [])]

    def path(self, file: str) -> Path:
        return self.source / self._file(file)

    def rows(self, file: str, *, required: bool = False) -> list[Record]:
        return self.files.records(self._file(file), required=required)

    def grouped(self, file: str) -> dict[str, list[Record]]:
        """Rows by their first cell."""
        groups = defaultdict(list)
        for row in self.rows(file):
            groups[row.name(header(row, 0))].append(row)
        return groups

    def results(self, file: str) -> list[Record]:
        is_read = self.is_whole and not self.expands
        return self.files.records(f"{self.outputs}/{file}", required=False) if is_read else []

    def switched_off(self, draft: Draft, file: str, *columns: str) -> None:
        """For inputs that only a module which is not in use would read."""
        for row in self.rows(file):
            filled = [f"{column} in {file}" for column in columns if row.has(column)] if columns else [file]
            draft.assumptions.each("Left out as in Switch, since no module in modules.txt reads them", filled)
            row.settle(*columns)

    def list_the_rest(self, draft: Draft) -> None:
        others = (module for module in self._modules or () if module not in self._known)
        draft.not_carried.each("The rules and costs of these modules", others)
        flags = (" ".join([flag, *words]) for flag, words in self._options.items())
        draft.not_carried.each("Options in options.txt", (flag for flag in flags if not flag.startswith(QUIET_OPTIONS)))
        if self._modules is None:
            draft.assumptions.add("There is no modules.txt, so every input counts, and whole units are committed")

    def _file(self, file: str) -> str:
        return Path(self._inputs, self._aliases.get(file, file)).as_posix()

    def _path_option(self, flag: str, default: str) -> str:
        return self._inside([default, *self.option(flag)][-1])

    def _inside(self, path: str) -> str:
        if Path(path).anchor or ".." in Path(path).parts or "\0" in path:
            message = f"the path '{path}' leads out of the model's folder"
            raise refusal(self._home / "options.txt", message, "move it into the folder, and give its path from there")
        return Path(path).as_posix()

    def _read_modules(self) -> list[str] | None:
        paths = self._home / self._path_option("--module-list", "modules.txt"), self.path("modules.txt")
        if (path := next((path for path in paths if path.is_file()), None)) is None:
            return None
        names = [*_words(path), *self.option("--include-module", "--include-modules")]
        excluded = self.option("--exclude-module", "--exclude-modules")
        short = (name.removeprefix("switch_model.") for name in names if name not in excluded)
        return [PACKAGES.get(name, name) for name in short]


def header(row: Record, position: int) -> str:
    """Switch knows the columns that say what a row is about by their places, whatever their headers."""
    if position >= len(row.cells):
        raise row.fault(list(row.cells)[-1], "the table has too few columns", "restore the file from its source")
    return list(row.cells)[position]


def _words(path: Path) -> list[str]:
    return [word.strip("\"'") for line in read_text(path).splitlines() for word in line.partition("#")[0].split()]


def _options(path: Path) -> dict[str, list[str]]:
    options: dict[str, list[str]] = {}
    values: list[str] = []
    for word in _words(path) if path.is_file() else ():
        if word.startswith("--"):
            flag, _, word = word.partition("=")
            values = options.setdefault(flag, [])
        if word:
            values.append(word)
    return options

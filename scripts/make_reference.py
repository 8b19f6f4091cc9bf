"""Writes docs/reference/ from the source's fields, signatures and docstrings: python scripts/make_reference.py"""

import inspect
import re
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from scripts.api_reference import api_page
from scripts.summary_reference import summary_page
from scripts.warning_reference import warnings_page
from systems import records, settings, sources
from systems.adequacy import AdequacySettings
from systems.descriptions import description
from systems.fields import LARGEST
from systems.plans import settings as plans
from systems.pv.design import ArrayDesign, ListedSystem
from systems.reading.series_lookup import HOURLY_COLUMNS, VALUATION_SERIES
from systems.reading.tables import MODELS
from systems.reading.toml import as_toml
from systems.resources import Resource
from valuation.cooperative import inputs as cooperative
from valuation.distribution import inputs as distribution
from valuation.emissions import Emission
from valuation.gas_utility import inputs as gas_utility
from valuation.hawaii import inputs as hawaii
from valuation.hedge_premium import MonteCarlo
from valuation.inputs import Entry, FinancialTerms, PricePoint
from valuation.methods import METHODS
from valuation.pv import PvSystem
from valuation.total_cost import inputs as total_cost
from valuation.us_review import inputs as us_review

Model = type[BaseModel]
FOLDER = Path(__file__).resolve().parents[1] / "docs" / "reference"
NOTICE = "<!-- Written by scripts/make_reference.py from the models' docstrings. Change those, and run it again. -->"
OTHER_NOTICE = "<!-- Written by scripts/make_reference.py from the source. Change that, and run it again. -->"

INTRODUCTIONS = {
    "tables.md": """# Reference: tables

Every column of a [case](../cases.md)'s tables. An empty cell or an absent column means the default. *Names* are a list
with `;` between them. A *profile* is a column of `hourly.csv`, a name under [`[profiles]`](keys.md#profilesname), or a
constant of 0 or more.""",
    "keys.md": """# Reference: case.toml

Every key of a [case](../cases.md) but [those of `[valuation]`](valuation.md). An unknown key is an error. Rates are
fractions. A *path* is written `{ 2030 = 18, 2035 = 20 }`, and *names* as `["a", "b"]` or `"a; b"`.""",
    "valuation.md": f"""# Reference: valuation

Every key of the [valuation methods](../valuation.md). `valuation.method` is one of
{", ".join(f"[`{name}`](#{name})" for name in METHODS)}, and by default the first.
Its keys stand directly under `[valuation]`, and any method's may stand under `[valuation.<method>]`.

Rates are fractions. A key that takes *rows* takes a TOML list of them, or the name of a [file or sheet](../files.md). A
component that lacks a key with no default reads "not valued".""",
}
# Each model's heading. A base that has one is described there alone, and any other with each model that has its fields.
PAGES: dict[str, dict[Model, str]] = {
    "tables.md": {model: f"{name}.csv" for name, model in MODELS.items()} | {ListedSystem: "Listed PV systems"},
    "keys.md": {
        settings.Settings: "Top level",
        settings.FleetSettings: "`[fleet]`",
        settings.DispatchSettings: "`[dispatch]`",
        settings.FrequencySettings: "`[frequency]`",
        settings.UncertaintySettings: "`[uncertainty]`",
        AdequacySettings: "`[adequacy]`",
        plans.PlanningSettings: "`[planning]`",
        plans.PlanKeys: "`[plans.<name>]`",
        plans.RiskSettings: "`[planning.risk]`",
        plans.Market: "`[planning.risk.markets.<name>]`",
        plans.SweepSettings: "`[sweep]`",
        settings.BlocksSettings: "`[blocks]`",
        settings.SensitivitySettings: "`[sensitivity]`",
        records.BackcastSettings: "`[backcast]`",
        settings.SharingSettings: "`[sharing]`",
        sources.FileSettings: "`[files]`",
        sources.SheetSource: "Any file",
        sources.TableSource: "`[tables.<table>]`",
        sources.SeriesSource: "Any series",
        sources.LoadSettings: "`[load]`",
        sources.PriceSource: "`[fuel_prices.<fuel>]`",
        records.RecordSource: "`[record.<name>]`",
        sources.ProfileSource: "`[profiles.<name>]`",
        ArrayDesign: "PV design",
        sources.MixShare: "Shares of a mix",
    },
    "valuation.md": {
        FinancialTerms: "Shared keys",
        **{method.inputs_model: f"`{name}`" for name, method in METHODS.items()},
        gas_utility.UtilityInputs: "A gas-fired utility",
        us_review.Scenario: "A scenario",
        PricePoint: "Price paths",
        Emission: "`[emissions.<pollutant>]`",
        gas_utility.GasEmission: "Emissions of gas",
        cooperative.PurchasedEmission: "Emissions of purchases",
        hawaii.FuelTerms: "`[fuels.<fuel>]`",
        hawaii.ForecastPoint: "Forecasts",
        MonteCarlo: "`[fuels.<fuel>.monte_carlo]`",
        hawaii.Period: "Periods",
        hawaii.Development: "`[economic_development]`",
        PvSystem: "PV systems",
        gas_utility.Yield: "Treasury yields",
        distribution.Distribution: "`[distribution]`",
        distribution.Account: "Accounts",
        distribution.Area: "`[areas.<name>]`",
        distribution.Project: "Projects",
        total_cost.Technology: "Technologies",
        total_cost.LifeCycle: "Life cycle",
        total_cost.Damage: "Damages",
        total_cost.Opportunity: "Opportunity costs",
        total_cost.NonEnergeticUse: "`[non_energetic_use]`",
        total_cost.Feedstock: "Feedstocks",
    },
}
# The pages that other scripts make, each from its title on.
OTHER_PAGES = {"api.md": api_page, "summary.md": summary_page, "warnings.md": warnings_page}
PLACES = {model: (page, heading) for page, headings in PAGES.items() for model, heading in headings.items()}
WORDS = {str: "text", bool: "true or false", date: "date", datetime: "date and time", NoneType: "none", Any: "any"}


def anchor(heading: str) -> str:
    """As GitHub makes it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _link(model: Model, text: str = "") -> str:
    page, heading = PLACES[model]
    return f"[{text or heading}](reference/{page}#{anchor(heading)})"


def _is_model(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)


def _number(kind: type, limits: list[Any]) -> str:
    """Limits that only guard against absurd sizes are left out."""
    bounds = {
        key: f"{limit:,}".replace("-", "−")
        for key in ("gt", "ge", "lt", "le")
        for one in limits
        if (limit := getattr(one, key, None)) is not None and abs(limit) < LARGEST
    }
    forms = {"gt": "above {}", "ge": "{} or more", "lt": "below {}", "le": "at most {}"}
    words = [forms[key].format(limit) for key, limit in bounds.items()]
    if bounds.keys() == {"ge", "le"}:
        words = [f"{bounds['ge']} to {bounds['le']}"]
    return ", ".join(["whole number" if kind is int else "number", *words])


def _kind(annotation: Any, limits: list[Any]) -> str:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        inner = [limit for one in parts[1:] for limit in (one.metadata if isinstance(one, FieldInfo) else [one])]
        return _kind(parts[0], limits + inner)
    if origin in (Union, UnionType):
        return " or ".join(_kind(part, limits) for part in parts if part is not NoneType)
    if origin is Literal:
        return ", ".join(f"`{part}`" for part in parts)
    if origin in (list, tuple):
        return _list(parts[0])
    if origin is dict:
        if parts[0] is plans.YearKey:
            return f"path ({_kind(parts[1], [])})"
        return _kind(parts[1], []) if _is_model(parts[1]) else f"by name: {_kind(parts[1], [])}"
    if _is_model(annotation):
        return _link(annotation)
    return _number(annotation, limits) if annotation in (int, float) else WORDS[annotation]


def _list(entry: Any) -> str:
    if entry is PricePoint:
        return _link(entry, "price path")
    if _is_model(entry):
        return _link(entry, "rows" if issubclass(entry, Entry) else "list")
    return {str: "names", sources.Cell: "text, or a list"}.get(entry) or f"list ({_kind(entry, [])})"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if isinstance(field.default, BaseModel) or field.default in (None, "", (), [], {}):
        return ""
    return f"`{field.default if isinstance(field.default, str) else as_toml(field.default)}`"


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |".replace("|  |", "| |")


def _fields(model: Model) -> dict[str, str]:
    return {
        name: _row(f"`{name}`", _kind(field.annotation, field.metadata), _default(field), description(model, name))
        for name, field in model.model_fields.items()
    }


def _section(model: Model) -> Iterator[str]:
    bases = [base for base in model.__mro__[1:] if base in PLACES]
    inherited = {row for base in bases for row in _fields(base).values()}
    word = "column" if issubclass(model, Entry) or PLACES[model][0] == "tables.md" else "key"
    about = " ".join(inspect.cleandoc(model.__doc__ or "").split("\n\n")[0].split())
    yield f"## {PLACES[model][1]}"
    yield about + f"\n\nMore {word}s: {', '.join(map(_link, bases))}." * bool(bases)
    last = Resource.model_fields.keys() - {"name"} if issubclass(model, Resource) else ()
    rows = [row for _, row in sorted(_fields(model).items(), key=lambda item: item[0] in last) if row not in inherited]
    yield "\n".join([_row(word.capitalize(), "Takes", "Default", "Meaning"), "|---|---|---|---|", *rows])


def _hourly() -> Iterator[str]:
    yield "## hourly.csv"
    yield "A row for each hour, and a further column for each profile. Any [series](series.md) can have its own file."
    rows = [_row(f"`{name}`", meaning) for name, meaning in (HOURLY_COLUMNS | VALUATION_SERIES).items()]
    yield "\n".join([_row("Column", "Meaning"), "|---|---|", *rows])


def pages() -> dict[str, str]:
    texts = {}
    for page, headings in PAGES.items():
        blocks = [*(_hourly() if page == "tables.md" else ()), *(b for model in headings for b in _section(model))]
        # A docstring's links start from docs/, one folder up.
        body = "\n\n".join(blocks).replace("](", "](../").replace("](../reference/", "](").replace(f"]({page}#", "](#")
        texts[page] = f"{NOTICE}\n{INTRODUCTIONS[page]}\n\n{body}\n"
    return texts | {page: f"{OTHER_NOTICE}\n{make()}" for page, make in OTHER_PAGES.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")

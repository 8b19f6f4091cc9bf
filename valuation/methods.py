"""The valuation methods by name, and the reading of `[valuation]` into the inputs of each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import pandas as pd

from systems.currency import USD, Currency
from systems.plans.settings import Escalation
from systems.problems import Findings, InputError, Problem, suggest
from systems.reading.plans import has_plans
from systems.reading.plausibility import percent_fix
from systems.reading.toml import Document
from systems.sections import FixableError, Section
from valuation.cooperative.formulas import levelized as cooperative_formulas
from valuation.cooperative.inputs import Inputs as CooperativeInputs
from valuation.cooperative.value import value as cooperative_value
from valuation.details import MethodDetails, NoDetails
from valuation.emissions import refuse_published_damages
from valuation.hawaii.beside_plans import check_beside_plans
from valuation.hawaii.formulas import levelized as hawaii_formulas
from valuation.hawaii.inputs import Inputs as HawaiiInputs
from valuation.hawaii.value import value as hawaii_value
from valuation.hawaii.yearly import COMPONENTS
from valuation.interface import ResourceData, Value
from valuation.minnesota.formulas import levelized as minnesota_formulas
from valuation.minnesota.inputs import Inputs as MinnesotaInputs
from valuation.minnesota.value import value as minnesota_value
from valuation.prices import NoInflationError
from valuation.sheets.method_sheets import MethodSheets
from valuation.sheets.terms import Term
from valuation.total_cost.formulas import levelized as total_cost_formulas
from valuation.total_cost.inputs import Inputs as TotalCostInputs
from valuation.total_cost.value import value as total_cost_value
from valuation.us_review.formulas import levelized as us_review_formulas
from valuation.us_review.inputs import SCENARIOS, Scenario
from valuation.us_review.inputs import Inputs as UsReviewInputs
from valuation.us_review.value import value as us_review_value

Inputs = TypeVar("Inputs", bound=Section)
Details = TypeVar("Details", bound=MethodDetails)


@dataclass(frozen=True)
class ValuationMethod(Generic[Inputs, Details]):
    """A method's keys, its calculation, and that calculation again as the workbook's formulas, which must agree."""

    inputs_model: type[Inputs]
    value: Callable[[Inputs, ResourceData], Value[Details]]
    formulas: Callable[[MethodSheets[Details]], dict[str, Term]]


HAWAII = ValuationMethod(HawaiiInputs, hawaii_value, hawaii_formulas)
MINNESOTA = ValuationMethod(MinnesotaInputs, minnesota_value, minnesota_formulas)
COOPERATIVE = ValuationMethod(CooperativeInputs, cooperative_value, cooperative_formulas)
TOTAL_COST = ValuationMethod(TotalCostInputs, total_cost_value, total_cost_formulas)
US_REVIEW = ValuationMethod(UsReviewInputs, us_review_value, us_review_formulas)
# By the name that case.toml uses. Each has types of its own, which are checked above.
METHODS: dict[str, ValuationMethod[Any, Any]] = {
    "hawaii": HAWAII,
    "minnesota": MINNESOTA,
    "cooperative": COOPERATIVE,
    "total_cost": TOTAL_COST,
    "us_review": US_REVIEW,
}
# By the end of a key's name. A rate past these was probably typed as a percentage.
USUAL_MOST = {
    **{"discount_rate": 0.3, "degradation": 0.1, "escalation": 0.2, "inflation": 0.2, "loss_rate": 0.3},
    **{"growth_rate": 0.2, "hedge_premium": 1.0, "reserve_margin": 1.0},
}
# A new peaking plant costs a few hundred dollars a kW-year, even on an island.
DEAREST_USD_PER_KW_YEAR, DEAREST_USD_PER_KW = 800, 30_000


@dataclass(frozen=True)
class Methods:
    """Each method's inputs and its section of `case.toml`, the case's own `method` first."""

    inputs: dict[str, Section]
    sections: dict[str, str]
    document: Document

    @property
    def hawaii(self) -> HawaiiInputs | None:
        """The Hawaiʻi method's inputs, if the case names that method."""
        keys = self.inputs.get("hawaii")
        return keys if isinstance(keys, HawaiiInputs) else None

    @property
    def escalation(self) -> Escalation:
        keys = self.hawaii
        return Escalation(*(getattr(keys, name) for name in Escalation._fields)) if keys else Escalation()

    def value(self, resource: ResourceData) -> dict[str, Value[MethodDetails]]:
        """Raises `InputError` for inputs that do not fit the case."""
        if not self.inputs:
            why = dict.fromkeys(COMPONENTS, "case.toml has no [valuation]")
            return {"hawaii": Value(pd.DataFrame(), dict.fromkeys(COMPONENTS), why, NoDetails())}
        values, problems = {}, []
        for name, inputs in self.inputs.items():
            try:
                values[name] = METHODS[name].value(inputs, resource)
            except FixableError as error:
                message, fix, *key = error.args
                if isinstance(error, NoInflationError):
                    message = error.message_in(resource.currency)
                problems.append(Problem(*self.document.place(".".join([self.sections[name], *key])), message, fix))
        if problems:
            raise InputError(problems)
        return values


def read_methods(
    document: Document, found: Findings, purpose: str, read_file: Callable[..., object], money: Currency = USD
) -> Methods:
    """`dispatch` and `adequacy` value nothing, so for them an absent key is no fault, unless plans read it."""
    given = document.values.get("valuation")
    given = dict(given) if isinstance(given, dict) else {}
    sections = {name: (f"valuation.{name}", given.pop(name)) for name in METHODS if name in given}
    own = given.pop("method", "hawaii" if given else next(iter(sections), None))
    if own is not None and (not isinstance(own, str) or own not in METHODS):
        fix = suggest(str(own), METHODS, f"choose from {', '.join(METHODS)}")
        found.error(*document.place("valuation.method"), f"there is no method '{own}'", fix)
    elif own in sections and given:
        fix = "keep this method's keys in one of the two"
        found.error(*document.place(f"valuation.{own}"), f"{own} has keys in [valuation] as well", fix)
    elif own:
        sections = {own: sections.get(own, ("valuation", given))} | sections

    inputs = {}
    for name, (section, keys) in sections.items():
        warn_of_slips(section, keys, money, document, found)
        refuse_published_damages(section, keys, money, document, found)
        if name == "us_review" and isinstance(keys, dict):
            middle = {key: value for key, value in keys.items() if key not in SCENARIOS}
            if document.validate(Scenario, middle, Findings(), section, context=read_file):
                keys = middle | {end: _laid_over(middle, keys[end]) for end in SCENARIOS if end in keys}
            else:  # its faults would be reported once for each scenario
                keys = middle
        if name == "hawaii" and purpose == "expand" and isinstance(keys, dict):  # it values no fleet
            keys = {"life_years": 1} | keys
        if name == "hawaii" and purpose == "blocks" and isinstance(keys, dict):  # it levelizes nothing
            keys = {"life_years": 1, "discount_rate": 0} | keys
        partial = (
            name != "hawaii" if purpose == "blocks" else purpose in ("dispatch", "adequacy") and not has_plans(document)
        )
        if read := document.validate(
            METHODS[name].inputs_model, keys, found, section, partial=partial, context=read_file
        ):
            inputs[name] = read
    methods = Methods(inputs, {name: section for name, (section, _) in sections.items()}, document)
    if has_plans(document):
        check_beside_plans(methods.hawaii, methods.sections.get("hawaii"), purpose, document, found)
    return methods


def _laid_over(base: object, changes: object) -> object:
    """Sections merge key by key. A price path, whose keys are years, is replaced whole."""
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)) or any(key.isdigit() for key in changes):
        return changes
    return {**base, **{key: _laid_over(base.get(key), value) for key, value in changes.items()}}


def warn_of_slips(key: str, given: object, money: Currency, document: Document, found: Findings) -> None:
    if isinstance(given, dict):
        for name, value in given.items():
            warn_of_slips(f"{key}.{name}", value, money, document, found)
    elif not isinstance(given, int | float):
        return
    elif any(key.endswith(end) and abs(given) > most for end, most in USUAL_MOST.items()):
        found.warn(*document.place(key), f"{given:g} means {given:.0%}", percent_fix(given))
    elif money != USD:  # the usual prices are known in no other currency
        return
    elif key.endswith("_usd_per_kw_year") and given > DEAREST_USD_PER_KW_YEAR:
        fix = "if it is per MW-year, divide by 1,000"
        if key.endswith(".capacity_usd_per_kw_year") and given < DEAREST_USD_PER_KW:
            fix = f"if it is an installed cost, give it as capacity_usd_per_kw, with capacity_life_years; {fix}"
        found.warn(*document.place(key), f"${given:,g} a kW in every year is far above the usual", fix)
    elif key.endswith("_usd_per_kw") and given > DEAREST_USD_PER_KW:
        found.warn(
            *document.place(key), f"${given:,.0f} a kW is far above the usual", "if it is per MW, divide by 1,000"
        )

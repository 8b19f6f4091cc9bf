"""The rows of candidates.csv as each plan's offers."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise

from systems.plans.candidates import Candidate, Offer
from systems.plans.timeline import RESOURCES
from systems.problems import Findings
from systems.reading.builds import BUILT, Fault, has_storage
from systems.reading.elements import Elements
from systems.reading.tables import Tables
from systems.settings import Settings

# A resource comes after a fuel, so it wins a name that both have.
KINDS = {"build": ("fuels", *BUILT), "retire": (*RESOURCES, "hybrids"), "convert": ("units",)}
SIZES = ("capital_usd_per_kwh", "block_mw", "max_mw", "max_mw_per_year")


def read_candidates(
    tables: Tables, settings: Settings, plans: Collection[str], horizon: range, found: Findings
) -> list[Offer]:
    """The sound rows, each open from its own year to its last or else the horizon's."""
    elements, offers = Elements(tables, settings, tables.candidates.file), []
    for row, candidate in tables.candidates.rows.items():
        with found.going_on():
            elements.row = row
            elements.check_plans(candidate.plans, plans)
            (element,) = elements.named([candidate.name], KINDS[candidate.action], "name", candidate.action)
            if candidate.action == "convert" and candidate.fuels:
                elements.named(candidate.fuels, ["fuels"], "fuels")
            years = range(candidate.year or horizon.start, (candidate.last_year or horizon[-1]) + 1)
            faults = list(_faults(candidate, element[0]))
            for column, message, fix in faults:
                found.error(elements.file, row, column, message, fix)
            if not faults:
                offers.append(Offer(row, candidate, element, years))
                for column, message, fix in _doubts(offers[-1], horizon):
                    found.warn(elements.file, row, column, message, fix)
    return offers


def _faults(candidate: Candidate, table: str) -> Iterator[Fault]:
    name, action = candidate.name, candidate.action
    is_sized = action == "build" and table != "fuels"
    what = {"build": "a fuel", "retire": "a retirement", "convert": "a conversion"}[action]
    if candidate.year and candidate.last_year and candidate.last_year < candidate.year:
        yield "last_year", f"{candidate.last_year} is before the row's year, {candidate.year}", "swap them"
    for column in (column for column in SIZES if not is_sized and getattr(candidate, column) is not None):
        yield column, f"{what} is taken whole, and has no size to choose", "empty the cell"
    if candidate.capital_usd_per_kw and not is_sized and action != "convert":
        yield "capital_usd_per_kw", f"{what} builds no MW", "empty the cell, and give capital_usd"
    if bool(candidate.fuels) != (action == "convert"):
        if candidate.fuels:
            yield "fuels", "only a conversion takes fuels", "empty the cell, or write convert as the action"
        else:
            yield "fuels", "a conversion takes its new fuels", "write them as LNG; Diesel"
    if not candidate.life_years and action == "build":
        yield "life_years", f"nothing says how long '{name}' serves", "give its years"
    if not candidate.life_years and action == "convert" and (candidate.capital_usd or candidate.capital_usd_per_kw):
        yield "life_years", "capital is paid off over a life", "give its years"
    if is_sized and candidate.capital_usd:
        yield "capital_usd", "a lump sum does not grow with what is built", "empty it, and give capital_usd_per_kw"
    if is_sized and candidate.capital_usd_per_kwh is not None and not has_storage(table):
        yield "capital_usd_per_kwh", f"'{name}' stores no energy", "empty the cell"
    if is_sized and candidate.block_mw and candidate.max_mw and candidate.max_mw < candidate.block_mw * (1 - 1e-9):
        message = f"{candidate.max_mw:g} MW is less than one block of {candidate.block_mw:g}"
        yield "max_mw", message, f"give at least {candidate.block_mw:g}, or lower block_mw"


def _doubts(offer: Offer, horizon: range) -> Iterator[Fault]:
    """A case's horizon may be cut short for a trial, so a row outside it is no error."""
    candidate, fix = offer.candidate, "correct the year, widen planning.years, or delete the row"
    if offer.years.start > horizon[-1]:
        yield "year", f"it can never be taken, as the plans end in {horizon[-1]}", fix
    elif offer.years.stop <= horizon.start:
        yield "last_year", f"it can never be taken, as the plans begin in {horizon.start}", fix
    is_unpriced = (candidate.capital_usd_per_kw, candidate.capital_usd_per_kwh) == (None, None)
    if is_unpriced and candidate.action == "build" and offer.element[0] != "fuels":
        yield "capital_usd_per_kw", f"'{candidate.name}' has no capital cost, so it is free to build", "give it, or 0"


def offers_to(plan: str, rows: list[Offer], horizon: range, file: str, found: Findings) -> tuple[Offer, ...]:
    """Those that it can take within the horizon, in the file's order."""
    paths, offers = defaultdict[tuple[str, str], list[Offer]](list), []
    for offer in sorted(rows, key=lambda offer: offer.years.start):
        if plan in offer.candidate.plans or not offer.candidate.plans:
            paths[offer.candidate.name, offer.candidate.action].append(offer)
    for path in paths.values():
        for before, offer in pairwise(path):
            for column, message, fix in _disagreements(before, offer):
                if not any((p.file, p.row, p.column) == (file, offer.row, column) for p in found.errors):
                    found.error(file, offer.row, column, message, fix)
        for offer, stop in zip(path, [*(later.years.start for later in path[1:]), horizon.stop], strict=True):
            years = range(max(offer.years.start, horizon.start), min(offer.years.stop, stop, horizon.stop))
            offers += [replace(offer, years=years)] if years else []
    return tuple(sorted(offers, key=lambda offer: offer.row))


def _disagreements(before: Offer, offer: Offer) -> Iterator[Fault]:
    earlier, own, year = before.candidate, offer.candidate, offer.years.start
    if year <= (earlier.last_year or before.years.start):
        fix = f"give the rows different years or plans, or end row {before.row} with a last_year before {year}"
        fix = fix if year > before.years.start else "give the rows different years or plans"
        yield "year", f"row {before.row} also offers to {own.action} '{own.name}' in {year}", fix
    if earlier.block_mw != own.block_mw:
        fix = "give both the same, or give each size a resource of its own"
        yield "block_mw", f"row {before.row} gives '{own.name}' another block_mw", fix
    if (earlier.capital_usd_per_kwh is None) != (own.capital_usd_per_kwh is None):
        message = f"only one of this row and row {before.row} lets the energy of '{own.name}' be chosen apart"
        yield "capital_usd_per_kwh", message, "give it in both, or in neither"

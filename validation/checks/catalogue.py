"""Every table of checks, by the name that marks its place in docs/validation.md."""

from validation.checks import adequacy, dispatch, expansion, published, small_projects
from validation.checks.check import Check

TABLES: dict[str, dict[str, list[Check]]] = {
    "highs": dispatch.HIGHS,
    "egret": dispatch.EGRET,
    "separate model": dispatch.SEPARATE_MODEL,
    "small projects": small_projects.SMALL_PROJECTS,
    "pglib-uc": dispatch.PGLIB_UC,
    "plexos": dispatch.PLEXOS,
    "full rts": dispatch.FULL_RTS,
    "expansion": expansion.EXPANSION,
    "adequacy": adequacy.ADEQUACY,
    "valuation": published.VALUATION,
    "pvwatts": published.PVWATTS,
    "backcast": published.BACKCAST,
    "el hierro": published.EL_HIERRO,
}
CHECKS = [check for table in TABLES.values() for checks in table.values() for check in checks]


def checks_of(run: str) -> list[Check]:
    return [check for check in CHECKS if check.run == run]

"""Small projects, against exact runs at 50 MW less PV, and at 20 and 50 MW more."""

from functools import partial

from validation.checks.check import Aim, Check, Repeatable, under, within_percent
from validation.checks.dispatch import audited

RUN = "small-projects"


def _project(mw: int, usd_per_mwh: float) -> list[Check]:
    check, own = partial(Check, RUN, digits=2, repeatable=Repeatable.RUN_ONLY), f"mw_{mw}_"
    holds = Aim("Holds the reference", lambda _, theirs, run: run[f"{own}low"] <= theirs <= run[f"{own}high"])
    ends, plain_ends = (f"{{{own}{way}low:,.1f}} to {{{own}{way}high:,.1f}}" for way in ("", "plain_"))
    return [
        check("Avoided cost, $/MWh", f"{own}usd_per_mwh", usd_per_mwh, within_percent(2)),
        check("Its error bar, $/MWh", f"{own}usd_per_mwh", usd_per_mwh, holds, shown=ends),
        Check(RUN, "Its longer arm, %", f"{own}arm_percent", aim=under(10), digits=1),
        check("By the plain difference, $/MWh", f"{own}plain_usd_per_mwh", usd_per_mwh),
        Check(RUN, "That figure's error bar, $/MWh", f"{own}plain_usd_per_mwh", shown=plain_ends),
    ]


SMALL_PROJECTS = {
    "1 MW": [*_project(1, 163.5), audited(RUN)],
    "3 MW": _project(3, 163.45),
    "20 MW": _project(20, 162.4),
}

"""How a year's spare load answers to each option: each resource's marginal ELCC in that very grid."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from dispatch.expansion.calculations import Calculations
from dispatch.expansion.choices import Lever
from dispatch.expansion.options import Option, changes_of
from dispatch.expansion.problem import Problem
from systems.arrays import Floats
from systems.plans.builds import Size
from systems.system import System

# Of the peak load: the step that a slope is measured over.
STEP = 0.01
# A lever that adds less spare load than this share of that step adds none.
NONE = 1e-3


def spare_load_slopes(problem: Problem, run: Calculations, x: Floats, years: Sequence[int]) -> dict[int, Floats]:
    """By the master's variables."""
    steps = {year: _steps(problem, x, year) for year in years}
    trials = [(y, moves) for y, own in steps.items() for moves in ({}, *({lever: own[lever]} for lever in own))]
    spare = iter(run.spare_loads([(y, _grid(problem, x, y, moves)) for y, moves in trials], smooth=True))
    slopes = {}
    for year, own in steps.items():
        base_mw = next(spare).mw
        gains_mw = np.array([next(spare).mw - base_mw for _ in own])
        helps = np.array([kind != "retire" or step < 0 for (kind, _), step in own.items()], dtype=bool)
        if helps.sum() > 1 and gains_mw[helps].max() < NONE * STEP * problem.peak_mw:
            # Two islands that are equally short, or sun and the storage for it, gain only together.
            moves = {lever: own[lever] for lever, is_help in zip(own, helps, strict=True) if is_help}
            (together,) = run.spare_loads([(year, _grid(problem, x, year, moves))], smooth=True)
            gains_mw[helps] = (together.mw - base_mw) / helps.sum()
        # No addition does harm, and no retirement does good.
        gains_mw = np.where(helps, gains_mw.clip(min=0), gains_mw.clip(max=0))
        slopes[year] = (gains_mw / list(own.values())).round(6) @ problem.levers[year][1].slopes
    return slopes


def _live(problem: Problem, year: int) -> dict[tuple[str, str], Option]:
    return {(option.kind, option.name): option for option in problem.options if year in option.holds}


def _steps(problem: Problem, x: Floats, year: int) -> dict[Lever, float]:
    (levers, linear), live, step_mw, steps = problem.levers[year], _live(problem, year), STEP * problem.peak_mw, {}
    for (kind, name), level in zip(levers, linear.at(x), strict=True):
        mw = live[kind, name].step if live[kind, name].is_whole else step_mw
        steps[kind, name] = {"mw": mw, "mwh": 2 * step_mw, "retire": 1 - 2 * level}[kind]
    return steps


def _grid(problem: Problem, x: Floats, year: int, moves: Mapping[Lever, float]) -> System:
    plan, live, step_mw = problem.plan, _live(problem, year), STEP * problem.peak_mw
    # Storage's credit bends sharply where its power and its energy both bind, as they do with none built. So the
    # slopes are taken a little to one side.
    aside = {name: Size(2 * step_mw, 10.7 * step_mw) for kind, name in live if kind == "mwh"}
    aside = {name: size._replace(mw=0) if live["mw", name].is_whole else size for name, size in aside.items()}
    added, kept, moved = dict[Option, float](), dict(problem.amounts(x)), dict[tuple[str, str], float](moves.items())
    for (kind, name), option in live.items():
        more = getattr(aside.get(name, Size(0)), kind, 0) + moved.get((kind, name), 0)
        if more > 0:
            added[replace(option, year=year)] = more / option.step
        elif more < 0:
            kept |= {other: 0 for other in kept if (other.kind, other.name) == (kind, name)}
    return plan.with_changes(changes_of(plan, kept) + changes_of(plan, added)).case_tables(year).system()

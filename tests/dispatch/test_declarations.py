"""A constraint is added in one place: toy modules against paper arithmetic, and what happens if one forgets."""

import importlib
import pkgutil
from dataclasses import MISSING, fields, replace

import numpy as np
import pyomo.environ as pyo
import pytest
from hypothesis import given, settings
from pytest import approx

from dispatch.checkpoints import Checkpoints
from dispatch.model import formulation
from dispatch.model.forecast import WindowForecast
from dispatch.model.formulation.declaration import Declaration, ReserveOffer, Supply
from dispatch.model.inputs.initial_conditions import window_data
from dispatch.model.inputs.unit_clusters import MAY_DIFFER
from dispatch.model.inputs.window_state import initial_state
from dispatch.model.rolling_horizon import RollingHorizon
from dispatch.model.solver.highs import Solver
from dispatch.model.solver.matrix import Matrix
from dispatch.model.split_run import SplitRun
from dispatch.schedule import SimulationError
from systems.reading.folder import read_case
from systems.resource_groups import Budget, Group
from systems.resources import DEFAULT_BUS
from systems.system import System
from systems.units import Unit
from tests.dispatch.islands import islands
from tests.paper import A, B, unit

NOTHING = {"supply": None, "reserve_offers": None, "cluster_key": None, "holds_reserve_alone": None}
# Each costs $20/MWh. Being on costs $500 an hour for 50 MW, or $400 for 30 MW.
PEAKERS = [unit("big", 50, curve=[(0, 500), (50, 1500)]), unit("small", 30, curve=[(0, 400), (30, 1000)])]
PAIR = [unit(name, 50, curve=[(0, 100), (50, 600)], reserves="up") for name in "XY"]
UP = {"name": "up", "direction": "up"}


@pytest.fixture
def solve(case, monkeypatch):
    """The objective of a one-window case with a toy module added. The audit knows no toy, so it is not run."""
    standing = formulation.DECLARATIONS

    def objective_usd(add_to, declared, load, units, solver="search", **tables):
        monkeypatch.setattr(formulation, "DECLARATIONS", (*standing, Declaration(add_to, **NOTHING | declared)))
        system = read_case(case(load, units, settings={"dispatch.solver": solver}, **tables)).system
        run = SplitRun(RollingHorizon(system, range(len(load)), False), Checkpoints()).joined()
        return run.windows["objective_usd"].item()

    return objective_usd


def free_import(m, agg):
    m.import_mw = pyo.Var(m.hours, bounds=(0, 20))


def imports(capacity):
    return {"supply": lambda m, agg: [Supply("generation", DEFAULT_BUS, lambda t: m.import_mw[t], capacity(m))]}


@pytest.mark.parametrize("solver", ["search", "highs"])
def test_declared_supply_reaches_the_power_balance_and_the_capacity_cuts(solve, solver):
    """A and the import leave 30 MW, which the small peaker serves. A cut blind to the import would call for 50 MW."""
    found_usd = solve(free_import, imports(lambda m: lambda t: 20), [150], [A(), *PEAKERS], solver)
    assert found_usd == approx(1000 + 400 + 30 * 20, abs=0.01)


def test_an_understated_capacity_stops_the_run(solve):
    with pytest.raises(SimulationError, match="more than its declared capacity"):
        solve(free_import, imports(lambda m: lambda t: 0), [150], [A(), *PEAKERS])


def test_a_capacity_that_the_cuts_cannot_round_is_refused(solve):
    with pytest.raises(ValueError, match="capacity_mw"):
        solve(free_import, imports(lambda m: lambda t: m.import_mw[t]), [150], [A(), *PEAKERS])


@pytest.mark.parametrize("solver", ["search", "highs"])
def test_a_declared_offer_meets_the_requirement_and_relaxes_the_cuts(solve, solver):
    """Interruptible load holds all 20 MW of reserve, so the small peaker is enough for the 30 MW over A."""

    def interruptible(m, agg):
        m.interruptible_mw = pyo.Var(["up"], ["smelter"], m.hours, bounds=(0, 20))

    declared = {"reserve_offers": lambda m, agg: [ReserveOffer(m.interruptible_mw, within_capacity=False)]}
    units = [row | {"reserves": "up"} for row in (A(), *PEAKERS)]
    found_usd = solve(interruptible, declared, [130], units, solver, reserves=[UP | {"base_mw": 20}])
    assert found_usd == approx(1000 + 400 + 30 * 20, abs=0.01)


def permit(m, agg):
    m.permit = pyo.Constraint(m.hours, rule=lambda m, t: m.output_mw["X", t] <= 10)


def test_a_declared_key_splits_a_cluster(solve):
    """X may make 10 MW, and Y makes 50. As one cluster both would be held to 10 MW, and B would make the rest."""
    units, tables = [*PAIR, B()], {"reserves": [UP]}
    declared = {"cluster_key": lambda one, system: one.unit.name == "X"}
    assert solve(permit, declared, [60], units, **tables) == approx(2 * 100 + 60 * 10, abs=0.01)
    assert solve(permit, {}, [60], units, **tables) == approx(100 + 10 * 10 + 50 * 50, abs=0.01)
    # HiGHS alone rests on no declaration, which is how a wrong one shows.
    assert solve(permit, {}, [60], units, "highs", **tables) == approx(2 * 100 + 60 * 10, abs=0.01)


def test_a_declared_share_splits_a_reserve_group(solve):
    """A may hold no reserve, so X is on to hold it, at $100. In one group X could hold none either."""

    def no_reserve_from_a(m, agg):
        (c,) = (c for c, group in enumerate(agg.reserve_groups) if "A" in group.units)
        m.barred = pyo.Constraint(m.hours, rule=lambda m, t: m.unit_reserve_mw["up", c, t] <= 0)

    grid, tables = ([50], [A(reserves="up"), PAIR[0]]), {"reserves": [UP | {"base_mw": 5}]}
    declared = {"holds_reserve_alone": lambda cluster, reserve, system: cluster.unit.name == "A"}
    assert solve(no_reserve_from_a, declared, *grid, **tables) == approx(500 + 100, abs=0.01)
    assert solve(no_reserve_from_a, {}, *grid, **tables) == approx(500 + 5 * 1000, abs=0.01)


def test_an_integer_variable_that_the_solver_would_relax_is_refused(solve):
    def with_a_binary(m, agg):
        m.mode = pyo.Var(m.hours, domain=pyo.Binary)

    with pytest.raises(ValueError, match="mode"):
        solve(with_a_binary, {}, [50], [A()])


def test_every_file_of_the_formulation_is_declared_once_and_answers_every_question():
    found = pkgutil.walk_packages(formulation.__path__, f"{formulation.__name__}.")
    machinery = {"capacity_cuts", "declaration", "pyomo_types"}
    modules = [importlib.import_module(one.name) for one in found if one.name.rpartition(".")[2] not in machinery]
    assert sorted(id(module.DECLARATION) for module in modules) == sorted(map(id, formulation.DECLARATIONS))
    assert {field.default for field in fields(Declaration)} == {MISSING}


@pytest.fixture
def pair(case):
    system = read_case(case([60, 60], PAIR, reserves=[UP])).system
    assert cluster_count(system) == 1
    return system


def cluster_count(system):
    return len(formulation.aggregate(system, range(2)).clusters)


def test_a_new_column_keeps_unequal_units_apart(pair):
    class WithNoise(Unit):
        noise_db: float

    def noisy(*levels_db):
        units = (WithNoise(**dict(row), noise_db=db) for row, db in zip(pair.units, levels_db, strict=True))
        return replace(pair, units=tuple(units))

    assert (cluster_count(noisy(60, 60)), cluster_count(noisy(60, 90))) == (1, 2)
    assert Unit.model_fields.keys() >= MAY_DIFFER


def test_every_input_of_the_system_that_can_name_a_unit_tells_it_apart(pair):
    """A new field of `System` belongs in one of these two lists. If it is by unit, its module needs a `cluster_key`."""
    x, y = pair.units
    *lower, top = pair.curves["X"]
    by_unit = {
        "units": (x.model_copy(update={"min_up_h": 2}), y),
        "curves": {**pair.curves, "X": (*lower, top.model_copy(update={"fuel_mmbtu_per_h": 700}))},
        "on_outage": {**pair.on_outage, "X": np.array([True, False])},
        "least": {"X": np.array([5.0, 0])},
        "most": {"X": np.array([50.0, 40])},
        "price_usd_per_mwh": {"X": np.array([1.0, 2])},
        "budgets": (Budget(name="cap", resources=("X",), period="day", max_mwh=10),),
        "groups": (Group(name="east", units=("X",), min_on=1),),
    }
    others = """
        times load_mw buses bus_load_mw network fleet_mw_by_bus buses_are_islands rules frequency forecast
        renewables available_mw reserve_exempt storage hybrids clipped_mw flexible_loads flexible_mw
        reserves reserve_series_mw fuels fuel_usd_per_mmbtu fuel_price_shapes
    """
    # Only adequacy reads `derates`, and `forced_out` is a part of `on_outage`.
    assert {field.name for field in fields(System)} == {*by_unit, *others.split(), "derates", "forced_out"}
    assert [name for name, value in by_unit.items() if cluster_count(replace(pair, **{name: value})) != 2] == []


@settings(max_examples=8)
@given(islands(hours=3))
def test_no_relaxed_schedule_has_less_spare_capacity_than_none(case, grid):
    """So the declared capacities are true bounds, and the cuts that round them rule out no schedule."""
    system = read_case(case(**grid)).system
    agg = formulation.aggregate(system, range(3))
    m = formulation.build_model(agg)
    matrix = Matrix(m)
    program = matrix.program(window_data(agg, WindowForecast(agg, {}).at(0, 3), initial_state(system, 0)))
    (spare, from_data), solver = matrix.affine(m.spare_mw), Solver(matrix.coefficients)
    for row, rest_mw in zip(spare.toarray(), from_data @ program.data, strict=True):
        solver.load(replace(program, cost=row))
        assert solver.solve_lp(program.lower, program.upper).objective + rest_mw >= -1e-6

"""linopy, PyPSA and Pyomo against HiGHS, and the LP files that these tools write."""

import importlib
import pkgutil
import unittest

import highspy
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pyomo.solvers.tests.models
import pypsa
import pytest
from pyomo.solvers.tests.models.base import all_models
from support import PROJECT

import dualsplit
import dualsplit.pyomo

for module in pkgutil.iter_modules(pyomo.solvers.tests.models.__path__):
    importlib.import_module(f"pyomo.solvers.tests.models.{module.name}")
PYOMO_CASES = [
    case
    for case in map(all_models, all_models())
    if case.capabilities <= {"linear", "quadratic_objective"}
]
NETWORK = PROJECT.parent / "shared/data/energy/model-energy.nc"
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def linopy_model(sense, quadratic=False):
    model, sign = linopy.Model(), -1 if sense == "max" else 1
    hours = pd.Index(range(4), name="hour")
    mask = pd.Series([True, True, False, True], hours)
    x = model.add_variables(0, 6, coords=[hours], name="x", mask=mask)
    y = model.add_variables(coords=[hours], name="y")
    model.add_constraints(
        y + x.to_linexpr().fillna(0) >= pd.Series([1, 7, 2, 9], hours), name="need"
    )
    model.add_constraints(y.sum() <= 40, name="cap")
    model.add_constraints(y >= 0.5, name="least", mask=mask)
    cost = 2 * x.sum() + 3.5 * y.sum()
    model.add_objective(sign * ((y * y).sum() + cost if quadratic else cost), sense=sense)
    return model


@pytest.mark.parametrize(
    ("sense", "quadratic"), [("min", False), ("max", False), ("min", True), ("max", True)]
)
def test_linopy_is_filled_as_by_highs(sense, quadratic):
    ours, theirs = linopy_model(sense, quadratic), linopy_model(sense, quadratic)
    assert (
        dualsplit.linopy.solve(ours)
        == theirs.solve("highs", output_flag=False)
        == ("ok", "optimal")
    )
    assert ours.objective.value == pytest.approx(theirs.objective.value, rel=1e-6)
    for name in ours.variables:
        np.testing.assert_allclose(ours.solution[name], theirs.solution[name], atol=1e-4)
    for name in ours.constraints:
        np.testing.assert_allclose(
            ours.constraints[name].dual, theirs.constraints[name].dual, atol=1e-4
        )


def test_linopy_verdicts_and_integers():
    model = linopy_model("min")
    model.add_constraints(model.variables["y"].sum() >= 41)
    assert dualsplit.linopy.solve(model) == ("warning", "infeasible")
    model = linopy.Model()
    model.add_objective(-1 * model.add_variables(binary=True, name="on"))
    with pytest.raises(ValueError, match="on is not"):
        dualsplit.linopy.solve(model)
    dualsplit.linopy.solve(model, relax_integers=True)
    assert model.objective.value == -1


def small_network():
    network = pypsa.Network()
    network.set_snapshots(range(3))
    network.add("Bus", ["north", "south"])
    network.add("Link", "line", bus0="north", bus1="south", p_nom=4)
    network.add(
        "Generator",
        "wind",
        bus="north",
        p_nom_extendable=True,
        capital_cost=7,
        p_max_pu=[1, 0.4, 0.7],
    )
    network.add("Generator", "gas", bus="south", p_nom=20, marginal_cost=9)
    network.add("Load", "town", bus="south", p_set=[3.5, 6, 8])
    return network


@pytest.mark.parametrize(
    "load",
    [
        small_network,
        pytest.param(
            lambda: pypsa.Network(NETWORK),
            marks=pytest.mark.skipif(not NETWORK.exists(), reason="needs the shared data"),
            id="model-energy",
        ),
    ],
)
@pd.option_context("future.infer_string", False)  # PyPSA 1.1 fails on pandas 3's strings.
def test_a_network_gets_the_answers_of_highs(load):
    ours, theirs = load(), load()
    assert dualsplit.pypsa.optimize(ours, include_objective_constant=False) == ("ok", "optimal")
    theirs.optimize(include_objective_constant=False, log_to_console=False)
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-6)
    np.testing.assert_allclose(ours.generators.p_nom_opt, theirs.generators.p_nom_opt, rtol=1e-4)
    # Single prices need not be unique, but what the loads pay is.
    paid = [
        (n.buses_t.marginal_price[n.loads.bus].to_numpy() * n.loads_t.p.to_numpy()).sum()
        for n in (ours, theirs)
    ]
    assert paid[0] == pytest.approx(paid[1], rel=1e-5)


@pytest.mark.parametrize("case", PYOMO_CASES, ids=lambda case: case.__name__)
def test_pyomos_own_cases(case):
    """Their stored answers are not shipped, so HiGHS gives them, where it takes the model."""
    test = case()
    test.generate_model(["dual", "rc"])
    solver, results = test.solve("dualsplit", "python", {}, {}, False, False)
    test.post_solve_test_validation(unittest.TestCase(), results)
    if results.solver.termination_condition != "optimal":
        return
    solver.solve(test.model)
    (objective,) = test.model.component_data_objects(pyo.Objective, active=True)
    assert pyo.value(objective) == pytest.approx(results.problem.upper_bound, abs=1e-5, rel=1e-5)
    for row in test.model.component_data_objects(pyo.Constraint, active=True):
        if row.has_lb() or row.has_ub():
            assert (row.slack() if callable(row.slack) else row.slack) > -1e-6
    if (
        isinstance(test.model, pyo.Block)
        and case.__name__.startswith("LP")
        and "compiled" not in case.__name__
    ):
        other = case()
        other.generate_model(["dual", "rc"])
        truth = pyo.SolverFactory("appsi_highs").solve(other.model)
        assert pyo.value(objective) == pytest.approx(truth.problem.upper_bound, abs=1e-6)
        for name in ("dual", "rc") if "duals" in case.__name__ else ():
            ours, theirs = (
                {key.name: number for key, number in getattr(each.model, name).items()}
                for each in (test, other)
            )
            assert ours == pytest.approx(theirs, abs=1e-6)


def write_with_linopy(path):
    linopy_model("max", quadratic=True).to_file(path, explicit_coordinate_names=True)


def write_with_pyomo(path):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(["a b", "c"], bounds=(-1, 4))
    model.both = pyo.Constraint(expr=(1, model.x["a b"] + 2 * model.x["c"], 5))
    model.cost = pyo.Objective(
        expr=7 + model.x["c"] ** 2 - model.x["c"] * model.x["a b"] + model.x["a b"] ** 2
    )
    model.write(str(path), io_options={"symbolic_solver_labels": True})


def write_with_pulp(path):
    problem = pulp.LpProblem("mix", pulp.LpMaximize)
    a, b = problem.add_variable("a", -2, 3), problem.add_variable("b")
    problem += 3 * a + 2e-3 * b
    problem += a + b <= 4
    problem.writeLP(str(path))


@pytest.mark.parametrize("write", [write_with_linopy, write_with_pyomo, write_with_pulp])
def test_lp_files_as_the_tools_and_highs_write_them(write, tmp_path):
    write(tmp_path / "tool.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "tool.lp"))
    highs.writeModel(str(tmp_path / "highs.lp"))
    highs.run()
    for name in ("tool.lp", "highs.lp"):
        assert dualsplit.solve(tmp_path / name).results.objective[0] == pytest.approx(
            highs.getObjectiveValue(), rel=1e-6
        )

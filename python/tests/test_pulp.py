import pulp
import pytest
from pulp.tests import test_pulp as pulp_suite

from dualsplit.pulp import DUALSPLIT


class TestPulpsOwnCases(pulp_suite.BaseSolverTest.PuLPTest):
    solveInst = DUALSPLIT

    @pytest.fixture(autouse=True)
    def continuous_cases_in_a_scratch_folder(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        solve = DUALSPLIT.actualSolve

        def skip_integers(solver, problem, **options):
            if problem.isMIP() and solver.mip:
                pytest.skip("an integer case")
            return solve(solver, problem, **options)

        monkeypatch.setattr(DUALSPLIT, "actualSolve", skip_integers)
        # Two cases look a solver up by name, and PuLP has no public way to add a name.
        monkeypatch.setattr("pulp.apis._all_solvers", [DUALSPLIT])


def blend(sense):
    problem = pulp.LpProblem("blend", sense)
    x, y, z = (problem.add_variable(name, 0, 6) for name in "xyz")
    problem += -sense * (3 * x + 2 * y - z + 50)
    problem += x + y + z <= 7, "total"
    problem += x - y >= -10, "loose"
    problem += y + 2 * z == 3.5, "mix"
    problem += 2 * x <= 5, "single"
    return problem


def answers(problem):
    rows = [(row.pi, row.slack) for row in problem.constraints()]
    columns = [(variable.varValue, variable.dj) for variable in problem.variables()]
    return [problem.objective.value(), *(number for pair in rows + columns for number in pair)]


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
def test_values_prices_slacks_and_reduced_costs_against_cbc(sense):
    ours, truth = blend(sense), blend(sense)
    assert ours.solve(DUALSPLIT(tolerance=1e-9)) == truth.solve(pulp.COIN_CMD(msg=False))
    assert ours.sol_status == truth.sol_status == pulp.LpSolutionOptimal
    assert answers(ours) == pytest.approx(answers(truth), abs=1e-6)


def test_bounds_that_cross_are_infeasible_and_clear_old_values():
    problem = blend(pulp.LpMinimize)
    problem.solve(DUALSPLIT())
    problem.variables()[1].lowBound = 7
    assert problem.solve(DUALSPLIT()) == pulp.LpStatusInfeasible
    assert problem.objective.value() is None


@pytest.mark.parametrize("limit", [{"timeLimit": 0}, {"max_rounds": 1}])
def test_a_limit_is_not_solved(limit):
    problem = pulp.LpProblem("ring")
    x = [problem.add_variable(f"x{i}", 0) for i in range(31)]
    problem += pulp.lpSum((1 + i % 7) * x[i] for i in range(31))
    for i in range(31):
        problem += x[i] + 2 * x[i - 1] + 3 * x[i - 5] >= 1 + i % 4
    assert problem.solve(DUALSPLIT(**limit).copy()) == pulp.LpStatusNotSolved
    assert problem.sol_status == pulp.LpSolutionNoSolutionFound


def test_integers_and_bad_options_are_refused():
    problem = blend(pulp.LpMinimize)
    with pytest.raises(pulp.PulpSolverError, match="tolerance must be"):
        problem.solve(DUALSPLIT(tolerance=-1))
    problem.variables()[1].cat = pulp.LpInteger
    with pytest.raises(pulp.PulpSolverError, match="y is an integer.*mip=False"):
        problem.solve(DUALSPLIT())

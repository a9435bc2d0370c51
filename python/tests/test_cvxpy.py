import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as helpers
from scipy.optimize import linprog

from dualsplit.cvxpy import DUALSPLIT

SUITES = (helpers.StandardTestLPs, helpers.StandardTestQPs, helpers.StandardTestInfeasibleProblems)
# test_lp_7 imports another solver. Its problem is solved below. test_qp_bound_attr reads the data
# of CVXPY's interface for quadratic programs, where this solver has the conic one.
CASES = [
    pytest.param(getattr(suite, name), id=name)
    for suite in SUITES
    for name in dir(suite)
    if name.startswith(("test_lp", "test_qp")) and name not in ("test_lp_7", "test_qp_bound_attr")
]


@pytest.mark.parametrize("case", CASES)
def test_cvxpys_own_case(case):
    case(DUALSPLIT())


def test_cvxpys_quadratic_case_with_bounds():
    case = helpers.qp_bound_attr()
    case.solve(DUALSPLIT())
    case.verify_objective(4)
    case.verify_primal_values(4)


def test_cvxpys_ill_posed_case():
    case = helpers.lp_7()
    case.solve(DUALSPLIT())
    case.verify_objective(places=4)


@pytest.mark.parametrize("seed", range(5))
def test_a_maximum_with_a_constant_and_its_duals_against_highs(seed):
    random = np.random.default_rng(seed)
    gain, rows, sums = random.normal(size=12), random.random((4, 12)), random.random((2, 12))
    scale = random.uniform(0.5, 2, 12)
    x = cp.Variable(12)
    constraints = [rows @ x <= 3, sums @ x == 2, cp.multiply(scale, x) <= 1, x >= 0, x >= -1]
    problem = cp.Problem(cp.Maximize(gain @ x + 100), constraints)
    problem.solve(solver=DUALSPLIT(), tolerance=1e-9)
    bounds = [(0, 1 / each) for each in scale]
    truth = linprog(-gain, rows, [3] * 4, sums, [2] * 2, bounds)
    assert problem.value == pytest.approx(100 - truth.fun, abs=1e-6)
    np.testing.assert_allclose(x.value, truth.x, atol=1e-5)
    expected = [
        -truth.ineqlin.marginals,
        -truth.eqlin.marginals,
        -truth.upper.marginals / scale,
        truth.lower.marginals,
        0,
    ]
    for constraint, dual in zip(constraints, expected, strict=True):
        np.testing.assert_allclose(constraint.dual_value, dual, atol=1e-5)
    # Only the six rows over several variables reach the solver as rows.
    assert len(problem.solver_stats.extra_stats.prices) == 6


def test_cross_terms_and_a_parameter_meet_the_optimality_conditions():
    random = np.random.default_rng(0)
    factor = random.normal(size=(6, 6))
    hessian = factor @ factor.T + np.eye(6)
    x, linear = cp.Variable(6), cp.Parameter(6)
    total, low, tied, fixed = cp.sum(x) == 1, x >= 0, 2 * x >= 0, x[0] == 0.25
    cost = cp.quad_form(x, hessian) / 2 + linear @ x
    problem = cp.Problem(cp.Minimize(cost), [total, low, tied, fixed])
    solver = DUALSPLIT(tolerance=1e-9)
    for _ in range(3):
        linear.value = 5 * random.normal(size=6)
        problem.solve(solver=solver)
        pressure = low.dual_value + 2 * tied.dual_value
        slope = hessian @ x.value + linear.value + total.dual_value - pressure
        slope[0] += fixed.dual_value
        np.testing.assert_allclose(slope, 0, atol=1e-6)
        assert min(low.dual_value.min(), tied.dual_value.min(), x.value.min()) >= 0
        assert pressure @ x.value == pytest.approx(0, abs=1e-6)
        assert (x.value.sum(), x.value[0]) == pytest.approx((1, 0.25))


def test_bounds_that_cross_have_a_certificate():
    x = cp.Variable(2)
    low, high = 2 * x[0] >= 4, x[0] <= 1
    problem = cp.Problem(cp.Maximize(cp.sum(x)), [low, high, x[1] <= 1])
    assert problem.solve(solver=DUALSPLIT()) == -np.inf
    assert high.dual_value == pytest.approx(2 * low.dual_value) and low.dual_value > 0


def test_a_limit_gives_a_point_and_a_warning():
    case = helpers.lp_5()
    with pytest.warns(UserWarning, match="inaccurate"):
        case.solve(DUALSPLIT(), max_rounds=1)
    assert case.prob.status == cp.USER_LIMIT
    assert np.isfinite(case.variables[0].value).all()


def test_integers_and_cones_are_refused():
    with pytest.raises(cp.SolverError, match="mixed-integer"):
        helpers.mi_lp_1().solve(DUALSPLIT())
    with pytest.raises(cp.SolverError, match="cannot solve"):
        helpers.socp_1().solve(DUALSPLIT())


def test_a_sweep_with_tiny_costs_gives_each_value_its_own_weights():
    variance = 1e-7 * np.array([1.0, 2.0, 4.0])
    gain = 1e-4 * np.array([1.0, 1.1, 1.2])
    w, appetite = cp.Variable(3), cp.Parameter(nonneg=True)
    cost = variance @ cp.square(w) - appetite * (gain @ w)
    problem = cp.Problem(cp.Minimize(cost), [cp.sum(w) == 1, w >= 0])
    solver = DUALSPLIT()
    for value in (0, 0.002, 0.004):
        appetite.value = value
        problem.solve(solver=solver)
        # No weight is at zero, so 2 variance w = value gain + price.
        price = (2 - np.sum(value * gain / variance)) / np.sum(1 / variance)
        np.testing.assert_allclose(w.value, (value * gain + price) / (2 * variance), atol=1e-9)

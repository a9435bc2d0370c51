"""DualSplit as a CVXPY solver, for linear and quadratic programs.

problem.solve(solver=DUALSPLIT(), time_limit=60)
"""

from __future__ import annotations

from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.qp_solvers.qp_solver import QpSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
from scipy import sparse

from dualsplit._installation import find_java
from dualsplit._matrix_problem import MatrixAnswer, MatrixProblem, Triplets, solve_matrices

__all__ = ["DUALSPLIT"]

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "round_limit": settings.USER_LIMIT,
    "time_limit": settings.USER_LIMIT,
}

# CVXPY reads this option itself, and then passes it on with the solver's.
_CVXPY_OPTIONS = ("use_quad_obj",)

_CITATION = """@article{giselsson2015metric,
  author = {Giselsson, Pontus and Boyd, Stephen},
  title = {Metric selection in fast dual forward--backward splitting},
  journal = {Automatica}, volume = {62}, pages = {1--10}, year = {2015}
}"""


class DUALSPLIT(QpSolver):
    """Takes the options of `dualsplit.solve`, here or in `Problem.solve`, where they win.

    `problem.solver_stats.extra_stats` is the `dualsplit.Result`.
    """

    BOUNDED_VARIABLES = True

    def __init__(self, **options: object) -> None:
        super().__init__()
        self._options = options

    def name(self) -> str:
        return "DUALSPLIT"

    def import_solver(self) -> None:
        find_java()

    def cite(self, data: object) -> str:
        return _CITATION

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: dict[str, Any] | None = None,
    ) -> MatrixAnswer:
        cache = {} if solver_cache is None else solver_cache
        options = {"progress": verbose, **self._options}
        options |= {key: value for key, value in solver_opts.items() if key not in _CVXPY_OPTIONS}
        if warm_start and self.name() in cache:
            options.setdefault("warm_start", cache[self.name()])
        answer = solve_matrices(_problem(data), options)
        if answer.status == "optimal":
            cache[self.name()] = answer.result
        return answer

    def invert(self, solution: MatrixAnswer, inverse_data: Any) -> Solution:
        status = _STATUSES.get(solution.status, settings.SOLVER_ERROR)
        outcome = solution.result.results.iloc[0]
        statistics = {
            settings.SOLVE_TIME: solution.seconds,
            settings.NUM_ITERS: int(outcome["rounds"]),
            settings.EXTRA_STATS: solution.result,
        }
        # CVXPY's dual is the fall in the objective per unit rise of the right side.
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        duals = get_dual_values(0.0 - solution.prices, extract_dual_value, constraints)
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(
                status, statistics, duals if status == settings.INFEASIBLE else None
            )
        objective = outcome["objective"] + inverse_data[settings.OFFSET]
        values = {inverse_data[self.VAR_ID]: solution.values}
        return Solution(status, objective, values, duals, statistics)


def _problem(data: dict[str, Any]) -> MatrixProblem:
    """From CVXPY's form: A x = b and F x ≤ g."""
    size, hessian = data["n_var"], data[settings.P]
    lower, upper = data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS]
    return MatrixProblem(
        hessian=_triplets((hessian + hessian.T) / 2),
        linear=np.asarray(data[settings.Q], float),
        lower=np.full(size, -np.inf) if lower is None else np.asarray(lower, float),
        upper=np.full(size, np.inf) if upper is None else np.asarray(upper, float),
        matrix=_triplets(sparse.vstack([data[settings.A], data[settings.F]])),
        row_lower=np.concatenate([data[settings.B], np.full(data["n_ineq"], -np.inf)]),
        row_upper=np.concatenate([data[settings.B], data[settings.G]]),
    )


def _triplets(matrix: Any) -> Triplets:
    entries = matrix.tocoo()
    entries.sum_duplicates()
    return Triplets.of(entries.row, entries.col, entries.data)

"""DualSplit as a CVXPY solver, for linear and quadratic programs, with log terms in the objective.

problem.solve(solver=DUALSPLIT(), time_limit=60)
"""

from __future__ import annotations

from typing import Any

from cvxpy import settings
from cvxpy.constraints.exponential import ExpCone
from cvxpy.constraints.nonpos import NonNeg
from cvxpy.constraints.zero import Zero
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from dualsplit._conic_problem import ConicProblem
from dualsplit._installation import find_java
from dualsplit._matrix_problem import MatrixAnswer, solve_matrices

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


class DUALSPLIT(ConicSolver):
    """Takes the options of `dualsplit.solve`, here or in `Problem.solve`, where they win.

    `problem.solver_stats.extra_stats` is the `dualsplit.Result`.
    """

    BOUNDED_VARIABLES = True
    SUPPORTED_CONSTRAINTS: Any = [Zero, NonNeg, ExpCone]
    EXP_CONE_ORDER: Any = [0, 1, 2]

    def __init__(self, **options: object) -> None:
        super().__init__()
        self._options = options

    def name(self) -> str:
        return "DUALSPLIT"

    def supports_quad_obj(self) -> bool:
        return True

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
        problem = ConicProblem(data)
        answer = solve_matrices(problem.matrices, options)
        if answer.status == "optimal":
            cache[self.name()] = answer.result
        return problem.in_conic_form(answer)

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
        objective = solution.objective + inverse_data[settings.OFFSET]
        values = {inverse_data[self.VAR_ID]: solution.values}
        return Solution(status, objective, values, duals, statistics)

"""DualSplit as a PuLP solver, for linear programs.

problem.solve(DUALSPLIT(timeLimit=60))
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pulp

from dualsplit._installation import find_java
from dualsplit._matrix_problem import MatrixProblem, Triplets, Vector, solve_matrices
from dualsplit._result import Result

__all__ = ["DUALSPLIT"]

_PULP_OPTIONS = ("warmStart", "threads", "gapRel", "gapAbs", "maxNodes", "logPath", "path")

_STATUSES = {
    "optimal": (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    "infeasible": (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    "unbounded": (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    "round_limit": (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
    "time_limit": (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound),
    "numerical_error": (pulp.LpStatusUndefined, pulp.LpSolutionNoSolutionFound),
}


class DUALSPLIT(pulp.LpSolver):  # type: ignore[misc]  # PuLP has few annotations.
    """After a solve, `problem.solverModel` is the `dualsplit.Result`.

    Args:
        mip: if false, integer variables are relaxed. Otherwise they are refused.
        msg: whether a solve that takes over a second shows its progress.
        timeLimit: in seconds.
        options: those of `dualsplit.solve`, and PuLP's usual ones. `warmStart` starts from the
            problem's last solve. The others concern integers, files or threads, and do nothing.
    """

    name = "DUALSPLIT"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **options: object
    ) -> None:
        options.pop("keepFiles", None)
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **options)

    def available(self) -> bool:
        try:
            find_java()
        except RuntimeError:
            return False
        return True

    def copy(self) -> DUALSPLIT:
        return DUALSPLIT(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: pulp.LpProblem, **options: object) -> int:
        variables, constraints = lp.variables(), lp.constraints()
        integers = [variable.name for variable in variables if variable.cat == pulp.LpInteger]
        if integers and self.mip:
            raise pulp.PulpSolverError(
                f"DualSplit solves only continuous problems, and {integers[0]} is an integer"
                " variable. DUALSPLIT(mip=False) solves the relaxation."
            )
        sense = -1 if lp.sense == pulp.LpMaximize else 1
        problem = _problem(sense, lp.objective or {}, variables, constraints)
        own = {"progress": bool(self.msg), "time_limit": self.timeLimit}
        given = own | self.optionsDict | options
        if given.get("warmStart") and isinstance(getattr(lp, "solverModel", None), Result):
            given.setdefault("warm_start", lp.solverModel)
        try:
            answer = solve_matrices(
                problem, {k: v for k, v in given.items() if k not in _PULP_OPTIONS}
            )
        except (ValueError, RuntimeError) as error:
            raise pulp.PulpSolverError(str(error)) from error
        has_point = answer.status != "infeasible"
        for variable, value, cost in zip(
            variables, answer.values, answer.reduced_costs, strict=True
        ):
            variable.varValue = float(value) if has_point else None
            variable.dj = float(sense * cost) + 0.0 if has_point else None
        for constraint, price in zip(constraints, answer.prices, strict=True):
            constraint.pi = float(sense * price) + 0.0 if has_point else None
            constraint.slack = 0.0 - constraint.value() if has_point else None
        lp.solverModel = answer.result
        lp.assignStatus(*_STATUSES[answer.status])
        return int(lp.status)


def _problem(
    sense: int, objective: Any, variables: list[Any], constraints: list[Any]
) -> MatrixProblem:
    # Two variables may share a name, and == between them builds a constraint.
    columns = {id(variable): column for column, variable in enumerate(variables)}
    rows = np.repeat(np.arange(len(constraints)), [len(row.items()) for row in constraints])
    terms = [term for row in constraints for term in row.items()]
    return MatrixProblem(
        hessian=Triplets.of([], [], []),
        linear=sense * np.array([objective.get(variable, 0) for variable in variables], float),
        lower=_bounds((variable.lowBound for variable in variables), -np.inf),
        upper=_bounds((variable.upBound for variable in variables), np.inf),
        matrix=Triplets.of(
            rows, [columns[id(variable)] for variable, _ in terms], [value for _, value in terms]
        ),
        row_lower=_bounds((row.getLb() for row in constraints), -np.inf),
        row_upper=_bounds((row.getUb() for row in constraints), np.inf),
    )


def _bounds(bounds: Iterable[float | None], absent: float) -> Vector:
    return np.array([absent if bound is None else bound for bound in bounds], float)

"""DualSplit as a solver for linopy's linear and quadratic models.

dualsplit.linopy.solve(model, time_limit=60)
"""

from __future__ import annotations

from typing import Any

import numpy as np
from linopy import constants

from dualsplit._matrix_problem import MatrixProblem, Triplets, Vector, solve_matrices

__all__ = ["solve"]

_CONDITIONS = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "round_limit": "iteration_limit",
    "time_limit": "time_limit",
    "numerical_error": "internal_solver_error",
}


def solve(model: Any, *, relax_integers: bool = False, **options: Any) -> tuple[str, str]:
    """Solves a model, and fills its solution, duals, objective and status as its own `solve` does.

    Args:
        model: a `linopy.Model`.
        relax_integers: whether integer and binary variables are treated as continuous.
        options: those of `dualsplit.solve`.

    Returns:
        linopy's status and termination condition, such as ("ok", "optimal").

    Raises:
        ValueError: the model is not a continuous convex one, or an option cannot be used.
    """
    if model.objective.expression.empty:
        raise ValueError("the model has no objective: add one with add_objective")
    model.reset_solution()
    model.constraints.sanitize_zeros()
    model.constraints.sanitize_infinities()
    matrices, sense = model.matrices, -1 if model.objective.sense == "max" else 1
    _require_continuous(model, matrices, relax_integers)
    semi, hessian = matrices.vtypes == "S", Triplets.of_sparse(matrices.Q)
    problem = MatrixProblem(
        hessian=hessian._replace(value=sense * hessian.value),
        linear=sense * matrices.c,
        lower=np.where(semi, np.minimum(matrices.lb, 0), matrices.lb).astype(float),
        upper=np.asarray(matrices.ub, float),
        matrix=Triplets.of_sparse(matrices.A),
        row_lower=np.where(matrices.sense == "<", -np.inf, matrices.b).astype(float),
        row_upper=np.where(matrices.sense == ">", np.inf, matrices.b).astype(float),
    )
    answer = solve_matrices(problem, options)
    status = constants.Status.from_termination_condition(_CONDITIONS[answer.status])
    # linopy takes the point of a run that ends at a limit, but an infeasible one is no plan.
    if status.is_ok and not answer.result.results["violation"].iloc[0] <= float(
        options.get("tolerance") or 1e-6
    ):
        status.status = constants.SolverStatus.warning
    solution = constants.Solution(
        _by_label(answer.values, matrices.vlabels, model.variables),
        _by_label(sense * answer.prices + 0.0, matrices.clabels, model.constraints),
        sense * answer.objective + 0.0,
    )
    outcome: tuple[str, str] = model.assign_result(
        constants.Result(status, solution, answer.result, "dualsplit")
    )
    return outcome


def _require_continuous(model: Any, matrices: Any, relax_integers: bool) -> None:
    if matrices.indicator_A is not None or len(model.variables.sos):
        raise ValueError(
            "DualSplit solves only continuous problems, with no SOS or indicator constraint"
        )
    discrete = matrices.vlabels[matrices.vtypes != "C"]
    if len(discrete) and not relax_integers:
        raise ValueError(
            f"DualSplit solves only continuous problems, and"
            f" {model.variables.get_name_by_label(int(discrete[0]))}"
            " is not. relax_integers=True solves the relaxation."
        )


def _by_label(numbers: Vector, labels: Any, families: Any) -> Vector:
    """A label that is masked has NaN."""
    spread = np.full(max((family.range[1] for _, family in families.items()), default=0), np.nan)
    spread[labels] = numbers
    return spread

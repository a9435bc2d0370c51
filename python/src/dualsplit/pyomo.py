"""DualSplit as a Pyomo solver, for linear and quadratic programs. Importing this registers it.

import dualsplit.pyomo
results = SolverFactory("dualsplit").solve(model)
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from pyomo.common.collections import Bunch
from pyomo.core import Constraint, Objective, SOSConstraint, SymbolMap, value
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.suffix import import_suffix_generator
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import (
    Solution,
    SolutionStatus,
    SolverFactory,
    SolverResults,
    SolverStatus,
    TerminationCondition,
)
from pyomo.repn import generate_standard_repn

from dualsplit._installation import find_java
from dualsplit._matrix_problem import MatrixAnswer, MatrixProblem, Triplets, solve_matrices

__all__ = ["DualSplitSolver"]

_OUTCOMES = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "round_limit": (SolverStatus.aborted, TerminationCondition.maxIterations),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "numerical_error": (SolverStatus.error, TerminationCondition.internalSolverError),
}


class DualSplitSolver:
    """`options` are those of `dualsplit.solve`, and `relax_integers`.

    After a solve, `result` is the `dualsplit.Result`, in which names are numbers.
    """

    name = "dualsplit"

    def __init__(
        self, options: Mapping[str, Any] | None = None, solver_io: str | None = None
    ) -> None:
        self.options = Bunch(**(options or {}))
        self.result: Any = None

    def __enter__(self) -> DualSplitSolver:
        return self

    def __exit__(self, *raised: object) -> None:
        """The JVM is kept for later solves."""

    def available(self, exception_flag: bool = True) -> bool:
        try:
            find_java()
        except RuntimeError:
            if exception_flag:
                raise
            return False
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return True

    def default_variable_value(self) -> None:
        """Every variable in the problem gets a value."""

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        warmstart: bool = False,
        options: Mapping[str, Any] | None = None,
        suffixes: list[str] | None = None,
        symbolic_solver_labels: bool = False,
        keepfiles: bool = False,
    ) -> Any:
        """Returns Pyomo's `SolverResults`. `warmstart` starts from this solver's last result."""
        start = self.result if warmstart else None
        given = {
            "progress": tee,
            "time_limit": timelimit,
            "warm_start": start,
            **self.options,
            **(options or {}),
        }
        problem = _PyomoProblem(model, bool(given.pop("relax_integers", False)))
        answer = solve_matrices(problem.matrices, given)
        self.result = answer.result
        is_kernel = isinstance(model, IBlock)
        imported = (
            [suffix.storage_key for suffix in import_suffix_generator(model, descend_into=False)]
            if is_kernel
            else [name for name, _ in active_import_suffix_generator(model)]
        )
        results = problem.results(answer, {*imported, *(suffixes or [])})
        StaleFlagManager.mark_all_as_stale()
        if len(results.solution) and is_kernel:
            results.solution(0).symbol_map = problem.symbols
            results.solution(0).default_variable_value = None
        if load_solutions and len(results.solution):
            if is_kernel:
                model.load_solution(results.solution(0))
            else:
                model.solutions.load_from(results)
            results.solution.clear()
        return results


SolverFactory.register("dualsplit", doc="DualSplit, for large continuous convex problems")(
    DualSplitSolver
)


class _PyomoProblem:
    """The active objective and constraints of a model, over the variables that they use."""

    def __init__(self, model: Any, relax_integers: bool) -> None:
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise ValueError(
                f"the model has {len(objectives)} active objectives; deactivate all but one"
            )
        if any(True for _ in model.component_data_objects(SOSConstraint, active=True)):
            raise ValueError("DualSplit solves only continuous problems, with no SOS constraint")
        self.symbols = SymbolMap()
        self._variables: list[Any] = []
        self._columns: dict[int, int] = {}
        self._objective = objectives[0] if objectives else None
        self._sense = 1 if not objectives or objectives[0].is_minimizing() else -1
        cost = (
            self._terms(objectives[0], objectives[0].expr, 2)
            if objectives
            else generate_standard_repn(0)
        )
        self._constant = float(value(cost.constant))
        linear = dict(zip(map(self._column, cost.linear_vars), cost.linear_coefs, strict=True))
        hessian: Counter[tuple[int, int]] = Counter()
        for pair, factor in zip(cost.quadratic_vars, cost.quadratic_coefs, strict=True):
            first, second = map(self._column, pair)
            hessian[first, second] += self._sense * factor
            hessian[second, first] += self._sense * factor
        self._constraints = [
            constraint
            for constraint in model.component_data_objects(Constraint, active=True)
            if constraint.has_lb() or constraint.has_ub()
        ]
        columns: list[int] = []
        rows, factors, sides = [], [], []
        for row, constraint in enumerate(self._constraints):
            terms = self._terms(constraint, constraint.body, 1)
            rows += [row] * len(terms.linear_vars)
            columns += map(self._column, terms.linear_vars)
            factors += terms.linear_coefs
            sides.append(np.subtract(_bounds(constraint), value(terms.constant)))
        for variable in self._variables:
            if not (relax_integers or variable.is_continuous()):
                raise ValueError(
                    f"DualSplit solves only continuous problems, and {variable.name} is an integer"
                    ' variable. options={"relax_integers": True} solves the relaxation.'
                )
        lower, upper = np.reshape([_bounds(variable) for variable in self._variables], (-1, 2)).T
        row_lower, row_upper = np.reshape(sides, (-1, 2)).T
        self.matrices = MatrixProblem(
            hessian=Triplets.of(
                [at[0] for at in hessian], [at[1] for at in hessian], [*hessian.values()]
            ),
            linear=self._sense * np.array([linear.get(at, 0) for at in range(len(lower))], float),
            lower=lower,
            upper=upper,
            matrix=Triplets.of(rows, columns, factors),
            row_lower=row_lower,
            row_upper=row_upper,
        )

    @staticmethod
    def _terms(component: Any, expression: Any, degree: int) -> Any:
        terms = generate_standard_repn(expression, quadratic=degree == 2)
        if terms.nonlinear_expr is not None:
            raise ValueError(
                f"{component.name} is not {'linear or quadratic' if degree == 2 else 'linear'}"
            )
        return terms

    def _column(self, variable: Any) -> int:
        column = self._columns.setdefault(id(variable), len(self._variables))
        if column == len(self._variables):
            self._variables.append(variable)
        return column

    def results(self, answer: MatrixAnswer, suffixes: set[str]) -> Any:
        """There is a solution unless the problem is infeasible or unbounded."""
        results = SolverResults()
        results.solver.name, results.solver.wallclock_time = "DualSplit", answer.seconds
        results.solver.status, results.solver.termination_condition = _OUTCOMES[answer.status]
        results.problem.number_of_variables = len(self._variables)
        results.problem.number_of_constraints = len(self._constraints)
        results.problem.sense = "minimize" if self._sense > 0 else "maximize"
        if answer.status in ("infeasible", "unbounded", "numerical_error"):
            return results
        objective = self._sense * answer.objective + self._constant
        bound = self._sense * float(answer.result.results["dual_bound"].iloc[0]) + self._constant
        results.problem.lower_bound, results.problem.upper_bound = (bound, objective)[
            :: self._sense
        ]
        solution = Solution()
        solution.status = (
            SolutionStatus.optimal if answer.status == "optimal" else SolutionStatus.stoppedByLimit
        )
        if self._objective is not None:
            self.symbols.addSymbol(self._objective, "objective")
            solution.objective["objective"] = {"Value": objective}
        for at, variable in enumerate(self._variables):
            self.symbols.addSymbol(variable, f"x{at}")
            solution.variable[f"x{at}"] = {"Value": float(answer.values[at])}
            if "rc" in suffixes:
                solution.variable[f"x{at}"]["Rc"] = (
                    float(self._sense * answer.reduced_costs[at]) + 0.0
                )
        for at, constraint in enumerate(self._constraints):
            self.symbols.addSymbol(constraint, f"c{at}")
            if "dual" in suffixes:
                solution.constraint[f"c{at}"] = {
                    "Dual": float(self._sense * answer.prices[at]) + 0.0
                }
        results.solution.insert(solution)
        # Pyomo's own solvers hand the names over in this attribute.
        results._smap = self.symbols
        return results


def _bounds(component: Any) -> tuple[float, float]:
    lower, upper = component.lb, component.ub
    return -np.inf if lower is None else value(lower), np.inf if upper is None else value(upper)

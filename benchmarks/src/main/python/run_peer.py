"""Times HiGHS, Clarabel or OSQP on one problem, and prints the outcome as a line of JSON.

The clock covers the peer's own set-up and solve, but not reading or rearranging the problem.
"""

from __future__ import annotations

import argparse
import json
import signal
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import clarabel
import highspy
import numpy as np
import osqp
from scipy import sparse

from peer_problem import QuadraticProgram, UnsupportedProblem, Vector, read

# Solving gives the status, which is "optimal" or the peer's own word, and the point.
Solve = Callable[[], tuple[str, Vector]]
SetUp = Callable[[], Solve]


def highs_peer(method: str, problem: QuadraticProgram, tolerance: float, seconds: float) -> SetUp:
    if problem.hessian.nnz and method != "choose":
        raise UnsupportedProblem("HiGHS's simplex and interior methods take only linear costs")
    model = highspy.HighsModel()
    if problem.hessian.nnz:
        triangle = sparse.tril(problem.hessian, format="csc")
        model.hessian_.dim_ = len(problem.linear)
        model.hessian_.start_ = triangle.indptr
        model.hessian_.index_ = triangle.indices
        model.hessian_.value_ = triangle.data
    lp = model.lp_
    lp.num_row_, lp.num_col_ = problem.matrix.shape
    lp.col_cost_ = problem.linear
    lp.col_lower_, lp.col_upper_ = problem.lower, problem.upper
    lp.row_lower_, lp.row_upper_ = problem.row_lower, problem.row_upper
    lp.a_matrix_.start_ = problem.matrix.indptr
    lp.a_matrix_.index_ = problem.matrix.indices
    lp.a_matrix_.value_ = problem.matrix.data
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("solver", method)
    highs.setOptionValue("time_limit", seconds)
    # It is set against DualSplit without crossover.
    highs.setOptionValue("run_crossover", "off")
    for measure in ("primal_feasibility", "dual_feasibility", "ipm_optimality"):
        highs.setOptionValue(f"{measure}_tolerance", tolerance)

    def solve() -> tuple[str, Vector]:
        rows = np.arange(lp.num_row_, dtype=np.int32)
        for lower, upper in problem.scenarios:
            highs.changeRowsBounds(len(rows), rows, lower, upper)
            highs.run()
        if not problem.scenarios:
            highs.run()
        status = highs.modelStatusToString(highs.getModelStatus())
        return status.lower(), np.array(highs.getSolution().col_value)

    def set_up() -> Solve:
        highs.passModel(model)
        return solve

    return set_up


def bounds_as_rows(problem: QuadraticProgram) -> tuple[sparse.csr_matrix, Vector, Vector]:
    """The rows and the variables that have a bound, as one matrix with its bounds."""
    matrix = sparse.vstack([problem.matrix, sparse.identity(len(problem.linear))], "csr")
    lower = np.concatenate([problem.row_lower, problem.lower])
    upper = np.concatenate([problem.row_upper, problem.upper])
    bounded = np.isfinite(lower) | np.isfinite(upper)
    return matrix[bounded], lower[bounded], upper[bounded]


def clarabel_peer(problem: QuadraticProgram, tolerance: float, seconds: float) -> SetUp:
    matrix, lower, upper = bounds_as_rows(problem)
    equal = lower == upper
    has_lower, has_upper = np.isfinite(lower) & ~equal, np.isfinite(upper) & ~equal
    conic = sparse.vstack([matrix[equal], -matrix[has_lower], matrix[has_upper]], "csc")
    right_side = np.concatenate([lower[equal], -lower[has_lower], upper[has_upper]])
    cones = [
        clarabel.ZeroConeT(int(equal.sum())),
        clarabel.NonnegativeConeT(int(has_lower.sum() + has_upper.sum())),
    ]
    triangle, linear = sparse.triu(problem.hessian, format="csc"), problem.linear
    logs = np.flatnonzero(problem.log)
    if len(logs):
        # A new variable t <= ln x stands for each log term: (t, 1, x) is in the exponential cone.
        new, size = np.arange(len(logs)), len(linear) + len(logs)
        places = np.concatenate([3 * new, 3 * new + 2]), np.concatenate([len(linear) + new, logs])
        triples = sparse.csc_matrix((-np.ones(2 * len(logs)), places), (3 * len(logs), size))
        conic.resize(conic.shape[0], size)
        triangle.resize(size, size)
        conic = sparse.vstack([conic, triples], "csc")
        right_side = np.concatenate([right_side, np.tile([0.0, 1.0, 0.0], len(logs))])
        linear = np.concatenate([linear, -problem.log[logs]])
        cones += [clarabel.ExponentialConeT() for _ in logs]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.time_limit = seconds
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance

    def solve(solver: Any) -> tuple[str, Vector]:
        solution = solver.solve()
        status = str(solution.status)
        return "optimal" if status == "Solved" else status, np.array(solution.x)

    return lambda: partial(
        solve, clarabel.DefaultSolver(triangle, linear, conic, right_side, cones, settings)
    )


def osqp_peer(problem: QuadraticProgram, tolerance: float, seconds: float) -> SetUp:
    rows, lower, upper = bounds_as_rows(problem)
    data = (sparse.triu(problem.hessian, format="csc"), problem.linear, rows.tocsc(), lower, upper)
    limits = {"time_limit": seconds, "max_iter": np.iinfo(np.int32).max}
    solver = osqp.OSQP()

    def solve() -> tuple[str, Vector]:
        result = solver.solve(raise_error=False)
        return "optimal" if result.info.status == "solved" else result.info.status, result.x

    def set_up() -> Solve:
        solver.setup(*data, eps_abs=tolerance, eps_rel=tolerance, verbose=False, **limits)
        return solve

    return set_up


PEERS: dict[str, Callable[[QuadraticProgram, float, float], SetUp]] = {
    "highs-simplex": partial(highs_peer, "simplex"),
    "highs-loop": partial(highs_peer, "simplex"),
    "highs-interior": partial(highs_peer, "ipm"),
    "highs-active-set": partial(highs_peer, "choose"),
    "clarabel": clarabel_peer,
    "osqp": osqp_peer,
}


def run(peer: str, problem: QuadraticProgram, tolerance: float, seconds: float) -> dict[str, Any]:
    if problem.log.any() and peer != "clarabel":
        raise UnsupportedProblem("only Clarabel takes log terms")
    if problem.scenarios and peer != "highs-loop":
        raise UnsupportedProblem("only highs-loop takes scenarios")
    set_up = PEERS[peer](problem.with_slacks(), tolerance, seconds)
    # The peers do not look at their limits while they factor. This ends the process.
    signal.alarm(int(1.1 * seconds) + 1)
    start = time.perf_counter()
    solve = set_up()
    ready = time.perf_counter()
    status, point = solve()
    end = time.perf_counter()
    signal.alarm(0)
    outcome = {"status": status, "setup_seconds": ready - start, "solve_seconds": end - ready}
    x = point[: len(problem.linear)]
    if len(x) == len(problem.linear) and np.isfinite(x).all():
        outcome |= {"objective": problem.objective(x), "violation": problem.violation(x)}
    return outcome


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("input", type=Path, help="an MPS file, or a folder of tables")
    parser.add_argument("--tolerance", type=float, default=1e-6)
    parser.add_argument("--time-limit", type=float, default=300.0, metavar="SECONDS")
    parser.add_argument("--horizon", type=int, default=10)
    given = parser.parse_args()
    try:
        problem = read(given.input, given.horizon)
        outcome = run(given.peer, problem, given.tolerance, given.time_limit)
    except UnsupportedProblem as reason:
        outcome = {"status": f"unsupported: {reason}"}
    print(json.dumps(outcome))


if __name__ == "__main__":
    main()

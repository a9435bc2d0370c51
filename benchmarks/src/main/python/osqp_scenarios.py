"""Prints OSQP's mean milliseconds for a scenario of a control problem, and its tolerance.

It is set up once and starts each scenario cold. The clock is that of its C library. The tolerance
is the loosest that leaves every scenario within 0.5% of its optimum, as in the paper.
"""

from __future__ import annotations

import argparse
import statistics
from pathlib import Path

import numpy as np
import osqp
from scipy import sparse

from peer_problem import QuadraticProgram, Vector, control_scenarios, read_tables
from run_peer import bounds_as_rows, clarabel_peer

TOLERANCES = (1e-1, 3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 3e-6, 1e-6, 1e-7, 1e-8)
NEAR = 0.005
REPEATS = 9


def solve_all(problems: list[QuadraticProgram], tolerance: float) -> tuple[float, list[Vector]]:
    rows, lower, upper = bounds_as_rows(problems[0])
    solver = osqp.OSQP()
    solver.setup(
        sparse.triu(problems[0].hessian, format="csc"),
        problems[0].linear,
        rows.tocsc(),
        lower,
        upper,
        eps_abs=tolerance,
        eps_rel=tolerance,
        warm_starting=False,
        max_iter=1_000_000,
        verbose=False,
    )
    seconds, points = 0.0, []
    for problem in problems:
        _, lower, upper = bounds_as_rows(problem)
        solver.update(q=problem.linear, l=lower, u=upper)
        result = solver.solve(raise_error=False)
        seconds += result.info.update_time + result.info.solve_time
        points.append(result.x.copy())
    return 1000 * seconds / len(problems), points


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path, help="a folder of tables, with state_scenarios")
    parser.add_argument("--horizon", type=int, default=10)
    given = parser.parse_args()
    scenarios = control_scenarios(read_tables(given.input), given.horizon)
    size = len(scenarios[0].linear)
    problems = [scenario.with_slacks() for scenario in scenarios]
    optima = [clarabel_peer(problem, 1e-10, 60)()()[1][:size] for problem in problems]
    for tolerance in TOLERANCES:
        _, points = solve_all(problems, tolerance)
        if all(
            np.linalg.norm(point[:size] - optimum) <= NEAR * np.linalg.norm(optimum)
            for point, optimum in zip(points, optima, strict=True)
        ):
            times = [solve_all(problems, tolerance)[0] for _ in range(REPEATS)]
            print(statistics.median(times), tolerance)
            return
    raise SystemExit("OSQP did not come near every optimum")


if __name__ == "__main__":
    main()

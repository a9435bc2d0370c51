"""A problem as arrays, which is how modelling tools hand it over."""

from __future__ import annotations

import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from dualsplit._result import Result
from dualsplit._solve import solve

Vector = NDArray[np.float64]
Indices = NDArray[np.int64]

# The solver takes a bound of this size for no bound.
_INFINITE = 1e20


class Triplets(NamedTuple):
    """The entries of a sparse matrix: each place once, and no zeros."""

    row: Indices
    column: Indices
    value: Vector

    @staticmethod
    def of(row: Any, column: Any, value: Any) -> Triplets:
        given = Triplets(
            np.asarray(row, np.int64), np.asarray(column, np.int64), np.asarray(value, float)
        )
        return given.where(given.value != 0)

    @staticmethod
    def of_sparse(matrix: Any) -> Triplets:
        """From a SciPy matrix, or from None for no entries."""
        if matrix is None:
            return Triplets.of([], [], [])
        entries = matrix.tocoo()
        entries.sum_duplicates()
        return Triplets.of(entries.row, entries.col, entries.data)

    def where(self, chosen: NDArray[np.bool_]) -> Triplets:
        return Triplets(self.row[chosen], self.column[chosen], self.value[chosen])

    def transposed_times(self, vector: Vector, columns: int) -> Vector:
        return np.bincount(self.column, self.value * vector[self.row], columns).astype(float)


@dataclass(frozen=True)
class MatrixProblem:
    """Minimise ½ xᵀ hessian x + linearᵀ x − logᵀ ln x, within bounds on x and on matrix x.

    The Hessian has both its triangles. An absent bound is infinite.
    """

    hessian: Triplets
    linear: Vector
    lower: Vector
    upper: Vector
    matrix: Triplets
    row_lower: Vector
    row_upper: Vector
    log: Vector | None = None


@dataclass(frozen=True)
class MatrixAnswer:
    """If the problem is infeasible, `prices` holds the certificate's weights."""

    result: Result
    status: str
    objective: float
    seconds: float
    values: Vector
    prices: Vector
    reduced_costs: Vector


def solve_matrices(given: MatrixProblem, options: Mapping[str, Any]) -> MatrixAnswer:
    """Rows over one variable go to the solver as bounds, and get their prices afterwards."""
    problem = _uncrossed(given)
    size, rows = len(problem.linear), len(problem.row_lower)
    bounds = _BoundRows(problem)
    start = time.perf_counter()
    result = solve(_tables(problem, bounds), **options)
    seconds = time.perf_counter() - start
    status = result.results["status"].iloc[0]
    values = _vector(result.solution, "value", size)
    if status == "infeasible":
        prices, gradient = _vector(result.certificate, "value", rows), np.zeros(size)
    else:
        prices = _vector(result.prices, "price", rows)
        gradient = problem.linear + problem.hessian.transposed_times(values, size)
        if problem.log is not None:
            gradient -= np.divide(
                problem.log, values, np.zeros(size), where=problem.log * values > 0
            )
    bounds.set_prices(prices, gradient - problem.matrix.transposed_times(prices, size))
    reduced_costs = gradient - problem.matrix.transposed_times(prices, size)
    return MatrixAnswer(
        result,
        status,
        float(result.results["objective"].iloc[0]),
        seconds,
        values,
        prices[: len(given.row_lower)],
        reduced_costs,
    )


def _uncrossed(problem: MatrixProblem) -> MatrixProblem:
    """To the solver crossed bounds are bad input. With the upper as a row, they are infeasible."""
    crossed = np.flatnonzero(problem.lower > problem.upper)
    if len(crossed) == 0:
        return problem
    count, (row, column, value) = len(crossed), problem.matrix
    return replace(
        problem,
        upper=np.where(problem.lower > problem.upper, np.inf, problem.upper),
        matrix=Triplets(
            np.append(row, len(problem.row_lower) + np.arange(count)),
            np.append(column, crossed),
            np.append(value, np.ones(count)),
        ),
        row_lower=np.append(problem.row_lower, np.full(count, -np.inf)),
        row_upper=np.append(problem.row_upper, problem.upper[crossed]),
    )


class _BoundRows:
    """The rows over one variable that become its bounds.

    Rows that would make a variable's bounds cross stay rows, so that a certificate names them.
    """

    def __init__(self, problem: MatrixProblem) -> None:
        rows, matrix = len(problem.row_lower), problem.matrix
        single = matrix.where(np.bincount(matrix.row, minlength=rows)[matrix.row] == 1)
        sides = np.stack([problem.row_lower[single.row], problem.row_upper[single.row]])
        with np.errstate(over="ignore", invalid="ignore"):
            limits = sides / single.value
        usable = ((abs(limits) < _INFINITE) | np.isinf(sides)).all(0) & np.isfinite(single.value)
        single, (low, high) = single.where(usable), np.sort(limits[:, usable], axis=0)
        lower, upper = problem.lower.copy(), problem.upper.copy()
        np.maximum.at(lower, single.column, low)
        np.minimum.at(upper, single.column, high)
        consistent = lower <= upper
        self.lower = np.where(consistent, lower, problem.lower)
        self.upper = np.where(consistent, upper, problem.upper)
        moved = consistent[single.column]
        self.kept = np.ones(rows, bool)
        self.kept[single.row[moved]] = False
        self._lower_rows = _tightest(single, moved & np.isfinite(low), low == lower[single.column])
        self._upper_rows = _tightest(
            single, moved & np.isfinite(high), high == upper[single.column]
        )

    def set_prices(self, prices: Vector, reduced_costs: Vector) -> None:
        """A positive reduced cost presses on the lower bound, and a negative one on the upper."""
        for rows, sign in ((self._lower_rows, 1), (self._upper_rows, -1)):
            pressed = rows.where(sign * reduced_costs[rows.column] > 0)
            prices[pressed.row] = reduced_costs[pressed.column] / pressed.value


def _tightest(rows: Triplets, bounding: NDArray[np.bool_], tight: NDArray[np.bool_]) -> Triplets:
    """For each variable, the first row that gives its bound."""
    tied = rows.where(bounding & tight)
    first = np.unique(tied.column, return_index=True)[1]
    return Triplets(tied.row[first], tied.column[first], tied.value[first])


def _tables(problem: MatrixProblem, bounds: _BoundRows) -> dict[str, pa.Table]:
    """Variables and rows are named by their numbers."""
    size, hessian = len(problem.linear), problem.hessian
    diagonal = hessian.where(hessian.row == hessian.column)
    cross = hessian.where(hessian.row < hessian.column)
    entries = problem.matrix.where(bounds.kept[problem.matrix.row])
    # Any value is optimal for an unused variable. Users expect the simplex method's, not a centre.
    log = np.zeros(size) if problem.log is None else problem.log
    used = (problem.linear != 0) | (log != 0)
    used[entries.column] = used[hessian.column] = True
    nearest_zero = np.clip(0, bounds.lower, bounds.upper)
    tables: dict[str, dict[str, Any]] = {
        "variables": {
            "name": np.arange(size),
            "quadratic": diagonal.transposed_times(np.ones(size), size),
            "linear": problem.linear,
            "log": log,
            "lower": np.where(used, bounds.lower, nearest_zero),
            "upper": np.where(used, bounds.upper, nearest_zero),
        },
        "constraints": {
            "name": np.flatnonzero(bounds.kept),
            "lower": problem.row_lower[bounds.kept],
            "upper": problem.row_upper[bounds.kept],
        },
        "coefficients": dict(zip(("constraint", "variable", "value"), entries, strict=True)),
    }
    if len(cross.value):
        tables["cross_terms"] = dict(zip(("first", "second", "value"), cross, strict=True))
    return {name: pa.table(columns) for name, columns in tables.items()}


def _vector(table: pd.DataFrame, column: str, size: int) -> Vector:
    vector = np.zeros(size)
    vector[table["name"].to_numpy(np.int64)] = table[column].to_numpy(float)
    return vector

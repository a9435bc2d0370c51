"""CVXPY's conic form, in which a log term is an exponential cone, as a problem with log terms."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.error import SolverError
from scipy import sparse

from dualsplit._matrix_problem import MatrixAnswer, MatrixProblem, Triplets


class ConicProblem:
    """From b − A x in a cone: first equalities, then inequalities, then triples (t, 1, w).

    A triple says t ≤ ln w. Where t is a variable that is used nowhere else and whose cost c is at
    most 0, the bound holds with equality, and c t is the log term c ln w. The variable then stands
    for w, which the triple's last row ties to the others.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        matrix, side = sparse.csr_array(data[settings.A]), np.asarray(data[settings.B], float)
        matrix.eliminate_zeros()
        size, cones = matrix.shape[1], data["dims"]
        linear = np.array(data[settings.C], float)
        lower, upper = (
            np.full(size, absent) if data.get(key) is None else np.array(data[key], float)
            for key, absent in ((settings.LOWER_BOUNDS, -np.inf), (settings.UPPER_BOUNDS, np.inf))
        )
        hessian = sparse.csr_array(data.get(settings.P, (size, size)))
        self._first = cones.zero + cones.nonneg
        tops = self._first + 3 * np.arange(cones.exp)
        self._logs = matrix[tops].indices
        uses = np.bincount(matrix.indices, minlength=size) + np.diff(hessian.indptr)
        if not (
            (np.diff(matrix[tops].indptr) == 1).all()
            and (matrix[tops].data == -1).all()
            and matrix[tops + 1].nnz == 0
            and (side[tops] == 0).all()
            and (side[tops + 1] == 1).all()
            and (uses[self._logs] == 1).all()
            and (linear[self._logs] <= 0).all()
        ):
            raise SolverError(
                "DualSplit takes log only as a term of the objective, such as weights @ cp.log(x),"
                " and no other use of the exponential cone."
            )
        log = np.zeros(size)
        log[self._logs], linear[self._logs] = 0.0 - linear[self._logs], 0
        lower[self._logs], upper[self._logs] = 0, np.inf
        own = sparse.coo_array(
            (np.ones(cones.exp), (np.arange(cones.exp), self._logs)), (cones.exp, size)
        )
        row_upper = np.concatenate([side[: self._first], side[tops + 2]])
        row_lower = row_upper.copy()
        row_lower[cones.zero : self._first] = -np.inf
        self.matrices = MatrixProblem(
            hessian=Triplets.of_sparse((hessian + hessian.T) / 2),
            linear=linear,
            lower=lower,
            upper=upper,
            matrix=Triplets.of_sparse(
                sparse.vstack([matrix[: self._first], matrix[tops + 2] + own])
            ),
            row_lower=row_lower,
            row_upper=row_upper,
            log=log,
        )
        self._weights = log[self._logs]

    def in_conic_form(self, answer: MatrixAnswer) -> MatrixAnswer:
        """With ln w for each w, and a price for each row of a triple."""
        values = answer.values.copy()
        values[self._logs] = np.log(np.maximum(values[self._logs], np.finfo(float).tiny))
        triples = [
            self._weights,
            self._weights * (1 - values[self._logs]),
            answer.prices[self._first :],
        ]
        prices = np.concatenate([answer.prices[: self._first], np.stack(triples, 1).ravel()])
        return replace(answer, values=values, prices=prices)

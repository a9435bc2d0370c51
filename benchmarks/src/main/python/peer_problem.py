"""Reads a problem for the peers, and measures a point of it. It shares no code with DualSplit."""

from __future__ import annotations

import bz2
import gzip
import tempfile
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from pathlib import Path

import highspy
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

Vector = NDArray[np.float64]

TEXT_COLUMNS = "name subsystem constraint variable first second state source scenario".split()
NUMBER_COLUMNS = {
    "variables": {"quadratic", "linear", "constant", "log", "lower", "upper"},
    "constraints": {"lower", "upper", "penalty"},
    "coefficients": {"value"},
    "cross_terms": {"value"},
    "constraint_scenarios": {"lower", "upper"},
    "states": {"weight", "terminal_weight", "reference", "lower", "upper", "penalty", "initial"},
    "state_scenarios": {"initial", "reference"},
    "inputs": {"weight", "reference", "lower", "upper"},
    "dynamics": {"value"},
}


class UnsupportedProblem(Exception):
    """The input has something that a peer would have to leave out."""


@dataclass(frozen=True)
class QuadraticProgram:
    """Minimise ½ xᵀ hessian x + linearᵀ x + constant, within bounds on x and on matrix x.

    A row with a positive penalty is soft: an excess e costs ½ penalty e².
    """

    hessian: sparse.csc_matrix
    linear: Vector
    constant: float
    lower: Vector
    upper: Vector
    matrix: sparse.csc_matrix
    row_lower: Vector
    row_upper: Vector
    penalty: Vector
    sense: float = 1.0
    """-1 where the user maximises; the costs here are then negated."""
    log: Vector = field(default_factory=lambda: np.zeros(0))
    """By variable, the weight of a cost of -ln x; empty where there is none."""
    scenarios: tuple[tuple[Vector, Vector], ...] = ()
    """The rows' bounds in each scenario of a batch. The problem's own are the last one's."""

    def excess(self, x: Vector) -> Vector:
        activity: Vector = self.matrix @ x
        return np.abs(activity - np.clip(activity, self.row_lower, self.row_upper))

    def objective(self, x: Vector) -> float:
        cost = x @ (self.hessian @ x) / 2 + self.linear @ x + self.constant
        logs = np.flatnonzero(self.log)
        cost -= self.log[logs] @ np.log(x[logs])
        return float(self.sense * (cost + self.penalty @ self.excess(x) ** 2 / 2))

    def violation(self, x: Vector) -> float:
        """The worst relative excess of a hard row or bound, from zero and from the origins."""
        hard = self.penalty == 0
        excess = np.concatenate([self.excess(x)[hard], abs(x - np.clip(x, self.lower, self.upper))])
        magnitudes = abs(sparse.vstack([self.matrix.tocsr()[hard], sparse.identity(len(x))]))
        curvature = self.hessian.diagonal()
        minimiser = np.divide(-self.linear, curvature, out=np.zeros(len(x)), where=curvature > 0)
        origin = np.clip(minimiser, self.lower, self.upper)
        size = magnitudes @ abs(x)
        beyond_rounding = excess - np.finfo(float).eps * size
        from_origin = beyond_rounding / (1 + magnitudes @ abs(x - origin))
        return float(np.maximum(excess / (1 + size), from_origin).max(initial=0))

    def with_slacks(self) -> QuadraticProgram:
        """The same problem with no soft row. Each one's excess is a variable, after the others."""
        soft = np.flatnonzero(self.penalty)
        slacks = sparse.identity(len(self.penalty), format="csc")[:, soft]
        free = np.full(len(soft), np.inf)
        hessian = sparse.block_diag([self.hessian, sparse.diags(self.penalty[soft])], "csc")
        hessian.eliminate_zeros()
        return QuadraticProgram(
            hessian,
            np.concatenate([self.linear, np.zeros(len(soft))]),
            self.constant,
            np.concatenate([self.lower, -free]),
            np.concatenate([self.upper, free]),
            sparse.hstack([self.matrix, slacks], "csc"),
            self.row_lower,
            self.row_upper,
            np.zeros(len(self.penalty)),
            self.sense,
            self.log,
            self.scenarios,
        )


def read(path: Path, horizon: int) -> QuadraticProgram:
    if not path.is_dir():
        return read_mps(path)
    tables = read_tables(path)
    if "states" not in tables:
        return with_scenarios(general_problem(tables), tables)
    scenarios = control_scenarios(tables, horizon)
    if len(scenarios) > 1:
        raise UnsupportedProblem(f"{path}: the peers take one scenario")
    return scenarios[0]


def read_tables(folder: Path) -> dict[str, pd.DataFrame]:
    tables = {}
    for entry in sorted(folder.iterdir()):
        name = entry.name.split(".")[0]
        if name not in NUMBER_COLUMNS and name.endswith(("_scenarios", "outputs", "steps")):
            raise UnsupportedProblem(f"{entry}: the peers do not take this table")
        if name in NUMBER_COLUMNS:
            parts = sorted(entry.glob("[!_.]*")) if entry.is_dir() else [entry]
            table = pd.concat(map(read_part, parts), ignore_index=True)
            for column in set(table.columns) - NUMBER_COLUMNS[name] - set(TEXT_COLUMNS):
                if table[column].fillna(0).any():
                    raise UnsupportedProblem(f"{entry}: the peers do not take column {column}")
            tables[name] = table
    return tables


def read_part(file: Path) -> pd.DataFrame:
    if file.suffix == ".parquet":
        return pd.read_parquet(file)
    types: dict[Hashable, str] = dict.fromkeys(TEXT_COLUMNS, "str")
    return pd.read_csv(file, dtype=types, keep_default_na=False, na_values=[""])


def numbers(table: pd.DataFrame, column: str, blank: float | Vector = 0.0) -> Vector:
    given = table[column].to_numpy(float) if column in table else np.full(len(table), np.nan)
    return np.where(np.isnan(given), blank, given)


def entries(table: pd.DataFrame, **names: pd.DataFrame) -> sparse.csc_matrix:
    """A table's values as a matrix. Each keyword is a column, and the table defining its names."""
    indices = []
    for column, defined in names.items():
        index = pd.Index(defined["name"]).get_indexer(pd.Index(table[column]))
        if (index < 0).any():
            raise UnsupportedProblem(f"unknown {column} {table[column][index < 0].iloc[0]}")
        indices.append(index)
    shape = tuple(len(defined) for defined in names.values())
    return sparse.csc_matrix((numbers(table, "value"), tuple(indices)), shape)


def general_problem(tables: dict[str, pd.DataFrame]) -> QuadraticProgram:
    variables, constraints = tables["variables"], tables["constraints"]
    hessian = sparse.diags(numbers(variables, "quadratic"), format="csc")
    if "cross_terms" in tables:
        cross = entries(tables["cross_terms"], first=variables, second=variables)
        hessian = (hessian + cross + cross.T).tocsc()
    return QuadraticProgram(
        hessian,
        numbers(variables, "linear"),
        numbers(variables, "constant").sum(),
        numbers(variables, "lower", -np.inf),
        numbers(variables, "upper", np.inf),
        entries(tables["coefficients"], constraint=constraints, variable=variables),
        numbers(constraints, "lower", -np.inf),
        numbers(constraints, "upper", np.inf),
        numbers(constraints, "penalty"),
        log=numbers(variables, "log"),
    )


def with_scenarios(problem: QuadraticProgram, tables: dict[str, pd.DataFrame]) -> QuadraticProgram:
    if "constraint_scenarios" not in tables:
        return problem
    scenarios = []
    for _, changes in tables["constraint_scenarios"].groupby("scenario", sort=False):
        rows = changes.set_index("name").reindex(tables["constraints"]["name"])
        lower = numbers(rows, "lower", problem.row_lower)
        upper = numbers(rows, "upper", problem.row_upper)
        scenarios.append((lower, upper))
    return replace(problem, row_lower=lower, row_upper=upper, scenarios=tuple(scenarios))


def control_scenarios(tables: dict[str, pd.DataFrame], horizon: int) -> list[QuadraticProgram]:
    if "state_scenarios" not in tables:
        return [control_problem(tables, horizon)]
    base = tables["states"].set_index("name")
    problems = []
    for _, changes in tables["state_scenarios"].groupby("scenario"):
        states = changes.drop(columns="scenario").set_index("name").combine_first(base)
        changed = tables | {"states": states.reindex(base.index).reset_index()}
        problems.append(control_problem(changed, horizon))
    return problems


def control_problem(tables: dict[str, pd.DataFrame], horizon: int) -> QuadraticProgram:
    """Step t holds state(t + 1) and then input(t). Soft bounds become soft rows."""
    states = tables["states"]
    sources = pd.concat([states, tables["inputs"]], ignore_index=True)
    count, width = len(states), len(sources)
    dynamics = entries(tables["dynamics"], state=states, source=sources)
    by_state = dynamics @ sparse.diags((np.arange(width) < count).astype(float))
    same_step = sparse.eye(count, width) - (dynamics - by_state)
    equations = sparse.kron(sparse.identity(horizon), same_step, "csr") - sparse.kron(
        sparse.eye(horizon, k=-1), by_state, "csr"
    )
    right_side = np.zeros(horizon * count)
    right_side[:count] = by_state @ numbers(sources, "initial")

    def each_step(column: str, blank: float = 0.0) -> Vector:
        return np.tile(numbers(sources, column, blank), horizon)

    weight, reference, penalty = each_step("weight"), each_step("reference"), each_step("penalty")
    weight[-width:] = numbers(sources, "terminal_weight", weight[-width:])
    lower, upper = each_step("lower", -np.inf), each_step("upper", np.inf)
    soft = penalty > 0
    return QuadraticProgram(
        sparse.diags(weight, format="csc"),
        -weight * reference,
        float(weight @ reference**2 / 2),
        np.where(soft, -np.inf, lower),
        np.where(soft, np.inf, upper),
        sparse.vstack([equations, sparse.identity(len(weight), format="csr")[soft]], "csc"),
        np.concatenate([right_side, lower[soft]]),
        np.concatenate([right_side, upper[soft]]),
        np.concatenate([np.zeros(len(right_side)), penalty[soft]]),
    )


def read_mps(file: Path) -> QuadraticProgram:
    """By HiGHS's reader, which goes by the file's ending. Integers are relaxed."""
    highs = highspy.Highs()
    highs.silent()
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "problem.mps")
        packed = file.read_bytes()
        unpack: dict[str, Callable[[bytes], bytes]] = {
            ".gz": gzip.decompress,
            ".bz2": bz2.decompress,
        }
        plain.write_bytes(unpack[file.suffix](packed) if file.suffix in unpack else packed)
        if highs.readModel(str(plain)) == highspy.HighsStatus.kError:
            raise UnsupportedProblem(f"{file}: HiGHS cannot read it")
    model = highs.getModel()
    lp, triangle, size = model.lp_, model.hessian_, model.lp_.num_col_
    hessian = sparse.csc_matrix((size, size))
    if triangle.dim_:
        half = sparse.csc_matrix((triangle.value_, triangle.index_, triangle.start_), (size, size))
        hessian = (half + sparse.tril(half, -1).T).tocsc()
    sense = -1.0 if lp.sense_ == highspy.ObjSense.kMaximize else 1.0
    columns = lp.a_matrix_
    return QuadraticProgram(
        sense * hessian,
        sense * np.array(lp.col_cost_),
        sense * lp.offset_,
        np.array(lp.col_lower_),
        np.array(lp.col_upper_),
        sparse.csc_matrix((columns.value_, columns.index_, columns.start_), (lp.num_row_, size)),
        np.array(lp.row_lower_),
        np.array(lp.row_upper_),
        np.zeros(lp.num_row_),
        sense,
    )

"""The answers of a solve, as pandas frames."""

from __future__ import annotations

import html
import warnings
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dualsplit._command import RunFolder
from dualsplit._names import TypedNames, join, kind_of_column


class Result:
    """What `solve` gives. Names and scenarios have the types that they had in the input."""

    def __init__(
        self, tables: dict[str, pa.Table], names: TypedNames, folder: Callable[[], RunFolder] | None
    ) -> None:
        self._tables = tables
        self._names = names
        self._folder = None if folder is None else cache(folder)

    @cached_property
    def results(self) -> pd.DataFrame:
        """scenario, status, objective, dual_bound, violation, worst_constraint, rounds."""
        table = self._tables["results"]
        worst = self._names.restore(table["worst_constraint"], "constraint", "variable")
        return _frame(table, self._names, worst_constraint=worst)

    @cached_property
    def solution(self) -> pd.DataFrame:
        """scenario, name, value. In a control problem this and those below also have step."""
        return _named(self._optional("solution", "solve"), self._names, False)

    @cached_property
    def prices(self) -> pd.DataFrame:
        """scenario, name, activity, price."""
        return _named(self._optional("prices", "solve"), self._names, True)

    @cached_property
    def certificate(self) -> pd.DataFrame:
        """scenario, name, value: the ray that proves infeasibility or unboundedness."""
        table, results = self._optional("certificate", "solve"), self._tables["results"]
        unbounded = results["scenario"].filter(pc.equal(results["status"], "unbounded"))
        # The rows of a two-stage problem do not have the scenario of its result.
        is_ray = len(unbounded) == len(results) or pc.is_in(table["scenario"], unbounded)
        return _named(table, self._names, ~np.asarray(is_ray, bool))

    @cached_property
    def conflicts(self) -> pd.DataFrame:
        """scenario, kind, name, side, change: bounds that cannot all hold."""
        table = self._optional("conflicts", "solve")
        return _named(table, self._names, pc.equal(table["kind"], "constraint"))

    @cached_property
    def scenario_costs(self) -> pd.DataFrame:
        """scenario, probability, cost: each scenario's least cost, given the first stage."""
        return _frame(self._optional("scenario_costs", "two_stage=True"), self._names)

    @cached_property
    def repairs(self) -> pd.DataFrame:
        """scenario, name, bound, change, kind: how far each bound must move outwards."""
        table = self._optional("repairs", "repair=True")
        return _named(table, self._names, pc.equal(table["kind"], "constraint"))

    @cached_property
    def trajectory(self) -> pd.DataFrame:
        """scenario, name, step, value: what the closed loop did."""
        return _named(self._optional("trajectory", "simulate"), self._names, False)

    def _optional(self, table: str, needs: str) -> pa.Table:
        if table not in self._tables:
            raise AttributeError(f"this result has no {table}, which needs {needs}")
        return self._tables[table]

    @property
    def report(self) -> Path:
        """An HTML page, beside `run.json`. Unless `out` was given, it lasts as long as this object.

        For a small problem the first use makes it, by solving again.
        """
        if self._folder is None:
            raise RuntimeError("a pickled result has no report: solve with out=... to keep one")
        return self._folder().path / "report.html"

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self._tables, self._names, None)

    def __repr__(self) -> str:
        return repr(self.results)

    def _repr_html_(self) -> str:
        table = self.results.to_html(index=False, max_rows=20, na_rep="")
        if self._folder is None or not self.report.is_file():
            return table
        # Embedded, as a notebook's browser may not open a file, or be on another machine.
        page = html.escape(self.report.read_text(encoding="utf-8"))
        return (
            f"{table}<details><summary>Report: {html.escape(str(self.report))}</summary>"
            f'<iframe sandbox srcdoc="{page}" width="100%" height="600"></iframe></details>'
        )


def warm_start_tables(result: Result) -> dict[str, pa.Table] | None:
    """The statuses say which scenarios have diverged, and are no use as a start."""
    has_no_optimum = result.results["status"].isin(["infeasible", "unbounded"]).all()
    if has_no_optimum and "repairs" not in result._tables:
        warnings.warn("the warm start is not used, as it has no optimum", stacklevel=3)
        return None
    point = {name: result._optional(name, "solve") for name in ("solution", "prices")}
    return point | {"results": result._tables["results"]}


def _named(table: pa.Table, names: TypedNames, is_constraint: Any) -> pd.DataFrame:
    """A constraint may share its text with a variable, so each row must say which it is."""
    constraint = np.broadcast_to(np.asarray(is_constraint, bool), len(table))
    pieces = []
    for rows, kinds in ((constraint, ("constraint", "variable")), (~constraint, ("variable",))):
        if rows.any():
            at = np.flatnonzero(rows)
            pieces.append(names.restore(table["name"].take(at), *kinds).set_axis(at))
    return _frame(table, names, name=join(pieces)) if pieces else table.to_pandas(use_threads=False)


def _frame(table: pa.Table, names: TypedNames, **restored: pd.Series[Any]) -> pd.DataFrame:
    restored["scenario"] = names.restore(table["scenario"], "scenario")
    for title in table.column_names:
        is_text = table[title].type == pa.large_string()
        if is_text and title not in restored and names.has(kind_of_column(title)):
            restored[title] = names.restore(table[title], kind_of_column(title))
    return pd.DataFrame(
        {
            name: restored[name] if name in restored else table[name].to_pandas()
            for name in table.column_names
        }
    )

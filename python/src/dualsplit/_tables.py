"""A problem's frames as Arrow tables whose names are text."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa

from dualsplit._jvm import Jvm
from dualsplit._names import TypedNames, as_text, kind_defined, kind_of_column, normal_title
from dualsplit._options import listed

# The user's columns that the solver may read without being asked to keep them.
_MARKS = ("stage", "integer", "binary")


def as_arrow_tables(
    tables: Mapping[str, object], options: Mapping[str, str], jvm: Jvm
) -> tuple[dict[str, pa.Table], TypedNames]:
    for table in tables:
        if table not in jvm.input_tables:
            known = ", ".join(jvm.input_tables)
            raise ValueError(f"{table!r} is not the name of a table; the tables are {known}")
    keys, kept = ({*map(normal_title, listed(options, name))} for name in ("by", "keep"))
    converted, typed = {}, TypedNames()
    for table in (name for name in jvm.input_tables if name in tables):
        titles, arrays = [], []
        for title, cells in _columns(table, tables[table], keys | jvm.text_columns):
            column = normal_title(title)
            # Text can stand for a value of any type, and two tables may give a key two types.
            is_users = column in keys or (column in kept and not _is_numeric(cells))
            if column in jvm.text_columns or is_users:
                names = _as_series(cells)
                cells = as_text(names)
                for kind in (kind_defined(table, column), is_users and kind_of_column(column)):
                    if kind:
                        # The caller may change the frame before the result is read.
                        typed.add(kind, cells, names.copy())
            elif column in jvm.number_columns or column in kept or column in _MARKS:
                _warn_of_blanks(table, column, cells)
            else:
                # The solver needs only the title, to warn of it.
                cells = pa.nulls(len(cells))
            titles.append(title)
            arrays.append(_as_arrow(cells))
        converted[table] = pa.table(arrays, names=titles)
    return converted, typed


def _columns(table: str, frame: object, texts: set[str]) -> list[tuple[str, Any]]:
    if isinstance(frame, pd.DataFrame):
        levels = [name for name in frame.index.names if name and name not in frame.columns]
        flat = frame.reset_index(levels) if levels else frame
        columns: list[tuple[str, Any]] = [(str(title), cells) for title, cells in flat.items()]
        named = {normal_title(title) for title, _ in columns} & {"name", "value", "probability"}
        if isinstance(frame.index, pd.MultiIndex) and not named:
            own = [name for name in levels if normal_title(str(name)) in texts]
            columns = [
                column for column in columns if column[0] not in map(str, {*levels} - {*own})
            ]
            columns.append(("name", pd.Series(list(frame.index.droplevel(own)))))
        return columns
    if hasattr(frame, "__arrow_c_stream__") and not hasattr(frame, "sparkSession"):
        arrow = pa.table(frame)
        return list(zip(arrow.column_names, arrow.columns, strict=True))
    raise TypeError(
        f"table {table} is a {type(frame).__name__}, not a pandas or Arrow table."
        " For PySpark DataFrames use dualsplit.spark.solve."
    )


def _as_series(cells: Any) -> pd.Series[Any]:
    series: pd.Series[Any] = (
        cells if isinstance(cells, pd.Series) else cells.to_pandas(integer_object_nulls=True)
    )
    return series


def _is_numeric(cells: Any) -> bool:
    return pd.api.types.is_numeric_dtype(_as_series(cells))


def _warn_of_blanks(table: str, column: str, cells: Any) -> None:
    """In a table of changes a blank changes nothing. Elsewhere it is often a merge that failed."""
    is_change = table.endswith("_scenarios") or table == "steps"
    if column in ("value", "linear") and not is_change and isinstance(cells, pd.Series):
        blank = cells.isna().to_numpy().nonzero()[0]
        if len(blank):
            warnings.warn(
                f"{table}, row {blank[0] + 1}: {column} is NaN, here and in {len(blank) - 1} more"
                " rows, and counts as 0; write 0 where that is meant",
                stacklevel=4,
            )


def _as_arrow(cells: Any) -> Any:
    """In pandas, NaN is how a blank is written, and it becomes null."""
    if not isinstance(cells, pd.Series):
        return cells
    try:
        return pa.array(cells)
    except (pa.ArrowException, OverflowError):
        # As text, the solver can name the row that holds no number.
        return as_text(cells)

"""A problem's frames as Arrow tables whose names are text."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa

from dualsplit._jvm import Jvm
from dualsplit._names import TypedNames, as_text, kind_defined


def as_arrow_tables(
    tables: Mapping[str, object], jvm: Jvm
) -> tuple[dict[str, pa.Table], TypedNames]:
    for table in tables:
        if table not in jvm.input_tables:
            known = ", ".join(jvm.input_tables)
            raise ValueError(f"{table!r} is not the name of a table; the tables are {known}")
    converted, typed = {}, TypedNames()
    for table in (name for name in jvm.input_tables if name in tables):
        titles, arrays = [], []
        for title, cells in _columns(table, tables[table]):
            column = title.strip().lower()
            if column in jvm.text_columns:
                names = _as_series(cells)
                cells = as_text(names)
                if kind := kind_defined(table, column):
                    # The caller may change the frame before the result is read.
                    typed.add(kind, cells, names.copy())
            titles.append(title)
            arrays.append(_as_arrow(cells))
        converted[table] = pa.table(arrays, names=titles)
    return converted, typed


def _columns(table: str, frame: object) -> list[tuple[str, Any]]:
    if isinstance(frame, pd.DataFrame):
        levels = [name for name in frame.index.names if name and name not in frame.columns]
        flat = frame.reset_index(levels) if levels else frame
        return [(str(title), cells) for title, cells in flat.items()]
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


def _as_arrow(cells: Any) -> Any:
    """In pandas, NaN is how a blank is written, and it becomes null."""
    if not isinstance(cells, pd.Series):
        return cells
    try:
        return pa.array(cells)
    except (pa.ArrowException, OverflowError):
        # As text, the solver can name the row that holds no number.
        return as_text(cells)

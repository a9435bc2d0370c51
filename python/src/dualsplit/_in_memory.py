"""Solves a small problem without files, which would take several times as long as the solve."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

import pyarrow as pa

from dualsplit._jvm import kept_jvm
from dualsplit._result_tables import COLUMN_TYPES

# Parquet is faster than JSON for more.
_MAX_CELLS = 20_000
_JSON_TYPES = (pa.large_string(), pa.float64(), pa.null())


def solve_in_memory(
    tables: Mapping[str, pa.Table], start: Mapping[str, pa.Table] | None, options: Mapping[str, str]
) -> dict[str, pa.Table] | None:
    """The result tables, or None where the `solve` command is needed."""
    every = [*tables.values(), *(start or {}).values()]
    if sum(table.num_rows * table.num_columns for table in every) > _MAX_CELLS:
        return None
    if not all(map(_fits_json, every)):
        return None
    request: dict[str, Any] = {"options": options, "tables": _columns(tables)}
    if start is not None:
        request["start"] = _columns(start)
    answer = kept_jvm().solve_in_memory(json.dumps(request))
    if answer is None:
        return None
    return {name: _table(columns) for name, columns in json.loads(answer).items()}


def _fits_json(table: pa.Table) -> bool:
    distinct_titles = len(set(table.column_names)) == table.num_columns
    return distinct_titles and all(
        kind in _JSON_TYPES or pa.types.is_integer(kind) for kind in table.schema.types
    )


def _columns(tables: Mapping[str, pa.Table]) -> dict[str, Any]:
    return {name: table.to_pydict() for name, table in tables.items()}


def _table(columns: dict[str, list[Any]]) -> pa.Table:
    arrays = [
        pa.array(cells, COLUMN_TYPES[title], from_pandas=True) for title, cells in columns.items()
    ]
    return pa.table(arrays, names=list(columns))

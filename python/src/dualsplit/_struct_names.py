"""Tuple names in the Parquet files of a result that is kept: structs there, and text to the
solver.
"""

from __future__ import annotations

import os
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from dualsplit._names import TypedNames, as_text
from dualsplit._result_tables import part_files

_KINDS = {"solution": ("variable",), "prices": ("constraint", "variable")}


def write_struct_names(folder: Path, names: TypedNames) -> None:
    """A column stays text unless all names are tuples of one length and the same types."""
    for table, kinds in _KINDS.items():
        files = _parquet_files(folder, table) if names.has_tuples(*kinds) else []
        parts = [pq.ParquetFile(file).read() for file in files]
        given = [name for part in parts for name in names.restore(part["name"], *kinds)]
        if not all(isinstance(name, tuple) and len(name) == len(given[0]) for name in given):
            continue
        try:
            places = [pa.array(place) for place in zip(*given, strict=True)]
        except pa.ArrowException:
            continue
        structs = pa.StructArray.from_arrays(places, [f"_{at + 1}" for at in range(len(places))])
        for file, part in zip(files, parts, strict=True):
            own, structs = structs[: len(part)], structs[len(part) :]
            draft = file.with_name(f".{file.name}.draft")
            pq.write_table(part.set_column(part.column_names.index("name"), "name", own), draft)
            draft.replace(file)


def _parquet_files(folder: Path, table: str) -> list[Path]:
    return [file for file in part_files(folder, table) if file.suffix == ".parquet"]


def has_struct_names(folder: str | os.PathLike[str]) -> bool:
    files = [file for table in _KINDS for file in _parquet_files(Path(folder), table)[:1]]
    schemas = [schema for schema in map(pq.read_schema, files) if "name" in schema.names]
    return any(pa.types.is_struct(schema.field("name").type) for schema in schemas)


def with_text_names(folder: str | os.PathLike[str]) -> dict[str, pa.Table]:
    """The solution and prices, to start from."""
    tables = {}
    for table in _KINDS:
        whole = pa.concat_tables(
            pq.ParquetFile(file).read() for file in part_files(Path(folder), table)
        )
        texts = as_text(whole["name"].to_pandas())
        tables[table] = whole.set_column(whole.column_names.index("name"), "name", texts)
    return tables

"""The result tables as Arrow tables whose names are text."""

from __future__ import annotations

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

_TABLES = ("results", "solution", "prices", "certificate", "conflicts")
_TEXT = ("scenario", "name", "status", "worst_constraint", "kind", "side")
_COUNTS = ("rounds", "step")
_MEASURES = ("objective", "dual_bound", "violation")
_NUMBERS = (*_MEASURES, "value", "reduced_cost", "activity", "price", "change")
COLUMN_TYPES = (
    dict.fromkeys(_TEXT, pa.large_string())
    | dict.fromkeys(_COUNTS, pa.int64())
    | dict.fromkeys(_NUMBERS, pa.float64())
)

# CSV results have an apostrophe before a name that a spreadsheet would take for a formula.
_FORMULA_GUARD = r"^'([' ]*[-=+@\t\r\n])"


def read_result(folder: Path) -> dict[str, pa.Table]:
    return {name: _read_table(folder, name) for name in _TABLES}


def _read_table(folder: Path, name: str) -> pa.Table:
    """CSV or Parquet, in one file or in parts."""
    parts = [path for path in folder.iterdir() if path.name in (f"{name}.csv", f"{name}.parquet")]
    return pa.concat_tables(map(_read_part, parts or sorted((folder / name).glob("part-*"))))


def _read_part(file: Path) -> pa.Table:
    if file.suffix == ".parquet":
        with pq.ParquetFile(file) as parquet:
            table = parquet.read()
        return table.cast(pa.schema((name, COLUMN_TYPES[name]) for name in table.column_names))
    table = pyarrow.csv.read_csv(
        file,
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            column_types=COLUMN_TYPES, null_values=[""], strings_can_be_null=True
        ),
    )
    columns = [
        pc.replace_substring_regex(cells, _FORMULA_GUARD, r"\1") if name in _TEXT else cells
        for name, cells in zip(table.column_names, table.columns, strict=True)
    ]
    return pa.table(columns, names=table.column_names)

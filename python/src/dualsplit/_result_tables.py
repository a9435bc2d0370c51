"""The result tables as Arrow tables whose names are text."""

from __future__ import annotations

import json
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet as pq

_TEXT = ("scenario", "name", "status", "worst_constraint", "kind", "side", "message", "bound")
_COUNTS = ("rounds", "step")
_MEASURES = ("objective", "dual_bound", "violation", "probability", "cost", "certificate")
_NUMBERS = (*_MEASURES, "value", "reduced_cost", "activity", "price", "change")
COLUMN_TYPES = (
    dict.fromkeys(_TEXT, pa.large_string())
    | dict.fromkeys(_COUNTS, pa.int64())
    | dict.fromkeys(_NUMBERS, pa.float64())
)

# CSV results have an apostrophe before a name that a spreadsheet would take for a formula.
_FORMULA_GUARD = r"^'([' ]*[-=+@\t\r\n])"


def read_result(folder: Path) -> dict[str, pa.Table]:
    """Every table that `run.json` lists."""
    record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    names = {Path(file).parts[0].split(".")[0] for file in record["files"]}
    keys = [title for title in record["settings"]["by"].split(",") if title]
    # A kept column may have the title of another table's own.
    kept = dict.fromkeys(
        ("solution", "prices", "trajectory"), record["settings"]["keep"].split(",")
    )
    tables = {
        name: pa.concat_tables(
            _read_part(file, {*keys, *kept.get(name, [])}) for file in part_files(folder, name)
        )
        for name in names - {"run", "report", "history", "auxiliary", "repair_prices"}
    }
    # The results are always CSV, so the keys have their types from another table.
    results = tables["results"]
    for at, key in enumerate(keys):
        results = results.set_column(at, key, results[key].cast(tables["solution"][key].type))
    return tables | {"results": results}


def part_files(folder: Path, name: str) -> list[Path]:
    """CSV or Parquet, in one file or in parts."""
    whole = [
        file for file in (folder / f"{name}.csv", folder / f"{name}.parquet") if file.is_file()
    ]
    return whole[:1] or sorted((folder / name).glob("part-*"))


def _read_part(file: Path, users: set[str]) -> pa.Table:
    if file.suffix == ".parquet":
        with pq.ParquetFile(file) as parquet:
            table = parquet.read()
        kinds = [
            (field.name, field.type if field.name in users else COLUMN_TYPES[field.name])
            for field in table.schema
        ]
        return table.cast(
            pa.schema(
                (name, pa.large_string() if kind == pa.string() else kind) for name, kind in kinds
            )
        )
    table = pyarrow.csv.read_csv(
        file,
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            column_types=COLUMN_TYPES | dict.fromkeys(users, pa.large_string()),
            null_values=[""],
            strings_can_be_null=True,
        ),
    )
    columns = [
        pc.replace_substring_regex(cells, _FORMULA_GUARD, r"\1")
        if cells.type == pa.large_string()
        else cells
        for cells in table.columns
    ]
    return pa.table(columns, names=table.column_names)

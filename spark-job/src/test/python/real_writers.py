"""Writes test problems with the programs that users write them with, for RealWritersTest.

Usage: real_writers.py FOLDER. Each entry of FOLDER/problems, FOLDER/refused and FOLDER/labels is
one input.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import dask.dataframe as dd
import pandas as pd
import pulp
import pyarrow as pa
import pyarrow.dataset as ds
import pyomo.environ as pyo
from pyspark.sql import SparkSession

Writer = Callable[[pd.DataFrame, str], object]

# Minimise x²/2 + y²/2 with x + y at least 2 or 4: the objectives are 1 and 4.
NAMES = ['pipe 5", a\\b', "é"]
TABLES = {
    "variables": pd.DataFrame({"name": NAMES, "quadratic": 1.0, "upper": [None, 9.0]}),
    "constraints": pd.DataFrame({"name": ["need"], "lower": [0.0]}),
    "coefficients": pd.DataFrame({"constraint": "need", "variable": NAMES, "value": 1}),
    "constraint_scenarios": pd.DataFrame(
        {"scenario": ["dry/hot: 5%", "wet"], "name": "need", "lower": [2.0, 4.0]}
    ),
}


def write_tables(folder: Path, write: Writer) -> None:
    folder.mkdir(parents=True)
    for name, table in TABLES.items():
        write(table, str(folder / name))


def keys(table: pd.DataFrame) -> list[str]:
    """The columns to partition by: two levels where there are scenarios."""
    return ["scenario", "name"] if "scenario" in table else list(table.columns[:1])


def with_total(table: pd.DataFrame) -> pd.DataFrame:
    if "quadratic" not in table:
        return table
    indexed = table.set_index("name")
    indexed.loc["Total"] = indexed.sum()
    return indexed.reset_index()


def write_with_pandas(root: Path) -> None:
    writers: dict[str, Writer] = {
        "pandas-csv": lambda t, p: t.to_csv(f"{p}.csv"),
        "pandas-bz2": lambda t, p: t.to_csv(f"{p}.csv.bz2", index=False),
        "pandas-xz": lambda t, p: t.to_csv(f"{p}.csv.xz", index=False),
        "pandas-total": lambda t, p: with_total(t).to_csv(f"{p}.csv"),
        "pandas-index": lambda t, p: t.set_index(keys(t)).to_parquet(f"{p}.parquet"),
        "pandas-unnamed-index": lambda t, p: t.set_axis(list("ab")[: len(t)]).to_parquet(
            f"{p}.parquet.gzip", compression="gzip"
        ),
        "pandas-categories": lambda t, p: t.astype(dict.fromkeys(keys(t), "category")).to_parquet(
            f"{p}.parquet"
        ),
        "pandas-partitions": lambda t, p: t.to_parquet(p, partition_cols=keys(t)),
        "arrow-csv-partitions": lambda t, p: ds.write_dataset(
            pa.table(t), p, format="csv", partitioning=keys(t), partitioning_flavor="hive"
        ),
        "dask-csv": lambda t, p: dd.from_pandas(t, npartitions=2).to_csv(p),
        "dask-parquet": lambda t, p: dd.from_pandas(t, npartitions=2).to_parquet(
            p, write_metadata_file=True
        ),
    }
    for name, write in writers.items():
        write_tables(root / "problems" / name, write)
    write_tables(
        root / "refused" / "arrow-bare-partitions",
        lambda t, p: ds.write_dataset(pa.table(t), p, format="parquet", partitioning=keys(t)),
    )
    # Each part records the range of the whole frame, so the names of its rows are lost.
    split = root / "refused" / "pandas-split-range"
    split.mkdir()
    variables = pd.DataFrame({"subsystem": ["a", "b"], "linear": 1.0}).rename_axis("name")
    variables.to_parquet(split / "variables", partition_cols=["subsystem"])
    write_tables(
        root / "refused" / "dask-one-header",
        lambda t, p: dd.from_pandas(t, npartitions=2).to_csv(
            p, index=False, header_first_partition_only=True
        ),
    )


def write_labels(root: Path) -> None:
    """Typed names, each beside the text that pandas gives it."""
    labels = {
        f"period-{freq}": pd.period_range("1969-12-25", periods=9, freq=freq)
        for freq in ["Y", "Y-JUN", "Q", "Q-MAR", "M", "W", "W-WED", "W-SAT", "D", "h", "15min", "s"]
    } | {
        "timestamps": pd.date_range("2024-03-01 06:00", periods=3, freq="h"),
        "instants": pd.date_range("2024-10-27", periods=3, freq="h", tz="UTC"),
        "durations": pd.to_timedelta([-1, 0, 30], unit="h"),
        "floats": pd.Index([0.05, 0.1 + 0.2, -1.5]),
        "range": pd.RangeIndex(10, 40, 10),
    }
    for name, index in labels.items():
        folder = root / "labels" / name
        folder.mkdir(parents=True)
        table = pd.DataFrame({"subsystem": [str(label) for label in index]}, index=index)
        table.attrs["unknown"] = float("nan")
        table.rename_axis("name").to_parquet(folder / "variables.parquet")


def write_with_spark(root: Path) -> None:
    spark = (
        SparkSession.builder.master("local[1]")
        .config("spark.ui.enabled", "false")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.sql.warehouse.dir", str(root / "warehouse"))
        .getOrCreate()
    )
    for name, table in TABLES.items():
        out = spark.createDataFrame(pa.table(table)).repartition(3).write
        out.parquet(str(root / "problems/spark-parquet" / name))
        for codec in ["none", "gzip", "bzip2", "deflate"]:
            out.csv(str(root / f"problems/spark-{codec}" / name), header=True, compression=codec)
        out.csv(str(root / "refused/spark-snappy-csv" / name), header=True, compression="snappy")
        frame = spark.createDataFrame(pa.table(table))
        frame.write.csv(str(root / "refused/spark-no-header" / name))
        frame.write.orc(str(root / "refused/spark-orc" / name))
        # Partitioned by plain names only, as a JVM in the C locale cannot name other files.
        by = keys(table) if "scenario" in table else []
        frame.write.partitionBy(by).parquet(str(root / "problems/spark-partitions" / name))
    spark.stop()


def write_models(root: Path) -> None:
    """Maximise 3x + 2n + b with x + n + b at most 10: 27 when n and b are relaxed."""
    model = pulp.LpProblem("mix", pulp.LpMaximize)
    x = model.add_variable("x", 0, 7)
    n = model.add_variable("n", 0, cat="Integer")
    b = model.add_variable("b", cat="Binary")
    model += 3 * x + 2 * n + b
    model += x + n + b <= 10
    model.writeMPS(root / "pulp.mps")
    model.writeMPS(root / "pulp-objsense.mps", with_objsense=True)
    model.writeLP(root / "pulp.lp")

    # The maximum of 3x + 3y - x² - xy - y² + 5 is 8.
    qp = pyo.ConcreteModel()
    qp.x = pyo.Var()
    qp.y = pyo.Var(bounds=(0, 4))
    gain = 3 * qp.x + 3 * qp.y - qp.x**2 - qp.x * qp.y - qp.y**2 + 5
    qp.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
    qp.room = pyo.Constraint(expr=(-1, qp.x + qp.y, 6))
    qp.write(str(root / "pyomo.mps"))
    qp.write(str(root / "pyomo.lp"))


if __name__ == "__main__":
    for step in (write_with_pandas, write_labels, write_models, write_with_spark):
        step(Path(sys.argv[1]))

"""Solves a problem whose tables are PySpark DataFrames, on the executors of the caller's session.

The session needs the solver's jar:

    SparkSession.builder.config("spark.jars", dualsplit.spark.JAR).getOrCreate()
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from py4j.java_gateway import JavaClass
from py4j.protocol import Py4JJavaError
from pyspark.errors import IllegalArgumentException
from pyspark.sql import DataFrame, SparkSession

from dualsplit import _installation
from dualsplit._names import NameKind
from dualsplit._options import spelled
from dualsplit._spark_names import NameTypes, with_readable_names

__all__ = ["JAR", "Result", "solve"]

JAR = str(_installation.JAR)

_ADD_THE_JAR = (
    'Build the first session of this Python process with .config("spark.jars",'
    f" dualsplit.spark.JAR), or start it with --jars {JAR}"
)


class Result:
    """The tables of `dualsplit.Result`, as DataFrames. They can be read until this is closed."""

    def __init__(self, spark: SparkSession, answers: Any, types: NameTypes) -> None:
        self._answers = answers
        results = DataFrame(answers.results(), spark)
        # With no scenario named in any row, the one scenario is "base" whatever the column's type.
        named = types.has("scenario") and results.where(results.scenario == "base").isEmpty()
        scenario = {"scenario": types.restore("scenario", "scenario")} if named else {}

        def typed(frame: Any, *kinds: NameKind, column: str = "name") -> DataFrame:
            restored = scenario | {column: types.restore(column, *kinds)}
            return DataFrame(frame, spark).withColumns(restored)

        # The rows of a control problem are named after its variables.
        rows: NameKind = "constraint" if types.has("constraint") else "variable"
        self.results = typed(answers.results(), rows, "variable", column="worst_constraint")
        self.solution = typed(answers.solution(), "variable")
        self.prices = typed(answers.prices(), rows)
        self.certificate = typed(answers.certificate(), rows, "variable")
        self.conflicts = typed(answers.conflicts(), rows, "variable")

    def close(self) -> None:
        """Frees the stored answers. The session goes on."""
        self._answers.close()

    def __enter__(self) -> Result:
        return self

    def __exit__(self, *raised: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return "\n".join(map(repr, self.results.take(20)))


def solve(
    spark: SparkSession,
    tables: Mapping[str, DataFrame],
    *,
    warm_start: Result | None = None,
    **options: object,
) -> Result:
    """Solves every scenario of a problem. No row passes through Python.

    Args:
        spark: a classic session, not one of Spark Connect.
        tables: a dict from table name to DataFrame.
        warm_start: an earlier result that is still open.
        options: those of the command line, with underscores, but none about files or the engine.

    Raises:
        ValueError: the tables or options cannot be used.
        RuntimeError: the session cannot run DualSplit.
    """
    jvm = _jvm_with_jar(spark)
    frames = dict(tables)
    for table, frame in frames.items():
        if not isinstance(frame, DataFrame):
            raise TypeError(
                f"table {table} is a {type(frame).__module__}.{type(frame).__name__}, not a PySpark"
                " DataFrame. For pandas and Arrow tables use dualsplit.solve."
            )
    types = NameTypes(frames)
    if warm_start is not None:
        frames |= {"solution": warm_start.solution, "prices": warm_start.prices}
    with _translated_failures(jvm):
        solver = jvm.org.dualsplit.spark.SparkSolver(spark._jsparkSession)
        for name, value in spelled(options).items():
            solver.option(name, value)
        for table, frame in frames.items():
            solver.table(str(table), with_readable_names(frame)._jdf)
        answers = solver.solve()
    try:
        for warning in answers.warnings():
            warnings.warn(warning, stacklevel=2)
        return Result(spark, answers, types)
    except BaseException:
        answers.close()
        raise


def _jvm_with_jar(spark: SparkSession) -> Any:
    """PySpark has no public way to its JVM. Every library with a jar uses these attributes."""
    if type(spark).__module__.startswith("pyspark.sql.connect"):
        raise RuntimeError(
            "DualSplit needs a classic Spark session, as Spark Connect has no RDDs. Build one with"
            " .master(...) in place of .remote(...), or write the tables and use spark-submit."
        )
    if not isinstance(spark, SparkSession):
        raise TypeError(f"the first argument must be a SparkSession, not {type(spark).__name__}")
    jvm: Any = spark._jvm
    if not isinstance(jvm.org.dualsplit.spark.SparkSolver, JavaClass):
        raise RuntimeError(f"DualSplit's jar is not on the driver's class path. {_ADD_THE_JAR}")
    return jvm


@contextmanager
def _translated_failures(jvm: Any) -> Iterator[None]:
    solving_thread = jvm.java.lang.Thread.currentThread()
    try:
        yield
    except IllegalArgumentException as error:
        raise ValueError(str(error)) from None
    except Py4JJavaError as error:
        if "ClassNotFoundException: org.dualsplit" in str(error):
            raise RuntimeError(f"The executors lack DualSplit's jar. {_ADD_THE_JAR}") from error
        raise
    except KeyboardInterrupt:
        # PySpark cancels the jobs that are running, but the solve would submit the next round.
        solving_thread.interrupt()
        raise

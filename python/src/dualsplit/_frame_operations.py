"""The few operations on frames that `Model` is written in, for pandas and for PySpark."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, Literal, Protocol

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dualsplit._names import as_text

Frame = Any
Formula = Callable[[Callable[[str], Any]], Any]
"""Makes a column, given the way to get the others by title."""

MAX_SHOWN = 5
SPECIAL = r"([\\,])"
"""What a backslash escapes in the keys of a name, so that different keys have different names."""


class FrameOperations(Protocol):
    is_lazy: bool

    def select(
        self, frame: Frame, titles: Sequence[str], **numbers: str | float | Formula
    ) -> Frame:
        """Some columns, and more that hold numbers: a column's, a constant or a formula's."""

    def rename(self, frame: Frame, titles: dict[str, str]) -> Frame: ...

    def join(
        self, left: Frame, right: Frame, on: Sequence[str], how: Literal["inner", "anti"] = "inner"
    ) -> Frame: ...

    def stack(self, frames: Sequence[Frame]) -> Frame: ...

    def total(self, frame: Frame, by: Sequence[str], column: str) -> Frame: ...

    def where(self, frame: Frame, holds: Formula) -> Frame: ...

    def blank(self, frame: Frame, titles: Sequence[str]) -> Frame:
        """The rows with a null or NaN in any of the columns."""

    def named(self, frame: Frame, title: str, family: str, keys: Sequence[str]) -> Frame:
        """Adds the column of names, such as ship[Lyon,3]."""

    def ranked(self, frame: Frame, key: str) -> Frame:
        """A key's distinct values, each with its `_rank` from 0 and their `_count`."""

    def first(self, frame: Frame, title: str) -> list[str]:
        """The first few cells of a column."""


class PandasOperations:
    is_lazy = False

    def select(
        self, frame: Frame, titles: Sequence[str], **numbers: str | float | Formula
    ) -> Frame:
        made = {
            title: frame[source]
            if isinstance(source, str)
            else source(frame.get)
            if callable(source)
            else source
            for title, source in numbers.items()
        }
        return frame[list(titles)].assign(**made).astype(dict.fromkeys(made, float))

    def rename(self, frame: Frame, titles: dict[str, str]) -> Frame:
        return frame.rename(columns=titles)

    def join(
        self, left: Frame, right: Frame, on: Sequence[str], how: Literal["inner", "anti"] = "inner"
    ) -> Frame:
        if how == "inner":
            return left.merge(right, on=list(on))
        marked = left.merge(right[list(on)].drop_duplicates(), "left", list(on), indicator=True)
        return marked[marked.pop("_merge") == "left_only"]

    def stack(self, frames: Sequence[Frame]) -> Frame:
        return pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)

    def total(self, frame: Frame, by: Sequence[str], column: str) -> Frame:
        return frame.groupby(list(by), as_index=False, observed=True, sort=False)[column].sum()

    def where(self, frame: Frame, holds: Formula) -> Frame:
        return frame[holds(frame.get)]

    def blank(self, frame: Frame, titles: Sequence[str]) -> Frame:
        return frame[frame[list(titles)].isna().any(axis=1)]

    def named(self, frame: Frame, title: str, family: str, keys: Sequence[str]) -> Frame:
        if not keys:
            return frame.assign(**{title: family})
        cells = [
            pc.replace_substring_regex(as_text(frame[key]).fill_null(""), SPECIAL, r"\\\1")
            for key in keys
        ]
        comma, start, end, nothing = pa.array([",", f"{family}[", "]", ""], pa.large_string())
        names = pc.binary_join_element_wise(
            start, pc.binary_join_element_wise(*cells, comma), end, nothing
        )
        return frame.assign(**{title: pd.array(names, "string[pyarrow]")})

    def ranked(self, frame: Frame, key: str) -> Frame:
        values = frame[[key]].drop_duplicates().sort_values(key)
        return values.assign(_rank=range(len(values)), _count=len(values))

    def first(self, frame: Frame, title: str) -> list[str]:
        return list(frame[title].iloc[:MAX_SHOWN])


class SparkOperations:
    is_lazy = True

    def __init__(self) -> None:
        from pyspark.sql import functions

        self._functions = functions

    def _column(self, title: str) -> Any:
        return self._functions.col("`" + title.replace("`", "``") + "`")

    def select(
        self, frame: Frame, titles: Sequence[str], **numbers: str | float | Formula
    ) -> Frame:
        made = {
            title: self._column(source)
            if isinstance(source, str)
            else source(self._column)
            if callable(source)
            else self._functions.lit(float(source))
            for title, source in numbers.items()
        }
        return frame.select(
            *map(self._column, titles),
            *(cells.cast("double").alias(title) for title, cells in made.items()),
        )

    def rename(self, frame: Frame, titles: dict[str, str]) -> Frame:
        return frame.toDF(*(titles.get(title, title) for title in frame.columns))

    def join(
        self, left: Frame, right: Frame, on: Sequence[str], how: Literal["inner", "anti"] = "inner"
    ) -> Frame:
        return left.join(right, list(on), how)

    def stack(self, frames: Sequence[Frame]) -> Frame:
        return reduce(lambda some, more: some.unionByName(more), frames)

    def total(self, frame: Frame, by: Sequence[str], column: str) -> Frame:
        return frame.groupBy(*map(self._column, by)).agg(self._functions.sum(column).alias(column))

    def where(self, frame: Frame, holds: Formula) -> Frame:
        return frame.where(holds(self._column))

    def blank(self, frame: Frame, titles: Sequence[str]) -> Frame:
        types = dict(frame.dtypes)
        tests = [self._column(title).isNull() for title in titles]
        tests += [
            self._functions.isnan(self._column(title))
            for title in titles
            if types[title] in ("float", "double")
        ]
        return frame.where(reduce(lambda some, more: some | more, tests))

    def named(self, frame: Frame, title: str, family: str, keys: Sequence[str]) -> Frame:
        functions = self._functions
        cells = [
            functions.regexp_replace(self._column(key).cast("string"), SPECIAL, r"\\$1")
            for key in keys
        ]
        index = (
            [functions.lit("["), functions.concat_ws(",", *cells), functions.lit("]")]
            if keys
            else []
        )
        return frame.withColumn(title, functions.concat(functions.lit(family), *index))

    def ranked(self, frame: Frame, key: str) -> Frame:
        functions = self._functions
        values = frame.agg(
            functions.array_sort(functions.collect_set(self._column(key))).alias("_values")
        )
        return values.select(
            functions.posexplode("_values").alias("_rank", key),
            functions.size("_values").alias("_count"),
        )

    def first(self, frame: Frame, title: str) -> list[str]:
        return [row[title] for row in frame.take(MAX_SHOWN)]


def operations_for(frame: object) -> FrameOperations:
    if isinstance(frame, pd.DataFrame):
        return PandasOperations()
    if hasattr(frame, "sparkSession"):
        return SparkOperations()
    raise TypeError(f"a pandas or PySpark DataFrame is needed, not {type(frame).__name__}")

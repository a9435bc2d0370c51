"""The solver knows names as text. This gives the columns of its DataFrames their types back."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from pyspark.sql import Column, DataFrame, functions
from pyspark.sql.types import (
    ArrayType,
    BinaryType,
    DataType,
    IntegralType,
    LongType,
    NullType,
    StringType,
    StructField,
    StructType,
)

from dualsplit._names import NameKind, kind_defined, normal_title

# JSON would otherwise drop the microseconds.
_JSON = {
    "timestampFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
    "timestampNTZFormat": "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
}


def column_of(title: str) -> Column:
    return functions.col("`" + title.replace("`", "``") + "`")


def with_readable_names(frame: DataFrame, users: set[str]) -> DataFrame:
    """Structs, arrays and bytes as text that can be parsed again. The solver reads other types,
    and gives the columns in `users` their types back itself."""
    texts = {}
    for field in (field for field in frame.schema if normal_title(field.name) not in users):
        cells = column_of(field.name)
        if isinstance(field.dataType, (StructType, ArrayType)):
            texts[field.name] = functions.to_json(cells.cast(_by_position(field.dataType)), _JSON)
        elif isinstance(field.dataType, BinaryType):
            texts[field.name] = functions.hex(cells)
    return frame.withColumns(texts) if texts else frame


def _by_position(kind: DataType) -> DataType:
    """So that two tables may call the fields of a name differently."""
    if isinstance(kind, StructType):
        return StructType(
            [StructField(str(at), _by_position(field.dataType)) for at, field in enumerate(kind)]
        )
    return ArrayType(_by_position(kind.elementType)) if isinstance(kind, ArrayType) else kind


def _nullable(kind: DataType) -> DataType:
    """Spark casts to no type that forbids nulls."""
    if isinstance(kind, StructType):
        return StructType([StructField(field.name, _nullable(field.dataType)) for field in kind])
    return ArrayType(_nullable(kind.elementType)) if isinstance(kind, ArrayType) else kind


class NameTypes:
    """The types that a problem's tables give to names."""

    def __init__(self, tables: Mapping[str, DataFrame]) -> None:
        self._types: dict[NameKind, list[DataType]] = {}
        for table, frame in tables.items():
            types = {field.name.strip().lower(): field.dataType for field in frame.schema}
            if "scenario" in types or "step" in types:
                # Such a table only refers to names, perhaps by another type.
                types.pop("name", None)
            for column, stored in types.items():
                if (kind := kind_defined(table, column)) and not isinstance(stored, NullType):
                    self._types.setdefault(kind, []).append(_nullable(stored))

    def has(self, kind: NameKind) -> bool:
        return kind in self._types

    def restore(self, column: str, *kinds: NameKind) -> Column:
        """A column that holds names of these kinds. It stays text where their types differ."""
        kind = _common(stored for each in kinds for stored in self._types.get(each, []))
        text = functions.col(column)
        if isinstance(kind, (StructType, ArrayType)):
            schema = _by_position(kind)
            assert isinstance(schema, (StructType, ArrayType))
            return functions.from_json(text, schema, _JSON).cast(kind)
        return functions.unhex(text) if isinstance(kind, BinaryType) else text.cast(kind)


def _common(given: Iterable[DataType]) -> DataType:
    types = list(given)
    if len({_by_position(kind).json() for kind in types}) == 1:
        return types[0]
    whole = types and all(isinstance(kind, IntegralType) for kind in types)
    return LongType() if whole else StringType()

"""The solver knows names as text. This turns typed names into text, and back."""

from __future__ import annotations

import datetime
import decimal
import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

NameKind = str
"""One of "scenario", "constraint" and "variable", or what `kind_of_column` gives."""


def kind_of_column(title: str) -> NameKind:
    """The kind of the cells of a key or of a column that is kept."""
    return f"column {normal_title(title)}"


def normal_title(title: str) -> str:
    """A title as the solver matches it."""
    return re.sub(r"[\s_-]+", "_", title.strip().lower())


def kind_defined(table: str, column: str) -> NameKind | None:
    """Which of a result's names this column can give. States, inputs and outputs are variables."""
    if column == "scenario":
        return "scenario"
    if column == "name":
        return "constraint" if table.startswith("constraint") else "variable"
    return None


def as_text(names: pd.Series[Any]) -> pa.Array:
    """Equal values get the same text whatever their types, so that tables join as in files."""
    if pd.api.types.is_integer_dtype(names) or isinstance(names.dtype, pd.StringDtype):
        return pa.array(names).cast(pa.large_string())
    if names.dtype == object or isinstance(names.dtype, pd.ArrowDtype):
        names = pd.Series([_hashable(name) for name in names], dtype=object)
    codes, distinct = names.factorize()
    texts = pa.array([_text(value) for value in distinct], pa.large_string())
    return texts.take(pa.array(codes, mask=codes < 0))


def _hashable(value: object) -> object:
    """Arrow gives a struct as a dict, and a list as a list or an array."""
    if isinstance(value, dict):
        return tuple(map(_hashable, value.values()))
    return tuple(map(_hashable, value)) if isinstance(value, (list, np.ndarray)) else value


def _text(value: object) -> str:
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, (float, np.floating)):
        return np.format_float_positional(value + 0, trim="-")
    if isinstance(value, decimal.Decimal):
        return f"{value.normalize(decimal.Context(decimal.MAX_PREC)):f}"
    if isinstance(value, datetime.datetime) and value.tzinfo is not None:
        return str(value.astimezone(datetime.timezone.utc))
    if isinstance(value, tuple):
        # The text of a NumPy number within a tuple would name its type.
        return repr(tuple(map(_text, value)))
    return str(value)


class TypedNames:
    """The names of a problem as the caller gave them."""

    def __init__(self) -> None:
        self._columns: dict[NameKind, list[tuple[pa.Array, pd.Series[Any]]]] = {}

    def add(self, kind: NameKind, texts: pa.Array, names: pd.Series[Any]) -> None:
        self._columns.setdefault(kind, []).append((texts, names))

    def has(self, kind: NameKind) -> bool:
        return kind in self._columns

    def has_tuples(self, *kinds: NameKind) -> bool:
        columns = [names for kind in kinds for _, names in self._columns.get(kind, [])]
        return any(len(names) and isinstance(names.iloc[0], tuple) for names in columns)

    def restore(self, texts: pa.Array, *kinds: NameKind) -> pd.Series[Any]:
        """Each text's first match among the kinds, in order. One with no match stays text."""
        pieces = []
        left = np.arange(len(texts))
        for known, names in (column for kind in kinds for column in self._columns.get(kind, [])):
            match = pc.index_in(texts.take(left), known, skip_nulls=True)
            positions = match.fill_null(-1).to_numpy()
            found = positions >= 0
            if found.any():
                pieces.append(names.iloc[positions[found]].set_axis(left[found]))
                left = left[~found]
            if len(left) == 0:
                break
        if pieces and texts.take(left).null_count == len(left):
            # Blanks leave the others their type, where it has a blank. Integers would turn float.
            blankable = [
                piece.astype(object) if piece.dtype.kind in "iub" and len(left) else piece
                for piece in pieces
            ]
            return _joined(blankable).reindex(np.arange(len(texts))).reset_index(drop=True)
        if len(left) or not pieces:
            pieces.append(texts.take(left).to_pandas().set_axis(left))
        return join(pieces)


def join(pieces: list[pd.Series[Any]]) -> pd.Series[Any]:
    """One column from pieces that are indexed by row. No piece's values change their type."""
    return _joined(pieces).reset_index(drop=True)


def _joined(pieces: list[pd.Series[Any]]) -> pd.Series[Any]:
    if len(pieces) == 1:
        return pieces[0]
    if any(piece.dtype != pieces[0].dtype for piece in pieces):
        pieces = [piece.astype(object) for piece in pieces]
    joined: pd.Series[Any] = pd.concat(pieces)
    return joined.sort_index()

"""Families of linear expressions, one for each key, held in frames."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, TypeAlias

from dualsplit._frame_operations import Formula, Frame, FrameOperations, operations_for

ALL = "_all"
"""A key that every frame has, with one value, so that a family with no keys is no special case."""

Operand: TypeAlias = "Expression | float"


class KeyChecks:
    """Frames that must be empty. pandas is checked at once, and PySpark in one job at the end."""

    def __init__(self, frame: object) -> None:
        self.operations: FrameOperations = operations_for(frame)
        self._pending: list[Frame] = []
        self._key_sets: dict[tuple[int, tuple[str, ...]], tuple[Frame, object]] = {}

    def key_set(self, frame: Frame, keys: Sequence[str]) -> object:
        """The same object for the same keys of a lazy frame. A pandas frame may have changed."""
        if not self.operations.is_lazy:
            return object()
        return self._key_sets.setdefault((id(frame), tuple(keys)), (frame, object()))[1]

    def require_empty(self, frame: Frame, keys: Sequence[str], fault: str) -> None:
        label = f"{fault}, at ({', '.join(keys)}) = " if keys else fault
        shown = self.operations.named(frame, "_fault", label, keys)
        self._pending.append(self.operations.select(shown, ["_fault"]))
        if not self.operations.is_lazy:
            self.run()

    def run(self) -> None:
        if self._pending:
            faults = self.operations.first(self.operations.stack(self._pending), "_fault")
            # A lazy fault stays, as the expression that has it may be in the model.
            if not (faults and self.operations.is_lazy):
                self._pending.clear()
            if faults:
                raise ValueError("\n".join(faults))

    def keyed(self, frame: Frame, keys: Sequence[str], what: str, **numbers: str | float) -> Frame:
        """A user's frame cut down to its keys, which must each be in one row, and some numbers."""
        if type(operations_for(frame)) is not type(self.operations):
            raise TypeError(f"{what}: a model's frames must be all of pandas or all of PySpark")
        for title in (*keys, *(source for source in numbers.values() if isinstance(source, str))):
            if title not in frame.columns:
                raise ValueError(
                    f"{what}: there is no column {title!r}, only {list(frame.columns)}"
                )
        own = self.operations.select(frame, keys, **numbers, _all=0)
        if (id(frame), tuple(keys)) in self._key_sets:
            return own
        self.key_set(frame, keys)
        if keys:
            self.require_empty(self.operations.blank(own, keys), keys, f"{what} has a blank key")
        ones = self.operations.select(own, [*keys, ALL], _rows=1)
        counts = self.operations.total(ones, [*keys, ALL], "_rows")
        self.require_empty(
            self.operations.where(counts, lambda c: c("_rows") > 1),
            keys,
            f"{what} has several rows",
        )
        return own


@dataclass(frozen=True, eq=False)
class IndexFacts:
    """What is known of one frame of keys without running it.

    Spark's plan would otherwise double with each sum, for joins that can change nothing.
    """

    index: Frame
    key_set: object
    """Frames with the same object here have the same keys."""
    is_zero: bool


@dataclass(frozen=True, eq=False, repr=False)
class Expression:
    """One linear expression for each key. `Model` makes them, and they combine by their keys.

    In a sum or comparison both sides must have the same keys, or one side some of the other's key
    columns. In a product one side must be data, and every key of the other must be in it. A key
    that finds no partner is an error, unless the side that lacks it is marked with `or_zero`.
    """

    keys: tuple[str, ...]
    _label: str
    _checks: KeyChecks
    _index: Frame
    """The keys, with `_constant`."""
    _terms: Frame | None = None
    """The keys, with `_variable` and `_value`."""
    _curvature: int = 0
    """1 where it stands for a convex function, and is exact only if it is minimised; −1 if
    concave.
    """
    _is_zero_elsewhere: bool = False
    _known: IndexFacts | None = None

    # Without this, NumPy would take a product with one of its numbers for an array's.
    __array_ufunc__ = None

    def __repr__(self) -> str:
        return f"<{self._label} by ({', '.join(self.keys)})>"

    @property
    def _on(self) -> list[str]:
        return [*self.keys, ALL]

    @property
    def _operations(self) -> FrameOperations:
        return self._checks.operations

    @property
    def _facts(self) -> IndexFacts:
        is_current = self._known is not None and self._known.index is self._index
        return (
            self._known
            if self._known and is_current
            else IndexFacts(self._index, self._index, False)
        )

    def _knowing(self, key_set: object, is_zero: bool) -> Expression:
        return replace(self, _known=IndexFacts(self._index, key_set, is_zero))

    def _like(self, other: Expression, is_zero: bool) -> Expression:
        """This, which has the other's keys. Where both are 0, it takes the other's shorter plan."""
        index = other._index if is_zero and other._facts.is_zero else self._index
        return replace(self, _index=index)._knowing(other._facts.key_set, is_zero)

    def or_zero(self) -> Expression:
        """The same, but 0 at any key that it lacks."""
        return replace(self, _is_zero_elsewhere=True)

    def sum(self, *by: str) -> Expression:
        """The sums over all keys but these."""
        self._require_keys(by)
        on, operations = [*by, ALL], self._operations
        terms = (
            None
            if self._terms is None
            else operations.select(self._terms, [*on, "_variable", "_value"])
        )
        return replace(
            self, keys=by, _index=operations.total(self._index, on, "_constant"), _terms=terms
        )._knowing(object(), self._facts.is_zero)

    def join(self, frame: Frame) -> Expression:
        """Adds the frame's other columns as keys, such as each store's region, to sum by."""
        return self * data(self._checks, frame, 1, list(frame.columns), "the joined frame")

    def rename(self, **titles: str) -> Expression:
        """Gives keys new titles, as in `flow.rename(target="node")`."""
        self._require_keys(titles)
        keys = tuple(titles.get(key, key) for key in self.keys)
        if len(set(keys)) < len(keys):
            raise ValueError(f"{self._label} would have a key twice: {keys}")
        terms = None if self._terms is None else self._operations.rename(self._terms, titles)
        return replace(
            self, keys=keys, _index=self._operations.rename(self._index, titles), _terms=terms
        )

    def where(self, frame: Frame) -> Expression:
        """Only the keys that are in a frame of key columns."""
        columns = list(frame.columns)
        self._require_keys(columns)
        wanted = self._checks.keyed(frame, columns, "the frame of where")
        return self._joined(wanted, [*columns, ALL], self.keys)

    def shift(
        self, key: str, steps: int = 1, *, first: Operand = 0, cyclic: bool = False
    ) -> Expression:
        """At each value of a key, the expression at the value so many before it in sorted order.

        The first values get `first`, such as an opening stock, or if `cyclic` those of the last.
        """
        self._require_keys([key])
        operations, ranks = self._operations, self._operations.ranked(self._index, key)

        def earlier(c: Any) -> Any:
            return (
                ((c("_rank") - steps) % c("_count") + c("_count")) % c("_count")
                if cyclic
                else c("_rank") - steps
            )

        places = operations.select(ranks, [key], _place=earlier)
        sources = operations.rename(
            operations.select(ranks, [key], _place="_rank"), {key: "_source"}
        )
        pairs = operations.select(operations.join(places, sources, ["_place"]), [key, "_source"])
        targets = operations.select(self._index, self._on)
        wanted = operations.join(targets, pairs, [key])
        source = self.rename(**{key: "_source"})
        self._checks.require_empty(
            operations.join(wanted, source._index, source._on, "anti"),
            self.keys,
            f"{self._label} has no earlier {key}",
        )
        moved = source._joined(wanted, source._on, self.keys)
        opening = replace(
            self,
            _index=operations.select(
                operations.join(targets, pairs, [key], "anti"), self._on, _constant=0
            ),
            _terms=None,
        )
        if isinstance(first, Expression):
            first._require_partners(opening)
            opening = first._joined(
                operations.select(opening._index, self._on), first._on, self.keys
            )
        else:
            opening = opening + first
        return replace(
            moved.or_zero() + opening.or_zero(),
            _label=self._label,
            _is_zero_elsewhere=self._is_zero_elsewhere,
        )._like(self, self._facts.is_zero and not isinstance(first, Expression) and first == 0)

    def _require_keys(self, titles: Sequence[str] | dict[str, str]) -> None:
        for title in titles:
            if title not in self.keys:
                raise ValueError(f"{self._label} has no key {title!r}, only {list(self.keys)}")

    def _require_partners(self, other: Expression) -> None:
        """Every key of the other must be in this, by the columns that they share."""
        if not self._is_zero_elsewhere and self._facts.key_set is not other._facts.key_set:
            shared = [key for key in other.keys if key in self.keys]
            lone = self._operations.join(other._index, self._index, [*shared, ALL], "anti")
            self._checks.require_empty(
                lone, other.keys, f"{self._label} has nothing to match {other._label}"
            )

    def _joined(
        self, frame: Frame, on: Sequence[str], keys: Sequence[str], factor: Formula | None = None
    ) -> Expression:
        """At each row of a frame with these keys, the expression that it joins, times a factor."""

        def times(source: Frame, titles: list[str], column: str) -> Frame:
            joined = self._operations.join(source, frame, on)
            return self._operations.select(
                joined,
                [*keys, ALL, *titles],
                **{column: lambda c: c(column) * (factor(c) if factor else 1)},
            )

        terms = None if self._terms is None else times(self._terms, ["_variable"], "_value")
        return replace(
            self, keys=tuple(keys), _index=times(self._index, [], "_constant"), _terms=terms
        )

    def __add__(self, other: Operand) -> Expression:
        operations = self._operations
        if not isinstance(other, Expression):
            number = _number(other)
            return replace(
                self,
                _index=operations.select(
                    self._index, self._on, _constant=lambda c: c("_constant") + number
                ),
            )._like(self, self._facts.is_zero and number == 0)
        wide, narrow = (self, other) if set(other.keys) <= set(self.keys) else (other, self)
        if not set(narrow.keys) <= set(wide.keys):
            raise ValueError(f"{self!r} and {other!r} have different keys: sum or rename one first")
        if self._curvature * other._curvature < 0:
            raise ValueError(
                f"{self!r} and {other!r} do not add up to a convex or concave function"
            )
        narrow._require_partners(wide)
        wide._require_partners(narrow)
        is_zero = wide._facts.is_zero and narrow._facts.is_zero
        if len(narrow.keys) < len(wide.keys):
            narrow = narrow._joined(operations.select(wide._index, wide._on), narrow._on, wide.keys)
        terms = [side._terms for side in (wide, narrow) if side._terms is not None]
        total = replace(
            wide,
            _index=operations.total(
                operations.stack([wide._index, narrow._index]), wide._on, "_constant"
            ),
            _terms=operations.stack(terms) if terms else None,
            _curvature=self._curvature or other._curvature,
            _is_zero_elsewhere=self._is_zero_elsewhere and other._is_zero_elsewhere,
        )
        return total if wide._is_zero_elsewhere else total._like(wide, is_zero)

    def __mul__(self, other: Operand) -> Expression:
        operations = self._operations
        if not isinstance(other, Expression):
            number = _number(other)
            terms = (
                None
                if self._terms is None
                else operations.select(
                    self._terms, [*self._on, "_variable"], _value=lambda c: c("_value") * number
                )
            )
            index = operations.select(
                self._index, self._on, _constant=lambda c: c("_constant") * number
            )
            return replace(
                self,
                _index=index,
                _terms=terms,
                _curvature=self._curvature * ((number > 0) - (number < 0)),
            )._like(self, self._facts.is_zero)
        if other._terms is not None and self._terms is not None:
            raise ValueError(f"the product of {self!r} and {other!r} is not linear")
        if other._terms is not None or (self._terms is None and len(other.keys) > len(self.keys)):
            return other * self
        other._require_partners(self)
        factors = operations.select(other._index, other._on, _factor="_constant")
        if self._curvature:
            self._checks.require_empty(
                operations.where(factors, lambda c: c("_factor") < 0),
                other.keys,
                f"{other._label} is negative, so it cannot weigh {self._label}",
            )
        shared = [key for key in self._on if key in other._on]
        keys = [*self.keys, *(key for key in other.keys if key not in self.keys)]
        product = self._joined(factors, shared, keys, lambda c: c("_factor"))
        if len(keys) == len(self.keys) and not other._is_zero_elsewhere:
            product = product._like(self, self._facts.is_zero)
        return replace(
            product, _is_zero_elsewhere=self._is_zero_elsewhere or other._is_zero_elsewhere
        )

    def __truediv__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression):
            return self * (1 / _number(other))
        if other._terms is not None or other._is_zero_elsewhere:
            raise ValueError(f"{other!r} cannot be a divisor: it must be data, with no zeros")
        operations = self._operations
        self._checks.require_empty(
            operations.where(other._index, lambda c: c("_constant") == 0),
            other.keys,
            f"the divisor {other._label} is 0",
        )
        return self * replace(
            other,
            _index=operations.select(
                other._index, other._on, _constant=lambda c: 1 / c("_constant")
            ),
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Expression:
        return self * -1

    def __sub__(self, other: Operand) -> Expression:
        return self + -other

    def __rsub__(self, other: float) -> Expression:
        return -self + other

    def __le__(self, other: Operand) -> Comparison:
        return Comparison(self - other, has_lower=False, has_upper=True)

    def __ge__(self, other: Operand) -> Comparison:
        return Comparison(self - other, has_lower=True, has_upper=False)

    def __eq__(self, other: Operand) -> Comparison:  # type: ignore[override]  # As in NumPy.
        return Comparison(self - other, has_lower=True, has_upper=True)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Bounds of 0 on the left side less the right, for `Model.add`."""

    difference: Expression
    has_lower: bool
    has_upper: bool

    def __bool__(self) -> bool:
        raise TypeError("a comparison has no truth value: write a <= x <= b as two constraints")


def data(
    checks: KeyChecks, frame: Frame, column: str | float, keys: Sequence[str], label: str
) -> Expression:
    index = checks.keyed(frame, keys, label, _constant=column)
    checks.require_empty(checks.operations.blank(index, ["_constant"]), keys, f"{label} is blank")
    return Expression(tuple(keys), label, checks, index)._knowing(
        checks.key_set(frame, keys), False
    )


def _number(value: object) -> float:
    if not isinstance(value, Real):
        raise TypeError(
            f"a number or an expression is needed, not {type(value).__name__}; Model.data"
            " makes one of a column"
        )
    if value != value:
        raise ValueError("NaN cannot be part of an expression")
    return float(value)

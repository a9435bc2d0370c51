"""Builds a problem's three tables from families of variables and constraints over frames."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from dualsplit._expression import ALL, Comparison, Expression, KeyChecks, Operand, data
from dualsplit._frame_operations import Frame, FrameOperations
from dualsplit._solve import solve


class Model:
    """Variables, constraints and costs, each for every key of a pandas or PySpark frame.

    With PySpark nothing runs until `tables` or `solve`, and no row passes through the driver.
    """

    def __init__(self) -> None:
        self._key_checks: KeyChecks | None = None
        self._variables: dict[str, Frame] = {}
        self._constraints: dict[str, tuple[Expression, Frame]] = {}
        self._coefficients: list[Frame] = []
        self._costs: list[Expression] = []
        self._sense = 1

    def _checks(self, frame: Frame) -> KeyChecks:
        self._key_checks = self._key_checks or KeyChecks(frame)
        return self._key_checks

    @property
    def _operations(self) -> FrameOperations:
        if self._key_checks is None or not self._variables:
            raise ValueError("the model has no variables")
        return self._key_checks.operations

    def data(self, frame: Frame, column: str, keys: str | Sequence[str]) -> Expression:
        """A column's numbers, one for each key. A blank or a repeated key is an error."""
        return data(self._checks(frame), frame, column, _titles(keys), column)

    def variables(
        self,
        name: str,
        frame: Frame,
        keys: str | Sequence[str],
        *,
        lower: str | float = -math.inf,
        upper: str | float = math.inf,
        quadratic: str | float = 0,
        log: str | float = 0,
    ) -> Expression:
        """One variable for each row. Each option is a number or one of the frame's columns.

        A blank bound is no bound. The variable costs ½ quadratic x² − log ln x, which `maximise`
        subtracts.
        """
        numbers = {"_lower": lower, "_upper": upper, "_quadratic": quadratic, "_log": log}
        checks, titles = self._checks(frame), _titles(keys)
        own = checks.keyed(frame, titles, name, **numbers)
        checks.require_empty(
            checks.operations.blank(own, ["_quadratic", "_log"]), titles, f"{name} has a blank cost"
        )
        return self._declare(name, checks, own, titles)._knowing(
            checks.key_set(frame, titles), True
        )

    def _declare(
        self, name: str, checks: KeyChecks, frame: Frame, keys: Sequence[str]
    ) -> Expression:
        _require_new(name, self._variables, "variables")
        operations = checks.operations
        named = operations.named(frame, "_variable", name, keys)
        self._variables[name] = operations.select(
            named, ["_variable", "_lower", "_upper", "_quadratic", "_log"]
        )
        index = operations.select(frame, [*keys, ALL], _constant=0)
        return Expression(
            tuple(keys),
            name,
            checks,
            index,
            operations.select(named, [*keys, ALL, "_variable"], _value=1),
        )

    def _part(self, name: str, like: Expression, upper: Operand) -> Expression:
        """A variable from 0 to `upper` for each key of an expression."""
        operations, bounds = self._operations, _ones(like) * upper
        if bounds.keys != like.keys or bounds._terms is not None:
            raise ValueError(f"{name}: a width must be data by some of the keys of {like!r}")
        frame = operations.select(
            bounds._index, like._on, _lower=0, _upper="_constant", _quadratic=0, _log=0
        )
        part = self._declare(name, like._checks, frame, like.keys)
        return part if bounds._is_zero_elsewhere else part._like(like, True)

    def add(self, name: str, comparison: Comparison, *, penalty: float = 0) -> None:
        """One constraint for each key. With a penalty, an excess e costs ½ penalty e²."""
        if not isinstance(comparison, Comparison):
            raise TypeError(f"{name} must compare expressions with <=, >= or ==")
        _require_new(name, self._constraints, "constraints")
        difference, operations = comparison.difference, self._operations
        if (comparison.has_lower and difference._curvature > 0) or (
            comparison.has_upper and difference._curvature < 0
        ):
            raise ValueError(
                f"{name} is not convex: an absolute or tiered cost can only be kept low"
            )

        def side(c: Any) -> Any:
            return 0 - c("_constant")

        rows = operations.select(
            operations.named(difference._index, "_constraint", name, difference.keys),
            [*difference._on, "_constraint"],
            _lower=side if comparison.has_lower else -math.inf,
            _upper=side if comparison.has_upper else math.inf,
            _penalty=penalty,
        )
        self._constraints[name] = difference, rows
        if difference._terms is not None:
            terms = operations.join(difference._terms, rows, difference._on)
            self._coefficients.append(
                operations.total(terms, ["_constraint", "_variable"], "_value")
            )

    def absolute(self, name: str, expression: Expression) -> Expression:
        """The absolute values, to minimise or to bound from above, as new variables."""
        above, below = (
            self._part(f"{name}_{side}", expression, math.inf) for side in ("above", "below")
        )
        self.add(name, above - below == expression)
        return replace(above + below, _label=name, _curvature=1)

    def tiered(
        self, name: str, quantity: Expression, tiers: Sequence[tuple[Operand, Operand]]
    ) -> Expression:
        """The cost of a quantity that is bought in tiers, to minimise or to bound from above.

        Each tier is a width and a price, as numbers or data. Prices must not fall, and the quantity
        is held between 0 and the sum of the widths.
        """
        for (_, cheaper), (_, dearer) in pairwise(tiers):
            rise = _ones(quantity) * dearer - _ones(quantity) * cheaper
            falling = self._operations.where(rise._index, lambda c: c("_constant") < 0)
            quantity._checks.require_empty(
                falling, rise.keys, f"the prices of {name} fall, so its cost is not convex"
            )
        parts = [
            self._part(f"{name}_{at + 1}", quantity, width) for at, (width, _) in enumerate(tiers)
        ]
        self.add(name, sum(parts[1:], parts[0]) == quantity)
        costs = [part * price for part, (_, price) in zip(parts, tiers, strict=True)]
        return replace(sum(costs[1:], costs[0]), _label=name, _curvature=1)

    def minimise(self, *costs: Expression) -> None:
        """Sets the objective: the sum of these expressions over all their keys."""
        self._set_objective(costs, 1)

    def maximise(self, *gains: Expression) -> None:
        """As `minimise`."""
        self._set_objective(gains, -1)

    minimize = minimise
    maximize = maximise

    def _set_objective(self, parts: Sequence[Expression], sense: int) -> None:
        for part in parts:
            if sense * part._curvature < 0:
                raise ValueError(
                    f"{part!r} is not convex here: an absolute or tiered cost can only be kept low"
                )
        self._costs, self._sense = [part.sum() for part in parts], sense

    def tables(self) -> dict[str, Frame]:
        """The variables, constraints and coefficients. After `maximise` they need that option."""
        operations, sense = self._operations, self._sense
        assert self._key_checks is not None
        self._key_checks.run()
        declared = operations.stack(list(self._variables.values()))
        costs = [
            operations.select(cost._terms, ["_variable", "_value"])
            for cost in self._costs
            if cost._terms is not None
        ]
        linear = operations.total(
            operations.stack([operations.select(declared, ["_variable"], _value=0), *costs]),
            ["_variable"],
            "_value",
        )
        variables = [
            operations.select(
                operations.join(declared, linear, ["_variable"]),
                ["_variable"],
                linear="_value",
                constant=0,
                quadratic=lambda c: sense * c("_quadratic"),
                log=lambda c: sense * c("_log"),
                lower="_lower",
                upper="_upper",
            )
        ]
        if constants := [cost._index for cost in self._costs if not cost._facts.is_zero]:
            # Only a variable can have the objective's constant.
            total = operations.total(operations.stack(constants), [ALL], "_constant")
            carrier = operations.named(
                operations.where(total, lambda c: c("_constant") != 0),
                "_variable",
                "(constant)",
                [],
            )
            variables.append(
                operations.select(
                    carrier,
                    ["_variable"],
                    linear=0,
                    constant="_constant",
                    quadratic=0,
                    log=0,
                    lower=0,
                    upper=0,
                )
            )
        none = operations.rename(
            operations.where(linear, lambda c: c("_value") != c("_value")),
            {"_variable": "_constraint"},
        )
        constraints = [
            operations.select(
                rows, ["_constraint"], lower="_lower", upper="_upper", penalty="_penalty"
            )
            for _, rows in self._constraints.values()
        ]
        constraints = constraints or [operations.select(none, ["_constraint"], lower=0)]
        coefficients = self._coefficients or [operations.named(none, "_variable", "", [])]
        return {
            "variables": operations.rename(operations.stack(variables), {"_variable": "name"}),
            "constraints": operations.rename(
                operations.stack(constraints), {"_constraint": "name"}
            ),
            "coefficients": operations.rename(
                operations.stack(coefficients),
                {"_constraint": "constraint", "_variable": "variable", "_value": "value"},
            ),
        }

    def solve(self, **options: Any) -> ModelResult:
        """Takes the options of `dualsplit.solve`, or with PySpark of `dualsplit.spark.solve`."""
        tables = self.tables()
        if isinstance(options.get("warm_start"), ModelResult):
            options["warm_start"] = options["warm_start"].result
        options |= {"maximise": True} if self._sense < 0 else {}
        result: Any
        if self._operations.is_lazy:
            from dualsplit import spark

            result = spark.solve(tables["variables"].sparkSession, tables, **options)
            outcome = result.results.first()
        else:
            result = solve(tables, **options)
            outcome = result.results.iloc[0]
        return ModelResult(
            result,
            outcome["status"],
            outcome["objective"],
            self._operations,
            dict(self._constraints),
        )


class ModelResult:
    """A model's answer. Read `status` first. `result` has tables with names like ship[Lyon,3]."""

    def __init__(
        self,
        result: Any,
        status: str,
        objective: float | None,
        operations: FrameOperations,
        constraints: dict[str, tuple[Expression, Frame]],
    ) -> None:
        self.result = result
        self.status = status
        self.objective = math.nan if objective is None else float(objective)
        self._operations = operations
        self._constraints = constraints

    def __repr__(self) -> str:
        return f"<{self.status}, objective {self.objective}>"

    def _require_point(self) -> None:
        if self.status in ("infeasible", "unbounded"):
            raise ValueError(
                f"the model is {self.status}: see result.conflicts and result.certificate"
            )

    def value(self, expression: Expression) -> Frame:
        """The keys of a family of variables, or of any expression, with its `value`."""
        self._require_point()
        operations, parts = self._operations, [expression._index]
        expression._checks.run()
        if expression._terms is not None:
            values = operations.rename(
                operations.select(self.result.solution, ["name"], _x="value"), {"name": "_variable"}
            )
            terms = operations.join(expression._terms, values, ["_variable"])
            parts.append(
                operations.select(terms, expression._on, _constant=lambda c: c("_value") * c("_x"))
            )
        return operations.select(
            operations.total(operations.stack(parts), expression._on, "_constant"),
            expression.keys,
            value="_constant",
        )

    def prices(self, constraint: str) -> Frame:
        """A constraint's keys, with `price`: the objective's change per unit of its right side."""
        self._require_point()
        if constraint not in self._constraints:
            raise ValueError(
                f"there is no constraint {constraint!r}, only {list(self._constraints)}"
            )
        (difference, rows), operations = self._constraints[constraint], self._operations
        prices = operations.rename(
            operations.select(self.result.prices, ["name"], _price="price"), {"name": "_constraint"}
        )
        return operations.select(
            operations.join(rows, prices, ["_constraint"]), difference.keys, price="_price"
        )


def _titles(keys: str | Sequence[str]) -> list[str]:
    return [keys] if isinstance(keys, str) else list(keys)


def _ones(like: Expression) -> Expression:
    return replace(
        like,
        _index=like._operations.select(like._index, like._on, _constant=1),
        _terms=None,
        _curvature=0,
    )._like(like, False)


def _require_new(name: str, known: dict[str, Any], kind: str) -> None:
    if name in known or "[" in name:
        raise ValueError(f"{name!r} cannot name {kind}: it is taken, or has a bracket")

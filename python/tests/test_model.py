"""Models over pandas frames, against SciPy on matrices that the tests write."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from stock_model import stock_frames, stock_model, stock_optimum

from dualsplit import Model

LANES = pd.DataFrame(
    {"plant": ["a,b", "a", "a", "c"], "shop": ["c", "b,c", "c", "b,c"], "cost": [1.0, 2, 4, 3]}
)
PLANTS = pd.DataFrame({"plant": ["a,b", "a", "c"], "room": [3, 5, 9]})
SHOPS = pd.DataFrame({"shop": ["c", "b,c"], "need": [4, 6]})


def shipping():
    model = Model()
    return model, model.variables("ship", LANES, ["plant", "shop"], lower=0)


def test_answers_have_the_users_keys():
    model, ship = shipping()
    model.add("room", ship.sum("plant") <= model.data(PLANTS, "room", "plant"))
    model.add("need", model.data(SHOPS, "need", "shop") <= ship.sum("shop"))
    model.minimise(ship * model.data(LANES, "cost", ["plant", "shop"]), 10 + 0 * ship.sum())
    result = model.solve()
    rows = [[1, 0, 0, 0], [0, 1, 1, 0], [0, 0, 0, 1], [-1, 0, -1, 0], [0, -1, 0, -1]]
    truth = linprog(LANES.cost, rows, [3, 5, 9, -4, -6])
    assert (result.status, result.objective) == ("optimal", pytest.approx(truth.fun + 10))
    assert list(LANES.merge(result.value(ship)).value) == pytest.approx(truth.x)
    assert list(PLANTS.merge(result.prices("room")).price) == pytest.approx(
        truth.ineqlin.marginals[:3]
    )
    assert result.value(2 * ship.sum() - 1).value[0] == pytest.approx(19)


def test_the_stock_model():
    frames = stock_frames()
    assert stock_model(**frames).solve().objective == pytest.approx(
        stock_optimum(**frames), rel=1e-6
    )


def test_shifts_follow_dates_and_absolute_values_cost():
    days = pd.DataFrame(
        {"day": pd.to_datetime(["2031-03-03", "2031-03-01", "2031-03-07"]), "aim": [9, 1, 4]}
    )
    for options, moved in (({"first": 5}, 4 + 8 + 5), ({"cyclic": True}, 3 + 8 + 5)):
        model = Model()
        level = model.variables("level", days, "day")
        model.add("aim", level == model.data(days, "aim", "day"))
        model.maximise(-model.absolute("move", level - level.shift("day", **options)) / 2)
        result = model.solve()
        assert result.objective == pytest.approx(-moved / 2)
        assert result.value(level).day.dtype == days.day.dtype


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda m, x: x.sum("plant") <= m.data(PLANTS[:2], "room", "plant"),
            r"room has nothing to match ship.*\[c\]",
        ),
        (
            lambda m, x: (
                x.where(PLANTS[["plant"]][1:]).sum("plant") >= m.data(PLANTS, "room", "plant")
            ),
            "ship has nothing to match room",
        ),
        (lambda m, x: x * m.data(PLANTS[1:], "room", "plant"), "room has nothing to match ship"),
        (lambda m, x: m.data(LANES, "cost", "plant"), r"several rows.*\[a\]"),
        (lambda m, x: m.data(PLANTS.assign(room=[1, np.nan, 2]), "room", "plant"), r"blank.*\[a\]"),
        (lambda m, x: x.sum("plant") + x.sum("shop"), "different keys"),
        (lambda m, x: x * x, "not linear"),
        (lambda m, x: x.shift("plant"), "no earlier plant"),
        (lambda m, x: m.add("far", m.absolute("size", x) >= 1), "not convex"),
        (lambda m, x: m.tiered("rebate", x, [(1, 2), (1, 1)]), "prices of rebate fall"),
    ],
)
def test_what_fails_to_join_is_shown(build, message):
    with pytest.raises(ValueError, match=message):
        build(*shipping())


def test_a_missing_key_is_zero_only_on_request():
    model, ship = shipping()
    model.add("room", ship.sum("plant") <= model.data(PLANTS[:2], "room", "plant").or_zero())
    model.maximise(ship)
    assert model.solve().objective == pytest.approx(8)

import datetime
import decimal
import gc
import json
import pickle

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from support import PROJECT, by_name, two_plants

import dualsplit

TABLES = ("results", "solution", "prices", "certificate", "conflicts")


@pytest.fixture(params=["memory", "parquet", "csv"])
def route(request, tmp_path):
    """Options that send a small problem each way that a problem can take."""
    folder = tmp_path / "a result 100%"
    return {} if request.param == "memory" else {"out": folder, "format": request.param}


def with_scenarios(tables, labels=("day", "peak")):
    """The second scenario asks for more than the plants can make."""
    demand, gas = tables["constraints"].name, tables["variables"].name[[1, 1]].array
    labels = pd.Series(labels)
    return tables | {
        "constraint_scenarios": pd.DataFrame(
            {"scenario": labels, "name": demand[[0, 0]].array, "lower": [None, 20]}
        ),
        "variable_scenarios": pd.DataFrame({"scenario": labels, "name": gas, "upper": 5}),
    }


def test_an_optimum_and_a_proof_of_infeasibility(route):
    result = dualsplit.solve(with_scenarios(two_plants()), **route)
    assert list(result.results.status) == ["optimal", "infeasible"]
    assert result.results.objective[0] == pytest.approx(54, rel=1e-5)
    day = result.solution.query("scenario == 'day'")
    assert by_name(day) == pytest.approx({"coal": 6, "gas": 4}, rel=1e-4)
    assert result.prices.query("scenario == 'day'").price.item() == pytest.approx(8, rel=1e-4)
    assert by_name(result.certificate)["demand"] > 0
    assert by_name(result.conflicts, "side") == {"demand": "lower", "coal": "upper", "gas": "upper"}
    assert list(result.conflicts.change) == pytest.approx([8, 8, 8])


LABELS = {
    "text": pd.Series(["=SUM(A1)", 'é "007",\n😀']),
    "int32": pd.Series([7, -1], dtype="int32"),
    "large": pd.Series([2**63 - 1, 2**63 - 2]),
    "float": pd.Series([0.1, 1e22]),
    "float32": pd.Series([0.1, 2], dtype="float32"),
    "bool": pd.Series([True, False]),
    "category": pd.Series(["b", "a"], dtype="category"),
    "date": pd.Series([datetime.date(2024, 2, 29), datetime.date(2024, 3, 1)]),
    "repeated hour": pd.Series(
        pd.date_range("2024-10-27 00:30", periods=2, freq="h", tz="UTC").tz_convert("Europe/Oslo")
    ),
    "period": pd.Series(pd.period_range("2024-01", periods=2, freq="M")),
    "decimal": pd.Series([decimal.Decimal("1.10"), decimal.Decimal("2")]),
    "tuple": pd.Series([("a", 1), ("a", 2)]),
}


@pytest.mark.parametrize("kind", LABELS)
def test_names_and_scenarios_keep_their_type(kind, route):
    labels = LABELS[kind]
    result = dualsplit.solve(with_scenarios(two_plants(labels), labels), **route)
    pd.testing.assert_series_equal(result.results.scenario, labels, check_names=False)
    assert result.solution.name.dtype == labels.dtype
    first = result.solution[[label == labels[0] for label in result.solution.scenario]]
    assert by_name(first) == pytest.approx({labels[0]: 6, labels[1]: 4}, rel=1e-4)
    assert set(result.conflicts.name) == {"demand", *labels}


def test_a_constraint_and_a_variable_may_share_their_text():
    result = dualsplit.solve(with_scenarios(two_plants([1, 2], demand="1")))
    assert set(result.prices.name) == set(result.certificate.name) == {"1"}
    assert set(zip(result.conflicts.kind, result.conflicts.name, strict=True)) == {
        ("constraint", "1"),
        ("variable", 1),
        ("variable", 2),
    }


def test_arrow_tables_and_a_named_index():
    tables = two_plants([1, 2])
    tables["variables"] = tables["variables"].set_index("name")
    tables["coefficients"] = pa.table(tables["coefficients"].astype({"variable": float}))
    assert by_name(dualsplit.solve(tables).solution) == pytest.approx({1: 6, 2: 4}, rel=1e-4)


def test_a_control_problem_has_steps_and_takes_its_horizon(route):
    # With level = 1 + pump, ½ level² + ½ pump² is least at pump = −½.
    tables = {
        "states": pd.DataFrame({"name": [10], "weight": 1, "initial": 1}),
        "inputs": pd.DataFrame({"name": ["pump"], "weight": 1}),
        "dynamics": pd.DataFrame({"state": 10, "source": [10, "pump"], "value": 1}),
    }
    result = dualsplit.solve(tables, horizon=1, **route)
    assert by_name(result.solution) == pytest.approx({10: 0.5, "pump": -0.5}, rel=1e-4)
    assert by_name(result.solution, "step") == {10: 1, "pump": 0}
    assert list(result.prices.name) == [10]


@pytest.mark.parametrize("example", ["dispatch", "cart", "links"])
def test_memory_gives_the_same_bits_as_files(example, tmp_path):
    tables = {file.stem: pd.read_csv(file) for file in (PROJECT / "examples" / example).iterdir()}
    in_memory, from_files = dualsplit.solve(tables), dualsplit.solve(tables, out=tmp_path / "out")
    for name in TABLES:
        frames = [getattr(result, name) for result in (in_memory, from_files)]
        keys = [key for key in ("scenario", "name", "step") if key in frames[0]]
        ordered = [frame.sort_values(keys, ignore_index=True) for frame in frames]
        pd.testing.assert_frame_equal(*ordered, check_exact=True)


def test_a_small_problem_touches_no_file(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    result = dualsplit.solve(two_plants(), tolerance=1e-8)
    again = dualsplit.solve(two_plants(), warm_start=result)
    assert again.results.status[0] == "optimal"
    assert not list(tmp_path.iterdir())


def test_a_large_problem_and_its_warm_start():
    # Projecting onto a hyperplane moves every coordinate by the same amount.
    target = np.random.default_rng(1).normal(size=30_000)
    names = np.arange(len(target))
    tables = {
        "variables": pd.DataFrame({"name": names, "quadratic": 1.0, "linear": -target}),
        "constraints": pd.DataFrame({"name": [0], "lower": 5000.0, "upper": 5000.0}),
        "coefficients": pd.DataFrame({"constraint": 0, "variable": names, "value": 1.0}),
    }
    cold = dualsplit.solve(tables)
    expected = target + (5000 - target.sum()) / len(target)
    for result in (cold, dualsplit.solve(tables, warm_start=cold)):
        np.testing.assert_allclose(result.solution.sort_values("name").value, expected, atol=1e-5)


def test_a_warm_start_saves_rounds(route):
    tables = {file.stem: pd.read_csv(file) for file in (PROJECT / "examples/cart").iterdir()}
    slow = {"method": "paper", "metric": "jacobi"}
    cold = dualsplit.solve(tables, **slow)
    warm = dualsplit.solve(tables, warm_start=cold, **slow, **route)
    assert warm.results.status[0] == "optimal"
    assert warm.results.rounds[0] < cold.results.rounds[0] / 2


def test_a_path_is_relative_to_the_present_folder(monkeypatch):
    dualsplit.solve(two_plants())
    monkeypatch.chdir(PROJECT / "examples")
    assert dualsplit.solve("links").results.objective[0] == pytest.approx(-2 * np.log(2), rel=1e-5)


@pytest.mark.parametrize(
    ("table", "column", "cells", "message"),
    [
        ("coefficients", "variable", ["coal", "oil"], r"coefficients, row 2.*oil"),
        ("variables", "linear", [1, "dear"], r"variables, row 2.*linear.*dear"),
        ("variables", "quadratic", [-1, 1], r"variables, row 1.*quadratic"),
        ("variables", "name", ["coal", None], r"variables, row 2.*name"),
        ("constraints", "uper", [1], "uper"),
    ],
)
def test_bad_input_names_its_place(table, column, cells, message):
    tables = two_plants()
    tables[table][column] = cells
    with pytest.raises(ValueError, match=message):
        dualsplit.solve(tables)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tolerance": 2}, "tolerance must be between 0 and 1"),
        ({"tolerence": 1e-3}, "tolerence"),
        ({"metric": "best"}, "best"),
        ({"out": "hdfs://127.0.0.1/out"}, "local folder"),
        ({"warm_start": "absent"}, "absent: no such folder"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message):
        dualsplit.solve(two_plants(), **options)


def test_what_is_no_table():
    with pytest.raises(ValueError, match="'variable' is not the name of a table.*variables"):
        dualsplit.solve({"variable": two_plants()["variables"]})
    with pytest.raises(TypeError, match="table variables is a list"):
        dualsplit.solve({"variables": []})
    with pytest.raises(TypeError, match="a dict or a path, not DataFrame"):
        dualsplit.solve(two_plants()["variables"])


def test_a_warning_points_at_the_caller():
    tables = two_plants()
    tables["variables"]["colour"] = 1
    with pytest.warns(UserWarning, match="colour") as caught:
        dualsplit.solve(tables)
    assert caught[0].filename == __file__


def test_a_result_ignores_later_changes_to_the_input():
    tables = two_plants([1, 2])
    result = dualsplit.solve(tables)
    tables["constraints"].loc[0, "lower"] = 0.0
    tables["variables"].loc[0, "name"] = 9
    assert set(result.solution.name) == {1, 2}
    assert pd.read_csv(result.report.with_name("results.csv")).objective[0] == pytest.approx(54)


def test_the_report_lasts_as_long_as_the_result_unless_out_is_given(tmp_path):
    result = dualsplit.solve(two_plants(), tolerance=1e-7)
    report, kept = result.report, dualsplit.solve(two_plants(), out=tmp_path / "out").report
    assert json.loads(report.with_name("run.json").read_text())["settings"]["tolerance"] == 1e-7
    del result
    gc.collect()
    assert not report.parent.exists()
    assert kept.is_file()


def test_a_used_folder_is_refused_in_pythons_terms(tmp_path):
    dualsplit.solve(two_plants(), out=tmp_path / "out")
    with pytest.raises(ValueError, match="add overwrite=True"):
        dualsplit.solve(two_plants(), out=tmp_path / "out")
    again = dualsplit.solve(two_plants(), out=tmp_path / "out", overwrite=True)
    assert again.results.status[0] == "optimal"


def test_a_notebook_shows_names_as_text():
    page = dualsplit.solve(with_scenarios(two_plants(), ["<b>day", '"><i>']))._repr_html_()
    assert "&lt;b&gt;day" in page and "<iframe sandbox srcdoc=" in page
    assert "<b>" not in page and "<i>" not in page


def test_a_pickled_result_keeps_its_tables():
    copy = pickle.loads(pickle.dumps(dualsplit.solve(two_plants([1, 2]))))
    assert by_name(copy.solution) == pytest.approx({1: 6, 2: 4}, rel=1e-4)

"""Frames as users really have them, and the options that read their own columns."""

import datetime
import json
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support import PROJECT, by_name, run, two_plants

import dualsplit

REPORTED = PROJECT.parent / "shared/data/reported-python"


def objective(tables, **options):
    return dualsplit.solve(tables, **options).results.objective[0]


@pytest.mark.parametrize("cells", [pd.cut([2, 4], 2), [{"a": 1}, {}], [[1], "x"]])
def test_an_unused_column_of_any_type_draws_a_warning(cells):
    tables = two_plants()
    tables["variables"]["band"] = cells
    with pytest.warns(UserWarning, match="'band'"):
        assert objective(tables) == pytest.approx(54)


def test_booleans_are_numbers_and_nan_draws_a_warning():
    tables = two_plants()
    tables["coefficients"]["value"] = [False, True]
    assert objective(tables) == pytest.approx(90)
    tables["coefficients"]["value"] = [np.nan, 1]
    with pytest.warns(UserWarning, match="coefficients, row 1: value is NaN"):
        assert objective(tables) == pytest.approx(90)


def test_integers_are_refused_unless_relaxed():
    tables = two_plants()
    tables["variables"]["binary"] = [True, False]
    with pytest.raises(ValueError, match="'coal' is marked as binary"):
        objective(tables)
    with pytest.warns(UserWarning, match="continuous"):
        assert objective(tables, relax_integers=True) == pytest.approx(2.5 + 76.5)


def test_names_as_an_index_as_structs_and_with_dates_of_two_types(tmp_path):
    day = pd.Timestamp("2031-01-02")
    tables = two_plants([(1, day), (2, day)])
    tables["variables"] = (
        tables["variables"]
        .drop(columns="name")
        .set_axis(pd.MultiIndex.from_tuples([(1, day), (2, day)], names=["unit", "day"]))
    )
    tables["coefficients"]["variable"] = [(1, day.to_datetime64()), (2, day.to_datetime64())]
    result = dualsplit.solve(tables, out=tmp_path / "out")
    assert by_name(result.solution) == pytest.approx({(1, day): 6, (2, day): 4})
    stored = pq.read_table(tmp_path / "out/solution.parquet")["name"]
    assert stored[0].as_py() == {"_1": 1, "_2": day}
    tables["coefficients"] = pa.table(
        {"constraint": ["demand"] * 2, "variable": stored, "value": [1, 1]}
    )
    assert dualsplit.solve(tables, warm_start=tmp_path / "out").results.rounds[0] == 0


def test_keys_and_kept_columns_keep_their_types():
    days = [datetime.date(2031, 1, 2), datetime.date(2031, 1, 3)]
    tables = two_plants()
    tables["variables"] = tables["variables"].assign(
        size=np.float32([0.1, 2]), fuel=pd.Categorical(["solid", "=gas"])
    )
    tables["constraints"] = pd.DataFrame(
        {"day": days, "site": [7, -7], "name": "demand", "lower": [10, "ten"]}
    )
    result = dualsplit.solve(tables, by=["day", "site"], keep=["size", "fuel"])
    assert result.results[["day", "site", "status"]].to_numpy().tolist() == [
        [days[0], 7, "optimal"],
        [days[1], -7, "invalid"],
    ]
    assert "'ten' is not a number" in result.results.message[1]
    merged = result.solution.merge(tables["variables"], on=["name", "size", "fuel"])
    assert (len(merged), result.solution["size"].dtype, result.solution.fuel.dtype) == (
        2,
        np.float32,
        "category",
    )
    assert dualsplit.solve(tables, by=["day", "site"], warm_start=result).results.rounds[0] == 0


def test_two_stages_maximised_with_reduced_costs():
    tables = {
        "variables": pd.DataFrame(
            {
                "name": ["order", "sold"],
                "stage": [1, None],
                "linear": [-1, 3],
                "lower": 0,
                "upper": [15, None],
            }
        ),
        "constraints": pd.DataFrame({"name": ["stock", "demand"], "upper": 0}),
        "coefficients": pd.DataFrame(
            {
                "constraint": ["stock", "stock", "demand"],
                "variable": ["order", "sold", "sold"],
                "value": [-1, 1, 1],
            }
        ),
        "constraint_scenarios": pd.DataFrame(
            {"scenario": [1, 2], "name": "demand", "upper": [10, 20]}
        ),
    }
    result = dualsplit.solve(tables, two_stage=True, maximise=True, reduced_costs=True)
    assert result.scenario_costs.to_numpy().tolist() == [[1, 0.5, 15], [2, 0.5, 30]]
    (order,) = result.solution[result.solution.scenario.isna()].itertuples()
    assert (order.name, order.value, order.reduced_cost) == ("order", 15, pytest.approx(0.5))
    assert json.loads(result.report.with_name("run.json").read_text())["startup_seconds"] < 0.5


def test_a_very_long_bad_name_gives_a_short_message():
    tables = two_plants()
    tables["coefficients"]["variable"] = ["coal", "g" * 400_000]
    with pytest.raises(ValueError, match="unknown variable") as raised:
        objective(tables)
    assert len(str(raised.value)) < 1000


def test_an_object_store_says_how_to_add_its_connector():
    with pytest.raises(ValueError, match="no connector for 's3a'.*DUALSPLIT_CLASSPATH"):
        dualsplit.solve("s3a://bucket/problem")


def test_a_thread_may_outlive_the_main_one():
    script = """
import sys, threading, dualsplit
def late():
    threading.main_thread().join()
    print(dualsplit.solve(sys.argv[1]).results.status[0])
threading.Thread(target=late).start()
"""
    assert run(sys.executable, "-c", script, PROJECT / "examples/blend.qps") == "optimal\n"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("script", sorted(REPORTED.glob("*.py")), ids=lambda script: script.stem)
def test_the_shared_reports(script):
    exec(script.read_text(), {"__name__": "__main__"})


def test_a_shortage_is_repaired_in_the_callers_names():
    tables = {
        "variables": pd.DataFrame({"name": [7], "linear": 2, "upper": 6}),
        "constraints": pd.DataFrame({"name": [1], "lower": 10}),
        "coefficients": pd.DataFrame({"constraint": [1], "variable": 7, "value": 1}),
    }
    result = dualsplit.solve(tables, repair=True)
    (repair,) = result.repairs.itertuples()
    assert (repair.name, repair.bound, repair.change) == (1, "lower", pytest.approx(4))
    assert result.results.objective[0] == pytest.approx(12)


def test_a_closed_loop_fills_a_tank_as_fast_as_it_can():
    tables = {
        "states": pd.DataFrame({"name": ["tank"], "weight": 1, "reference": 2.5}),
        "inputs": pd.DataFrame({"name": ["pump"], "lower": 0, "upper": 1}),
        "dynamics": pd.DataFrame({"state": "tank", "source": ["tank", "pump"], "value": 1}),
    }
    result = dualsplit.simulate(tables, steps=4, horizon=3)
    levels = result.trajectory.query("name == 'tank'").sort_values("step").value
    assert list(levels) == pytest.approx([1, 2, 2.5, 2.5], abs=1e-5)
    assert list(result.results.step) == [0, 1, 2, 3]


@pytest.mark.parametrize("keeps_files", [False, True])
def test_an_infeasible_result_gives_no_start(keeps_files, tmp_path):
    tables = {
        "variables": pd.DataFrame({"name": ["x", "y"], "log": [1, 2], "upper": 6}),
        "constraints": pd.DataFrame({"name": ["sum"], "upper": 3}),
        "coefficients": pd.DataFrame({"constraint": "sum", "variable": ["x", "y"], "value": 1}),
    }
    short = dualsplit.solve(
        tables | {"variables": tables["variables"].assign(lower=2)}, out=tmp_path
    )
    assert short.results.status[0] == "infeasible"
    with pytest.warns(UserWarning, match="warm start"):
        warm = dualsplit.solve(tables, warm_start=tmp_path if keeps_files else short)
    assert warm.results.rounds[0] == dualsplit.solve(tables).results.rounds[0]

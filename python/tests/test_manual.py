"""Runs the code that the manual shows."""

import contextlib
import os
import socket
import subprocess
from pathlib import Path

import pandas as pd
import pyspark
import pytest
from scipy.optimize import linprog
from support import PROJECT, by_name, code_blocks, run, two_plants, wait_until

import dualsplit.spark

# The cluster may be of another version than the installed PySpark.
SPARK_HOME = Path(os.environ.get("DUALSPLIT_TEST_SPARK_HOME", Path(pyspark.__file__).parent))
QUICK_START = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


def test_the_readmes_ten_lines():
    (code,) = (text for language, text in code_blocks("README.md") if language == "python")
    assert len(code.splitlines()) <= 10
    names = {}
    exec(code, names)
    assert by_name(names["result"].solution) == pytest.approx({"coal": 6, "gas": 4}, rel=1e-5)
    assert by_name(names["result"].prices, "price") == pytest.approx({"demand": 5}, rel=1e-5)


@pytest.fixture
def cluster(tmp_path):
    """A standalone master and worker on loopback, as the variables of a shell at their site."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    url = f"spark://127.0.0.1:{port}"
    (tmp_path / "spark-defaults.conf").write_text(
        f"spark.ui.enabled false\nspark.master.rest.enabled false\n"
        f"spark.driver.extraJavaOptions {QUICK_START}\n"
        f"spark.executor.extraJavaOptions {QUICK_START}\n"
    )
    site = os.environ | {
        "MASTER": url,
        "PATH": f"{SPARK_HOME / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "SPARK_HOME": str(SPARK_HOME),
        "SPARK_CONF_DIR": str(tmp_path),
        "SPARK_DAEMON_JAVA_OPTS": QUICK_START,
    }
    log = tmp_path / "cluster.log"
    with contextlib.ExitStack() as stack:
        output = stack.enter_context(log.open("w"))

        def start(name, *arguments, ready):
            command = ["spark-class", f"org.apache.spark.deploy.{name}", "--host", "127.0.0.1"]
            command += ["--webui-port", "0", *map(str, arguments)]
            daemon = subprocess.Popen(command, env=site, stdout=output, stderr=output)
            stack.enter_context(daemon)
            stack.callback(daemon.terminate)
            wait_until(lambda: ready in log.read_text() or daemon.poll() is not None)
            assert daemon.poll() is None, log.read_text()

        start("master.Master", "--port", port, ready="ALIVE")
        worker = ["--cores", 2, "--memory", "1g", "--work-dir", tmp_path / "worker", url]
        start("worker.Worker", *worker, ready="Registering worker")
        yield site


def test_the_tutorial_down_to_a_standalone_cluster(cluster, tmp_path, monkeypatch, capsys):
    for name in ("dualsplit", "examples"):
        (tmp_path / name).symlink_to(PROJECT / name)
    monkeypatch.chdir(tmp_path)
    names, printed = {}, ""
    for language, text in code_blocks("docs/tutorial.md"):
        if language == "python":
            exec(text, names)
            printed = capsys.readouterr().out
        elif language == "sh":
            printed = run("bash", "-ec", text, env=cluster)
        else:
            assert text in printed

    lanes, plants, customers = (names[table] for table in ("lanes", "plants", "customers"))
    rows = [1.0 * (lanes.plant == plant) for plant in plants.plant]
    rows += [-1.0 * (lanes.customer == customer) for customer in customers.customer]
    truth = linprog(lanes.cost, rows, [*plants.capacity, *-customers.demand])
    priced = plants.merge(pd.read_parquet("out/cluster/plants"))
    assert list(priced.price) == pytest.approx(truth.ineqlin.marginals[: len(plants)], abs=1e-3)
    shipped = lanes.merge(pd.read_parquet("out/cluster/shipments"))
    assert shipped.cost @ shipped.value == pytest.approx(truth.fun, rel=1e-5)
    assert list((tmp_path / "worker").glob("app-*/0/stderr")), "no executor ran"


@pytest.mark.parametrize("odd", ["float16", "byte_stream_split"])
def test_parquet_that_an_old_spark_cannot_decode_is_read_or_its_cause_named(odd, tmp_path):
    (tmp_path / "in").mkdir()
    for name, frame in two_plants().items():
        options = {}
        if name == "variables" and odd == "float16":
            frame["size"] = pd.Series([1, 2], dtype="float16")
        elif name == "variables":
            options = {"use_byte_stream_split": ["lower"], "use_dictionary": False}
        frame.to_parquet(tmp_path / "in" / f"{name}.parquet", **options)
    command = [SPARK_HOME / "bin/spark-submit", "--driver-java-options", QUICK_START]
    command += [dualsplit.spark.JAR, "solve", tmp_path / "in", "--engine", "local"]
    site = os.environ | {"SPARK_HOME": str(SPARK_HOME)}
    done = subprocess.run(
        [*command, "--out", tmp_path / "out"], env=site, capture_output=True, text=True
    )
    assert "objective 54" in done.stdout or odd in done.stderr.lower(), done.stderr

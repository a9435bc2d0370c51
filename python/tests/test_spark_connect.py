"""Problems by key, against a real Spark Connect server on loopback."""

import datetime
import os
import socket
import subprocess
from pathlib import Path
from unittest import mock

import pyspark
import pytest
from pyspark.sql import SparkSession
from support import wait_until

import dualsplit.spark


@pytest.fixture(scope="module", autouse=True)
def restored_environment():
    """PySpark notes in the environment that it is remote."""
    with mock.patch.dict(os.environ):
        yield


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    folder = tmp_path_factory.mktemp("connect")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    settings = {
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": port,
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": 2,
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    }
    command = [Path(pyspark.__file__).with_name("bin") / "spark-submit", "--master", "local[2]"]
    command += [f"--conf={name}={value}" for name, value in settings.items()]
    command += [
        "--class",
        "org.apache.spark.sql.connect.service.SparkConnectServer",
        "spark-internal",
    ]
    log = folder / "server.log"
    with (
        log.open("w") as output,
        subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as server,
    ):
        try:
            wait_until(lambda: "server started" in log.read_text() or server.poll() is not None)
            assert server.poll() is None, log.read_text()
            session = SparkSession.builder.remote(f"sc://127.0.0.1:{port}").getOrCreate()
            yield session
            session.stop()
        finally:
            server.terminate()


def frames(spark):
    texts = {
        "variables": "(1, 1, 2, 0, 7, 'solid'), (2, 1, 4, 0, 5, NULL)"
        " AS t(name, quadratic, linear, lower, upper, fuel)",
        "constraints": "(DATE'2031-01-01', 'demand', '10'), (DATE'2031-01-02', 'demand', '13'),"
        " (NULL, 'demand', 'ten')"
        " AS t(day, name, lower)",
        "coefficients": "('demand', 1, 1), ('demand', 2, 1) AS t(`constraint`, `variable`, value)",
    }
    return {table: spark.sql(f"SELECT * FROM VALUES {text}") for table, text in texts.items()}


def test_each_key_has_its_answer(spark):
    first, second = datetime.date(2031, 1, 1), datetime.date(2031, 1, 2)
    with dualsplit.spark.solve(spark, frames(spark), by="day", keep="fuel") as result:
        statuses = {row.day: row.status for row in result.results.collect()}
        assert statuses == {first: "optimal", second: "infeasible", None: "invalid"}
        plan = {
            (row["name"], row.fuel): row.value
            for row in result.solution.collect()
            if row.day == first
        }
        assert plan == pytest.approx({(1, "solid"): 6, (2, None): 4})


def test_what_connect_cannot_run_says_what_to_do(spark):
    with pytest.raises(RuntimeError, match="give by=.*spark-submit"):
        dualsplit.spark.solve(spark, frames(spark))
    with pytest.raises(ValueError, match="'shop', which no table has"):
        dualsplit.spark.solve(spark, frames(spark), by="shop")

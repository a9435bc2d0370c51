import os
import signal
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import PROJECT, run, two_plants

import dualsplit
from dualsplit._jvm import kept_jvm


def cost(demand):
    tables = two_plants()
    tables["constraints"]["lower"] = demand
    return dualsplit.solve(tables).results.objective[0]


def test_threads_share_one_jvm_and_get_their_own_answers():
    jvm = kept_jvm()
    demands = range(3, 11)
    with ThreadPoolExecutor(4) as threads:
        costs = list(threads.map(cost, demands))
    # The plants make d/2 + 1 and d/2 − 1.
    assert costs == pytest.approx([d * d / 4 + 3 * d - 1 for d in demands], rel=1e-5)
    assert kept_jvm() is jvm


class InterruptingLog:
    """Standard error, for a user who presses Ctrl-C on seeing a round."""

    text = ""

    def isatty(self):
        return True

    def flush(self):
        pass

    def write(self, text):
        pressed = "round" in self.text
        self.text += text
        if "round" in text and not pressed:
            signal.raise_signal(signal.SIGINT)


def test_progress_shows_and_ctrl_c_stops_the_jvm(monkeypatch, tmp_path, caplog):
    run(PROJECT / "dualsplit", "generate", "network", "--subsystems=20", "--out", tmp_path / "in")
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "scratch"))
    monkeypatch.setattr(sys, "stderr", InterruptingLog())
    jvm = kept_jvm()
    endless = {"method": "paper", "metric": "global", "tolerance": 1e-300, "max_rounds": 2**31 - 1}
    with pytest.raises(KeyboardInterrupt):
        dualsplit.solve(tmp_path / "in", time_limit=300, **endless)
    assert "violation" in sys.stderr.text
    assert not jvm.is_running()
    assert not caplog.records
    assert not list((tmp_path / "scratch").iterdir())
    assert cost(10) == pytest.approx(54, rel=1e-5)


def test_without_java_or_the_extras(tmp_path):
    script = """
import sys
sys.modules.update(pyspark=None, cvxpy=None, pulp=None, scipy=None)
import dualsplit
try:
    dualsplit.solve("problem")
except RuntimeError as error:
    print(error)
"""
    bare = {"PATH": str(tmp_path), "PYTHONPATH": os.environ["PYTHONPATH"]}
    said = run(sys.executable, "-c", script, env=bare)
    assert "no java on the PATH" in said and "JDK, 17 or later" in said

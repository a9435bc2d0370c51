"""What the tests share."""

import re
import subprocess
import time
from pathlib import Path

import pandas as pd

PROJECT = Path(__file__).resolve().parents[2]


def two_plants(names=("coal", "gas"), demand="demand"):
    """At the optimum the plants make 6 and 4, the cost is 54, and the demand's price is 8."""
    names = pd.Series(names)
    row = pd.Series([demand])
    return {
        "variables": pd.DataFrame(
            {"name": names, "quadratic": 1.0, "linear": [2.0, 4.0], "lower": 0, "upper": [7, None]}
        ),
        "constraints": pd.DataFrame({"name": row, "lower": 10.0}),
        "coefficients": pd.DataFrame(
            {"constraint": row[[0, 0]].array, "variable": names, "value": 1.0}
        ),
    }


def by_name(frame, column="value"):
    return dict(zip(frame["name"], frame[column], strict=True))


def code_blocks(page):
    """The language and text of each fenced block of a page of the manual."""
    return re.findall(r"^```(\w+)\n(.*?)^```", (PROJECT / page).read_text(), re.M | re.S)


def run(*command, **options):
    """The standard output of a command that must succeed."""
    ended = subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def wait_until(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)

import os
import sys

import pytest
from support import PROJECT, run

OFFLINE = ("--quiet", "--no-index", "--no-build-isolation")


def check_install(requirement, folder):
    """Installs into a new environment that takes only the dependencies from this one."""
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder / "env")
    python, command = folder / "env/bin/python", folder / "env/bin/dualsplit"
    outside = {"cwd": folder, "env": os.environ | {"PYTHONPATH": "", "DUALSPLIT_CACHE": "off"}}
    run(python, "-m", "pip", "install", *OFFLINE, requirement, **outside)
    problem = PROJECT / "examples/blend.qps"
    assert "optimal" in run(command, "solve", problem, "--out", "result", **outside)
    assert "spark engine" in run(
        command, "solve", problem, "--out", "on-spark", "--engine", "spark", **outside
    )
    script = "import dualsplit, sys; print(dualsplit.solve(sys.argv[1]).results.objective[0])"
    script += "; print(dualsplit.spark.JAR)"
    objective, jar = run(python, "-c", script, problem, **outside).splitlines()
    assert float(objective) == pytest.approx(4.5, rel=1e-5)
    assert jar.startswith(str(folder)) and os.path.isfile(jar)


def test_the_wheel(tmp_path):
    pip = (sys.executable, "-m", "pip")
    run(*pip, "wheel", *OFFLINE, "--no-deps", "--wheel-dir", tmp_path, PROJECT / "python")
    (wheel,) = tmp_path.glob("dualsplit-*-py3-none-any.whl")
    assert wheel.stat().st_size < 100e6
    check_install(wheel, tmp_path)


@pytest.mark.slow
def test_a_git_url(tmp_path):
    commit = run("git", "rev-parse", "HEAD", cwd=PROJECT).strip()
    check_install(f"git+{PROJECT.as_uri()}@{commit}#subdirectory=python", tmp_path)

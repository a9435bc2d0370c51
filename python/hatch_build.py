"""Puts the launcher, the jar and the JVM's settings into the wheel, laid out like the archive."""

from __future__ import annotations

import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUNDLED = (
    "dualsplit",
    "conf",
    "LICENSE",
    "spark-job/target/dualsplit.jar",
)


class BundleSolver(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        project = Path(self.root).parent
        # The launcher builds whatever is out of date, and says so if it lacks Java or Maven.
        subprocess.run(["bash", project / "dualsplit", "--version"], check=True)
        if version != "editable":
            for path in (project / name for name in BUNDLED):
                build_data["force_include"][str(path)] = f"dualsplit/_bundle/{path.name}"

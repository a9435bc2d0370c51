"""Where Java, the jars and the launcher are: in the wheel, or in the source tree."""

from __future__ import annotations

import importlib.util
import os
import shutil
import sys
from pathlib import Path

INSTALL_JAVA = (
    "DualSplit needs a JDK, 17 or later. Install one (conda install openjdk, apt install"
    " default-jdk or brew install openjdk), and put java on the PATH or set JAVA_HOME."
)

_BUNDLE = Path(__file__).resolve().with_name("_bundle")
ROOT = _BUNDLE if _BUNDLE.is_dir() else _BUNDLE.parents[3]
JAR = (ROOT if _BUNDLE.is_dir() else ROOT / "spark-job" / "target") / "dualsplit.jar"


def spark_jars() -> Path:
    """Spark and Hadoop would make the wheel too large for a package index, so it uses PySpark's."""
    if not _BUNDLE.is_dir():
        return JAR.with_name("jars")
    pyspark = importlib.util.find_spec("pyspark")
    folders = [Path(pyspark.origin).parent] if pyspark and pyspark.origin else []
    for folder in folders:
        # On a cluster's node PySpark is python/pyspark or python/lib/pyspark.zip, within Spark.
        for home in (folder, *folder.parents[:4]):
            if any((home / "jars").glob("spark-core_*.jar")):
                return home / "jars"
    raise RuntimeError("DualSplit needs the jars of PySpark 3.5 or later: pip install pyspark")


def find_java() -> str:
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=os.path.join(home, "bin") if home else None)
    if java is None:
        place = f"in JAVA_HOME, {home}" if home else "on the PATH"
        raise RuntimeError(f"There is no java {place}. {INSTALL_JAVA}")
    return java


def run_launcher() -> None:
    """The `dualsplit` command. The launcher takes this process's place, and so its signals."""
    os.environ["DUALSPLIT_JARS"] = str(spark_jars())
    os.execvp("bash", ["bash", str(ROOT / "dualsplit"), *sys.argv[1:]])

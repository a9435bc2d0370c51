"""Runs the `solve` command in the kept JVM, from files to files."""

from __future__ import annotations

import os
import re
import shutil
import sys
import tempfile
import warnings
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

import pyarrow as pa
import pyarrow.parquet as pq

from dualsplit._jvm import kept_jvm
from dualsplit._progress import ProgressDisplay

Location: TypeAlias = "dict[str, pa.Table] | str | os.PathLike[str]"
"""Tables in memory, or their path or Hadoop URI."""

_BAD_INPUT = 2
_URI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:/")


class RunFolder:
    """Where a result is. Its scratch folder lasts as long as this object."""

    def __init__(self, out: str | os.PathLike[str] | None) -> None:
        if out is not None and _URI.match(os.fspath(out)):
            raise ValueError(f"out must be the path of a local folder, not {out}")
        self.scratch = Path(tempfile.mkdtemp(prefix="dualsplit-"))
        self.remove_scratch = weakref.finalize(self, _remove, self.scratch, os.getpid())
        self.path = self.scratch / "result" if out is None else _absolute(out)


def run_command(
    source: Location,
    start: Location | None,
    out: str | os.PathLike[str] | None,
    options: Mapping[str, str],
    progress: bool,
) -> RunFolder:
    folder = RunFolder(out)
    written = folder.scratch / "input"
    try:
        arguments = [_uri(source, written / "tables"), f"--out=file:{folder.path}"]
        if start is not None:
            arguments.append(f"--warm-start={_uri(start, written / 'start')}")
        arguments += [f"--{name}={value}" for name, value in options.items()]
        _run(arguments, progress, isinstance(source, dict))
    except BaseException:
        folder.remove_scratch()
        raise
    shutil.rmtree(written, ignore_errors=True)
    return folder


def _uri(location: Location, folder: Path) -> str:
    """Without a scheme, the solver would look on Hadoop's default file system."""
    if not isinstance(location, dict):
        text = os.fspath(location)
        return text if _URI.match(text) else f"file:{_absolute(text)}"
    folder.mkdir(parents=True)
    for name, table in location.items():
        if name == "results":
            table.to_pandas().to_csv(folder / "results.csv", index=False)
            continue
        pq.write_table(
            table,
            folder / f"{name}.parquet",
            compression="none",
            write_statistics=False,
            store_schema=False,
        )
    return f"file:{folder}"


def _absolute(path: str | os.PathLike[str]) -> Path:
    """The JVM stays in the folder that Python was in when it started."""
    return Path(os.path.abspath(os.path.expanduser(path)))


def _remove(scratch: Path, owner: int) -> None:
    """A forked child leaves its parent's files alone."""
    if os.getpid() == owner:
        shutil.rmtree(scratch, ignore_errors=True)


def _run(arguments: list[str], progress: bool, from_frames: bool) -> None:
    display = ProgressDisplay(progress)
    try:
        status = kept_jvm().solve(arguments, display.take)
    finally:
        display.clear()
    messages = display.messages
    if from_frames:
        # The caller never saw these files.
        messages = re.sub(r"\.parquet(?=:)", "", messages.replace(".parquet, line ", ", row "))
    notes, *error = re.split(r"^error: ", messages, maxsplit=1, flags=re.MULTILINE)
    for note in notes.splitlines():
        if note.startswith("warning: "):
            warnings.warn(note.removeprefix("warning: "), stacklevel=4)
        elif progress:
            print(note, file=sys.stderr)
    if status >= _BAD_INPUT:
        cause = re.sub(r"(?<= )--(overwrite|resume)\b", r"\1=True", "".join(error).strip())
        raise (ValueError if status == _BAD_INPUT else RuntimeError)(cause)

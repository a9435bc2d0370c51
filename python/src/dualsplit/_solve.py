"""Solves tables or files in the kept JVM."""

from __future__ import annotations

import copy
import os
from collections.abc import Mapping
from functools import partial

from dualsplit._command import Location, run_command
from dualsplit._in_memory import solve_in_memory
from dualsplit._jvm import kept_jvm
from dualsplit._names import TypedNames
from dualsplit._options import spelled
from dualsplit._result import Result, warm_start_tables
from dualsplit._result_tables import read_result
from dualsplit._struct_names import has_struct_names, with_text_names, write_struct_names
from dualsplit._tables import as_arrow_tables


def solve(
    tables: Mapping[str, object] | str | os.PathLike[str],
    *,
    out: str | os.PathLike[str] | None = None,
    warm_start: Result | str | os.PathLike[str] | None = None,
    progress: bool = True,
    **options: object,
) -> Result:
    """Solves every scenario of a problem. An infeasible one is a status, not an exception.

    Args:
        tables: a dict from table name to a pandas or Arrow table; or the path or Hadoop URI of an
            MPS, LP or SMPS file or a folder of tables.
        out: a local folder in which to keep the result's files.
        warm_start: an earlier result, or its folder.
        progress: whether a solve that takes over a second shows its progress.
        options: those of the command line, with underscores, such as `time_limit=60`.

    Raises:
        ValueError: the tables or options cannot be used.
        RuntimeError: Java is missing, or the solver failed for another reason.
    """
    given = spelled(options)
    source: Location
    if isinstance(tables, Mapping):
        source, names = as_arrow_tables(tables, given, kept_jvm())
    elif isinstance(tables, (str, os.PathLike)):
        source, names = tables, TypedNames()
    else:
        raise TypeError(f"tables must be a dict or a path, not {type(tables).__name__}")
    start = warm_start_tables(warm_start) if isinstance(warm_start, Result) else warm_start
    if isinstance(start, (str, os.PathLike)) and has_struct_names(start):
        start = with_text_names(start)
    needs_files = out is not None or "steps" in given
    if not needs_files and isinstance(source, dict) and (start is None or isinstance(start, dict)):
        if answer := solve_in_memory(source, start, given):
            # Arrow shares memory with the caller's frames, which may change.
            kept = copy.deepcopy(source)
            return Result(answer, names, partial(run_command, kept, start, None, given, False))
    folder = run_command(source, start, out, given, progress)
    result = Result(read_result(folder.path), names, lambda: folder)
    if out is not None:
        write_struct_names(folder.path, names)
    return result


def simulate(
    tables: Mapping[str, object] | str | os.PathLike[str],
    *,
    steps: int,
    out: str | os.PathLike[str] | None = None,
    progress: bool = True,
    **options: object,
) -> Result:
    """Runs a control problem's closed loop for so many steps. The other arguments are `solve`'s.

    The result has `trajectory`, and `results` with a row for each scenario and step.
    """
    return solve(tables, out=out, warm_start=None, progress=progress, steps=steps, **options)

"""DualSplit solves large separable convex problems.

`solve` and `simulate` take pandas or Arrow tables, or files, and `Model` builds the tables from
frames. Each of the modules `spark`, `cvxpy`, `pulp`, `linopy`, `pypsa` and `pyomo` serves the
package of that name. Names that start with an underscore may change.
"""

from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

from dualsplit._model import Model
from dualsplit._result import Result
from dualsplit._solve import simulate, solve

__all__ = ["Model", "Result", "simulate", "solve"]


def __getattr__(name: str) -> _ModuleType:
    if name in ("spark", "cvxpy", "pulp", "linopy", "pypsa", "pyomo"):
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

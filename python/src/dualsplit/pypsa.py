"""DualSplit as a solver for PyPSA networks.

dualsplit.pypsa.optimize(network, time_limit=600)
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from typing import Any

from dualsplit import linopy

__all__ = ["optimize"]


def optimize(
    network: Any,
    snapshots: Any = None,
    *,
    model_kwargs: Mapping[str, Any] | None = None,
    extra_functionality: Callable[[Any, Any], None] | None = None,
    assign_all_duals: bool = False,
    solver_options: Mapping[str, Any] | None = None,
    log_to_console: bool | None = None,
    **options: Any,
) -> tuple[str, str]:
    """As `network.optimize()`: builds the model, solves it, and writes the answer to the network.

    Args:
        options: those of PyPSA's `create_model`, such as `transmission_losses`, and those of
            `dualsplit.linopy.solve`, which may also be given in `solver_options`.

    Returns:
        linopy's status and termination condition, such as ("ok", "optimal").
    """
    parameters = inspect.signature(network.optimize.create_model).parameters
    of_model = {name: options.pop(name) for name in list(options) if name in parameters}
    model = network.optimize.create_model(snapshots, **of_model, **(model_kwargs or {}))
    if extra_functionality is not None:
        extra_functionality(network, model.parameters.snapshots.to_index())
    given = {"progress": log_to_console is not False, **(solver_options or {}), **options}
    status, condition = linopy.solve(model, **given)
    if status == "ok":
        network.optimize.assign_solution()
        network.optimize.assign_duals(assign_all_duals)
        network.optimize.post_processing()
    return status, condition

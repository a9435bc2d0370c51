"""Keyword arguments as options of the command line."""

from __future__ import annotations

from collections.abc import Mapping


def spelled(options: Mapping[str, object]) -> dict[str, str]:
    """The solver's names, without their leading dashes, and the values' text. None is no value."""
    return {
        name.replace("_", "-"): str(value).lower() if isinstance(value, bool) else str(value)
        for name, value in options.items()
        if value is not None
    }

"""Keyword arguments as options of the command line."""

from __future__ import annotations

from collections.abc import Mapping


def spelled(options: Mapping[str, object]) -> dict[str, str]:
    """The solver's names, without their leading dashes, and the values' text. None is no value."""
    return {
        name.replace("_", "-"): _text(value) for name, value in options.items() if value is not None
    }


def _text(value: object) -> str:
    if isinstance(value, (list, tuple)):
        return ",".join(map(str, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def listed(options: Mapping[str, str], name: str) -> list[str]:
    """The titles that an option such as `by` gives."""
    return [title.strip() for title in options[name].split(",")] if name in options else []

"""Shows a solve's progress, and keeps its other messages."""

from __future__ import annotations

import re
import sys
import time

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 10.0
_PROGRESS = re.compile(r"\r([^\r\n]*)\r")


class ProgressDisplay:
    """One line on standard error: redrawn in a terminal or notebook, and now and then in a log."""

    def __init__(self, enabled: bool) -> None:
        self.messages = ""
        self._enabled = enabled
        self._redraws = sys.stderr.isatty() or "ipykernel" in sys.modules
        self._due = time.monotonic() + _QUIET_SECONDS
        self._latest = ""
        self._shown = ""

    def take(self, text: str) -> None:
        """Takes what the solver would have sent to a terminal."""
        self.messages += _PROGRESS.sub("", text)
        for line in _PROGRESS.findall(text):
            self._latest = line.strip() or self._latest
        if self._enabled and self._latest and time.monotonic() >= self._due:
            if self._redraws:
                self._draw(self._latest)
            else:
                print(self._latest, file=sys.stderr, flush=True)
                self._due = time.monotonic() + _LOG_SECONDS

    def clear(self) -> None:
        self._draw("")

    def _draw(self, line: str) -> None:
        if line != self._shown:
            print(f"\r{line:{len(self._shown)}}", end="\r", file=sys.stderr, flush=True)
            self._shown = line

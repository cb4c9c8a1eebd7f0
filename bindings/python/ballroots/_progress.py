"""Progress, for a callback or on standard error."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """How far a call has come."""

    settled: int
    total: int
    bits: int
    """The working precision."""


class Line:
    """One line on standard error that each report overwrites."""

    def __init__(self) -> None:
        self._width = 0

    def __call__(self, progress: Progress) -> None:
        text = f"ballroots: {progress.settled} of {progress.total} at {progress.bits} bits"
        print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)
        self._width = len(text)

    def end(self) -> None:
        """Leaves the last report standing."""
        if self._width:
            print(file=sys.stderr)


def for_native(report: Callable[[Progress], object]) -> Callable[[int, int, int], object]:
    """The callback as the native module calls it."""
    return lambda settled, total, bits: report(Progress(settled, total, bits))

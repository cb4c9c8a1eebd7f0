"""The options of the command line, as keywords."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, TypedDict

import numpy as np

from . import _exact, _native
from ._discs import DiscSequence
from ._progress import Line, Progress, for_native

Order = Literal["ascending", "descending"]


class Options(TypedDict, total=False):
    """What every call takes. `None` stands for the default."""

    order: Order | None
    basis: str | None
    domain: Sequence[Any] | str | None
    input_format: str | None
    decimal: str | None
    columns: Sequence[str] | str | None
    input_digits: int | None
    digits: int | None
    bits: int | None
    backend: str | None
    method: str | None
    refinement: str | None
    start: Any
    clusters: bool | None
    no_deflation: bool | None
    max_bits: int | None
    max_memory: int | str | None
    timeout: float | None
    threads: int | None
    progress: bool | Callable[[Progress], object] | None


def given(options: Options, **more: object) -> dict[str, Any]:
    """The options that are set, with those that only this call takes."""
    for name in options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    chosen = {name: value for name, value in {**options, **more}.items() if value is not None}
    if "digits" in chosen and "bits" in chosen:
        raise ValueError("give digits or bits, not both")
    return chosen


@contextmanager
def call_with(chosen: dict[str, Any]) -> Iterator[_native.Call]:
    """One call. Its time runs from here."""
    settings = dict(chosen)
    progress, start = settings.pop("progress", False), settings.pop("start", None)
    recurrence = settings.pop("recurrence", None)
    if "no_deflation" in settings:
        settings["deflation"] = not settings.pop("no_deflation")
    line = Line()
    report = progress if callable(progress) else line if progress else None
    pairs = [(name, _text(name, value)) for name, value in settings.items()]
    call = _native.Call(pairs, None if report is None else for_native(report))
    if start is not None:
        call.set_start(_guesses(start))
    if recurrence is not None:
        call.set_recurrence(recurrence)
    try:
        yield call
    finally:
        line.end()


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if name in ("domain", "columns") and not isinstance(value, str):
        return ",".join(map(_exact.text, value))
    return str(value)


def _guesses(start: Any) -> _exact.Numbers:
    if isinstance(start, str | os.PathLike):
        raise TypeError("start takes numbers or an earlier answer, not a file")
    if isinstance(start, DiscSequence):
        return [_exact.centre_text(disc) for disc in start for _ in range(getattr(disc, "multiplicity", 1))]
    return _exact.numbers(start, "guesses")

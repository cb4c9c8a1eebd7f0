"""The options of the command line, as keywords."""

from __future__ import annotations

import difflib
import inspect
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, TypedDict, TypeVar

import numpy as np

from . import _exact, _native
from ._discs import DiscSequence
from ._progress import Line, Progress, for_native
from ._recurrence import Recurrence
from ._regions import as_region

Order = Literal["ascending", "descending"]
Function = TypeVar("Function", bound=Callable[..., Any])

KEYWORDS = """
Keywords for reading the polynomial:

order         "descending" if a list has the highest power first, as in numpy.roots, or "ascending"
basis         "monomial", "chebyshev", "chebyshev-u", "legendre", "laguerre", "hermite", "bernstein" or a `Recurrence`
domain        the interval (a, b) that is mapped onto the basis's own
input_digits  how many digits of each coefficient are right; by default all are exact
poles         if true, ask about the poles of a quotient or a system, in place of its zeros
input_format  for text and files: "list", "expression", "pol" or "ccl"
decimal       for text and files: "point" or "comma"
columns       for text and files: what each column holds, such as ["power", "re", "im", "skip"]

Keywords for the answer and its limits:

digits        each radius is at most 10**-digits times the modulus of its centre; by default 10
bits          the same in powers of two
clusters      if true, roots that agree to those digits may share a disc
start         guesses for the roots, or an earlier answer
timeout       the seconds after which the call stops with what it has proven
max_memory    in bytes, or as text such as "4G"
max_bits      the highest working precision
threads       by default one for each core
progress      True for a line on standard error, or a function that gets each `Progress`

Keywords that few calls need:

backend       "auto", "f64", "dd", "limbs", "astro", or another that this build has
method        "auto", "sectors", "aberth" or "subdivision"
refinement    how isolated roots get their digits, as on the command line
no_deflation  if true, proven roots are not divided out of the search
"""

FLAG = re.compile(r"`--([a-z-]+)(?: ([^`]*))?`")


class Options(TypedDict, total=False):
    """What every call takes. `None` stands for the default."""

    order: Order | None
    basis: str | Recurrence | None
    domain: Sequence[Any] | str | None
    input_format: str | None
    decimal: str | None
    columns: Sequence[str] | str | None
    input_digits: int | None
    poles: bool | None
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


def with_options(function: Function) -> Function:
    """Makes `help` and editors show the keywords of `Options` in the place of `**options`."""
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    shared = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None) for name in Options.__annotations__]
    plain = [parameter.replace(annotation=parameter.empty) for parameter in own]
    vars(function)["__signature__"] = inspect.Signature(plain + shared)
    function.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n{KEYWORDS}"
    return function


def respelled(message: str) -> str:
    """A message with the flags of the command line written as keywords."""

    def keyword(flag: re.Match[str]) -> str:
        name, value = flag[1].replace("-", "_"), flag[2]
        if name == "batch":
            return "the lines as a list to roots_batch"
        if name in ("real", "poles"):
            return f"{name}=True"
        if name not in (*Options.__annotations__, "boundary", "in"):
            return flag[0]
        return (
            f"{'region' if name == 'in' else name}=" + (value if value.isdigit() else f'"{value}"')
            if value
            else f"{name}="
        )

    return FLAG.sub(keyword, message).replace("max-bits", "max_bits").replace("max-memory", "max_memory")


def given(options: Options, **more: object) -> dict[str, Any]:
    """The options that are set, with those that only this call takes."""
    for name in options.keys() - Options.__annotations__.keys():
        similar = difflib.get_close_matches(name, [*Options.__annotations__, *more], 1)
        raise TypeError(f"unexpected keyword argument {name!r}" + "".join(f"; did you mean {s!r}?" for s in similar))
    chosen = {name: value for name, value in {**options, **more}.items() if value is not None}
    if "region" in chosen:
        region = as_region(chosen["region"])
        if any(region.open_ends):
            raise ValueError("this call takes only intervals that are closed at both ends")
        chosen["region"] = region.text
    if "digits" in chosen and "bits" in chosen:
        raise ValueError("give digits or bits, not both")
    return chosen


@contextmanager
def call_with(chosen: dict[str, Any]) -> Iterator[_native.Call]:
    """One call. Its time runs from here."""
    settings = dict(chosen)
    progress, start = settings.pop("progress", False), settings.pop("start", None)
    recurrence = settings.pop("recurrence", None)
    if isinstance(settings.get("basis"), Recurrence):
        recurrence = settings.pop("basis")._numbers()
    domain = None if isinstance(settings.get("domain"), str) else settings.pop("domain", None)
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
    if domain is not None:
        call.set_domain(_exact.numbers(domain, "ends of the domain"))
    try:
        yield call
    except ValueError as error:
        if type(error) is ValueError:
            error.args = (respelled(str(error)),)
        raise
    finally:
        line.end()


def _text(name: str, value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if name == "columns" and not isinstance(value, str):
        return ",".join(value)
    return str(value)


def _guesses(start: Any) -> _exact.Numbers:
    if isinstance(start, str | os.PathLike):
        raise TypeError("start takes numbers or an earlier answer, not a file")
    if isinstance(start, DiscSequence):
        return [disc._centre_expression() for disc in start for _ in range(getattr(disc, "multiplicity", 1))]
    return _exact.numbers(start, "guesses")

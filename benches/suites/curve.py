"""Time against degree for hyperbolic polynomials, beside each peer until it takes long. One thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType

from harness import Bench, Timing, draw, header, optional_module, row, time_call

DEGREES = (2, 10, 30, 100, 200, 400, 1000, 3000, 10**4, 10**5, 10**6)

# A peer that has taken this many seconds gets no higher degree.
PATIENCE = 0.5

Timer = Callable[[Path], Timing | None]


def integers(path: Path) -> list[int]:
    return [int(line) for line in path.read_text().splitlines() if line and ";" not in line]


def flint_roots(flint: ModuleType, path: Path, digits: int = 10) -> Timing:
    """At degree 1000, FLINT takes ten times as long at its default of 53 bits as at 10 digits."""
    flint.ctx.dps = digits
    return time_call(flint.fmpz_poly(integers(path)).complex_roots)


def timers(bench: Bench) -> dict[str, Timer]:
    found: dict[str, Timer] = {"ballroots": bench.roots, "MPSolve": bench.mpsolve}
    if flint := optional_module("flint"):
        found["FLINT, call"] = partial(flint_roots, flint)
    if numpy := optional_module("numpy"):
        found["numpy, call, unproven"] = lambda path: time_call(partial(numpy.roots, integers(path)[::-1]))
    return found


def run(bench: Bench) -> None:
    runners = timers(bench)
    curves: dict[str, dict[int, Timing]] = {name: {} for name in runners}
    header("degree", *runners)
    for degree in DEGREES:
        for name, timer in runners.items():
            is_fresh = all(timing.seconds < PATIENCE for timing in curves[name].values())
            if (is_fresh or name == "ballroots") and (timing := timer(bench.polynomial("hyperbolic", degree))):
                curves[name][degree] = timing
        row(degree, *(curve.get(degree) for curve in curves.values()))
    draw(curves, "degree", "degrees.png")

"""Time against digits, beside each peer until it takes long: all roots, one thread, whole process."""

from collections.abc import Callable
from functools import partial

from harness import WORK, Bench, Timing, draw, header, optional_module, ratio, row
from suites.curve import flint_roots
from suites.evaluation import points
from suites.random_families import FAMILIES

DIGITS = (10, 20, 30, 40, 50, 70, 100, 200, 300, 1000)

# The peers can finish the first, and sectors serve the second.
SMALL, LARGE = 400, 20000

# With more digits, the large one takes over a minute.
LARGE_DIGITS = 300

# A job that has taken this many seconds gets no more digits.
PATIENCE = 15.0

Timer = Callable[[int], Timing | None]


def timers(bench: Bench) -> dict[str, Timer]:
    small, large = (bench.polynomial("hyperbolic", degree) for degree in (SMALL, LARGE))
    flint = optional_module("flint")
    found: dict[str, Timer | None] = {
        f"ballroots, {LARGE}": lambda d: bench.roots(large, "--digits", d) if d <= LARGE_DIGITS else None,
        f"ballroots, {SMALL}": partial(bench.roots, small, "--digits"),
        f"MPSolve, {SMALL}": lambda digits: bench.mpsolve(small, "-Ga", f"-o{digits}"),
        f"FLINT, call, {SMALL}": partial(flint_roots, flint, small) if flint else None,
    }
    return {name: timer for name, timer in found.items() if timer}


def curve(bench: Bench) -> None:
    runners = timers(bench)
    curves: dict[str, dict[int, Timing]] = {name: {} for name in runners}
    for digits in DIGITS:
        for name, timer in runners.items():
            if all(timing.seconds < PATIENCE for timing in curves[name].values()) and (timing := timer(digits)):
                curves[name][digits] = timing
    # A peer that is faster when it is asked for more digits gets that time.
    for name, times in curves.items():
        for digits in times if not name.startswith("ballroots") else ():
            times[digits] = min((times[more] for more in times if more >= digits), key=lambda timing: timing.seconds)
    header("digits", *runners)
    for digits in DIGITS:
        row(digits, *(curve.get(digits) for curve in curves.values()))
    draw(curves, "digits", "digits.png")


def families(bench: Bench) -> None:
    header(f"degree {LARGE}", "30 digits", "50 digits", "100 digits")
    for family in FAMILIES:
        row(family, *(bench.roots(bench.polynomial(family, LARGE), "--digits", digits) for digits in (30, 50, 100)))


def growth(bench: Bench) -> None:
    def roots(degree: int) -> Timing | None:
        return bench.ours("roots", bench.polynomial("hyperbolic", degree), "--digits", 50)

    def values(degree: int) -> Timing | None:
        path = WORK / "points.txt"
        path.write_text("".join(f"{z.real!r} {z.imag!r}\n" for z in points("hyperbolic", degree)))
        return bench.ours("eval", bench.polynomial("hyperbolic", degree), "--points", path, "--digits", 50)

    header("hyperbolic, 50 digits", f"degree {LARGE}", f"degree {10 * LARGE}", "ratio", "bytes a degree")
    for name, job in (("`roots`", roots), ("`eval` at as many points", values)):
        low, high = job(LARGE), job(10 * LARGE)
        row(name, low, high, ratio(high, low), high and high.peak_bytes // (10 * LARGE))


def run(bench: Bench) -> None:
    curve(bench)
    families(bench)
    growth(bench)

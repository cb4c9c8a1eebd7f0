"""`eval` at as many points as the degree: one thread, whole process, the build of the rings included."""

import cmath
import math
import random
from pathlib import Path
from typing import Any

from harness import WORK, Bench, Timing, header, optional_module, ratio, row, time_call

DEGREE = 20000

# FLINT takes the same time at each point, so it is timed on this many and scaled up.
FLINT_SAMPLE = 100

# It is timed near its fastest precision. Its balls are narrow enough to check ours only with far more.
FLINT_BITS, CHECK_BITS, CHECK_SAMPLE = 1024, 12000, 10


def points(family: str, count: int) -> list[complex]:
    """Spread like the roots, where evaluation is hardest: near the unit circle, or over a disc."""
    rng = random.Random(1)

    def modulus() -> float:
        return math.sqrt(count * rng.random()) if family == "flat" else math.exp(rng.gauss(0, 2 / count))

    return [cmath.rect(modulus(), rng.uniform(0, math.tau)) for _ in range(count)]


def coefficients(path: Path) -> list[str]:
    return [line for line in path.read_text().splitlines() if line and ";" not in line]


def ours(bench: Bench, family: str, degree: int) -> Timing | None:
    path = WORK / "points.txt"
    path.write_text("".join(f"{z.real!r} {z.imag!r}\n" for z in points(family, degree)))
    return bench.ours("eval", bench.polynomial(family, degree), "--points", path)


def by_flint(bench: Bench, family: str) -> Timing | None:
    if not (flint := optional_module("flint")):
        return None

    def load(bits: int) -> tuple[Any, list[Any]]:
        flint.ctx.prec = bits
        f = flint.acb_poly([flint.arb(text) for text in coefficients(bench.polynomial(family, DEGREE))])
        return f, [flint.acb(repr(z.real), repr(z.imag)) for z in points(family, DEGREE)[:FLINT_SAMPLE]]

    f, sample = load(CHECK_BITS)
    for z, value in zip(sample[:CHECK_SAMPLE], bench.answer()["values"], strict=False):
        if not abs(f(z) - flint.acb(value["re"], value["im"])) <= flint.arb(value["radius"]):
            raise RuntimeError(f"FLINT does not confirm the value of {family} at {z}")
    f, sample = load(FLINT_BITS)
    return Timing(time_call(lambda: [f(z) for z in sample]).seconds * DEGREE / FLINT_SAMPLE)


def by_numpy(bench: Bench, family: str) -> Timing | None:
    """The coefficients of the flat family do not fit `f64`."""
    if family == "flat" or not (numpy := optional_module("numpy")):
        return None
    f = numpy.array([float(text) for text in reversed(coefficients(bench.polynomial(family, DEGREE)))])
    z = numpy.array(points(family, DEGREE))
    return time_call(lambda: numpy.polyval(f, z))


def run(bench: Bench) -> None:
    header(f"degree {DEGREE}", "ballroots", f"FLINT, from {FLINT_SAMPLE} points", "ratio", "`numpy.polyval`", "ratio")
    for family in ("hyperbolic", "flat"):
        timing = ours(bench, family, DEGREE)
        flint, numpy = by_flint(bench, family), by_numpy(bench, family)
        row(family, timing, flint, ratio(flint, timing), numpy, ratio(numpy, timing))

    degrees = (DEGREE // 10, DEGREE, DEGREE * 10)
    header("µs a point", *(f"degree {degree}" for degree in degrees))
    for family in ("hyperbolic", "flat"):
        timings = ((ours(bench, family, degree), degree) for degree in degrees)
        row(family, *(timing and f"{1e6 * timing.seconds / degree:.2g}" for timing, degree in timings))

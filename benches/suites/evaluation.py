"""`eval` at as many points as the degree: one thread, whole process, the build of the rings included."""

import cmath
import math
import random
from functools import partial
from pathlib import Path
from typing import Any

from harness import WORK, Bench, Timing, header, optional_module, ratio, row, time_call

DEGREE = 20000

# FLINT takes the same time at each point, so it is timed on this many and scaled up.
FLINT_SAMPLE = 20

# Each point gets the fastest of these settings that gives it 10 digits: the type of the polynomial, the bits of its
# coefficients, and those of the arithmetic. Below 1024 bits, `acb_poly` takes Horner's rule, whose balls are useless.
FLINT_SETTINGS = (
    *(("arb_poly", 64, bits) for bits in (64, 128)),
    ("arb_poly", 128, 128),
    *(("acb_poly", bits, 1024) for bits in (64, 128)),
)
WANTED_BITS = 34

# Our values are checked against FLINT's at this precision.
CHECK_BITS = 1024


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

    terms, sample = coefficients(bench.polynomial(family, DEGREE)), points(family, DEGREE)[:FLINT_SAMPLE]

    def load(kind: str, coefficient_bits: int, bits: int) -> tuple[Any, list[Any]]:
        flint.ctx.prec = coefficient_bits
        f = getattr(flint, kind)([flint.arb(text) for text in terms])
        flint.ctx.prec = bits
        return f, [flint.acb(repr(z.real), repr(z.imag)) for z in sample]

    f, places = load("arb_poly", CHECK_BITS, CHECK_BITS)
    for z, value in zip(places, bench.answer()["values"], strict=False):
        if not abs(f(z) - flint.acb(value["re"], value["im"])) <= flint.arb(value["radius"]):
            raise RuntimeError(f"FLINT does not confirm the value of {family} at {z}")

    best = [math.inf] * FLINT_SAMPLE
    for setting in FLINT_SETTINGS:
        f, places = load(*setting)
        for index, z in enumerate(places):
            if f(z).rel_accuracy_bits() >= WANTED_BITS:
                best[index] = min(best[index], time_call(partial(f, z)).seconds)
    return Timing(sum(best) * DEGREE / FLINT_SAMPLE)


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

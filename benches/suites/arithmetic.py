"""Polynomials over balls beside FLINT's acb_poly: complex input, 1024 bits, call against call, one thread."""

import cmath
import math
from collections.abc import Callable
from types import ModuleType
from typing import Any

from harness import Bench, Timing, header, optional_module, ratio, row, time_call

SIZES, BITS = (100, 1000), 1024


def library_times(bench: Bench, group: str) -> dict[tuple[str, int], tuple[Timing, str]]:
    """The time and the correct bits of each job and size in benches/arithmetic.rs."""
    lines = bench.cargo("bench", "--bench", "arithmetic", "--", group).stdout.splitlines()
    fields = (line.split("\t") for line in lines)
    return {(job, int(size)): (Timing(float(seconds)), bits) for job, size, seconds, bits in fields}


def scatter(k: int) -> float:
    return (7919 * k * k + 31 * k) % 10007 / 5003.5 - 1


def flint_jobs(flint: ModuleType, n: int) -> dict[str, Callable[[], Any]]:
    """The jobs of benches/arithmetic.rs on the same input."""
    flint.ctx.prec = BITS
    poly = flint.acb_poly

    def long(z: complex) -> Any:
        return flint.acb(z) / flint.acb(1.0000001)

    terms = [long(complex(scatter(k), scatter(k + n))) for k in range(2 * n)]
    points = [long(cmath.rect(1, math.tau * (k + 0.3 * scatter(k)) / n)) for k in range(n)]
    # FLINT multiplies in the order given, so it gets the interleaved order that we find ourselves.
    order = sorted(range(n), key=lambda k: f"{k:032b}"[::-1])
    spread, values = [points[k] for k in order], [terms[k] for k in order]
    f, twice_as_long, divisor = poly(terms[:n]), poly(terms), poly.from_roots(spread)
    return {
        "product": lambda: f * divisor,
        "division": lambda: divmod(twice_as_long, divisor),
        "evaluation by tree": lambda: f.evaluate(spread, "fast"),
        "evaluation by Horner": lambda: f.evaluate(spread, "iter"),
        "interpolation": lambda: poly.interpolate(spread, values, "fast"),
        "Taylor shift": lambda: f(poly([points[1], 1])),
        "from roots": lambda: poly.from_roots(spread),
    }


def run(bench: Bench) -> None:
    ours, flint = library_times(bench, "operations"), optional_module("flint")
    peers = {n: flint_jobs(flint, n) if flint else {} for n in SIZES}
    header("operation", "length", "ballroots", "growth", "correct bits", "FLINT", "ratio")
    for job in dict.fromkeys(job for job, _ in ours):
        for n in SIZES:
            timing, bits = ours[job, n]
            peer = time_call(peers[n][job]) if flint else None
            growth = ratio(timing, ours[job, SIZES[0]][0]) if n != SIZES[0] else None
            row(job, n, timing, growth, bits, peer, ratio(peer, timing))

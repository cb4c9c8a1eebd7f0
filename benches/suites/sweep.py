"""Degrees from 100 to 4000 in steps of 10%, to show the edges between methods: one thread, whole process."""

from itertools import pairwise

from families import polynomial
from harness import Bench, header, row

DEGREES = [round(100 * 1.1**step) for step in range(39)] + [4000]

# Below this many seconds, the start of the process hides the solver.
FLOOR = 0.02


def run(bench: Bench) -> None:
    header("family", "degree 4000", "steepest step", "at degree")
    for family in ("hyperbolic", "lowpass", "partition", "legendre"):
        timings = [bench.roots(polynomial(bench, family, degree)) for degree in DEGREES]
        seconds = [max(timing.seconds, FLOOR) for timing in timings if timing]
        step, degree = max(zip((after / before for before, after in pairwise(seconds)), DEGREES[1:], strict=True))
        row(family, timings[-1], f"{step:.2f}", degree)

"""Degree 10⁷, and a resultant of degree 3600 beside `mpsolve -Gi`: one thread, whole process."""

from harness import Bench, header, row
from suites.random_families import compare

SLOW = True


def run(bench: Bench) -> None:
    header("polynomial", "ballroots", "bytes a degree")
    timing = bench.ours("roots", bench.polynomial("hyperbolic", 10**7))
    row("hyperbolic 10⁷", timing, timing.peak_bytes // 10**7 if timing else None)
    compare(bench, [("resultant", 3600)])

"""Degree 10⁷ on two threads, and a resultant of degree 3600 beside `mpsolve -Gi` on one."""

from harness import Bench, header, row
from suites.random_families import compare

SLOW = True


def run(bench: Bench) -> None:
    header("polynomial", "ballroots", "bytes a degree")
    timing = bench.ours("roots", bench.polynomial("hyperbolic", 10**7), threads=2)
    row("hyperbolic 10⁷", timing, timing.peak_bytes // 10**7 if timing else None)
    compare(bench, [("resultant", 3600)])

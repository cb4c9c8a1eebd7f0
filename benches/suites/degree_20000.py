"""All roots at degree 20000, beside `mpsolve -Gi`: one thread, whole process."""

from harness import Bench
from suites.random_families import compare

SLOW = True


def run(bench: Bench) -> None:
    compare(bench, [("hyperbolic", 20000)])

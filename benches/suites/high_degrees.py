"""Inputs on which MPSolve takes minutes, beside `mpsolve -Gi`: one thread, whole process."""

from harness import Bench
from suites.random_families import compare

SLOW = True


def run(bench: Bench) -> None:
    compare(bench, [("flat", 5000), ("hyperbolic", 20000)])

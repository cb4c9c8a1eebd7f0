"""All roots of random polynomials to 10 digits, beside `mpsolve -Gi`: one thread, whole process."""

from harness import Bench, header, ratio, row

FAMILIES = ("hyperbolic", "elliptic", "flat")
DEGREES = (2, 10, 100, 200, 400, 1600)
LARGE = [("hyperbolic", 5000), ("elliptic", 5000)]


def compare(bench: Bench, cases: list[tuple[str, int]]) -> None:
    header("polynomial", "ballroots", "MPSolve", "ratio")
    for family, degree in cases:
        path = bench.polynomial(family, degree)
        ours, peer = bench.roots(path), bench.mpsolve(path)
        row(f"{family} {degree}", ours, peer, ratio(peer, ours))


def run(bench: Bench) -> None:
    compare(bench, [(family, degree) for family in FAMILIES for degree in DEGREES] + LARGE)

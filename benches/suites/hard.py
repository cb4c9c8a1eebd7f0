"""Badly conditioned input and multiple roots, beside `mpsolve -Gi`: one thread, whole process."""

import math
from pathlib import Path
from statistics import geometric_mean

from harness import WORK, Bench, Timing, header, ratio, row

CASES = (
    ("resultant", 900),
    ("wilkinson", 320),
    ("chebyshev", 320),
    ("laguerre", 320),
    ("exponential", 400),
    ("mandelbrot", 511),
    ("mignotte", 200),
    ("multiple", 200),
)


def variants(path: Path) -> dict[str, list[int]]:
    """The polynomial at x + 1, at 3x/7, and with its constant term off by one part in 10^30."""
    f = [int(line) for line in path.read_text().splitlines() if line and ";" not in line]
    degree = len(f) - 1
    return {
        "shifted": [sum(f[j] * math.comb(j, k) for j in range(k, degree + 1)) for k in range(degree + 1)],
        "scaled": [c * 3**j * 7 ** (degree - j) for j, c in enumerate(f)],
        "perturbed": [c * (10**30 + (j == 0)) for j, c in enumerate(f)],
    }


def time_coefficients(bench: Bench, coefficients: list[int]) -> Timing | None:
    path = WORK / "variant.txt"
    path.write_text("# order: ascending\n" + "\n".join(map(str, coefficients)))
    return bench.roots(path)


def run(bench: Bench) -> None:
    header("polynomial", "pure Rust", "with `mpfr`", "MPSolve", "ratio", "ratio with `mpfr`")
    ratios: tuple[list[float], list[float]] = ([], [])
    for family, degree in CASES:
        path = bench.polynomial(family, degree)
        pure, mpfr, peer = bench.roots(path), bench.roots(path, mpfr=True), bench.mpsolve(path)
        row(f"{family} {degree}", pure, mpfr, peer, ratio(peer, pure), ratio(peer, mpfr))
        for ours, column in zip((pure, mpfr), ratios, strict=True):
            if ours and peer and not peer.stopped:
                column.append(peer.seconds / ours.seconds)
    row("geometric mean", "", "", "", *(f"{geometric_mean(column):.3g}" if column else None for column in ratios))

    header("pure Rust", "at x + 1", "at 3x/7", "constant term times 1 + 10⁻³⁰")
    for family, degree in CASES:
        changed = variants(bench.polynomial(family, degree)).values()
        row(f"{family} {degree}", *(time_coefficients(bench, coefficients) for coefficients in changed))

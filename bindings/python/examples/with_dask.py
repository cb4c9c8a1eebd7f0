"""Spreads a batch, and the tiles of one large polynomial and of a recurrence, over a Dask cluster.

usage: python with_dask.py [SCHEDULER_ADDRESS]

Without an address it starts a local cluster. Each worker needs ballroots installed.
"""

import sys
from fractions import Fraction
from itertools import pairwise, product
from typing import Any

import numpy as np
from dask.distributed import Client, LocalCluster
from numpy.typing import NDArray

import ballroots

ROWS_IN_A_TASK = 2500
CUTS = (Fraction(-1, 2), Fraction(0), Fraction(1, 2))
SHIFTS = (Fraction(1, 1009), Fraction(1, 503), Fraction(1, 251))


def solve_batch(client: Any, rows: NDArray[np.float64]) -> tuple[NDArray[np.complex128], NDArray[np.float64]]:
    """What `roots_batch` gives. A row's answer does not depend on its neighbours, so any split will do."""
    pieces = client.scatter([rows[first : first + ROWS_IN_A_TASK] for first in range(0, len(rows), ROWS_IN_A_TASK)])
    answers = client.gather(client.map(ballroots.roots_batch, pieces, order="ascending", threads=1))
    centres, radii = zip(*answers, strict=True)
    return np.concatenate(centres), np.concatenate(radii)


def tiles(shift: Fraction) -> list[str]:
    """Closed boxes that cover the plane."""
    spans = [f"{low},{high}" for low, high in pairwise(["-inf", *(cut + shift for cut in CUTS), "inf"])]
    return [f"box:{x},{y}" for x, y in product(spans, spans)]


def solve_tile(region: str, coefficients: NDArray[np.float64]) -> ballroots.Roots:
    """All roots in one tile; anything less raises."""
    return ballroots.solve(coefficients, order="ascending", region=region, threads=1)


def solve_in_tiles(client: Any, coefficients: NDArray[np.float64]) -> list[ballroots.Roots]:
    """Answers that list each root exactly once.

    The tiles cover the plane and each answer is complete, so no root is lost. If the counts add up to
    the degree, none is listed twice. Otherwise a root lies on a shared edge, and the edges move.
    """
    shared = client.scatter(coefficients, broadcast=True)
    for shift in SHIFTS:
        answers: list[ballroots.Roots] = client.gather(client.map(solve_tile, tiles(shift), coefficients=shared))
        if sum(answer.multiplicities.sum() for answer in answers) == answers[0].degree:
            return answers
    raise ArithmeticError("each tiling has a root on an edge")


def solve_window(client: Any, recurrence: str, xs: list[Fraction], ys: list[Fraction]) -> list[ballroots.Roots]:
    """The roots in each box of a grid. A tile of a recurrence costs what its own roots do, whatever the degree."""
    boxes = [f"box:{a},{b},{c},{d}" for (a, b), (c, d) in product(pairwise(xs), pairwise(ys))]
    jobs = [client.submit(ballroots.solve, recurrence, region=box, digits=25, threads=1) for box in boxes]
    answers: list[ballroots.Roots] = client.gather(jobs)
    return answers


def main(client: Any) -> None:
    """Runs the jobs, and holds them against the same calls on one machine."""
    draw = np.random.default_rng(1)
    rows = draw.normal(size=(10_000, 6))
    centres, _ = solve_batch(client, rows)
    if not np.array_equal(centres, ballroots.roots_batch(rows, order="ascending")[0]):
        sys.exit("the pieces of the batch differ from the whole")
    print(f"{centres.size} roots of {len(rows)} polynomials")

    coefficients = draw.normal(size=2001)
    answers = solve_in_tiles(client, coefficients)
    whole = ballroots.solve(coefficients, order="ascending")
    for answer in answers:
        for centre, radius in zip(answer.centres, answer.radii, strict=True):
            if np.count_nonzero(abs(whole.centres - centre) <= whole.radii + radius) != 1:
                sys.exit(f"the disc at {centre} does not match one root of the whole")
    print(f"{sum(map(len, answers))} roots of degree {whole.degree} in {len(answers)} tiles")

    mandelbrot, xs = "iterate(x*p^2 + 1, 1, 40)", [Fraction(k, 10**13) for k in (-2, 0, 2)]
    ys = [1 + x for x in xs]
    found = sum(map(len, solve_window(client, mandelbrot, xs, ys)))
    if found != ballroots.count(mandelbrot, f"box:{xs[0]},{xs[-1]},{ys[0]},{ys[-1]}").inside:
        sys.exit("the tiles of the window differ from the whole")
    print(f"{found} roots of degree 2^40 - 1 around i")


if __name__ == "__main__":
    cluster = sys.argv[1] if sys.argv[1:] else LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
    with Client(cluster) as connection:
        main(connection)

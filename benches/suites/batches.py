"""Many small polynomials: our whole process with `--batch` on one thread, beside calls of `numpy.roots`."""

import random
from functools import partial
from typing import Any

from harness import WORK, Bench, header, in_turns, optional_module, ratio, row, time_call


def solve_all(numpy: Any, rows: Any) -> None:
    for coefficients in rows:
        numpy.roots(coefficients)


def run(bench: Bench) -> None:
    numpy = optional_module("numpy")
    header("batch", "ballroots", "numpy, unproven", "ratio")
    for degree, count in ((10, 20000), (100, 1000)):
        draw = random.Random(degree)
        rows = [[draw.choice((-1, 1)) * draw.randint(1, 256) for _ in range(degree + 1)] for _ in range(count)]
        path = WORK / "batch.txt"
        path.write_text("".join(" ".join(map(str, coefficients)) + "\n" for coefficients in rows))
        ours, peer = in_turns(
            partial(bench.ours, "roots", path, "--batch", "--order", "descending"),
            partial(time_call, partial(solve_all, numpy, numpy.array(rows, dtype=float))) if numpy else lambda: None,
        )
        row(f"{count} of degree {degree}", ours, peer, ratio(peer, ours))

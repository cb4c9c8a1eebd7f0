"""Many small polynomials: the call on slices, single calls, and whole processes on `.npy` files and on text."""

import random
from functools import partial
from typing import Any

from harness import WORK, Bench, Timing, header, in_turns, optional_module, ratio, row, time_call

ARRAY_ROWS = 1_000_000

# numpy's time for a row does not depend on their number, so it gets a sample.
PEER_ROWS = 20_000


def solve_all(numpy: Any, rows: Any) -> None:
    for coefficients in rows:
        numpy.roots(coefficients)


def eigenvalue_seconds(numpy: Any, rows: Any) -> float:
    """For one row: `numpy.linalg.eigvals` on stacked companion matrices, which are made beforehand."""
    degree = rows.shape[1] - 1
    companions = numpy.zeros((len(rows), degree, degree))
    companions[:, 1:, :-1] = numpy.eye(degree - 1)
    companions[:, :, -1] = -rows[:, :-1] / rows[:, -1:]
    return time_call(partial(numpy.linalg.eigvals, companions)).seconds / len(rows)


def uniform_rows(numpy: Any, degree: int, count: int) -> Any:
    return numpy.random.default_rng(degree).uniform(-1, 1, (count, degree + 1))


def library_times(bench: Bench, *choice: str) -> list[tuple[str, int, list[float]]]:
    """The job, the degree and the nanoseconds of each line that `benches/small` prints."""
    printed = bench.cargo("run", "--release", "--manifest-path", "benches/small/Cargo.toml", "--", *choice).stdout
    return [(job, int(degree), [*map(float, times)]) for job, degree, *times in map(str.split, printed.splitlines())]


def library(bench: Bench, numpy: Any) -> None:
    lines = library_times(bench)
    header("slice call", "degree", "ns a row", "kurbo's cubic", "ratio", "numpy's eigenvalues", "ratio")
    for job, degree, (ours, *kurbo) in lines:
        if job in ("all", "real"):
            has_peer = numpy and job == "all"
            peer = [1e9 * eigenvalue_seconds(numpy, uniform_rows(numpy, degree, PEER_ROWS))] if has_peer else []
            cells = [
                (f"{times[0]:.0f}", f"{times[0] / ours:.3g}") if times else (None, None) for times in (kurbo, peer)
            ]
            row(job, degree, f"{ours:.0f}", *cells[0], *cells[1])
    header("real roots in [0, 1], degree", "ns a row", "polycool", "ratio")
    for job, degree, times in lines:
        if job == "interval":
            row(degree, f"{times[0]:.0f}", f"{times[1]:.0f}", f"{times[1] / times[0]:.3g}")
    header("rows", "degree", "ns a row", "random rows at 10 digits", "times as long")
    for job, degree, times in lines:
        if job in ("bernstein", "15-digits", "zero-ends", "lens", "full-doubles"):
            row(job, degree, f"{times[0]:.0f}", f"{times[1]:.0f}", f"{times[0] / times[1]:.3g}")
    header("degree", "`roots()`, ns", "`aberth`, ns", "ratio")
    for job, degree, times in lines:
        if job == "call":
            row(degree, f"{times[0]:.0f}", f"{times[1]:.0f}", f"{times[1] / times[0]:.3g}")


def arrays(bench: Bench, numpy: Any) -> None:
    header("`.npy` to `.npy`", "ballroots", "numpy's eigenvalues", "ratio")
    for degree in (3, 10):
        rows, path = uniform_rows(numpy, degree, ARRAY_ROWS), WORK / "batch.npy"
        numpy.save(path, rows)
        options = ("--order", "descending", "--format", "npy", "--threads", 1)
        ours = bench.time_process([bench.binary(), "roots", path, *options])
        peer = Timing(ARRAY_ROWS * eigenvalue_seconds(numpy, rows[:PEER_ROWS]))
        row(f"10⁶ of degree {degree}", ours, peer, ratio(peer, ours))


def texts(bench: Bench, numpy: Any) -> None:
    header("text", "ballroots", "`numpy.roots`", "ratio", "two threads", "gain")
    for degree, count in ((10, 100_000), (100, 1000)):
        draw = random.Random(degree)
        rows = [[draw.uniform(-1, 1) for _ in range(degree + 1)] for _ in range(count)]
        path = WORK / "batch.txt"
        path.write_text("".join(" ".join(map(str, coefficients)) + "\n" for coefficients in rows))
        command = ("roots", path, "--batch", "--order", "descending")
        one, two = in_turns(partial(bench.ours, *command), partial(bench.ours, *command, threads=2))
        sample = partial(solve_all, numpy, numpy.array(rows[: count // 10])) if numpy else None
        peer = Timing(10 * time_call(sample).seconds) if sample else None
        row(f"{count} of degree {degree}", one, peer, ratio(peer, one), two, ratio(one, two))


def run(bench: Bench) -> None:
    numpy = optional_module("numpy")
    library(bench, numpy)
    if numpy:
        arrays(bench, numpy)
    texts(bench, numpy)

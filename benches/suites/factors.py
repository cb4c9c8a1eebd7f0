"""Factors by each method, and deflation: whole process on one thread, and library calls in the last table."""

import random
from pathlib import Path

from harness import WORK, Bench, header, ratio, row
from suites.arithmetic import library_times

METHODS = ("auto", "roots", "newton", "circles")


def product(a: list[int], b: list[int]) -> list[int]:
    result = [0] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] += x * y
    return result


def inside_unit_circle(degree: int, seed: int) -> list[int]:
    """Random terms under a leading one that outweighs them, so the roots are a little inside the circle."""
    generator = random.Random(seed)
    terms = [generator.choice((-1, 1)) * generator.randint(1, 1000) for _ in range(degree)]
    return [*terms, 2 * sum(map(abs, terms))]


def written(name: str, coefficients: list[int]) -> Path:
    path = WORK / f"{name}.txt"
    path.write_text("# order: ascending\n" + "".join(f"{c}\n" for c in coefficients))
    return path


def split_input(inside: int, outside: int) -> Path:
    coefficients = product(inside_unit_circle(inside, 1), inside_unit_circle(outside, 2)[::-1])
    return written(f"split-{inside}-{outside}", coefficients)


def cluster_input(width: int) -> Path:
    """Degree 2000, with the eight roots 1/3 + k·10^-width."""
    coefficients = inside_unit_circle(1992, 3)
    for k in range(8):
        coefficients = product([-(10**width) - 3 * k, 3 * 10**width], coefficients)
    return written(f"cluster-{width}", coefficients)


def run(bench: Bench) -> None:
    header("job", "digits", *METHODS)
    for inside, outside, digits in ((8, 2000, 30), (300, 300, 10), (20, 20, 1000), (2000, 8, 30)):
        path, timings = split_input(inside, outside), []
        for method in METHODS:
            timings.append(bench.ours("factor", path, "--in", "unit", "--digits", digits, "--factor-method", method))
            if [len(factor["coefficients"]) - 1 for factor in bench.answer()["factors"]] != [inside, outside]:
                raise RuntimeError(f"wrong degrees for {path}")
        row(f"split {inside} + {outside}", digits, *timings)
    split = bench.ours("factor", bench.polynomial("hyperbolic", 10_000), "--in", "unit")
    row("split hyperbolic 10000", 10, split, "-", "-", "-")
    path = bench.polynomial("hyperbolic", 40)
    for digits in (10, 1000):
        timings = [bench.ours("factor", path, "--digits", digits, "--factor-method", method) for method in METHODS]
        row("linear factors, hyperbolic 40", digits, *timings)

    header("8 of 2000 roots to 1000 digits", "with deflation", "without", "ratio")
    for width in (12, 30, 100):
        job = ("roots", cluster_input(width), "--in", "disc:1/3,0,1e-6", "--digits", 1000)
        deflated, plain = bench.ours(*job), bench.ours(*job, "--no-deflation")
        row(f"10^-{width} apart", deflated, plain, ratio(plain, deflated))

    header("a factor beside 500 other roots, 512 bits", "degree", "time", "correct bits")
    for (way, degree), (timing, bits) in library_times(bench, "deflations").items():
        row(way, degree, timing, bits)

"""Structured polynomials that `ballroots generate` lacks. Most need about as many bits as their degree."""

import math
import random
import sys
from collections.abc import Callable
from pathlib import Path

from harness import WORK, Bench


def product(f: list[int], g: list[int]) -> list[int]:
    result = [0] * (len(f) + len(g) - 1)
    for i, a in enumerate(f):
        for j, b in enumerate(g):
            result[i + j] += a * b
    return result


def three_terms(degree: int, step: Callable[[int], tuple[int, int, int]]) -> list[int]:
    """The recurrence p ← (a·x + b)·p − c·(the one before), with a, b and c from `step`."""
    before, last = [0], [1]
    for k in range(degree):
        a, b, c = step(k)
        before, last = last, [x - c * y for x, y in zip(product(last, [b, a]), [*before, 0, 0], strict=False)]
    return last


def bernoulli(degree: int) -> list[int]:
    """Its numbers come from the tangent numbers, which take only short products."""
    half = degree // 2
    tangents = [0, *(math.factorial(k) for k in range(half))]
    for k in range(2, half + 1):
        for j in range(k, half + 1):
            tangents[j] = (j - k) * tangents[j - 1] + (j - k + 2) * tangents[j]
    scale = math.lcm(*range(1, degree + 2))
    numbers = [scale, -scale // 2] + [0] * degree
    for k in range(1, half + 1):
        numbers[2 * k] = (-1) ** (k - 1) * 2 * k * tangents[k] * scale // (4**k * (4**k - 1))
    return [math.comb(degree, k) * numbers[degree - k] for k in range(degree + 1)]


def legendre(degree: int) -> list[int]:
    f = [0] * (degree + 1)
    for k in range(degree // 2 + 1):
        f[degree - 2 * k] = (-1) ** k * math.comb(degree, k) * math.comb(2 * (degree - k), degree)
    return f


def partition(degree: int) -> list[int]:
    """The partitions of degree + 1, by their number of parts."""
    ways, counts = [1] + [0] * degree, []
    for largest in range(1, degree + 2):
        for total in range(largest, degree + 2 - largest):
            ways[total] += ways[total - largest]
        counts.append(ways[degree + 1 - largest])
    return counts


def scattered(degree: int, rng: random.Random) -> list[int]:
    """One more than a product over random conjugate pairs in a square."""
    f = [1]
    for _ in range(degree // 2):
        re, im = rng.randint(0, 10**4), rng.randint(1, 10**4)
        f = product([re * re + im * im, -2 * re, 1], f)
    return [f[0] + 1, *f[1:]]


def twins(degree: int, rng: random.Random) -> list[int]:
    """f² − 1, whose roots come in close pairs."""
    f = [rng.randint(-(2**64), 2**64) for _ in range(degree // 2 + 1)]
    square = product(f, f)
    return [square[0] - 1, *square[1:]]


def lowpass(degree: int) -> list[int]:
    """The taps of a windowed sinc filter, to about 50 bits: most zeros lie on the unit circle."""

    def tap(k: int) -> float:
        t, angle = abs(k - degree / 2), 2 * math.pi * min(k, degree - k) / degree
        window = 0.42323 - 0.49755 * math.cos(angle) + 0.07922 * math.cos(2 * angle)
        return window * (math.sin(0.67 * t) / t if t else 0.67)

    return [round(tap(k) * 2**62) for k in range(degree + 1)]


def wilkinson_plus_one(degree: int) -> list[int]:
    f = three_terms(degree, lambda k: (1, -k - 1, 0))
    return [f[0] + 1, *f[1:]]


FAMILIES: dict[str, Callable[[int, random.Random], list[int]]] = {
    "bessel": lambda n, _: [math.perm(2 * n - k, n) // math.factorial(k) * 2**k for k in range(n + 1)],
    "daubechies": lambda n, _: [math.comb(n + k, k) for k in range(n + 1)],
    "hermite": lambda n, _: three_terms(n, lambda k: (2, 0, 2 * k)),
    "legendre": lambda n, _: legendre(n),
    "spectrum": lambda n, rng: three_terms(n, lambda k: (1, -rng.randint(-99, 99), k and rng.randint(1, 99) ** 2)),
    "bernoulli": lambda n, _: bernoulli(n),
    "partition": lambda n, _: partition(n),
    "lowpass": lambda n, _: lowpass(n),
    "wilkinson+1": lambda n, _: wilkinson_plus_one(n),
    "scattered": scattered,
    "twins": twins,
}


def polynomial(bench: Bench, family: str, degree: int) -> Path:
    if family not in FAMILIES:
        return bench.polynomial(family, degree)
    path = WORK / f"{family}-{degree}.pol"
    if not path.exists():
        sys.set_int_max_str_digits(0)
        f = FAMILIES[family](degree, random.Random(1))
        content = math.gcd(*f)
        lines = [f"Degree={degree};", "Monomial;", "Real;", "Integer;", *(str(c // content) for c in f)]
        path.write_text("\n".join(lines) + "\n")
    return path

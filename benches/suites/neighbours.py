"""Looks for inputs that are slower than their neighbours, among seeded sums, products and powers with tiny changes.

A written form may take 1.5 times as long as its expansion, and any other question 1.5 times as long as all roots
(`--exact` 3 times), plus 50 ms. Times are CPU seconds of the whole process. BENCH_SEEDS=FIRST:END chooses the cases.
"""

import os
import random
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from harness import WORK, Bench, header, optional_module, row

SLOW = True

SPARE_SECONDS = 0.05
LONGEST_SECONDS = float(os.environ.get("BENCH_LONGEST", "20"))
MAX_DEGREE = 800

flint: Any = optional_module("flint")


@dataclass(frozen=True)
class Form:
    """An expression, and the real and imaginary parts of its expansion."""

    text: str
    re: Any
    im: Any

    @staticmethod
    def real(text: str, f: Any) -> "Form":
        return Form(text, flint.fmpq_poly(f), flint.fmpq_poly([]))

    def __add__(self, other: "Form") -> "Form":
        return Form(f"{self.text}+{other.text}", self.re + other.re, self.im + other.im)

    def __mul__(self, other: "Form") -> "Form":
        re, im = self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re
        return Form(f"({self.text})*({other.text})", re, im)

    def __pow__(self, power: int) -> "Form":
        product = self
        for _ in range(power - 1):
            product *= self
        return Form(f"({self.text})^{power}", product.re, product.im)

    def write_expansion(self, path: Path) -> Path:
        degree = max(self.re.degree(), self.im.degree())
        parts = [self.re] if self.im == 0 else [self.re, self.im]
        lines = [f"Degree={degree};", "Monomial;", "Real;" if self.im == 0 else "Complex;", "Rational;"]
        lines += [" ".join(str(part[k]) for part in parts) for k in range(degree + 1)]
        path.write_text("\n".join(lines) + "\n")
        return path


def term(c: Fraction, power: int = 0, is_imaginary: bool = False, text: str = "") -> Form:
    f, zero = flint.fmpq_poly([0] * power + [flint.fmpq(c.numerator, c.denominator)]), flint.fmpq_poly([])
    text = (text or f"({c})") + ("*i" if is_imaginary else "") + (f"*x^{power}" if power else "")
    return Form(text, zero, f) if is_imaginary else Form(text, f, zero)


def three_terms(name: str, n: int) -> Form:
    x, before, last = flint.fmpq_poly([0, 1]), flint.fmpq_poly([]), flint.fmpq_poly([1])
    for k in range(n):
        steps = {
            "chebyshev": ((2 if k else 1) * x, 1, 1),
            "chebyshevu": (2 * x, 1, 1),
            "legendre": ((2 * k + 1) * x, k, k + 1),
            "hermite": (2 * x, 2 * k, 1),
            "laguerre": (2 * k + 1 - x, k, k + 1),
        }
        rise, fall, divisor = steps[name]
        before, last = last, (rise * last - fall * before) / divisor
    return Form.real(f"{name}({n},x)", last)


def family(rng: random.Random, most: int) -> Form:
    n, x = rng.randint(most // 8 + 2, most), flint.fmpq_poly([0, 1])
    name = rng.choice(
        ["chebyshev", "legendre"] * 2 + ["chebyshevu", "hermite", "laguerre", "power", "sparse", "iterate"]
    )
    if name == "power":
        shift = term(Fraction(rng.choice([-3, -1, 1, 2]), rng.randint(1, 3)), is_imaginary=rng.random() < 0.2)
        return (Form.real("x", x) + shift) ** n
    if name == "sparse":
        a, b = rng.randint(1, 3), rng.randint(1, 3)
        return Form.real(f"(x^{n}-{a}x+{b})", x**n - a * x + b)
    if name == "iterate":
        steps, f, is_julia = n.bit_length() - 1, x, rng.random() < 0.5
        for _ in range(steps):
            f = f * f + (flint.fmpq(-3, 4) if is_julia else x)
        return Form.real(f"iterate(p^2{'-3/4' if is_julia else '+x'},x,{steps})", f)
    return three_terms(name, n)


def case(seed: int) -> Form:
    rng = random.Random(seed)
    shape = rng.choice(["single", "sum", "product", "power"])
    if shape == "single":
        f = family(rng, MAX_DEGREE) + term(Fraction(rng.choice([-1, 0, 1])))
    elif shape == "sum":
        f = family(rng, MAX_DEGREE) + family(rng, MAX_DEGREE)
    elif shape == "product":
        f = family(rng, MAX_DEGREE // 2) * family(rng, MAX_DEGREE // 2)
    else:
        power = rng.choice([2, 2, 3])
        f = family(rng, MAX_DEGREE // power) ** power
    digits, sign = rng.choice([3, 10, 20, 40, 100, 200]), rng.choice([-1, 1])
    return f + term(Fraction(sign, 10**digits), rng.choice([0, 0, 1, 5]), rng.random() < 0.3, f"({sign}e-{digits})")


def seconds(bench: Bench, arguments: Sequence[object], limit: float) -> float:
    """Infinite unless the answer is complete within the limit."""
    command = ["prlimit", f"--cpu={int(limit) + 1}", str(bench.binary()), *map(str, arguments), "--threads", "1"]
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_utime + usage.ru_stime if child.returncode == 0 else float("inf")


def violations(bench: Bench, seed: int) -> list[tuple[str, float, float]]:
    """Each question that took too long, with its time and that of its neighbour."""
    f, found = case(seed), []

    def compare(label: str, arguments: Sequence[object], neighbour: float, factor: float = 1.5) -> float:
        allowed = factor * neighbour + SPARE_SECONDS
        limit = min(3 * allowed, LONGEST_SECONDS)
        taken = seconds(bench, arguments, limit)
        if allowed < taken < 1.5 * allowed:
            taken = min(taken, seconds(bench, arguments, limit))
        if taken > allowed:
            found.append((label, taken, neighbour))
        return taken

    listed, written = [f.write_expansion(WORK / "neighbour.pol")], ["-p", f.text]
    as_list = seconds(bench, ["roots", *listed], LONGEST_SECONDS)
    if as_list == float("inf"):
        return [("all roots of the expansion", as_list, 0.0)]
    as_written = compare("as written", ["roots", *written], as_list)
    form, source, neighbour = ("written", written, as_written) if seed % 2 and not found else ("list", listed, as_list)
    for command, *options in (
        ["roots", "--real"],
        ["roots", "--in", "disc:0.3,0,0.25"],
        ["count", "--in", "left"],
        ["radii"],
        *([["roots", "--exact"]] if f.im == 0 else []),
    ):
        label = f"{form}: {' '.join([command, *options])}"
        compare(label, [command, *source, *options], neighbour, 3 if "--exact" in options else 1.5)
    return found


def run(bench: Bench) -> None:
    if not flint:
        return print("This needs python-flint.")
    sys.set_int_max_str_digits(0)
    seeds = range(*map(int, os.environ.get("BENCH_SEEDS", "0:500").split(":")))
    header("seed", "polynomial", "question", "seconds", "its neighbour")
    slow = 0
    for seed in seeds:
        found = violations(bench, seed)
        slow += bool(found)
        for label, taken, neighbour in found:
            row(seed, f"`{case(seed).text}`", label, f"{taken:.3g}", f"{neighbour:.3g}")
    print(f"\n{slow} of {len(seeds)} cases have a violation.")

"""The splines and interpolants of scipy, and its orthogonal polynomials."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _exact, _native
from ._answers import Roots
from ._discs import frozen
from ._options import call_with

Doubles = NDArray[np.float64]

ROUNDED_COEFFICIENTS = (
    "a polynomial of scipy.special holds rounded coefficients, whose roots are far from the true ones: "
    'name it as text, such as "laguerre(60, 1, x)", "jacobi(60, 1/2, 2, x)", "gegenbauer(60, 2, x)" or '
    '"legendre(60, x)", or call ballroots.gauss for nodes and weights'
)


def _is_a(value: Any, *names: str) -> bool:
    """Whether the value is of one of these classes of scipy, which need not be installed."""
    return any(kind.__name__ in names and str(kind.__module__).startswith("scipy.") for kind in type(value).__mro__)


def refuse_unreadable(value: Any) -> None:
    """Raises for an object of scipy that does not give one polynomial exactly."""
    if _is_a(value, "PPoly", "BPoly", "BSpline", "UnivariateSpline"):
        raise TypeError("a spline is many polynomials, and only ballroots.solve takes one")
    if _is_a(value, "orthopoly1d"):
        raise TypeError(ROUNDED_COEFFICIENTS)


class SplineRoots(Roots):
    """The zeros of a spline in its base interval, ascending, each once. The `degree` is that of its pieces."""

    zero_intervals: Doubles
    """A row [start, end] for each run of pieces that are zero throughout. No disc lies in one."""
    jumps: Doubles
    """The breakpoints at which the spline jumps from one sign to the other."""

    def __init__(self, zeros: _native._Zeros, degree: int) -> None:
        count = len(zeros["discs"])
        super().__init__(
            {
                "discs": zeros["discs"],
                "degree": degree,
                "multiplicities": zeros["multiplicities"],
                "reality": np.ones(count, np.int8),
                "clusters": np.zeros(count, np.bool_),
                "intervals": [],
                "report": zeros["report"],
            }
        )
        self.zero_intervals = frozen(zeros["zero_intervals"].reshape(-1, 2))
        self.jumps = frozen(zeros["jumps"])

    def _heading(self) -> str:
        extras = {"intervals of zeros": len(self.zero_intervals), "jumps across zero": len(self.jumps)}
        listed = "".join(f", {name}: {count}" for name, count in extras.items() if count)
        return f"{len(self)} zeros{listed}{self._state()}"


@dataclass(frozen=True)
class Spline:
    """The numbers of a piecewise polynomial, as the native call takes them."""

    basis: str
    knots: Doubles
    coefficients: Doubles
    degree: int

    def solve(self, chosen: dict[str, Any]) -> SplineRoots:
        """Its zeros, with the options of a call."""
        for name in chosen.keys() & {"basis", "domain", "order", "input_digits"}:
            raise ValueError(f"a spline is taken exactly as it is, and has no {name}=")
        with call_with(chosen) as call:
            zeros = _native.spline_zeros(call, self.basis, self.knots, self.coefficients, self.degree)
        return SplineRoots(zeros, self.degree)


def as_spline(value: Any) -> Spline | None:
    """The spline, if the value is one of scipy's."""
    if _is_a(value, "PPoly", "BPoly"):
        is_powers = _is_a(value, "PPoly")
        table = _doubles(value.c, 2)
        # PPoly has the highest power first, and both have a column for each piece.
        pieces = (table[::-1] if is_powers else table).T.ravel()
        return Spline("powers" if is_powers else "bernstein", _doubles(value.x, 1), pieces, len(table) - 1)
    if _is_a(value, "BSpline", "UnivariateSpline"):
        knots, coefficients, degree = value.tck if _is_a(value, "BSpline") else value._eval_args
        return Spline("bsplines", _doubles(knots, 1), _doubles(coefficients, 1), int(degree))
    return None


def _doubles(values: Any, dimensions: int) -> Doubles:
    array = np.asarray(values)
    if array.size != np.prod(array.shape[:dimensions]):
        raise ValueError("this spline has several components: solve one at a time")
    if np.iscomplexobj(array):
        raise ValueError("a spline must be real")
    return np.ascontiguousarray(array.reshape(array.shape[:dimensions]), np.float64)


def interpolant_text(value: Any) -> str | None:
    """An expression for a barycentric interpolant of scipy, or `None` if the value is not one."""
    if _is_a(value, "BarycentricInterpolator"):
        if value.yi is None:
            raise ValueError("this interpolator has no values yet")
        points, values, weights = value.xi, value.yi, value.wi
    elif _is_a(value, "AAA", "FloaterHormannInterpolator"):
        points, values, weights = value._support_points, value._support_values, value.weights
    else:
        return None
    if np.size(values) != len(points):
        raise ValueError("this interpolant has several components: solve one at a time")
    z, y, w = ([f"({_exact.text(x)})" for x in np.ravel(column)] for column in (points, values, weights))
    if _is_a(value, "BarycentricInterpolator") and _are_polynomial_weights(points, weights):
        # The weights that it stores are rounded, and differ from run to run, so Lagrange's are written out.
        gaps = ("*".join(["1", *(f"({z[i]}-{z[j]})" for j in range(len(z)) if j != i)]) for i in range(len(z)))
        terms = "+".join(f"{y[i]}/({gap})/(x-{z[i]})" for i, gap in enumerate(gaps))
        return f"({terms})*" + "*".join(f"(x-{point})" for point in z)
    top = "+".join(f"{w[i]}*{y[i]}/(x-{z[i]})" for i in range(len(z)))
    bottom = "+".join(f"{w[i]}/(x-{z[i]})" for i in range(len(z)))
    return f"({top})/({bottom})"


def _are_polynomial_weights(points: Any, weights: Any) -> bool:
    """Whether the weights are those of the interpolating polynomial, but for a common factor and rounding."""
    gaps = np.subtract.outer(points, points) + np.eye(len(points), dtype=complex)
    with np.errstate(all="ignore"):
        logarithms = np.log(gaps).sum(axis=1) + np.log(np.asarray(weights, complex))
        return bool(np.all(np.abs(np.expm1(logarithms - logarithms[0])) < 1e-9))

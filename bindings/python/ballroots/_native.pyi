from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "VERSION",
    "Call",
    "Discs",
    "Function",
    "command",
    "float_roots",
    "read",
    "read_numbers",
    "solve_rows",
]

_Binary: TypeAlias = tuple[bool, bytes, int]
_Parts: TypeAlias = tuple[_Binary, _Binary, tuple[float, int]]
_Numbers: TypeAlias = NDArray[Any] | Sequence[complex | str]
_Report: TypeAlias = tuple[str | None, list[tuple[str, int, str, int, float]]]

VERSION: str

@type_check_only
class _Solved(TypedDict):
    discs: Discs
    degree: int
    multiplicities: NDArray[np.int64]
    reality: NDArray[np.int8]
    clusters: NDArray[np.bool_]
    intervals: list[tuple[int, list[str]]]
    report: _Report

@type_check_only
class _Factored(TypedDict):
    leading: Discs
    factors: list[tuple[Discs, int, list[Discs]]]
    polynomial_part: Discs | None
    residues: tuple[Discs, list[int], Discs] | None
    report: _Report

@final
class Call:
    def __new__(cls, options: list[tuple[str, str]], progress: Callable[[int, int, int], object] | None) -> Call: ...
    def set_start(self, guesses: _Numbers) -> None: ...
    def set_recurrence(self, steps: _Numbers) -> None: ...

@final
class Discs:
    def __new__(cls, parts: list[_Parts]) -> Discs: ...
    def __len__(self) -> int: ...
    def parts(self, index: int) -> _Parts: ...
    def text(self, index: int) -> str: ...
    def doubles(self) -> tuple[NDArray[np.complex128], NDArray[np.float64]]: ...
    def moduli(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]: ...

@final
class Function:
    def is_quotient(self) -> bool: ...
    def solve(self, call: Call) -> _Solved: ...
    def count(self, call: Call, region: str) -> tuple[list[int], _Report]: ...
    def evaluate(self, call: Call, points: _Numbers, derivative: bool) -> tuple[Discs, Discs | None, _Report]: ...
    def radii(self, call: Call) -> tuple[Discs, Discs, _Report]: ...
    def factor(
        self, call: Call, choices: tuple[bool, str, str | None], fractions: bool, numerator: Function | None
    ) -> _Factored: ...

def read(call: Call, text: bytes, name: str | None) -> tuple[Function, list[str]]: ...
def read_numbers(call: Call, coefficients: _Numbers) -> Function: ...
def float_roots(p: object, digits: int) -> NDArray[Any] | None: ...
def solve_rows(
    call: Call, rows: NDArray[Any], is_ascending: bool
) -> tuple[NDArray[np.complex128], NDArray[np.float64], list[tuple[int, int, str, str]]]: ...
def command(arguments: list[str]) -> int: ...

"""Many polynomials in one call."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _exact, _native
from ._answers import Incomplete, Roots
from ._drop_ins import is_in_range
from ._options import Options, call_with, given

if TYPE_CHECKING:
    from typing_extensions import Unpack

EXACT_INTEGERS = 2**53
READING_OPTIONS = {"basis", "domain", "input_digits"}

Arrays = tuple[NDArray[np.complex128], NDArray[np.float64]]
Fault = tuple[int, int, str, str]
"""The first row, the one after the last, the kind of fault and its text."""


def roots_batch(
    rows: Any, *, region: str | None = None, real: bool = False, partial: bool = False, **options: Unpack[Options]
) -> Arrays:
    """The centres and the radii of the roots of each row, as two arrays of shape (rows, degree).

    A root stands as often as it counts, and NaN fills the rest of its row. A row that is zero or not
    finite raises `ValueError`, and one without a complete answer `Incomplete`. With `partial`, such
    rows hold what is proven instead. The options are as for `solve`, and `order` is required.

    >>> centres, radii = roots_batch([[1, -3, 2], [0, 2, -1]], order="descending")
    >>> centres.real.round(9)
    array([[1. , 2. ],
           [0.5, nan]])
    """
    chosen = given(options, region=region, real=real)
    if "order" not in chosen:
        raise ValueError('say order="descending" for the highest power first, or order="ascending"')
    table = _table(rows)
    doubles = None if READING_OPTIONS & chosen.keys() else _as_doubles(table)
    with call_with(chosen) as call:
        if doubles is None:
            centres, radii, faults = _solve_each(table, call)
        else:
            centres, radii, faults = _native.solve_rows(call, doubles, chosen["order"] == "ascending")
    if faults and not partial:
        first, _, kind, text = min(faults, key=lambda fault: fault[2] != "input")
        if kind == "input":
            raise ValueError(f"row {first}: {text}")
        unfinished = sum(end - start for start, end, *_ in faults)
        raise Incomplete(f"{unfinished} of {len(table)} rows are partial; row {first}: {text}", (centres, radii))
    return centres, radii


def _table(rows: Any) -> NDArray[Any]:
    if np.ma.is_masked(rows):
        raise ValueError("the rows have masked entries")
    table = np.asarray(rows)
    if table.ndim != 2 or table.shape[1] == 0:
        raise ValueError(f"expected rows of one coefficient or more, not the shape {table.shape}")
    # In a list, numpy rounds long integers beside floats, and floats beside text.
    is_doubtful = not hasattr(rows, "__array__") and (table.dtype.kind not in "biufc" or _has_large(table))
    return np.array(rows, dtype=object) if is_doubtful and not _are_all_floats(rows) else table


def _are_all_floats(rows: Any) -> bool:
    return all(isinstance(value, float | complex) for row in rows for value in row)


def _has_large(table: NDArray[Any]) -> bool:
    return bool(((table.real >= EXACT_INTEGERS) | (table.real <= -EXACT_INTEGERS)).any())


def _as_doubles(table: NDArray[Any]) -> NDArray[Any] | None:
    is_whole = table.dtype.kind in "biu"
    if _has_large(table) if is_whole else _exact.lossless_type(table.dtype) is None:
        return None
    return np.require(table, np.complex128 if table.dtype.kind == "c" else np.float64, ["C", "A"])


def _solve_each(table: NDArray[Any], call: _native.Call) -> tuple[NDArray[Any], NDArray[Any], list[Fault]]:
    """The general way, for numbers that are not doubles and for other bases."""
    shape = (len(table), table.shape[1] - 1)
    centres, radii = np.full(shape, complex(np.nan, np.nan)), np.full(shape, np.nan)
    faults: list[Fault] = []
    for index, row in enumerate(table):
        try:
            answer = Roots(_native.read_numbers(call, _exact.numbers(row, "coefficients")).solve(call))
        except ValueError as error:
            faults.append((index, index + 1, "input", str(error)))
            continue
        except TimeoutError as error:
            faults.append((index, len(table), "partial", str(error)))
            break
        places = np.repeat(np.arange(len(answer)), answer.multiplicities)
        centres[index, : len(places)], radii[index, : len(places)] = answer.centres[places], answer.radii[places]
        if answer.reason is not None:
            faults.append((index, index + 1, "partial", answer.reason))
        elif not is_in_range(answer, np.float64):
            faults.append((index, index + 1, "range", "a root is outside the range of doubles"))
    return centres, radii, faults

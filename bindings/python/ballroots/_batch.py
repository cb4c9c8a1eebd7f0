"""Many polynomials in one call."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _exact, _native
from ._answers import Incomplete
from ._arithmetic import enclosure
from ._drop_ins import is_in_range
from ._input import ORDER_NEEDED, reading
from ._options import Options, call_with, given, respelled, with_options
from ._questions import count_in, roots_in
from ._regions import Region, as_region, closure
from ._rows import Places, Table, as_doubles, table_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

PADDING = complex(np.nan, np.nan)

Numbered = tuple[int, _native.Function]
"""The number of a row, and its polynomial."""


class Fault(NamedTuple):
    """Rows that lack a complete answer for one reason, by their numbers."""

    rows: NDArray[np.intp]
    is_bad_input: bool
    reason: str


@dataclass(frozen=True, eq=False)
class Counts:
    """How many roots of each row lie on each side of a region's boundary, as arrays of integers."""

    inside: NDArray[np.int64]
    boundary: NDArray[np.int64]
    outside: NDArray[np.int64]
    undecided: NDArray[np.int64]
    complete: NDArray[np.bool_]
    """Which rows have all their roots counted."""

    def to_pandas(self) -> Any:
        """A `DataFrame` with a row for each polynomial, in C order."""
        import pandas

        return pandas.DataFrame({name: column.ravel() for name, column in vars(self).items()})


@with_options
def roots_batch(
    rows: Any,
    *,
    region: Region | str | None = None,
    real: bool = False,
    padded: bool | None = None,
    partial: bool = False,
    **options: Unpack[Options],
) -> tuple[NDArray[Any], NDArray[np.float64]]:
    """The centres and the radii of the roots of each row: the shape (..., n + 1) gives two arrays (..., n).

    `rows` is an array, a data frame, or nested lists. Rows of coefficients need `order`, and may differ
    in length; rows may also be text or polynomial objects. With `padded`, which is the default for a
    data frame, a row may end in NaN.

    Roots are repeated according to their multiplicity, and NaN fills the rest of a row. With `real`
    the centres are a real array. A row that is zero or not finite raises `ValueError`, and one without
    a complete answer `Incomplete`. With `partial`, such rows hold what is proven instead.

    >>> centres, radii = roots_batch([[1, -3, 2], [2, -1]], order="descending", real=True)
    >>> centres.round(9)
    array([[1. , 2. ],
           [0.5, nan]])
    """
    chosen = given(options, region=closure(region), real=real)
    with call_with(chosen) as call:
        batch = Batch(rows, chosen, padded, call)
        centres, radii = batch.roots(None if region is None else as_region(region))
    # A real root is no farther from the real part of its centre than from the centre.
    shape = (*batch.table.shape, centres.shape[1])
    answer = (centres.real.copy() if real else centres).reshape(shape), radii.reshape(shape)
    if not partial:
        batch.require_complete(answer)
    return answer


@with_options
def count_batch(
    rows: Any, region: Region | str, *, padded: bool | None = None, partial: bool = False, **options: Unpack[Options]
) -> Counts:
    """`count` for each row: the shape (..., n + 1) gives arrays of the shape (...). Rows are as for `roots_batch`.

    With `partial`, a row that is bad or has undecided roots raises nothing, and is false in `complete`.

    >>> count_batch([[2, -5, 2], [1, 0, 1]], "unit", order="descending").inside
    array([1, 0])
    """
    chosen = given(options)
    with call_with(chosen) as call:
        batch = Batch(rows, chosen, padded, call)
        counts = batch.counts(as_region(region))
    columns: list[Any] = [*np.ascontiguousarray(counts.T), batch.complete_rows()]
    answer = Counts(*(column.reshape(batch.table.shape) for column in columns))
    if not partial:
        batch.require_complete(answer)
    return answer


class Batch:
    """One call on many rows. Rows of doubles go to the native module together, and the others one by one."""

    def __init__(self, rows: Any, chosen: dict[str, Any], padded: bool | None, call: _native.Call) -> None:
        self.table: Table = table_of(rows, chosen, padded)
        if self.table.blocks and "order" not in chosen:
            raise ValueError(ORDER_NEEDED)
        self._chosen, self._call = chosen, call
        self._is_ascending = chosen.get("order") == "ascending"
        self._faults: list[Fault] = []
        self.variable = "x"
        """The variable of the rows that name one."""

    def roots(self, region: Region | None = None) -> tuple[NDArray[np.complex128], NDArray[np.float64]]:
        """The centres and the radii, in two dimensions. The call has the closure of `region`."""
        objects = list(self._objects())
        shape = len(self.table), max([self.table.width - 1, 0, *(function.degree() for _, function in objects)])
        ends = [enclosure(end) for _, end in region._left_out()] if region else []
        parts: list[tuple[Any, NDArray[np.complex128], NDArray[np.float64]]] = []
        singles: list[Iterable[Numbered]] = [objects]
        for places, block in self.table.blocks:
            if (doubles := self._doubles(block)) is None:
                singles.append(self._functions(places, block))
                continue
            centres, radii, faults = _native.solve_rows(self._call, doubles, self._is_ascending)
            self._record(places, len(block), faults)
            if centres.shape == shape and not ends:
                return centres, radii
            # A row with a root near an open end is solved again by itself. The factor covers the rounding here.
            is_near = np.zeros(len(block), bool)
            for end in ends:
                is_near |= (abs(centres - end.centre) <= 2 * (radii + end.radius)).any(axis=1)
            numbers = _numbers(places, len(block))
            parts.append((numbers[~is_near], centres[~is_near], radii[~is_near]))
            singles.append(self._functions(numbers[is_near], block[is_near]))
        for place, function in chain.from_iterable(singles):
            with self._attempt(place):
                answer = roots_in(function, self._call, region, self._chosen)
                if answer.reason or not is_in_range(answer, np.float64):
                    self._fail(place, answer.reason or "a root is outside the range of doubles")
                parts.append((place, np.asarray(answer), answer.radii.repeat(answer.multiplicities)))
        centres, radii = np.full(shape, PADDING), np.full(shape, np.nan)
        for filled, some_centres, some_radii in parts:
            width = some_radii.shape[-1]
            centres[filled, :width], radii[filled, :width] = some_centres, some_radii
        return centres, radii

    def counts(self, region: Region) -> NDArray[np.int64]:
        """For each row: the roots inside, on the boundary, outside and undecided."""
        counts = np.zeros((len(self.table), 4), np.int64)
        singles: list[Iterable[Numbered]] = [self._objects()]
        for places, block in self.table.blocks:
            if (doubles := self._doubles(block)) is None:
                counts[places, 3] = block.shape[1] - 1
                singles.append(self._functions(places, block))
                continue
            counts[places], faults = _native.count_rows(self._call, doubles, self._is_ascending, region.text)
            self._record(places, len(block), faults)
            if any(region.open_ends):
                is_at_end = counts[places, 1] > 0
                singles.append(self._functions(_numbers(places, len(block))[is_at_end], block[is_at_end]))
        for place, function in chain.from_iterable(singles):
            counts[place] = 0, 0, 0, function.degree()
            with self._attempt(place):
                count = count_in(function, self._call, region)
                counts[place] = count.inside, count.boundary, count.outside or 0, count.undecided
                if count.reason:
                    self._fail(place, count.reason)
        return counts

    def complete_rows(self) -> NDArray[np.bool_]:
        """Which rows have had no fault."""
        is_complete = np.ones(len(self.table), bool)
        for fault in self._faults:
            is_complete[fault.rows] = False
        return is_complete

    def require_complete(self, answer: Any) -> None:
        """Raises for the first bad row, or else for the first partial one."""
        if not self._faults:
            return
        fault = min(self._faults, key=lambda fault: (not fault.is_bad_input, fault.rows[0]))
        named = f"{self.table.name(fault.rows[0])}: {respelled(fault.reason)}"
        if fault.is_bad_input:
            hint = "; if NaN pads the ends of shorter rows, pass padded=True" if "NaN" in fault.reason else ""
            raise ValueError(named + hint)
        unfinished = np.count_nonzero(~self.complete_rows())
        raise Incomplete(f"{unfinished} of {len(self.table)} rows are partial; {named}", answer)

    def _doubles(self, block: NDArray[Any]) -> NDArray[Any] | None:
        return None if "input_digits" in self._chosen else as_doubles(block)

    def _record(self, places: Places, length: int, faults: list[tuple[int, int, str, str]]) -> None:
        if faults:
            numbers = _numbers(places, length)
            self._faults += [Fault(numbers[start:end], kind == "input", why) for start, end, kind, why in faults]

    def _fail(self, place: int, reason: str, is_bad_input: bool = False) -> None:
        self._faults.append(Fault(np.array([place]), is_bad_input, reason))

    @contextmanager
    def _attempt(self, place: int) -> Iterator[None]:
        """What goes wrong with one row spares the others, unless it is of the wrong type."""
        try:
            yield
        except (ValueError, TimeoutError) as error:
            self._fail(place, str(error), isinstance(error, ValueError))
        except TypeError as error:
            raise TypeError(f"{self.table.name(place)}: {error}") from None

    def _functions(self, places: Places, block: NDArray[Any]) -> Iterator[Numbered]:
        for place, row in zip(_numbers(places, len(block)).tolist(), block, strict=True):
            with self._attempt(place):
                yield place, _native.read_numbers(self._call, _exact.numbers(row, "coefficients"))

    def _objects(self) -> Iterator[Numbered]:
        for place, polynomial in self.table.objects.items():
            with self._attempt(place), reading(polynomial, self._chosen | {"progress": False}) as (function, _):
                if function.degree() == 0 and isinstance(polynomial, str) and "order" in self._chosen:
                    raise ValueError(f"{polynomial!r} is a number: put a row of coefficients in a further list")
                self.variable = function.variable
                yield place, function


def _numbers(places: Places, length: int) -> NDArray[np.intp]:
    return np.arange(length) if isinstance(places, slice) else places

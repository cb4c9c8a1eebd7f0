"""The rows of a batch, from arrays, nested lists and data frames, with no number rounded on the way."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _exact
from ._input import converted

EXACT_INTEGERS = 2**53
"""Integers below this are doubles."""

MOST_DIMENSIONS = 32
ID_HEADING = re.compile(r"id|name|label|key|index|.*_id|unnamed: 0", re.IGNORECASE)
NUMBERED_HEADING = re.compile(r"(\D+)(\d{1,9})")

Places = NDArray[np.intp] | slice


@dataclass
class Table:
    """Polynomials, numbered in C order over a leading `shape`."""

    shape: tuple[int, ...]
    blocks: list[tuple[Places, NDArray[Any]]] = field(default_factory=list)
    """The numbers of some rows of one length, and their coefficients in two dimensions. Nothing is padded
    with zeros, since those would be roots at zero, or would change a basis that depends on the degree."""
    objects: dict[int, Any] = field(default_factory=dict)
    """The rows that are text or polynomial objects, by their numbers."""
    width: int = 0
    """The length of the longest row of coefficients, with its padding."""

    def __len__(self) -> int:
        return math.prod(self.shape)

    def name(self, row: int) -> str:
        """How a message names a row."""
        if len(self.shape) < 2:
            return f"row {row}"
        return f"row {tuple(map(int, np.unravel_index(row, self.shape)))}"


def table_of(rows: Any, chosen: dict[str, Any], padded: bool | None) -> Table:
    """The rows. They may be padded with NaN if `padded` says so, and by default if they are a data frame."""
    is_frame = hasattr(type(rows), "columns") and _exact.is_array(rows)
    if is_frame:
        table = _of_array(_frame_as_array(rows, chosen), chosen)
    elif _exact.is_sequence(rows) and _exact.is_array(rows):
        table = _of_array(_exact.array(rows, "rows"), chosen)
    else:
        table = _of_lists(rows, chosen)
    table.width = max((block.shape[1] for _, block in table.blocks), default=0)
    if is_frame if padded is None else padded:
        is_descending = chosen.get("order") == "descending"
        table.blocks = [part for block in table.blocks for part in _unpadded(*block, is_descending)]
    return table


def as_doubles(block: NDArray[Any]) -> NDArray[Any] | None:
    """The same numbers as doubles in C order, if they all are doubles."""
    if _has_large(block) if block.dtype.kind in "biu" else _exact.lossless_type(block.dtype) is None:
        return None
    return np.require(block, np.complex128 if block.dtype.kind == "c" else np.float64, ["C", "A"])


def _has_large(values: NDArray[Any]) -> bool:
    parts = values.real if values.dtype.kind in "iu" else values.real.astype(np.float64)
    return bool(((parts >= EXACT_INTEGERS) | (parts <= -EXACT_INTEGERS)).any())


def _of_array(array: NDArray[Any], chosen: dict[str, Any]) -> Table:
    if array.dtype.kind in "OUT" and array.size and (array.ndim == 1 or _is_row(array.flat[0], chosen)):
        return _of_lists(array.tolist(), chosen)
    if array.ndim == 0 or array.shape[-1] == 0:
        raise ValueError(f"expected rows of one coefficient or more, not the shape {array.shape}")
    return Table(array.shape[:-1], [(slice(None), array.reshape(-1, array.shape[-1]))])


def _is_row(value: Any, chosen: dict[str, Any]) -> bool:
    """Whether an entry below the first level is a polynomial or a further level, and not a coefficient."""
    if isinstance(value, int | float | complex | str) or getattr(value, "is_number", False) is True:
        return False
    return _exact.is_sequence(value) or converted(value, chosen) is not None


def _of_lists(rows: Any, chosen: dict[str, Any]) -> Table:
    if converted(rows, chosen):
        raise TypeError(f"expected rows, not one {type(rows).__name__}: put it in a list, or call solve")
    if not _exact.is_sequence(rows):
        raise TypeError(f"expected an array, a data frame or a sequence of rows, not {type(rows).__name__}")
    level = list(rows)
    # At the first level, text is a polynomial. Below that it is a coefficient.
    if level and not any(isinstance(entry, str) or _is_row(entry, chosen) for entry in level):
        return Table((), [(slice(None), _stacked([level]))])
    shape = [len(level)]
    while True:
        level = [_listed(entry, chosen) for entry in level]
        if not any(isinstance(entry, list) and entry and _is_row(entry[0], chosen) for entry in level):
            break
        lengths = {len(entry) if isinstance(entry, list) else None for entry in level}
        if len(lengths) > 1 or len(shape) == MOST_DIMENSIONS:
            raise ValueError("only the rows themselves may differ in length; the lists above them must form an array")
        shape.append(len(level[0]))
        level = [entry for part in level for entry in part]

    table, by_length = Table(tuple(shape)), dict[int, list[int]]()
    for place, row in enumerate(level):
        if not isinstance(row, list):
            table.objects[place] = row
        elif row:
            by_length.setdefault(len(row), []).append(place)
        else:
            raise ValueError(f"{table.name(place)} has no coefficients")
    table.blocks = [(np.array(places), _stacked([level[k] for k in places])) for places in by_length.values()]
    return table


def _listed(entry: Any, chosen: dict[str, Any]) -> Any:
    """A sequence as a list, and a polynomial object as it is."""
    if type(entry) is list or converted(entry, chosen):
        return entry
    if not _exact.is_sequence(entry):
        raise TypeError(f"expected a row of coefficients or a polynomial, not {type(entry).__name__}")
    if not _exact.is_array(entry):
        return list(entry)
    array = _exact.array(entry, "rows")
    # `tolist` is quick, but would turn times into integers.
    return array.tolist() if array.dtype.kind in "biufc" else list(array)


def _stacked(rows: list[list[Any]]) -> NDArray[Any]:
    """Rows of one length as an array. numpy alone would round long integers beside floats, and floats beside text."""
    kinds = {type(value) for row in rows for value in row}
    if all(issubclass(kind, float | complex) for kind in kinds):
        return np.array(rows)
    if np.timedelta64 not in kinds and all(issubclass(kind, int | float | complex | np.number) for kind in kinds):
        array = np.array(rows)
        if array.dtype.kind in "biu" or (array.dtype.kind in "fc" and not _has_large(array)):
            return array
    return np.fromiter((value for row in rows for value in row), object).reshape(len(rows), -1)


def _frame_as_array(frame: Any, chosen: dict[str, Any]) -> NDArray[Any]:
    """Column by column, since a frame's own conversion rounds large integers beside floats."""
    if hasattr(frame, "items"):
        named = list(frame.items())
    else:
        named = [(name, frame[name]) for name in getattr(frame, "column_names", frame.columns)]
    if not named:
        raise ValueError("the data frame has no columns")
    columns = [_column(column) for _, column in named]
    _check_headings([str(name) for name, _ in named], columns[-1], chosen)
    doubles = [converted for column in columns if (converted := as_doubles(column)) is not None]
    if len(doubles) == len(columns):
        return np.column_stack(doubles)
    return np.column_stack([np.fromiter(column, object, len(column)) for column in columns])


def _column(column: Any) -> NDArray[Any]:
    """The values, with NaN for those that are missing."""
    array = _exact.array(column, "rows")
    # A column of integers with gaps converts to floats.
    may_be_rounded = array.dtype.kind == "f" and not isinstance(getattr(column, "dtype", None), np.dtype)
    if array.dtype.kind != "O" and not (may_be_rounded and _has_large(array)):
        return array
    values = column.to_pylist() if hasattr(column, "to_pylist") else column
    filled = (math.nan if value is None or type(value).__name__ == "NAType" else value for value in values)
    return np.fromiter(filled, object, len(array))


def _check_headings(names: list[str], last_column: NDArray[Any], chosen: dict[str, Any]) -> None:
    """Columns are read by their position, so headings that say otherwise are refused."""
    for name in filter(ID_HEADING.fullmatch, names):
        raise ValueError(f"the column {name!r} is not a coefficient: drop it, or move it with .set_index({name!r})")
    matches = [match for name in names if (match := NUMBERED_HEADING.fullmatch(name))]
    if len(matches) < max(len(names), 2) or len({match[1] for match in matches}) > 1:
        return
    steps = set(np.diff([int(match[2]) for match in matches]).tolist())
    if steps not in ({1}, {-1}):
        raise ValueError(
            f"the columns {', '.join(names)} are not numbered consecutively: sort them and fill the gaps "
            "with .reindex(columns=..., fill_value=0), or pass .to_numpy() to read them as they stand"
        )
    if steps == {-1} and chosen.get("order") == "descending" and _is_nan(last_column).any():
        raise ValueError(
            f"the column {names[-1]!r} has gaps, which may be zeros or the ends of shorter rows: "
            "use .fillna(0), or pass .to_numpy() with padded=True"
        )


def _is_nan(values: NDArray[Any]) -> NDArray[np.bool_]:
    if values.dtype.kind in "fc":
        return np.asarray(np.isnan(values))
    gaps = [isinstance(value, float | complex | np.inexact) and value != value for value in values.flat]
    return np.array(gaps, bool).reshape(values.shape)


def _unpadded(places: Places, block: NDArray[Any], is_descending: bool) -> list[tuple[Places, NDArray[Any]]]:
    """The rows without the NaN at their ends, or in place of their highest powers. Any other NaN stays an error."""
    is_gap = _is_nan(block)
    if not is_gap.any():
        return [(places, block)]
    width, numbers = block.shape[1], np.arange(len(block)) if isinstance(places, slice) else places
    ends = width - np.argmin(is_gap[:, ::-1], axis=1)
    starts = np.where((ends == width) & is_descending, np.argmin(is_gap, axis=1), 0)
    spans = starts * (width + 1) + ends
    parts: list[tuple[Places, NDArray[Any]]] = []
    for span in np.unique(spans):
        (start, end), chosen = divmod(span, width + 1), spans == span
        parts.append((numbers[chosen], block[chosen, start:end]))
    return parts

"""The calls that draw. matplotlib is imported only when one of them runs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._answers import Roots, checked
from ._batch import Batch
from ._discs import DiscSequence
from ._input import reading
from ._options import Options, call_with, given, with_options
from ._regions import Region, as_region

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

MOST_PAIRS = 10**8
"""A sweep compares each root with each of the next row, and takes at most this many such pairs."""


@with_options
def plot(
    polynomial: Any,
    ax: Axes | None = None,
    *,
    region: Region | str | None = None,
    style: dict[str, Any] | None = None,
    partial: bool = False,
    **options: Unpack[Options],
) -> Axes:
    """Draws all roots of a polynomial, the zeros and poles of a quotient, or an answer, on matplotlib axes.

    A `region` is outlined, and the roots are coloured by their side of it. Multiple roots and clusters
    are circled, and wide discs are drawn to scale. The `style` goes to `Axes.scatter`.
    """
    from . import _plot

    if isinstance(polynomial, DiscSequence) and "order" not in options:
        if region is not None:
            raise ValueError("an answer shows the region that it was solved in: pass the polynomial with region=")
        return polynomial.plot(ax, **(style or {}))
    outline = None if region is None else as_region(region)
    with reading(polynomial, given(options)) as (function, call):
        solved, sides = function.solve_by_side(call, outline.text) if outline else (function.solve(call), None)
        zeros = Roots(solved, function)
        poles = Roots(below.solve(call)) if (below := function.poles()) else None
    for answer in (zeros, poles):
        # Discs are drawn as wide as they are, so the picture lacks nothing unless it lacks roots.
        if answer is not None and answer.multiplicities.sum() < answer.degree:
            checked(answer, partial)
    marks = zeros._marks()
    marks.sides = sides
    if outline and sides is not None:
        for end in outline._left_out():
            sides[[side == 2 and root._may_be(end[1]) for root, side in zip(zeros, sides, strict=True)]] = 1
    return _plot.draw(ax, marks, style or {}, function.variable, outline, poles._marks() if poles else None)


@with_options
def plot_batch(
    rows: Any,
    ax: Axes | None = None,
    *,
    sweep: Any = None,
    region: Region | str | None = None,
    variable: str | None = None,
    style: dict[str, Any] | None = None,
    padded: bool | None = None,
    partial: bool = False,
    **options: Unpack[Options],
) -> Axes:
    """Draws the roots of many polynomials, which are given as to `roots_batch`, on matplotlib axes.

    With `sweep`, the roots of each row are joined to the nearest of the next, as in a root locus. It
    holds a number for each row, which gives the colour; `True` takes the index of a data frame, or else
    numbers the rows. A `region` is outlined, and `variable` names the axes.
    """
    from . import _plot

    outline, chosen = None if region is None else as_region(region), given(options)
    with call_with(chosen) as call:
        batch = Batch(rows, chosen, padded, call)
        centres, radii = batch.roots()
    if not partial:
        batch.require_complete((centres, radii))
    variable = variable or batch.variable
    if sweep is None or sweep is False:
        return _plot.draw(ax, _plot.Marks(centres.ravel(), radii.ravel()), style or {}, variable, outline)
    if sweep is True:
        sweep = rows.index if hasattr(rows, "iloc") else range(len(centres))
    values = np.asarray(sweep, float)
    if values.shape != (len(centres),) or not values.size or not np.isfinite(values).all():
        raise ValueError(f"a sweep needs one finite number for each of the {len(centres)} rows")
    if centres.size * centres.shape[1] > MOST_PAIRS:
        raise ValueError("this sweep has too many roots to join: take fewer rows, or leave out sweep=")
    names = variable, str(getattr(sweep, "name", None) or "")
    return _plot.draw_sweep(ax, centres, values, style or {}, names, outline)

"""The calls that draw. matplotlib is imported only when one of them runs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._answers import Roots, checked
from ._batch import Batch
from ._discs import DiscSequence
from ._input import reading
from ._options import Options, call_with, given, with_options
from ._regions import Region, as_region
from ._systems import is_system

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

    from ._plot import Marks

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
    """Draws all roots of a polynomial, the zeros and poles of a quotient or a system, or an answer, with matplotlib.

    A `region` is outlined, and the roots are coloured by their side of it. Multiple roots and clusters
    are circled, and wide discs are drawn to scale. The `style` goes to `Axes.scatter`.
    """
    from . import _plot

    if isinstance(polynomial, DiscSequence) and "order" not in options:
        if region is not None:
            raise ValueError("an answer shows the region that it was solved in: pass the polynomial with region=")
        return polynomial.plot(ax, **(style or {}))
    outline = None if region is None else as_region(region)
    chosen = given(options)
    shows_both = is_system(polynomial) and "poles" not in chosen
    if chosen.get("poles"):
        style = {"marker": "x", "s": 48, "linewidths": 1.5} | (style or {})
    with reading(polynomial, chosen | {"poles": False} if shows_both else chosen) as (function, call):
        zeros = _placed(function, call, outline, partial)
        poles = _placed(below, call, outline, partial) if (below := function.poles()) else None
    if shows_both:
        with reading(polynomial, chosen | {"poles": True}) as (denominator, call):
            poles = _placed(denominator, call, outline, partial)
    return _plot.draw(ax, zeros, style or {}, function.variable, outline, poles)


def _placed(function: _native.Function, call: _native.Call, region: Region | None, partial: bool) -> Marks:
    """All roots, each with its side of the region if there is one."""
    from ._plot import BOUNDARY, OUTSIDE

    solved, sides = function.solve_by_side(call, region.text) if region else (function.solve(call), None)
    answer = Roots(solved)
    # Discs are drawn as wide as they are, so the picture lacks nothing unless it lacks roots.
    if answer.degree is None or answer.multiplicities.sum() < answer.degree:
        checked(answer, partial)
    marks = answer._marks()
    marks.sides = sides
    if region and sides is not None:
        for index in np.flatnonzero(sides == BOUNDARY):
            if any(answer[index]._may_be(end) for _, end in region._left_out()):
                sides[index] = OUTSIDE
    return marks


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

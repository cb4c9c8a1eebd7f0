"""Roots, poles, regions and sweeps on matplotlib axes, in the colours of the command's pictures."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D
from matplotlib.patches import Circle
from numpy.typing import NDArray

from . import _native
from ._regions import Region

ROOT, MULTIPLE, CLUSTER, POLE, OUTLINE = "#005AA0", "#00875A", "#D55E00", "#782896", "#282828"
SIDES = [("inside", ROOT), ("outside", "#C81E2D"), ("on the boundary", "#009664"), ("undecided", "#E69600")]
OUTSIDE, BOUNDARY = 1, 2

MOST_VECTOR_MARKS = 6000
MOST_LABELS = 24
MOST_DOTTED_ROWS = 100
"""A sweep of up to this many rows shows each root on its curve."""

NARROWEST_SHARE = 1e-6
"""A disc below this share of the picture's extent hides behind its mark, so it is not drawn."""

FAR = 1000
"""A border without an end runs this many times past the picture, so that it is still there after zooming out."""


@dataclass
class Marks:
    """Discs to draw."""

    centres: NDArray[np.complex128]
    radii: NDArray[np.float64]
    multiplicities: NDArray[np.int64] | None = None
    clusters: NDArray[np.bool_] | None = None
    sides: NDArray[np.uint8] | None = None
    """Places in `SIDES`."""


def draw(
    ax: Axes | None,
    marks: Marks,
    style: dict[str, Any],
    variable: str = "x",
    region: Region | None = None,
    poles: Marks | None = None,
) -> Axes:
    """Marks the centres, draws the discs to scale, and names the axes after the variable."""
    ax = ax or _current_axes()
    _draw_marks(ax, marks, style, "zeros" if poles else "")
    if poles:
        colour = {"color": POLE} if poles.sides is None else {}
        _draw_marks(ax, poles, {"marker": "x", "s": 48, "linewidths": 1.5} | colour, "poles")
    return _finish(ax, variable, region)


def draw_sweep(
    ax: Axes | None,
    centres: NDArray[np.complex128],
    values: NDArray[np.float64],
    style: dict[str, Any],
    names: tuple[str, str],
    region: Region | None,
) -> Axes:
    """Joins the roots of each row to those of the next, coloured by the rows' `values`.

    The `names` are those of the variable and of the values.
    """
    ax = ax or _current_axes()
    colours: dict[str, Any] = {
        "cmap": style.get("cmap", "viridis"),
        "norm": style.get("norm", Normalize(values.min(), values.max())),
    }
    rows, starts, ends = _steps(centres)
    # Roots leave and join the real axis at a right angle, so such a step goes around that corner.
    off_axis = np.where(starts.imag == 0, ends, starts)
    middles = np.where((starts.imag == 0) != (ends.imag == 0), off_axis.real, (starts + ends) / 2)
    segments: Any = np.stack([_points(starts), _points(middles), _points(ends)], axis=1)
    pen: dict[str, Any] = {"linewidths": 2, "capstyle": "round", "zorder": 2}
    curves = LineCollection(segments, **(pen | style | colours))
    curves.set_array((values[rows] + values[rows + 1]) / 2)
    ax.add_collection(curves)
    is_root = np.isfinite(centres)
    size = 14 if len(values) <= MOST_DOTTED_ROWS else 4
    shades = np.broadcast_to(values[:, None], centres.shape)[is_root]
    dots: dict[str, Any] = {"linewidths": 0, "zorder": 2, "rasterized": len(shades) > MOST_VECTOR_MARKS} | colours
    ax.scatter(centres[is_root].real, centres[is_root].imag, size, shades, **dots)
    ax.figure.colorbar(curves, ax=ax, label=names[1])
    return _finish(ax, names[0], region)


def _steps(centres: NDArray[np.complex128]) -> tuple[NDArray[np.intp], NDArray[Any], NDArray[Any]]:
    """Pairs the roots of neighbouring rows, the nearest first: for each pair its first row, and both roots."""
    before, after = centres[:-1], centres[1:]
    count, degree = before.shape
    rows = np.arange(count)
    pairs = [(rows[:0], centres.ravel()[:0], centres.ravel()[:0])]
    distances = np.nan_to_num(abs(before[:, :, None] - after[:, None, :]), nan=np.inf, posinf=np.inf)
    for _ in range(degree if count else 0):
        start, end = np.divmod(distances.reshape(count, -1).argmin(axis=1), degree)
        found = np.isfinite(distances[rows, start, end])
        pairs.append((rows[found], before[rows, start][found], after[rows, end][found]))
        distances[rows, start, :] = distances[rows, :, end] = np.inf
    firsts, starts, ends = map(np.concatenate, zip(*pairs, strict=True))
    # A root that changes sides far from the others has gone through infinity, not across the picture.
    usual = np.median(abs(starts)) if len(starts) else 0
    kept = (starts * ends.conj()).real >= -((2 * usual) ** 2)
    return firsts[kept], starts[kept], ends[kept]


def _current_axes() -> Axes:
    from matplotlib import pyplot

    return pyplot.gca()


def _points(values: NDArray[Any]) -> NDArray[np.float64]:
    return np.column_stack([values.real, values.imag])


def _coloured(style: dict[str, Any], colour: str) -> dict[str, Any]:
    return style if {"c", "color"} & style.keys() else {"color": colour} | style


def _draw_marks(ax: Axes, marks: Marks, style: dict[str, Any], name: str) -> None:
    if marks.sides is None:
        _draw_discs(ax, marks, np.ones(len(marks.radii), bool), {"label": name} | style)
    else:
        for side, (place, colour) in enumerate(SIDES):
            if (chosen := marks.sides == side).any():
                count = chosen.sum() if marks.multiplicities is None else marks.multiplicities[chosen].sum()
                label = " ".join(filter(None, [str(count), name[:-1] if count == 1 else name, place]))
                _draw_discs(ax, marks, chosen, _coloured(style, colour) | {"label": label})
    _draw_multiplicities(ax, marks)


def _draw_discs(ax: Axes, marks: Marks, chosen: NDArray[np.bool_], style: dict[str, Any]) -> None:
    in_range = np.isfinite(marks.centres) & np.isfinite(marks.radii)
    everywhere = marks.centres[in_range]
    centres, radii = marks.centres[chosen & in_range], marks.radii[chosen & in_range]
    is_crowded = len(everywhere) > MOST_VECTOR_MARKS
    defaults: dict[str, Any] = {"s": 1 if is_crowded else 16, "linewidths": 0, "rasterized": is_crowded, "zorder": 3}
    dots = ax.scatter(centres.real, centres.imag, **(defaults | style))

    wide = radii > NARROWEST_SHARE * np.abs(everywhere - everywhere[:1]).max(initial=0)
    if wide.any():
        widths, places = 2 * radii[wide], _points(centres[wide])
        placing: dict[str, Any] = {"units": "xy", "offsets": places, "offset_transform": ax.transData}
        ax.add_collection(EllipseCollection(widths, widths, 0, facecolors=dots.get_facecolor(), alpha=0.2, **placing))
        ax.update_datalim(np.concatenate([places - radii[wide, None], places + radii[wide, None]]))


def _draw_multiplicities(ax: Axes, marks: Marks) -> None:
    """Circles multiple roots and clusters, and writes their counts beside them if they are few."""
    if marks.multiplicities is None or marks.clusters is None:
        return
    several = (marks.multiplicities > 1) & np.isfinite(marks.centres)
    for is_cluster, name, colour in ((False, "multiple", MULTIPLE), (True, "cluster", CLUSTER)):
        chosen = several & (marks.clusters == is_cluster)
        if not chosen.any():
            continue
        centres, counts = marks.centres[chosen], marks.multiplicities[chosen]
        if len(counts) > MOST_LABELS:
            name += f" ×{counts.min()}" + (f" to ×{counts.max()}" if counts.max() > counts.min() else "")
        is_named = name in ax.get_legend_handles_labels()[1]
        ax.scatter(
            centres.real, centres.imag, 120, facecolors="none", edgecolors=colour, label="" if is_named else name
        )
        for centre, count in zip(centres, counts, strict=True) if len(counts) <= MOST_LABELS else []:
            ax.annotate(f"×{count}", (centre.real, centre.imag), (6, 6), textcoords="offset points", color=colour)


def _finish(ax: Axes, variable: str, region: Region | None) -> Axes:
    if region:
        _draw_outline(ax, region)
    # Lists are read in x, which on an axis would pass for the real part.
    name = "z" if variable == "x" else variable
    ax.set_xlabel(ax.get_xlabel() or f"Re {name}")
    ax.set_ylabel(ax.get_ylabel() or f"Im {name}")
    ax.set_aspect("equal", adjustable="datalim")
    ax.autoscale_view()
    if ax.get_legend_handles_labels()[1]:
        # Searching for the best place takes long among many marks.
        is_crowded = any(part.get_rasterized() for part in ax.collections)
        ax.legend(loc="upper left" if is_crowded else "best", fontsize="small")
    return ax


def _draw_outline(ax: Axes, region: Region) -> None:
    borders = [(kind, complex(*point), radius, inside) for kind, point, radius, inside in _native.borders(region.text)]
    size = max([1.0, *(abs(point) for _, point, _, _ in borders), *filter(math.isfinite, map(abs, ax.dataLim.extents))])
    spans = {"vertical": [-FAR * size, FAR * size], "horizontal": [-FAR * size, FAR * size]}
    levels = [(kind, z.real if kind == "vertical" else z.imag, inside) for kind, z, _, inside in borders]
    for kind, level, inside in levels:
        if kind != "circle":
            low, high = spans[kind]
            spans[kind] = [level if inside >= 0 else low, level if inside <= 0 else high]
    (left, right), (bottom, top) = spans.values()
    pen: dict[str, Any] = {"color": OUTLINE, "linewidth": 1, "zorder": 1}
    for (_, point, radius, _), (kind, level, inside) in zip(borders, levels, strict=True):
        if kind == "circle":
            ax.add_patch(Circle((point.real, point.imag), radius, fill=False, **pen))
        elif kind == "horizontal":
            ax.add_artist(Line2D([left, right], [level, level], **pen))
            ax.update_datalim([(0, level)], updatex=False)
        elif bottom < top:
            ax.add_artist(Line2D([level, level], [bottom, top], **pen))
            ax.update_datalim([(level, 0)], updatey=False)
        else:
            brackets = "()" if region.open_ends[inside < 0] else "[]"
            ax.plot([level], [0], marker=f"${brackets[inside < 0]}$", markersize=14, markeredgewidth=0, **pen)
    ax.add_line(Line2D([], [], label=region.text.partition(":")[0], **pen))

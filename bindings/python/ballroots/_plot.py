"""Discs on matplotlib axes."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from numpy.typing import NDArray

MOST_VECTOR_MARKS = 6000
NARROWEST_SHARE = 1e-6
"""A disc below this share of the picture's extent hides behind its mark, so it is not drawn."""


def draw(centres: NDArray[np.complex128], radii: NDArray[np.float64], ax: Axes | None, style: dict[str, Any]) -> Axes:
    """Marks the centres, and draws the discs to scale."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.gca()
    in_range = np.isfinite(centres) & np.isfinite(radii)
    centres, radii = centres[in_range], radii[in_range]
    is_crowded = len(centres) > MOST_VECTOR_MARKS
    defaults: dict[str, Any] = {"s": 1 if is_crowded else 16, "linewidths": 0, "rasterized": is_crowded}
    marks = ax.scatter(centres.real, centres.imag, **(defaults | style))

    wide = radii > NARROWEST_SHARE * np.abs(centres - centres[:1]).max(initial=0)
    if wide.any():
        widths, places = 2 * radii[wide], np.column_stack([centres.real, centres.imag])[wide]
        placing: dict[str, Any] = {"units": "xy", "offsets": places, "offset_transform": ax.transData}
        ax.add_collection(EllipseCollection(widths, widths, 0, facecolors=marks.get_facecolor(), alpha=0.2, **placing))
        ax.update_datalim(np.concatenate([places - radii[wide, None], places + radii[wide, None]]))
        ax.autoscale_view()
    ax.set_xlabel(ax.get_xlabel() or "Re")
    ax.set_ylabel(ax.get_ylabel() or "Im")
    ax.set_aspect("equal", adjustable="datalim")
    return ax

"""Layers for the (x₁, x₂) plane of a 2 × 2 problem. Call `frame` first, then add the others."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, PathPatch, Polygon
from matplotlib.path import Path
from numpy.typing import ArrayLike

from lcpteach.plots.style import COLORS, axes_or_current
from lcpteach.validation import Array

Limits = tuple[float, float]


def frame(xlim: Limits = (-2, 5), ylim: Limits = (-2, 4), *, ax: Axes | None = None) -> Axes:
    """Fix the view, label it, and draw the coordinate axes."""
    ax = axes_or_current(ax)
    ax.set(xlim=xlim, ylim=ylim, xlabel="x₁", ylabel="x₂")
    ax.plot([*xlim, np.nan, 0, 0], [0, 0, np.nan, *ylim], color=COLORS["guide"], linewidth=0.8)
    return ax


def feasible_set(M: Array, q: Array, *, ax: Axes | None = None) -> Polygon:
    """Shade the part of the view where x ≥ 0 and Mx + q ≥ 0."""
    ax = axes_or_current(ax)
    outline = feasible_outline(M, q, (0, ax.get_xlim()[1]), (0, ax.get_ylim()[1]))
    return region(outline, COLORS["feasible"], "x ≥ 0 and y ≥ 0", ax=ax, zorder=0)


def feasible_outline(M: Array, q: Array, xlim: ArrayLike, ylim: ArrayLike) -> Array:
    """Return the corners of the feasible set within a view; a row of NaN if it has none."""
    (left, right), (bottom, top) = np.maximum(xlim, 0.0), np.maximum(ylim, 0.0)
    corners = list(np.array([(left, bottom), (right, bottom), (right, top), (left, top)]))
    for row, constant in zip(M, q):  # cut off the side of each line where y_i < 0
        kept = []
        for start, end in zip(corners, corners[1:] + corners[:1]):
            y_start, y_end = row @ start + constant, row @ end + constant
            if y_start >= 0:
                kept.append(start)
            if y_start * y_end < 0:
                kept.append(start + y_start / (y_start - y_end) * (end - start))
        corners = kept
    return np.array(corners) if corners else np.full((1, 2), np.nan)


def slice_of_neighborhood(
    boundary: Array, label: str = "slice of N(β)", *, ax: Axes | None = None, **options: Any
) -> Polygon:
    """Fill the curve that `slice_boundary` returned."""
    return region(boundary, COLORS["neighborhood"], label, ax=ax, **{"alpha": 0.45} | options)


def region(
    outline: Array, color: str, label: str, *, ax: Axes | None = None, **options: Any
) -> Polygon:
    """Fill a polygon."""
    patch = Polygon(outline, color=color, label=label, **options)
    axes_or_current(ax).add_artist(patch)
    return patch


def shape(outline: Path, color: str, *, ax: Axes | None = None, **options: Any) -> PathPatch:
    """Fill an outline, which may have several pieces."""
    patch = PathPatch(outline, color=color, **{"alpha": 0.45, "linewidth": 0} | options)
    axes_or_current(ax).add_artist(patch)
    return patch


def arrow(x: Array, dx: Array, *, ax: Axes | None = None, **options: Any) -> FancyArrowPatch:
    """Draw an arrow from x to x + dx, on axes whose limits are set. It may leave the view."""
    ax = axes_or_current(ax)
    views = np.abs(dx / ax.viewLim.size).max()
    look = {"color": COLORS["iterates"], "linewidth": 2, "mutation_scale": 16, "zorder": 4}
    patch = FancyArrowPatch(
        tuple(x), tuple(x + dx / max(views / 9, 1)), arrowstyle="-|>", shrinkA=0, shrinkB=0
    )
    patch.set(visible=views > 1e-6, in_layout=False, **look | options)
    ax.add_artist(patch)
    return patch


def path(
    x: ArrayLike, label: str = "central path", *, ax: Axes | None = None, **options: Any
) -> Line2D:
    """Draw the central path through the rows of x."""
    return _points(x, ax, {"color": COLORS["path"], "label": label} | options)


def iterates(
    x: ArrayLike, label: str = "iterates", *, ax: Axes | None = None, **options: Any
) -> Line2D:
    """Join the rows of x with a dotted trail."""
    look = {"color": COLORS["iterates"], "marker": "o", "linewidth": 1.3, "zorder": 4}
    return _points(x, ax, look | {"label": label} | options)


def solutions(
    x: ArrayLike, label: str = "solution", *, ax: Axes | None = None, **options: Any
) -> Line2D:
    """Mark one solution, or each row of x, with a star."""
    look = {"color": COLORS["solution"], "marker": "*", "markersize": 13, "linestyle": ""}
    return _points(x, ax, look | {"zorder": 5, "label": label} | options)


def _points(x: ArrayLike, ax: Axes | None, options: dict[str, Any]) -> Line2D:
    return axes_or_current(ax).plot(*np.reshape(x, (-1, 2)).T, **options)[0]

"""The central path and the sets around it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.contour import QuadContourSet
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Annotation

from lcpteach.plots import plane
from lcpteach.plots.style import COLORS, axes_or_current
from lcpteach.validation import Array


def grid(xlim: plane.Limits, ylim: plane.Limits, count: int = 110) -> Array:
    """Return count × count points x that fill a view, with the coordinates on the last axis."""
    return np.stack(np.meshgrid(np.linspace(*xlim, count), np.linspace(*ylim, count)), axis=-1)


def scene(
    M: Array,
    q: Array,
    path: Array,
    xlim: plane.Limits = (-2, 5),
    ylim: plane.Limits = (-1.2, 4),
    *,
    ax: Axes | None = None,
) -> Axes:
    """Draw the feasible set and the central path, whose last row stands for the solution."""
    ax = plane.frame(xlim, ylim, ax=ax)
    plane.feasible_set(M, q, ax=ax)
    plane.path(path, ax=ax, zorder=3)
    plane.solutions(path[-1], ax=ax)
    return ax


def close_up_frame(xlim: plane.Limits, ylim: plane.Limits, *, ax: Axes | None = None) -> Axes:
    """Set up a view of (x − x*)/√μ, in which the slices keep their size as μ falls."""
    ax = axes_or_current(ax)
    ax.set(xlim=xlim, ylim=ylim, xlabel="(x₁ − x₁*)/√μ", ylabel="(x₂ − x₂*)/√μ")
    plane.solutions([0, 0], ax=ax)
    return ax


def milestones(x: Array, mus: Sequence[float], *, ax: Axes | None = None) -> list[Annotation]:
    """Mark points of the path, each with its μ."""
    ax = axes_or_current(ax)
    ax.plot(*x.T, "o", color=COLORS["path"], zorder=4)
    return [
        ax.annotate(f"μ = {mu:g}", point, (8, 0), textcoords="offset points", color=COLORS["path"])
        for point, mu in zip(x, mus)
    ]


def against_mu(
    mus: Array, curves: Mapping[str, Array], ylabel: str, *, ax: Axes | None = None
) -> list[Line2D]:
    """Draw named quantities against μ, on logarithmic axes."""
    ax = axes_or_current(ax)
    ax.set(xscale="log", yscale="log", xlabel="μ", ylabel=ylabel)
    ax.minorticks_off()
    looks = zip(("iterates", "accent", "standard", "bound"), ("-", "--", "-.", ":"))
    return [
        ax.plot(mus, values, linestyle, color=COLORS[color], label=label)[0]
        for (label, values), (color, linestyle) in zip(curves.items(), looks)
    ]


def nested_slices(
    boundaries: Array, label: str = "slices of N(β)", *, ax: Axes | None = None, alpha: float = 0.16
) -> list[Polygon]:
    """Fill each closed curve thinly, so that the color deepens where they overlap."""
    color = COLORS["neighborhood"]
    look: dict[str, Any] = {"facecolor": to_rgba(color, alpha), "edgecolor": color, "label": label}
    patches = [Polygon(boundary, linewidth=1.2, **look) for boundary in boundaries]
    for patch in patches:
        axes_or_current(ax).add_artist(patch)
    return patches


def sublevel_set(
    points: Array,
    values: Array,
    level: float,
    label: str,
    color: str = COLORS["neighborhood"],
    *,
    ax: Axes | None = None,
) -> QuadContourSet:
    """Shade the part of a `grid` where `values` is at most `level`."""
    ax = axes_or_current(ax)
    plane.region(np.full((1, 2), np.nan), color, label, ax=ax, alpha=0.5)  # for the legend
    finite = np.minimum(values, 4 * level)  # contourf would leave ragged holes beside infinities
    return ax.contourf(
        points[..., 0], points[..., 1], finite, [-1, level], colors=[color], alpha=0.5
    )

"""Pictures of 2 × 2 problems for which the theory promises nothing."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Text

from lcpteach.matrix_classes import Verdict
from lcpteach.plots import plane
from lcpteach.plots.style import COLORS, axes_or_current
from lcpteach.validation import Array


def grid(xlim: plane.Limits, ylim: plane.Limits, count: int = 121) -> Array:
    """Return count × count points x that cover a view, with the coordinates on the last axis."""
    return np.stack(np.meshgrid(np.linspace(*xlim, count), np.linspace(*ylim, count)), axis=-1)


def sublevel_set(
    points: Array,
    values: Array,
    level: float,
    label: str = "slice of N(β)",
    *,
    alpha: float = 0.4,
    ax: Axes | None = None,
) -> Artist:
    """Shade where values ≥ 0 on a grid are at most `level`. The set may have any shape."""
    # contourpy is the engine of `contourf`, which is itself too slow for a widget.
    contours = contour_generator(points[..., 0], points[..., 1], values, fill_type="OuterCode")
    outline = Path.make_compound_path(*map(Path, *contours.filled(-1, level)))
    patch = PathPatch(outline, color=COLORS["neighborhood"], alpha=alpha, linewidth=0, label=label)
    return axes_or_current(ax).add_artist(patch)


def singular_curve(points: Array, determinants: Array, *, ax: Axes | None = None) -> Artist:
    """Draw where the Jacobian's determinant, given on a grid, changes sign."""
    ax, color = axes_or_current(ax), COLORS["bound"]
    ax.plot([], [], "--", color=color, label="singular Jacobian")
    x1, x2 = points[..., 0], points[..., 1]
    return ax.contour(x1, x2, determinants, [0], colors=[color], linestyles="--")


def path_and_solutions(
    path: Array, continuum: Array, isolated: Array, *, ax: Axes | None = None
) -> list[Artist]:
    """Draw the dots of `planar.path_and_solutions`, and star the isolated solutions."""
    # At this size an octagon is a dot, with a third of the points for a widget to send.
    look: dict[str, Any] = {"marker": "8", "linestyle": "", "markeredgewidth": 0, "ax": ax}
    plane.path(np.empty((0, 2)), ax=ax)  # the legend shows the path as a line
    drawn: list[Artist] = [plane.path(path, "_", markersize=3, **look)]
    drawn.append(plane.solutions(isolated, ax=ax))
    if len(continuum):
        drawn.append(plane.path(continuum, "_", markersize=4, color=COLORS["solution"], **look))
    return drawn


def checklist(names: Sequence[str], *, ax: Axes | None = None) -> list[Text]:
    """List names down a blank panel. Text is slow to draw, so a widget does this only once."""
    ax = axes_or_current(ax)
    ax.set(xlim=(0, 1), ylim=(len(names), -0.1))
    ax.set_axis_off()
    return [ax.text(0.2, row, name, weight="bold", va="top") for row, name in enumerate(names)]


def answer(row: int, value: Verdict | str, *, ax: Axes | None = None) -> Text:
    """Fill in a row of a `checklist`: a short text, a tick, or a cross with its witness."""
    words = value if isinstance(value, str) else "✓" if value else f"✗\n{_witness(value)}"
    color = COLORS["solution" if value else "iterates"]
    return axes_or_current(ax).text(0, row, words, color=color, va="top", in_layout=False)


def _witness(verdict: Verdict) -> str:
    """The verdict's reason, cut to fit a narrow panel."""
    reason = verdict.reason.replace("the principal ", "").replace(", and ", ", and\n")
    return (
        reason.replace("is zero", "= 0")
        .replace(" solves", "\nsolves")
        .replace("is negative", "< 0")
    )

"""Pictures for notebook 00: the string on its dome, and complementary cones."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from lcpteach.plots import plane
from lcpteach.plots.style import BLUE, COLORS, GREEN, ORANGE, PURPLE, SKY, axes_or_current, tag
from lcpteach.problems import dome
from lcpteach.validation import Array

REACH = 4.6  # half the width of the q plane
# For each pattern: its columns in [I, −M], and its color.
PATTERNS = {
    "x₁ = x₂ = 0": ([0, 1], SKY),
    "y₁ = x₂ = 0": ([2, 1], GREEN),
    "x₁ = y₂ = 0": ([0, 3], PURPLE),
    "y₁ = y₂ = 0": ([2, 3], ORANGE),
}


def string(x: Array, y: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw a solution of `problems.obstacle(m, dim=1)`, and mark the points that touch."""
    ax, touching = _dome(len(x), ax), x < y
    s, heights = _string_points(x)
    lines = ax.plot(s, heights, "o-", color=COLORS["iterates"], markersize=3, label="string")
    contact = s[1:-1][touching], heights[1:-1][touching]
    lines += ax.plot(*contact, "o", color=COLORS["solution"], label="contact")
    ax.set_title(f"{touching.sum()} of {len(x)} points touch the dome")
    return lines


def hovering_strings(gaps: Array, mus: list[float], *, ax: Axes | None = None) -> list[Line2D]:
    """Draw the string with each row of `gaps`, a point of the central path, for up to four μ."""
    ax = _dome(gaps.shape[1], ax)
    ax.set(ylim=(-0.02, 0.45), title="Gap × force = μ at every point")
    return [
        ax.plot(*_string_points(x), color=BLUE, linestyle=dashes, label=f"μ = {mu:g}")[0]
        for x, mu, dashes in zip(gaps, mus, [":", "--", "-", "-."])
    ]


def along_string(values: Array, name: str, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw one number for each interior point of the string."""
    ax = axes_or_current(ax)
    ax.set(xlim=(0, 1), xlabel="position s", ylabel=name)
    s = np.linspace(0, 1, len(values) + 2)[1:-1]
    return ax.plot(s, values, "o", color=COLORS["iterates"], markersize=4)


def zero_lines(M: Array, q: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw the lines y₁ = 0 and y₂ = 0 in the (x₁, x₂) plane. No row of M may be zero."""
    ax, lines = axes_or_current(ax), []
    for row, constant, label, dashes in zip(M, q, ["y₁ = 0", "y₂ = 0"], ["--", ":"]):
        along = 100 * np.array([-row[1], row[0]]) / np.hypot(*row)
        ends = -constant * row / (row @ row) + np.array([along, -along])
        lines += ax.plot(*ends.T, dashes, color=COLORS["guide"], linewidth=1.5, label=label)
    return lines


def q_frame(*, ax: Axes | None = None) -> Axes:
    """Fix and label the view of the (q₁, q₂) plane, and name the edges e₁ and e₂."""
    ax = axes_or_current(ax)
    ax.set(xlim=(-REACH, REACH), ylim=(-REACH, REACH), xlabel="q₁", ylabel="q₂")
    _name_edges(np.eye(2), ["e₁", "e₂"], ax)
    return ax


def cones(M: Array, q: Array | None = None, *, ax: Axes | None = None) -> list[Polygon]:
    """On a `q_frame`, shade the cones of a 2 × 2 matrix with no zero column, and mark q."""
    ax = axes_or_current(ax)
    shaded = sectors(M, ax=ax)
    _name_edges(-M.T, ["−m₁", "−m₂"], ax)
    if q is not None:
        ax.plot(*q, "D", color=COLORS["solution"], markersize=8, label="q", zorder=5)
    return shaded


def sectors(M: Array, named: bool = True, *, ax: Axes | None = None) -> list[Polygon]:
    """Shade the cones of any 2 × 2 matrix and draw their edges. If `named`, list them as well."""
    ax = axes_or_current(ax)
    columns = np.vstack([np.eye(2), -M.T])
    far = 1000 * columns / np.linalg.norm(columns, axis=1, keepdims=True).clip(1e-300)
    ax.plot(*np.insert(far, [1, 2, 3], 0, axis=0).T, color="#444444", linewidth=1)
    shaded = []
    for label, (pair, color) in PATTERNS.items():
        outline = np.array([(0, 0), far[pair[0]], far[pair].sum(axis=0), far[pair[1]]])
        shaded.append(plane.region(outline, color, label * named, ax=ax, alpha=0.4, linewidth=0))
    return shaded


def _name_edges(directions: Array, names: list[str], ax: Axes) -> None:
    for way, name in zip(directions / np.linalg.norm(directions, axis=1, keepdims=True), names):
        side = np.array([-way[1], way[0]]) * (1 if way.prod() > 0 or not way[1] else -1)  # inward
        if 0 < abs(way[0]) < abs(way[1]):  # a steep edge has more room on its outer side
            side = -side
        spot = way / np.abs(way / [4.5 if way[1] else 3.6, 3.6]).max()  # near the frame
        tag(spot, f"edge {name}", offset=tuple(3 * side), ax=ax)


def _dome(m: int, ax: Axes | None) -> Axes:
    ax = axes_or_current(ax)
    ax.set(xlim=(-0.01, 1.01), ylim=(-0.02, 0.23), xlabel="position s", ylabel="height")
    ax.fill_between(np.linspace(0, 1, 201)[1:-1], -1, dome(199, dim=1), color="0.82", label="dome")
    return ax


def _string_points(x: Array) -> tuple[Array, Array]:
    """Positions and heights of the string, with its two pinned ends."""
    return np.linspace(0, 1, len(x) + 2), np.pad(x + dome(len(x), dim=1), 1)

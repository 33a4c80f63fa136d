"""The three steps of the algorithm of Section 3, and a whole run."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Annotation

from lcpteach.plots import plane
from lcpteach.plots.style import COLORS, axes_or_current
from lcpteach.result import History
from lcpteach.validation import Array

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def zero_curves(points: Array, values: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw where each of two equations holds, from their values on a grid of points."""
    ax, handles = axes_or_current(ax), []
    for i, (color, linestyle) in enumerate([("standard", "solid"), ("bound", "dashed")]):
        ax.contour(*points.T, values[..., i].T, [0], colors=[COLORS[color]], linestyles=linestyle)
        handles += ax.plot([], color=COLORS[color], linestyle=linestyle, label=f"equation {i + 1}")
    return handles


def newton_arrow(x: Array, dx: Array, *, ax: Axes | None = None) -> Annotation:
    """Draw the full Newton step from x."""
    ax = axes_or_current(ax)
    plane.iterates(x, "x⁰ and its Newton step", ax=ax)
    arrow = {"arrowstyle": "-|>", "color": COLORS["iterates"], "linewidth": 2, "shrinkB": 0}
    return ax.annotate("", tuple(x + dx), tuple(x), arrowprops=arrow)


def search(
    values: Array, measured: Array, allowed: Array, labels: Sequence[str], *, ax: Axes | None = None
) -> list[Line2D]:
    """Draw both sides of a backtracking test, and shade the values that pass it.

    `labels` names the variable, the measured side and the allowed side.
    """
    ax = axes_or_current(ax)
    ax.set(xlabel=labels[0], ylabel="‖Ψ‖²")
    passes = (measured <= allowed).tolist()
    ax.fill_between(values, measured, allowed, passes, color=COLORS["neighborhood"], alpha=0.25)
    return [
        *ax.plot(values, measured, color=COLORS["iterates"], label=labels[1]),
        *ax.plot(values, allowed, color=COLORS["neighborhood"], label=labels[2]),
    ]


def trials(values: Array, measured: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Mark the values that a search tried. It accepted the last."""
    ax = axes_or_current(ax)
    return [
        *ax.plot(values[:-1], measured[:-1], "kx", markersize=8, mew=2, label="rejected"),
        *ax.plot(values[-1], measured[-1], "o", c=COLORS["accent"], ms=10, label="accepted"),
    ]


def outline(boundary: Array, label: str, *, ax: Axes | None = None) -> Line2D:
    """Draw the edge of a slice, dashed."""
    return _line(boundary[:, 0], boundary[:, 1], ax, label, "guide", linestyle="--")


def trail(x: Array, *, ax: Axes | None = None, ahead: bool = False) -> Line2D:
    """Join the rows of x; faintly if they are still `ahead`."""
    label, alpha = ("_ahead", 0.3) if ahead else ("iterates", 1)
    return _line(x[:, 0], x[:, 1], ax, label, "iterates", marker="o", alpha=alpha, zorder=4)


def spotlight(point: Sequence[float], *, ax: Axes | None = None) -> Line2D:
    """Mark the iterate that a player has reached."""
    return _line(point[:1], point[1:], ax, "now", "accent", marker="o", ms=9, mec="k", zorder=6)


def name_iterates(x: Array | Sequence[Array], *, ax: Axes | None = None) -> list[Annotation]:
    """Write x⁰, x¹, … beside the rows of x."""
    ax = axes_or_current(ax)
    names = (f"x{k}".translate(_SUPERSCRIPTS) for k in range(len(x)))
    return [
        ax.annotate(name, tuple(point), (6, 3), textcoords="offset points")
        for name, point in zip(names, x)
    ]


def name_slices(boundaries: Array, *, ax: Axes | None = None) -> list[Annotation]:
    """Write μ₀, μ₁, … just inside the upper right of each slice."""
    ax = axes_or_current(ax)
    corners = (boundary[boundary.sum(axis=1).argmax()] for boundary in boundaries)
    names = (f"μ{k}".translate(_SUBSCRIPTS) for k in range(len(boundaries)))
    return [
        ax.annotate(name, corner, (-17, -11), textcoords="offset points", c=COLORS["path"])
        for name, corner in zip(names, corners)
    ]


def squeeze(history: History, beta: float, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw μ, and ‖Ψ‖² under its ceiling βμ, on axes that `runs.log_frame` has set up."""
    ax, steps = axes_or_current(ax), np.arange(len(history.mu))
    merits = np.maximum(history.psi_norm**2, ax.get_ylim()[0])
    return [
        _line(steps, beta * history.mu, ax, "ceiling βμ", "neighborhood", linewidth=2.5),
        _line(steps, history.mu, ax, "μ", "path", linestyle="--"),
        _line(steps, merits, ax, "‖Ψ‖²", "iterates", marker="D", markersize=4),
    ]


def by_step(
    values: Array, ylabel: str, label: str, color: str, *, ax: Axes | None = None
) -> Line2D:
    """Draw one value for each of steps 1, 2, … on logarithmic axes, to compare unequal runs."""
    ax = axes_or_current(ax)
    ax.set(xscale="log", yscale="log", xlabel="steps taken", ylabel=ylabel)
    ax.minorticks_off()
    marker = "o" if len(values) <= 60 else ""
    return ax.plot(np.arange(len(values)) + 1, values, marker=marker, color=color, label=label)[0]


def _line(xs: Any, ys: Any, ax: Axes | None, label: str, color: str, **look: Any) -> Line2D:
    """Add a line to axes whose limits are already set, in half the time that `plot` takes."""
    look.setdefault("linewidth", 1.3)
    line = Line2D(xs, ys, label=label, color=COLORS[color], **look)
    axes_or_current(ax).add_artist(line)
    return line

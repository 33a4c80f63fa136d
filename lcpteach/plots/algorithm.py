"""The three steps of the algorithm of Section 3, and a whole run."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.text import Annotation

from lcpteach.plots import plane, runs
from lcpteach.plots.style import COLORS, GREEN, SUPERSCRIPTS, axes_or_current, tag
from lcpteach.result import History
from lcpteach.validation import Array

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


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


def both_sides(
    values: Array, measured: Array, allowed: Array, *, ax: Axes | None = None
) -> list[Line2D]:
    """Draw both sides of a test on axes whose limits are set, and shade all that would pass."""
    ax = axes_or_current(ax)
    floor = ax.get_ylim()[0]
    under = np.column_stack([[values[0], *values[[0, -1, -1]]], [floor, *allowed[[0, -1]], floor]])
    plane.region(under, COLORS["neighborhood"], "_", ax=ax, alpha=0.2, linewidth=0)
    return [
        _line(values, allowed, ax, "_", "neighborhood", linewidth=2),
        _line(values, measured, ax, "merit", "iterates", linewidth=2),
    ]


def trials(values: Array, measured: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Mark the values that a search tried. It accepted the last."""
    ax, look = axes_or_current(ax), dict[str, Any](mec="black", zorder=6)
    return [
        *ax.plot(values[:-1], measured[:-1], "x", ms=7, mew=1.6, label="rejected", **look),
        *ax.plot(values[-1:], measured[-1:], "o", c=GREEN, ms=9, label="accepted", **look),
    ]


def outline(boundary: Array, label: str, *, ax: Axes | None = None) -> Line2D:
    """Draw the curve that `slice_boundary` returned, dashed."""
    return _line(boundary[:, 0], boundary[:, 1], ax, label, "guide", linestyle="--")


def edge(shape: Path, label: str, *, ax: Axes | None = None) -> PathPatch:
    """Draw the edge of a slice that may have several pieces, dashed."""
    look: dict[str, Any] = {"fill": False, "alpha": 1, "linewidth": 1.2, "linestyle": "--"}
    return plane.shape(shape, COLORS["path"], ax=ax, label=label, **look)


def trail(x: Array, *, ax: Axes | None = None, ahead: bool = False) -> Line2D:
    """Join the rows of x; faintly if they are still `ahead`."""
    label, alpha = ("_ahead", 0.3) if ahead else ("iterates", 1)
    return _line(x[:, 0], x[:, 1], ax, label, "iterates", marker="o", alpha=alpha, zorder=4)


def spotlight(point: Array, *, ax: Axes | None = None) -> Line2D:
    """Mark the point that a player has reached."""
    return _line(point[:1], point[1:], ax, "_", "iterates", marker="o", ms=9, mec="k", zorder=6)


def sawtooth_frame(mus: tuple[float, float], top: float, *, ax: Axes | None = None) -> Axes:
    """Set up the axes of `sawtooth`. Their scale is the square root, which has room for 0."""
    ax = runs.mu_axis(mus, "μ, which falls to the left", ax=ax)
    root = (lambda v: np.sign(v) * np.sqrt(np.abs(v)), lambda v: v * np.abs(v))
    ax.set_yscale("function", functions=root)
    ax.set(ylim=(-0.03, top), yticks=[0, 1, 2, 4, 8, 12, 20], ylabel="‖Ψ‖²/μ (square-root scale)")
    tag((mus[1], top), "↖ Step 3", COLORS["path"], (-70, -2), ax=ax)
    tag((mus[1], top), "↓ Step 2", COLORS["iterates"], (-4, -2), ax=ax)
    return ax


def sawtooth(
    mus: Array, ratios: Array, beta: float, reached: int | None, *, ax: Axes | None = None
) -> None:
    """Draw ‖Ψ‖²/μ under β, at the start and after each step and cut; faintly beyond `reached`."""
    ax, corners = axes_or_current(ax), np.column_stack([mus, ratios])
    (left, right), floor = ax.get_xlim(), ax.get_ylim()[0]
    inside = np.array([(left, floor), (left, beta), (right, beta), (right, floor)])
    plane.region(inside, COLORS["neighborhood"], "_", ax=ax, alpha=0.25, linewidth=0)
    _line([left, right], [beta, beta], ax, "_", "neighborhood", linewidth=2)
    tag((left, beta), f"β = {beta:g}", COLORS["neighborhood"], (4, 3), ax=ax)
    _line(mus, ratios, ax, "_", "guide", linewidth=1, alpha=0.6)
    done = corners if reached is None else corners[: reached + 1]
    moves = np.stack([done[:-1], done[1:], np.full_like(done[1:], np.nan)], axis=1)
    for first, color in [(1, "path"), (0, "iterates")]:
        xs, ys = moves[first::2].reshape(-1, 2).T
        _line(xs, ys, ax, "_", color, linewidth=2.2)
    _line(done[::2, 0], done[::2, 1], ax, "_", "iterates", marker="o", markersize=4, linestyle="")
    spotlight(corners[reached or 0], ax=ax)


def name_iterates(x: Array | Sequence[Array], *, ax: Axes | None = None) -> list[Annotation]:
    """Write x⁰, x¹, … beside the rows of x."""
    ax = axes_or_current(ax)
    names = (f"x{k}".translate(SUPERSCRIPTS) for k in range(len(x)))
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

"""Pictures for notebook 01: functions of a pair (a, b), and where they vanish."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import QuadContourSet
from matplotlib.lines import Line2D

from lcpteach.plots import plane
from lcpteach.plots.style import COLORS, axes_or_current, numbers
from lcpteach.validation import Array

REACH = 3.0  # half the width of the (a, b) plane
PairFunction = Callable[[Array, Array], Array]


def pair_frame(*, ax: Axes | None = None) -> Axes:
    """Fix and label the view of the (a, b) plane."""
    ax = plane.frame((-REACH, REACH), (-REACH, REACH), ax=ax)
    ax.set(xlabel="a", ylabel="b")
    return ax


def contours(function: PairFunction, title: str, *, ax: Axes | None = None) -> QuadContourSet:
    """Draw labeled level curves of a function of (a, b), with its zero set in bold."""
    ax = pair_frame(ax=ax)
    a, b = np.meshgrid(*2 * [np.linspace(-REACH, REACH, 241)])
    values = function(a, b)
    levels = [-8, -6, -4, -2, -1, 1, 2]
    curves = ax.contour(a, b, values, levels, colors="0.4", linewidths=1, linestyles="solid")
    t = np.linspace(-2.6, 2.6, 105)  # the labels stand along a line beside the diagonal
    look: dict[str, Any] = {"ha": "center", "va": "center", "bbox": {"color": "white", "pad": 2}}
    for level, at in zip(levels, np.interp(levels, function(t + 0.4, t - 0.4), t, np.nan, np.nan)):
        if np.isfinite(at):
            ax.text(at + 0.4, at - 0.4, numbers(level), size=10, **look)
    ax.contour(a, b, values, [0], colors=COLORS["path"], linewidths=3, zorder=3)
    ax.plot([], [], color=COLORS["path"], linewidth=3, label="zero set")
    ax.set_title(title)
    return curves


def level_curves(mu: float, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw ψ_μ = c for whole numbers c, exactly: each is a branch of (a − c)(b − c) = μ + c²/2."""
    ax = axes_or_current(ax)
    spread = np.append(np.linspace(-7, 7, 281), np.nan)  # (a − b)/2

    def branch(c: float) -> Array:
        middle = c + np.sqrt(spread**2 + mu + c * c / 2)
        return np.array([middle + spread, middle - spread])

    others = np.hstack([branch(c) for c in range(-10, 2) if c])
    lines = ax.plot(*others, color=COLORS["guide"], linewidth=0.8, label="ψ = 1, −1, −2, …")
    return lines + ax.plot(*branch(0), color=COLORS["path"], linewidth=3, label="ψ = 0")


def graphs(
    t: Array, curves: Mapping[str, Array], *, ax: Axes | None = None, **settings: Any
) -> list[Line2D]:
    """Draw up to four labeled curves, the first in black. `settings` go to `Axes.set`."""
    ax = axes_or_current(ax)
    looks = [(COLORS["solution"], "-"), *((COLORS["path"], dashes) for dashes in ("-", "--", ":"))]
    lines = [
        ax.plot(t, values, color=color, linestyle=dashes, label=label)[0]
        for (label, values), (color, dashes) in zip(curves.items(), looks)
    ]
    ax.set(**settings)
    return lines


def zero_curves(
    equation: PairFunction, M: Array, q: Array, roots: Array, *, ax: Axes | None = None
) -> Line2D:
    """Draw where equation(x_i, y_i) = 0 for each i of a 2 × 2 problem, and mark the given roots."""
    ax = plane.frame((-2, 5), (-4, 3), ax=ax)
    plane.feasible_set(M, q, ax=ax)
    x = np.stack(np.meshgrid(np.linspace(-2, 5, 281), np.linspace(-4, 3, 281)), axis=-1)
    values = equation(x, x @ M.T + q)
    for i, dashes in enumerate(["solid", "dashed"]):
        ax.contour(*x.T, values.T[i], [0], colors=COLORS["path"], linestyles=dashes)
        ax.plot([], [], color=COLORS["path"], linestyle=dashes, label=f"equation for i = {i + 1}")
    return plane.solutions(roots, "root", ax=ax, marker="o", markersize=8)


def errors(a: Array, plain: Array, careful: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw the relative errors of two formulas. Those below 1e-17 rest on the bottom."""
    ax = axes_or_current(ax)
    ax.set(xscale="log", yscale="log", ylim=(4e-18, 1e2), xlabel="a", ylabel="relative error")
    ax.minorticks_off()
    return [
        ax.plot(a, np.maximum(values, 1e-17), marker, color=COLORS[color], label=label)[0]
        for values, marker, color, label in [
            (plain, "o", "accent", "formula (1.6) as written"),
            (careful, "s", "path", "conjugate form"),
        ]
    ]

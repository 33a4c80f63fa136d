"""Pictures for notebook 02: the quantities that Lemma 2.1 bounds, on the plane and on the disk."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.contour import QuadContourSet
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from lcpteach.bounds import HESSIAN_BOUND, MU_LIPSCHITZ
from lcpteach.plots.style import COLORS, axes_or_current
from lcpteach.validation import Array

SHARP_BOUND = 6 + 4 * np.sqrt(2)
REACH = 4.0  # half the width of the heat map


def web(
    transform: Callable[[Array], Array], *, ax: Axes | None = None, **settings: Any
) -> list[Line2D]:
    """Draw the images of twelve rays and of three circles. `settings` go to `Axes.set`."""
    ax = axes_or_current(ax)
    circle = _circle(121)
    lengths = np.append(np.linspace(0, 10, 21) ** 2, np.nan)
    rays = (circle[:-1:10, None] * lengths[:, None]).reshape(-1, 2)
    lines = ax.plot(*transform(rays).T, color=COLORS["guide"], linewidth=0.8)
    for radius, dashes in [(0.5, ":"), (1, "--"), (3, "-")]:
        label = f"‖z‖ = {radius:g}"
        lines += ax.plot(*transform(radius * circle).T, dashes, color=COLORS["path"], label=label)
    ax.set(aspect="equal", **settings)
    return lines


def rim(*, ax: Axes | None = None) -> list[Line2D]:
    """Frame the unit disk of u, and draw its rim."""
    ax = axes_or_current(ax)
    ax.set(xlim=(-1.1, 1.1), ylim=(-1.1, 1.1), xlabel="u₁", ylabel="u₂", aspect="equal")
    return ax.plot(*_circle(181).T, color=COLORS["solution"], linewidth=1.2, label="rim: μ = 0")


def disk(
    a: Array, b: Array, values: Array, title: str, *, ax: Axes | None = None
) -> QuadContourSet:
    """Color the unit disk by `values`, given on a polar grid, and mark the largest."""
    ax = axes_or_current(ax)
    filled = ax.contourf(a, b, values, 12)
    ax.figure.colorbar(filled, ax=ax)
    rim(ax=ax)
    _peak(a.flat[values.argmax()], b.flat[values.argmax()], "largest value", ax)
    ax.set_title(title)
    return filled


def steepest_line(mu: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw the most that (2.9) lets ψ² rise from its value at μ = 0."""
    ax = axes_or_current(ax)
    return ax.plot(mu, MU_LIPSCHITZ * mu, "--", color=COLORS["bound"], label="Cμ")


def hessian_ceilings(*, ax: Axes | None = None) -> list[Line2D]:
    """Draw the constant of (2.8) and the sharp one."""
    ax = axes_or_current(ax)
    ax.set(ylim=(0, 27), ylabel="‖∇²ψ²‖")
    return [
        ax.axhline(HESSIAN_BOUND, color=COLORS["bound"], linestyle="--", label="4(5 + √2)"),
        ax.axhline(SHARP_BOUND, color=COLORS["bound"], linestyle=":", label="6 + 4√2"),
    ]


def heat_frame(*, ax: Axes | None = None) -> Axes:
    """Frame the (a, b) plane for `heat_map`, with its color bar."""
    ax = axes_or_current(ax)
    ax.set(xlim=(-REACH, REACH), ylim=(-REACH, REACH), xlabel="a", ylabel="b")
    ax.tick_params(pad=7)  # room for a peak's marker in the corner
    ax.figure.colorbar(ScalarMappable(Normalize(0, 12)), ax=ax)
    return ax


def heat_map(norms: Array, peaks: Array, *, ax: Axes | None = None) -> AxesImage:
    """Color the framed plane by a grid of Hessian norms, and mark the rows of `peaks`."""
    ax = axes_or_current(ax)
    _peak(peaks[:, 0], peaks[:, 1], "largest in view", ax)
    extent = (-REACH, REACH, -REACH, REACH)
    look: dict[str, Any] = {"interpolation": "none", "gid": "smooth"}  # the browser enlarges it
    return ax.imshow(norms, origin="lower", extent=extent, vmin=0, vmax=12, aspect="auto", **look)


def parabolas(t: Array, values: Array, tangent: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw ψ² at distance t along a line, its tangent, and the two parabolas that lie above it."""
    ax = axes_or_current(ax)
    ax.set(xlabel="distance t along the line", ylabel="ψ²")
    lines = ax.plot(t, values, color=COLORS["path"], label="ψ²")
    lines += ax.plot(t, tangent, color=COLORS["guide"], linewidth=1, label="tangent")
    for bound, dashes, label in [(SHARP_BOUND, ":", "6 + 4√2"), (HESSIAN_BOUND, "--", "4(5 + √2)")]:
        above = tangent + bound / 2 * t**2
        lines += ax.plot(t, above, dashes, color=COLORS["bound"], label=f"curvature {label}")
    return lines


def _peak(a: ArrayLike, b: ArrayLike, label: str, ax: Axes) -> None:
    look: dict[str, Any] = {"markersize": 10, "markeredgecolor": "black", "clip_on": False}
    ax.plot(a, b, "^", color="white", label=label, zorder=5, **look)


def _circle(count: int) -> Array:
    angles = np.linspace(0, 2 * np.pi, count)
    return np.column_stack([np.cos(angles), np.sin(angles)])

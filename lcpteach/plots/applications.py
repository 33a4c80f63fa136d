"""Pictures of the applications: a membrane, an option, a stack of blocks and two programs."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.colors import Normalize

from lcpteach.plots import plane
from lcpteach.plots.style import COLORS, axes_or_current
from lcpteach.validation import Array


def profile(dome: Array, gap: Array, *, ax: Axes | None = None) -> list[Artist]:
    """Draw a string, or a line across a membrane, above its obstacle, and mark the contact."""
    ax, t = axes_or_current(ax), np.linspace(0, 1, len(gap) + 2)
    ax.set(xlim=(0, 1), ylim=(-0.7, 0.7), xlabel="position s", ylabel="height")
    outline = np.column_stack(
        [[0, *t, 1], [-2, *np.pad(dome, 1, "reflect", reflect_type="odd"), -2]]
    )
    touching = gap <= 1e-9
    return [
        plane.region(outline, "0.8", "obstacle", ax=ax),
        *ax.plot(t, np.pad(dome + gap, 1), color=COLORS["iterates"], label="computed shape"),
        *ax.plot(t[1:-1][touching], dome[touching], "o", color=COLORS["solution"], label="contact"),
    ]


def pressure_map(pressure: Array, top: float, *, ax: Axes | None = None) -> QuadMesh:
    """Show the contact pressure on the unit square, from 0 to `top`."""
    ax, m = axes_or_current(ax), len(pressure)
    edges = (np.arange(m + 1) + 0.5) / (m + 1)
    corners = np.stack(np.meshgrid(edges, edges), axis=-1)
    mesh = QuadMesh(corners, antialiased=False, cmap="Oranges", norm=Normalize(0, top))
    mesh.set_array(pressure)
    ax.add_collection(mesh, autolim=False)  # quicker than `pcolormesh`, which finds limits
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel="position s", ylabel="position across", aspect=1)
    return mesh


def grid_errors(m: Array, errors: Array, *, ax: Axes | None = None) -> list[Artist]:
    """Draw an error against the number of grid points, beside 2h²."""
    ax, h = axes_or_current(ax), 1 / (np.asarray(m) + 1)
    ax.set(xlabel="grid points m", ylabel="largest error", title="Against the closed form")
    return [
        *ax.loglog(m, errors, "s", color=COLORS["accent"], label="error"),
        *ax.loglog(m, 2 * h**2, "--", color=COLORS["guide"], label="2h²"),
    ]


def put_value(S: Array, payoff: Array, value: Array, *, ax: Axes | None = None) -> list[Artist]:
    """Draw an option's value above its payoff."""
    ax = axes_or_current(ax)
    ax.set(xlim=(60, 140), ylim=(-1, 41), xlabel="share price", ylabel="value")
    return [
        *ax.plot(S, value, color=COLORS["solution"], label="value V"),
        *ax.plot(S, payoff, "--", color=COLORS["guide"], label="payoff g"),
    ]


def exercise_region(times: Array, boundary: Array, *, ax: Axes | None = None) -> Artist:
    """Shade the share prices at which the holder should exercise, against the time left."""
    ax = axes_or_current(ax)
    ax.set(xlim=(0, times[-1]), ylim=(70, 105), xlabel="years left t", ylabel="share price")
    return ax.fill_between(
        times, boundary, step="pre", color=COLORS["accent"], label="exercise now"
    )


def stack(masses: Array, forces: Array, parting: Array, *, ax: Axes | None = None) -> list[Artist]:
    """Draw blocks from the floor up, each contact labeled with its force, and open if it parts."""
    ax, opening = axes_or_current(ax), parting > 1e-9
    bottoms = np.arange(len(masses)) + 0.5 * np.cumsum(opening)
    ax.set(xlim=(-2.2, 3.2), ylim=(-0.3, len(masses) + 0.8))
    ax.set_axis_off()
    drawn: list[Artist] = [ax.axhspan(-0.3, 0, xmax=0.72, color=COLORS["guide"])]
    for i, (mass, bottom, force) in enumerate(zip(masses, bottoms, forces)):
        drawn += ax.bar(0, 1, 2.6, bottom, color="0.88", edgecolor="black")
        drawn.append(
            ax.text(0, bottom + 0.5, f"block {i + 1}: {mass:g} kg", ha="center", va="center")
        )
        level = bottom - 0.25 * opening[i]
        drawn.append(
            ax.text(1.8, level, f"{abs(force):.0f} N", va="center", color=COLORS["iterates"])
        )
    return drawn


def program(Q: Array, c: Array, A: Array, b: Array, u: Array, *, ax: Axes | None = None) -> Artist:
    """Draw min cᵀu + ½uᵀQu over Au ≥ b, u ≥ 0 in the plane, with its minimizer u."""
    ax = axes_or_current(ax)
    ax.set(xlim=(0, 5), ylim=(0, 4), xlabel="u₁", ylabel="u₂")
    plane.feasible_set(A, -b, ax=ax).set_label("meets the needs")
    grid = np.stack(np.meshgrid(np.linspace(0, 5, 80), np.linspace(0, 4, 80)), axis=-1)
    cost = grid @ c + np.sum(grid @ Q * grid, axis=-1) / 2
    levels = (c @ u + u @ Q @ u / 2) * np.arange(0.5, 4, 0.5)
    ax.contour(*grid.transpose(2, 0, 1), cost, levels, colors=COLORS["bound"], linewidths=1.2)
    ax.plot([], [], color=COLORS["bound"], linewidth=1.2, label="equal cost")
    return plane.solutions(u, "minimizer", ax=ax)


def pairs(x: Array, y: Array, *, ax: Axes | None = None) -> list[Artist]:
    """Draw x_i and y_i against i."""
    ax, i = axes_or_current(ax), np.arange(1, len(x) + 1)
    ax.set(xlabel="index i", ylabel="entry")
    ax.locator_params("x", integer=True)
    return [
        *ax.plot(i, x, "o", color=COLORS["solution"], label="x"),
        *ax.plot(i, y, "D", color=COLORS["accent"], label="y", fillstyle="none", markersize=8),
    ]

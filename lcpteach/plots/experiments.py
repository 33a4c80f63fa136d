"""Pictures for the experiments of Section 5."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from lcpteach.plots.runs import log_frame
from lcpteach.plots.style import COLORS, axes_or_current
from lcpteach.validation import Array


def step_ranges(
    sizes: Sequence[int], ours: ArrayLike, paper: ArrayLike, *, ax: Axes | None = None
) -> Axes:
    """Draw two sets of (max, mean, min) steps side by side, at each size."""
    ax = axes_or_current(ax)
    series = [(paper, -5, "s", "bound", "paper"), (ours, 5, "o", "iterates", "ours")]
    for rows, shift, marker, color, name in series:
        most, mean, least = np.transpose(rows)
        spread, label = [mean - least, most - mean], f"{name}: mean and range"
        ax.errorbar(np.add(sizes, shift), mean, spread, fmt=marker, c=COLORS[color], label=label)
    ax.set(xticks=sizes, xlabel="n", ylabel="steps", ylim=(0, 1.1 * ax.dataLim.y1))
    ax.label_outer()
    return ax


def window(values: Array, references: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw ‖Ψ‖² at each iterate, and the reference that the search from it uses."""
    ax = log_frame((values.min() / 10, values.max() * 10), "‖Ψ‖²", len(values) - 1, ax=ax)
    return [
        *ax.plot(references, drawstyle="steps-mid", color=COLORS["accent"], label="reference W"),
        *ax.plot(values, "D-", color=COLORS["solution"], label="‖Ψ‖² at the iterates"),
    ]


def excursion_frame(ylim: tuple[float, float], steps: int, *, ax: Axes | None = None) -> Axes:
    """Set up the axes of `excursions`, with the slice shaded."""
    ax = log_frame(ylim, "‖Ψ‖² / (βμ)", steps, ax=ax)
    ax.axhspan(ylim[0], 1, color=COLORS["neighborhood"], alpha=0.45, label="inside the slice")
    return ax


def excursions(ratios: Array, *, ax: Axes | None = None) -> list[Line2D]:
    """Draw ‖Ψ‖²/(βμ) at each iterate, and ring the iterates that are outside their slices."""
    ax = axes_or_current(ax)
    outside = np.flatnonzero(ratios > 1 + 1e-9)
    ratios = np.clip(ratios, *ax.get_ylim())
    return [
        *ax.plot(ratios, "D-", color=COLORS["solution"], ms=4, linewidth=1.3, label="‖Ψ‖² / (βμ)"),
        *ax.plot(outside, ratios[outside], "o", ms=11, mfc="none", c="black", label="outside"),
    ]


def failed_search(
    ratios: Array, *, ylim: tuple[float, float], ax: Axes | None = None
) -> list[Line2D]:
    """Draw the left side of (5.5) over β, at trial t = 0, 1, 2, …"""
    ax = excursion_frame(ylim, len(ratios), ax=ax)
    ax.set_xlabel("trial t")
    return ax.plot(ratios, color=COLORS["solution"])


def heat_map(
    steps: Array,
    rows: tuple[str, Sequence[float]],
    columns: tuple[str, Sequence[float]],
    *,
    limits: tuple[float, float],
    ax: Axes | None = None,
) -> AxesImage:
    """Color and label a grid of step counts, in which NaN marks a run that did not converge.

    `rows` and `columns` are each a parameter's name and its values.
    """
    ax, norm = axes_or_current(ax), LogNorm(*limits, clip=True)
    image = ax.imshow(steps, norm=norm, cmap="viridis_r", origin="lower", aspect="auto")
    for axis, (name, values) in ((ax.yaxis, rows), (ax.xaxis, columns)):
        axis.set_ticks(range(len(values)), [f"{value:g}" for value in values], fontsize=9)
        axis.set_label_text(name)
    for (row, column), count in np.ndenumerate(steps):
        text = "✗" if np.isnan(count) else f"{count:.0f}"
        color = "white" if count > np.sqrt(limits[0] * limits[1]) else "black"
        ax.text(column, row, text, ha="center", va="center", color=color, in_layout=False)
    return image

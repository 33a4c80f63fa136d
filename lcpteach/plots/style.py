"""One look for every figure, in which a thing keeps its color from notebook to notebook."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.text import Text

# Okabe and Ito's palette, which readers with color blindness can tell apart.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, BLACK, GRAY = "#CC79A7", "#56B4E9", "#000000", "#8C8C8C"

COLORS = {
    "path": BLUE,  # the central path, the curve ab = μ, and μ itself
    "neighborhood": SKY,  # N(β), its slices, and the ceiling βμ
    "standard": GREEN,  # N_s(β) and interior-point methods
    "iterates": VERMILION,  # the Burke-Xu run, and what is measured along it
    "bound": PURPLE,  # what a theorem guarantees, and the paper's own figures
    "accent": ORANGE,  # the thing to look at now
    "solution": BLACK,
    "feasible": "#E8E8E8",
    "guide": GRAY,
}

_SETTINGS: dict[Any, Any] = {
    "font.size": 11,
    "axes.titlesize": 11,
    "axes.titley": 1.0,  # a fixed place spares matplotlib a slow search for one
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": matplotlib.rcsetup.cycler(
        color=[VERMILION, BLUE, GREEN, PURPLE, ORANGE, SKY, BLACK]
    ),
    "figure.facecolor": "white",
    "axes.facecolor": "white",
    "image.cmap": "viridis",
    "legend.frameon": False,
    "lines.linewidth": 2,
    "lines.markersize": 5,
}
_LOCK = RLock()  # JupyterLab runs widget callbacks in another thread, and settings are global


@contextmanager
def style() -> Iterator[None]:
    """Draw in the course's style, leaving the reader's own matplotlib settings as they were."""
    with _LOCK, matplotlib.rc_context(_SETTINGS):
        yield


def axes_or_current(ax: Axes | None) -> Axes:
    """Return `ax`, or pyplot's current axes if there is none."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.gca()


def notice(text: str, *, ax: Axes | None = None) -> Text:
    """Write a boxed message across the top of a panel, such as that a run did not converge."""
    ax = axes_or_current(ax)
    box = {"facecolor": "white", "edgecolor": VERMILION, "boxstyle": "square,pad=0.3"}
    return ax.text(
        0.5, 0.96, text, transform=ax.transAxes, ha="center", va="top", bbox=box, zorder=9
    )

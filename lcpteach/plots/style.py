"""One look for every figure, in which a thing keeps its color from notebook to notebook."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike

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
# Darker shades of the pale colors, for text.
INKS = {SKY: "#1F77A8", ORANGE: "#9A6A00", PURPLE: "#A34A7C", GREEN: "#007A59", GRAY: "#666666"}
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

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
    "font.sans-serif": ["DejaVu Sans"],
    "svg.fonttype": "none",  # the browser sets a widget's text
    "svg.hashsalt": "lcpteach",  # equal frames are equal strings
}
# Every other setting is matplotlib's default, whatever style the reader has chosen.
_STYLE = {
    key: matplotlib.rcParamsDefault[key]
    for key in matplotlib.rcParamsDefault
    if not key.startswith(("backend", "interactive"))
} | dict(matplotlib.RcParams(_SETTINGS))
_LOCK = RLock()  # JupyterLab runs widget callbacks in another thread, and settings are global


@contextmanager
def style() -> Iterator[None]:
    """Draw in the course's style, leaving the reader's own matplotlib settings as they were."""
    settings = matplotlib.rcParams  # _get and _set are documented as stable, and skip validation
    with _LOCK:
        own = {key: settings._get(key) for key in _STYLE}
        try:
            for key, value in _STYLE.items():
                settings._set(key, value)
            yield
        finally:
            for key, value in own.items():
                settings._set(key, value)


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


def tag(
    point: ArrayLike,
    text: str,
    color: str = BLACK,
    offset: tuple[float, float] = (0, 0),
    *,
    ax: Axes | None = None,
) -> Text:
    """Name a point or a curve on the plot itself, unless the point is out of view.

    The text stands `offset` typographic points away, and extends further in that direction.
    """
    ax = axes_or_current(ax)
    (x, y), (right, up) = np.asarray(point, float), offset
    (left, bottom), (far, top) = np.sort(ax.viewLim.get_points(), axis=0)
    label = Text(
        x,
        y,
        text,
        color=INKS.get(color, color),
        ha="left" if right > 0 else "right" if right < 0 else "center",
        va="bottom" if up > 0 else "top" if up < 0 else "center",
        transform=ax.transData + ScaledTranslation(right / 72, up / 72, ax.figure.dpi_scale_trans),
        visible=bool(left <= x <= far and bottom <= y <= top),
        clip_on=False,
        in_layout=False,
        zorder=8,
        gid="halo",  # a widget gives it a white edge
    )
    ax.add_artist(label)
    return label


def numbers(*values: float, digits: int = 3) -> str:
    """Write numbers for a reader, with commas between them: −0.25, 1.5 × 10⁻⁷."""

    def one(value: float) -> str:
        mantissa, _, power = f"{value + 0.0:.{digits}g}".partition("e")
        scale = f" × 10{str(int(power)).translate(SUPERSCRIPTS)}" if power else ""
        return mantissa.replace("-", "−") + scale

    return ", ".join(map(one, values))

"""Several methods side by side. A method keeps its color, line and marker in every picture."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from lcpteach.plots import plane
from lcpteach.plots.style import BLACK, COLORS, ORANGE, PURPLE, SKY, axes_or_current
from lcpteach.validation import Array

_LOOKS = {
    "Burke-Xu": (COLORS["iterates"], "-", "o"),
    "Kanzow-style": (ORANGE, "--", "s"),
    "Chen-Harker": (PURPLE, "-.", "D"),
    "semismooth": (SKY, "-", "X"),
    "interior": (COLORS["standard"], ":", "^"),
    "predictor-corrector": (COLORS["standard"], "--", "v"),
    "Mehrotra": (COLORS["standard"], "-", "P"),
    "Lemke": (BLACK, "--", "."),
    "Burke-Xu with predictor": (PURPLE, "-", "d"),
    "Xu-Burke": (COLORS["standard"], "-.", "<"),
}
# The two moves of "Burke-Xu with predictor".
PREDICTOR: dict[str, Any] = {"color": PURPLE, "marker": "D", "label": "predictor", "zorder": 4}
CORRECTOR: dict[str, Any] = {"color": BLACK, "marker": ".", "label": "corrector", "zorder": 4}
CORRECTOR |= {"linestyle": "--", "linewidth": 1.3}


def look(name: str, **changes: Any) -> dict[str, Any]:
    """Return the options of `plot` for a method."""
    color, line, marker = _LOOKS[name]
    return {"color": color, "linestyle": line, "marker": marker, "label": name} | changes


def trail(name: str, x: Array, *, ax: Axes | None = None, **changes: Any) -> Line2D:
    """Draw the first two coordinates of a method's iterates."""
    return plane.iterates(x[:, :2], ax=ax, **look(name, **changes))


def curves(
    x: Sequence[float], values: Mapping[str, Sequence[float]], *, ax: Axes | None = None
) -> list[Line2D]:
    """Draw one curve for each method, on a logarithmic vertical scale."""
    ax = axes_or_current(ax)
    return [ax.semilogy(x, y, **look(name))[0] for name, y in values.items()]


def profiles(
    ratios: Mapping[str, Array], widest: float = 32, *, ax: Axes | None = None
) -> list[Line2D]:
    """Draw, for each method, the share of its ratios that are at most τ."""
    ax = axes_or_current(ax)
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set(xlim=(1, widest), ylim=(-0.02, 1.02), ylabel="share of the problems")
    ax.set_xlabel("τ: cost as a multiple of the best method's")
    lines = []
    for name, values in ratios.items():
        tau = np.unique([1, *values[values < widest], widest])
        share = np.mean(values <= tau[:, None], axis=1)
        options = look(name, marker="", linewidth=3 if name == "Burke-Xu" else 1.8)
        lines += ax.step(tau, share, where="post", **options)
    return lines

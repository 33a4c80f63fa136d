"""The widget of notebook 01."""

from typing import Any

import numpy as np

from lcpteach.plots import COLORS, smoothing
from lcpteach.smoothing import psi
from lcpteach.widgets.controls import stops
from lcpteach.widgets.explorer import Explorer

MUS = [0, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 4]


def smoothing_widget() -> Explorer:
    """Lower μ, and watch the hyperbola close in on the corner and the kink return."""
    a = np.linspace(-smoothing.REACH, smoothing.REACH, 301)

    def backdrop(axes: Any) -> None:
        smoothing.pair_frame(ax=axes[0])
        axes[1].plot(a, psi(a, 0, 0), color=COLORS["solution"], linewidth=1.2, label="μ = 0")
        axes[1].set(xlim=(a[0], a[-1]), ylim=(-7.5, 0.5), xlabel="a", ylabel="ψ(a, 0)")

    def draw(axes: Any, mu: float) -> None:
        left, right = axes
        smoothing.level_curves(mu, ax=left)
        left.plot(
            np.sqrt(mu), np.sqrt(mu), "o", color=COLORS["path"], markersize=9, label="(√μ, √μ)"
        )
        right.plot(a, psi(a, 0, mu), color=COLORS["accent"], label="this μ, along b = 0")
        left.set_title(f"μ = {mu:g}, √μ = {np.sqrt(mu):.3g}")
        right.set_title(f"Largest gap: {abs(psi(0, 0, mu)):.3g}")

    alt = "Level curves of the smoothing function, beside its graph along the a axis for one μ"
    controls = {"mu": stops("μ", MUS, 0.5)}
    return Explorer(
        draw, controls, alt=alt, panels=2, size=(900, 420), name="smoothing", backdrop=backdrop
    )

"""The widget of notebook 02."""

from typing import Any

import numpy as np

from lcpteach.plots import COLORS, lemma
from lcpteach.smoothing import psi_squared_hessian
from lcpteach.validation import Array
from lcpteach.widgets.controls import one_two_five, slider, stops
from lcpteach.widgets.explorer import Explorer


def hessian_widget() -> Explorer:
    """Change μ and turn a ray, to find where the Hessian of ψ² is largest."""
    side = np.linspace(-lemma.REACH, lemma.REACH, 80)  # an even count misses the kink
    a, b = np.meshgrid(side, side)
    distances = np.linspace(1e-6, lemma.REACH, 200)

    def backdrop(axes: Any) -> None:
        lemma.heat_frame(ax=axes[0])
        lemma.hessian_ceilings(ax=axes[1])
        axes[1].set(xlim=(0, lemma.REACH), xticks=range(5), xlabel="distance from the origin")

    def draw(axes: Any, mu: float, angle: float) -> None:
        left, right = axes
        norms = _hessian_norm(a, b, mu)
        highest = norms >= norms.max() - 1e-12
        lemma.heat_map(norms, np.column_stack([a[highest], b[highest]])[::4], ax=left)
        ray = np.outer([np.cos(np.radians(angle)), np.sin(np.radians(angle))], distances)
        along = _hessian_norm(ray[0], ray[1], mu)
        left.plot(*ray[:, [0, -1]], color=COLORS["iterates"], linewidth=2.5, zorder=6)
        right.plot(distances, along, color=COLORS["iterates"], label="along the ray")
        left.set_title(f"‖∇²ψ²‖, μ = {mu:g}")
        right.set_title(f"{angle:g}°: at most {along.max():.2f}")

    controls = {
        "mu": stops("μ", [0, *one_two_five(-3, 1)], 1),
        "angle": slider("angle", 0, 345, 15, 135),
    }
    alt = "A heat map of the Hessian norm with a ray, beside the norm along that ray and two bounds"
    return Explorer(
        draw, controls, alt=alt, panels=2, size=(900, 400), name="hessian", backdrop=backdrop
    )


def _hessian_norm(a: Array, b: Array, mu: float) -> Array:
    """The spectral norm from the 2 × 2 eigenvalue formula, which is quicker than an SVD."""
    H = psi_squared_hessian(a, b, mu)
    aa, ab, bb = H[..., 0, 0], H[..., 0, 1], H[..., 1, 1]
    return np.abs(aa + bb) / 2 + np.hypot((aa - bb) / 2, ab)

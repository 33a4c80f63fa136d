"""The widget of notebook 06: Section 5.1's algorithm on the paper's test problems."""

from functools import lru_cache
from typing import Any

import numpy as np

from lcpteach import problems
from lcpteach.algorithm import ALPHA1, ALPHA2, SIGMA1, SIGMA2, starting_point
from lcpteach.nonmonotone import burke_xu_nonmonotone, row_scaling
from lcpteach.path import central_path
from lcpteach.plots import experiments, runs
from lcpteach.validation import Array
from lcpteach.widgets.controls import menu, stops, switch
from lcpteach.widgets.explorer import Explorer

MAX_STEPS = 30
EXAMPLES = {  # each gives M, q and the paper's starting point
    "5.1 Murty": lambda n: (*problems.murty(n), np.ones(n)),
    "5.2 Fathi": lambda n: (*problems.fathi(n), np.ones(n)),
    "5.3 random": lambda n: (*problems.harker_pang(n, False, 0), np.zeros(n)),
    "5.4 hard": lambda n: (*problems.harker_pang(n, True, 0), np.zeros(n)),
}


@lru_cache(maxsize=64)
def _setting(example: str, n: int, scale: bool, center: bool) -> tuple[Array, Array, Array, float]:
    """Return M and q as the run sees them, its start, and the β of (5.2) at the paper's start."""
    M, q, x0 = EXAMPLES[example](n)
    if scale:
        weights = row_scaling(M)
        M, q = weights[:, None] * M, weights * q
    _, _, mu0, beta = starting_point(M, q, x0, None, None)
    return M, q, central_path(M, q, mu0)[0] if center else x0, beta


def experiment_widget() -> Explorer:
    """Choose a test problem, its size and scaling, and every constant of Section 5.1."""

    def backdrop(axes: Any) -> None:
        runs.log_frame((1e-16, 1e6), "size", MAX_STEPS, ax=axes[0])
        experiments.excursion_frame((1e-8, 1e8), MAX_STEPS, ax=axes[1])

    def draw(axes: Any, example: str, n: int, scale: bool, width: float, **constants: Any) -> None:
        center = width < 1  # the paper's start is outside any narrower neighborhood
        M, q, x0, beta = _setting(example, n, scale, center)
        beta *= width
        run = burke_xu_nonmonotone(M, q, x0, beta=beta, max_iter=MAX_STEPS, **constants)
        runs.convergence(run, ax=axes[0])
        experiments.excursions(run.history.psi_norm**2 / (beta * run.history.mu), ax=axes[1])
        remarks = ", scaled" * scale + ", from x(μ₀)" * center
        sigma1, sigma2, alpha1, alpha2 = constants.values()
        axes[0].set_title(f"{example[:3]}, n = {n}{remarks}: {run.nit} steps")
        axes[1].set_title(f"β={beta:.2g} σ={sigma1:g}, {sigma2:g} α={alpha1:g}, {alpha2:g}")

    controls = {
        "example": menu("problem", list(EXAMPLES), "5.2 Fathi"),
        "n": stops("n", [4, 8, 16, 32, 64], 16),
        "scale": switch("scale by (5.6)"),
        "width": stops("β ÷ (5.2)", [1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1, 10, 100], 1),
        "sigma1": stops("σ₁", [SIGMA1, 0.01, 0.1, 0.5, 0.9], SIGMA1),
        "sigma2": stops("σ₂", [0.5, 0.75, 0.9, 0.99, 0.999, SIGMA2], SIGMA2),
        "alpha1": stops("α₁", [0.1, 0.25, 0.5, ALPHA1, 0.9], ALPHA1),
        "alpha2": stops("α₂", [0.1, 0.5, 0.75, 0.9, ALPHA2], ALPHA2),
    }
    return Explorer(
        draw,
        controls,
        alt="On Fathi's problem the residual and μ fall in eight steps, with a pause in μ while "
        "two iterates are outside the neighborhood.",
        panels=2,
        name="explorer",
        backdrop=backdrop,
    )

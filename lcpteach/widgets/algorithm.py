"""Notebook 04's widget: the algorithm of Section 3, one step at a time."""

from functools import lru_cache
from typing import Any

import numpy as np
from contourpy import contour_generator

from lcpteach.algorithm import burke_xu
from lcpteach.neighborhoods import proximity
from lcpteach.path import central_path
from lcpteach.plots import algorithm, neighborhood, plane, runs
from lcpteach.plots.style import notice
from lcpteach.problems import running_example
from lcpteach.result import Result
from lcpteach.validation import Array
from lcpteach.widgets.controls import Player, slider, stops
from lcpteach.widgets.explorer import Explorer

MU0, MAX_STEPS = 1.0, 25
CONSTANTS = "β={beta:g}  σ=({sigma1:g}, {sigma2:g})  α=({alpha1:g}, {alpha2:g})"
FRACTIONS = [0.1, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99]


def algorithm_widget() -> Explorer:
    """Play a run on the running problem, inside the slices that shrink around it."""
    M, q = running_example()
    path = central_path(M, q, np.logspace(2, -9, 100))[0]
    solution = central_path(M, q, 1e-20)[0]

    @lru_cache(maxsize=16)
    def run(x1: float, x2: float, beta: float, **constants: Any) -> Result:
        """The run; or, from a start outside the slice, a run of no steps."""
        if proximity(M, q, [x1, x2], MU0) > beta:
            return burke_xu(M, q, [x1, x2], mu0=MU0, max_iter=0)
        return burke_xu(M, q, [x1, x2], mu0=MU0, beta=beta, max_iter=MAX_STEPS, **constants)

    # Contouring a grid that shrinks with the slice is several times quicker than `slice_boundary`.
    offsets = neighborhood.grid((-2.8, 2.8), (-1.3, 2.2), 60)

    @lru_cache(maxsize=64)
    def edge(mu: float, beta: float) -> Array:
        x = solution + np.sqrt(beta * mu) * offsets
        ratios = np.sqrt(proximity(M, q, x, mu) / beta)
        return np.asarray(contour_generator(x[..., 0], x[..., 1], ratios).lines(1)[0])

    def backdrop(axes: Any) -> None:
        neighborhood.scene(M, q, path, ax=axes[0])
        neighborhood.close_up_frame((-7, 7), (-4, 6), ax=axes[1])
        runs.log_frame((1e-13, 1e5), "size", MAX_STEPS, ax=axes[2])

    def draw(axes: Any, step: int, **settings: Any) -> None:
        whole, close_up, sizes = axes
        result, beta = run(**settings), settings["beta"]
        history, k = result.history, min(step, result.nit)
        before, now = (edge(mu, beta) for mu in history.mu[[max(k - 1, 0), k]])
        algorithm.outline(before, "slice before", ax=whole)
        algorithm.trail(history.x[k:], ahead=True, ax=whole)
        for ax, origin, unit in [
            (whole, np.zeros(2), 1),
            (close_up, solution, np.sqrt(history.mu[k])),
        ]:
            plane.slice_of_neighborhood((now - origin) / unit, "slice now", ax=ax)
            algorithm.trail((history.x[: k + 1] - origin) / unit, ax=ax)
            algorithm.spotlight((history.x[k] - origin) / unit, ax=ax)
        algorithm.squeeze(history, beta, ax=sizes)

        whole.set_title(CONSTANTS.format(**settings))
        taken = f"λ={history.lam[k - 1]:.2g}  γ={history.gamma[k - 1]:.2g}  " if k else ""
        close_up.set_title(f"{taken}μ={history.mu[k]:.2g}")
        sizes.set_title(f"step {k} of {result.nit}")
        if (needed := history.psi_norm[0] ** 2 / MU0) > beta:
            notice(f"Start outside the slice:\nit needs β ≥ {np.ceil(needed * 10) / 10}", ax=whole)
        else:
            runs.flag_failure(result, ax=sizes)

    controls = {
        "beta": stops("β", [0.5, 1, 2, 3, 4, 4.5, 5, 6, 8, 12, 20], 6),
        "sigma1": stops("σ₁", [1e-4, *FRACTIONS], 0.7),
        "sigma2": stops("σ₂", [*FRACTIONS, 0.9999], 0.9),
        "alpha1": stops("α₁", FRACTIONS, 0.8),
        "alpha2": stops("α₂", FRACTIONS, 0.9),
        "x1": slider("start x₁", -1.5, 4.5, 0.25, -0.5),
        "x2": slider("start x₂", -1, 3.5, 0.25, 2.5),
        "step": Player("step", lambda **settings: run(**settings).nit, 1),
    }
    return Explorer(
        draw,
        controls,
        alt="The iterates inside the current slice of the neighborhood, a close-up of that slice, "
        "and the squared norm of Ψ staying under the ceiling βμ as μ falls.",
        panels=3,
        size=(900, 370),
        name="player",
        backdrop=backdrop,
        width_ratios=[1.5, 1, 1],
    )

"""Notebook 07: a race between any two methods."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from lcpteach import methods, problems
from lcpteach.algorithm import burke_xu
from lcpteach.path import central_path
from lcpteach.plots import comparison, plane, runs
from lcpteach.plots.style import notice
from lcpteach.result import Result
from lcpteach.validation import Array
from lcpteach.widgets.controls import Player, menu, slider
from lcpteach.widgets.explorer import Explorer

STEPS = 40
METHODS: dict[str, Callable[..., Result]] = {
    "Burke-Xu": burke_xu,
    "Kanzow-style": methods.kanzow,
    "Chen-Harker": methods.chen_harker,
    "semismooth": methods.semismooth_newton,
    "interior": methods.interior_path,
    "predictor-corrector": methods.predictor_corrector,
    "Mehrotra": methods.mehrotra,
    "Lemke": lambda M, q, x0, max_iter: methods.lemke(M, q, max_iter=max_iter),
}
INTERIOR = ("interior", "predictor-corrector", "Mehrotra")
PROBLEMS = {
    "running, n = 2": problems.running_example(),
    "Murty, n = 16": problems.murty(16),
    "Murty transposed, n = 5": (problems.murty(5)[0].T, problems.murty(5)[1]),
    "Fathi, n = 16": problems.fathi(16),
}


def race_widget() -> Explorer:
    """Run two methods from x⁰ = (x₁⁰, x₂⁰, …, x₂⁰), and play their steps side by side."""

    def backdrop(axes: Any) -> None:
        plane.frame((-2.3, 4.3), (-2.3, 4.3), ax=axes[0])
        runs.log_frame((1e-10, 1e5), "‖min(x, Mx + q)‖", STEPS, ax=axes[1])
        axes[1].axhline(1e-6, color="0.8", linewidth=1)

    def draw(
        axes: Any, first: str, second: str, problem: str, x1: float, x2: float, k: int
    ) -> None:
        left, right = axes
        M, q = PROBLEMS[problem]
        plane.path(_path(problem), ax=left)
        plane.solutions(_path(problem)[0], ax=left)
        scores, warnings = [], []
        for name in dict.fromkeys([first, second]):
            result = _run(name, problem, x1, x2)
            if result is None:
                comparison.trail(name, np.empty((0, 2)), ax=left)
                warnings.append(f"{name} needs x⁰ > 0")
                continue
            x = result.history.x[: k + 1]
            residuals = np.linalg.norm(np.minimum(x, x @ M.T + q), axis=1)
            comparison.trail(name, x, ax=left)
            right.plot(np.maximum(residuals, 2e-10), **comparison.look(name))
            scores.append(f"{name} {result.nit if result.success else '–'}")
            if not result.success:
                warnings.append(f"{name}: {result.status} at step {result.nit}")
        if warnings:
            notice("\n".join(warnings), ax=right)
        left.set_title(f"x⁰ = ({x1:g}, {x2:g}{', …' if len(q) > 2 else ''}), n = {len(q)}")
        right.set_title(f"Steps: {', '.join(scores) or 'none'}")

    controls = {
        "first": menu("first", [*METHODS]),
        "second": menu("second", [*METHODS], "interior"),
        "problem": menu("problem", [*PROBLEMS]),
        "x1": slider("x₁⁰", -2, 4, 0.25, 0.5),
        "x2": slider("x₂⁰", -2, 4, 0.25, 2),
        "k": Player("step", lambda **_: STEPS, STEPS),
    }
    alt = "Two methods race: their iterates in the plane, and their residuals against the step"
    return Explorer(draw, controls, alt=alt, panels=2, name="race", backdrop=backdrop)


@lru_cache(maxsize=64)
def _run(name: str, problem: str, x1: float, x2: float) -> Result | None:
    """Return a method's run, or None if it cannot start there."""
    if name in INTERIOR and min(x1, x2) <= 0:
        return None
    M, q = PROBLEMS[problem]
    return METHODS[name](M, q, [x1] + [x2] * (len(q) - 1), max_iter=STEPS)


@lru_cache(maxsize=len(PROBLEMS))
def _path(problem: str) -> Array:
    """The first two coordinates of the central path, from the solution outward."""
    return central_path(*PROBLEMS[problem], [1e-10, *np.logspace(-4, 3.5, 60)])[0][:, :2]

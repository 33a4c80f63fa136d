"""Notebook 08: edit a 2 × 2 problem, and see its hypotheses, its path and the run."""

from typing import Any

import numpy as np
import scipy.optimize  # noqa: F401  (loaded now, or the first singular M would stall a slider)

from lcpteach.algorithm import burke_xu
from lcpteach.enumeration import isolated_solutions, pieces
from lcpteach.matrix_classes import is_nondegenerate, is_P0, is_R0, satisfies_FLP
from lcpteach.neighborhoods import proximity
from lcpteach.planar import path_and_solutions
from lcpteach.plots import hypotheses, plane, runs
from lcpteach.plots.style import notice
from lcpteach.widgets.controls import slider
from lcpteach.widgets.explorer import Explorer

STEPS = 20
VIEW = (-2.0, 6.0)
GRID = hypotheses.grid(VIEW, VIEW, 65)
# The notebook's constants: μ falls at most tenfold a step, and a failing search ends quickly.
CONSTANTS: dict[str, Any] = {"mu0": 1.0, "sigma2": 0.9, "alpha1": 0.5, "alpha2": 0.5}


def hypotheses_widget() -> Explorer:
    """Sliders for the entries of M and q, which start at the running problem."""

    def backdrop(axes: Any) -> None:
        hypotheses.checklist(["solution(s)", "P₀", "R₀", "FLP"], ax=axes[0])
        plane.frame(VIEW, VIEW, ax=axes[1])
        runs.log_frame((1e-9, 1e4), "size", STEPS, ax=axes[2])

    starts = {"m11": 1, "m12": 2, "q1": -2, "m21": -1, "m22": 1, "q2": 3}
    labels = ["M₁₁", "M₁₂", "q₁", "M₂₁", "M₂₂", "q₂"]
    return Explorer(
        _draw,
        {name: slider(label, -3, 3, 0.5, starts[name]) for name, label in zip(starts, labels)},
        alt="Which hypotheses a 2 by 2 problem meets, its path and neighborhood, and the run",
        panels=3,
        name="explorer",
        backdrop=backdrop,
        width_ratios=[1, 2.1, 1.7],
    )


def _draw(axes: Any, m11: float, m12: float, q1: float, m21: float, m22: float, q2: float) -> None:
    words, picture, progress = axes
    M, q = np.array([[m11, m12], [m21, m22]]), np.array([q1, q2])
    # With no zero minor, R₀ and FLP hold and the solutions are isolated: no need to search.
    regular = is_nondegenerate(M)
    found = [is_P0(M), regular or is_R0(M), regular or satisfies_FLP(M, q)]
    finite = regular or all(piece.is_point for piece in pieces(M, q))
    isolated = isolated_solutions(M, q)
    hypotheses.answer(0, str(len(isolated)) if finite else "∞", ax=words)
    for row, verdict in enumerate(found, 1):
        hypotheses.answer(row, verdict, ax=words)

    result = burke_xu(M, q, max_iter=STEPS, **CONSTANTS)
    path, solutions = path_and_solutions(M, q, VIEW[1])
    distances = proximity(M, q, GRID, 1.0)
    hypotheses.sublevel_set(GRID, distances, result.beta or 1.0, "slice at μ = 1", ax=picture)
    hypotheses.path_and_solutions(
        path, solutions[:0] if finite else solutions, isolated, ax=picture
    )
    x = result.history.x
    plane.iterates(x[np.abs(x).max(axis=1) < 1e12], ax=picture)  # further out, drawing overflows
    for x1, x2 in isolated[isolated.max(axis=1) > VIEW[1]][:1]:
        notice(f"Out of view: ★ ({x1:.3g}, {x2:.3g})", ax=picture)
    picture.set_title(f"M = [{m11:g} {m12:g}; {m21:g} {m22:g}], q = ({q1:g}, {q2:g})")

    runs.convergence(result, ax=progress)
    progress.set_title("x⁰ = 0 is a solution" if q.min() >= 0 else f"β = {result.beta:.3g}")

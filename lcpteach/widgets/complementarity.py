"""The widget of notebook 00."""

from typing import Any

import numpy as np

from lcpteach.enumeration import isolated_solutions
from lcpteach.plots import complementarity, plane
from lcpteach.plots.style import notice
from lcpteach.problems import running_example
from lcpteach.widgets.controls import menu, slider
from lcpteach.widgets.explorer import Explorer

# No cone of these is flat, so every solution is isolated.
MATRICES = {
    "running example": running_example()[0],
    "overlap": np.array([[1.0, 2.0], [2.0, 1.0]]),
    "hole": np.array([[1.0, -2.0], [-2.0, 1.0]]),
}


def cones_widget() -> Explorer:
    """Move q among the complementary cones, and watch solutions come and go."""

    def backdrop(axes: Any) -> None:
        complementarity.q_frame(ax=axes[0])
        plane.frame((-1, 5), (-1, 5), ax=axes[1])

    def draw(axes: Any, matrix: str, q1: float, q2: float) -> None:
        left, right = axes
        M, q = MATRICES[matrix], np.array([q1, q2]) + 0.0
        found = isolated_solutions(M, q)
        complementarity.cones(M, q, ax=left)
        plane.feasible_set(M, q, ax=right)
        complementarity.zero_lines(M, q, ax=right)
        plane.solutions(found, ax=right)
        if not len(found):
            notice("No cone holds q", ax=right)
        left.set_title(f"q = ({q[0]:g}, {q[1]:g})")
        right.set_title(f"{matrix}: {len(found)} solution{'s' * (len(found) != 1)}")

    controls = {
        "matrix": menu("M", list(MATRICES)),
        "q1": slider("q₁", -4, 4, 0.5, -2),
        "q2": slider("q₂", -4, 4, 0.5, 3),
    }
    alt = "The point q among four complementary cones, beside the feasible set and its solutions"
    return Explorer(
        draw, controls, alt=alt, panels=2, size=(900, 420), name="cones", backdrop=backdrop
    )

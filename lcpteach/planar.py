"""The central path and the solutions of any 2 × 2 problem, in closed form.

Both lie on the conic x₁y₁ = x₂y₂. Sampling it needs no iteration and no hypothesis on M, and
finds every branch, so it also serves where the path forks, folds or does not exist.
"""

import numpy as np
from numpy.typing import ArrayLike

from lcpteach.validation import Array, as_problem, require_positive


@np.errstate(all="ignore")  # a line that misses the conic gives NaN, which no filter lets through
def path_and_solutions(M: ArrayLike, q: ArrayLike, reach: float = 4.0) -> tuple[Array, Array]:
    """Return points of the central path, and solutions, in the square 0 ≤ x ≤ reach.

    They are where the conic meets a fine grid's lines, in no order: draw them as dots. A segment
    of solutions shows up, but an isolated one may fall between the lines.
    """
    M, q = as_problem(M, q)
    if len(q) != 2:
        raise ValueError(f"M must be 2 × 2 for its path to lie in a plane, but n = {len(q)}")
    require_positive(reach=reach)
    ticks = np.linspace(0, reach, 193)
    if M[0, 0] == M[1, 1] == 0 and M[0, 1] == M[1, 0] and not q.any():  # the conic is the plane
        x = np.stack(np.meshgrid(ticks[::8], ticks[::8]), axis=-1).reshape(-1, 2)
    else:
        swapped = _crossings(M[::-1, ::-1], q[::-1], ticks)[:, ::-1]
        x = np.concatenate([_crossings(M, q, ticks), swapped])
    x = x[np.all((x >= 0) & (x <= reach), axis=1)]
    y = x @ M.T + q
    noise = 1e-12 * (x @ np.abs(M).T + np.abs(q))
    on_path = np.all((x > 0) & (y > noise), axis=1)
    solves = np.all((y >= -noise) & ((x == 0) | (y <= noise)), axis=1)
    return x[on_path], x[solves]


def _crossings(M: Array, q: Array, x1: Array) -> Array:
    """For each x₁, both roots x₂ of x₂y₂ − x₁y₁ = ax₂² + bx₂ + c, in a form that allows a = 0."""
    a, b, c = M[1, 1], (M[1, 0] - M[0, 1]) * x1 + q[1], -x1 * (M[0, 0] * x1 + q[0])
    half = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
    return np.column_stack([np.tile(x1, 2), np.concatenate([half / a, c / half])])

"""The Newton system (3.14) and the backtracking that follows it."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lcpteach.smoothing import unchecked_gradient, unchecked_psi
from lcpteach.validation import Array

EPSILON = float(np.finfo(float).eps)
MAX_TRIALS = 100_000  # ends a search whose α is so near 1 that the trials barely shrink


def jacobian(M: Array, x: Array, y: Array, mu: float) -> Array:
    """Return the 2n × 2n Jacobian [[M, −I], [D_x, D_y]] of F in (1.4): the paper's ∇Fᵀ."""
    d_x, d_y = unchecked_gradient(x, y, mu)
    return np.block([[M, -np.eye(len(x))], [np.diag(d_x), np.diag(d_y)]])


def newton_direction(M: Array, q: Array, x: Array, y: Array, mu: float) -> tuple[Array, Array]:
    """Solve (3.14) for (Δx, Δy), or raise LinAlgError if it is singular.

    The first block row gives Δy from Δx, which leaves an n × n system with D_x + D_y M.
    """
    d_x, d_y = unchecked_gradient(x, y, mu)
    drift = M @ x - y + q  # zero but for rounding
    dx = np.linalg.solve(np.diag(d_x) + d_y[:, None] * M, -unchecked_psi(x, y, mu) - d_y * drift)
    if not np.isfinite(dx).all():
        raise np.linalg.LinAlgError("the Newton direction overflows")
    return dx, M @ dx + drift


def backtrack(alpha: float, passes: Callable[[Array], NDArray[np.bool_]], first: int = 0) -> float:
    """Return the largest of 1, α, α², … that passes, from α**first on; 0 if none above ε does.

    `passes` is given a column of trial values, so that NumPy tests a batch in one call.
    """
    power, batch = first, 4
    while alpha**power > EPSILON and power < first + MAX_TRIALS:
        trials = alpha ** np.arange(power, power + batch, dtype=float)
        passed = passes(trials[:, None]).ravel() & (trials > EPSILON)
        if passed.any():
            return float(trials[passed.argmax()])
        power, batch = power + batch, min(4 * batch, 256)
    return 0.0

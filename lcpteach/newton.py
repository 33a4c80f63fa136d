"""The Newton system (3.14) and the trials of the searches that follow it."""

from collections.abc import Iterator

import numpy as np

from lcpteach.rounding import unchecked_gradient, unchecked_psi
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


def powers(alpha: float, first: int = 0) -> Iterator[float]:
    """Yield the trials 1, α, α², … of a search, from α**first on, while they exceed ε."""
    for start in range(first, first + MAX_TRIALS, 100):
        for trial in (alpha ** np.arange(start, start + 100.0)).tolist():
            if trial <= EPSILON:
                return
            yield trial

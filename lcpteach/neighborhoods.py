"""The paper's neighborhoods N(β) and N(μ₀, β), and the interior-point neighborhood N_s(β).

A point is given by x alone, with y = Mx + q. Each function takes one point, or an array of
points with the coordinates on the last axis.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lcpteach.path import solve_psi
from lcpteach.smoothing import merit
from lcpteach.validation import Array, as_points, as_problem, require_count, require_positive


def proximity(M: ArrayLike, q: ArrayLike, x: ArrayLike, mu: float) -> Array:
    """Return ‖Ψ_μ(x, y)‖²/μ. The slice of N(β) at this μ is where it is at most β."""
    require_positive(mu=mu)
    return merit(*_pair(M, q, x), mu) / mu


def least_beta(M: ArrayLike, q: ArrayLike, x: ArrayLike, mu0: float | None = None) -> Array:
    """Return the infimum of `proximity` over 0 < μ ≤ μ₀, or over all μ > 0.

    It scans log μ on a grid that closes in on its best point, so the value is an upper estimate.
    """
    x, y = _pair(M, q, x)
    log_size = 2 * np.log(np.maximum(np.hypot(x, y).max(axis=-1), 1e-100))
    top = log_size + 30
    if mu0 is not None:
        require_positive(mu0=mu0)
        top = np.minimum(top, np.log(mu0))
    best, value = top - 50, np.full(top.shape, np.inf)
    for spacing in 5 / 8.0 ** np.arange(5):
        for log_mu in np.minimum(np.add.outer(spacing * np.arange(-10, 11), best), top):
            ratio = merit(x, y, np.exp(log_mu)[..., None]) / np.exp(log_mu)
            best, value = np.where(ratio < value, log_mu, best), np.minimum(ratio, value)
    return value if mu0 else np.minimum(value, 2 * x.shape[-1])  # 2n is the limit as μ → ∞


def in_neighborhood(
    M: ArrayLike, q: ArrayLike, x: ArrayLike, beta: float, mu0: float | None = None
) -> NDArray[np.bool_]:
    """Is the point in N(β), or in N(μ₀, β) when `mu0` is given?"""
    require_positive(beta=beta)
    return least_beta(M, q, x, mu0) <= beta


def slice_boundary(
    M: ArrayLike, q: ArrayLike, mu: ArrayLike, beta: float, count: int = 90
) -> Array:
    """Return the closed curve ‖Ψ_μ‖² = βμ of a 2 × 2 problem as `count` points x, for each μ.

    The curve is whole when M is P₀ and R₀. For other matrices, contour `proximity` instead.
    """
    M, q = as_problem(M, q)
    if len(q) != 2:
        raise ValueError(f"M must be 2 × 2 for a slice to be a curve, but n = {len(q)}")
    require_positive(beta=beta)
    require_count(3, count=count)
    angles = np.linspace(0, 2 * np.pi, count)
    mu = np.asarray(mu)[..., None]
    radius = np.sqrt(beta * np.abs(mu))[..., None]
    return solve_psi(M, q, mu, radius * np.stack([np.cos(angles), np.sin(angles)], axis=-1))


@np.errstate(all="ignore")
def standard_proximity(M: ArrayLike, q: ArrayLike, x: ArrayLike, mu: float | None = None) -> Array:
    """Return ‖Xy − μe‖/μ, at the best μ if none is given; infinity unless x > 0 and y > 0."""
    x, y = _pair(M, q, x)
    products = x * y
    if mu is None:
        center = np.sum(products**2, -1, keepdims=True) / np.sum(products, -1, keepdims=True)
    else:
        require_positive(mu=mu)
        center = mu
    distance = np.linalg.norm(products / center - 1, axis=-1)
    return np.where(np.minimum(x, y).min(axis=-1) > 0, distance, np.inf)[()]


def in_standard_neighborhood(
    M: ArrayLike, q: ArrayLike, x: ArrayLike, beta: float
) -> NDArray[np.bool_]:
    """Is the point in N_s(β)?"""
    require_positive(beta=beta)
    return standard_proximity(M, q, x) <= beta


def _pair(M: ArrayLike, q: ArrayLike, x: ArrayLike) -> tuple[Array, Array]:
    M, q = as_problem(M, q)
    x = as_points(x, len(q))
    return x, x @ M.T + q

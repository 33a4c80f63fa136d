"""The constants and guarantees of Lemma 2.1, Theorem 3.1, Theorem 4.4 and Lemma 4.5."""

from math import sqrt

import numpy as np
from numpy.typing import ArrayLike

from lcpteach.newton import jacobian
from lcpteach.path import solve_psi
from lcpteach.smoothing import merit
from lcpteach.validation import (
    Array,
    as_matrix,
    as_problem,
    as_real,
    as_vector,
    require_count,
    require_fraction,
    require_positive,
)

HESSIAN_BOUND = 4 * (5 + sqrt(2))  # (2.8)
MU_LIPSCHITZ = 2 + 2 * sqrt(2)  # (2.9)


def lambda_bar(x: Array, y: Array, dx: Array, dy: Array, mu: float) -> float:
    """Return λ̄ of Theorem 3.1: every step up to this length passes (3.15). It is 0 on the path."""
    length = np.dot(dx, dx) + np.dot(dy, dy)
    return (
        float(merit(np.asarray(x), np.asarray(y), mu) / (HESSIAN_BOUND * length)) if length else 0
    )


def gamma_bar(
    n: int, beta: float, L: float, *, sigma1: float, sigma2: float, alpha1: float, alpha2: float
) -> float:
    """Return γ̄ of (4.5): each step multiplies μ by at most 1 − σ₂γ̄."""
    require_count(1, n=n)
    require_positive(beta=beta, L=L)
    require_fraction(sigma1=sigma1, sigma2=sigma2, alpha1=alpha1, alpha2=alpha2)
    eta = alpha1 * sigma1 / (HESSIAN_BOUND * L * L)
    return min(1.0, alpha2 * eta * beta / (sigma2 * (MU_LIPSCHITZ * n + beta)))


def inverse_jacobian_norm(M: ArrayLike, x: ArrayLike, y: ArrayLike, mu: float) -> float:
    """Return ‖∇F⁻¹‖ at one point, as in (4.1); infinity where ∇F is exactly singular."""
    M = as_matrix(M)
    require_positive(mu=mu)
    matrix = jacobian(M, as_vector(x, len(M), "x"), as_vector(y, len(M), "y"), mu)
    smallest = float(np.linalg.svd(matrix, compute_uv=False)[-1])
    return 1 / smallest if smallest else np.inf


def estimate_L(
    M: ArrayLike,
    q: ArrayLike,
    beta: float,
    mu0: float,
    *,
    decades: float = 8,
    samples: int = 200,
    rng: np.random.Generator | int = 0,
) -> float:
    """Return the largest ‖∇F⁻¹‖ at `samples` points of N(μ₀, β), with μ over `decades` decades.

    L in (4.1) is a supremum over that set, so this estimate is from below and proves no bound.
    """
    M, q = as_problem(M, q)
    require_positive(beta=beta, mu0=mu0, decades=decades)
    require_count(1, samples=samples)
    random = np.random.default_rng(rng)
    mus = mu0 * np.logspace(0, -decades, 9)[np.arange(samples) % 9]
    directions = random.normal(size=(samples, len(q)))
    # Half of the points lie on the boundary of their slice, the rest inside it.
    radii = np.sqrt(beta * mus) * np.minimum(1, random.uniform(0, 2, samples))
    points = solve_psi(
        M, q, mus, directions * (radii / np.linalg.norm(directions, axis=1))[:, None]
    )
    found = [(x, mu) for x, mu in zip(points, mus) if np.isfinite(x).all()]
    return max((inverse_jacobian_norm(M, x, M @ x + q, mu) for x, mu in found), default=np.nan)


def stopping_errors(x: ArrayLike, y: ArrayLike, mu: float) -> tuple[float, float, float]:
    """Return the three errors that Lemma 4.5 bounds by ‖Ψ_μ(x, y)‖∞, and so by √(βμ).

    They are how far x is below 0, how far y is, and the largest |x_i y_i − μ|/(|x_i| + |y_i| + √μ).
    """
    require_positive(mu=mu)
    x = as_real(x, "x").ravel()
    y = as_vector(y, len(x), "y")
    relative = np.abs(x * y - mu) / (np.abs(x) + np.abs(y) + sqrt(mu))
    return max(0.0, -float(x.min())), max(0.0, -float(y.min())), float(relative.max())

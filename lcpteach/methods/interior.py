"""Interior-point methods: the two that Section 1 of Burke and Xu's paper outlines, and Mehrotra's.

The start and the constants are ours. Each step factors one n × n matrix. A start `x0` must be
positive, and is all ones by default. The history's y is the method's own, which is positive and
differs from Mx + q until the run is feasible; its `psi_norm` is ‖Xy − μe‖. The stop test and the
statuses are those of `burke_xu`.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import get_lapack_funcs

from lcpteach.algorithm import TOL, stop_reason
from lcpteach.methods.searching import backtrack
from lcpteach.result import Iterate, Result, Status
from lcpteach.validation import (
    Array,
    as_problem,
    as_vector,
    require_count,
    require_fraction,
    require_positive,
)

ALPHA = 0.95  # the backtracking factor
TO_BOUNDARY = 0.995  # how far Mehrotra's step goes toward the nearest face of the orthant


@np.errstate(all="ignore")  # overflow ends a run with a status, not with a warning
def interior_path(
    M: ArrayLike,
    q: ArrayLike,
    x0: ArrayLike | None = None,
    *,
    beta: float = 0.9,
    sigma: float = 0.4,
    tol: float = TOL,
    max_iter: int = 1000,
) -> Result:
    """Solve LCP(q, M) by Newton steps on (1.3) that aim at σμ, damped to stay in N_s(β).

    Unless `x0` is in N_s(β), the first steps keep μ fixed and look for a point that is. They count
    as steps, and they cannot succeed unless some x > 0 has Mx + q > 0.
    """
    M, q = as_problem(M, q)
    require_fraction(beta=beta, sigma=sigma)
    start = _centered_start(M, q, x0)
    y = M @ start.x + q
    products = start.x * y
    feasible_start = _row(start.x, y, products @ products / products.sum())  # at its best μ
    inside = y.min() > 0 and feasible_start.psi_norm <= beta * feasible_start.mu

    def step(point: Iterate) -> Iterate:
        nonlocal inside
        inside = inside or point.lam == 1  # a full step makes Mx − y + q zero for good
        return _damped_step(M, q, point, sigma if inside else 1.0, beta)

    run, status = _repeat(M, q, feasible_start if inside else start, step, tol, max_iter)
    return Result.of_run(M, q, run, status, "interior path-following", beta=beta)


@np.errstate(all="ignore")
def predictor_corrector(
    M: ArrayLike,
    q: ArrayLike,
    x0: ArrayLike | None = None,
    *,
    beta: float = 0.9,
    tol: float = TOL,
    max_iter: int = 1000,
) -> Result:
    """Solve LCP(q, M) with ‖Xy − μe‖ ≤ βμ and x, y > 0 throughout, but not Mx − y + q = 0.

    A predictor aims at μ = 0, and shrinks μ and Mx − y + q by one factor. A corrector keeps both,
    and is taken whenever ‖Xy − μe‖ > βμ/2. Each counts as a step.
    """
    M, q = as_problem(M, q)
    require_fraction(beta=beta)

    def step(point: Iterate) -> Iterate:
        if point.psi_norm <= beta / 2 * point.mu:
            return _damped_step(M, q, point, 0.0, beta)
        return _damped_step(M, point.y - M @ point.x, point, 1.0, beta)  # the q that y is true for

    run, status = _repeat(M, q, _centered_start(M, q, x0), step, tol, max_iter)
    return Result.of_run(M, q, run, status, "infeasible predictor-corrector", beta=beta)


@np.errstate(all="ignore")
def mehrotra(
    M: ArrayLike,
    q: ArrayLike,
    x0: ArrayLike | None = None,
    *,
    tol: float = TOL,
    max_iter: int = 1000,
) -> Result:
    """Solve LCP(q, M) by Mehrotra's predictor-corrector heuristic, which keeps only x, y > 0.

    The two halves of a step share one factorization. The history's μ is xᵀy/n. See S. Mehrotra,
    "On the implementation of a primal-dual interior point method".
    """
    M, q = as_problem(M, q)

    def step(point: Iterate) -> Iterate:
        x, y, mu = point[:3]

        def reach(dx: Array, dy: Array) -> float:
            return 1 / max(np.max(-dx / x), np.max(-dy / y), 1e-300)

        direction = _newton_solver(M, q, x, y)
        dx, dy = direction(0.0)
        lam = min(1.0, reach(dx, dy))
        sigma = (np.mean((x + lam * dx) * (y + lam * dy)) / mu) ** 3
        dx, dy = direction(sigma * mu - dx * dy)
        lam = min(1.0, TO_BOUNDARY * reach(dx, dy))
        x, y = x + lam * dx, y + lam * dy
        return _row(x, y, float(np.mean(x * y)), lam)

    run, status = _repeat(M, q, _centered_start(M, q, x0), step, tol, max_iter)
    return Result.of_run(M, q, run, status, "Mehrotra's predictor-corrector")


def _repeat(
    M: Array,
    q: Array,
    start: Iterate,
    step: Callable[[Iterate], Iterate],
    tol: float,
    max_iter: int,
) -> tuple[list[Iterate], Status]:
    require_positive(tol=tol)
    require_count(0, max_iter=max_iter)
    run = [start]
    while not (status := stop_reason(M, q, run, tol, max_iter)):
        try:
            point = step(run[-1])
        except np.linalg.LinAlgError:
            return run, Status.SINGULAR
        if not np.isfinite(point.psi_norm):
            return run, Status.STALLED
        run.append(point)
    return run, status


def _damped_step(M: Array, q: Array, point: Iterate, sigma: float, beta: float) -> Iterate:
    """Go toward Xy = σμe as far as x, y > 0 and ‖Xy − μe‖ ≤ βμ allow, with μ falling in step."""
    x, y, mu = point[:3]
    dx, dy = _newton_solver(M, q, x, y)(sigma * mu)

    def stays_inside(t: Array) -> np.ndarray:
        lam = 1 - (1 - t) ** 3  # crowds the trials near 1, where a predictor gains the most
        new_x, new_y, new_mu = x + lam * dx, y + lam * dy, (1 - lam + lam * sigma) * mu
        distance = np.linalg.norm(new_x * new_y - new_mu, axis=1)
        return (np.minimum(new_x, new_y).min(axis=1) > 0) & (distance <= beta * new_mu.ravel())

    lam = 1 - (1 - backtrack(ALPHA, stays_inside)) ** 3
    return _row(x + lam * dx, y + lam * dy, (1 - lam + lam * sigma) * mu, lam)


def _newton_solver(
    M: Array, q: Array, x: Array, y: Array
) -> Callable[[Array | float], tuple[Array, Array]]:
    """Factor the Newton system of Mx − y + q = 0, Xy = target, and return target ↦ (Δx, Δy)."""
    factor, solve = get_lapack_funcs(("getrf", "getrs"), (M,))  # lu_factor only warns if singular
    lu, pivots, zero_pivot = factor(np.diag(y) + x[:, None] * M)
    if zero_pivot:
        raise np.linalg.LinAlgError("the Newton system is singular")
    gap = M @ x - y + q

    def direction(target: Array | float) -> tuple[Array, Array]:
        dx = solve(lu, pivots, target - x * y - x * gap)[0]
        return dx, M @ dx + gap

    return direction


def _centered_start(M: Array, q: Array, x0: ArrayLike | None) -> Iterate:
    """Pair x⁰ with the least y⁰ ≥ |Mx⁰ + q| whose products x_i y_i are all equal."""
    x = np.ones(len(q)) if x0 is None else as_vector(x0, len(q), "x0")
    if x.min() <= 0:
        raise ValueError(
            f"x0 must be positive for an interior method, but has the entry {x.min():g}"
        )
    mu = float(np.max(x * np.abs(M @ x + q))) or 1.0
    return _row(x, mu / x, mu)


def _row(x: Array, y: Array, mu: float, lam: float = np.nan) -> Iterate:
    return Iterate(x, y, mu, float(np.linalg.norm(x * y - mu)), lam)

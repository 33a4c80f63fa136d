"""The central path of Theorem 2.3, and the points at a given offset from it."""

import numpy as np
from numpy.typing import ArrayLike

from lcpteach.rounding import unchecked_gradient, unchecked_psi
from lcpteach.validation import Array, as_points, as_problem, as_real

_HALVINGS = 0.5 ** np.arange(30)


def central_path(M: ArrayLike, q: ArrayLike, mu: ArrayLike) -> tuple[Array, Array]:
    """Return x(μ) and y(μ): vectors for one μ, or a row for each of many.

    When M is P₀ and R₀ each point exists and is unique. Otherwise a point is one of possibly
    several, or NaN where none was found.
    """
    M, q = as_problem(M, q)
    x = solve_psi(M, q, mu, np.zeros(len(q)))
    y = x @ M.T + q
    # The smaller of x_i and y_i is mostly rounding error when μ is tiny; x_i y_i = μ restores it.
    smaller = np.asarray(mu, float)[..., None] / np.maximum(x, y)
    return np.where(x < y, smaller, x), np.where(x < y, y, smaller)


@np.errstate(all="ignore")
def solve_psi(M: ArrayLike, q: ArrayLike, mu: ArrayLike, target: ArrayLike) -> Array:
    """Return x with Ψ_μ(x, Mx + q) = target, or NaN where none was found.

    `mu` broadcasts against the rows of `target`. All the systems take damped Newton steps
    together, each lowering its own μ from a large value to the one asked for.
    """
    M, q = as_problem(M, q)
    mu, n = as_real(mu, "mu"), len(q)
    if (mu <= 0).any():
        raise ValueError(f"mu must be positive, not {mu.min()}")
    mu, target = np.broadcast_arrays(mu[..., None], as_points(target, n, "target"))
    shape, goal, target = target.shape, mu.reshape(-1, n)[:, :1], target.reshape(-1, n)

    x, found = np.zeros(target.shape), np.full(target.shape, np.nan)
    level, rows = np.maximum(goal, q @ q / max(np.abs(M).max(), 1e-8)), np.arange(len(x))
    for _ in range(400):
        if not rows.size:
            break
        dx, lam, distance = _newton_step(M, q, x[rows], level[rows], target[rows])
        step, size = np.abs(dx).max(axis=1), np.abs(x[rows]).max(axis=1)
        converged = step <= 1e-9 * (size + np.abs(target[rows]).max(axis=1))
        done = converged & (level[rows] == goal[rows])[:, 0]
        found[rows[done]] = x[rows[done]] + dx[done]
        x[rows] += lam[:, None] * dx
        near = rows[converged | ((lam == 1) & (distance <= 4 * level[rows, 0]))]
        level[near] = np.maximum(goal[near], level[near] / 10)
        rows = rows[~done & ((lam > 0) | converged)]
    return found.reshape(shape)


def _newton_step(M: Array, q: Array, x: Array, mu: Array, target: Array) -> tuple[Array, ...]:
    """For each row: the direction, a step length (0 if stuck) and the squared error before it."""

    def error(points: Array, rows: np.ndarray | slice = slice(None)) -> Array:
        return unchecked_psi(points, points @ M.T + q, mu[rows]) - target[rows]

    d_x, d_y = unchecked_gradient(x, x @ M.T + q, mu)
    systems = d_y[:, :, None] * M + d_x[:, :, None] * np.eye(len(q))
    systems[np.linalg.slogdet(systems).sign == 0] = np.nan  # one singular row must not stop all
    start = error(x)
    dx = np.linalg.solve(systems, -start[:, :, None])[:, :, 0]
    distance, lam = np.sum(start**2, axis=1), np.ones(len(x))
    damp = ~(np.sum(error(x + dx) ** 2, axis=1) <= (1 - 1e-4) * distance)
    if damp.any():
        trials = np.sum(error(x[damp] + _HALVINGS[:, None, None] * dx[damp], damp) ** 2, axis=2)
        passed = trials < (1 - 1e-4 * _HALVINGS[:, None]) * distance[damp]
        lam[damp] = np.max(_HALVINGS[:, None] * passed, axis=0)
    return dx, lam, distance

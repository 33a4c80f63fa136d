"""Test problems. Each function returns (M, q)."""

from typing import TYPE_CHECKING

import numpy as np

from lcpteach.validation import Array, as_real, require_count

if TYPE_CHECKING:
    from scipy import sparse


def running_example() -> tuple[Array, Array]:
    """The 2 × 2 problem that runs through the course. Its solution is x = (2, 0), y = (0, 1)."""
    return np.array([[1.0, 2.0], [-1.0, 1.0]]), np.array([-2.0, 3.0])


def murty(n: int) -> tuple[Array, Array]:
    """Example 5.1: a triangular P matrix. The solution is x = (0, …, 0, 1)."""
    require_count(1, n=n)
    return np.eye(n) + np.triu(np.full((n, n), 2.0), 1), -np.ones(n)


def fathi(n: int) -> tuple[Array, Array]:
    """Example 5.2: UᵀU, with U from Example 5.1. The solution is x = (1, 0, …, 0)."""
    U, q = murty(n)
    return U.T @ U, q


def harker_pang(
    n: int, hard: bool = False, rng: np.random.Generator | int | None = None
) -> tuple[Array, Array]:
    """Example 5.3, or Example 5.4 if `hard`: a random P matrix. `rng` is a seed or a generator."""
    require_count(1, n=n)
    random = np.random.default_rng(rng)
    A = random.uniform(-5, 5, (n, n))
    upper = np.triu(random.uniform(-5, 5, (n, n)), 1)
    M = A.T @ A + upper - upper.T + np.diag(random.uniform(0, 0.3, n))
    return M, random.uniform(-500, 0 if hard else 500, n)


def obstacle(
    m: int, *, dim: int = 2, load: float = 2.0, height: float = 0.2
) -> tuple["sparse.csr_array", Array]:
    """A string (dim = 1) or a square membrane (dim = 2) that a load presses onto a dome.

    The grid has m interior points a side, so n = m**dim. M is the sparse finite-difference −Δ,
    x is the gap above `dome(m, dim=dim, height=height)`, and y is the contact pressure.
    """
    from scipy import sparse  # slow to load, and the paper's problems do without it

    heights = dome(m, dim=dim, height=height).ravel()
    line = (m + 1) ** 2 * sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(m, m))
    M = sparse.csr_array(line if dim == 1 else sparse.kronsum(line, line))
    return M, M @ heights + as_real(load, "load")


def dome(m: int, *, dim: int = 2, height: float = 0.2) -> Array:
    """The obstacle of `obstacle` on its grid: height − 4·(distance from the center)²."""
    require_count(1, m=m)
    if dim not in (1, 2):
        raise ValueError(f"dim must be 1 or 2, not {dim!r}")
    squares = (np.arange(1, m + 1) / (m + 1) - 0.5) ** 2
    return as_real(height, "height") - 4 * (squares if dim == 1 else np.add.outer(squares, squares))

"""Look for units in which the matrix is semidefinite, as the interior method's theory needs.

Scaling rows and columns differently, as `scalings` does, can hide that property. So can the caller.
"""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from lcpteach.hypotheses import MARGIN, is_definite
from lcpteach.solver.linear import system_for
from lcpteach.solver.scaling import Scaled
from lcpteach.validation import Array


class Monotone(NamedTuple):
    """The problem with a semidefinite A, and the class of M that allowed it."""

    scaled: Scaled
    kind: str
    always_solvable: bool


def monotone(scaled: Scaled) -> Monotone | None:
    """Succeeds on M-matrices, semidefinite ones, and symmetric or skew ones in any units."""
    problem, r, c = scaled.problem, scaled.system.r, scaled.system.c
    A = scaled.matrix() if problem.is_sparse else r[:, None] * problem.M * c
    if dominant := _dominant(sparse.diags_array(2 * A.diagonal()) - abs(A)):
        kind = "an M-matrix" if (A > 0).sum() == problem.n else "diagonally dominant in some units"
        return Monotone(Scaled(problem, r * dominant[0], c * dominant[1]), kind, True)
    for units in ("", " in other units"):
        weights = _symmetrizing(A) if units else np.sqrt(c) / np.sqrt(r)
        B = sparse.diags_array(weights) @ A @ sparse.diags_array(1 / weights)
        margin = np.full(problem.n, MARGIN * abs(B).max() or 1.0)
        if np.isfinite(margin[0]) and is_definite(B + B.T, margin):
            strict = is_definite(B + B.T, -margin)
            kind = f"positive {'definite' if strict else 'semidefinite'}{units}"
            return Monotone(Scaled(problem, r * weights, c / weights), kind, strict)
    return None


def _dominant(A: Any) -> tuple[Array, Array] | None:
    """For an M-matrix, c = A⁻¹e and r = A⁻ᵀe are positive, and diag(r) A diag(c) is definite.

    Its diagonal dominates its rows and columns, whatever signs the rest has. So LU swaps no rows,
    and keeps the digits of a solution that decays by hundreds of decades.
    """
    ones = np.ones(A.shape[0])
    if A.diagonal().min() <= 0:
        return None
    c, r = _solve(A, ones), _solve(A.T, ones)
    is_proof = min(c.min(), r.min()) > 0 and (A @ c > 1e-14 * (abs(A) @ c)).all()
    return (r / np.exp(np.log(r).mean()), c / np.exp(np.log(c).mean())) if is_proof else None


def _symmetrizing(A: Any) -> Array:
    """The w that brings each |w_i A_ij/w_j| nearest to its mirror image: a fit of logarithms."""
    sizes = sparse.csr_array(abs(A))
    pairs = sizes.multiply(sizes.T).sqrt()
    sizes.data = np.log(sizes.data + 1e-300)
    imbalance = pairs.multiply(sizes.T - sizes).sum(axis=1) / 2
    laplacian = sparse.diags_array(pairs.sum(axis=1)) - pairs
    return np.exp(_solve(laplacian if sparse.issparse(A) else laplacian.toarray(), imbalance))


def _solve(A: Any, b: Array) -> Array:
    """Solve Az = b, where A may be singular, and its entries are near 1."""
    ones = np.ones(len(b))
    solve = system_for(A, ones, ones, rough=False).factor(1e-13 * ones)
    z = solve(b)
    return z + solve(b - A @ z)

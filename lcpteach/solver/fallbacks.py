"""What `solve` tries when path-following fails. Each has a budget; each answer is checked."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, linprog, milp

from lcpteach.methods.lemke import vertices
from lcpteach.solver.scaling import Scaled
from lcpteach.validation import Array

LEMKE_MAX_N = 1000
MIXED_INTEGER_MAX_N = 200
SECONDS = 10.0  # for each call of HiGHS


def farkas_vector(scaled: Scaled) -> Array | None:
    """Find u ≥ 0 with Mᵀu ≤ 0 and qᵀu < 0, by minimizing bᵀu over Aᵀu ≤ 0, 0 ≤ u ≤ 1."""
    A = scaled.matrix()
    options = {"time_limit": SECONDS, "primal_feasibility_tolerance": 1e-10}
    best = None
    for margin in (0.0, 1e-6):  # with room to spare, Mᵀu ≤ 0 holds even after rounding
        tilted = (A + margin * abs(A)).T
        u = linprog(scaled.b, tilted, np.zeros(len(scaled.b)), bounds=(0, 1), options=options).x
        if u is None or not scaled.b @ u < 0:
            break
        u = np.where(u > 1e-12 * u.max(), u, 0.0)
        for candidate in _refinements(A, u):
            candidate = candidate * scaled.r / (candidate * scaled.r).max()
            if scaled.problem.is_certificate(candidate):
                best = candidate
                break
        if best is not None and (best @ scaled.problem.M <= 0).all():
            break
    return best


def _refinements(A: Any, u: Array) -> Iterator[Array]:
    """Yield u, then u with the entries of Aᵀu that HiGHS left near 0 brought nearer."""
    from scipy.sparse.linalg import lsqr

    yield u
    terms, used = u @ abs(A), np.flatnonzero(u)
    tight = np.flatnonzero(u @ A > -1e-9 * terms)
    block = sparse.diags_array(1 / terms[tight]) @ A[used][:, tight].T @ sparse.diags_array(u[used])
    for _ in range(2):
        u = u.copy()
        u[used] *= 1 - lsqr(block, (u @ A)[tight] / terms[tight], atol=1e-8, iter_lim=2000)[0]
        yield u


def lemke_points(scaled: Scaled) -> Iterator[Array]:
    """Yield where Lemke's path ends, for the usual covering vector and for two random ones."""
    A, n = scaled.matrix().toarray(), len(scaled.b)
    for weights in (np.ones(n), *np.random.default_rng(0).uniform(0.1, 1, (2, n))):
        for u, z in islice(vertices(weights[:, None] * A, weights * scaled.b), 1000 + 10 * n):
            if z is None or z < 1e-10:  # rounding may hide the tie that would let z leave
                yield u
                break


def mixed_integer_points(scaled: Scaled) -> Iterator[Array]:
    """Yield w/α for a binary s and α > 0 with 0 ≤ w ≤ s and 0 ≤ Aw + αb ≤ 1 − s.

    The formulation is Pardalos and Rosen's. It needs no hypothesis on M.
    """
    A, n = scaled.matrix(), len(scaled.b)
    eye, b = sparse.eye_array(n), scaled.b[:, None]
    rows = sparse.block_array([[eye, -eye, None], [-A, None, -b], [A, eye, b]])
    answer = milp(
        np.r_[np.zeros(2 * n), -1.0],
        integrality=np.r_[np.zeros(n), np.ones(n), 0],
        bounds=Bounds(np.r_[np.zeros(2 * n), 1e-4], 1),
        constraints=LinearConstraint(rows, ub=np.r_[np.zeros(2 * n), np.ones(n)]),
        options={"time_limit": SECONDS, "mip_rel_gap": 1e9},  # any α > 0 will do
    )
    if answer.x is not None:
        yield np.maximum(answer.x[:n], 0) / answer.x[-1]

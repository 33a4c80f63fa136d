"""Choose units for x and y in which the entries of M are near 1."""

import numpy as np
from scipy import sparse

from lcpteach.solver.linear import DenseSystem, SparseSystem
from lcpteach.solver.problem import Problem
from lcpteach.validation import Array


class Scaled:
    """The problem in the unknowns u = x/c and v = r·y, where it reads v = Au + b with min b = −1."""

    def __init__(self, problem: Problem, r: Array, c: Array) -> None:
        size = -(r * problem.q).min()
        self.problem, self.r, self.c = problem, r / size, c * size
        self.b = self.r * problem.q
        kind = SparseSystem if problem.is_sparse else DenseSystem
        self.system = kind(problem.M, r, c)

    def times(self, u: Array) -> Array:
        return self.r * (self.problem.M @ (self.c * u))

    def matrix(self) -> sparse.csr_array:
        """A itself, which only the fallbacks need."""
        A = sparse.csr_array(self.problem.M, copy=True)
        rows, columns = A.tocoo().coords
        A.data = A.data * self.system.r[rows] * self.system.c[columns]
        return A

    def is_finite(self) -> bool:
        return bool(np.isfinite(self.b).all() and np.isfinite(self.matrix().data).all())


def by_sums(problem: Problem) -> tuple[Array, Array]:
    """Sinkhorn's scaling: r and c for which the rows and columns of |A| sum to about 1."""
    c = np.ones(problem.n)
    for _ in range(30):
        r = _reciprocal(problem.abs_M @ c)
        previous, c = c, _reciprocal(r @ problem.abs_M)
        if np.abs(np.log2(c / previous)).max() < 0.5:
            break
    return r, c


def by_logarithms(problem: Problem) -> tuple[Array, Array]:
    """Curtis and Reid's scaling of [M q]: least squares on the logarithms of the nonzeros."""
    data = sparse.hstack(
        [sparse.coo_array(problem.abs_M), sparse.coo_array(problem.abs_q[:, None])]
    )
    rows, columns = data.tocoo().coords
    logs, n = np.log2(data.tocoo().data), problem.n
    in_row, in_column = (np.maximum(np.bincount(i, minlength=n + 1), 1) for i in (rows, columns))
    c = np.zeros(n + 1)
    for _ in range(200):
        r = -np.bincount(rows, logs + c[columns], n + 1) / in_row
        previous, c = c, -np.bincount(columns, logs + r[rows], n + 1) / in_column
        if np.abs(c - previous).max() < 0.02:
            break
    return 2 ** r[:n].round(), 2 ** c[:n].round()


def _reciprocal(sums: Array) -> Array:
    return 1 / np.where(sums > 0, sums, sums.max() or 1.0)

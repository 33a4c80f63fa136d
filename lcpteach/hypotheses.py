"""Which hypotheses of Theorem 4.4 does a problem meet, whatever its size?"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from lcpteach.enumeration import MAX_N
from lcpteach.matrix_classes import Verdict, is_P0, is_R0, satisfies_FLP
from lcpteach.validation import as_matrix, as_real, as_vector

MARGIN = 1e-11  # relative to the diagonal: what rounding may hide in a test of definiteness


def hypotheses(M: Any, q: Any) -> dict[str, Verdict | None]:
    """Return a verdict on each of "P₀", "R₀" and "FLP", or None where we cannot tell.

    Up to n = 12 all three are decided. Beyond that only cheap sufficient conditions are tried.
    """
    if not sparse.issparse(M) or M.shape[0] != M.shape[-1] or M.shape[0] <= MAX_N:
        M = as_matrix(M)
    else:
        M = sparse.csr_array(M, copy=True)
        M.data = as_real(M.data, "the stored entries of M")
    q = as_vector(q, M.shape[0], "q")
    if len(q) <= MAX_N:
        return {"P₀": is_P0(M), "R₀": is_R0(M), "FLP": satisfies_FLP(M, q)}

    diagonal, symmetric = M.diagonal(), (M + M.T) / 2
    verdicts: dict[str, Verdict | None] = dict.fromkeys(["P₀", "R₀", "FLP"])
    if diagonal.min() < 0:
        i = int(diagonal.argmin())
        verdicts["P₀"] = Verdict(False, f"diagonal entry {i + 1} is negative", (i,))
    elif ((2 - MARGIN) * diagonal > abs(M).sum(axis=1)).all():
        return dict.fromkeys(verdicts, Verdict(True, "the diagonal dominates, so M is a P matrix"))
    elif is_definite(symmetric, -MARGIN * diagonal):
        return dict.fromkeys(verdicts, Verdict(True, "M is positive definite, so it is a P matrix"))
    elif not abs(symmetric).sum(axis=1)[diagonal == 0].any() and is_definite(
        symmetric, np.where(diagonal == 0, 1, MARGIN * diagonal)
    ):
        verdicts["P₀"] = Verdict(True, "M is positive semidefinite")
    return verdicts


def is_definite(symmetric: Any, shift: np.ndarray) -> bool:
    """Does elimination on symmetric + diag(shift), with no row swaps, meet only positive pivots?"""
    diagonal = symmetric.diagonal() + shift
    if not diagonal.min() > 0:
        return False
    units = sparse.diags_array(diagonal**-0.5)
    matrix = units @ (symmetric + sparse.diags_array(shift)) @ units
    if not abs(matrix).max() < 1.001:  # a 2 × 2 minor is negative; its tiny pivot can crash SuperLU
        return False
    try:
        if not sparse.issparse(symmetric):
            np.linalg.cholesky(matrix)
            return True
        factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    except (np.linalg.LinAlgError, RuntimeError):
        return False
    return bool((factors.perm_r == factors.perm_c).all() and (factors.U.diagonal() > 0).all())

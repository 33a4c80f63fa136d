"""The matrix classes of Definition 2.2 and the FLP condition of Definition 4.1, for n ≤ 12.

A minor counts as zero when its submatrix is singular to working precision. A witness that is an
index set counts from 0, as NumPy does; the reasons count from 1, as the paper does.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lcpteach.enumeration import (
    equilibrate,
    is_singular,
    minimize_on_piece,
    pieces,
    require_small,
    supports,
)
from lcpteach.validation import Array, as_matrix


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """A yes or a no that works in an `if`, with the reason, and a witness for a no."""

    holds: bool
    reason: str
    witness: tuple[int, ...] | Array | None = None

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"{'yes' if self.holds else 'no'}: {self.reason}"


def is_P(M: ArrayLike) -> Verdict:
    """Is every principal minor positive? The witness is the index set of one that is not."""
    return _check_minors(M, {1}, "every principal minor is positive")


def is_P0(M: ArrayLike) -> Verdict:
    """Is no principal minor negative? The witness is the index set of one that is."""
    return _check_minors(M, {0, 1}, "no principal minor is negative")


def is_nondegenerate(M: ArrayLike) -> Verdict:
    """Is no principal minor zero? The witness is the index set of one that is."""
    return _check_minors(M, {-1, 1}, "no principal minor is zero")


def is_R0(M: ArrayLike) -> Verdict:
    """Is x = 0 the only solution of LCP(0, M)? The witness is another solution."""
    require_small(M)
    M, _, columns = equilibrate(as_matrix(M))
    for support in supports(len(M)):
        if is_singular(M[np.ix_(support, support)]):
            x = minimize_on_piece(M, np.zeros(len(M)), support, -np.ones(len(support)), 1.0)
            if x is not None and x.max() > 0.5:  # the piece is a cone, so the maximum is 0 or 1
                x = np.maximum(x, 0) * columns / (x * columns).max() + 0.0
                entries = ", ".join(f"{entry:.3g}" for entry in x)
                return Verdict(False, f"x = ({entries}) solves LCP(0, M)", x)
    return Verdict(True, "only x = 0 solves LCP(0, M)")


def flp_indices(M: ArrayLike, q: ArrayLike) -> list[int]:
    """Return J of Definition 4.1: every j with y_j = 0 at some solution, isolated or not."""
    return sorted({j for piece in pieces(M, q) for j in piece.support})


def satisfies_FLP(M: ArrayLike, q: ArrayLike) -> Verdict:
    """Is M_JJ non-degenerate? The witness is a subset of J whose minor is zero."""
    J = flp_indices(M, q)
    if not J:
        return Verdict(True, "J is empty, so there is nothing to check")
    verdict = _check_minors(M, {-1, 1}, "no principal minor within J is zero", J)
    return Verdict(verdict.holds, f"J = {_braces(J)}, and {verdict.reason}", verdict.witness)


def _check_minors(
    M: ArrayLike, allowed_signs: set[int], reason: str, within: list[int] | None = None
) -> Verdict:
    require_small(M)
    M = equilibrate(as_matrix(M))[0]  # positive scaling keeps the sign of every minor
    indices = within or list(range(len(M)))
    for chosen in supports(len(indices)):
        support = [indices[i] for i in chosen]
        block = M[np.ix_(support, support)]
        sign = 0 if is_singular(block) else int(np.linalg.slogdet(block).sign)
        if sign not in allowed_signs:
            found = f"the principal minor on {_braces(support)} is {'negative' if sign else 'zero'}"
            return Verdict(False, found, tuple(support))
    return Verdict(True, reason)


def _braces(indices: Iterable[int]) -> str:
    return "{" + ", ".join(str(i + 1) for i in indices) + "}"

"""What `solve` tries outside the theory: many short pivoting paths, within a fixed budget."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import cycle, islice

import numpy as np

from lcpteach.methods.lemke import blocking_row, pivots, vertices
from lcpteach.solver.finishing import Step, finish
from lcpteach.solver.scaling import Scaled
from lcpteach.validation import Array

MAX_N = 1000  # the tableau is dense
MAX_PATHS = 1500
MAX_FINISHES = 6
WORK = 10**10  # a pivot counts as n² + 40,000, the second term for Python's overhead


def pivoting(scaled: Scaled, paths: int = MAX_PATHS) -> Iterator[Step]:
    """Finish from the end of each path that reaches a solution. Seeds are fixed, so runs repeat."""
    n = len(scaled.b)
    if n > MAX_N:
        return
    A, b, budget = scaled.matrix().toarray(), scaled.b, WORK // (n**2 + 40_000)
    ends = _lemke_howson(A, b, budget) if _is_game(A, b) else _lemke(A, b, budget // 3, paths)
    for u in islice(ends, MAX_FINISHES):
        yield from finish(scaled, u, u > 0)


def _lemke(A: Array, b: Array, budget: int, paths: int) -> Iterator[Array]:
    """Lemke's method; then again with other covering vectors, from near where the last did best.

    To start from another support, exchange the roles of u_i and v_i on it.
    """
    n, random = len(b), np.random.default_rng(0)
    exchanged, identity = np.zeros(n, bool), np.eye(n)
    for k in range(paths):
        cover = random.uniform(1, 10, n) if k else np.ones(n)
        basis, rest = np.where(exchanged, -A, identity), np.where(exchanged, -identity, A)
        nearest: Array = np.zeros(n)
        least = np.inf
        with suppress(np.linalg.LinAlgError):  # a singular block is no place to start
            data = np.linalg.solve(basis, np.column_stack([rest, b]))
            B, d = data[:, :-1], data[:, -1]
            d = d + random.uniform(0, 1e-9, n) * (n > 50)  # far quicker than breaking ties
            for x, z in islice(vertices(B / cover[:, None], d / cover), 1000 + 20 * n):
                budget -= 1
                if z is None or z < 1e-12:  # rounding may hide the tie that would let z leave
                    yield np.where(exchanged, (B @ x + d) * (x == 0), x)
                    break
                if z < least:
                    nearest, least = x, z
        if (budget := budget - n // 10) < 0:
            return
        if k >= 2:
            exchanged ^= (nearest > 0) ^ (random.random(n) < 2 / n)
            exchanged &= least < np.inf


def _is_game(A: Array, b: Array) -> bool:
    """Is this a bimatrix game: b < 0, and two positive blocks off the diagonal and zeros on it?"""
    first = A[0] == 0
    return bool(b.max() < 0 and A.any() and (np.sign(A) == (first[:, None] != first)).all())


def _lemke_howson(A: Array, b: Array, budget: int) -> Iterator[Array]:
    """Lemke and Howson's paths, one for each strategy. Their lengths differ enormously, so each
    is followed only a little way, and a little further than the one before.
    """
    n, first = len(b), A[0] == 0
    losses = A / -b[:, None]
    # A constant added to a column changes no best reply. This one turns losses into payoffs.
    payoffs = np.where(A > 0, 2 - losses / losses.max(axis=0), 0)
    ones = 1 + np.random.default_rng(0).uniform(0, 1e-9, n)  # with no ties
    tableau = np.column_stack([ones, np.eye(n), payoffs])
    length = 50.0
    for k in cycle(np.random.default_rng(0).permutation(n) + 1):
        path = pivots(tableau, n + k, blocking_row(tableau, n + k, -1), -1)
        for values, leaving in islice(path, int(length)):
            if leaving in (k, n + k):
                u = values[n + 1 : -1] / losses.max(axis=0)
                gains = np.where(first, (losses @ u)[~first].min(), (losses @ u)[first].min())
                yield u / gains
                break
        if (budget := budget - int(length)) < 0:
            return
        length *= 1.05

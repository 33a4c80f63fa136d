"""What `solve` tries when path-following fails outside its theory. Each has a fixed budget."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from lcpteach.methods.lemke import vertices
from lcpteach.solver.finishing import Step, finish
from lcpteach.solver.following import follow
from lcpteach.solver.scaling import Scaled
from lcpteach.validation import Array

LEMKE_MAX_N = 1000  # its tableau is dense
RETRY_MAX_N = 300  # up to here, second tries are cheap
EXACT_TIES_MAX_N = 50  # beyond it, perturbing b is far quicker than the lexicographic rule
RESTARTS = 6


def lemke_steps(scaled: Scaled) -> Iterator[Step]:
    """Run Lemke's method with up to three covering vectors, and finish where each run ends."""
    n, b = len(scaled.b), scaled.b
    if n > LEMKE_MAX_N:
        return
    A = scaled.matrix().toarray()
    covers = [np.ones(n), *np.random.default_rng(0).uniform(1, 10, (2 * (n <= RETRY_MAX_N), n))]
    for cover in covers:
        u = _game_equilibrium(A, b, cover) if _is_game(A, b) else _end_of_path(A, b, cover)
        if u is not None:
            yield from finish(scaled, u, u > 0)


def restarts(*scalings: Scaled) -> Iterator[Step]:
    """Follow the path from a few random points. The seed is fixed, so that runs repeat."""
    n, random = len(scalings[0].b), np.random.default_rng(0)
    for k in range(RESTARTS if n <= RETRY_MAX_N else 0):
        yield from follow(scalings[k % len(scalings)], random.exponential(2.0**k, n))


def _end_of_path(A: Array, b: Array, cover: Array) -> Array | None:
    n = len(b)
    if n > EXACT_TIES_MAX_N:
        b = b + np.random.default_rng(0).uniform(0, 1e-9, n)  # `finish` takes this out again
    budget = min(1000 + 20 * n, 4 * 10**9 // n**2)
    for u, z in islice(vertices(A / cover[:, None], b / cover), budget):
        if z is None or z < 1e-12:  # rounding may hide the tie that would let z leave
            return u
    return None


def _is_game(A: Array, b: Array) -> bool:
    """Is this a bimatrix game: b < 0, and two positive blocks off the diagonal and zeros on it?"""
    first = A[0] == 0
    return bool(b.max() < 0 and A.any() and (np.sign(A) == (first[:, None] != first)).all())


def _game_equilibrium(A: Array, b: Array, cover: Array) -> Array | None:
    """On a game Lemke's path ends at once. It succeeds if the players' costs are unknowns too."""
    players = np.array([A[0] == 0, A[0] > 0], float)
    losses = A / -b[:, None]
    units = losses.max(axis=0)
    bordered = np.block([[losses / units, -players.T], [players, np.zeros((2, 2))]])
    end = _end_of_path(bordered, np.r_[np.zeros(len(b)), -1, -1], np.r_[cover, 1, 1])
    return None if end is None else end[:-2] / units / (end[:-3:-1] @ players)

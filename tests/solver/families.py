"""Seeded kinds of LCP. Each function takes a generator and a rough size, and returns (M, q)."""

import numpy as np
from scipy import sparse

from lcpteach import problems


def planted(rng, M, degenerate=False):
    """Choose q so that a random complementary pair is a solution."""
    n = M.shape[0]
    kind = rng.integers(0, 3 if degenerate else 2, n)
    x, y = (rng.uniform(0.1, 2, n) * (kind == k) for k in (0, 1))
    return M, y - M @ x


def p_matrix(rng, n):
    return problems.harker_pang(n, hard=bool(rng.integers(2)), rng=rng)


def triangular(rng, n):
    """A P matrix that is far from semidefinite."""
    M = np.triu(rng.normal(size=(n, n)), 1) * min(2, 6 / n**0.5) + np.eye(n)
    order = rng.permutation(n)
    return M[np.ix_(order, order)], rng.normal(size=n)


def semidefinite(rng, n):
    A, B = rng.normal(size=(n, n // 2)), rng.normal(size=(n, n))
    return planted(rng, A @ A.T + B - B.T)


def rank_deficient(rng, n):
    A = rng.normal(size=(n, max(1, n // 4)))
    return planted(rng, A @ A.T, degenerate=True)


def degenerate(rng, n):
    A, B = (
        rng.integers(-1, 2, (n, n // 2)),
        rng.integers(-1, 2, (n, n)) * (rng.random((n, n)) < 0.2),
    )
    M, kind = (A @ A.T + B - B.T).astype(float), rng.integers(0, 3, n)
    return M, (kind == 1) - M @ (kind == 0)


def ill_conditioned(rng, n):
    Q = np.linalg.qr(rng.normal(size=(n, n)))[0]
    return planted(rng, Q * np.logspace(0, -10, n) @ Q.T, degenerate=True)


def linear_program(rng, n):
    """The optimality conditions, with equalities as pairs of inequalities: there is no interior."""
    k, m = n // 2, max(1, n // 6)
    A = rng.normal(size=(2 * m, k)) * (rng.random((2 * m, k)) < max(0.3, 3 / k))
    x = rng.random(k) * (rng.random(k) < 0.5)
    slack = np.r_[rng.random(m) * (rng.random(m) < 0.5), np.zeros(2 * m)]
    A = np.vstack([A, -A[m:]])
    cost = A.T @ rng.random(3 * m) + rng.random(k)
    M = np.block([[np.zeros((k, k)), -A.T], [A, np.zeros((3 * m, 3 * m))]])
    return M, np.r_[cost * 10.0 ** rng.integers(-3, 4), slack - A @ x]


def friction(rng, n):
    """Stewart and Trinkle's step for redundant contacts with four friction directions each."""
    contacts = max(1, n // 6)
    freedoms = 6 * max(1, contacts // 3)
    frames = rng.normal(size=(3, freedoms, contacts))
    frames *= np.arange(freedoms)[:, None] // 6 == rng.integers(freedoms // 6, size=contacts)
    J = np.hstack([frames[0], frames[1], -frames[1], frames[2], -frames[2]])
    E = np.tile(np.eye(contacts), (4, 1))
    M = np.zeros((6 * contacts, 6 * contacts))
    k = 5 * contacts
    M[:k, :k] = J.T / 10 ** rng.uniform(-1, 1, freedoms) @ J
    M[contacts:k, k:], M[k:, contacts:k] = E, -E.T
    M[k:, :contacts] = np.diag(rng.uniform(0.1, 1, contacts))
    return M, np.r_[J.T @ rng.normal(size=freedoms), np.zeros(contacts)]


def diodes(rng, n):
    """Ideal diodes across a resistor network, 1 Ω to 1 MΩ, with more diodes than nodes."""
    nodes = max(2, 2 * n // 3)
    ends = np.eye(nodes + 1)[:, 1:]  # node 0 is the ground

    def branches(count):
        first = rng.integers(nodes + 1, size=count)
        return first, (first + rng.integers(1, nodes + 1, size=count)) % (nodes + 1)

    first, second = branches(2 * nodes)
    resistors = np.vstack([ends[first] - ends[second], np.eye(nodes)])
    conductance = resistors.T * 10 ** rng.uniform(-6, 0, len(resistors)) @ resistors
    first, second = branches(n)
    D = ends[first] - ends[second]
    voltages = np.linalg.solve(conductance, np.column_stack([D.T, rng.normal(size=nodes) * 1e-2]))
    return D @ voltages[:, :-1], D @ voltages[:, -1] + 0.7 * rng.integers(2)


def bimatrix(rng, n):
    k = n // 2
    A, B = rng.integers(1, 20, (2, k, k))
    return np.block([[np.zeros((k, k)), A], [B, np.zeros((k, k))]]), -np.ones(2 * k)


def indefinite(rng, n):
    return planted(rng, rng.normal(size=(n, n)))


def infeasible(rng, n):
    """A semidefinite M with Mᵀu = 0 but for rounding, and qᵀu < 0, for some u ≥ 0."""
    u = rng.random(n) * (rng.random(n) < 0.6)
    u[0] = 1
    project = np.eye(n) - np.outer(u, u) / (u @ u)
    A, q = project @ rng.normal(size=(n, n)), project @ rng.normal(size=n)
    return A @ A.T * (u @ u > 1), q - 0.1 * u


def strictly_infeasible(rng, n):
    M, q, u = rng.normal(size=(n, n)), rng.normal(size=n), rng.random(n)
    M -= np.outer(u, np.maximum(u @ M + 0.1, 0)) / (u @ u)
    return M, q - u * (u @ q + 0.1) / (u @ u)


def in_random_units(rng, M, q, decades):
    rows, columns = 10 ** rng.uniform(-decades, decades, (2, len(q)))
    return sparse.diags_array(rows) @ M @ sparse.diags_array(columns), rows * q


def american_put(n, dt=0.01):
    """The first implicit step back from expiry. Far from the strike, x decays to 1e-100 or less."""
    i = np.arange(1, n + 1)
    diffusion, drift, payoff = 0.045 * i**2, 0.025 * i, np.maximum(1 - 3 * i / (n + 1), 0)
    bands = [(drift - diffusion)[1:], 1 / dt + 2 * diffusion + 0.05, -(diffusion + drift)[:-1]]
    M = dt * sparse.diags_array(bands, offsets=[-1, 0, 1]).tocsr()
    return M, M @ payoff - payoff - dt * (diffusion - drift) * (i == 1)


def put(rng, n):
    return american_put(n, dt=10 ** rng.uniform(-4, -2))


def convection(rng, n):
    """An obstacle problem in a wind, so M is not symmetric."""
    m = round(n**0.5)
    M, q = problems.obstacle(m)
    upwind = sparse.diags_array([-1.0, 1.0], offsets=[-1, 0], shape=(m, m))
    return M + rng.uniform(5, 20) * m * sparse.kronsum(upwind, upwind), q


def floating(rng, n):
    """A membrane with free edges and a net upward load: it has no equilibrium."""
    M, _ = problems.obstacle(round(n**0.5))
    q = rng.normal(size=M.shape[0])
    return M - sparse.diags_array(M.sum(axis=1)), q - q.mean() - 0.01


def sparse_program(rng, n):
    """The optimality conditions of a linear program in which each constraint is local."""
    k = n // 2
    A = sparse.diags_array(list(rng.normal(size=(4, k))), offsets=[0, 1, 3, 7], shape=(k, k))
    return planted(rng, sparse.block_array([[None, -A.T], [A, None]]).tocsr(), degenerate=True)


def sparse_rank_deficient(rng, n):
    A = sparse.diags_array(list(rng.normal(size=(3, n))), offsets=[0, 1, 50], shape=(n, n)).tocsr()
    return planted(rng, A[::2].T @ A[::2], degenerate=True)


SPARSE = [put, convection, floating, sparse_program, sparse_rank_deficient]
SOLVABLE = [
    p_matrix, triangular, semidefinite, rank_deficient, degenerate, ill_conditioned,
    linear_program, friction, diodes, bimatrix, indefinite,
]  # fmt: skip
INFEASIBLE = [infeasible, strictly_infeasible]

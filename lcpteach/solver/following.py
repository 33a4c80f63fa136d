"""Burke-Xu path-following on a scaled problem, with the safeguards that the paper leaves out."""

from collections.abc import Iterator

import numpy as np

from lcpteach.result import Iterate
from lcpteach.solver.finishing import SHIFT, Step, finish, P
from lcpteach.solver.scaling import Scaled
from lcpteach.validation import Array


def follow(scaled: Scaled, u: Array) -> Iterator[Step]:
    n = len(scaled.b)
    v = scaled.times(u) + scaled.b
    beta = P["beta"] * n
    mu = P["mu0"] * max(np.mean(np.minimum(u, v) ** 2), 1e-16)
    t = 1.0
    guess, wait, slow = u > v, P["first"], 0
    for k in range(1, 200):
        a, b = u / t, v * t
        psi = _psi(a, b, mu)
        merit = psi @ psi
        r = np.sqrt(a * a + b * b + 2 * mu)
        d_a, d_b = _slopes(a, b, r, mu)
        du = scaled.system.factor(np.clip(d_a / d_b / t**2, SHIFT + P["reg"] * mu, 1e20))(
            -psi / d_b / t
        )
        dv = scaled.times(du)
        lam = 1.0
        while lam > 1e-8:
            psi = _psi(a + lam / t * du, b + lam * t * dv, mu)
            if psi @ psi <= (1 - 1e-4 * lam) * merit * P["win"]:
                break
            lam *= 0.5
        else:
            if scaled.system.rough:
                scaled.system.rough = False
                continue
            yield from finish(scaled, u, guess)
            return
        u, v = u + lam * du, v + lam * dv
        if P["bal"]:
            up, vp = u[u > v * t * t], v[u <= v * t * t]
            if len(up) and len(vp):
                t = np.clip(
                    np.sqrt(np.abs(up).mean() / np.abs(vp).mean()), t / P["bal"], t * P["bal"]
                )
        a, b = u / t, v * t
        before = mu
        for factor in (0.2, 0.7):
            while mu > P["floor"] * before:
                psi = _psi(a, b, factor * mu)
                if not psi @ psi <= beta * factor * mu:
                    break
                mu *= factor
        yield Step(Iterate(scaled.c * u, v / scaled.r, mu, np.sqrt(merit), lam, 1 - mu / before))
        previous, guess = guess, a > b
        slow = slow + 1 if mu > 0.5 * before else 0
        stuck = slow >= P["slow"] or mu < 1e-26
        if stuck or (k >= wait and np.count_nonzero(guess != previous) <= P["trig"] * n + 1):
            used = 0
            for point in finish(scaled, u, guess):
                used += 1
                yield point
            wait = k + used + 1
        if stuck:
            return


def _psi(a, b, mu):
    low, high = np.minimum(a, b), np.maximum(a, b)
    rest = low * low + 2 * mu
    return low - rest / (np.sqrt(high * high + rest) + high)


def _slopes(a, b, r, mu):
    return (np.where(s > 0, (o * o + 2 * mu) / (r + s), r - s) / r for s, o in ((a, b), (b, a)))

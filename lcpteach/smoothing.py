"""The smoothing function (1.6) and its derivatives, free of cancellation and overflow."""

import numpy as np
from numpy.typing import ArrayLike

from lcpteach.validation import Array, as_real


def psi(a: ArrayLike, b: ArrayLike, mu: ArrayLike) -> Array:
    """Return ψ_μ(a, b) = a + b − √(a² + b² + 2μ) for μ ≥ 0. The arguments broadcast."""
    return unchecked_psi(*_arguments(a, b, mu))[()]


def psi_gradient(a: ArrayLike, b: ArrayLike, mu: ArrayLike) -> tuple[Array, Array]:
    """Return (∂ψ/∂a, ∂ψ/∂b).

    At the kink a = b = μ = 0 there is no gradient; we return its limit along a = b > 0.
    """
    d_a, d_b = unchecked_gradient(*_arguments(a, b, mu))
    return d_a[()], d_b[()]


def psi_squared_hessian(a: ArrayLike, b: ArrayLike, mu: ArrayLike) -> Array:
    """Return the Hessian of ψ² in (a, b), on two new last axes. It is NaN at the kink."""
    a, b, mu = _arguments(a, b, mu)
    d_a, d_b = unchecked_gradient(a, b, mu)
    with np.errstate(all="ignore"):
        r = _radius(a, b, mu)
        weight = unchecked_psi(a, b, mu) / r
        aa = d_a**2 - weight * (_radius(0.0, b, mu) / r) ** 2
        bb = d_b**2 - weight * (_radius(a, 0.0, mu) / r) ** 2
        ab = d_a * d_b + weight * (a / r) * (b / r)
    return 2 * np.stack([np.stack([aa, ab], -1), np.stack([ab, bb], -1)], -1)


def merit(x: Array, y: Array, mu: Array | float) -> Array:
    """Return ‖Ψ_μ(x, y)‖², summed over the last axis.

    For inner loops: it checks nothing, and beside the curve ab = μ it lets ab round.
    """
    with np.errstate(all="ignore"):
        return (_psi(x, y, mu, exact_product=False) ** 2).sum(axis=-1)


def unchecked_psi(a: Array, b: Array, mu: Array | float) -> Array:
    """`psi` for float arrays that are known to be valid."""
    with np.errstate(all="ignore"):
        return _psi(a, b, mu, exact_product=True)


def unchecked_gradient(a: Array, b: Array, mu: Array | float) -> tuple[Array, Array]:
    """`psi_gradient` for float arrays that are known to be valid."""

    def one_minus_cosine(side: Array, other: Array) -> Array:
        rest = _radius(0.0, other, mu)  # r² − side² = rest²
        value = np.where(side > 0, (rest / r) * (rest / (r + side)), 1 - side / r)
        return np.where(r == 0, 1 - np.sqrt(0.5), value)

    with np.errstate(all="ignore"):
        r = _radius(a, b, mu)
        return one_minus_cosine(a, b), one_minus_cosine(b, a)


def _psi(a: Array, b: Array, mu: Array | float, exact_product: bool) -> Array:
    total, r = a + b, _radius(a, b, mu)
    # Where a + b > 0, subtracting r cancels. The conjugate form 2(ab − μ)/(a + b + r) does
    # not, and dividing the larger factor first keeps ab in range.
    denominator = total + r
    shift = mu / denominator
    half = np.asarray(np.maximum(a, b) / denominator * np.minimum(a, b) - shift)
    # Beside the curve ab = μ the numerator itself cancels, unless the product is exact.
    if exact_product and (close := np.abs(half) < 1e-3 * shift).any():
        near = (np.broadcast_to(values, close.shape)[close] for values in (a, b, mu))
        half[close] = _relative_gap(*near) * shift[close]
    return np.where(total > 0, 2 * half, total - r)


def _radius(a: Array | float, b: Array | float, mu: Array | float) -> Array:
    """√(a² + b² + 2μ), by the slower `hypot` when a square would overflow or underflow.

    The first attempt may do either, so call this inside `np.errstate`.
    """
    r = np.sqrt(a * a + b * b + 2 * mu)
    if r.size and r.min() > 1e-140 and r.max() < 1e140:
        return r
    return np.hypot(np.hypot(a, b), np.sqrt(2) * np.sqrt(mu))


def _relative_gap(a: Array, b: Array, mu: Array) -> Array:
    """ab/μ − 1, keeping the rounding error of ab by Dekker's splitting."""
    (a, a_power), (b, b_power) = np.frexp(a), np.frexp(b)
    mu = np.ldexp(mu, -a_power - b_power)
    a_high, b_high = np.round(a * 2**26) / 2**26, np.round(b * 2**26) / 2**26
    a_low, b_low = a - a_high, b - b_high
    error = (a_high * b_high - a * b) + a_high * b_low + a_low * b_high + a_low * b_low
    return (a * b - mu + error) / mu


def _arguments(a: ArrayLike, b: ArrayLike, mu: ArrayLike) -> tuple[Array, Array, Array]:
    a, b, mu = as_real(a, "a"), as_real(b, "b"), as_real(mu, "mu")
    if (mu < 0).any():
        raise ValueError(f"mu must be zero or positive, not {mu.min()}")
    try:
        np.broadcast(a, b, mu)
    except ValueError:
        shapes = f"{a.shape}, {b.shape} and {mu.shape}"
        raise ValueError(f"a, b and mu must broadcast together, but are shaped {shapes}") from None
    return a, b, mu

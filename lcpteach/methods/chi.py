"""Chen and Harker's smoothing function χ_μ(a, b) = a + b − r, where r = √((a − b)² + 4μ)."""

import numpy as np

from lcpteach.validation import Array


def chi(a: Array, b: Array, mu: Array | float) -> Array:
    """χ_μ(a, b), in conjugate form where the subtraction would cancel."""
    r = np.hypot(a - b, 2 * np.sqrt(mu))
    return np.where(a + b > 0, 4 * (a * b - mu) / (a + b + r), a + b - r)


def chi_gradient(a: Array, b: Array, mu: float) -> tuple[Array, Array]:
    """1 ∓ (a − b)/r. Their product is 4μ/r², which gives the smaller without cancellation."""
    r = np.hypot(a - b, 2 * np.sqrt(mu))
    larger = 1 + np.abs(a - b) / r
    smaller = (2 * np.sqrt(mu) / r) ** 2 / larger
    return np.where(a > b, smaller, larger), np.where(a > b, larger, smaller)

"""The part of a slice that is in view, for any 2 × 2 problem, in a millisecond or two."""

import numpy as np
from contourpy import contour_generator
from matplotlib.path import Path
from numpy.typing import ArrayLike

from lcpteach.smoothing import merit
from lcpteach.validation import Array

COUNT = 56  # grid points a side


def slice_in_view(M: Array, q: Array, mu: float, beta: float, view: ArrayLike) -> Path:
    """Return the outline of ‖Ψ_μ‖² ≤ βμ, a little beyond `view` = (xlim, ylim).

    A first grid finds the slice, however small or in however many pieces, and a second fits it.
    """
    low, high = np.transpose(view)
    low, high = low - (high - low) / 50, high + (high - low) / 50
    x, norms = _norms(M, q, mu, low, high)
    radius, cell = np.sqrt(beta * mu), (high - low) / (COUNT - 1)
    near = x[norms <= 1.2 * max(radius, 2 * norms.min())]
    low, high = np.maximum(low, near.min(0) - 2 * cell), np.minimum(high, near.max(0) + 2 * cell)
    x, norms = _norms(M, q, mu, low, high)
    contours = contour_generator(x[..., 0], x[..., 1], norms, fill_type="OuterCode")
    return Path.make_compound_path(*map(Path, *contours.filled(-1, radius)))


def _norms(M: Array, q: Array, mu: float, low: Array, high: Array) -> tuple[Array, Array]:
    x = np.stack(np.meshgrid(*np.linspace(low, high, COUNT).T), axis=-1)
    return x, np.sqrt(merit(x, x @ M.T + q, mu))

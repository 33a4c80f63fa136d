"""Turn a caller's data into float arrays, or say what is wrong with it."""

import sys
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.floating[Any]]

MAX_DENSIFIED = 2000  # the largest sparse M that the dense routines will convert


def is_sparse(value: Any) -> bool:
    """Is this a SciPy sparse matrix? If SciPy has not been loaded, it cannot be."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(value)


def as_real(value: ArrayLike, name: str) -> Array:
    """Return finite real data as a float array. It may be the caller's own: never write to it."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; give every entry a value")
    try:
        array = np.asarray(value)
        if array.dtype.kind in "biufO":
            array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name} must be a rectangular array of real numbers") from error
    if array.dtype.kind != "f":
        names = {"c": "complex numbers", "U": "text", "S": "text"}
        found = names.get(array.dtype.kind, f"data of type {array.dtype}")
        raise ValueError(f"{name} must hold real numbers, not {found}")
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(array))[0].tolist()
        place = f"{name}{index}" if index else name
        raise ValueError(f"{name} must be finite, but {place} is {array[tuple(index)]}")
    return array


def as_matrix(M: Any) -> Array:
    """Return M as a dense square matrix; a single number counts as 1 × 1."""
    if is_sparse(M):
        if max(M.shape) > MAX_DENSIFIED:
            raise ValueError(
                f"M is sparse with {M.shape[0]} rows, and this routine makes it dense only up to "
                f"n = {MAX_DENSIFIED}; use lcpteach.solve"
            )
        M = M.toarray()
    M = as_real(M, "M")
    if M.size == 1:
        return M.reshape(1, 1)
    if M.ndim != 2 or M.shape[0] != M.shape[1] or M.size == 0:
        raise ValueError(f"M must be a square, non-empty matrix, but its shape is {M.shape}")
    return M


def as_vector(value: Any, n: int, name: str) -> Array:
    """Return a list, row or column of n numbers as a flat array."""
    vector = as_real(value.toarray() if is_sparse(value) else value, name)
    if vector.size != n or vector.squeeze().ndim > 1:
        raise ValueError(
            f"{name} must be a vector of {n} numbers to match M, but its shape is {vector.shape}"
        )
    return vector.reshape(n)


def as_problem(M: ArrayLike, q: ArrayLike) -> tuple[Array, Array]:
    """Return a dense M and a matching q."""
    M = as_matrix(M)
    return M, as_vector(q, len(M), "q")


def as_points(value: ArrayLike, n: int, name: str = "x") -> Array:
    """Return one point, or an array of points with their n coordinates on the last axis."""
    points = np.atleast_1d(as_real(value, name))
    return points if points.shape[-1] == n else as_vector(points, n, name)


def require_positive(**values: Any) -> None:
    """Raise unless every named value is a positive, finite number."""
    for name, value in values.items():
        if not (isinstance(value, Real) and 0 < float(value) < np.inf):
            raise ValueError(f"{name} must be a positive, finite number, not {value!r}")


def require_fraction(**values: Any) -> None:
    """Raise unless every named value lies in (0, 1)."""
    for name, value in values.items():
        if not (isinstance(value, Real) and 0 < float(value) < 1):
            raise ValueError(f"{name} must lie strictly between 0 and 1, not {value!r}")


def require_count(least: int, **values: Any) -> None:
    """Raise unless every named value is an integer, no smaller than `least`."""
    for name, value in values.items():
        if not (isinstance(value, Integral) and int(value) >= least):
            raise ValueError(f"{name} must be an integer, at least {least}, not {value!r}")

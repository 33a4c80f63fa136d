"""Backtracking for the rival methods, with the trials tested in batches."""

from collections.abc import Callable
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from lcpteach.newton import powers
from lcpteach.validation import Array


def backtrack(alpha: float, passes: Callable[[Array], NDArray[np.bool_]]) -> float:
    """Return the largest of 1, α, α², … that passes; 0 if none above ε does.

    `passes` is given a column of trial values, so that NumPy tests a batch in one call.
    """
    remaining, batch = powers(alpha), 4
    while (trials := np.fromiter(islice(remaining, batch), float)).size:
        if (passed := passes(trials[:, None]).ravel()).any():
            return float(trials[passed.argmax()])
        batch = min(4 * batch, 256)
    return 0.0

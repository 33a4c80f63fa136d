"""Read M and q from files."""

from os import PathLike
from typing import Any

import numpy as np

from lcpteach.validation import Array, as_problem


def load(path: str | PathLike[str], q_path: str | PathLike[str] | None = None) -> tuple[Any, Array]:
    """Return M and q from one CSV table [M | q], or from one file for each."""
    table = np.loadtxt(path, delimiter=",", ndmin=2)
    if q_path is None:
        return as_problem(table[:, :-1], table[:, -1])
    return as_problem(table, np.loadtxt(q_path, delimiter=","))

"""What to tell the caller when `solve` ends undecided."""

from collections.abc import Sequence

import numpy as np

from lcpteach.result import Iterate
from lcpteach.solver.monotone import Monotone
from lcpteach.solver.problem import Problem


def diagnosis(problem: Problem, found: Monotone | None, run: Sequence[Iterate]) -> str:
    """Say what is known about M, and give only advice that could help."""
    diagonal = problem.M.diagonal()
    if found and found.always_solvable:
        facts = f"M is {found.kind}, so exactly one solution exists, and rounding is in the way."
    elif found:
        facts = f"M is {found.kind}, so there is a solution or a proof, but rounding hides which."
    elif diagonal.min() < 0:
        facts = f"M is not P₀, since diagonal entry {diagonal.argmin() + 1} is negative."
    else:
        facts = "M was not found to be semidefinite or an M-matrix, where success is assured."
    if tol := _tolerance_that_passes(problem, run):
        advice = f"A point of this run passes the check with tol={tol:g}."
    elif found:
        advice = "A coarser grid, or a model with less extreme coefficients, loses fewer digits."
    else:
        advice = "Such a problem can be very hard. If it has a solution, an x0 near that may help."
    return f"No solution passed the check; x is only the best point seen. {facts} {advice}"


def _tolerance_that_passes(problem: Problem, run: Sequence[Iterate]) -> float | None:
    """Only exact solves on a support count, since `solve` checks no other point."""
    points = [np.maximum(point.x, 0) for point in run if np.isnan(point.lam)]
    for tol in (1e-14, 1e-12, 1e-10, 1e-8, 1e-6):
        if tol > problem.tol and any(map(Problem(problem.M, problem.q, tol).verified, points)):
            return tol
    return None

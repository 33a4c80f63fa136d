"""The order in which `solve` tries things, and what it reports."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import norm

from lcpteach.enumeration import MAX_N, pieces
from lcpteach.result import History, Iterate, Result, Status
from lcpteach.solver.diagnosis import diagnosis
from lcpteach.solver.finishing import Step, finish
from lcpteach.solver.following import follow
from lcpteach.solver.interior import interior
from lcpteach.solver.monotone import Monotone, monotone
from lcpteach.solver.pivoting import MAX_TABLEAU, pivoting
from lcpteach.solver.problem import Problem
from lcpteach.solver.scaling import Scaled, scalings
from lcpteach.validation import Array, as_vector, require_count, require_fraction

PATH = "Burke-Xu path-following"
INTERIOR = "interior point"
HEAD_START = 30  # steps before the interior method has its turn; half that on a grid in 1-D
CHECKED = "x passed the check against your M and q."
INFEASIBLE = (
    "No x ≥ 0 has Mx + q ≥ 0. The certificate u proves it: u ≥ 0, Mᵀu ≤ 0 and qᵀu < 0. "
    "The rows with u_i > 0 contradict each other, so check those."
)
NO_SOLUTION = (
    "Some x ≥ 0 has Mx + q ≥ 0, but a search of every support, in exact arithmetic, proves that "
    "no such x is complementary."
)
OUT_OF_STEPS = "Out of steps, and x is only the best point seen. Raise max_iter."
UNVERIFIABLE = (
    "A solution exists in exact arithmetic, but fails the check once it is rounded: q is lost "
    "beside the terms of Mx, or tol is too small. x is only the best point seen."
)
OVERFLOW = "The sizes in M and q differ by more than floating point can hold. Change the units."


def solve(
    M: Any,
    q: ArrayLike,
    *,
    x0: ArrayLike | None = None,
    tol: float = 1e-10,
    max_iter: int = 500,
    callback: Callable[[Iterate], object] | None = None,
) -> Result:
    """Find x ≥ 0 with y = Mx + q ≥ 0 and xᵀy = 0, for a dense or a SciPy sparse M.

    `x0` is a guess, such as the solution of a nearby problem. `callback(iterate)` is called after
    each step, and can read `iterate.x` and `iterate.y`. `max_iter` limits the steps.

    The result's `status` is
    - `solved`: x ≥ 0, no y_i is wrong by more than `tol` times the terms (|M|x + |q|)_i that
      make it up, and ‖min(x/‖x‖∞, y/‖q‖∞)‖∞ ≤ 1e-6;
    - `infeasible`: `certificate` is a vector u ≥ 0 with Mᵀu ≤ 0 and qᵀu < 0;
    - `no_solution`: feasible points exist, but none is complementary (proved for n ≤ 12 only);
    - `max_iter` or `stalled`: undecided, and x is the best point seen.

    >>> solve([[1, 2], [-1, 1]], [-2, 3]).x.round(12)
    array([2., 0.])

    The main method follows Burke and Xu, "The global linear convergence of a non-interior
    path-following algorithm for linear complementarity problems".
    """
    require_fraction(tol=tol)
    require_count(0, max_iter=max_iter)
    if callback is not None and not callable(callback):
        raise ValueError(f"callback must be a function of one iterate, not {callback!r}")
    problem = Problem(M, q, tol)
    start = np.zeros(problem.n) if x0 is None else as_vector(x0, problem.n, "x0")
    run = _Run(problem, start, max_iter, callback)
    with np.errstate(all="ignore"):  # overflow fails the check; it needs no warning
        return run.decide()


class _Run:
    """One call of `solve`: the steps so far, and the methods in the order that they are tried."""

    def __init__(
        self, problem: Problem, start: Array, max_iter: int, callback: Callable[..., object] | None
    ) -> None:
        self.problem, self.start, self.max_iter, self.callback = problem, start, max_iter, callback
        self.callers_errors: Any = np.geterr()
        self.points: list[Iterate] = []

    def decide(self) -> Result:
        problem, start = self.problem, self.start
        if problem.q.min() >= 0 and not problem.verified(start):
            start = np.zeros(problem.n)
        self.points.append(Iterate(start, problem.M @ start + problem.q))
        if problem.verified(start):
            return self.report(Status.SOLVED, PATH, "The starting point is a solution.")

        units = filter(Scaled.is_finite, scalings(problem))
        if not (scaled := next(units, None)):
            return self.report(Status.STALLED, PATH, OVERFLOW)
        path = self.first_steps(scaled)
        if self.take(islice(path, HEAD_START // 2 if scaled.system.band <= 2 else HEAD_START)):
            return self.report(Status.SOLVED, PATH, CHECKED)
        found = monotone(scaled) if self.steps_left() else None
        if self.take(interior(found.scaled if found else scaled)):
            return self.rescued(INTERIOR, "an interior method")
        rescaled = next(units, scaled)
        if self.steps_left() and (result := self.fall_back(path, found, scaled, rescaled)):
            return result
        if not self.steps_left():
            return self.report(Status.MAX_ITER, PATH, OUT_OF_STEPS)
        return self.report(Status.STALLED, PATH, diagnosis(problem, found, self.points))

    def first_steps(self, scaled: Scaled) -> Iterator[Step]:
        if self.start.any():
            u, v = self.start / scaled.c, self.points[0].y * scaled.r
            yield from finish(scaled, u, u > v, patience=2)
            yield from follow(scaled, u)
        yield from follow(scaled, np.zeros(self.problem.n))

    def fall_back(
        self, path: Iterator[Step], found: Monotone | None, scaled: Scaled, rescaled: Scaled
    ) -> Result | None:
        from lcpteach.solver import farkas  # SciPy's optimizers are slow to import

        best = found.scaled if found else scaled
        is_feasible = (found and found.always_solvable) or self.seen_feasible(scaled)
        if not is_feasible and (u := farkas.certificate(best, rescaled, self.points)) is not None:
            return self.report(Status.INFEASIBLE, "Farkas certificate", INFEASIBLE, u)
        if self.take(path):
            return self.report(Status.SOLVED, PATH, CHECKED)
        if self.problem.n > MAX_TABLEAU:  # too large to pivot; another start may avoid a jam
            for each, start in [(rescaled, 1), (scaled, 1e6), (rescaled, 1e3)]:
                if self.take(islice(interior(each, start), self.steps_left() // 3)):
                    return self.rescued(INTERIOR, "an interior method")
            return None
        is_small = self.problem.n <= MAX_N
        if self.take(pivoting(scaled, paths=3 if is_small else None)):
            return self.rescued("Lemke", "Lemke's pivoting")
        return self.enumerate() if is_small and self.steps_left() else None

    def seen_feasible(self, scaled: Scaled) -> bool:
        """Was a point feasible, or is Mx > 0 for an obvious x > 0, as in a game?"""
        points = [*self.points, Iterate(scaled.c, self.problem.M @ scaled.c)]
        return any(
            point.x.min() >= 0 and (point.y > 1e-12 * (self.problem.abs_M @ point.x)).all()
            for point in points
        )

    def enumerate(self) -> Result | None:
        from lcpteach.solver.exact import Search

        M, q = self.problem.dense(), self.problem.q
        search = Search(M, q)
        if self.accept(search.solutions()) or (
            (search.found or search.close_call) and self.accept(_near_solutions(M, q))
        ):
            return self.rescued("enumeration", "trying every support")
        if (u := search.certificate) is not None:
            survives_rounding = self.problem.is_certificate(u, margin=0.0)
            return (
                self.report(Status.INFEASIBLE, "enumeration", INFEASIBLE, u)
                if survives_rounding
                else None
            )
        if search.found:
            return self.report(Status.STALLED, "enumeration", UNVERIFIABLE)
        return self.report(Status.NO_SOLUTION, "enumeration", NO_SOLUTION)

    def take(self, steps: Iterable[Step]) -> bool:
        """Record steps until one is a solution, or they or the budget run out."""
        for point, solved in islice(steps, self.steps_left()):
            self.points.append(point)
            if self.callback:
                with np.errstate(**self.callers_errors):
                    self.callback(point._replace(x=point.x.copy(), y=point.y.copy()))
            if solved:
                return True
        return False

    def accept(self, candidates: Iterable[Array]) -> bool:
        """Record the first x that passes the check."""
        return self.take(
            Step(point, True) for point in map(self.problem.verified, candidates) if point
        )

    def steps_left(self) -> int:
        return self.max_iter + 1 - len(self.points)

    def rescued(self, method: str, how: str) -> Result:
        message = f"Path-following stalled, so x was found by {how}. {CHECKED}"
        return self.report(Status.SOLVED, method, message)

    def report(self, status: Status, method: str, message: str, u: Array | None = None) -> Result:
        """Report the solution, or else the point of the run that came nearest to being one."""
        problem, points = self.problem, self.points
        x = points[-1].x
        if status != Status.SOLVED:
            errors = [problem.normwise_error(point.x, point.y) for point in points]
            x = points[int(np.nan_to_num(errors, nan=np.inf).argmin())].x
        y = problem.M @ x + problem.q
        residual = float(norm(np.minimum(x, y), check_finite=False))
        history = History.of(points)
        return Result(
            x.copy(), y, status, message, len(points) - 1, residual, method, history, None, u
        )


def _near_solutions(M: Array, q: Array) -> Iterator[Array]:
    """Enumerate in floating point, which forgives the rounding in M and q."""
    with suppress(ValueError):  # raised if the data overflow on the way
        yield from (piece.x for piece in pieces(M, q))

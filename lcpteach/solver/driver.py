"""The order in which `solve` tries things, and what it reports."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lcpteach.enumeration import MAX_N, pieces
from lcpteach.result import Iterate, Result, Status
from lcpteach.solver.finishing import Step, finish
from lcpteach.solver.following import follow
from lcpteach.solver.problem import Problem
from lcpteach.solver.scaling import Scaled, by_logarithms, by_sums
from lcpteach.validation import Array, as_vector, require_count, require_fraction

PATH = "Burke-Xu path-following"
CHECKED = "x passed the check against your M and q."
INFEASIBLE = (
    "No x ≥ 0 has Mx + q ≥ 0. The certificate u proves it: u ≥ 0, Mᵀu ≤ 0 and qᵀu < 0. "
    "The rows with u_i > 0 contradict each other, so check those."
)
NO_SOLUTION = (
    "Some x ≥ 0 has Mx + q ≥ 0, but a search of every support, in exact arithmetic, proves that "
    "no such x is complementary."
)


def solve(
    M: Any,
    q: ArrayLike,
    *,
    x0: ArrayLike | None = None,
    tol: float = 1e-10,
    max_iter: int = 200,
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

        scaled = Scaled(problem, *by_sums(problem))
        if self.take(self.path_steps(scaled)):
            return self.report(Status.SOLVED, PATH, CHECKED)
        if self.steps_left():
            rescaled = Scaled(problem, *by_logarithms(problem))
            if result := self.fall_back(scaled, rescaled):
                return result
        return self.give_up()

    def path_steps(self, scaled: Scaled) -> Iterator[Step]:
        if self.start.any():
            u, v = self.start / scaled.c, self.points[0].y * scaled.r
            yield from finish(scaled, u, u > v)
        yield from follow(scaled, np.zeros(self.problem.n))

    def fall_back(self, scaled: Scaled, rescaled: Scaled) -> Result | None:
        from lcpteach.solver import fallbacks  # SciPy's optimizers are slow to import

        n, both = self.problem.n, [each for each in (rescaled, scaled) if each.is_finite()]
        for each in both:
            if (u := fallbacks.farkas_vector(each)) is not None:
                return self.report(Status.INFEASIBLE, "linear programming", INFEASIBLE, u)
        if self.take(follow(rescaled, np.zeros(n))):
            return self.report(Status.SOLVED, PATH, f"It took a second scaling. {CHECKED}")
        if n <= fallbacks.LEMKE_MAX_N:
            for each in both:
                if self.polish(each, fallbacks.lemke_points(each)):
                    return self.rescued("Lemke", "Lemke's pivoting")
        if n <= MAX_N:
            return self.enumerate(rescaled) if self.steps_left() else None
        if n <= fallbacks.MIXED_INTEGER_MAX_N:
            for each in both[:1]:
                if self.polish(each, fallbacks.mixed_integer_points(each)):
                    return self.rescued("branch and bound", "a search of the supports")
        return None

    def enumerate(self, scaled: Scaled) -> Result | None:
        from lcpteach.solver.exact import Search

        M, q = self.problem.dense(), self.problem.q
        search = Search(M, q)
        if self.accept(search.solutions()) or (
            (search.found or search.close_call) and self.accept(piece.x for piece in pieces(M, q))
        ):
            return self.rescued("enumeration", "trying every support")
        if search.certificate is not None:
            return self.report(Status.INFEASIBLE, "enumeration", INFEASIBLE, search.certificate)
        return None if search.found else self.report(Status.NO_SOLUTION, "enumeration", NO_SOLUTION)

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

    def polish(self, scaled: Scaled, guesses: Iterable[Array]) -> bool:
        """Solve exactly on the support of each guess at u."""
        return self.take(step for u in guesses for step in finish(scaled, u, u > 0))

    def steps_left(self) -> int:
        return self.max_iter + 1 - len(self.points)

    def rescued(self, method: str, how: str) -> Result:
        message = f"Path-following stalled, so x was found by {how}. There may be other solutions."
        return self.report(Status.SOLVED, method, f"{message} {CHECKED}")

    def give_up(self) -> Result:
        errors = [self.problem.normwise_error(point.x, point.y) for point in self.points]
        best = self.points[int(np.nan_to_num(errors, nan=np.inf).argmin())]
        if not self.steps_left():
            status, advice = Status.MAX_ITER, "Out of steps: raise max_iter."
        else:
            status = Status.STALLED
            advice = (
                "No solution was found, and no proof that there is none. Try another x0, or check "
                "whether M is nearly singular or far from a P or semidefinite matrix."
            )
        result = self.report(status, PATH, f"{advice} x is the best point seen.")
        residual = float(np.hypot.reduce(np.minimum(best.x, best.y), initial=0.0))
        return replace(result, x=best.x.copy(), y=best.y, residual=residual)

    def report(self, status: Status, method: str, message: str, u: Array | None = None) -> Result:
        problem = self.problem
        result = Result.of_run(problem.M, problem.q, self.points, status, method, message=message)
        return result if u is None else replace(result, certificate=u)

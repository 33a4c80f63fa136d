"""Checkers for notebook 06, on the experiments."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lcpteach import problems, published
from lcpteach.enumeration import pieces
from lcpteach.exercises.comparing import (
    brief,
    call,
    numbers,
    parts_of,
    same_choice,
    same_function,
)
from lcpteach.exercises.grading import Mistake, exercise
from lcpteach.nonmonotone import burke_xu_nonmonotone
from lcpteach.result import natural_residual
from lcpteach.validation import Array

Start = tuple[Array, Array, Array]  # M, q and x⁰


def _trials() -> dict[str, Start]:
    """Small runs, simplest first, that between them need every rule of Section 5.1."""
    M, q = problems.running_example()
    return {
        "the running problem from its solution": (M, q, np.array([2.0, 0.0])),
        "the running problem from x = 0": (M, q, np.zeros(2)),
        "murty(8) from all ones": (*problems.murty(8), np.ones(8)),
        "fathi(16) from all ones": (*problems.fathi(16), np.ones(16)),
        **{
            f"harker_pang({n}, {hard}, {seed}) from x = 0": (
                *problems.harker_pang(n, hard, seed),
                np.zeros(n),
            )
            for n, hard, seed in [(10, True, 1), (20, False, 0), (20, True, 3), (20, True, 24)]
        },
    }


def _steps(solver: Any, name: str, start: Start) -> int:
    """Run a student's solver, and return its count if its x passes the stop test."""
    M, q, x0 = start
    value = call(solver, {"M": M, "q": q, "x0": x0})
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise Mistake("Return two things: the last x, and the number of steps.")
    x = numbers(value[0], q.shape, f"On {name}, the x that you return")
    steps = int(numbers(value[1], (), "The number of steps"))
    if not (residual := natural_residual(M, q, x)) <= 1.001e-6:
        raise Mistake(
            f"On {name}, you stop after {steps} steps at x = {brief(x)}, where ‖min(x, y)‖ = "
            f"{residual:.2g}. Look at the stop test, the sign in the Newton system, and whether "
            "y and μ are updated."
        )
    return steps


def _likely_cause(counts: list[int], starts: list[Start]) -> str:
    """Name the variant of the algorithm that takes these numbers of steps, if we know one."""
    variants: dict[str, Callable[[Array], dict[str, Any]]] = {
        "Your search is monotone: its reference must look back over p iterates.": (
            lambda q: {"p": 1}
        ),
        "Your window is too long: old values must drop out.": lambda q: {"p": 1000},
        "Your window holds one value too few.": lambda q: {"p": 4},
        "Look at the formula for μ₀.": lambda q: {"mu0": np.linalg.norm(q)},
        "α₁ and α₂ have changed places.": lambda q: {"alpha1": 0.99, "alpha2": 0.75},
    }
    for hint, options in variants.items():
        runs = (burke_xu_nonmonotone(*start, **options(start[1])) for start in starts)
        if all(run.nit == count for run, count in zip(runs, counts)):
            return hint
    return (
        "Print μ and λ at each step, and compare them with the history of burke_xu_nonmonotone. "
        "Does x⁰ leave the window after the first step? Does μ stay when ‖Ψ‖ has not fallen?"
    )


@exercise("6.1")
def whole_solver(answer: Any) -> str:
    trials = _trials()
    counts = [_steps(answer, name, start) for name, start in trials.items()]
    wanted = [burke_xu_nonmonotone(*start).nit for start in trials.values()]
    if len(offsets := set(np.subtract(counts, wanted))) == 1 and offsets != {0}:
        raise Mistake("Every count is off by the same amount. A start that passes takes 0 steps.")
    for name, count, right in zip(trials, counts, wanted):
        if count != right:
            cause = _likely_cause(counts, list(trials.values()))
            raise Mistake(f"On {name}, your {count} steps are not Section 5.1's count. {cause}")

    rows: dict[str, Any] = {"n": published.TABLE_1_SIZES}
    for name, make in {"Murty": problems.murty, "Fathi": problems.fathi}.items():
        rows[f"{name}, yours"] = [
            _steps(answer, f"{name.lower()}({n}) from all ones", (*make(n), np.ones(n)))
            for n in published.TABLE_1_SIZES
        ]
        rows[f"{name}, paper"] = published.TABLE_1[name]
    lines = (f"{name:<13}" + "".join(f"{entry:5}" for entry in row) for name, row in rows.items())
    return "Here is Table 1, from your own solver:\n\n" + "\n".join(lines)


@exercise("6.2")
def fathi_entry(answer: Any) -> None:
    M = problems.fathi(41)[0]
    places = [(1, 1), (1, 2), (2, 2), (3, 2), (3, 3), (4, 3), (7, 40), (40, 40)]
    mistakes: dict[str, Callable] = {
        "Count rows and columns from 1.": lambda i, j: M[i, j],
        "The diagonal follows a rule of its own.": lambda i, j: M[i - 1, j - 1] + (i == j),
        "That is the misprint: only the diagonal follows that rule.": (
            lambda i, j: M[min(i, j) - 1, min(i, j) - 1]
        ),
        "That holds on one side of the diagonal only.": lambda i, j: M[i - 1, -1] - (i == j),
    }
    cases = [{"i": i, "j": j} for i, j in places]
    same_function(answer, lambda i, j: M[i - 1, j - 1], cases, mistakes)


@exercise("6.3")
def change_of_units(answer: Any) -> None:
    hints = {
        "more": "The unscaled method would notice. What happens to the weights (5.6)?",
        "fewer": "Write out one row of ΣM and of Σq, before and after the change.",
    }
    same_choice(answer, "same", hints)


@exercise("6.4")
def solution_lost(answer: Any) -> str:
    matrix, vector = parts_of(answer, "M", "q")
    M, q = numbers(matrix, (2, 2), "M"), numbers(vector, (2,), "q")
    diagonal = np.where(np.diag(M) == 0, 1, np.diag(M))
    if (diagonal > 0).all():
        raise Mistake("Every weight is positive here, so the scaling changes no solution.")
    if not (solution := next(pieces(M, q), None)):
        raise Mistake("Your problem has no solution to lose. Which q makes x = 0 a solution?")
    if survivor := next(pieces(M / diagonal[:, None], q / diagonal), None):
        raise Mistake(f"The scaled problem is still solved by x = {brief(survivor.x)}.")
    return f"x = {brief(solution.x)} solves your problem, and nothing solves the scaled one."

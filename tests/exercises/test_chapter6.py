"""The checkers of notebook 06 name typical mistakes and accept other right answers."""

import numpy as np
import pytest

from lcpteach import burke_xu_nonmonotone, problems
from lcpteach.exercises import my_parts
from lcpteach.exercises.grading import grade
from tools.course import exercises, notebooks

SOLUTION = exercises(notebooks(["06"]))[0].solution_code


@pytest.mark.parametrize(
    ("right", "wrong", "hint"),
    [
        ("max(window[-5:], default=before)", "before", "monotone"),
        ("window[-5:]", "window", "drop out"),
        ("window[-5:]", "window[-6:]", "too long"),
        ("window[-5:]", "window[-4:]", "too few"),
        ("/ mu, []", "/ mu, [size(x, y, mu)]", "x⁰ leave the window"),
        ("if size(x, y, mu) < before", "if True", "Does μ stay"),
        ("np.linalg.norm(q) / len(q)", "np.linalg.norm(q)", "μ₀"),
        ("return x, steps", "return x, steps + 1", "off by one"),
        ("return x, steps", "return steps", "two things"),
        ("<= 1e-6", "<= 1e-2", "stop test"),
        ("x, y = x + lam * dx, y + lam * dy", "y = y + lam * dy", "are updated"),
    ],
)
def test_mistakes_in_the_loop(hint_for, tmp_path, right, wrong, hint):
    assert right in SOLUTION
    namespace = {"np": np, "mine": my_parts(folder=tmp_path), "check": lambda *_: None}
    exec(SOLUTION.replace(right, wrong), namespace)
    assert hint in hint_for("6.1", namespace["my_solver"])


@pytest.mark.parametrize(
    ("number", "answer", "hint"),
    [
        ("6.2", lambda i, j: 4 * min(i, j) + 1 + (i != j), "from 1"),
        ("6.2", lambda i, j: 4 * min(i, j) - 2, "diagonal follows a rule"),
        ("6.2", lambda i, j: 4 * min(i, j) - 3, "misprint"),
        ("6.2", lambda i, j: 4 * i - 2 - (i == j), "one side"),
        ("6.3", "more", "weights"),
        ("6.3", "fewer", "one row"),
        ("6.4", ([[1, 0], [0, 0]], [1, 1]), "Every weight is positive"),
        ("6.4", ([[-1, 0], [0, 1]], [-1, 1]), "no solution to lose"),
        ("6.4", ([[-1, 0], [0, 1]], [1, 1]), "still solved by x = [1, 0]"),
    ],
)
def test_wrong_answers_get_their_hint(hint_for, number, answer, hint):
    assert hint in hint_for(number, answer)


@pytest.mark.parametrize(
    ("number", "answer"),
    [
        (
            "6.2",
            lambda i, j: float(
                sum((2 - (k == i)) * (2 - (k == j)) for k in range(1, min(i, j) + 1))
            ),
        ),
        ("6.3", " Same "),
        ("6.4", [np.array([[0, -2], [0, -3]]), [1, 5]]),
    ],
)
def test_other_right_answers_pass(number, answer):
    feedback = grade(number, answer)
    assert feedback, feedback.message


def test_the_prediction_about_units_is_true():
    M, q = problems.harker_pang(20, True, 0)
    units = np.r_[1024, np.ones(19)]
    first, second = (
        burke_xu_nonmonotone(u[:, None] * M, u * q, scale=True) for u in (units**0, units)
    )
    assert np.array_equal(first.history.x, second.history.x)

import pytest

from lcpteach.exercises.grading import grade


@pytest.fixture
def hint_for():
    """Return what a checker says to an answer, which must be judged wrong."""

    def hint(number, answer):
        feedback = grade(number, answer)
        assert feedback.outcome == "wrong", feedback.message
        return feedback.message

    return hint

"""Run an exercise's checker, and turn whatever happens into kind words."""

import _thread
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from threading import Event, Timer, current_thread, main_thread
from typing import Any

import numpy as np

Checker = Callable[[Any], str | None]  # raises Mistake, or returns an optional remark
CHECKERS: dict[str, Checker] = {}
TIME_LIMIT = 20.0  # seconds, so that an endless loop cannot stop Run All


class Mistake(Exception):
    """The answer is wrong, and the message says how without giving the right one."""


class NotAttempted(Exception):
    """The answer is still the exercise's `...`."""


@dataclass(frozen=True)
class Feedback:
    """The `outcome` is "correct", "wrong", "unreadable" or "not attempted"."""

    outcome: str
    message: str

    def __bool__(self) -> bool:
        return self.outcome == "correct"

    def _ipython_display_(self) -> None:
        """Show nothing, for `check` has printed the message."""


def check(number: str, answer: object) -> Feedback:
    """Say whether `answer` solves exercise `number`, such as "4.2", and if not, what to look at."""
    feedback = grade(number, answer)
    print(feedback.message)
    return feedback


def grade(number: str, answer: object) -> Feedback:
    """`check` without the printing."""
    checker = find_checker(number)
    try:
        require_attempt(answer)
        with time_limit(), np.errstate(all="ignore"):
            remark = checker(answer)
    except NotAttempted:
        return Feedback("not attempted", f"○ Exercise {number}: not attempted yet.")
    except Mistake as mistake:
        return Feedback("wrong", f"✗ Exercise {number}: not yet. {mistake}")
    except Exception as error:  # an answer of a kind that the checker did not foresee
        cause = f"I could not make sense of that answer ({type(error).__name__}: {error})."
        return Feedback("unreadable", f"✗ Exercise {number}: not yet. {cause}")
    return Feedback("correct", f"✓ Exercise {number}: correct. {remark or ''}".rstrip())


def exercise(number: str) -> Callable[[Checker], Checker]:
    """Register the decorated function as the checker of an exercise."""

    def register(checker: Checker) -> Checker:
        CHECKERS[number] = checker
        return checker

    return register


def find_checker(number: str) -> Checker:
    if not isinstance(number, str):
        raise ValueError(f'number must be in quotes, as in check("{number}", answer)')
    chapter = number.partition(".")[0]
    if chapter.isdigit() and find_spec(module := f"{__package__}.chapter{chapter}"):
        import_module(module)
    if number not in CHECKERS:
        near = ", ".join(sorted(known for known in CHECKERS if known.startswith(f"{chapter}.")))
        advice = f"in that notebook they are {near}" if near else 'they look like "4.2"'
        raise ValueError(f"{number!r} is not the number of a self-checking exercise; {advice}")
    return CHECKERS[number]


def require_attempt(value: object) -> None:
    """Raise NotAttempted if a `...` is left anywhere in the value."""
    if value is ...:
        raise NotAttempted
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.dtype == object):
        for part in value.flat if isinstance(value, np.ndarray) else value:
            require_attempt(part)


@contextmanager
def time_limit() -> Iterator[None]:
    """Interrupt code that runs past TIME_LIMIT, as the stop button would, and raise Mistake."""
    expired = Event()

    def interrupt() -> None:
        expired.set()
        _thread.interrupt_main()

    timer = Timer(TIME_LIMIT, interrupt)
    if current_thread() is main_thread():
        timer.start()
    try:
        yield
    except KeyboardInterrupt:
        if not expired.is_set():
            raise
        raise Mistake(f"Your code ran for {TIME_LIMIT:g} s. Can every loop in it end?") from None
    finally:
        timer.cancel()

"""What checkers are built from: compare behavior, and recognize the usual mistakes."""

import traceback
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np

from lcpteach.exercises.grading import Mistake, NotAttempted, require_attempt
from lcpteach.validation import Array, as_real

Case = Mapping[str, Any]  # arguments by name, in the order that the function takes them


def same_function(
    answer: Any,
    reference: Callable,
    cases: Sequence[Case],
    mistakes: Mapping[str, Callable] | None = None,
    *,
    rtol: float = 1e-7,
    atol: float = 1e-10,
) -> None:
    """Require `answer` to agree with `reference` on the cases, which go from simplest to hardest.

    `mistakes` maps a hint to a wrong function. An answer that acts like one gets its hint.
    """

    def agrees(function: Callable, case: Case, value: Any) -> bool:
        return close(value, function(*deepcopy(list(case.values()))), rtol=rtol, atol=atol)

    for case in cases:
        value = call(answer, case)
        if agrees(reference, case, value):
            continue
        report = f"The simplest input that fails is {describe(case)}: you return {brief(value)}."
        for hint, wrong in (mistakes or {}).items():
            if all(agrees(wrong, other, call(answer, other)) for other in cases):
                raise Mistake(f"{hint}\n{report}")
        count, wanted = _flat(value).size, _flat(reference(*case.values())).size
        advice = "Work that case by hand." if count == wanted else f"It needs {wanted} number(s)."
        raise Mistake(f"{report} {advice}")


def call(function: Any, case: Case) -> Any:
    """Call a student's function on copies of the arguments; an exception becomes a Mistake."""
    if not callable(function):
        raise Mistake("Pass the function itself to check: its name, with no brackets after it.")
    try:
        value = function(*deepcopy(list(case.values())))
    except NotImplementedError:
        raise NotAttempted from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame for frame in frames if frame.filename == frames[0].filename and frame.line]
        place = f"\nIt happened at: {own[-1].line}" if own else ""
        cause = f"{type(error).__name__}: {error}"
        raise Mistake(f"With {describe(case)}, your code raised {cause}{place}") from None
    require_attempt(value)
    if value is None:
        raise Mistake(f"With {describe(case)}, your function returns nothing. Is `return` missing?")
    return value


def same_value(
    answer: Any, right: Any, mistakes: Mapping[str, Any] | None = None, *, rtol: float = 1e-3
) -> None:
    """Require a number or an array to be right. `mistakes` maps a hint to a wrong value."""
    value = numbers(answer, np.shape(right))
    if close(value, right, rtol=rtol):
        return
    hints = (hint for hint, wrong in (mistakes or {}).items() if close(value, wrong, rtol=rtol))
    raise Mistake(next(hints, f"{brief(value)} is not it. The hint below may help."))


def same_choice(answer: Any, right: str, hints: Mapping[str, str]) -> None:
    """Require one of several words to be chosen. `hints` maps each wrong word to its hint."""
    chosen = str(answer).strip().casefold()
    if chosen != right.casefold():
        options = ", ".join(f'"{option}"' for option in sorted([right, *hints]))
        known = {option.casefold(): hint for option, hint in hints.items()}
        raise Mistake(known.get(chosen, f"Answer with one of {options}."))


def numbers(answer: Any, shape: tuple[int, ...] | None = None, name: str = "Your answer") -> Array:
    """Return an answer as a finite float array, of the given shape if there is one."""
    try:
        value = as_real(answer, name)
    except ValueError as error:
        raise Mistake(f"{error}.") from None
    if shape is None:
        return value
    if value.squeeze().shape != tuple(length for length in shape if length != 1):
        wanted = f"{' × '.join(map(str, shape))} numbers" if shape else "one number"
        raise Mistake(f"{name} should be {wanted}, but its shape is {value.shape}.")
    return value.reshape(shape)


def parts_of(answer: Any, *names: str) -> Sequence[Any]:
    """Unpack an answer such as (M, q)."""
    parts = answer.tolist() if isinstance(answer, np.ndarray) else answer
    if not isinstance(parts, list | tuple) or len(parts) != len(names):
        raise Mistake(f"Give your answer as ({', '.join(names)}).")
    return parts


def close(value: Any, target: Any, *, rtol: float = 1e-7, atol: float = 1e-10) -> bool:
    """Do two values hold the same numbers, whether as lists, tuples, rows or columns?"""
    left, right = _flat(value), _flat(target)
    return left.shape == right.shape and np.allclose(left, right, rtol, atol, equal_nan=True)


def describe(case: Case) -> str:
    return ", ".join(f"{name} = {brief(value)}" for name, value in case.items())


def brief(value: Any) -> str:
    """A value on one short line."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(brief, value[:6]))}{', …' if len(value) > 6 else ''}]"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)[:80]


def _flat(value: Any) -> Array:
    """Every number in a value, in order; none if it holds anything else."""
    if isinstance(value, list | tuple):
        return np.concatenate([np.empty(0), *map(_flat, value)])
    try:
        return np.empty(0) if np.iscomplexobj(value) else np.asarray(value, float).ravel()
    except (TypeError, ValueError, OverflowError):
        return np.empty(0)

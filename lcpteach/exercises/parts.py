"""Gather the parts of the solver that a student wrote, from their saved notebooks."""

from collections.abc import Callable, Iterator
from contextlib import redirect_stdout
from copy import copy
from io import StringIO
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from lcpteach.algorithm import line_search, mu_search
from lcpteach.exercises.grading import grade
from lcpteach.exercises.saved_code import saved_versions
from lcpteach.newton import jacobian
from lcpteach.smoothing import merit, psi, psi_gradient


def _inside(x: Any, y: Any, mu: float, beta: float) -> bool:
    return bool(merit(x, y, mu) <= beta * mu)


# For each part: the exercise that asks for it as `my_<part>`, and the course's own version.
PARTS: dict[str, tuple[str, Callable]] = {
    "psi": ("1.1", psi),
    "gradient": ("2.1", psi_gradient),
    "inside": ("3.1", _inside),
    "jacobian": ("4.1", jacobian),
    "line_search": ("4.2", line_search),
    "mu_search": ("5.1", mu_search),
}


def my_parts(*names: str, folder: str | Path = ".") -> SimpleNamespace:
    """Return the named parts (all by default) as written in the notebooks saved in `folder`.

    The course's version stands in for a part that is missing or wrong, and a line says which did.
    """
    if unknown := set(names) - PARTS.keys():
        raise ValueError(f"no part is named {min(unknown)!r}; choose from {', '.join(PARTS)}")
    wanted = [name for name in PARTS if name in names or not names]
    mine = SimpleNamespace(**{name: ours for name, (_, ours) in PARTS.items()})
    own: list[str] = []
    failing: dict[str, Path] = {}
    for name in list(PARTS)[: list(PARTS).index(wanted[-1]) + 1]:  # later parts use earlier ones
        with redirect_stdout(StringIO()):
            for file, attempt in _attempts(Path(folder), name, mine):
                feedback = grade(PARTS[name][0], attempt)
                if feedback:
                    setattr(mine, name, attempt)
                    own.append(name)
                    break
                if feedback.outcome != "not attempted":
                    failing.setdefault(name, file)

    if own := [name for name in wanted if name in own]:
        print(f"Your own: {', '.join(own)}.")
    if borrowed := [name for name in wanted if name not in own]:
        listed = ", ".join(f"{name} (Exercise {PARTS[name][0]})" for name in borrowed)
        print(f"The course's, until yours passes its check and its notebook is saved: {listed}.")
    for name in borrowed:
        if name in failing:
            print(f"The my_{name} saved in {failing[name].name} does not pass its check.")
    return mine


def _attempts(folder: Path, name: str, mine: SimpleNamespace) -> Iterator[tuple[Path, Any]]:
    """Yield every saved version of a part, from its notebook and any copies of that."""
    chapter = int(PARTS[name][0].partition(".")[0])
    for file in sorted(folder.glob(f"{chapter:02}_*.ipynb"), key=lambda file: file.stem):
        # A copy of `mine`, or a part that calls its own stand-in would come to call itself.
        for version in saved_versions(file, f"my_{name}", {"mine": copy(mine)}):
            yield file, version

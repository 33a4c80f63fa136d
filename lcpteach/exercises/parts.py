"""Gather the parts of the solver that a student wrote, from their saved notebooks."""

import ast
import json
from collections.abc import Callable, Iterator
from contextlib import redirect_stdout, suppress
from io import StringIO
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from lcpteach.algorithm import line_search, mu_search
from lcpteach.exercises.grading import grade, time_limit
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
    scope: dict[str, Any] = {"np": np, "mine": mine, "psi": psi, "psi_gradient": psi_gradient}
    borrowed = []
    for name, (number, _) in list(PARTS.items())[: list(PARTS).index(wanted[-1]) + 1]:
        attempts = _attempts(Path(folder), number, f"my_{name}", scope)
        if own := next((attempt for attempt in attempts if grade(number, attempt)), None):
            setattr(mine, name, own)
        elif name in wanted:
            borrowed.append(name)
        scope[f"my_{name}"] = getattr(mine, name)
    if own_names := [name for name in wanted if name not in borrowed]:
        print(f"Your own: {', '.join(own_names)}.")
    if borrowed:
        listed = ", ".join(f"{name} (Exercise {PARTS[name][0]})" for name in borrowed)
        print(f"The course's, until yours passes its check and its notebook is saved: {listed}.")
    return mine


def _attempts(folder: Path, number: str, name: str, scope: dict[str, Any]) -> Iterator[Callable]:
    """Yield each saved version of a function, with its notebook's imports and functions in reach."""
    for file in sorted(folder.glob(f"0{number[0]}_*.ipynb")):
        try:
            cells = json.loads(file.read_text(encoding="utf-8"))["cells"]
        except (OSError, ValueError, KeyError):
            continue
        sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
        namespace = dict(scope)
        for source in sources:
            _define(source, namespace, constants=name in source)
        if callable(namespace.get(name)):
            yield namespace[name]


def _define(source: str, namespace: dict[str, Any], constants: bool) -> None:
    """Run a cell's imports and definitions, and its assignments if `constants`; skip what fails."""
    kinds = (ast.Import, ast.ImportFrom, ast.FunctionDef, *([ast.Assign] if constants else []))
    with suppress(SyntaxError):
        for statement in ast.parse(source).body:
            if isinstance(statement, kinds) and "my_parts(" not in ast.unparse(statement):
                with suppress(Exception), time_limit(), redirect_stdout(StringIO()):
                    exec(compile(ast.Module([statement], []), "<notebook>", "exec"), namespace)

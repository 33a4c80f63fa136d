"""Burke and Xu's path-following algorithm for the LCP. The loose files are the paper; in order:

smoothing                     ψ of (1.6) and its derivatives (rounding: the same, to every digit)
enumeration, matrix_classes   every solution of a small problem; P₀, R₀ and FLP (also hypotheses)
path, neighborhoods           the central path and N(β) of Section 2 (planar: for n = 2)
newton, algorithm             the system (3.14), then Section 3 step for step
bounds                        the constants of Lemma 2.1 and Theorems 3.1 and 4.4
nonmonotone, problems         Section 5: the algorithm as it was run, and on what (published)
result, validation            what a run returns, and the checks on arguments
The folders go beyond the paper, draw it or run a course, and you may ignore them.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, Any

from lcpteach import problems
from lcpteach.algorithm import burke_xu
from lcpteach.nonmonotone import burke_xu_nonmonotone
from lcpteach.result import Result, Status
from lcpteach.smoothing import psi

if TYPE_CHECKING:
    from lcpteach.readers import load
    from lcpteach.solver import solve

__all__ = [
    "Result",
    "Status",
    "burke_xu",
    "burke_xu_nonmonotone",
    "load",
    "problems",
    "psi",
    "solve",
]

_ON_DEMAND = {"load": "readers", "solve": "solver"}  # these need SciPy, which is slow to load
# Modules that a release had at the top level, and the folders that hold them now.
_MOVED = {
    **dict.fromkeys(["cli", "commands", "export", "saving", "workspace"], "classroom"),
    **dict.fromkeys(["display", "progress"], "plots"),
}


def __getattr__(name: str) -> Any:
    if name in _ON_DEMAND:
        return getattr(import_module(f"lcpteach.{_ON_DEMAND[name]}"), name)
    if name.isidentifier() and not name.startswith("_") and find_spec(f"lcpteach.{name}"):
        return import_module(f"lcpteach.{name}")
    raise AttributeError(f"module 'lcpteach' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


class _Aliases:
    """Makes the old name of a moved module, or of one inside it, import the very same module."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        package, _dot, rest = name.partition(".")
        folder = package == "lcpteach" and _MOVED.get(rest.partition(".")[0])
        if folder and find_spec(new_name := f"lcpteach.{folder}.{rest}"):
            return ModuleSpec(name, self, loader_state=new_name)  # type: ignore[arg-type]
        return None

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, stand_in: ModuleType) -> None:
        assert stand_in.__spec__
        sys.modules[stand_in.__name__] = import_module(stand_in.__spec__.loader_state)


sys.meta_path.insert(0, _Aliases())

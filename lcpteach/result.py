"""What every method returns."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from html import escape
from typing import NamedTuple

import numpy as np

from lcpteach.validation import Array


class Status(StrEnum):
    """How a run ended."""

    SOLVED = "solved"
    INFEASIBLE = "infeasible"  # no x ≥ 0 has Mx + q ≥ 0
    NO_SOLUTION = "no_solution"  # feasible, and proved to have no solution
    MAX_ITER = "max_iter"
    STALLED = "stalled"
    SINGULAR = "singular"


class Iterate(NamedTuple):
    """One point of a run, with the λ and γ that led to it. NaN marks what a method lacks."""

    x: Array
    y: Array
    mu: float = np.nan
    psi_norm: float = np.nan
    lam: float = np.nan
    gamma: float = np.nan


@dataclass(frozen=True, eq=False)
class History:
    """A whole run.

    `x`, `y`, `mu` and `psi_norm` (‖Ψ‖) have a row for the start and one for each step.
    `lam[k]` and `gamma[k]` are the λ_k and γ_k that lead from row k to row k + 1.
    """

    x: Array
    y: Array
    mu: Array
    psi_norm: Array
    lam: Array
    gamma: Array

    @classmethod
    def of(cls, iterates: Sequence[Iterate]) -> "History":
        x, y, mu, psi_norm, lam, gamma = (np.array(column, float) for column in zip(*iterates))
        return cls(x, y, mu, psi_norm, lam[1:], gamma[1:])


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The outcome of a run. `y` = Mx + q and `residual` refer to the caller's own M and q."""

    x: Array
    y: Array
    status: Status
    message: str
    nit: int
    residual: float
    method: str
    history: History
    beta: float | None = None
    certificate: Array | None = None

    @property
    def success(self) -> bool:
        return self.status == Status.SOLVED

    @classmethod
    def of_run(
        cls,
        M: Array,
        q: Array,
        iterates: Sequence[Iterate],
        status: Status,
        method: str,
        *,
        message: str | None = None,
        beta: float | None = None,
    ) -> "Result":
        """Report the last of `iterates`, with ‖min(x, Mx + q)‖ as its residual."""
        x = iterates[-1].x.copy()
        return cls(
            x=x,
            y=M @ x + q,
            status=status,
            message=message or MESSAGES[status],
            nit=len(iterates) - 1,
            residual=natural_residual(M, q, x),
            method=method,
            history=History.of(iterates),
            beta=beta,
        )

    def _rows(self) -> dict[str, str]:
        noise = self.residual if self.success and self.residual <= 1e-6 else 0.0
        return {
            "method": self.method,
            "status": f"{self.status}: {self.message}",
            "steps": str(self.nit),
            "residual": "below 1e-10" if self.residual < 1e-10 else f"{self.residual:.0e}",
            "x": _short(self.x, noise),
            "y": _short(self.y, noise),
        }

    def __repr__(self) -> str:
        return "\n".join(f"{name:>8}  {value}" for name, value in self._rows().items())

    def _repr_html_(self) -> str:
        row = '<tr><th>{}</th><td style="text-align:left">{}</td></tr>'
        rows = (row.format(name, escape(value)) for name, value in self._rows().items())
        return f"<table>{''.join(rows)}</table>"


MESSAGES = {
    Status.SOLVED: "‖min(x, y)‖ is within the tolerance.",
    Status.INFEASIBLE: "No x ≥ 0 has Mx + q ≥ 0.",
    Status.NO_SOLUTION: "There are feasible points, but none is complementary.",
    Status.MAX_ITER: "Out of steps. Raise max_iter, or try lcpteach.solve.",
    Status.STALLED: "No progress is possible in floating point. Try lcpteach.solve.",
    Status.SINGULAR: "The Newton system is singular to working precision. Try lcpteach.solve.",
}


def natural_residual(M: Array, q: Array, x: Array) -> float:
    """Return ‖min(x, Mx + q)‖, which is zero exactly at a solution."""
    return float(np.hypot.reduce(np.minimum(x, M @ x + q), initial=0.0))


def _short(vector: Array, noise: float) -> str:
    """Up to six entries, to four digits of the largest, with those within the noise shown as 0."""
    vector = np.where(np.abs(vector) <= noise, 0.0, vector)
    largest = np.abs(vector).max()
    unit = 10 ** (np.floor(np.log10(largest * 1.0001)) - 3) if 1e-300 < largest < 1e300 else 0
    shown = np.round(vector[:6] / unit) * unit + 0.0 if unit else vector[:6]
    more = f", … ({len(vector)} entries)" if len(vector) > 6 else ""
    return f"[{', '.join(f'{entry:.4g}' for entry in shown)}{more}]"

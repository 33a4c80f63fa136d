"""Helpers for a course on Burke and Xu's non-interior path-following algorithm for the LCP."""

from lcpteach import problems
from lcpteach.algorithm import burke_xu
from lcpteach.nonmonotone import burke_xu_nonmonotone
from lcpteach.readers import load
from lcpteach.result import Result, Status
from lcpteach.smoothing import psi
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

"""`solve`: Burke-Xu path-following with scaling, an exact finish, fallbacks and a final check."""

from lcpteach.solver.driver import solve

__all__ = ["solve"]

"""Other ways to solve an LCP, written to be read and compared. For an answer, use `solve`.

Each takes (M, q) and `max_iter`, and returns a `Result`. All but `lemke` also take a start `x0`,
factor one n × n matrix a step, and stop when ‖min(x, Mx + q)‖ ≤ `tol`, as `burke_xu` does.
"""

from lcpteach.methods.continuation import chen_harker, kanzow, semismooth_newton
from lcpteach.methods.interior import interior_path, mehrotra, predictor_corrector, xu_burke
from lcpteach.methods.lemke import lemke
from lcpteach.methods.predicting import burke_xu_predictor_corrector

__all__ = [
    "burke_xu_predictor_corrector",
    "chen_harker",
    "interior_path",
    "kanzow",
    "lemke",
    "mehrotra",
    "predictor_corrector",
    "semismooth_newton",
    "xu_burke",
]

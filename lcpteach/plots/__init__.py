"""The course's pictures, a module for each subject.

A plot function takes data and an optional `ax`, returns what it drew, and solves nothing.
"""

from lcpteach.plots.figures import figure
from lcpteach.plots.style import COLORS

__all__ = ["COLORS", "figure"]

"""Check a student's answers. The checkers for notebook N are in `chapterN.py`."""

from lcpteach.exercises.grading import check
from lcpteach.exercises.overview import my_progress
from lcpteach.exercises.parts import my_parts

__all__ = ["check", "my_parts", "my_progress"]

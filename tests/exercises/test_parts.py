"""A student's saved code is found and used, and the course's stands in when it cannot be."""

import shutil

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from lcpteach import psi
from lcpteach.exercises import grading, my_parts
from lcpteach.exercises.parts import PARTS
from tools.course import exercises, notebooks

RIGHT = "def my_psi(a, b, mu):\n    return a + b - np.sqrt(a * a + b * b + 2 * mu)"
UNTOUCHED = "def my_psi(a, b, mu):\n    return ..."
WITH_HELPER = "def my_psi(a, b, mu):\n    return a + b - root(a * a + b * b + 2 * mu)"


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Write cells to a notebook in an otherwise empty working folder."""
    monkeypatch.chdir(tmp_path)

    def write(*sources, name="01_smoothing_function"):
        cells = [new_code_cell(source) for source in ("import numpy as np", *sources)]
        nbformat.write(new_notebook(cells=cells), f"{name}.ipynb")

    return write


def test_with_no_notebooks_every_part_is_the_courses(save, capsys):
    assert vars(my_parts()) == {name: ours for name, (_, ours) in PARTS.items()}
    said = capsys.readouterr().out
    assert "Your own" not in said and "mu_search (Exercise 5.1)" in said


def test_an_unknown_part_is_refused():
    with pytest.raises(ValueError, match="no part is named 'hessian'"):
        my_parts("hessian")


@pytest.mark.parametrize(
    "cells",
    [
        [RIGHT + "\n\ncheck('1.1', my_psi)"],
        ["my_psi = lambda a, b, mu: a + b - (a * a + b * b + 2 * mu) ** 0.5"],
        ["HALF: float = 0.5", "def root(t):\n    return t**HALF", WITH_HELPER],
        [WITH_HELPER, "from numpy import sqrt as root"],
        ["from numpy import *\nroot = sqrt", WITH_HELPER],
        [
            "class Root:\n    def __call__(self, t):\n        return t**0.5\nroot = Root()",
            WITH_HELPER,
        ],
        ["tools = {}\ntools['root'] = np.sqrt\nroot = tools['root']", WITH_HELPER],
        [
            "try:\n    from nowhere import root\nexcept ImportError:\n    root = np.sqrt",
            WITH_HELPER,
        ],
        ["%%time\n!echo\n" + RIGHT],
        ["def broken(:", "1 / 0\n" + RIGHT, "return 3"],
        [RIGHT, "def my_psi(a, b, mu):\n    return a"],
        [RIGHT.replace("    return", "    print('debugging')\n    return")],
    ],
)
def test_a_right_part_is_used_however_it_is_written(save, capsys, cells):
    save(*cells)
    mine = my_parts("psi")
    assert capsys.readouterr().out == "Your own: psi.\n"
    assert mine.psi is not psi and mine.psi(3, 4, 0) == 2


@pytest.mark.parametrize(
    ("source", "is_reported"),
    [
        (UNTOUCHED, False),
        ("def my_psi(a, b, mu)\n    return a", False),
        ("import sys\nmy_psi = sys.exit()", False),
        ("def spin():\n    while True: pass\nmy_psi = spin()", False),
        (RIGHT.replace("2 * mu", "mu"), True),
        (WITH_HELPER, True),
        ("my_psi = 3", True),
        ("def my_psi(a, b, mu):\n    while True: pass", True),
    ],
)
def test_the_course_stands_in_for_a_bad_part(save, capsys, monkeypatch, source, is_reported):
    if "while" in source:
        monkeypatch.setattr(grading, "TIME_LIMIT", 0.3)
    save(source)
    assert my_parts("psi").psi is psi
    said = capsys.readouterr().out
    assert "psi (Exercise 1.1)" in said
    assert ("01_smoothing_function.ipynb does not pass" in said) == is_reported


@pytest.mark.parametrize("content", [b"", b"\xff\xfe", b"[]", b"{}", b'{"cells": [{}, 1]}'])
def test_a_damaged_copy_does_not_hide_a_good_one(save, tmp_path, content):
    (tmp_path / "01_damaged.ipynb").write_bytes(content)
    save(RIGHT)
    assert my_parts("psi").psi is not psi


@pytest.mark.parametrize("sources", [(RIGHT, UNTOUCHED), (UNTOUCHED, RIGHT)])
def test_the_answer_may_be_in_the_edited_notebook_or_the_upgrade_beside_it(save, capsys, sources):
    save(sources[0])
    save(sources[1], name="01_smoothing_function_new_version")
    my_parts("psi")
    assert capsys.readouterr().out == "Your own: psi.\n"


def test_only_what_the_part_needs_is_run(save, tmp_path):
    save("a = open('touched', 'w')", "open('touched', 'w')", RIGHT)
    assert my_parts("psi").psi is not psi
    assert not (tmp_path / "touched").exists()


def test_later_parts_call_the_students_earlier_ones(save):
    save(RIGHT + " + 1e-13")
    inside = "my_inside = lambda x, y, mu, beta: np.sum(mine.psi(x, y, mu) ** 2) <= beta * mu"
    save("mine = my_parts('psi')", inside, name="03_neighborhood")
    assert not my_parts("inside").inside(1.0, 1.0, 1.0, 1e-30)  # on the path for the course's ψ


def test_a_part_that_calls_its_stand_in_does_not_call_itself(save):
    save("def my_psi(a, b, mu):\n    return mine.psi(a, b, mu)")
    assert my_parts("psi").psi(3, 4, 0) == 2


def test_the_courses_solutions_add_up_to_a_solver_that_gives_table_1(save, tmp_path, capsys):
    thread = {number for number, _ in PARTS.values()}
    for path in notebooks():
        shutil.copy(path, tmp_path)
    my_parts()
    assert "Your own" not in capsys.readouterr().out

    for exercise in (exercise for exercise in exercises() if exercise.number in thread):
        [path] = tmp_path.glob(f"0{exercise.number[0]}_*.ipynb")
        notebook = nbformat.read(path, as_version=4)
        [cell] = (cell for cell in notebook.cells if cell.id == exercise.cells["exercise"].id)
        cell.source = exercise.solution_code
        nbformat.write(notebook, path)

    loop, namespace = exercises(notebooks(["06"]))[0], {}
    exec(loop.setup, namespace)
    assert capsys.readouterr().out == f"Your own: {', '.join(PARTS)}.\n"
    exec(loop.solution_code, namespace)
    said = " ".join(capsys.readouterr().out.split())
    assert "Murty, yours 4 4 4 4 4 4" in said and "Fathi, yours 6 8 7 9 8 10" in said

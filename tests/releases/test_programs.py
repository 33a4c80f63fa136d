"""A program or notebook written against a release keeps working."""

import json
import runpy
import shutil
import subprocess
import sys
import tomllib
from dataclasses import replace
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from lcpcourse.cli import build_parser
from tools import browser, server_api
from tools.course import ROOT, exercises, notebooks

SCRIPT = Path(__file__).with_name("interface.py")
describe = runpy.run_path(str(SCRIPT))


@pytest.fixture(scope="module")
def interface(release):
    return json.loads(release.python(SCRIPT))


def breaks(old, new):
    """How a call that fits the old parameters could fail, or change meaning, with the new."""
    positional = [name for name, kind, _ in old if kind.startswith("POSITIONAL")]
    now = [name for name, kind, _ in new if kind.startswith("POSITIONAL")]
    defaults = {name: default for name, _, default in new}
    found = [] if now[: len(positional)] == positional else ["the order"]
    for name, _, default in old:
        if name not in defaults or default not in (None, defaults.pop(name)):
            found.append(name)
    variadic = {name for name, kind, _ in new if kind.startswith("VAR")}
    return found + [name for name, value in defaults.items() if not value and name not in variadic]


def test_the_comparison_of_parameters_sees_each_kind_of_break():
    def compare(new):
        return breaks(*map(describe["parameters"], [lambda a, b=1, *, c=2: 0, new]))

    assert compare(lambda a=0, b=1, d=3, *more, c=2: 0) == []
    assert compare(lambda b, a, *, c=2: 0) == ["the order", "b"]
    assert compare(lambda a, b=1, *, c=3, d: 0) == ["c", "d"]
    assert compare(lambda a, b=1: 0) == ["c"]


def test_its_names_take_the_same_arguments(interface):
    assert len(interface["names"]) > 100
    documented = ["grading:exercise", "grading:Mistake", "comparing:same_value"]
    assert {f"lcpteach.exercises.{name}" for name in documented} <= interface["names"].keys()
    found = {
        name: breaks(old, describe["parameters"](resolve_name(name)))
        for name, old in interface["names"].items()
    }
    assert {name: faults for name, faults in found.items() if faults} == {}


OWN_EXERCISE = """
from lcpteach.exercises import check
from lcpteach.exercises.comparing import same_value
from lcpteach.exercises.grading import Mistake, exercise

@exercise("4.77")
def least_beta_at_the_start(answer):
    if answer < 0:
        raise Mistake("A width is positive.")
    same_value(answer, 12.72, {"The norm is squared in (5.2).": 2.657})

for answer in (12.72, 2.657, -1):
    check("4.77", answer)
"""


def test_an_exercise_written_as_its_manual_says_gives_the_same_hints(release, tmp_path):
    then = release.python("-c", OWN_EXERCISE)
    assert all(words in then for words in ("correct", "is squared", "A width is positive"))
    assert replace(release, folder=ROOT).python("-c", OWN_EXERCISE, cwd=tmp_path) == then


def test_the_version_is_new(release):
    assert project(release.folder)["version"] != project(ROOT)["version"]


def project(folder):
    return tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def test_its_commands_take_the_same_flags(interface):
    assert "lcpteach export book --paper a4" in interface["flags"]
    assert set(interface["flags"]) <= set(describe["flags"](build_parser()))


# One kernel runs them all, and each notebook finds no variable and none of our modules in it.
AFRESH = """%reset -f
import sys, ipywidgets
ipywidgets.Widget.close_all()
for name in [name for name in sys.modules if name.startswith(("lcpteach", "lcpcourse"))]:
    del sys.modules[name]
sys.meta_path[:] = [each for each in sys.meta_path if "lcpteach" not in each.__module__]
import lcpteach.plots.figures
lcpteach.plots.figures.STILL_DPI = 50  # nobody looks at these pictures

def pixels(figure, paint=lcpteach.plots.figures.pixels, shell=get_ipython()):
    import PIL.Image
    is_unchanged = shell.get_parent()["content"]["code"].endswith("# unchanged")
    return PIL.Image.new("RGB", (1, 1)) if is_unchanged else paint(figure)

lcpteach.plots.figures.pixels = pixels
%reset -f
"""


@cache
def todays_cells():
    return {cell.source for path in notebooks() for cell in nbformat.read(path, as_version=4).cells}


def marked(cell):
    """A cell that is still in the course builds its figure here, and nbval paints that."""
    is_unchanged = cell.source in todays_cells()
    return NotebookNode(cell, source=cell.source + "\n# unchanged" * is_unchanged)


def test_its_notebooks_run_and_their_worked_solutions_pass(release, tmp_path):
    paths = sorted(shutil.copytree(release.folder / "notebooks", tmp_path / "copy").iterdir())
    assert len(paths) >= 10
    course, solutions = new_notebook(), {}
    for path in paths:
        course.cells += [
            new_code_cell(AFRESH),
            *map(marked, nbformat.read(path, as_version=4).cells),
        ]
        for each in exercises([path]):
            if each.checks_itself:
                solutions[each.number] = new_code_cell(each.solution_code)
                course.cells.append(solutions[each.number])
    NotebookClient(course, timeout=300, force_raise_errors=True).execute(cwd=tmp_path / "copy")
    said = {number: str(cell.outputs) for number, cell in solutions.items()}
    refused = {number: words for number, words in said.items() if "✓ Exercise" not in words}
    # The released solution of 7.2 counts a failure, which its task forbids.
    assert len(said) > 25 and refused.keys() <= {"7.2"}, refused


def test_the_script_that_it_installed_still_starts(release, tmp_path):
    module, function = project(release.folder)["scripts"]["lcpteach"].split(":")
    script = f"import sys; from {module} import {function}; sys.exit({function}())"
    subprocess.run([sys.executable, "-c", script, "init", "mine"], cwd=tmp_path, check=True)
    assert (tmp_path / "mine" / "00_start_here.ipynb").exists()


def test_the_server_configuration_that_it_installed_still_loads(release, tmp_path, monkeypatch):
    [file] = release.folder.glob("lcpteach/**/saving.json")
    settings = json.loads(file.read_bytes())
    extensions = settings["ServerApp"]["jpserver_extensions"]
    [old_name] = extensions
    extensions.setdefault(import_module(old_name).__name__, False)  # so only the old name counts
    (tmp_path / "jupyter_server_config.json").write_text(json.dumps(settings))
    monkeypatch.setenv("JUPYTER_CONFIG_DIR", str(tmp_path))
    notebook = nbformat.read(release.folder / "notebooks/04_algorithm.ipynb", as_version=4)
    [cell] = (cell for cell in notebook.cells if cell.source == "algorithm_widget()")
    cell.outputs[0].data[browser.WIDGET_VIEW] = {"model_id": "abc"}
    with browser.jupyter_lab(tmp_path) as url:
        server_api.call(url, "PUT", "contents/a.ipynb", {"type": "notebook", "content": notebook})
    assert browser.WIDGET_VIEW not in (tmp_path / "a.ipynb").read_text(encoding="utf-8")

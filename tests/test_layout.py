"""The loose files are the paper, imports point one way, and old names lead to the new places."""

import ast
import subprocess
import sys
from importlib import import_module

import nbformat
import pytest

import lcpteach
from tools.course import ROOT, notebooks

PACKAGE = ROOT / "lcpteach"
LAYERS = [
    {path.stem for path in PACKAGE.glob("[a-z]*.py")},
    {"solver", "methods", "readers", "solve", "load"},
    {"plots"},
    {"exercises", "widgets"},
    {"classroom"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imported(source):
    """What some code imports from the package, by the first name after `lcpteach`."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "write imports in full"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    return {name.split(".")[1] for name in names if name.startswith("lcpteach.")}


def test_imports_point_down():
    for path in PACKAGE.rglob("*.py"):
        if not (home := path.relative_to(PACKAGE).parts[0].removesuffix(".py")).startswith("__"):
            names = imported(path.read_text(encoding="utf-8"))
            assert not names & lcpteach._MOVED.keys(), path
            assert not [name for name in names if LEVEL.get(name, 0) > LEVEL[home]], path


def test_no_notebook_imports_the_classroom():
    for path in notebooks():
        for cell in nbformat.read(path, as_version=4).cells:
            assert cell.cell_type != "code" or "classroom" not in imported(cell.source)


def test_the_reading_order_names_every_loose_file_in_ten_lines():
    assert len(lcpteach.__doc__.splitlines()) <= 10
    assert [name for name in LAYERS[0] if name not in lcpteach.__doc__] == []


def test_the_package_loads_nothing_heavy_until_it_is_used():
    code = "import sys, lcpteach; print(*sys.modules); lcpteach.solver.solve, lcpteach.load"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded and not {"scipy", "matplotlib", "ipywidgets"} & set(loaded)


@pytest.mark.parametrize(
    "old, folder",
    [*lcpteach._MOVED.items(), ("commands.init", "classroom"), ("export.student", "classroom")],
)
def test_an_old_name_imports_the_same_module(old, folder):
    assert import_module(f"lcpteach.{old}") is import_module(f"lcpteach.{folder}.{old}")


def test_a_name_that_never_existed_fails_as_usual():
    assert not hasattr(lcpteach, "nothing")
    with pytest.raises(ModuleNotFoundError):
        import_module("lcpteach.commands.nothing")

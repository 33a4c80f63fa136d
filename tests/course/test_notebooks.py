"""What every committed notebook must look like. nbval runs them."""

import ast
import re

import nbformat
import pytest

from lcpcourse.saving import WIDGET_VIEW
from tools.course import ROOT, exercises, notebooks


@pytest.fixture(scope="module", params=notebooks(), ids=lambda path: path.stem)
def path(request):
    return request.param


@pytest.fixture(scope="module")
def cells(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    assert notebook.metadata.kernelspec.name == "python3"  # or JupyterLab would ask for a kernel
    return notebook.cells


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", [])]


def prose(cells):
    return "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def bound_names(source):
    """The names that a cell binds at its top level."""
    names = set()
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.FunctionDef):
            names.add(statement.name)
        elif isinstance(statement, ast.Assign):
            nodes = (node for target in statement.targets for node in ast.walk(target))
            names |= {node.id for node in nodes if isinstance(node, ast.Name)}
    return names


def test_is_stored_fully_run_with_no_error_or_dead_widget(cells):
    counts = [cell.execution_count for cell in cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))
    for output in outputs(cells):
        assert output.output_type != "error" and output.get("name") != "stderr"
        assert WIDGET_VIEW not in output.get("data", {})


def test_every_picture_has_alt_text_and_named_ones_are_in_figures(path, cells):
    pictures = [o.metadata["image/png"] for o in outputs(cells) if "image/png" in o.get("data", {})]
    assert len(pictures) >= 3
    assert all(len(picture["alt"].split()) >= 8 for picture in pictures)
    named = {f"{path.name[:2]}_{picture['name']}.png" for picture in pictures if "name" in picture}
    assert named and named == {file.name for file in (ROOT / "figures").glob(f"{path.name[:2]}_*")}


def test_no_lesson_cell_uses_what_an_exercise_defines(path, cells):
    students = set()
    for exercise in exercises([path]):
        if exercise.checks_itself:
            students |= bound_names(exercise.cells["exercise"].source)
            students |= bound_names(exercise.solution_code)
    for cell in cells:
        if cell.cell_type == "code" and "exercise" not in cell.metadata.get("tags", []):
            used = {
                node.id for node in ast.walk(ast.parse(cell.source)) if isinstance(node, ast.Name)
            }
            assert not used & students, cell.source


def test_mathematics_keeps_to_what_github_renders(cells):
    text = re.sub(r"```.*?```", "", prose(cells), flags=re.DOTALL)
    assert not re.findall(r"\\(?:operatorname|newcommand|label|eqref|ref|\||\{|\})(?![a-z])", text)


def test_links_lead_to_other_notebooks_and_to_the_next(path, cells):
    targets = set(re.findall(r"\]\((?!http)([^)#\s]+\.\w+)[^)]*\)", prose(cells)))
    names = [notebook.name for notebook in notebooks()]
    assert targets <= set(names)  # a student's copy of the course holds nothing else
    assert set(names[names.index(path.name) + 1 :][:1]) <= targets


def test_every_cell_says_where_it_goes_in_the_slides(cells):
    for cell in cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        assert kind in ("slide", "-", "notes", "skip"), cell.source

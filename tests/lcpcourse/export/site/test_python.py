"""The course's code in the site's Python. The tests share one kernel, in this order."""

import json
import re
import shutil
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

from lcpcourse.cli import main
from lcpcourse.saving import WIDGET_VIEW
from tests.lcpcourse.export.site.conftest import new_page
from tests.lcpcourse.export.site.steps import (
    download,
    restore,
    run_below,
    run_unseen,
    sources,
    stored,
    type_into,
    upload,
)
from tools.browser import NOTEBOOK, WIDGET
from tools.course import answer_all, exercises, notebooks
from tools.static_site import show_cell, static_host

pytestmark = pytest.mark.timeout(1800)
UNWATCHED = """
import gc, lcpteach.plots.figures
gc.set_threshold(50_000)  # as in tests/startup
lcpteach.plots.figures.STILL_DPI = 50
"""
OWN_CODE = """
from lcpcourse.exercises import check
def my_psi(a, b, mu):
    while True: pass
check("1.1", my_psi)
def my_psi(a, b, mu):
    from scipy.linalg import norm  # whose download must not count against the limit
    import numpy as np
    return a + b - np.sqrt(a * a + b * b + 2 * mu)
check("1.1", my_psi)
from lcpteach import load, solve
for name in ("mine.xlsx", "mine.npz"):
    print(solve(*load(name)).x.round(2))
try:
    load("new.mat")
except Exception as error:
    print(error)
"""


@pytest.fixture(scope="module")
def shared_kernel(browser, homework):
    """A page that has followed the book's link to a live widget, and its host."""
    with static_host(homework) as host, new_page(browser) as page:
        page.goto(host.url)
        page.locator("article").get_by_role("link", name="04 ·").click()
        page.get_by_role("link", name="the live notebook", exact=True).first.click()
        page.get_by_role("button", name="Run them").click()
        page.locator(WIDGET).wait_for()
        yield page, host


def test_from_the_book_to_a_slider_an_answer_and_its_later_use(shared_kernel, tmp_path):
    page, host = shared_kernel
    run_below(page)
    assert not [name for name in host.sent if re.search("scipy|openblas|openpyxl", name)]

    widget = show_cell(page, "algorithm_widget(").locator(WIDGET)
    outcome = widget.locator(".lcp-outcome")
    outcome.get_by_text("The run takes").click()
    widget.locator("[data-name=beta] input").press("Home")
    outcome.get_by_text("Step 0 fails").wait_for()
    before, start = outcome.inner_text(), widget.get_by_role("slider", name="the start")
    start.drag_to(widget.locator(".lcp-stage"), target_position={"x": 250, "y": 200})
    outcome.filter(has_not_text=before).wait_for()

    [jacobian] = [each for each in exercises(notebooks(["04"])) if each.number == "4.1"]
    type_into(page, "def my_jacobian", jacobian.solution_code)
    saved = stored(page, "04_algorithm.ipynb")
    assert jacobian.solution_code in sources(saved)
    assert WIDGET_VIEW not in json.dumps(saved)  # it would reopen as "model not found"
    # The answer was never run, so the kernel can know it only from the browser's storage.
    later_use = "from lcpcourse.exercises import my_parts\nmine = my_parts()"
    assert "Your own: jacobian" in run_unseen(page, [later_use])

    assert "04_algorithm.ipynb" in download(page, tmp_path / "ada.zip")
    marks = tmp_path / "marks.csv"
    assert main(["grade", str(tmp_path / "ada.zip"), "--exercises=4.1", "-o", str(marks)]) == 0
    assert marks.read_text("utf-8-sig").split() == ["student,4.1,total", "ada,1,1"]


def test_the_time_limit_uploads_and_late_imports(shared_kernel, tmp_path):
    page, host = shared_kernel
    book = openpyxl.Workbook()
    for row in [[2, 1, -1], [1, 2, -1]]:
        book.active.append(row)
    book.save(tmp_path / "mine.xlsx")
    np.savez(tmp_path / "mine.npz", M=np.eye(2), q=[-3.0, 1.0])
    (tmp_path / "new.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(512))
    upload(page, sorted(tmp_path.glob("*.*")))
    for file in tmp_path.glob("*.*"):
        page.locator(f"#filebrowser li[title^='Name: {file.name}']").wait_for()
    assert not [name for name in host.sent if re.search("scipy|openpyxl", name)]
    printed = run_unseen(page, [OWN_CODE])
    assert re.search(r"✗ Exercise 1.1.*still running.*✓ Exercise 1.1", printed, re.DOTALL), printed
    assert "[0.33 0.33]\n[3. 0.]" in printed and re.search("7.3.*browser", printed)


def test_every_notebook_runs_and_every_solution_passes(shared_kernel, tmp_path):
    page, _ = shared_kernel
    page.evaluate(f"""async () => {{  // keep the open notebook's kernel, and none of its work
        const {{ context, model }} = {NOTEBOOK};
        model.sharedModel.deleteCellRange(0, model.cells.length);
        await context.save();
        await context.rename("Untitled.ipynb");
    }}""")
    with ZipFile(tmp_path / "work.zip", "w") as archive:
        for path in notebooks():
            answer_all(copy := shutil.copyfile(path, tmp_path / path.name))
            archive.write(copy, path.name)
    assert restore(page, tmp_path / "work.zip").count("Restored") == len(notebooks())
    page.add_style_tag(content="body { display: none }")  # or each cell repaints the status bar
    run_unseen(page, [UNWATCHED])
    for path in notebooks():
        notebook = stored(page, path.name)["cells"]
        code = ["".join(cell["source"]) for cell in notebook if cell["cell_type"] == "code"]
        printed = run_unseen(page, code)
        for exercise in (each for each in exercises([path]) if each.checks_itself):
            assert f"✓ Exercise {exercise.number}" in printed, printed

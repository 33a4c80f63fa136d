"""The live site under a sub-path, in Chromium with every other host blocked."""

import json
import re
import shutil
from html import unescape
from zipfile import ZipFile

import nbformat
import pytest

from lcpcourse.cli import main
from lcpcourse.export import fetching
from lcpcourse.saving import WIDGET_VIEW
from tests.lcpcourse.export.site.steps import (
    cells,
    download,
    report,
    restore,
    run_below,
    sources,
    start_no_kernels,
    stored,
    type_into,
    visit,
    write_lesson,
)
from tools.browser import NOTEBOOK, WIDGET
from tools.course import exercises, notebooks
from tools.static_site import show_cell, static_host

pytestmark = pytest.mark.timeout(1800)


def test_from_the_book_to_a_slider_an_answer_and_its_later_use(homework, page, tmp_path):
    [jacobian] = [each for each in exercises(notebooks(["04"])) if each.number == "4.1"]
    with static_host(homework) as host:
        page.goto(host.url)
        page.locator("article").get_by_role("link", name="04 ·").click()
        page.get_by_role("link", name="the live notebook", exact=True).first.click()
        page.get_by_role("button", name="Run them").click()
        page.locator(WIDGET).wait_for()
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

        type_into(page, "def my_jacobian", jacobian.solution_code)
        visit(page, host, "05_convergence_theorem.ipynb")
        saved = stored(page, "04_algorithm.ipynb")
        assert jacobian.solution_code in sources(saved)
        assert WIDGET_VIEW not in json.dumps(saved)  # it would reopen as "model not found"
        type_into(page, "my_parts(", "from lcpcourse.exercises import my_parts\nmine = my_parts()")
        page.keyboard.press("Shift+Enter")
        page.get_by_text("Your own: jacobian").wait_for()

        assert "04_algorithm.ipynb" in download(page, tmp_path / "ada.zip")
    marks = tmp_path / "marks.csv"
    assert main(["grade", str(tmp_path / "ada.zip"), "--exercises=4.1", "-o", str(marks)]) == 0
    assert marks.read_text("utf-8-sig").split() == ["student,4.1,total", "ada,1,1"]


def test_chapters_and_stills_link_to_their_live_notebooks(homework):
    for path in notebooks():
        notebook = nbformat.read(path, as_version=4)
        code = (cell for cell in notebook.cells if cell.cell_type == "code")
        widgets = [cell for cell in code if "_widget(" in cell.source and cell.outputs]
        book, link = (homework / f"{path.stem}.html").read_text("utf-8"), f"?path={path.name}"
        deck = (homework / "slides" / f"{path.stem}.html").read_text("utf-8")
        assert f'{link}"' in book
        for cell in widgets:
            assert f'{link}&amp;cell={cell.id}"' in book
            is_shown = cell.metadata.slideshow.slide_type not in ("skip", "notes")
            assert (f"{link}&amp;cell={cell.id}" in deck) == is_shown


def test_no_solution_is_anywhere_in_the_homework(homework):
    def squeezed(text):
        return re.sub(r"<[^<>]*>|\\n|\W", "", unescape(text))

    texts = []
    for file in homework.rglob("*"):
        if file.name.startswith(("lcpteach-", "bytecode-")):
            with ZipFile(file) as archive:
                assert not [name for name in archive.namelist() if name.endswith(".ipynb")]
                names = (name for name in archive.namelist() if name.startswith("lcp"))
                texts += [archive.read(name).decode(errors="ignore") for name in names]
        elif file.suffix == ".ipynb" and file.parent.name == "files":
            texts += [cell.source for cell in nbformat.read(file, as_version=4).cells]
        elif file.suffix == ".html" or file.name == "searchindex.js":
            texts.append(file.read_text("utf-8"))
    everything = squeezed(re.sub(r"base64,[\w+/=]+", "", "\n".join(texts)))
    for exercise in exercises():
        hint, solution = (exercise.cells[tag].source for tag in ("hint", "solution"))
        assert squeezed(hint.partition("</summary>")[2]) in everything
        paragraphs = re.sub(r"```.*?```|\$\$.*?\$\$", "\n\n", solution, flags=re.S).split("\n\n")
        pieces = [squeezed(each) for each in paragraphs if len(each) > 80]
        pieces += [squeezed(exercise.solution_code)] if exercise.checks_itself else []
        assert pieces and not [piece for piece in pieces if piece in everything], exercise.number


def test_work_outlives_republishing_and_moves_to_another_browser(
    small_site, pyodide, page, tmp_path, monkeypatch
):
    source, site, work = tmp_path / "source", tmp_path / "site", tmp_path / "work.zip"
    write_lesson(source, "First edition.")
    shutil.copytree(small_site, site)
    files = site / "live" / "files"
    assert (files / "02_b.ipynb").read_bytes() == (source / "02_b.ipynb").read_bytes()
    assert (files / "data" / "given.txt").is_file() and not (files / "marks.csv").exists()
    start_no_kernels(page)
    with static_host(site) as host:
        visit(page, host, "01_a é.ipynb")
        type_into(page, "answer", "answer = 'μ'")
        download(page, work)

        write_lesson(source, "Second edition.")
        with static_host(pyodide or fetching.CACHE) as mirror:  # this export fetches its Pyodide
            monkeypatch.setattr(fetching, "RELEASE", mirror.url)
            monkeypatch.setattr(fetching, "CACHE", tmp_path / "cache")
            monkeypatch.setenv("no_proxy", "127.0.0.1")
            monkeypatch.setenv("CHROMIUM", "none")
            assert main(["export", "site", "--no-pdf", f"--from={source}", f"-o{site}"]) == 0
        assert "pyodide.asm.wasm" in mirror.sent
        page.reload()
        page.wait_for_function(f"{NOTEBOOK}?.context?.isReady")
        assert cells(page)[1]["source"] == "answer = 'μ'"
        page.get_by_role("button", name="Get the new version").click()
        assert "Kept your 01_a é.ipynb" in report(page)
        old, new, unopened = (
            sources(stored(page, f"{name}.ipynb"))
            for name in ("01_a é", "01_a é_new_version", "02_b")
        )
        assert "First" in old[0] and "Second" in new[0] and "Second" in unopened[0]
        assert old[1] == "answer = 'μ'" and old[1] in new

        type_into(page, "answer", "answer = 'new'")
        page.evaluate(f"""async () => {{
            const {{ context, model }} = {NOTEBOOK}, saving = context.save();
            await new Promise(resolve => setTimeout(resolve));
            model.cells.get(1).sharedModel.source = "answer = 'newer'";  // while it is saving
            await saving;
        }}""")
        assert "Kept your" in restore(page, work)
        assert stored(page, "01_a é.ipynb")["cells"][1]["source"] == "answer = 'newer'"
        assert "μ" in "".join(stored(page, "01_a é_restored.ipynb")["cells"][1]["source"])

    with static_host(site, "/elsewhere/") as host:  # another address, so nothing is stored
        visit(page, host, "01_a é.ipynb")
        assert restore(page, work) == "Restored 01_a é.ipynb."
        assert cells(page)[1]["source"] == "answer = 'μ'"
        page.get_by_role("button", name="Get the new version").wait_for()


@pytest.mark.parametrize(("width", "least"), [(390, 340), (820, 620), (1180, 900)])
def test_a_narrow_screen_opens_on_the_lesson(homework, page, width, least):
    page.set_viewport_size({"width": width, "height": 800})
    page.context.route("**/static/pyodide/**", lambda route: route.abort())
    with static_host(homework) as host:
        page.route("**/tex-chtml-full.js?*", lambda route: route.fulfill(body=""))  # for speed
        page.goto(f"{host.url}04_algorithm.html")
        page.get_by_role("link", name="Open this chapter as a live notebook").click()
        page.wait_for_selector(".jp-Notebook h1:has-text('04 ·')")
        page.wait_for_selector(".Toastify__toast")
        page.wait_for_selector("#jupyterlab-splash", state="detached")
        page.wait_for_selector("#filebrowser", state="hidden")
        assert page.locator(".jp-MarkdownOutput").first.bounding_box()["width"] >= least
        assert "\n," not in page.locator(".jp-OutputArea-output").first.inner_text()

"""The live site under a sub-path, in Chromium with every other host blocked."""

import re
import shutil
from html import unescape
from zipfile import ZipFile

import nbformat
import pytest

from lcpcourse.cli import main
from lcpcourse.export import fetching
from tests.lcpcourse.export.site.steps import (
    cells,
    download,
    report,
    restore,
    sources,
    start_no_kernels,
    stored,
    type_into,
    visit,
    write_lesson,
)
from tools.browser import NOTEBOOK, lab_command
from tools.course import exercises, notebooks
from tools.static_site import static_host

pytestmark = pytest.mark.timeout(1800)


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


def test_a_narrow_screen_opens_on_the_lesson(homework, page):
    def assert_reads_well(least_width):
        page.wait_for_selector(".jp-Notebook h1:has-text('04 ·')")
        page.wait_for_selector("#filebrowser", state="hidden")
        assert page.locator(".jp-MarkdownOutput").first.bounding_box()["width"] >= least_width
        assert "\n," not in page.locator(".jp-OutputArea-output").first.inner_text()

    page.set_viewport_size({"width": 390, "height": 800})
    start_no_kernels(page)
    with static_host(homework) as host:
        page.route("**/tex-chtml-full.js?*", lambda route: route.fulfill(body=""))  # for speed
        page.goto(f"{host.url}04_algorithm.html")
        page.get_by_role("link", name="Open this chapter as a live notebook").click()
        page.wait_for_selector(".Toastify__toast")
        page.wait_for_selector("#jupyterlab-splash", state="detached")
        assert_reads_well(340)
        for width, least_width in [(820, 620), (1180, 900)]:
            page.evaluate(f"{NOTEBOOK}.dispose()")
            page.set_viewport_size({"width": width, "height": 800})
            lab_command(page, "filebrowser:activate")
            page.locator("#filebrowser li[title^='Name: 04_']").dblclick()
            assert_reads_well(least_width)

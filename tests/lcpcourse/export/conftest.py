"""A two-notebook course to export, and a browser that notes every request it cannot meet."""

from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

from lcpcourse.cli import main
from lcpcourse.export.toolchain import why_no_chromium, why_no_extra
from tools.browser import chromium_page


def run_export(*words):
    """Return the exit code of `lcpteach export`. A thread can hold only one Playwright."""
    with ThreadPoolExecutor() as threads:
        return threads.submit(main, ["export", *map(str, words)]).result()


def cell(source, slide="skip", *tags, outputs=None):
    """A code cell if it has `outputs`, or else a Markdown cell."""
    metadata = {"slideshow": {"slide_type": slide}, "tags": list(tags)}
    if outputs is None:
        return new_markdown_cell(source, metadata=metadata)
    return new_code_cell(source, metadata=metadata, outputs=outputs, execution_count=1)


def folded(summary, text):
    return f"<details>\n<summary>{summary}</summary>\n\n{text}\n\n</details>"


def save(file, cells):
    file.parent.mkdir(exist_ok=True)
    nbformat.write(new_notebook(cells=cells), file)


def write_sample(folder):
    file = BytesIO()
    Image.new("RGB", (620, 380), "teal").save(file, "png")
    png = b64encode(file.getvalue()).decode()
    html = f'<img alt="A teal box" width="620" src="data:image/png;base64,{png}">'
    picture = new_output("display_data", {"text/html": html, "image/png": png})
    plain = new_output("display_data", {"text/plain": "<Figure>", "image/png": png})
    first = [
        cell("# 01 · Kinks\n\nIs $a_1 * b_1 < a_2 * b_2$? It costs \\$5.", "slide"),
        cell("Say that $\\mu \\gt 0$.", "notes"),
        cell("raise SystemExit('an export runs nothing')", outputs=[]),
        cell(
            "## 1. A formula\n\n$$\n\\begin{aligned} a &= b \\\\ c &= d \\end{aligned}\n$$", "slide"
        ),
        cell("This line joins it.", "-"),
        cell("kink_widget()", "slide", outputs=[picture]),
        cell("print(6 * 7)", "slide", "show-code", outputs=[new_output("stream", text="42\n")]),
        cell("### Exercise 1.1: Roots\n\nFind them."),
        cell("*Your answer: double-click to write here.*", "skip", "exercise"),
        cell(folded("Hint", "Think of a heliotrope."), "skip", "hint"),
        cell(folded("Solution", "The marmalade is $\\sqrt{2}$."), "skip", "solution"),
        cell("print('quince')", "-", "solution", outputs=[new_output("stream", text="quince\n")]),
        cell("On to [the end](02_caf%C3%A9%20noir.ipynb#2.-The-end-(at-last)). `[a](b.ipynb)`"),
    ]
    printed = new_output("stream", text="A lighthouse.\n")
    options = [
        folded("(a) A cherry", "**No.** It is a drupe."),
        folded("(b) A pear", "**Yes.** It is a pome, with $5$ seeds."),
        folded("(c) A plum", "**No.** It has a stone."),
    ]
    second = [
        cell("# 02 · Café\n\nBack to [kinks](01_kinks.ipynb).", "slide"),
        cell("plot()", "slide", outputs=[plain]),
        cell("## 2. The end (at last)\n\nA zeppelin. ![A photograph](photo.png)", "slide"),
        cell("\n\n".join(["**Checkpoint.** Which fruit?", *options]), "-", "checkpoint"),
        cell(folded("What you should have seen", "A rainbow."), "skip", "reveal"),
        cell(folded("Aside: a misprint", "An erratum."), "skip", "aside"),
        cell("# Figure: a <b>*bold*</b> one\nscaffolding()", outputs=[printed]),
    ]
    second[-1].metadata["jupyter"] = {"source_hidden": True}
    save(folder / "01_kinks.ipynb", first)
    save(folder / "02_café noir.ipynb", second)
    (folder / "photo.png").write_bytes(file.getvalue())
    return folder


@pytest.fixture
def sample(tmp_path):
    return write_sample(tmp_path / "my cóurse")


@pytest.fixture
def add_notebook(sample):
    """Add a notebook to the sample, with a slide for each piece of Markdown."""
    return lambda name, *slides: save(sample / name, [cell(text, "slide") for text in slides])


@pytest.fixture
def output(tmp_path):
    return tmp_path / "óut put"


@pytest.fixture
def export(sample, output):
    """Run `lcpteach export` on the sample, and return its exit code."""
    return lambda kind, *words: run_export(kind, "--from", sample, "-o", output, *words)


@pytest.fixture(scope="session")
def extra():
    if reason := why_no_extra():
        pytest.skip(reason)


@pytest.fixture(scope="session")
def chromium(extra):
    if reason := why_no_chromium():
        pytest.skip(reason)


@pytest.fixture(scope="session")
def sample_book(chromium, tmp_path_factory):
    source, book = write_sample(tmp_path_factory.mktemp("sample")), tmp_path_factory.mktemp("book")
    assert run_export("book", "--from", source, "-o", book, "--paper=a4") == 0
    return book


@pytest.fixture(scope="module")
def browser(chromium):
    with chromium_page() as page:
        yield page.context.browser


@pytest.fixture
def page(browser):
    """A page with no network, which fails its test if it asks for any, lacks a file or crashes."""
    failures = []

    def requested(request):
        if not request.url.startswith(("file:", "data:", "blob:")):
            failures.append(f"needs the network: {request.url}")

    def failed(request):
        if "ABORTED" not in request.failure:  # as a request is when the reader moves on
            failures.append(f"{request.failure}: {request.url}")

    with browser.new_page(viewport={"width": 1280, "height": 720}, offline=True) as page:
        page.context.on("request", requested)
        page.context.on("requestfailed", failed)
        page.on("pageerror", lambda error: failures.append(f"script error: {error}"))
        page.set_default_timeout(60_000)
        yield page
    assert not failures

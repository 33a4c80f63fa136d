"""The course as a student meets it: real JupyterLab, in Chromium, on a 1366 × 768 screen."""

import re
import shutil
from functools import partial

import nbformat
import pytest

from tools import browser
from tools.course import ROOT, notebooks

pytestmark = pytest.mark.skipif(
    bool(browser.why_no_browser()), reason=str(browser.why_no_browser())
)

FAULTS = r"""() => {
    const notebook = document.querySelector('.jp-NotebookPanel:not(.lm-mod-hidden) .jp-Notebook');
    const all = selector => [...notebook.querySelectorAll(selector)];
    all('details').forEach(details => { details.open = true });
    const prose = all('.jp-RenderedMarkdown').map(cell => {
        const copy = cell.cloneNode(true);
        copy.querySelectorAll('mjx-container, code, pre').forEach(part => part.remove());
        return copy.textContent;
    });
    const report = (kind, elements) => elements.map(e => `${kind}: ${e.textContent.slice(0, 80)}`);
    return [
        ...prose.flatMap(text => text.match(/.{0,30}(\$|\\[a-zA-Z]+|\*\*).{0,30}/g) ?? []),
        ...report('bad LaTeX', all('mjx-merror, mjx-mtext[style*="red"]')),
        ...report('too wide', all('mjx-container[display] > mjx-math').filter(
            math => math.offsetWidth > math.closest('.jp-RenderedMarkdown').clientWidth)),
        ...report('no alt text', all('img').filter(image => !(image.alt || image.title))),
        ...report('blank picture', all('img').filter(image => !image.naturalWidth)),
        ...report('error', all('[data-mime-type="application/vnd.jupyter.stderr"]')),
        ...report('widget error', all('.jp-OutputArea-output').filter(output =>
            /model not found|Error displaying widget|Loading widget/.test(output.textContent))),
        ...report('taller than the screen', all('.lcp-explorer').filter(
            widget => widget.offsetHeight > notebook.parentElement.clientHeight)),
    ];
}"""

AFRESH = """
import ipywidgets, PIL.Image, lcpteach.plots.figures
ipywidgets.Widget.close_all()
# nbval paints these same figures, and here they are only counted.
lcpteach.plots.figures.pixels = lambda _, blank=PIL.Image.new("RGB", (620, 380)): blank
%reset -f
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return shutil.copytree(ROOT / "notebooks", tmp_path_factory.mktemp("lab") / "course")


@pytest.fixture(scope="module")
def page(folder):
    with browser.jupyter_lab(folder) as url, browser.chromium_page() as page:
        page.goto(url.replace("/tree/{}", ""))
        page.wait_for_selector(".jp-Launcher")
        yield page


@pytest.fixture(scope="module")
def kernel(page):
    """One kernel for all the notebooks. nbval gives each a new one."""
    return page.evaluate_handle(  # widgets talk to the notebook's connection, and not to this one
        "jupyterapp.serviceManager.kernels.startNew({name: 'python3'}, {handleComms: false})"
    )


@pytest.fixture
def open_notebook(page, kernel):
    def opened(name):
        browser.lab_command(
            page, "docmanager:open", path=name, kernel=kernel.evaluate("k => k.model")
        )
        browser.wait_for_notebook(page, name)
        page.wait_for_selector("mjx-container", state="attached")
        return page

    assert browser.execute(kernel, AFRESH) == "ok"
    yield opened
    page.evaluate(f"{browser.NOTEBOOK}.dispose()")


def faults(page):
    """What is wrong with the page once it has had time to typeset its last formula."""
    for _ in range(30):
        if not (found := page.evaluate(FAULTS)):
            break
        page.wait_for_timeout(500)
    return found


@pytest.mark.parametrize("path", notebooks(), ids=lambda path: path.stem)
def test_reads_cleanly_unrun_and_run_and_answers_the_keyboard(path, open_notebook):
    page = open_notebook(path.name)
    text = path.read_text(encoding="utf-8")
    stored = text.count('"<img alt=')
    page.wait_for_function(f"document.querySelectorAll('.jp-OutputArea img').length == {stored}")
    assert faults(page) == []

    browser.run_all(page)
    assert faults(page) == []
    widgets = page.locator(browser.WIDGET).all()
    assert page.locator(".jp-OutputArea img").count() + len(widgets) == stored
    assert len(widgets) == len(re.findall(r'^ *"\w+_widget\(', text, re.MULTILINE))
    for widget in widgets:
        before = widget.locator("svg").last.inner_html()
        handles = widget.locator(".lcp-handle:visible")  # one notch of σ₁ may leave a run as it is
        control = (handles if handles.count() else widget.locator("input[type=range]")).first
        browser.settled(widget, partial(control.press, "ArrowLeft"))
        assert widget.locator("svg").last.inner_html() != before


def test_run_all_passes_a_students_error_and_the_fault_finder_sees_it(open_notebook, folder):
    notebook = nbformat.read(folder / "01_smoothing_function.ipynb", as_version=4)
    notebook.cells = [cell for cell in notebook.cells if "raises-exception" in str(cell.metadata)]
    notebook.cells[0].source = "def my_psi(:"
    notebook.cells.append(nbformat.v4.new_markdown_cell(r"$\nonsense$ and $x"))
    notebook.cells.append(nbformat.v4.new_code_cell("print('reached', 'the end')"))
    nbformat.write(notebook, folder / "broken.ipynb")
    page = open_notebook("broken.ipynb")
    page.evaluate("window.jupyterapp.commands.execute('notebook:run-all-cells')")
    page.get_by_text("reached the end").wait_for()
    found = " ".join(page.evaluate(FAULTS))
    assert "error:" in found and "bad LaTeX" in found and "$x" in found

"""What a student does on the live site, in Chromium."""

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.browser import NOTEBOOK, lab_command
from tools.static_site import show_cell, wait_for_kernel

NO_KERNELS = """window.Worker = class extends Worker {
    constructor(url) { super(String(url).endsWith("lcpteach/worker.js") ? url : "data:,") }
}"""
# JupyterLab lays out the cells that are not in view whenever it is idle.
NO_IDLE_WORK = "window.requestIdleCallback = () => 0"
# A spinner would be painted sixty times a second, for as long as a kernel works.
STILL_SPINNERS = """document.head.insertAdjacentHTML(
    "beforeend", "<style>* { animation-iteration-count: 1 !important }</style>")"""


def visit(page, host, name):
    page.goto(f"{host.url}live/lab/index.html?path={name}")
    page.wait_for_function(f"{NOTEBOOK}?.sessionContext?.session")


def cells(page):
    return page.evaluate(f"{NOTEBOOK}.content.model.toJSON().cells")


def sources(notebook):
    return ["".join(cell["source"]) for cell in notebook["cells"]]


def stored(page, name):
    get = "name => jupyterapp.serviceManager.contents.get(name, {content: true})"
    return page.evaluate(get, name)["content"]


def run_below(page):
    """Run the rest of the open notebook. All its cells must then have run, with no complaint."""
    lab_command(page, "notebook:run-all-below")
    outputs = [output for cell in cells(page) for output in cell.get("outputs", [])]
    assert not complaints(outputs)
    assert all(each["execution_count"] for each in cells(page) if each["cell_type"] == "code")


def run_unseen(page, code_cells):
    """Run cells in the open notebook's kernel, with no variable set; return what they print."""
    execute = f"""async (code) => {{
        const {{ kernel }} = {NOTEBOOK}.sessionContext.session;
        const [running, outputs] = [kernel.requestExecute({{ code }}), []];
        running.onIOPub = ({{ content }}) => outputs.push(content);
        return [(await running.done).content.status, outputs];
    }}"""
    wait_for_kernel(page)
    printed = ""
    for code in ["%reset -f", *code_cells]:
        status, outputs = page.evaluate(execute, code)
        assert status == "ok" and not complaints(outputs), (code, complaints(outputs))
        printed += "".join(output.get("text", "") for output in outputs)
    return printed


def complaints(outputs):
    return [each for each in outputs if "evalue" in each or each.get("name") == "stderr"]


def start_no_kernels(page):
    """For a test that runs no cell: start no kernel, and lay out only the cells that it looks at.

    Our menu's commands still have Python.
    """
    page.add_init_script(f"{NO_KERNELS}; {NO_IDLE_WORK}")


def type_into(page, holding, text):
    """Replace a cell's code, and wait until the site has saved it unasked."""
    show_cell(page, holding).locator(".cm-content").click()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(text)
    page.wait_for_function(f"{NOTEBOOK}.context.model.dirty")
    page.wait_for_function(f"!{NOTEBOOK}.context.model.dirty")


def file_menu(page, label):
    page.get_by_role("menuitem", name="File", exact=True).click()
    page.get_by_role("menuitem", name=label).click()


def report(page):
    page.wait_for_selector("dialog button:enabled")
    text = page.inner_text("dialog p")
    page.click("dialog button")
    return text


def restore(page, file):
    with page.expect_file_chooser() as chooser:
        file_menu(page, "Restore my work")
    chooser.value.set_files(file)
    return report(page)


def upload(page, files):
    with page.expect_file_chooser() as chooser:
        page.locator("#filebrowser").get_by_title("Upload Files").first.click()
    chooser.value.set_files(files)


def download(page, file):
    with page.expect_download() as started:
        file_menu(page, "Download my work")
    started.value.save_as(file)
    return report(page)


def write_lesson(folder, remark):
    cells = [
        new_markdown_cell(f"### Exercise 1.1: Guess\n\n{remark}", id="title"),
        new_code_cell('answer = ...\nopen("data/given.txt").read()', id="task"),
    ]
    cells[1].metadata.tags = ["exercise"]
    cells[1].execution_count = 1
    (folder / "data").mkdir(parents=True, exist_ok=True)
    (folder / "data" / "given.txt").write_text("7")
    (folder / "marks.csv").write_text("private")
    for name in ("01_a é.ipynb", "02_b.ipynb"):
        nbformat.write(new_notebook(cells=cells), folder / name)

"""Drive a real JupyterLab in Chromium, for the browser tests and the widget benchmark."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

import nbformat

from lcpcourse.commands.lab import QUIET_WIDGETS
from lcpcourse.export.toolchain import chromium_path
from lcpcourse.saving import WIDGET_VIEW

LAB_SETTINGS: dict[str, dict[str, Any]] = {
    "notebook-extension/tracker": {"windowingMode": "none"},  # keep every cell in the page
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}
OLD_LAB = [*map(int, version("jupyterlab").split(".")[:2])] < [4, 5]
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
WIDGET = ".lcp-explorer[data-frames]"  # one of the course's widgets, once it shows a picture
# Each new page would optimize the same scripts at length, and close before that has paid.
LESS_OPTIMIZING = (
    "--js-flags=--max-optimized-bytecode-size=0"
    " --no-wasm-inlining --no-wasm-loop-unrolling --no-wasm-loop-peeling"
)


def why_no_browser() -> str | None:
    """Say what is missing for a browser test, or None if nothing is."""
    if not find_spec("playwright"):
        return "Playwright is not installed: pip install -r requirements-dev.txt"
    return None if chromium_path() else "Chromium is not on PATH, and CHROMIUM does not name it"


@contextmanager
def chromium_page(
    width: int = 1366, height: int = 768, *, timed: bool = False, **options: Any
) -> Iterator[Any]:
    """Yield a Playwright page in headless Chromium. `options` go to `Browser.new_page`.

    A page that is `timed` compiles its scripts as a student's would.
    """
    from playwright.sync_api import sync_playwright

    # The shell has the same engine, and does not build a browser's menus for each new window.
    shell = None if os.environ.get("CHROMIUM") else shutil.which("chromium-headless-shell")
    flags = ["--disable-gpu", "--disable-quic", *([] if timed else [LESS_OPTIMIZING])]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shell or chromium_path(), args=flags)
        page = browser.new_page(viewport={"width": width, "height": height}, **options)
        page.set_default_timeout(120_000)
        yield page
        browser.close()


@contextmanager
def jupyter_lab(
    folder: Path, command: Sequence[str] = ("jupyterlab", QUIET_WIDGETS), *, every_cell: bool = True
) -> Iterator[str]:
    """Serve `folder` on loopback with `python -m COMMAND`; yield a URL with {} for a file name.

    Without `every_cell`, JupyterLab lays out only the cells in view, as it does for a student.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch, token = Path(name), secrets.token_hex(16)
        for plugin, settings in LAB_SETTINGS.items():
            if "windowingMode" in settings and not every_cell:
                continue
            file = scratch / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(settings))
        environment = os.environ | {
            "JUPYTER_TOKEN": token,
            "JUPYTER_RUNTIME_DIR": str(scratch),
            "JUPYTER_DATA_DIR": str(scratch / "data"),
            "JUPYTERLAB_SETTINGS_DIR": str(scratch / "settings"),
            "JUPYTERLAB_WORKSPACES_DIR": str(scratch / "workspaces"),
        }
        flags = ["--no-browser", "--allow-root", "--port=0", "--expose-app-in-browser"]
        with (scratch / "log").open("w") as log:
            server = subprocess.Popen(
                [sys.executable, "-m", *command, *flags], cwd=folder, env=environment, stderr=log
            )
        try:
            yield f"{_wait_for_url(server, scratch)}lab/tree/{{}}?reset&token={token}"
        finally:
            server.terminate()
            server.wait(60)


def open_notebook(page: Any, url: str, name: str) -> None:
    """Load JupyterLab with one notebook open, and wait for its kernel."""
    page.goto(url.format(quote(name)))
    wait_for_notebook(page, name)


def wait_for_notebook(page: Any, name: str) -> None:
    """Wait until this notebook is in front, with its kernel idle."""
    page.wait_for_function(
        f"name => {NOTEBOOK}?.context?.path === name"
        f" && {NOTEBOOK}.sessionContext.session?.kernel?.status === 'idle'",
        arg=name,
    )
    page.wait_for_selector("#jupyterlab-splash", state="detached")


def lab_command(page: Any, command: str, **arguments: Any) -> None:
    """Run one of JupyterLab's commands to its end."""
    page.evaluate(
        "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }",
        [command, arguments],
    )


def execute(kernel: Any, code: str) -> str:
    """Run code in a kernel, given a handle to it, and return the status: "ok" or "error"."""
    return kernel.evaluate(
        "async (kernel, code) => (await kernel.requestExecute({ code }).done).content.status", code
    )


def run_all(page: Any) -> None:
    """Run every cell, and wait until each widget shows its picture."""
    lab_command(page, "notebook:run-all-cells")
    page.wait_for_function(
        f"""() => {{
            const models = {NOTEBOOK}.content.model.toJSON().cells.flatMap(c => c.outputs ?? [])
                .filter(o => o.data?.['image/png'] && o.data['{WIDGET_VIEW}']);
            return document.querySelectorAll('{WIDGET}').length >= models.length;
        }}"""
    )


def write_notebook(path: Path, *sources: str) -> None:
    """Write a notebook of code cells, which may import from tools/."""
    sources = (f"import sys; sys.path.append({str(Path(__file__).parents[1])!r})", *sources)
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), path)


def center(locator: Any) -> tuple[float, float]:
    """Return the middle of an element on the screen."""
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def settled(widget: Any, act: Callable[[], object]) -> None:
    """Act on one of the course's widgets, and wait until it has drawn all that was asked."""
    before = widget.get_attribute("data-frames")
    act()
    widget.page.wait_for_function(
        "([widget, before]) => widget.dataset.frames !== before && widget.ariaBusy === 'false'",
        arg=[widget.element_handle(), before],
    )


def _wait_for_url(server: subprocess.Popen, scratch: Path) -> str:
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        for file in scratch.glob("jpserver-*.json"):
            with suppress(ValueError, OSError):  # it may be half written, or not yet listening
                address = json.loads(file.read_text())
                socket.create_connection((address["hostname"], address["port"])).close()
                return address["url"]
        time.sleep(0.1)
    raise RuntimeError(f"JupyterLab did not start:\n{(scratch / 'log').read_text()}")

"""One short journey in Firefox and in WebKit, whose builds from Linux Playwright cannot drive."""

import json
import os
import shutil
import subprocess
import time
from base64 import b64decode
from contextlib import contextmanager
from io import BytesIO
from zipfile import ZipFile

import pytest

from tests.lcpcourse.export.site.steps import NO_IDLE_WORK, NO_KERNELS, STILL_SPINNERS, sources
from tools.browser import NOTEBOOK, WIDGET
from tools.static_site import static_host

pytestmark = pytest.mark.timeout(1800)
NAME = "04_algorithm"
WEBKIT_SETTINGS = {
    "WEBKIT_DISABLE_COMPOSITING_MODE": "1",
    "JSC_useFTLJIT": "0",  # as LESS_OPTIMIZING in tools/browser.py
    "JSC_useOMGJIT": "0",
}


class Tab:
    """The three commands of WebDriver that the journey needs, whichever client sends them."""

    def __init__(self, goto, execute_async, perform):
        self.goto, self._execute_async, self._perform = goto, execute_async, perform

    def run(self, body):
        result = self._execute_async(f"""const done = arguments[arguments.length - 1];
            const $ = (selector) => document.querySelector(selector), panel = {NOTEBOOK};
            (async () => {{ {body} }})()
                .then(value => done({{ value: value ?? null }}))
                .catch(error => done({{ error: String(error) }}));""")
        assert "error" not in result, result
        return result["value"]

    def until(self, expression):
        deadline = time.monotonic() + 400
        while not self.run(f"return Boolean({expression})"):
            assert time.monotonic() < deadline, expression
            time.sleep(0.2)

    def drag(self, element, dx=0, dy=0):
        """Press the mouse on an element, move it, and let go. With no move, that is a click."""
        x, y = self.run(f"""const box = {element}.getBoundingClientRect();
            return [box.x + box.width / 2, box.y + box.height / 2].map(Math.round)""")
        start = {"type": "pointerMove", "x": x, "y": y}
        end = {"type": "pointerMove", "x": x + dx, "y": y + dy, "duration": 100}
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self._perform([{"type": "pointer", "id": "mouse", "actions": [start, down, end, up]}])

    def type(self, text):
        keys = [{"type": kind, "value": key} for key in text for kind in ("keyDown", "keyUp")]
        self._perform([{"type": "key", "id": "keys", "actions": keys}])

    def show(self, text):
        self.run(f"""const notebook = panel.content;
            notebook.activeCellIndex = notebook.widgets.findIndex(({{ model }}) =>
                model.type === "code" && model.sharedModel.source.includes("{text}"));
            await notebook.scrollToItem(notebook.activeCellIndex, "start")""")


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"no {names[0]}")


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def firefox(folder):
    marionette = pytest.importorskip("marionette_driver.marionette")
    (folder / "user.js").write_text('user_pref("marionette.port", 0);')
    flags = ["--headless", "--marionette", "--no-remote", "--profile", folder]
    with running(program("firefox-esr", "firefox"), *flags) as process:
        port = folder / "MarionetteActivePort"
        while not (port.exists() and port.read_text()):
            assert process.poll() is None
            time.sleep(0.1)
        client = marionette.Marionette("127.0.0.1", int(port.read_text()))
        client.start_session({"timeouts": {"script": 400_000}})
        client.set_window_rect(width=1366, height=900)
        yield Tab(
            client.navigate,
            lambda script: client.execute_async_script(script, sandbox=None),
            lambda actions: client.actions.perform(actions),
        )
        client.delete_session()


@contextmanager
def webkit(_folder):
    webdriver = pytest.importorskip("selenium.webdriver")
    screen = ["-displayfd", "1", "-screen", "0", "1400x1000x24", "-nolisten", "tcp"]
    with running(program("Xvfb"), *screen, stdout=subprocess.PIPE) as xvfb:
        display = f":{int(xvfb.stdout.readline())}"
        variables = os.environ | WEBKIT_SETTINGS | {"DISPLAY": display}
        service = webdriver.WebKitGTKService(program("WebKitWebDriver"), env=variables)
        with webdriver.WebKitGTK(service=service) as client:
            client.set_script_timeout(400)
            client.set_window_size(1366, 900)
            yield Tab(
                client.get,
                client.execute_async_script,
                lambda actions: client.execute("actions", {"actions": actions}),
            )


@pytest.mark.parametrize("start", [firefox, webkit])
def test_a_students_journey(homework, tmp_path, start):
    def open_live(*economies):
        tab.goto(f"{host.url}live/lab/index.html?path={NAME}.ipynb")
        tab.run(";".join([STILL_SPINNERS, NO_IDLE_WORK, *economies]))
        tab.until("panel?.context?.isReady && !$('#jupyterlab-splash')")
        tab.until("$('.Toastify__toast, dialog button:enabled')")
        tab.run("$('dialog button')?.click()")  # a driven browser may be a private one

    with static_host(homework) as host, start(tmp_path) as tab:
        tab.goto(f"{host.url}01_smoothing_function.html")
        recorded = "$('.recorded[data-widget=smoothing_widget]')"
        tab.run(f"{recorded}.scrollIntoView({{ behavior: 'instant', block: 'center' }})")
        tab.until(f"{recorded}.querySelector('{WIDGET}')")
        outcome = f"{recorded}.querySelector('.lcp-outcome').textContent"
        before = json.dumps(tab.run(f"return {outcome}"))
        button = f"{recorded}.querySelector('.lcp-buttons button:not([aria-pressed=true])')"
        tab.run(f"{button}.scrollIntoView({{ behavior: 'instant', block: 'center' }})")
        tab.drag(button)
        tab.until(f"{outcome} !== {before}")

        open_live()
        tab.until("panel.sessionContext.session?.kernel")
        tab.show("_widget(")
        tab.run("await window.jupyterapp.commands.execute('notebook:run-all-above')")
        tab.show("_widget(")
        tab.run("await window.jupyterapp.commands.execute('notebook:run-cell')")
        cell = tab.run("return panel.content.activeCell.model.toJSON()")
        assert "widget-view" in str(cell["outputs"]), str(cell)[:1000]
        tab.show("_widget(")
        widget = f"$('.jp-mod-active {WIDGET}')"
        tab.until(f"{widget}?.ariaBusy === 'false'")
        before = tab.run(f"return {widget}.dataset.frames")
        tab.drag(f"{widget}.querySelector('[role=slider]')", 30, 10)
        tab.until(f"{widget}.dataset.frames !== '{before}'")

        # Safari alone goes without the feature that crashes on an iPad.
        code = "import pyodide_js; assert pyodide_js._module._PyEM_CountArgsPtr"
        reply = tab.run(f"""const {{ kernel }} = panel.sessionContext.session;
            return (await kernel.requestExecute({{ code: "{code}" }}).done).content""")
        assert ("AssertionError" in reply.get("ename", "")) == (start is webkit), reply
        assert reply["status"] == "ok" or start is webkit, reply

        tab.show("def my_jacobian")
        tab.run("panel.content.activeCell.model.sharedModel.source = ''")
        tab.drag("$('.jp-Cell.jp-mod-active .cm-content')")
        tab.type("answer=42")
        tab.until("panel.model.toString().includes('answer=42') && !panel.model.dirty")
        tab.run("await panel.context.save()")
        open_live(NO_KERNELS)
        assert "answer=42" in sources(tab.run("return panel.model.toJSON()"))

        # Take the zip where the browser would, as WebKit's asks in a window that nothing can drive.
        zipped = tab.run("""const link = new Promise(take => {
                HTMLAnchorElement.prototype.click = function () { take(this.href) } });
            window.jupyterapp.commands.execute("lcpteach:download");
            const [reader, response] = [new FileReader(), await fetch(await link)];
            reader.readAsDataURL(await response.blob());
            return new Promise(read => reader.onload = () => read(reader.result.split(",")[1]))""")
    with ZipFile(BytesIO(b64decode(zipped))) as archive:
        assert sorted(archive.namelist()) == [".lcpteach.json", f"{NAME}.ipynb"]
        assert "answer=42" in sources(json.loads(archive.read(f"{NAME}.ipynb")))

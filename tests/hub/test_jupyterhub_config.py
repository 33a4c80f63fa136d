"""A real hub on loopback, with the real configuration and two students in Chromium."""

import json
import os
import secrets
import shutil
import socket
import sys
import time
from contextlib import ExitStack, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

import nbformat
import psutil
import pytest

from lcpcourse.saving import WIDGET_VIEW
from tools import browser
from tools.course import ROOT

NODE, PROXY = shutil.which("node"), Path(sys.executable).with_name("configurable-http-proxy")
MISSING = browser.why_no_browser() or (
    not (find_spec("jupyterhub") and NODE and PROXY.exists())
    and "JupyterHub, Node.js or the hub's proxy is not installed: see docs/jupyterhub.md"
)
pytestmark = pytest.mark.skipif(bool(MISSING), reason=str(MISSING))

STUDENTS = ["student1", "student2"]
PASSWORD = secrets.token_hex(16)
FIRST = "my-course/00_start_here.ipynb"
TEST_ONLY = """
load_subconfig("jupyterhub_config.py")

# TEST ONLY, never for a class: one shared password, and no isolation between the students.
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.password = {password!r}
c.Authenticator.allow_all = False
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r}
c.Spawner.args += ["--allow-root", "--LabApp.expose_app_in_browser=True"]

# Free ports in place of the standard ones.
c.JupyterHub.bind_url = c.JupyterHub.bind_url.replace(":8000", ":{ports[0]}")
c.JupyterHub.hub_port = {ports[1]}
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
"""


def free_ports(count):
    with ExitStack() as stack:
        servers = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [server.getsockname()[1] for server in servers]


@pytest.fixture(scope="module")
def homes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("homes")
    for student in STUDENTS:
        browser_settings = folder / student / ".jupyter/lab/user-settings/@jupyterlab"
        for plugin, settings in browser.LAB_SETTINGS.items():
            file = browser_settings / f"{plugin}.jupyterlab-settings"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(settings))
    return folder


class Hub:
    def __init__(self, folder, homes):
        ports = free_ports(3)
        self.folder, self.url, self.started = folder, f"http://127.0.0.1:{ports[0]}", []
        shutil.copy(ROOT / "hub" / "jupyterhub_config.py", folder)
        (folder / "test_only.py").write_text(
            TEST_ONLY.format(password=PASSWORD, homes=f"{homes}/{{username}}", ports=ports)
        )

    def start(self, students):
        (self.folder / "students.txt").write_text("\n".join(students))
        command = [sys.executable, "-m", "jupyterhub", "-f", self.folder / "test_only.py"]
        environment = os.environ | {"PATH": f"{Path(NODE).parent}:{os.defpath}"}  # as a service
        with (self.folder / "log").open("a") as log:
            self.process = psutil.Popen(
                command, cwd=self.folder, env=environment, stdout=log, stderr=log
            )
        deadline = time.monotonic() + 120
        while not answers(f"{self.url}/hub/health"):
            alive = self.process.poll() is None and time.monotonic() < deadline
            assert alive, (self.folder / "log").read_text()
            time.sleep(0.2)

    def stop(self):
        self.started += self.process.children(recursive=True)
        self.process.terminate()
        self.process.wait(60)


@pytest.fixture(scope="module")
def hub(tmp_path_factory, homes):
    hub = Hub(tmp_path_factory.mktemp("hub"), homes)
    try:
        hub.start(STUDENTS)
        yield hub
    finally:
        hub.stop()
        for process in hub.started:  # the students' servers outlive the hub
            with suppress(psutil.NoSuchProcess):
                process.kill()


def answers(url):
    with suppress(OSError), build_opener(ProxyHandler({})).open(url, timeout=10):
        return True
    return False


@pytest.fixture(scope="module")
def log_in(hub):
    """Log in, once for each name, in a browser window that shares no cookies with the others."""
    with browser.chromium_page() as first_page:

        @cache
        def log_in(name):
            page = first_page.context.browser.new_page()
            page.set_default_timeout(120_000)
            page.goto(hub.url)
            page.fill("#username_input", name)
            page.fill("#password_input", PASSWORD)
            page.click("#login_submit")
            return page

        yield log_in


def test_two_students_each_run_and_save_their_own_copy(log_in, homes):
    pages = {student: log_in(student) for student in STUDENTS}
    for student, page in pages.items():
        browser.wait_for_notebook(page, FIRST)
        assert browser.OLD_LAB or "comm_msg" in page.text_content("#jupyter-config-data")
        mine = f"import os; print({student!r}, 'in', os.getcwd())"
        cell = {"cell_type": "code", "source": mine}
        page.evaluate(f"c => {{ {browser.NOTEBOOK}.model.sharedModel.addCell(c) }}", cell)
        if student == STUDENTS[0]:
            browser.run_all(page)
            assert page.locator(browser.WIDGET).count() > 0
        else:  # the lesson itself is the same for both
            notebook = page.evaluate_handle(f"{browser.NOTEBOOK}.content")
            notebook.evaluate("it => { it.activeCellIndex = it.widgets.length - 1 }")
            browser.lab_command(page, "notebook:run-cell")
        browser.lab_command(page, "docmanager:save")

    for student in STUDENTS:
        cells = nbformat.read(homes / student / FIRST, as_version=4).cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        reports = [
            output.text for output in outputs if output.get("text", "").startswith("student")
        ]
        assert reports == [f"{student} in {homes / student / 'my-course'}\n"]
        assert not any(output.output_type == "error" for output in outputs)
        assert not any(WIDGET_VIEW in output.get("data", {}) for output in outputs)


def test_a_name_that_is_not_on_the_class_list_is_refused(log_in, homes):
    page = log_in("visitor")
    assert "Invalid username or password" in page.locator(".login_error").inner_text()
    assert not (homes / "visitor").exists()


def test_restarting_to_add_a_student_spares_a_running_kernel(hub, log_in):
    browser.wait_for_notebook(page := log_in(STUDENTS[0]), FIRST)
    kernel = f"{browser.NOTEBOOK}.sessionContext.session.kernel"
    assert browser.execute(page.evaluate_handle(kernel), "unsaved = 1") == "ok"
    hub.stop()
    hub.start([*STUDENTS, "latecomer"])
    with log_in("latecomer") as newcomer:
        newcomer.wait_for_url("**/user/latecomer/**", wait_until="commit")
    assert page.request.get(f"{hub.url}/user/{STUDENTS[0]}/api/kernels").ok  # still logged in
    page.evaluate(f"{kernel}.reconnect()")
    assert browser.execute(page.evaluate_handle(kernel), "unsaved") == "ok"

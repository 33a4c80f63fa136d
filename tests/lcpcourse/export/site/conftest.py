"""The exported sites, each built once for all workers, and the tabs that visit them."""

import os
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from lcpcourse.export import toolchain
from tests.lcpcourse.export.site.steps import STILL_SPINNERS, write_lesson
from tools.static_site import PYODIDE

ELSEWHERE = re.compile(r"^(http|ws)s?://(?!127\.0\.0\.1:)")


def pytest_collection_modifyitems(items):
    """Start with one module that exports the site, so that no other has to wait for it."""
    items.sort(key=lambda item: item.path != Path(__file__).with_name("test_python.py"))


@pytest.fixture(scope="session")
def pyodide(chromium, pytestconfig):
    """The local copy of Pyodide, or None if the export is to download its own."""
    if reason := toolchain.why_no_extra("site"):
        pytest.skip(reason)
    if (PYODIDE / "pyodide-lock.json").is_file():
        return PYODIDE
    if not pytestconfig.getoption("--no-skips"):
        pytest.skip("Pyodide is missing: set PYODIDE to a copy, or let --no-skips download it")
    return None


@pytest.fixture(scope="session")
def export_options(pyodide):
    return ["--no-pdf", f"--pyodide={pyodide}"] if pyodide else ["--no-pdf"]


@pytest.fixture(scope="session")
def shared_site(export_options, tmp_path_factory):
    lock = pytest.importorskip("filelock").FileLock
    root = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        root = root.parent

    def shared_site(name, *words, **variables):
        command = [sys.executable, "-m", "lcpteach", "export", "site", *export_options, *words]
        with lock(root / f"{name}.lock"):
            if not (root / f"{name}.done").exists():
                run = subprocess.run(  # Playwright cannot nest
                    [*command, f"-o{root / name}"],
                    env=os.environ | variables,
                    capture_output=True,
                    text=True,
                )
                assert run.returncode == 0, run.stderr
                (root / f"{name}.done").touch()
        return root / name

    return shared_site


@pytest.fixture(scope="session")
def homework(shared_site):
    return shared_site("homework", "--no-solutions")


@pytest.fixture(scope="session")
def small_site(shared_site, tmp_path_factory):
    """Two notebooks of two cells, exported without a browser."""
    write_lesson(source := tmp_path_factory.mktemp("lessons"), "First edition.")
    return shared_site("small_site", f"--from={source}", CHROMIUM="none")


@contextmanager
def new_page(browser):
    """A tab with nothing stored, which fails its test if it turns to another host."""
    asked = []
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(300_000)
        context.add_init_script(f"addEventListener('DOMContentLoaded', () => {STILL_SPINNERS})")
        context.route(ELSEWHERE, lambda route: route.abort())
        context.on("request", lambda request: asked.append(request.url))
        context.on("dialog", lambda dialog: dialog.accept())
        yield context.new_page()
    assert not list(filter(ELSEWHERE.match, asked))


@pytest.fixture
def page(browser):
    with new_page(browser) as page:
        yield page

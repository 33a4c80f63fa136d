"""What run.py decides, with its commands recorded instead of run. CI runs it for real."""

import os
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

from tools.course import ROOT


class Checkout:
    """A copy of run.py and its pins, with stand-ins for venv and pip."""

    def __init__(self, folder):
        self.folder = folder
        folder.mkdir()
        for name in ("run.py", "requirements.txt", "pyproject.toml"):
            shutil.copy(ROOT / name, folder)

    def run(self, *arguments, failing=()):
        """Return the steps that run.py takes."""
        main = runpy.run_path(str(self.folder / "run.py"))["main"]
        python, steps = main.__globals__["PYTHON"], []

        def call(*command, **variables):
            step = "dry run" if "--dry-run" in command else command[2]
            step = "probe" if "import lcpteach" in step else step
            steps.append(step)
            self.command, self.variables = command, variables
            if step == "venv":
                shutil.rmtree(self.folder / ".venv", ignore_errors=True)
                python.parent.mkdir(parents=True)
                python.touch()
                self.link.parent.mkdir(parents=True)
            if step == "pip":
                self.link.write_text(str(self.folder), encoding="utf-8")
            return int(step in failing)

        main.__globals__["call"] = call
        self.exit_code = main(list(arguments))
        return [step for step in steps if step != "probe"]

    @property
    def link(self):
        return self.folder / ".venv/Lib/site-packages/_lcpteach.pth"


FROM_SCRATCH = ["venv", "pip", "lcpteach"]


@pytest.fixture
def checkout(tmp_path):
    checkout = Checkout(tmp_path / "José's course")
    assert checkout.run() == FROM_SCRATCH
    return checkout


def test_a_second_run_installs_nothing_and_passes_options_on(checkout):
    assert checkout.run("--port", "8890") == ["lcpteach"]
    assert checkout.command[3:] == ("lab", "my-course", "--port", "8890")


def test_a_mistyped_command_is_refused(checkout):
    with pytest.raises(SystemExit, match="no command 'tests'"):
        checkout.run("tests")


def test_the_tests_get_their_options_and_give_their_exit_code(checkout):
    assert checkout.run("test", "-k", "psi", failing=["pytest"]) == ["pytest"]
    assert checkout.command[-4:] == ("--dist", "loadscope", "-k", "psi")
    assert (checkout.variables["OPENBLAS_NUM_THREADS"], checkout.exit_code) == ("1", 1)


@pytest.mark.parametrize("name", ["requirements.txt", "pyproject.toml"])
def test_new_pins_are_installed_in_place_once_there_is_a_network(name, checkout):
    (checkout.folder / name).write_text("changed")
    assert checkout.run(failing=["dry run"]) == ["dry run", "lcpteach"]
    assert checkout.run() == ["dry run", "pip", "lcpteach"]
    assert checkout.run() == ["lcpteach"]


def test_an_interrupted_install_is_begun_again(checkout):
    (checkout.folder / "requirements.txt").write_text("changed")
    for step, message in [("pip", "did not finish"), ("venv", "virtual environment")]:
        with pytest.raises(SystemExit, match=message):
            checkout.run(failing=[step])
    assert checkout.run() == FROM_SCRATCH


def test_a_moved_or_broken_environment_is_made_again(checkout):
    checkout.folder = checkout.folder.rename(checkout.folder.with_name("moved"))
    assert checkout.run() == FROM_SCRATCH
    assert checkout.run(failing=["probe"]) == FROM_SCRATCH
    next(checkout.folder.glob(".venv/*/python*")).unlink()
    assert checkout.run() == FROM_SCRATCH


def test_never_deletes_the_environment_that_it_runs_in(checkout, monkeypatch):
    (checkout.folder / ".venv/installed.txt").unlink()
    monkeypatch.setattr(sys, "prefix", str(checkout.folder / ".venv"))
    assert checkout.run() == ["pip", "lcpteach"]


def test_the_link_to_the_package_reads_the_same_in_any_encoding(checkout):
    target = Path(checkout.link.parent, checkout.link.read_text(encoding="ascii"))
    assert target.samefile(checkout.folder)


def test_a_link_that_macos_has_hidden_is_shown_again(checkout, monkeypatch):
    flags = {}
    monkeypatch.setattr(os, "chflags", flags.__setitem__, raising=False)
    assert checkout.run() == ["lcpteach"]
    assert flags == {checkout.link: 0}


def test_the_package_is_found_from_another_folder_with_no_link_at_all(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    folder = Checkout(tmp_path / "course").folder
    venv.create(folder / ".venv", symlinks=os.name != "nt")
    launcher = runpy.run_path(str(folder / "run.py"))
    probe = [launcher["PYTHON"], "-c", launcher["PROBE"]]

    def is_sound():
        return launcher["call"](*probe, folder=tmp_path, **launcher["search_paths"]()) == 0

    assert not is_sound()
    (folder / "lcpteach.py").touch()
    assert is_sound() and subprocess.call(probe, cwd=tmp_path) == 1
    (folder / "lcpteach.py").write_text("a student's slip")
    assert is_sound()

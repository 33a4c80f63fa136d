import subprocess
import sys

import pytest

from lcpteach.classroom.cli import main


def test_help_lists_every_command_and_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "lcpteach", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    listed = {line.split()[0] for line in done.stdout.splitlines() if line.startswith("    ")}
    assert {"export", "init", "lab", "solve"} <= listed
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "numpy" in imported and not imported & {"ipywidgets", "jupyterlab", "matplotlib"}


@pytest.mark.parametrize("words", [[], ["teach"], ["init"], ["init", "here", "--no-browser"]])
def test_a_wrong_command_line_shows_the_usage(words, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(words)
    assert "usage: lcpteach" in capsys.readouterr().err


def test_bad_input_is_one_line_and_exit_code_2(tmp_path, capsys):
    (file := tmp_path / "notes.txt").write_text("mine")
    assert main(["init", str(file)]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith(f"lcpteach: error: {file} is a file")

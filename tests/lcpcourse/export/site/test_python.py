"""The course's code in the site's Python. The tests share one kernel, in this order."""

import re
import shutil
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

from tests.lcpcourse.export.site.steps import restore, run_unseen, stored, upload
from tools.course import answer_all, exercises, notebooks

pytestmark = pytest.mark.timeout(1800)
OWN_CODE = """
from lcpcourse.exercises import check
def my_psi(a, b, mu):
    while True: pass
check("1.1", my_psi)
def my_psi(a, b, mu):
    from scipy.linalg import norm  # whose download must not count against the limit
    import numpy as np
    return a + b - np.sqrt(a * a + b * b + 2 * mu)
check("1.1", my_psi)
from lcpteach import load, solve
for name in ("mine.xlsx", "mine.npz"):
    print(solve(*load(name)).x.round(2))
try:
    load("new.mat")
except Exception as error:
    print(error)
"""


def test_the_time_limit_uploads_and_late_imports(shared_kernel, tmp_path):
    page, host = shared_kernel
    book = openpyxl.Workbook()
    for row in [[2, 1, -1], [1, 2, -1]]:
        book.active.append(row)
    book.save(tmp_path / "mine.xlsx")
    np.savez(tmp_path / "mine.npz", M=np.eye(2), q=[-3.0, 1.0])
    (tmp_path / "new.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(512))
    upload(page, sorted(tmp_path.glob("*.*")))
    for file in tmp_path.glob("*.*"):
        page.locator(f"#filebrowser li[title^='Name: {file.name}']").wait_for()
    assert not [name for name in host.sent if re.search("scipy|openpyxl", name)]
    printed = run_unseen(page, [OWN_CODE])
    assert re.search(r"✗ Exercise 1.1.*still running.*✓ Exercise 1.1", printed, re.DOTALL), printed
    assert "[0.33 0.33]\n[3. 0.]" in printed and re.search("7.3.*browser", printed)


def test_every_notebook_runs_and_every_solution_passes(shared_kernel, tmp_path):
    page, _ = shared_kernel
    with ZipFile(tmp_path / "work.zip", "w") as archive:
        for path in notebooks():
            answer_all(copy := shutil.copyfile(path, tmp_path / path.name))
            archive.write(copy, path.name)
    assert restore(page, tmp_path / "work.zip").count("Restored") == len(notebooks())
    run_unseen(page, ["import lcpteach.plots.figures as f; f.STILL_DPI = 50"])  # nobody looks
    for path in notebooks():
        notebook = stored(page, path.name)["cells"]
        code = ["".join(cell["source"]) for cell in notebook if cell["cell_type"] == "code"]
        printed = run_unseen(page, code)
        for exercise in (each for each in exercises([path]) if each.checks_itself):
            assert f"✓ Exercise {exercise.number}" in printed, printed

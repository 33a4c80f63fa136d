"""Time the marking of 30 folders, beside running one: python -m tools.benchmark_grading"""

import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from tools.course import ROOT, answer_all, exercises

STUDENTS = 30


def python(*words: object) -> None:
    one_core = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", *map(str, words)]
    subprocess.run(command, env=one_core, check=True, capture_output=True)


def main(scratch: Path) -> None:
    first = shutil.copytree(ROOT / "notebooks", scratch / "0")
    for path in first.iterdir():
        answer_all(path)
    folders = [first, *(shutil.copytree(first, scratch / str(n)) for n in range(1, STUDENTS))]

    started = time.perf_counter()
    python("lcpteach", "grade", *folders, "-o", scratch / "marks.csv")
    marking = time.perf_counter() - started
    totals = {row.split(",")[-1] for row in (scratch / "marks.csv").read_text("utf-8").split()[1:]}
    assert totals == {str(sum(each.checks_itself for each in exercises()))}, totals

    started = time.perf_counter()
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool:  # as many as marking uses
        list(pool.map(lambda path: python("jupyter", "execute", path), first.glob("*.ipynb")))
    running = STUDENTS * (time.perf_counter() - started)
    print(f"Marking {STUDENTS} folders: {marking:.0f} s.")
    print(
        f"Running one, times {STUDENTS}: {running:.0f} s, or {running / marking:.1f} times as long."
    )


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        main(Path(name))

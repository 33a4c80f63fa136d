"""Time a first visit to the site beside local JupyterLab: python -m tools.benchmark_site [PYODIDE]

Each visit opens notebook 04 in a new browser, asks at once to run it, and moves a slider of its
first widget. The site is served on loopback with gzip, so add the time to download its bytes.
"""

import shutil
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from lcpcourse.cli import main as lcpteach
from tools import browser
from tools.course import ROOT
from tools.static_site import PYODIDE, show_cell, static_host

NAME = "04_algorithm.ipynb"
ROUNDS, MOVES = 3, 20
COLUMNS = ["Download (MB)", "Lesson readable (s)", "Live slider (s)", "A move (ms)"]
MOVE = """async (slider, way) => {
    const widget = slider.closest('.lcp-explorer'), start = performance.now();
    const changed = new Promise(done =>
        new MutationObserver(done).observe(widget, {attributeFilter: ['data-frames']}));
    slider.value = +slider.value + way;
    slider.dispatchEvent(new Event('input'));
    await changed;
    await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""


def visit(page: Any, url: str) -> list[float]:
    """Return the seconds to a readable lesson and to a live slider, and a move's median ms."""
    start = time.perf_counter()
    page.goto(url)
    page.wait_for_selector(".jp-Notebook h1")
    readable = time.perf_counter() - start
    page.wait_for_function(f"!!{browser.NOTEBOOK}.sessionContext.session?.kernel")
    cell = show_cell(page, "_widget(")
    browser.lab_command(page, "notebook:run-all-above")
    browser.lab_command(page, "notebook:run-cell")
    show_cell(page, "_widget(")
    slider = cell.locator(f"{browser.WIDGET} input[type=range]").first
    slider.wait_for()
    live = time.perf_counter() - start
    slider.evaluate(MOVE, -1000)
    last, times = int(slider.get_attribute("max")), []
    for move in range(MOVES):  # up and down its range
        page.wait_for_timeout(150)
        times.append(slider.evaluate(MOVE, -1 if move // last % 2 else 1))
    return [readable, live, median(times)]


def main(pyodide: Path) -> None:
    rows: dict[str, list[list[float]]] = {"The site": [], "Local JupyterLab": []}
    with TemporaryDirectory() as name:
        site = Path(name, "site")
        if lcpteach(["export", "site", "--no-pdf", "-o", str(site), f"--pyodide={pyodide}"]) > 1:
            sys.exit(2)
        for turn in range(ROUNDS):
            with static_host(site) as host, browser.chromium_page(timed=True) as page:
                times = visit(page, f"{host.url}live/lab/index.html?path={NAME}")
                rows["The site"].append([sum(host.sent.values()) / 1e6, *times])
            local = shutil.copytree(ROOT / "notebooks", Path(name, f"local_{turn}"))
            with (
                browser.jupyter_lab(local, every_cell=False) as url,
                browser.chromium_page(timed=True) as page,
            ):
                rows["Local JupyterLab"].append([0, *visit(page, url.format(NAME))])

    print(f"| Median of {ROUNDS} | {' | '.join(COLUMNS)} |\n|---|{'--:|' * len(COLUMNS)}")
    for place, visits in rows.items():
        print(f"| {place} | {' | '.join(f'{median(each):.1f}' for each in zip(*visits))} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else PYODIDE)

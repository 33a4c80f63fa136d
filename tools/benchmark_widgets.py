"""Time widgets in Chromium beside plain `interact`: python -m tools.benchmark_widgets [NAME ...]

A time runs from an arrow key on a slider until the browser has decoded the new picture.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import ipywidgets
import nbformat
from matplotlib import pyplot

from lcpteach.plots.figures import SCREEN_DPI, add_legend, legend_entries
from lcpteach.plots.style import style
from lcpteach.widgets import Explorer
from tools import browser
from tools.course import ROOT, widgets

MOVES = 24  # in a round, spread over the sliders; fewer if a slider reaches its end
ROUNDS = 3  # each visits every widget, so that a busy minute does not fall on one alone
ARM_TIMER = """() => {
    window.elapsed = new Promise(resolve => {
        let start;
        const pressed = () => { start = performance.now() };
        addEventListener('keydown', pressed, {once: true, capture: true});
        const loaded = async event => {
            if (event.target.tagName !== 'IMG' || !start) return;
            document.removeEventListener('load', loaded, true);
            await event.target.decode().catch(() => {});
            resolve(performance.now() - start);
        };
        document.addEventListener('load', loaded, true);
        setTimeout(() => resolve(null), 3000);
    });
}"""


def plain_interact(explorer: Explorer) -> ipywidgets.Widget:
    """The same controls and the same figure, drawn the usual way."""

    def redraw(**values: Any) -> None:
        with style():
            fig = pyplot.figure(layout="constrained", dpi=SCREEN_DPI)
            explorer.draw(explorer.build(fig), **values)
            add_legend(fig, legend_entries(fig.axes))
            pyplot.show()

    for control in explorer.controls.values():
        control.unobserve(explorer._moved, "value")
    return ipywidgets.interactive(redraw, **explorer.controls)


def measure(page: Any, url: str, file: Path, expression: str) -> list[float]:
    """Move every slider, each time to a new position, and return the times in ms."""
    source = (
        f"import sys; sys.path.append({str(ROOT)!r})\n"
        f"from tools.benchmark_widgets import plain_interact, widgets\n{expression}"
    )
    nbformat.write(_notebook(source), file)
    browser.open_notebook(page, url, file.name)
    browser.run_all(page)
    page.wait_for_selector(".jp-OutputArea img")
    handles, times = page.locator(".noUi-handle").all(), []
    for handle in handles:
        now, low, high = (
            float(handle.get_attribute(f"aria-value{k}")) for k in ("now", "min", "max")
        )
        handle.focus()
        for _ in range(-(-MOVES // len(handles))):
            page.wait_for_timeout(150)
            page.evaluate(ARM_TIMER)
            page.keyboard.press("ArrowRight" if now - low < high - now else "ArrowLeft")
            if (elapsed := page.evaluate("window.elapsed")) is None:
                break  # the slider has reached its end
            times.append(elapsed)
    browser.lab_command(page, "docmanager:save")
    page.evaluate("window.jupyterapp.serviceManager.sessions.shutdownAll()")
    return times


def _notebook(source: str) -> nbformat.NotebookNode:
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)], metadata=kernel)


def main(names: list[str]) -> None:
    times: dict[str, tuple[list[float], list[float]]] = {name: ([], []) for name in names}
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.jupyter_lab(Path(folder)) as url,
        browser.chromium_page() as page,
    ):
        for turn, name in enumerate(names * ROUNDS):
            print(f"Timing {name} ({turn + 1} of {len(names) * ROUNDS})", file=sys.stderr)
            make, (ours, plain) = f"widgets()[{name!r}]()", times[name]
            ours += measure(page, url, Path(folder, f"ours_{turn}.ipynb"), make)
            plain += measure(page, url, Path(folder, f"{turn}.ipynb"), f"plain_interact({make})")

    print("| Widget | Moves | Median | 90th percentile | `interact`, median | Ratio of medians |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, (ours, plain) in times.items():
        figures = (median(ours), quantiles(ours, n=10)[-1], median(plain))
        cells = " | ".join(f"{figure:.0f} ms" for figure in figures)
        print(f"| `{name}` | {len(ours)} | {cells} | {median(plain) / median(ours):.1f} |")


if __name__ == "__main__":
    main(sys.argv[1:] or [*widgets()])

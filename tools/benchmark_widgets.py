"""Time widgets, `interact` and the book in Chromium: python -m tools.benchmark_widgets [NAME ...]

A time runs from an arrow key on a slider, or a move of the pointer during a drag, until the end
of the browser's first frame with the new picture. The device pixel ratio is 2.
"""

import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from math import cos, sin
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import ipywidgets
import psutil
from matplotlib import pyplot
from nbformat.v4 import new_code_cell, new_notebook, new_output

from lcpcourse.export.book import write_site
from lcpcourse.export.chapters import Chapter
from lcpcourse.export.toolchain import open_typeset
from lcpcourse.widgets import Explorer
from lcpteach.plots.figures import SCREEN_DPI, add_legend, legend_entries
from lcpteach.plots.style import style
from tools import browser
from tools.course import widgets

MOVES, PEER_MOVES = 15, 5  # in a round, spread over a widget's sliders, and again over its handles
ROUNDS = 2  # each makes every widget afresh, so that a busy minute does not fall on one alone
ARM_TIMER = """(widget, cause) => {
    window.elapsed = new Promise(resolve => {
        let start;
        addEventListener(cause, event => { start = event.timeStamp }, {once: true, capture: true});
        const painted = () => requestAnimationFrame(() => {
            const after = new MessageChannel();
            after.port1.onmessage = () => resolve(performance.now() - start);
            after.port2.postMessage(null);
        });
        const ours = new MutationObserver(() => { ours.disconnect(); painted() });
        ours.observe(widget, {attributeFilter: ['data-frames']});
        const loaded = event => event.target.decode().then(painted);
        widget.addEventListener('load', loaded, {once: true, capture: true});
        setTimeout(() => resolve(null), 5000);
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


def timed(widget: Any, cause: str, act: Callable[[], object]) -> float | None:
    """Return the ms from the event that `act` causes to the next picture; None if none comes."""
    widget.page.wait_for_timeout(40)
    widget.evaluate(ARM_TIMER, cause)
    act()
    return widget.page.evaluate("window.elapsed")


def slide(widget: Any, selector: str, moves: int) -> Iterator[float]:
    """Move the sliders in turn with the keyboard, each toward its farther end."""
    presses = []
    for slider in widget.locator(selector).all():
        now, low, high = slider.evaluate(
            "s => [s.value ?? s.ariaValueNow, s.min ?? s.ariaValueMin, s.max ?? s.ariaValueMax]"
            ".map(Number)"
        )
        key = "ArrowRight" if now - low < high - now else "ArrowLeft"
        room = max(round(max(now - low, high - now)), 1)  # presses that surely have an effect
        presses += [(turn, slider, key) for turn in range(room)]
    for _, slider, key in sorted(presses, key=lambda press: press[0])[:moves]:
        slider.focus()
        if elapsed := timed(widget, "keydown", partial(widget.page.keyboard.press, key)):
            yield elapsed  # a player may have reached the end of a run that grew shorter


def drag(widget: Any) -> Iterator[float]:
    """Take each handle along a spiral. Only a move that changes its value counts."""
    handles, mouse = widget.locator(".lcp-handle:visible").all(), widget.page.mouse
    for handle in handles:
        x, y = browser.center(handle)
        mouse.move(x, y)
        mouse.down()
        for turn in range(1, MOVES // len(handles) + 1):
            before, reach = handle.get_attribute("aria-valuetext"), 20 + 3 * turn
            move = partial(mouse.move, x + reach * cos(turn), y + reach * sin(turn))
            elapsed = timed(widget, "pointermove", move)
            if elapsed and handle.get_attribute("aria-valuetext") != before:
                yield elapsed
        mouse.up()


def measure(page: Any, names: list[str], times: dict[tuple[str, str], list[float]]) -> None:
    """One round, on a notebook in which each widget is followed by its peer."""
    browser.run_all(page)
    for number, name in enumerate(names):
        print(f"Timing {name}", file=sys.stderr)
        ours = page.locator(browser.WIDGET).nth(number)
        ours.scroll_into_view_if_needed()
        times[name, "drags"] += drag(ours)
        browser.settled(ours, ours.get_by_role("button", name="Reset").click)
        times[name, "slides"] += slide(ours, "input[type=range]", MOVES)
        peer = page.locator(".widget-interact").nth(number)
        peer.locator("img").scroll_into_view_if_needed()
        times[name, "peer"] += slide(peer, ".noUi-handle", PEER_MOVES)


def write_book(names: list[str], folder: Path) -> str:
    """Export a chapter that holds these widgets, and return its address."""
    cells = []
    for name in names:
        data, metadata = widgets()[name]()._repr_mimebundle_()
        still = new_output("display_data", data, metadata=metadata)
        cells.append(new_code_cell(f"{name}()", outputs=[still]))
    write_site([Chapter("timed", new_notebook(cells=cells))], folder, False, False)
    return (folder / "timed.html").as_uri()


def measure_book(page: Any, names: list[str], times: dict[tuple[str, str], list[float]]) -> None:
    for name in names:
        recorded = page.locator(f"[data-widget={name}] {browser.WIDGET}")
        recorded.scroll_into_view_if_needed()
        recorded.get_by_role("button", name="Reset").click()
        times[name, "book"] += slide(recorded, "input[type=range]", MOVES)


def main(names: list[str]) -> None:
    times: dict[tuple[str, str], list[float]] = defaultdict(list)
    makes = [f"widgets()[{name!r}]()" for name in names]
    cells = [cell for make in makes for cell in (make, f"plain_interact({make})")]
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.jupyter_lab(Path(folder), every_cell=False) as url,
        browser.chromium_page(timed=True, device_scale_factor=2) as page,
    ):
        setup = "from tools.benchmark_widgets import plain_interact, widgets"
        browser.write_notebook(Path(folder, "timed.ipynb"), setup, *cells)
        browser.open_notebook(page, url, "timed.ipynb")
        book = page.context.browser.new_page(viewport=page.viewport_size, device_scale_factor=2)
        open_typeset(book, write_book(names, Path(folder, "book")))
        before = psutil.cpu_times()._asdict()
        for _ in range(ROUNDS):
            measure(page, names, times)
            measure_book(book, names, times)
        spent = {kind: now - before[kind] for kind, now in psutil.cpu_times()._asdict().items()}

    print(
        "| Widget | Moves | Slider | Drag | 90th percentile | `interact` | Book "
        "| `interact` ÷ live | Book ÷ live |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|"
    )
    for name in names:
        slides, drags, peer = (times[name, kind] for kind in ("slides", "drags", "peer"))
        ours, book = slides + drags, median(times[name, "book"])
        figures = [each and median(each) for each in (slides, drags)]
        figures += [quantiles(ours, n=10)[-1], median(peer), book]
        row = " | ".join(f"{figure:.0f} ms" if figure else "–" for figure in figures)
        ratios = f"{median(peer) / median(ours):.1f} | {book / median(slides or drags):.2f}"
        print(f"| `{name}` | {len(ours)} | {row} | {ratios} |")
    if "steal" in spent:  # on a shared virtual machine, this slows every figure above
        share = spent["steal"] / (spent["steal"] + spent["user"] + spent["system"])
        print(f"\nThe host withheld {share:.0%} of the processor time that was asked for.")


if __name__ == "__main__":
    main(sys.argv[1:] or [*widgets()])

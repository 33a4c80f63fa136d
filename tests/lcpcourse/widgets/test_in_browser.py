"""Widgets under a real mouse, finger and keyboard: JupyterLab in Chromium, at 1366 × 768."""

from functools import partial
from urllib.parse import urlsplit

import pytest

from tools import browser
from tools.course import widgets

pytestmark = pytest.mark.skipif(
    bool(browser.why_no_browser()), reason=str(browser.why_no_browser())
)
NAMES = [*widgets()]
SLOW = """import time
from lcpcourse.widgets import Explorer
from lcpcourse.widgets.engine.controls import slider
from lcpcourse.widgets.engine.handles import Point

def draw(ax, a, b):
    time.sleep(0.2)
    ax.set(xlim=(0, 100), ylim=(0, 100))

controls = {name: slider(name, 0, 100, 1, 10) for name in "ab"}
Explorer(draw, controls, alt="slow", handles=[Point("p", "a", "b")])"""
# Texts that overlap each other or the picture's edge, and controls that overflow.
COLLISIONS = """widget => {
    const picture = widget.querySelector('.lcp-picture'), edge = picture.getBoundingClientRect();
    const texts = [...picture.shadowRoot.querySelectorAll('text')].map(
        text => [text.textContent, text.getBoundingClientRect()]);
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 5;
    return [
        ...texts.flatMap(([one, a], i) => texts.slice(0, i).filter(([, b]) => overlap(a, b))
            .map(([other]) => `${one} on ${other}`)),
        ...texts.filter(([, a]) => a.left < edge.left - 1 || a.right > edge.right + 1)
            .map(([text]) => `${text} is cut off`),
        ...[...widget.querySelectorAll('.lcp-control')]
            .filter(box => box.scrollWidth > box.clientWidth + 1).map(box => box.textContent),
    ];
}"""


@pytest.fixture(scope="module")
def fetched():
    return []


@pytest.fixture(scope="module")
def page(tmp_path_factory, fetched):
    folder = tmp_path_factory.mktemp("widgets")
    cells = [f"widgets()[{name!r}]()" for name in NAMES]
    browser.write_notebook(folder / "all.ipynb", "from tools.course import widgets", *cells, SLOW)
    with browser.jupyter_lab(folder) as url, browser.chromium_page(has_touch=True) as page:
        page.on("request", lambda request: fetched.append(request.url))
        browser.open_notebook(page, url, "all.ipynb")
        browser.run_all(page)
        yield page


def fresh(page, name):
    widget = page.locator(browser.WIDGET).nth([*NAMES, "slow"].index(name))
    browser.settled(widget, widget.get_by_role("button", name="Reset").click)
    widget.evaluate("widget => widget.scrollIntoView({block: 'center'})")
    return widget


def outcome(widget):
    return widget.get_by_role("status").inner_text()


def test_the_picture_follows_the_mouse_during_a_drag_and_not_after_it(page):
    widget = fresh(page, "line_search_widget")
    handle, before = widget.get_by_role("slider", name="the point x"), outcome(widget)
    assert handle.evaluate("handle => getComputedStyle(handle).cursor") == "grab"
    x, y = browser.center(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    browser.settled(widget, partial(page.mouse.move, x + 90, y + 60, steps=5))
    assert browser.center(handle) == pytest.approx((x + 90, y + 60), abs=3)
    assert outcome(widget) != before
    page.mouse.up()
    frames = widget.get_attribute("data-frames")
    page.mouse.move(x + 92, y + 62)
    assert widget.get_attribute("aria-busy") == "false"
    assert widget.get_attribute("data-frames") == frames


def test_a_finger_drags_the_handle_and_not_the_page(page):
    widget = fresh(page, "cones_widget")
    handle, top = widget.get_by_role("slider", name="q"), widget.bounding_box()["y"]
    x, y = browser.center(handle)
    screen = page.context.new_cdp_session(page)

    def swipe():
        for kind, down in [("touchStart", 0), ("touchMove", 40), ("touchMove", 120)]:
            points = [{"x": x + 15, "y": y + down}]  # beside the ring, as fingers are
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    browser.settled(widget, swipe)
    assert browser.center(handle) == pytest.approx((x, y + 120), abs=4)
    assert widget.bounding_box()["y"] == top


def test_arrow_keys_move_a_handle_and_leave_the_notebook_where_it_is(page):
    widget = fresh(page, "cones_widget")
    handle = widget.get_by_role("slider", name="q")
    for key in ["ArrowDown", "Shift+ArrowDown", "ArrowRight"]:
        browser.settled(widget, partial(handle.press, key))
    assert handle.get_attribute("aria-valuetext") == "−1.9, 2.4"
    assert handle.evaluate("handle => handle === document.activeElement")


@pytest.mark.skipif(browser.OLD_LAB, reason="it needs JupyterLab 4.5")
def test_a_move_does_not_flash_busy_but_a_cell_does(page):
    widget = fresh(page, "cones_widget")
    kernel = page.evaluate_handle(f"{browser.NOTEBOOK}.sessionContext.session.kernel")
    seen = kernel.evaluate_handle(
        "k => { const seen = []; k.statusChanged.connect((_, now) => seen.push(now)); return seen }"
    )
    browser.settled(widget, partial(widget.get_by_role("slider", name="q").press, "ArrowDown"))
    assert seen.json_value() == []
    browser.execute(kernel, "pass")
    page.wait_for_function("seen => seen.length > 1", arg=seen)
    assert seen.json_value() == ["busy", "idle"]


def test_the_server_counts_a_move_as_work_and_so_keeps_the_kernel(page):
    widget, address = fresh(page, "cones_widget"), urlsplit(page.url)

    def last_activity():
        return page.request.get(f"http://{address.netloc}/api/kernels").json()[0]["last_activity"]

    before = last_activity()
    browser.settled(widget, partial(widget.get_by_role("slider", name="q").press, "ArrowUp"))
    assert last_activity() > before


def test_a_slow_widget_builds_no_backlog(page):
    widget = fresh(page, "slow")
    handle = widget.get_by_role("slider", name="p")
    x, y = browser.center(handle)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 300, y - 150, steps=60)
    page.mouse.up()
    at_release = int(widget.get_attribute("data-frames"))
    page.wait_for_function("widget => widget.ariaBusy === 'false'", arg=widget.element_handle())
    assert int(widget.get_attribute("data-frames")) <= at_release + 2
    assert browser.center(handle) == pytest.approx((x + 300, y - 150), abs=4)


def test_each_constant_redraws_the_run_and_the_player_goes_through_its_moves(page):
    widget = fresh(page, "algorithm_widget")
    picture = widget.locator("svg").last
    for symbol in ["β", "σ₁", "σ₂", "α₁", "α₂"]:
        slider = widget.locator(f"input[aria-label^='{symbol}']")
        before = picture.inner_html()
        browser.settled(widget, partial(slider.press, "End"))
        assert picture.inner_html() != before, symbol
        fresh(page, "algorithm_widget")
    for words in ["aims at", "The step makes room"]:
        browser.settled(widget, widget.get_by_role("button", name="Next").click)
        assert words in outcome(widget)
    widget.get_by_role("button", name="Play").click()
    widget.get_by_role("status").get_by_text("Iteration 2").wait_for()
    browser.settled(widget, widget.get_by_role("button", name="Timid cuts").click)
    assert "22 steps" in outcome(widget) and widget.get_by_role("button", name="Play").count()


@pytest.mark.parametrize("name", NAMES)
def test_fits_the_screen_and_no_labels_collide_at_any_button(page, name):
    widget = fresh(page, name)
    room = widget.evaluate("widget => widget.closest('.jp-WindowedPanel-outer').clientHeight")
    for button in widget.locator(".lcp-buttons button").all():
        browser.settled(widget, button.click)
        assert widget.evaluate(COLLISIONS) == [], button.inner_text()
        assert widget.bounding_box()["height"] <= room


def test_the_picture_grows_with_the_window(page):
    stage = fresh(page, "cones_widget").locator(".lcp-stage")
    page.set_viewport_size({"width": 1920, "height": 1080})
    page.wait_for_function("stage => stage.offsetWidth > 1300", arg=stage.element_handle())
    page.set_viewport_size({"width": 1366, "height": 768})


def test_text_stands_out_in_the_dark_theme(page):
    browser.lab_command(page, "apputils:change-theme", theme="JupyterLab Dark")
    page.wait_for_selector("body[data-jp-theme-light=false]", state="attached")
    page.wait_for_selector("#jupyterlab-splash", state="detached")
    widget = fresh(page, "algorithm_widget")

    def brightness(selector, part):
        color = widget.locator(selector).first.evaluate(f"e => getComputedStyle(e).{part}")
        return sum(map(float, color[color.index("(") + 1 : -1].split(",")[:3])) / 3

    for selector in [".lcp-caption", ".lcp-outcome"]:
        assert brightness(selector, "color") - brightness("button", "backgroundColor") > 150
    assert brightness(".lcp-stage", "backgroundColor") - brightness("text", "fill") > 150


def test_nothing_comes_from_the_internet(page, fetched):
    hosts = {urlsplit(url).netloc for url in fetched if url.startswith("http")}
    assert hosts == {urlsplit(page.url).netloc}


def test_after_a_restart_a_widget_says_to_run_its_cell_again(page):  # last, as it ends them all
    widget = fresh(page, "cones_widget")
    note = "outcome => getComputedStyle(outcome, '::after').content.includes('run this cell again')"
    assert not widget.get_by_role("status").evaluate(note)
    page.evaluate(f"{browser.NOTEBOOK}.sessionContext.restartKernel()")
    widget.get_by_role("button", name="Overlap").click()
    page.wait_for_function(note, arg=widget.get_by_role("status").element_handle())

"""Record the course's widgets, so that a page can play them with no kernel."""

import gzip
import json
import re
import zlib
from contextlib import suppress
from functools import cache
from hashlib import sha256
from html import escape
from importlib.metadata import version
from math import ceil
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from platformdirs import user_cache_path

import lcpcourse.widgets
import lcpteach
from lcpcourse.export.chapters import Chapter, tagged
from lcpcourse.export.rendering import cell_markdown, live_url
from lcpcourse.export.toolchain import ASSETS
from lcpcourse.widgets import widgets
from lcpcourse.widgets.engine.explorer import Explorer, View

MOST_STOPS = 50  # of a slider, besides those that buttons need
LIBRARIES = ("contourpy", "matplotlib", "numpy", "scipy")  # which a frame depends on
_BARE_CALL = re.compile(r"(?:\s*#.*\n)*\s*(\w+_widget)\(\)(?:\s*#.*)*\s*")
_HARMLESS = re.compile(  # the ways to mention a widget that cannot rebind its name
    r"from lcp(course|teach)\.widgets\S* import \(?(\s*\w+,)*\s*\w+|(?<!def )\b\w+_widget\(|^ *#.*",
    re.MULTILINE,
)


def recorded_widget(chapter: Chapter, cell: NotebookNode) -> str:
    """Name the course's widget that a cell shows, or return "" unless it is exactly that one."""
    call = _BARE_CALL.fullmatch(cell.source)
    if not (call and len(cell.get("outputs", [])) == 1 and call[1] in widgets()):
        return ""
    code = "\n".join(each.source for each in chapter.notebook.cells if each.cell_type == "code")
    if tagged(cell, "solution") or re.search(rf"\b{call[1]}\b", _HARMLESS.sub("", code)):
        return ""
    stored = cell.outputs[0].get("metadata", {}).get("image/png", {}).get("fingerprint")
    return call[1] if stored == _explorer(call[1]).fingerprint else ""


def recorded_html(chapter: Chapter, cell: NotebookNode, site: str | None) -> str:
    """Return one line of HTML for recorded.js to play, or "". `site` leads to the site's top."""
    if not (widget := recorded_widget(chapter, cell)):
        return ""
    notebook = f"{escape(chapter.name)}.ipynb in JupyterLab"
    if site is not None:
        notebook = f'<a href="{site}{escape(live_url(chapter.name, cell))}">the live notebook</a>'
    still = cell_markdown(cell, link=lambda *_: "", show_code=False)
    return (
        f'<div class="recorded" data-widget="{widget}" data-prevent-swipe>{still}<p class="about">'
        '<span class="reason" aria-live="polite">The widget at its starting position.</span> '
        f"For any other setting, open {notebook}.</p></div>"
    )


def buttons(name: str) -> list[str]:
    return list(_explorer(name).experiments)


def write_frames(chapters: list[Chapter], static: Path) -> None:
    """Write the player into `static`, and beside it the frames of the chapters' widgets."""
    # A page on the disk can load scripts, but no modules and no data.
    view = View._esm.replace("export default", "const view =")
    player = (ASSETS / "recorded.js").read_text(encoding="utf-8")
    (static / "frames").mkdir(parents=True)
    (static / "recorded.js").write_text(f"(() => {{\n{view}\n{player}}})();\n", encoding="utf-8")
    (static / "view.css").write_text(View._css, encoding="utf-8")
    shown = {recorded_widget(each, cell) for each in chapters for cell in each.notebook.cells}
    for name in shown - {""}:
        script = b'playRecording("%s", %s);\n' % (name.encode(), _recording(name))
        (static / "frames" / f"{name}.js").write_bytes(script)


def record(explorer: Explorer) -> dict[str, Any]:
    """Draw the defaults, each button, each move of those runs, and each control swept alone.

    A frame goes by the places of its controls. Its layers are lists of places in `pieces`, since
    most of their elements are in other frames too.
    """
    controls, stops = explorer.controls, _stops(explorer)
    pieces: dict[str, int] = {}
    frames: dict[str, dict[str, Any]] = {}

    @cache  # as many frames share their background
    def packed(svg: str) -> list[int]:
        svg = re.sub(r' d="[^"]*"', _shortened, svg)
        return [pieces.setdefault(piece, len(pieces)) for piece in re.split(r"(?=<\w)", svg)]

    def take(changes: dict[str, Any]) -> str:
        explorer.set(**explorer.defaults | changes)
        frame = explorer.view.frame
        states = frame["controls"] | {
            name: [places.index(controls[name].place), len(places), controls[name].readout]
            for name, places in stops.items()
        }
        key = ",".join(str(place) for place, _, _ in states.values())
        back, front = packed(explorer.view.background), packed(frame["picture"])
        frames.setdefault(key, frame | {"controls": states, "background": back, "picture": front})
        return key

    start = take({})
    pressed = {label: take(changes) for label, changes in explorer.experiments.items()}
    for changes in [{}, *explorer.experiments.values()]:
        for player in (name for name in controls if name not in stops):
            take(changes)  # its positions depend on the run
            for value in controls[player].positions:
                take(changes | {player: value})
    for name, places in stops.items():
        for place in places:
            take({name: controls[name].positions[place]})
    found = {"start": start, "pressed": pressed, "frames": frames, "pieces": list(pieces)}
    return found | {"parts": explorer.view.parts}


def _stops(explorer: Explorer) -> dict[str, list[int]]:
    """Thin out the places of each control but a player, keeping the default's and the buttons'."""
    controls = {name: each for name, each in explorer.controls.items() if each.kind != "player"}
    places = {}
    for name, control in controls.items():
        count = len(control.positions)
        stride = ceil(count / MOST_STOPS)
        places[name] = set(range(control.place % stride, count, stride))
    for label in explorer.experiments:
        explorer.press(label)
        for name, control in controls.items():
            places[name].add(control.place)
    return {name: sorted(found) for name, found in places.items()}


def _shortened(outline: re.Match) -> str:
    """Cut a path's coordinates to a hundredth of a point."""
    return re.sub(r"(?<=\.\d\d)\d+|\n", "", outline[0])


@cache
def _explorer(name: str) -> Explorer:
    return widgets()[name]()


def _recording(name: str) -> bytes:
    """Return a widget's recording as JSON. It is kept until any code that draws it changes."""
    file = user_cache_path("lcpteach") / "frames" / f"{name}-{_code_digest()}.json.gz"
    with suppress(OSError, EOFError, zlib.error):  # as when it is missing, or half written
        if kept := gzip.decompress(file.read_bytes()):
            return kept
    print(f"Recording {name}...", flush=True)
    recording = json.dumps(record(widgets()[name]()), separators=(",", ":")).encode()
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(gzip.compress(recording, 6))
    return recording


@cache
def _code_digest() -> str:
    folders = map(Path, [*lcpteach.__path__, *lcpcourse.widgets.__path__])
    files = [Path(__file__), *(file for each in folders for file in sorted(each.rglob("*.py")))]
    versions = " ".join(map(version, LIBRARIES)).encode()
    return sha256(b"".join([versions, *map(Path.read_bytes, files)])).hexdigest()[:16]

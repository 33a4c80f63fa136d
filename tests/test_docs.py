"""The manual's links lead somewhere, and the paper map names real things."""

import re
from pkgutil import resolve_name

import nbformat
import pytest

from tools.course import ROOT, notebooks, widgets

PAPER_MAP = (ROOT / "docs" / "paper-map.md").read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for file, anchor in links:
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), anchor


def test_paper_map_names_real_functions():
    names = set(re.findall(r"`([\w.]+)`", PAPER_MAP)) - {"lcpteach"}
    assert len(names) > 30
    for name in names:
        assert resolve_name(f"lcpteach.{name}") is not None


def test_paper_map_names_real_sections():
    places = set(re.findall(r"(\d\d) §(\d)", PAPER_MAP))
    assert len(places) > 20
    for chapter, section in places:
        cells = nbformat.read(notebooks([chapter])[0], as_version=4).cells
        assert any(cell.source.startswith(f"## {section}. ") for cell in cells)


def test_the_guide_names_real_buttons():
    guide = (ROOT / "docs" / "instructors.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (\d\d)[^|]*\| (\*.*?) \|", guide, re.MULTILINE)
    assert len(rows) > 10
    buttons = {name: set(make().experiments) for name, make in widgets().items()}
    for chapter, pressed in rows:
        notebook = notebooks([chapter])[0].read_text(encoding="utf-8")
        shown = {label for name in buttons if f"{name}(" in notebook for label in buttons[name]}
        assert set(re.findall(r"\*(.+?)\*", pressed)) <= shown

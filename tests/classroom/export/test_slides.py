"""How notebooks are cut into slides, and how every slide of the course looks in Chromium."""

import pytest

from lcpteach.classroom.cli import main
from lcpteach.classroom.export.chapters import read_chapters
from lcpteach.classroom.export.checking import deck_faults
from tools.course import notebooks

SMALLEST_TYPE = """() => {
    const texts = [...document.querySelectorAll(".slide-body :is(p, li, td, th, pre, code)")];
    return Math.min(...texts.map(text => parseFloat(getComputedStyle(text).fontSize)));
}"""


@pytest.fixture(scope="module")
def course_decks(chromium, tmp_path_factory):
    folder = tmp_path_factory.mktemp("slides")
    assert main(["export", "slides", "-o", str(folder)]) == 0
    return folder


def test_cells_go_where_their_metadata_says(extra, sample):
    from lcpteach.classroom.export.slides import cut_into_slides

    title, formula, widget, code = cut_into_slides(read_chapters(sample)[0])
    assert "Say that" in title.notes and "Say that" not in title.html
    assert r"\(a_1 * b_1 &lt; a_2 * b_2\)" in title.html and "SystemExit" not in title.html
    assert "This line joins it" in formula.html
    assert 'alt="A teal box"' in widget.html and "kink_widget" not in widget.html
    assert widget.has_widget and widget.section == "1. A formula"
    assert "print" in code.html and "42" in code.html and "quince" not in code.html


def test_a_notebook_without_slides_is_reported(extra, export, add_notebook, capsys):
    add_notebook("03_empty.ipynb")
    assert export("slides") == 1
    assert "03_empty.ipynb has no deck" in capsys.readouterr().err


def test_the_check_finds_each_kind_of_fault(chromium, export, add_notebook, capsys):
    faults = {
        "too tall": "A line.\n\n" * 14,
        "too wide: x+x": "$$\n" + "x + " * 40 + "x\n$$",
        "too wide: yyy": "```\n" + "y" * 100 + "\n```",
        "LaTeX error: Undefined control sequence": r"$\nosuchcommand$",
        "LaTeX is not rendered": r"An unclosed $\mu",
        "a picture has no alt text": "![](photo.png)",
        "a picture does not load": "![Torn](data:image/png;base64,AAAA)",
        "it is empty": "",
    }
    add_notebook("03_bad.ipynb", *faults.values())
    assert export("slides", "--check") == 1
    warnings = capsys.readouterr().err.splitlines()
    assert len(warnings) == len(faults)
    for number, (fault, warning) in enumerate(zip(faults, warnings), 1):
        assert f"03_bad.html, slide {number}: " in warning and fault in warning


def test_a_lecture_from_the_files_with_keys_and_speakers_notes(export, output, page):
    assert export("slides") == 0
    page.goto((output / "index.html").as_uri())
    page.get_by_text("02 · Café").click()
    page.get_by_role("link", name="kinks").click()
    page.wait_for_selector("section.present h1:has-text('01 · Kinks')")
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    popup.value.wait_for_selector(".speaker-controls-notes mjx-container svg")
    assert popup.value.inner_text(".speaker-controls-notes .value").startswith("Say that")
    popup.value.close()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    assert page.locator("section.present img").bounding_box()["height"] > 600  # stored at 380


def test_every_slide_of_the_course_fits_and_renders_with_no_network(course_decks, page):
    faults = []
    for path in notebooks():
        deck = course_decks / f"{path.stem}.html"
        faults += [f"{path.stem}, {fault}" for fault in deck_faults(page, deck.as_uri())]
        assert page.evaluate("Reveal.getTotalSlides()") >= 10
        assert page.locator(".slide-body mjx-container").count() > 0
        assert page.evaluate("Reveal.getScale()") == 1 and page.evaluate(SMALLEST_TYPE) >= 24
        links = page.eval_on_selector_all(
            "section a", "all => all.map(a => a.getAttribute('href'))"
        )
        assert all((course_decks / link).is_file() for link in links if "://" not in link)
    assert not faults, "\n".join(faults)

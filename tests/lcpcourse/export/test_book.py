"""The site in Chromium and the PDF: a sample for each feature, then the whole course."""

import gzip
import re
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest

from lcpcourse.export.chapters import read_chapters
from lcpcourse.export.checking import page_faults
from lcpcourse.export.toolchain import open_typeset
from lcpcourse.workspace import course_folder
from tests.lcpcourse.export.conftest import run_export
from tools.course import widgets

# What sticks out of a phone's screen, with nothing around it that can be scrolled to its end.
CUT_OFF = """() => [...document.querySelectorAll("article :is(mjx-math, table)")].filter(part => {
    let {left, right} = part.getBoundingClientRect();
    for (let box = part.parentElement; box.matches("article *"); box = box.parentElement) {
        const edge = box.getBoundingClientRect(), {overflowX} = getComputedStyle(box);
        if (overflowX === "visible") continue;
        const reach = edge.left + (overflowX === "auto" ? box.scrollWidth : box.clientWidth);
        if (left < edge.left - 2 || right > reach + 4) return true;
        right = Math.min(right, edge.right);
    }
    return left < 0 || right > document.documentElement.clientWidth + 1;
}).map(part => part.parentElement.textContent.slice(0, 60))"""
LAYERS = """(picture, live) => {
    const parsed = svg => Object.assign(document.createElement("div"), {innerHTML: svg});
    const layers = [[...picture.shadowRoot.querySelectorAll("div")], live.map(parsed)];
    return layers.map(both => both.map(layer => layer.innerHTML).join(""));
}"""


@pytest.fixture(scope="module")
def course_book(chromium, tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    # A broken link, or anything clipped or unrendered in the PDF, would make the exit code 1.
    assert run_export("book", "-o", folder) == 0
    return folder


def read_pdf(book):
    from pypdf import PdfReader

    return PdfReader(book / "book.pdf")


def letters(text):
    return re.sub(r"\s", "", text).replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff")


def test_a_solution_is_folded_and_opens_with_its_mathematics(sample_book, page):
    open_typeset(page, (sample_book / "01_kinks.html").as_uri())
    assert page_faults(page, "article") == []
    shown = page.inner_text("article")
    assert "It costs $5." in shown and "[a](b.ipynb)" in shown and "starting position" in shown
    assert not re.search("marmalade|quince|heliotrope|double-click", shown)
    assert page.get_by_alt_text("A teal box").is_visible()
    page.get_by_text("Solution", exact=True).first.click()
    assert page.locator("details[open] mjx-msqrt").bounding_box()["width"] > 10


def test_folded_code_opens_from_its_label_and_its_output_stays(sample_book, page):
    page.goto((sample_book / "02_café noir.html").as_uri())
    shown = page.inner_text("article")
    assert "A lighthouse" in shown and not re.search("scaffolding|pome|rainbow", shown)
    page.get_by_text("Figure: a <b>*bold*</b> one", exact=True).click()
    assert "scaffolding()" in page.inner_text("article")


def test_a_link_leads_to_a_section_of_another_notebook(sample_book, page):
    page.goto((sample_book / "01_kinks.html").as_uri())
    page.get_by_role("link", name="the end", exact=True).click()
    assert page.inner_text("section:target h2").startswith("2. The end")
    assert page.get_by_alt_text("A photograph").evaluate("image => image.naturalWidth") == 620


def test_the_pdf_has_a_title_contents_and_answers_and_solutions_at_the_back(sample_book):
    pdf = read_pdf(sample_book)
    pages = (letters(page.extract_text()) for page in pdf.pages)
    title, contents, first, *rest, answers, solutions = pages
    second, asked = "".join(rest), 3 + len(rest)
    assert "(b)Apear" in second and f"Answer,page{asked + 1}" in second and "erratum" in second
    assert "lighthouse" in second and not re.search("pome|drupe|rainbow|scaffolding|bold", second)
    assert re.search(f"Checkpoint,page{asked}.a.No.Itisadrupe..b.Yes.*haveseen.*Arainbow", answers)
    assert "Burke" in title
    assert (
        "01·Kinks3" in contents
        and "2.Theend(atlast)4" in contents
        and f"Solutions{asked + 2}" in contents
    )
    assert "heliotrope" in first and "marmalade" not in first and "zeppelin" in second
    assert "Exercise1.1:Roots" in solutions and "marmalade" in solutions and "quince" in solutions
    assert round(float(pdf.pages[0].mediabox.width)) == 595  # A4, in points


def test_a_book_without_solutions_or_pdf(extra, export, add_notebook, output, capsys):
    add_notebook("03_untitled.ipynb", "See [nothing](04_missing.ipynb).")
    assert export("book", "--no-pdf", "--no-solutions") == 1
    [warning] = capsys.readouterr().err.splitlines()
    assert warning.endswith("03_untitled.ipynb: broken link: '04_missing.ipynb'")
    everything = b"".join(file.read_bytes() for file in output.rglob("*") if file.is_file())
    assert b"heliotrop" in everything
    assert not re.search(b"marmalad|quinc|book.pdf", everything)  # as the search index stems them


def test_a_wide_formula_scrolls_on_a_phone_wherever_it_stands(export, add_notebook, output, page):
    wide = "${" + "x + " * 20 + "x}$"
    places = ["# @", "So @.", "- @", "> **Lemma.** @", "*Proof.* @ ∎", "$@$", "| a |\n|-|\n| @ |"]
    add_notebook("03.ipynb", *(place.replace("@", wide) for place in places))
    assert export("book", "--no-pdf") == 0
    page.set_viewport_size({"width": 360, "height": 640})
    open_typeset(page, (output / "03.html").as_uri())
    assert page.evaluate(CUT_OFF) == []
    page.add_style_tag(content="article * { overflow: visible !important }")
    assert len(page.evaluate(CUT_OFF)) == len(places) + 1  # the table, as well as its formula


def test_every_page_of_the_course_renders_with_no_network(course_book, page):
    faults, links, places = [], set(), set()
    for chapter in [None, *read_chapters(course_folder())]:
        name = chapter.name if chapter else "index"
        page.set_viewport_size({"width": 1366, "height": 768})
        open_typeset(page, (course_book / f"{name}.html").as_uri())
        if chapter:
            cells = chapter.notebook.cells
            outputs = [output for cell in cells for output in cell.get("outputs", [])]
            pictures = sum("image/png" in output.get("data", {}) for output in outputs)
            folded = sum(cell.source.count("<details>") for cell in cells)
            assert page.locator("article :is(img, .lcp-stage)").count() == pictures
            assert page.locator("article details:not([open])").count() >= folded > 0
            assert page.locator("mjx-container").count() >= page.locator(".math").count() > 0
        page.eval_on_selector_all("details", "all => all.forEach(each => each.open = true)")
        page.evaluate("document.body.offsetHeight && document.fonts.ready")
        faults += [f"{name}: {fault}" for fault in page_faults(page, "article")]
        assert not re.search("stands in for yours|^Checks? of", page.inner_text("article"), re.M)
        page.set_viewport_size({"width": 360, "height": 640})
        faults += [f"{name}: on a phone, {text} is cut off" for text in page.evaluate(CUT_OFF)]
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, name
        links |= set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)"))
        ids = page.eval_on_selector_all("[id]", "all => all.map(each => each.id)")
        places |= {(f"{name}.html", id) for id in ["", *ids]}
    local = [urlsplit(link) for link in links if link.startswith("file:")]
    targets = {(link.path.rpartition("/")[2], unquote(link.fragment)) for link in local}
    assert targets - places == {("book.pdf", "")}
    assert not faults, "\n".join(faults)


def assert_shows(widget, live):
    """The same sentence and readouts, and the same SVG to a hundredth of a point."""
    frame = live.view.frame
    assert widget.locator(".lcp-outcome").text_content() == live.outcome
    readouts = widget.locator(".lcp-control:has(.lcp-readout)").evaluate_all(
        "all => all.map(box => [box.dataset.name, box.querySelector('.lcp-readout').textContent])"
    )
    assert readouts and all(text == frame["controls"][name][2] for name, text in readouts)
    both = widget.locator(".lcp-picture").evaluate(LAYERS, [live.view.background, frame["picture"]])
    shown, drawn = (re.split(r"(-?\d+\.\d+)", re.sub("[0-9a-f]{10}|\n", "", svg)) for svg in both)
    assert shown[::2] == drawn[::2]
    assert np.allclose(np.double(shown[1::2]), np.double(drawn[1::2]), rtol=0, atol=0.011)


def test_each_button_of_each_widget_shows_what_the_live_widget_does(course_book, page):
    page.route("**/tex-chtml-full.js?*", lambda route: route.fulfill(body=""))  # for speed
    seen = []
    for chapter in read_chapters(course_folder()):
        file = course_book / f"{chapter.name}.html"
        names = re.findall(r'data-widget="(\w+)"', file.read_text("utf-8"))
        scripts = (course_book / "_static" / "frames" / f"{name}.js" for name in names)
        assert sum(len(gzip.compress(script.read_bytes(), 6)) for script in scripts) <= 2e6
        if names:
            page.goto(file.as_uri())
        for name in names:
            widget, live = page.locator(f"[data-widget={name}]"), widgets()[name]()
            assert widget.locator(".lcp-control").count() == len(live.controls)
            assert not widget.locator(".lcp-handle, .lcp-tip").count()
            for label in live.experiments:
                widget.locator(f'button:text-is("{label}")').press("Enter")
                live.press(label)
                assert_shows(widget, live)
        seen += names
    assert sorted(seen) == sorted(widgets())


def test_on_the_front_page_controls_move_one_at_a_time_and_runs_move_by_move(course_book, page):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto((course_book / "index.html").as_uri())
    widget, live = page.locator(".recorded"), widgets()["algorithm_widget"]()
    assert widget.locator(".lcp-buttons").evaluate("e => e.getBoundingClientRect().bottom") < 768
    assert page.locator(".questions li", has_text="?").count() == len(
        read_chapters(course_folder())
    )
    page.locator("article p mjx-container").first.wait_for()
    reason = widget.locator(".reason")

    widget.get_by_role("button", name="Timid cuts").click()
    for move in (1, 2, 3):
        widget.get_by_role("button", name="Next").click()
        live.set(sigma2=0.5, step=move / 3)
        assert_shows(widget, live)
    assert "went back" not in reason.inner_text()
    for name, before in [("beta", "σ₂ and Move"), ("alpha1", "β"), ("x2", "α₁")]:
        widget.locator(f"[data-name={name}] input").press("End")
        live.set(**live.defaults | {name: live.controls[name].positions[-1]})
        assert_shows(widget, live)
        assert reason.inner_text().startswith(f"{before} went back")
    assert (
        int(widget.locator("[data-name=beta] input").input_value()) == live.controls["beta"].place
    )
    widget.get_by_role("button", name="Play").click()
    widget.locator("[data-name=beta] input").press("Home")
    assert widget.get_by_role("button", name="Play").count()  # or its next move would undo β
    widget.get_by_role("button", name="Reset").click()
    live.reset()
    assert_shows(widget, live)
    assert "went back" not in reason.inner_text()


def test_a_finger_moves_a_slider_and_without_scripts_the_still_remains(course_book, browser):
    address = (course_book / "index.html").as_uri()
    screen = {"width": 360, "height": 640}
    with browser.new_page(viewport=screen, has_touch=True, offline=True) as phone:
        phone.goto(address)
        phone.locator("[data-name=beta] input").tap(position={"x": 2, "y": 5})
        assert "Step 0 fails" in phone.inner_text(".lcp-outcome")
    with browser.new_page(java_script_enabled=False, offline=True) as plain:
        plain.goto(address)
        assert plain.locator(".recorded img").is_visible()
        assert "starting position" in plain.inner_text(".recorded")


def test_the_course_pdf_answers_with_each_buttons_picture_and_sentence(course_book):
    pdf = read_pdf(course_book)
    first, last = (
        pdf.get_destination_page_number(pdf.named_destinations[name])
        for name in ("/answers-chapter-4", "/answers-chapter-5")
    )
    answers = letters("".join(page.extract_text() for page in pdf.pages[first : last + 1]))
    assert "TimidcutsTheruntakes22steps." in answers and "NarrowslicesStep0fails" in answers
    assert "Solvedin22steps" in answers and "Norun" in answers  # the titles of their pictures
    assert "Press›" not in answers


def test_search_finds_a_word_in_its_chapter(sample_book, page):
    page.goto(f"{sample_book.as_uri()}/index.html")
    page.get_by_placeholder("Search").fill("zeppelins")
    page.keyboard.press("Enter")
    page.wait_for_selector("text=Search finished")
    assert page.locator("ul.search a").all_inner_texts() == ["02 · Café"]


def test_search_covers_the_course(course_book, page):
    page.goto(f"{course_book.as_uri()}/search.html?q=Fathi")
    page.wait_for_selector("text=Search finished")
    assert page.locator("ul.search a[href^='06_']").count() > 0


def test_the_contents_of_the_course_pdf_give_the_right_pages(course_book):
    pdf = read_pdf(course_book)
    first_chapter = pdf.get_destination_page_number(pdf.named_destinations["/chapter-0"])
    contents = letters("".join(page.extract_text() for page in pdf.pages[1:first_chapter]))
    for chapter in read_chapters(course_folder()):
        title = letters(chapter.title)
        number = int(re.search(rf"{re.escape(title)}(\d+?)1\.", contents)[1])  # then Section 1.
        text = letters(pdf.pages[number - 1].extract_text())
        assert text.startswith(f"{title}{number}{title}")  # running head, page number, heading

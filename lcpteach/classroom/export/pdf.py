"""The book as one PDF, which Chromium prints."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from pypdf import PdfReader

from lcpteach.classroom.export.chapters import Chapter, headings, tagged
from lcpteach.classroom.export.checking import page_faults
from lcpteach.classroom.export.rendering import (
    anchor,
    book_markdown,
    title_html,
    title_text,
    to_html,
    write_page,
)
from lcpteach.classroom.export.toolchain import copy_mathjax, offline_page, open_typeset

TEXT_WIDTH = 640  # pixels, which leaves margins of 20 mm or more on A4 and letter paper
Targets = dict[tuple[str, str], str]  # a notebook's name and an anchor in it, to an id


@dataclass
class Part:
    """A chapter or the appendix. `sections` lists the id and title of its entries in Contents."""

    id: str
    title: str
    sections: list[tuple[str, str]] = field(default_factory=list)
    html: str = ""

    @property
    def running_head(self) -> str:
        """The title, escaped for a CSS string."""
        return "".join(f"\\{ord(letter):06x}" for letter in title_text(self.title))


def write_pdf(chapters: list[Chapter], file: Path, paper: str) -> list[str]:
    """Print the book to `file`, and return what is wrong on its pages."""
    with TemporaryDirectory() as name, offline_page(TEXT_WIDTH) as page:
        source = Path(name) / "print.html"
        copy_mathjax(source.parent, "chtml")
        write_page(source, "print.html", parts=_parts(chapters), paper=paper, width=TEXT_WIDTH)
        page.emulate_media(media="print")
        open_typeset(page, source.as_uri())
        page.evaluate("fitToPaper()")
        faults = page_faults(page, "body")
        options = {"path": file, "prefer_css_page_size": True, "print_background": True}
        page.pdf(**options)  # a first printing, to learn which page each heading falls on
        page.evaluate("numberContents", _page_numbers(file))
        page.pdf(**options, outline=True, tagged=True)
    return [f"{file.name}: {fault}" for fault in faults]


def _page_numbers(file: Path) -> dict[str, int]:
    reader = PdfReader(file)
    return {
        name.lstrip("/"): (reader.get_destination_page_number(destination) or 0) + 1
        for name, destination in reader.named_destinations.items()
    }


def _parts(chapters: list[Chapter]) -> list[Part]:
    """Return the chapters, then an appendix of solutions, since paper cannot fold them away."""
    targets: Targets = {}
    for number, chapter in enumerate(chapters):
        targets[chapter.name, ""] = f"chapter-{number}"
        for count, (_, text) in enumerate(chapter.headings()):
            targets.setdefault((chapter.name, anchor(text)), f"heading-{number}-{count}")
    appendix = Part("solutions", "Solutions")
    parts = [_part(chapter, number, targets, appendix) for number, chapter in enumerate(chapters)]
    return [*parts, appendix] if appendix.html else parts


def _part(chapter: Chapter, number: int, targets: Targets, appendix: Part) -> Part:
    """Render one chapter, and add its solutions to the appendix."""

    def link(name: str, anchor: str) -> str:
        name = name or chapter.name
        return "#" + targets.get((name, anchor), targets.get((name, ""), name))

    part, heading, count, solutions = Part(targets[chapter.name, ""], chapter.title), "", 0, ""
    for cell in chapter.notebook.cells:
        html = to_html(book_markdown(cell, link, can_fold=False)).replace(
            "<details>", "<details open>"
        )
        if tagged(cell, "solution"):
            html = re.sub(r"</?details[^>]*>|<summary>.*?</summary>", "", html)
            solutions += f"<h3>{title_html(heading)}</h3>{html}" if heading else html
            heading = ""  # a solution may run on into the next cell
            continue
        for level, heading in headings(cell):
            identifier, count = f"heading-{number}-{count}", count + 1
            html = html.replace(f"<h{level}>", f'<h{level} id="{identifier}">', 1)
            if level == 2:
                part.sections.append((identifier, heading))
        part.html += html
    if not any(chapter.headings(level=1)):
        part.html = f"<h1>{title_html(chapter.title)}</h1>{part.html}"
    if solutions:
        appendix.html = appendix.html or f"<h1>{appendix.title}</h1>"
        appendix.sections.append((f"solutions-{number}", chapter.title))
        appendix.html += f'<h2 id="solutions-{number}">{title_html(chapter.title)}</h2>{solutions}'
    return part

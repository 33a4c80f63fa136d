"""A reveal.js deck for each notebook, cut where the cells' slideshow metadata says."""

import shutil
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from lcpteach.classroom.export.chapters import Chapter, headings, tagged
from lcpteach.classroom.export.rendering import cell_markdown, is_widget, to_html, write_page
from lcpteach.classroom.export.toolchain import ASSETS, copy_mathjax, copy_reveal


@dataclass
class Slide:
    section: str = ""  # the heading that it falls under
    html: str = ""
    notes: str = ""
    has_widget: bool = False


def write_slides(chapters: list[Chapter], folder: Path) -> list[str]:
    """Write the decks and a list of them into `folder`, and return warnings."""
    copy_mathjax(folder / "static", "svg")  # unlike chtml, it needs no styles in the speaker's view
    copy_reveal(folder / "static")
    for asset in ("slides.css", "slides.js"):
        shutil.copyfile(ASSETS / asset, folder / "static" / asset)
    warnings, decks = [], []
    for chapter in chapters:
        if chapter.name.lower() == "index":
            raise ValueError("the list of decks needs the name index; rename that notebook")
        if slides := cut_into_slides(chapter):
            write_page(folder / f"{chapter.name}.html", "deck.html", chapter=chapter, slides=slides)
            decks.append((chapter, len(slides)))
        else:
            warnings.append(
                f"{chapter.name}.ipynb has no deck, as no cell has the slide type Slide"
            )
    write_page(folder / "index.html", "decks.html", decks=decks)
    return warnings


def cut_into_slides(chapter: Chapter) -> list[Slide]:
    """Return a notebook's slides. Solutions, and cells with no slide type, are left out."""

    def link(name: str, _anchor: str) -> str:
        return quote(f"{name or chapter.name}.html")

    slides: list[Slide] = []
    section, early_notes = "", ""
    for cell in chapter.notebook.cells:
        section = next((text for level, text in headings(cell) if level == 2), section)
        kind = cell.metadata.get("slideshow", {}).get("slide_type") or "skip"
        if kind == "skip" or tagged(cell, "solution"):
            continue
        html = to_html(cell_markdown(cell, link, show_code=tagged(cell, "show-code")))
        if kind == "notes":
            if slides:
                slides[-1].notes += html
            else:
                early_notes += html
            continue
        if kind in ("slide", "subslide") or not slides:
            slides.append(Slide(section, notes="" if slides else early_notes))
        slides[-1].html += f'<div class="fragment">{html}</div>' if kind == "fragment" else html
        slides[-1].has_widget |= is_widget(cell)
    return slides

"""Look at exported pages in a browser, for whatever does not fit or did not render."""

from pathlib import Path
from typing import Any

from lcpcourse.export.toolchain import ASSETS, offline_page, open_typeset

_NEXT_BUTTON = "document.querySelector('section.present .recorded') && Reveal.nextFragment()"


def page_faults(page: Any, selector: str) -> list[str]:
    """Describe what is wrong inside one element of an open page."""
    # A locator would search every element of the page, which takes longer than the check.
    element = page.evaluate_handle("selector => document.querySelector(selector)", selector)
    return element.evaluate((ASSETS / "faults.js").read_text(encoding="utf-8"))


def deck_faults(page: Any, url: str) -> list[str]:
    """Show each slide of a deck in turn, and describe what is wrong on it."""
    open_typeset(page, url)
    page.wait_for_function("Reveal.isReady()")
    faults = []
    for index in range(page.evaluate("Reveal.getTotalSlides()")):
        page.evaluate("index => { Reveal.slide(index); return document.fonts.ready }", index)
        found = page_faults(page, "section.present")
        while not found and page.evaluate(_NEXT_BUTTON):  # whose sentence may be longer
            found = page_faults(page, "section.present")
        faults += [f"slide {index + 1}: {fault}" for fault in found]
    return faults


def check_decks(folder: Path) -> list[str]:
    """Describe what is wrong on the slides in a folder, at 1280 × 720."""
    decks = [file for file in sorted(folder.glob("*.html")) if file.name != "index.html"]
    with offline_page() as page:
        return [
            f"{deck.name}, {fault}" for deck in decks for fault in deck_faults(page, deck.as_uri())
        ]

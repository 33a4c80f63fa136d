"""Write simple labels with Pillow. Matplotlib would spend a third of each frame on them."""

from functools import lru_cache
from typing import Any

from matplotlib.artist import Artist
from matplotlib.colors import to_hex
from matplotlib.font_manager import findfont
from matplotlib.text import Text
from PIL import Image, ImageDraw, ImageFont

from lcpteach.plots.figures import SCREEN_DPI

_ACROSS = {"left": "l", "center": "m", "right": "r"}
_DOWN = {"top": "a", "center": "m", "center_baseline": "m", "baseline": "s", "bottom": "d"}
_PADDING = 6  # pixels between a label and its box


def is_simple(artist: Artist) -> bool:
    """Is this upright, unclipped plain text that is one bare line, or else hangs from its top?"""
    if type(artist) is not Text or artist.get_rotation() or "$" in artist.get_text():
        return False
    bare_line = "\n" not in artist.get_text() and not artist.get_bbox_patch()
    clipped = artist.get_clip_on() and artist.get_clip_box()
    return not clipped and (bare_line or artist.get_verticalalignment() == "top")


def write(text: Text, image: Image.Image) -> None:
    """Put a simple label on the figure's pixels, where matplotlib would. Any box is square."""
    x, y = text.get_transform().transform(text.get_unitless_position())
    size = text.get_fontproperties().get_size_in_points() * SCREEN_DPI / 72
    across, down = text.get_horizontalalignment(), text.get_verticalalignment()
    if down == "top":
        y += 0.17 * size  # Pillow leaves room for accents above the tallest letter
    label: dict[str, Any] = {
        "xy": (round(x), round(image.height - y)),
        "text": text.get_text(),
        "font": _font(findfont(text.get_fontproperties()), size),
        "anchor": _ACROSS[across] + _DOWN[down],
        "align": across,
        "spacing": 2,
    }
    pen = ImageDraw.Draw(image)
    if box := text.get_bbox_patch():
        left, top, right, _ = pen.textbbox(**label)
        bottom = top + 1.2 * size * len(text.get_text().splitlines())
        corners = (left - _PADDING, top - _PADDING, right + _PADDING, bottom + _PADDING)
        pen.rectangle(corners, to_hex(box.get_facecolor()), to_hex(box.get_edgecolor()))
    pen.text(fill=to_hex(text.get_color()), **label)


@lru_cache
def _font(path: str, size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(path), size, layout_engine=ImageFont.Layout.BASIC)

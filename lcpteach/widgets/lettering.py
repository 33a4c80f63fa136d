"""Write simple labels with Pillow. Matplotlib would spend a third of each frame on them."""

from functools import lru_cache

from matplotlib.artist import Artist
from matplotlib.colors import to_hex
from matplotlib.font_manager import findfont
from matplotlib.text import Text
from PIL import Image, ImageDraw, ImageFont

from lcpteach.plots.figures import SCREEN_DPI

_ACROSS = {"left": "l", "center": "m", "right": "r"}
_DOWN = {"top": "a", "center": "m", "center_baseline": "m", "baseline": "s", "bottom": "d"}


def is_simple(artist: Artist) -> bool:
    """Is this one upright line of plain text, with no box around it and no clipping?"""
    return (
        type(artist) is Text
        and not (artist.get_rotation() or artist.get_bbox_patch())
        and not (artist.get_clip_on() and artist.get_clip_box())
        and not {"$", "\n"} & set(artist.get_text())
    )


def write(text: Text, image: Image.Image) -> None:
    """Put a simple label on the figure's pixels, where matplotlib would."""
    x, y = text.get_transform().transform(text.get_unitless_position())
    size = text.get_fontproperties().get_size_in_points() * SCREEN_DPI / 72
    ImageDraw.Draw(image).text(
        (round(x), round(image.height - y)),
        text.get_text(),
        to_hex(text.get_color()),
        _font(findfont(text.get_fontproperties()), size),
        _ACROSS[text.get_horizontalalignment()] + _DOWN[text.get_verticalalignment()],
    )


@lru_cache
def _font(path: str, size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(str(path), size, layout_engine=ImageFont.Layout.BASIC)

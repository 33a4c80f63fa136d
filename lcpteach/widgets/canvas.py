"""Redraw a figure quickly, by reusing the pixels of its axes, ticks and legend."""

from collections.abc import Callable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL.Image import Image

from lcpteach.plots.figures import SCREEN_DPI, add_legend, legend_entries, pixels
from lcpteach.plots.style import style
from lcpteach.widgets import lettering

MAX_BACKGROUNDS = 6  # about 1.4 MB each


class Canvas:
    """A figure whose data are drawn afresh for each frame, over a remembered background.

    `build(fig)` adds the panels with whatever never changes, and returns them. A background is
    reused while the limits, scales, axis labels and legend labels stay the same. The first frame
    fixes the layout.
    """

    def __init__(self, build: Callable[[Figure], Any]) -> None:
        self.figure = Figure(layout="constrained", dpi=SCREEN_DPI)
        self.agg = FigureCanvasAgg(self.figure)
        with style():
            self.axes = build(self.figure)
        self._permanent = {artist for ax in self.figure.axes for artist in ax.get_children()}
        self._backgrounds: dict[tuple, Any] = {}

    def render(self, draw: Callable[[Any], object]) -> Image:
        """Return the frame that `draw(axes)` describes, and take its artists off the axes."""
        with style():
            try:
                draw(self.axes)
                return self._paint()
            finally:
                for artist in self._transient():
                    artist.remove()
                for ax in self.figure.axes:
                    ax.containers.clear()
                    ax.set_prop_cycle(None)

    def _transient(self) -> list[Artist]:
        children = (artist for ax in self.figure.axes for artist in ax.get_children())
        return [artist for artist in children if artist not in self._permanent]

    def _paint(self) -> Image:
        panels, entries = self.figure.axes, legend_entries(self.figure.axes)
        changing = sorted(self._transient(), key=Artist.get_zorder) + [ax.title for ax in panels]
        views = [
            (*ax.viewLim.bounds, ax.get_xscale(), ax.get_yscale(), ax.get_xlabel(), ax.get_ylabel())
            for ax in panels
        ]
        key = (*views, *entries)
        if key in self._backgrounds:
            self.agg.restore_region(self._backgrounds[key])
        else:
            self._paint_background(entries, changing)
            if len(self._backgrounds) == MAX_BACKGROUNDS:
                del self._backgrounds[next(iter(self._backgrounds))]
            self._backgrounds[key] = self.agg.copy_from_bbox(self.figure.bbox)
        labels: list[Any] = [artist for artist in changing if lettering.is_simple(artist)]
        for artist in changing:
            if artist not in labels:
                self.figure.draw_artist(artist)
        image = pixels(self.agg)
        for label in labels:
            lettering.write(label, image)
        return image

    def _paint_background(self, entries: dict[str, Artist], changing: list[Artist]) -> None:
        legend = add_legend(self.figure, entries)
        if not self._backgrounds:
            self.figure.draw_without_rendering()
            self.figure.set_layout_engine("none")
        for artist in changing:
            artist.set_visible(False)
        self.agg.draw()
        for artist in changing:
            artist.set_visible(True)
        if legend:
            legend.remove()

"""Controls wired to a picture: the one mechanism behind every widget."""

from collections.abc import Callable
from io import BytesIO
from typing import Any

import ipywidgets
from matplotlib.figure import Figure
from traitlets import Unicode

from lcpteach.plots.figures import Size, add_panels, picture_bundle
from lcpteach.widgets.canvas import Canvas
from lcpteach.widgets.controls import Player


class Explorer:
    """Shows `draw(axes, **values of the controls)`, and redraws it when a control moves.

    `draw` sets the limits and titles of its panels, and labels what belongs in the legend.
    `backdrop(axes)` draws, once, whatever never changes. The rest is as in `plots.figure`.
    """

    def __init__(
        self,
        draw: Callable[..., object],
        controls: dict[str, ipywidgets.Widget],
        *,
        alt: str,
        panels: int | tuple[int, int] = 1,
        size: Size | None = None,
        name: str | None = None,
        backdrop: Callable[[Any], object] | None = None,
        **options: Any,
    ) -> None:
        self.draw, self.controls, self.alt, self.name = draw, controls, alt, name
        self._layout, self._backdrop = (panels, size, options), backdrop
        self._defaults, self._paused = self.values, False
        self.canvas = Canvas(self.build)
        self.image = _Picture(format="jpeg", tooltip=alt, layout={"align_self": "flex-start"})
        self.reset_button = ipywidgets.Button(description="Reset", layout={"width": "80px"})
        self.reset_button.on_click(lambda _button: self.reset())
        row = []
        for control in controls.values():
            control.observe(self._moved, "value")
            row += [control, control.buttons] if isinstance(control, Player) else [control]
        panel = ipywidgets.HBox([*row, self.reset_button], layout={"flex_flow": "row wrap"})
        self.widget = ipywidgets.VBox([panel, self.image])
        self.set()

    @property
    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def set(self, **values: Any) -> None:
        """Move any number of controls, then redraw once."""
        if unknown := values.keys() - self.controls.keys():
            raise ValueError(f"no control is named {min(unknown)}; choose from {[*self.controls]}")
        self._paused = True
        try:
            players = {k: c for k, c in self.controls.items() if isinstance(c, Player)}
            for name in values.keys() - players.keys():
                self.controls[name].value = values[name]
            others = {name: value for name, value in self.values.items() if name not in players}
            for name, player in players.items():
                player.max = max(player.last(**others), 1)
                player.value = values.get(name, player.value)
        finally:
            self._paused = False
        self.frame = self.canvas.render(lambda axes: self.draw(axes, **self.values))
        file = BytesIO()
        self.frame.save(file, "jpeg", quality=93, subsampling=0)  # PNG is 6× slower
        self.image.value = file.getvalue()

    def reset(self) -> None:
        """Put every control back where it began."""
        self.set(**self._defaults)

    def build(self, fig: Figure) -> Any:
        """Add the panels and the backdrop to an empty figure, and return the panels."""
        panels, size, options = self._layout
        axes = add_panels(fig, panels, size, **options)
        if self._backdrop:
            self._backdrop(axes)
        return axes

    def _moved(self, _change: object) -> None:
        if not self._paused:
            self.set()

    def _repr_mimebundle_(self, **_options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The live widget, and a still picture for readers who have no kernel."""
        data, metadata = picture_bundle(self.frame, self.canvas.figure, self.alt, self.name)
        return self.widget._repr_mimebundle_() | data, metadata


class _Picture(ipywidgets.Image):
    # The browser sets the tooltip, an image widget's only accessible name, just if this exists.
    description = Unicode("").tag(sync=True)

"""Sliders, menus and the step player, all of one size."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets


def slider(label: str, low: float, high: float, step: float, value: float) -> ipywidgets.Widget:
    """A slider with evenly spaced values."""
    return ipywidgets.FloatSlider(
        value,
        min=low,
        max=high,
        step=step,
        readout_format=".2f" if step < 0.1 else ".1f",
        **_look(label),
    )


def stops(label: str, values: Sequence[float], value: float) -> ipywidgets.Widget:
    """A slider that stops at the given values, for scales such as 0.5, 0.9, 0.99, 0.9999."""
    options = [(f"{stop:g}", stop) for stop in values]
    return ipywidgets.SelectionSlider(options=options, value=value, **_look(label))


def one_two_five(low: int, high: int) -> list[float]:
    """Return the stops 1, 2, 5, 10, 20, … from 10**low to 10**high."""
    decades = [float(f"{digit}e{power}") for power in range(low, high) for digit in (1, 2, 5)]
    return [*decades, 10.0**high]


def menu(label: str, choices: Sequence[str], value: str | None = None) -> ipywidgets.Widget:
    """A drop-down menu, on its first choice unless another is given."""
    return ipywidgets.Dropdown(options=choices, value=value or choices[0], **_look(label))


def switch(label: str, value: bool = False) -> ipywidgets.Widget:
    """A checkbox."""
    return ipywidgets.Checkbox(value=value, **_look(label))


class Player(ipywidgets.IntSlider):
    """A step slider with play buttons. `last(**other controls)` gives the number of steps."""

    def __init__(self, label: str, last: Callable[..., int], value: int = 0) -> None:
        super().__init__(value, min=0, max=max(value, 1), **_look(label))
        self.last = last
        self.buttons = ipywidgets.Play(value=value, max=self.max, interval=600, show_repeat=False)
        ipywidgets.dlink((self, "max"), (self.buttons, "max"))
        ipywidgets.link((self, "value"), (self.buttons, "value"))


def _look(label: str) -> dict[str, Any]:
    return {
        "description": label,
        "layout": {"width": "290px"},
        "style": {"description_width": "64px"},
    }

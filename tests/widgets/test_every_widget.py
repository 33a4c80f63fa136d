"""Drive every widget to the ends of each control, and through seeded combinations."""

import random

import ipywidgets
import numpy as np
import pytest

from tools.course import widgets

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module", params=sorted(widgets()))
def shared_explorer(request):
    return widgets()[request.param]()


@pytest.fixture
def explorer(shared_explorer):
    shared_explorer.reset()
    return shared_explorer


def positions(control):
    if isinstance(control, ipywidgets.Checkbox):
        return [False, True]
    if hasattr(control, "options"):
        return [option[1] if isinstance(option, tuple) else option for option in control.options]
    count = round((control.max - control.min) / control.step) + 1
    return [type(control.value)(value) for value in np.linspace(control.min, control.max, count)]


def test_each_control_changes_the_picture_and_survives_its_ends(explorer):
    for name, control in explorer.controls.items():
        explorer.reset()
        pictures, values = {bytes(explorer.image.value)}, positions(control)
        for value in (
            values if isinstance(control, ipywidgets.Dropdown) else (values[0], values[-1])
        ):
            control.value = value
            pictures.add(bytes(explorer.image.value))
        assert len(pictures) > 1, f"{name} does nothing"


def test_reset_restores_the_picture_after_seeded_combinations(explorer):
    start, picture = explorer.values, bytes(explorer.image.value)
    choose = random.Random(0).choice
    for trial in range(24):
        options = {name: positions(control) for name, control in explorer.controls.items()}
        if trial % 2:  # a corner of the parameter box
            options = {name: [values[0], values[-1]] for name, values in options.items()}
        explorer.set(**{name: choose(values) for name, values in options.items()})
    explorer.reset_button.click()
    assert explorer.values == start
    assert bytes(explorer.image.value) == picture


def test_offers_a_described_still_picture(explorer):
    data, metadata = explorer._repr_mimebundle_()
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} <= data.keys()
    assert len(metadata["image/png"]["alt"].split()) >= 8

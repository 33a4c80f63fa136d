import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import ImageOps

from lcpteach.widgets import Explorer, canvas, lettering
from lcpteach.widgets.controls import Player, slider


def make(top=1.0):
    frames = []

    def draw(ax, top, step):
        frames.append((top, step))
        ax.set(xlim=(0, 9), ylim=(0, top), title=f"step {step}")
        ax.plot([0, step], [0, 1], label="line")

    controls = {
        "top": slider("top", 1, 30, 1, top),
        "step": Player("step", lambda top: int(3 * top), value=2),
    }
    return Explorer(draw, controls, alt="a line"), frames


def test_many_controls_move_in_one_frame_and_the_player_follows_the_run():
    explorer, frames = make()
    explorer.set(step=6, top=2)
    explorer.controls["top"].value = 1
    explorer.controls["step"].buttons.value = 0
    assert frames == [(1, 2), (2, 6), (1, 3), (1, 0)]


def test_new_limits_repaint_the_ticks_and_old_backgrounds_are_dropped(monkeypatch):
    monkeypatch.setattr(canvas, "MAX_BACKGROUNDS", 2)
    explorer, _ = make()
    margins = set()
    for top in (2, 3, 4):
        explorer.set(top=top)
        margins.add(np.asarray(explorer.frame)[:, :30].tobytes())
    assert len(margins) == 3 and len(explorer.canvas._backgrounds) == 2
    assert not explorer.canvas.axes.lines


def test_leaves_the_readers_matplotlib_settings_alone():
    before = matplotlib.rcParams["font.size"], matplotlib.rcParams["axes.spines.top"]
    make()
    assert (matplotlib.rcParams["font.size"], matplotlib.rcParams["axes.spines.top"]) == before


def test_unknown_control():
    with pytest.raises(ValueError, match="no control is named beta"):
        make()[0].set(beta=1)


@pytest.mark.parametrize(
    "across, down, more, box",
    [
        ("left", "top", "", None),
        ("center", "center", "", None),
        ("right", "bottom", "", None),
        ("center", "top", "\nand a long second line", None),
        ("center", "top", "\nin a box", {"facecolor": "white"}),
    ],
)
def test_quick_lettering_lands_where_matplotlibs_would(monkeypatch, across, down, more, box):
    def draw(ax):
        ax.set_axis_off()
        return ax.text(0.5, 0.5, "β = 0.25, μ₀" + more, ha=across, va=down, bbox=box)

    def ink():
        return ImageOps.invert(Explorer(draw, {}, alt="a label").frame).getbbox()

    assert lettering.is_simple(draw(Figure().subplots()))
    quick = ink()
    monkeypatch.setattr(lettering, "is_simple", lambda artist: False)
    assert quick == pytest.approx(ink(), abs=4)

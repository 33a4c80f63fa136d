import numpy as np
import pytest
from matplotlib.figure import Figure

from lcpteach.matrix_classes import is_P0, is_R0
from lcpteach.plots import hypotheses
from lcpteach.widgets.hypotheses import hypotheses_widget


def test_a_sublevel_set_may_have_two_parts_or_none():
    x, ax = hypotheses.grid((-2, 2), (-1, 1)), Figure().subplots()
    values = (np.abs(x[..., 0]) - 1) ** 2 + x[..., 1] ** 2
    outline = hypotheses.sublevel_set(x, values, 0.25, ax=ax).get_path()
    assert outline.contains_points([(-1, 0), (1, 0), (0, 0)]).tolist() == [True, True, False]
    assert len(hypotheses.sublevel_set(x, values + 1, 0.25, ax=ax).get_path()) == 0


def test_a_failed_hypothesis_is_shown_with_its_witness():
    M = [[1, -1], [-1, 1]]
    ax = Figure().subplots()
    assert hypotheses.answer(0, is_P0(M), ax=ax).get_text() == "✓"
    assert hypotheses.answer(1, is_R0(M), ax=ax).get_text().startswith("✗\nx = (1, 1)")


@pytest.fixture(scope="module")
def explorer():
    return hypotheses_widget()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("entries", "marks", "words"),
    [
        ((0, 0, 0, 0, 0, 0), "∞✓✗✗", "x⁰ = 0 is a solution"),
        ((0, 0, -1, 0, 1, -1), "0✓✗✓", "Did not converge"),
        ((-1, 0, -1, 0, 1, -1), "0✗✓✓", "Did not converge"),
        ((-1, 0, 0, 0, 1, -1), "1✗✓✓", "singular at step 0"),
        ((1, 1, -1, 1, 1, -1), "∞✓✓✗", "minor on {1, 2} = 0"),
        ((-1, 2, -2, -1, 1, 3), "1✗✓✓", "Out of view: ★ (8, 5)"),
    ],
)
def test_the_widget_says_what_is_wrong(explorer, entries, marks, words):
    def draw(axes):
        explorer.draw(axes, **dict(zip(explorer.controls, map(float, entries))))
        assert "".join(text.get_text()[0] for text in axes[0].texts[-4:]) == marks
        assert any(words in text.get_text() for ax in axes for text in [ax.title, *ax.texts])

    explorer.canvas.render(draw)

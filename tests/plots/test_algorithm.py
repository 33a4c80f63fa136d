from itertools import product

import numpy as np
import pytest
from matplotlib.figure import Figure

from lcpteach import burke_xu
from lcpteach.neighborhoods import proximity
from lcpteach.plots import algorithm, runs
from lcpteach.problems import running_example
from lcpteach.widgets.algorithm import algorithm_widget

M, q = running_example()


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.fixture(scope="module")
def explorer():
    return algorithm_widget()


def frame(explorer, **changes):
    """The widget's three panels, holding only what `draw` adds."""
    axes = Figure().subplots(1, 3)
    explorer.draw(axes, **explorer.values | changes)
    return axes


def line(ax, label):
    return next(line for line in ax.lines if line.get_label() == label).get_xydata()


def test_search_shades_just_the_values_that_pass(ax):
    values = np.linspace(0, 1, 101)
    algorithm.search(values, values**2, 0.505 * values, ["λ", "left", "right"], ax=ax)
    shaded = ax.collections[0].get_paths()[0].vertices[:, 0]
    assert (shaded.min(), shaded.max()) == (0, 0.5)


def test_trials_accepts_only_the_last(ax):
    algorithm.trials(np.array([1, 0.5, 0.25]), np.array([9, 5, 1]), ax=ax)
    assert line(ax, "rejected").tolist() == [[1, 9], [0.5, 5]]
    assert line(ax, "accepted").tolist() == [[0.25, 1]]


def test_squeeze_draws_the_squared_norm_under_its_ceiling(ax):
    history = burke_xu(M, q, beta=20, sigma2=0.5, max_iter=5).history
    ceiling, mu, merit = algorithm.squeeze(history, 20, ax=runs.log_frame((1e-30, 99), "", ax=ax))
    ratios = [proximity(M, q, x, level) for x, level in zip(history.x, history.mu)]
    assert np.allclose(merit.get_ydata() / mu.get_ydata(), ratios)
    assert np.allclose(ceiling.get_ydata(), 20 * history.mu)


def test_player_shows_each_iterate_inside_a_true_closed_slice(explorer):
    for beta, sigma2, step in product((0.5, 2, 20), (0.5, 0.9999), (0, 1, 2, 4)):
        settings = explorer.values | {"beta": beta, "sigma2": sigma2, "step": step}
        whole, _, sizes = frame(explorer, **settings | {"x1": 1.5, "x2": 0.5})
        mu = line(sizes, "μ")[min(step, len(line(sizes, "μ")) - 1), 1]
        edge = whole.patches[0].get_xy()
        assert np.allclose(proximity(M, q, edge, mu), beta, rtol=0.02)
        assert np.linalg.norm(np.diff(edge, axis=0), axis=1).max() < 0.2 * np.ptp(edge[:, 0])
        assert proximity(M, q, line(whole, "now")[0], mu) <= beta


@pytest.mark.parametrize("name", ["beta", "sigma1", "sigma2", "alpha1", "alpha2"])
def test_one_notch_of_each_constant_changes_the_default_run(explorer, name):
    control = explorer.controls[name]
    _, lower = control.options[control.index - 1]
    before, after = frame(explorer)[2], frame(explorer, **{name: lower})[2]
    assert not np.allclose(line(before, "μ")[:4], line(after, "μ")[:4], rtol=0.05)


def test_widget_reports_a_start_outside_and_a_run_that_is_cut_short(explorer):
    assert not any(ax.texts for ax in frame(explorer))
    assert "β ≥ 4.3" in frame(explorer, beta=2)[0].texts[0].get_text()
    assert "Did not converge" in frame(explorer, sigma2=0.1)[2].texts[0].get_text()

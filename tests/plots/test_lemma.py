import numpy as np
import pytest
from matplotlib.figure import Figure

from lcpteach.plots import lemma
from lcpteach.smoothing import psi_squared_hessian
from lcpteach.widgets.lemma import hessian_widget


def test_the_disk_marks_its_largest_value():
    ax = Figure().subplots()
    radius, angle = np.meshgrid(np.linspace(0, 1, 5), np.radians(np.arange(0, 361, 45)))
    a, b = radius * np.cos(angle), radius * np.sin(angle)
    lemma.disk(a, b, -b, "title", ax=ax)
    peak = next(line for line in ax.lines if line.get_label() == "largest value")
    assert peak.get_xydata()[0] == pytest.approx([0, -1])


@pytest.mark.parametrize("mu", [0, 0.001, 1, 10])
def test_the_widget_draws_the_spectral_norm_and_peaks_on_the_negative_diagonal(mu):
    left, right = axes = Figure().subplots(1, 2)
    hessian_widget().draw(axes, mu=mu, angle=90)
    distances, drawn = right.lines[0].get_data()
    norms = np.linalg.norm(psi_squared_hessian(0, distances, mu), 2, axis=(1, 2))
    assert drawn == pytest.approx(norms)
    a, b = left.lines[0].get_data()
    assert np.array_equal(a, b) and max(a) < 0
    assert (len(a) > 1) == (mu == 0)
    assert left.images[0].get_array().max() <= lemma.SHARP_BOUND + 1e-12

"""The widget of notebook 09."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from lcpteach import problems
from lcpteach.plots import applications, runs
from lcpteach.solver import solve
from lcpteach.widgets.controls import slider
from lcpteach.widgets.explorer import Explorer

POINTS, TOP_PRESSURE = 25, 32
LOAD, HEIGHT = 4, 0.2  # where the sliders begin


def membrane_widget() -> Explorer:
    """A square membrane, pressed onto a dome by a load."""

    M, _ = problems.obstacle(POINTS)
    warm_start = solve(M, M @ problems.dome(POINTS, height=HEIGHT).ravel() + LOAD).x

    def backdrop(axes: Sequence[Axes]) -> None:
        scale = ScalarMappable(Normalize(0, TOP_PRESSURE), "Oranges")
        axes[1].figure.colorbar(scale, ax=axes[1], label="pressure y")

    def draw(axes: Sequence[Axes], load: float, height: float) -> None:
        dome = problems.dome(POINTS, height=height)
        result = solve(M, M @ dome.ravel() + load, x0=warm_start)
        gap, pressure = (values.reshape(POINTS, POINTS) for values in (result.x, result.y))
        middle = POINTS // 2
        applications.profile(dome[middle], gap[middle], ax=axes[0])
        applications.pressure_map(pressure, TOP_PRESSURE, ax=axes[1])
        runs.flag_failure(result, ax=axes[0])
        axes[0].set_title(f"Midline: load {load:g}, height {height:.2f}")
        axes[1].set_title(f"{np.sum(gap <= 1e-9)} points touch")

    controls = {
        "load": slider("load", 0, 15, 0.5, LOAD),
        "height": slider("height", -0.5, 0.6, 0.05, HEIGHT),
    }
    alt = "A line across a membrane that rests on a dome, beside a map of the contact pressure"
    return Explorer(
        draw, controls, alt=alt, panels=2, name="membrane", backdrop=backdrop, width_ratios=[1.4, 1]
    )

"""The widget of notebook 05: a run beside the rate of Theorem 4.4."""

from typing import Any

from lcpteach import problems
from lcpteach.algorithm import burke_xu
from lcpteach.bounds import estimate_L, gamma_bar
from lcpteach.path import central_path
from lcpteach.plots import convergence, runs
from lcpteach.widgets.controls import one_two_five, stops
from lcpteach.widgets.explorer import Explorer

MU0, MAX_STEPS = 4.0, 30
BETAS = one_two_five(-2, 1)


def rate_widget() -> Explorer:
    """Move β, σ and α on the running problem, and compare the run with the theorem's bound."""
    M, q = problems.running_example()
    x0 = central_path(M, q, MU0)[0]  # inside the neighborhood for every β
    L = estimate_L(M, q, max(BETAS), MU0)  # the widest neighborhood contains the others

    def draw(axes: Any, beta: float, **constants: Any) -> None:
        run = burke_xu(M, q, x0, beta=beta, mu0=MU0, max_iter=MAX_STEPS, **constants)
        sigma1, sigma2, alpha1, alpha2 = constants.values()
        least_cut = sigma2 * gamma_bar(len(q), beta, L, **constants)
        convergence.rates(run.history.mu, sigma2 * run.history.gamma, least_cut, *axes)
        axes[0].set_title(f"β = {beta:g}: {run.nit} steps")
        axes[1].set_title(f"σ = {sigma1:g}, {sigma2:g}; α = {alpha1:g}, {alpha2:g}")
        if flag := runs.flag_failure(run, ax=axes[0]):
            flag.set(x=0.04, y=0.19, ha="left")  # clear of the bound

    controls = {
        "beta": stops("β", BETAS, 1),
        "sigma1": stops("σ₁", [1e-4, 1e-3, 0.01, 0.1, 0.25, 0.5, 0.75, 0.9], 0.5),
        "sigma2": stops("σ₂", [0.3, 0.5, 0.7, 0.8, 0.9, 0.99, 0.999, 0.9999], 0.9),
        "alpha1": stops("α₁", [0.1, 0.25, 0.5, 0.75, 0.9], 0.75),
        "alpha2": stops("α₂", [0.1, 0.25, 0.5, 0.75, 0.9, 0.99], 0.9),
    }
    return Explorer(
        draw,
        controls,
        alt="In a run μ falls by many orders of magnitude while the theorem's bound stays almost "
        "level; each cut in μ lies far above the least cut that the theorem allows.",
        panels=2,
        name="rate_against_bound",
        backdrop=lambda axes: convergence.rate_frames(axes[0], axes[1], MAX_STEPS),
    )

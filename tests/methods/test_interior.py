import numpy as np
import pytest

from lcpteach import problems
from lcpteach.methods import interior_path, mehrotra, predictor_corrector
from lcpteach.neighborhoods import in_standard_neighborhood

ALL = [interior_path, predictor_corrector, mehrotra]


@pytest.mark.parametrize("method", ALL)
def test_iterates_stay_positive(method):
    run = method(*problems.harker_pang(15, True, rng=0)).history
    assert run.x.min() > 0 and run.y.min() > 0


def test_a_start_in_the_standard_neighborhood_never_leaves_it():
    M, q = problems.running_example()
    run = interior_path(M, q, [2, 1], beta=0.5).history
    assert in_standard_neighborhood(M, q, run.x, 0.5).all()
    assert run.y == pytest.approx(run.x @ M.T + q, abs=1e-12)
    assert (np.diff(run.mu) < 0).all()


def test_mu_waits_until_the_run_is_feasible():
    M, q = problems.harker_pang(15, True, rng=0)
    run = interior_path(M, q).history
    first = np.flatnonzero(np.diff(run.mu) < -1e-9 * run.mu[0])[0]
    assert first > 0 and in_standard_neighborhood(M, q, run.x[first:-5], 0.9).all()


def test_predictor_corrector_shrinks_infeasibility_with_mu_and_ends_superlinearly():
    M, q = problems.harker_pang(15, True, rng=0)
    run = predictor_corrector(M, q, tol=1e-4).history
    gaps = np.linalg.norm(run.x @ M.T + q - run.y, axis=1)
    assert gaps == pytest.approx(gaps[0] * run.mu / run.mu[0], abs=1e-8)
    assert (np.linalg.norm(run.x * run.y - run.mu[:, None], axis=1) <= 0.9001 * run.mu).all()
    assert run.mu[-1] < 0.01 * run.mu[-2]


@pytest.mark.parametrize("method", [predictor_corrector, mehrotra])
def test_infeasible_methods_need_no_interior_point(method):
    M, q = [[1, -1], [-1, 1]], [-1, 1]  # y₁ = −y₂, so y > 0 is impossible
    assert method(M, q).success
    assert not interior_path(M, q, max_iter=3).success


@pytest.mark.parametrize("method", ALL)
def test_a_start_that_is_not_positive_is_refused(method):
    with pytest.raises(ValueError, match="^x0 must be positive"):
        method(np.eye(2), [1, 1], [1, 0])


@pytest.mark.parametrize(
    ("method", "name"),
    [(interior_path, "beta"), (interior_path, "sigma"), (predictor_corrector, "beta")],
)
def test_a_bad_constant_is_named(method, name):
    with pytest.raises(ValueError, match=f"^{name} must"):
        method([[1]], [1], **{name: 1})

import numpy as np
import pytest
from scipy import stats

from harness.scipy_mixture import fit_each_window, residuals
from scoring.engines.mixture import ENGINE, fit
from scoring.engines.mixture.curves import Mixture
from scoring.engines.mixture.histograms import make_histograms
from scoring.formats.simulate import simulate

THETA = np.array([[0.6], [3.1], [2.2], [0.4], [0.9], [1.7]])
MAXWELL, NORMAL = stats.maxwell(2.2, 3.1), stats.norm(1.7, 0.9)


def prepared(recording, worn=None):
    worn = np.ones(len(recording), dtype=bool) if worn is None else worn
    histograms = make_histograms(recording, worn, **ENGINE.resolve())
    return histograms, fit.make_fitter(histograms, **ENGINE.resolve())


def test_the_curves_are_scipys():
    edges, centres = np.r_[-np.inf, 1:20, np.inf], np.arange(20) + 0.5
    masses = np.hstack(Mixture(20, bin_masses=True).components(THETA)).T
    densities = np.hstack(Mixture(20, bin_masses=False).components(THETA)).T
    for i, (weight, curve) in enumerate([(0.6, MAXWELL), (0.4, NORMAL)]):
        assert masses[i] == pytest.approx(weight * np.diff(curve.cdf(edges)), abs=1e-6)
        assert densities[i] == pytest.approx(weight * curve.pdf(centres), abs=1e-6)


@pytest.mark.parametrize("bin_masses", [True, False])
def test_the_jacobian_matches_finite_differences(bin_masses):
    mixture, nudge = Mixture(20, bin_masses), 1e-4 * np.eye(6)
    change = sum(mixture.components(THETA + nudge)) - sum(mixture.components(THETA - nudge))
    assert mixture.jacobian(THETA)[..., 0] == pytest.approx(change.T / 2e-4, abs=1e-4)


@pytest.mark.parametrize("bin_masses", [True, False])
def test_known_parameters_are_recovered(bin_masses):
    mixture = Mixture(20, bin_masses)
    counts = np.round(1e6 * sum(mixture.components(THETA))).astype(int)
    fitter = fit.Fitter(mixture, split=4, bounded=False, least_moving=0.05, least_still=0.025)
    assert fitter.fit(counts) == pytest.approx(THETA, abs=0.02)


def test_start_values_follow_equations_5_to_12():
    shares = np.zeros((20, 1))
    shares[[0, 7, 11], 0] = 0.2, 0.4, 0.4
    start, _, _ = fit.Fitter(Mixture(20, True), 2, False, 0.05, 0.025).start(shares)
    deviation = np.sqrt(4 + 1 / 12)
    sigma = deviation * np.sqrt(np.pi / (3 * np.pi - 8))
    shift = 9.5 - deviation * np.sqrt(8 / (3 * np.pi - 8))
    assert start[:, 0] == pytest.approx([0.8, sigma, shift, 0.2, np.sqrt(1 / 12), 0.5])


def test_a_rare_component_is_absent():
    counts = np.zeros((20, 4), dtype=int)
    counts[0], counts[8] = [96, 94, 3, 2], [4, 6, 97, 98]
    theta = fit.Fitter(Mixture(20, True), 2, True, 0.05, 0.025).fit(counts)
    assert (theta[0] > 0).tolist() == [False, True, True, True]
    assert (theta[3] > 0).tolist() == [True, True, True, False]


def test_a_histogram_counts_the_worn_epochs_of_its_centred_window():
    histograms, _ = prepared(simulate(1), np.arange(1440) % 7 > 0)
    for epoch in (0, 29, 700, 1439):
        inside = histograms.bin_of[max(epoch - 30, 0) : epoch + 31]
        expected = np.bincount(inside[inside >= 0], minlength=20)
        assert histograms.counts(epoch, epoch + 1)[:, 0].tolist() == expected.tolist()


def test_the_fits_are_as_good_as_scipys():
    histograms, fitter = prepared(simulate(1))
    counts = histograms.counts(0, 1440)[:, ::24]
    shares = counts / counts.sum(axis=0)
    ours, theirs = (
        sum(np.sum(residuals(*pair) ** 2) for pair in zip(fits, shares.T, strict=True))
        for fits in (fitter.fit(counts).T, fit_each_window(fitter, shares))
    )
    assert ours <= 1.01 * theirs


def test_blocks_leave_no_seam(monkeypatch):
    histograms, fitter = prepared(simulate(1))
    whole = fit.fit_every_epoch(histograms, fitter)
    monkeypatch.setattr(fit, "BLOCK_EPOCHS", 250)
    np.testing.assert_allclose(fit.fit_every_epoch(histograms, fitter)[::3], whole[::3], atol=0.01)

import numpy as np
import pytest

from harness.counts import actilife_counts, counts_per_second
from scoring.numerics.acceleration.movement import Movement
from scoring.numerics.acceleration.stillness import find_still_epochs
from scoring.numerics.arrays import runs


def totals(g, rate_hz, parts=1):
    g = np.asarray(g, np.float32)
    movement = Movement(rate_hz, g[:, :1])
    found = [movement.totals(p, np.ones(p.shape[1], bool)) for p in np.split(g, parts, axis=1)]
    return {name: np.concatenate([part[name] for part in found], axis=-1) for name in found[0]}


def swinging(rate_hz, size_g=0.2):
    wave = size_g * np.sin(2 * np.pi * 2 * np.arange(60 * rate_hz) / rate_hz + 0.3)
    return [wave * 0, wave, wave * 0 + 1]


@pytest.mark.parametrize("rate_hz", [30, 50, 90, 100, 210])
def test_a_sine_has_its_textbook_measures(rate_hz):
    epoch = {name: values[..., 3] for name, values in totals(swinging(rate_hz), rate_hz).items()}
    assert epoch["zero_crossings"].tolist() == [0, 40, 0]
    assert epoch["digital_integration"] == pytest.approx(10 * 0.2 * 2 / np.pi, rel=0.04)
    assert epoch["time_above_threshold_seconds"] == pytest.approx(10 * 2 / 3, rel=0.05)
    assert epoch["counts"] == pytest.approx(totals(swinging(30), 30)["counts"][:, 3], rel=0.08)


@pytest.mark.parametrize("rate_hz", [1, 30, 40, 100, 120])
def test_blocks_leave_no_seams(rate_hz):
    g = np.random.default_rng(0).normal(0, 0.3, (3, 60 * rate_hz))
    whole, parts = totals(g, rate_hz), totals(g, rate_hz, parts=6)
    for name in whole:
        np.testing.assert_allclose(parts[name], whole[name], atol=1e-9)


@pytest.mark.parametrize("rate_hz", [30, 70, 100])
def test_gravity_alone_is_no_movement_even_at_the_start(rate_hz):
    still = totals(swinging(rate_hz, size_g=0), rate_hz)
    assert not still["counts"].any()
    assert not still["zero_crossings"].any()


@pytest.mark.realdata
def test_counts_equal_actilifes():
    difference = counts_per_second("link_90hz.gt3x", True) - actilife_counts("link_1s_3min.agd")
    assert np.abs(difference).max() <= 1
    assert (difference == 0).mean() > 0.99


def test_an_hour_without_a_twitch_or_a_tilt_is_still():
    mean, sd = np.zeros((3, 1500)), np.full((3, 1500), 0.005)
    sd[0, [359, 720]] = 0.05
    mean[2, 1100:] = 0.2
    sd[1, 1400] = np.nan
    assert runs(find_still_epochs(mean, sd, 10)) == [(360, 720), (721, 1100)]

"""Five-minute peaks, the extremes of a motion that slams, and shocks at the ends of a record."""

import numpy as np
import pytest
from assess.signals import gaussian, sea_shape, ship, sines
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hsmv_sim.assess.judge import verdicts
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.signal import Signal
from hsmv_sim.assess.statistics import Conditions
from hsmv_sim.assess.weighting import WF, WK

G = 9.80665
HSC = JudgingSpec(criteria=("hsc-level-2",))


def signal(history, rate_hz=4.0, block=None, exposure_s=7200.0):
    return Signal("acc_z", history, rate_hz, Conditions(exposure_s, False, False), block)


def vertical_peak(history, **changes):
    (found,) = (c for c in verdicts(ship(history, **changes), HSC) if c.name == "hsc vertical peak")
    return found


@pytest.mark.parametrize("hours", [0.25, 1, 3])
def test_the_five_minute_peak_does_not_grow_with_the_record(hours):
    """The slams are spread so that n of them in 5 min exceed 1.2 g - 0.5 g ln n."""
    history = sines({0.2: 0.5}, 4.0, 3600 * hours)
    count = round(4 * 12 * hours)
    heights = G * (1.2 - 0.5 * np.log(np.arange(1, count + 1) / (12 * hours)))
    history[5::300] = np.random.default_rng(1).permutation(heights)
    found = vertical_peak(history)
    assert (found.value, found.passed) == (approx(1.2, rel=0.005), False)  # less the mean
    assert 3 * history.std() < 0.25 * G  # the Gaussian estimate


def test_gaussian_five_minute_peaks_follow_rices_formula():
    history = gaussian(1, 4 * 36_000, 4.0)
    crossings = 300 * np.mean(np.diff(np.sign(history)) != 0) * 4
    expected = history.std() * np.sqrt(2 * np.log(crossings)) / G
    assert vertical_peak(history).value == approx(expected, rel=0.04)  # 120 peaks scatter by 1.5 %
    assert vertical_peak(history, gaussian=True).value == approx(expected, rel=1e-3)


@given(st.integers(64, 3000))
def test_five_minute_peaks_do_not_depend_on_the_blocks(block):
    history = gaussian(3, 4800, 4.0)
    whole, parts = (signal(history, block=n).estimate("five_minute_peak") for n in (4800, block))
    assert (parts.value, parts.low) == approx((whole.value, whole.low), rel=1e-9)


def test_under_five_minutes_a_peak_can_fail_but_cannot_pass():
    history = 0.1 * gaussian(1, 800, 4.0)
    found = vertical_peak(history)
    assert (found.passed, found.needs_s) == (None, 300)
    history[400] = 2 * G
    assert vertical_peak(history).passed is False


def test_the_expected_largest_value_follows_a_tail_that_is_not_gaussian():
    """Of 1,440 amplitudes with an exponential distribution, the largest is ln 1440 + 0.577."""
    found = []
    for seed in range(20):
        amplitudes = np.random.default_rng(seed).exponential(size=360).repeat(20)
        found.append(signal(amplitudes * sines({0.2: 1}, 4, 1800)).estimate("expected_max").value)
    assert np.mean(found) == approx(np.log(1440) + 0.577, rel=0.12)  # Rayleigh's would be 3.96


@pytest.mark.parametrize(("at_s", "error"), [(0.1, -0.034), (2.0, 0), (20.0, 0), (39.3, 0)])
def test_a_shock_counts_wherever_it_lies(at_s, error):
    """Five samples from the start, the shock itself disturbs the prediction of what went before."""
    time = np.arange(2000) / 50
    shock = np.where(abs(time - at_s - 0.05) < 0.05, 25 * np.sin(np.pi * (time - at_s) / 0.1), 0)
    history = sines({0.25: 1.5}, 50, 40, phase=1) + shock
    weighted = np.fft.irfft(np.fft.rfft(history) * WK.response(np.fft.rfftfreq(2000, 1 / 50)), 8000)
    found = signal(history, 50.0)
    expected = 4 * (np.sum(weighted**4) / 200) ** 0.25
    assert found.vibration.vdv_record / expected - 1 == approx(error, abs=0.02)
    assert found.spine.spinal_peak > 20


@pytest.mark.parametrize("top_s", [0, 0.02, 39.94, 39.98])
def test_a_shock_that_an_end_cuts_off_is_still_the_largest_peak(top_s):
    after = np.arange(2000) / 50 - top_s
    history = sines({0.25: 1}, 50, 40) + 25 * np.cos(np.pi * after / 0.1) * (abs(after) < 0.05)
    # The filter takes a few per cent off a pulse of 0.1 s.
    assert signal(history, 50.0).peaks.a_max.value == approx(25, rel=0.1)


@pytest.mark.parametrize("rate_hz", [10, 200])
def test_cutting_a_record_out_of_a_sea_makes_no_shock(rate_hz):
    count, kept = 200 * rate_hz, slice(70 * rate_hz, 130 * rate_hz)
    for seed in range(4):
        sea = gaussian(seed, count, rate_hz, lambda f: sea_shape(f, 0.2) * (f < 1.5))
        sea += 0.01 * np.random.default_rng(seed).normal(size=count)
        gain = WK.response(np.fft.rfftfreq(count, 1 / rate_hz))
        weighted = np.fft.irfft(np.fft.rfft(sea) * gain)[kept]
        expected = (np.sum(weighted**4) / rate_hz) ** 0.25
        assert signal(sea[kept], rate_hz).vibration.vdv_record == approx(expected, rel=0.03)


@pytest.mark.parametrize("rough_s", [0, 140, 280])
def test_a_rough_spell_counts_for_sickness_wherever_it_lies(rough_s):
    time = np.arange(-1000, 4000) / 10
    sea = (0.1 + 2 * np.exp(-(((time - rough_s - 10) / 8) ** 2))) * np.sin(2 * np.pi * 0.2 * time)
    weighted = np.fft.irfft(np.fft.rfft(sea) * WF.response(np.fft.rfftfreq(5000, 0.1)))[1000:4000]
    found = signal(sea[1000:4000], 10.0).sickness.msdv_record
    assert found == approx(np.sqrt(np.sum(weighted**2) / 10), rel=0.02)

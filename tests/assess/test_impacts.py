"""Acceleration peaks (Riley et al. 2016) and the spinal dose (ISO 2631-5:2018)."""

import math

import numpy as np
import pytest
from assess.signals import find, gaussian, judge_seat, sines
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import signal

from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.extremes import expected_peak, rayleigh_extreme
from hsmv_sim.assess.impacts import separated
from hsmv_sim.assess.judge import judge
from hsmv_sim.assess.record import PointRecord, Record
from hsmv_sim.assess.schema import JudgingSpec, SpineSpec
from hsmv_sim.assess.spine import SpineResponse, spinal_risk
from hsmv_sim.assess.statistics import Conditions
from hsmv_sim.assess.summary import measure


def vertical(history, rate_hz, **options):
    return judge_seat(history, rate_hz, **options)["points"]["seat"]["acc_z"]


def slams(rate_hz, buzz=0.0, shift=0.0):
    """100 slams of rising height, 2 s apart, each with an echo 0.3 s later, plus 40 Hz noise."""
    time = np.arange(round(200 * rate_hz)) / rate_hz - shift
    k = np.clip(np.round((time + 1) / 2), 1, 100)
    pulses = np.exp(-((time - 2 * k + 1) ** 2) / 0.005)
    pulses += 0.5 * np.exp(-((time - 2 * k + 0.7) ** 2) / 0.005)
    return (10 + 0.2 * k) * pulses + buzz * np.sin(2 * np.pi * 40 * time)


@pytest.mark.parametrize(
    ("rate_hz", "buzz", "shift"), [(500, 3, 0), (100, 3, 0.004), (40, 0, 0.0125), (23.3, 0, 0.01)]
)
def test_peak_statistics_of_a_train_of_slams_do_not_depend_on_the_sample_rate(rate_hz, buzz, shift):
    found = vertical(slams(rate_hz, buzz, shift), rate_hz)
    assert found["peak_count"] == 100
    values = [found[key] for key in ("peak_filtered_rms", "a_1_3", "a_1_10", "a_1_100", "a_max")]
    assert values == approx([4.542, 24.73, 27.01, 27.91, 27.91], rel=2e-3)


def test_peaks_equal_those_of_scipys_filter_and_search_in_blocks_of_any_size():
    history = gaussian(3, 60_000, 500.0, lambda f: 1 / (1 + (f / 4) ** 4))
    smooth = signal.sosfiltfilt(signal.butter(4, 10, fs=500, output="sos"), history)
    at, _ = signal.find_peaks(smooth, height=smooth.std(), distance=250)
    expected = np.sort(smooth[at])[::-1]
    for block in (None, 3000):
        peaks = measure("acc_z", history, 500.0, Conditions(3600, False, False), block).peaks
        assert peaks.peak_count == approx(len(at), abs=1)
        assert peaks.a_1_10.value == approx(expected[: len(at) // 10].mean(), rel=2e-3)


@given(st.lists(st.floats(0.01, 1.0), max_size=40), st.integers(0, 99))
def test_separated_peaks_are_apart_and_each_lost_one_has_a_larger_neighbour(gaps, seed):
    time, height = np.cumsum(gaps), np.random.default_rng(seed).random(len(gaps))
    kept = separated(time, height, 0.5)
    assert np.all(np.diff(time[kept]) >= 0.499)
    for lost in np.flatnonzero(~kept):
        assert np.any(kept & (np.abs(time - time[lost]) < 0.5) & (height > height[lost]))


def test_too_few_peaks_give_no_value_and_no_verdict():
    seat = PointRecord("seat", acc_z=sines({0.2: 2.0}, 5.0, 200.0))
    limits = [
        {"point": "seat", "quantity": "acc_z", "statistic": name, "max": 0.21, "unit": "g"}
        for name in ("a_1_10", "a_1_100")
    ]
    result = judge(Record(5.0, points=[seat], regular=True), JudgingSpec(criteria=(), limit=limits))
    tenth, hundredth = result.criteria
    assert (tenth.value, tenth.passed) == (approx(2 / 9.80665, rel=2e-3), True)
    assert hundredth.reason == "it needs 100 peaks, and the record has 40"


@pytest.mark.parametrize(
    ("name", "verdicts"),
    [("crew-patrol-boat", [False, False]), ("crew-rescue-boat", [True, False])],
)
def test_crews_limits_are_on_the_largest_upward_peak(name, verdicts):
    history = slams(100.0)
    points = [
        PointRecord("helm", "bridge", acc_z=history * 10 / 27.91),
        PointRecord("stem", "bow", acc_z=history),
    ]
    criteria = judge(Record(100.0, points=points), JudgingSpec(criteria=(name,))).criteria
    assert [each.value for each in criteria] == approx([10, 27.91], rel=2e-3)
    assert [each.passed for each in criteria] == verdicts


def test_spine_transfer_function_and_dose_of_a_half_sine_pulse():
    assert np.abs(SpineResponse().response([2, 5, 10])) == approx(
        [1.0555, 1.5425, 0.8217], abs=1e-4
    )
    time = np.arange(60_000) / 1000
    pulse = np.where((time >= 10) & (time < 10.1), 20 * np.sin(np.pi * (time - 10) / 0.1), 0.0)
    found = vertical(pulse, 1000.0, exposure_h=64 / 60)
    assert (found["spinal_peak"], found["spinal_dose_record"]) == approx((21.87, 23.40), rel=5e-3)
    assert found["spinal_dose"] == approx(2 * 23.40, rel=5e-3)  # 64 times as long
    assert found["spinal_in_range"]


def test_spinal_risk_matches_the_worked_example_of_iso_2631_5():
    """A man takes five peaks of 40 m/s² a day, on 120 days a year, for 20 years from age 20."""
    dose = 1.07 * (5 * 40.0**6) ** (1 / 6)
    stress, risk, percent = spinal_risk(Estimate.exact(dose), SpineSpec())
    assert (stress.value, risk.value) == approx((1.623, 1.220), abs=1e-3)
    assert percent.value == approx(36.7, abs=0.1)


@pytest.mark.parametrize("block", [None, 1500])
def test_each_positive_excursion_counts_once_in_the_spinal_dose(block):
    """The ripple puts several maxima in each excursion, but 300 cycles give only 300 peaks."""
    time = np.arange(30_000) / 50
    history = 20 * np.cos(np.pi * time) + np.cos(2 * np.pi * 4 * time)
    gains = SpineResponse().response([0.5, 4])
    top = (gains * [20, 1] * np.exp(2j * np.pi * np.outer(time[:100] / 10, [0.5, 4]))).real.sum(1)
    spine = measure("acc_z", history, 50.0, Conditions(600, True, True), block).spine
    assert spine.spinal_dose.value == approx(1.07 * top.max() * 300 ** (1 / 6), rel=3e-3)


def test_spinal_limit_is_the_risk_factor_of_a_ten_percent_injury_probability():
    seat = PointRecord("seat", "work", acc_z=slams(100.0))
    result = judge(Record(100.0, points=[seat]), JudgingSpec(criteria=("iso2631-5",))).to_dict()
    criterion = find(result, "iso2631-5 spinal risk")
    assert criterion["limit"] == approx(1.613 * (-math.log(0.9)) ** (1 / 2.799))
    assert criterion["passed"] is False
    assert criterion["details"]["injury_percent"] > 10


def test_rayleigh_extreme_equals_that_of_drawn_amplitudes():
    largest = np.random.default_rng(1).rayleigh(size=(4000, 300)).max(axis=1)
    expected = (largest.mean(), *np.quantile(largest, [0.025, 0.975]))
    assert rayleigh_extreme(300) == approx(expected, rel=0.01)


@pytest.mark.parametrize("law", ["rayleigh", "exponential"])
def test_expected_peak_in_ten_times_the_record(law):
    draw = getattr(np.random.default_rng(2), law)
    true = draw(size=(500, 5000)).max(axis=1).mean()
    fits = [expected_peak(np.sort(draw(size=500))[::-1], 5000, math.inf) for _ in range(200)]
    assert np.mean([fit.value for fit in fits]) == approx(true, rel=0.02)
    assert np.mean([fit.low <= true <= fit.high for fit in fits]) > 0.9

"""The one-third-octave boundaries for sickness and fatigue."""

import numpy as np
import pytest
from assess.signals import find, gaussian, judge_seat, sines
from pytest import approx

from hsmv_sim.assess.bands import NOMINAL_HZ, band_edges
from hsmv_sim.assess.boundaries import FATIGUE_HORIZONTAL, FATIGUE_VERTICAL, SICKNESS


def bands(result):
    found = result["points"]["seat"]["acc_z"]["bands"]
    return dict(zip(found["frequency_hz"], found["rms"], strict=True))


def test_sickness_boundary_is_governed_by_the_band_of_worst_ratio():
    """A sinusoid has an RMS of amplitude / √2. The 2 h limits are 0.5 and 1.08 m/s²."""
    result = judge_seat(sines({0.2: 0.6, 0.5: 1.2}), exposure_h=2)
    rms, sickness = bands(result), find(result, "iso2631 sickness")
    assert [rms[0.2], rms[0.5]] == approx([0.42426, 0.84853], rel=0.005)
    assert [sickness["utilisation"], rms[0.5] / SICKNESS.limit(0.5, 2)] == approx(
        [0.8485, 0.7857], rel=0.005
    )
    assert sickness["details"]["band_hz"] == 0.2  # though the other has twice the RMS
    assert sickness["details"]["allowed_h"] == approx(2.778, rel=0.005)
    assert sickness["passed"] is True


@pytest.mark.parametrize(("hours", "ratios"), [(4, [0.8485, 0.8005]), (8, [1.4142, 1.3469])])
def test_fatigue_boundary_of_two_sinusoids(hours, ratios):
    result = judge_seat(sines({2: 0.9, 5: 0.6}), exposure_h=hours)
    rms, fatigue = bands(result), find(result, "iso2631 fatigue vertical")
    assert [rms[2], rms[5]] == approx([0.63640, 0.42426], rel=0.005)
    found = [fatigue["utilisation"], rms[5] / FATIGUE_VERTICAL.limit(5, hours)]
    assert found == approx(ratios, rel=0.005)
    assert fatigue["passed"] is (hours == 4)
    assert fatigue["unconfirmed"] is None
    # Log-log between 0.75 at 4 h and 0.45 at 8 h.
    allowed = 4 * 2 ** (np.log(0.75 / 0.6364) / np.log(0.75 / 0.45))
    assert fatigue["details"]["allowed_h"] == approx(allowed, rel=0.005)


def test_band_ranges_and_the_health_and_comfort_factors():
    """The ranges, and the factors 2 and 1 / 3.15, are those of Faltinsen (2005), section 1.1."""
    assert sorted(SICKNESS.limits) == [f for f in NOMINAL_HZ if 0.1 <= f <= 0.63]
    assert sorted(FATIGUE_VERTICAL.limits) == [f for f in NOMINAL_HZ if 1 <= f <= 80]
    fatigue = find(judge_seat(sines({5: 0.1}), exposure_h=8), "iso2631 fatigue vertical")
    assert fatigue["details"]["health_limit"] == approx(0.63)
    assert fatigue["details"]["comfort_limit"] == approx(0.1)


def test_bands_have_base_ten_edges_and_leave_no_gaps():
    """Faltinsen's 0.8909 and 1.1225 are 2^(±1/6); ISO's base-ten edges lie 0.04 % inside them."""
    assert band_edges(1.0) == approx((0.89125, 1.12202), abs=1e-5)
    edges = np.array([band_edges(nominal) for nominal in NOMINAL_HZ])
    assert edges[1:, 0] == approx(edges[:-1, 1], rel=1e-12)
    rms = bands(judge_seat(sines({1.11: 1, 1.135: 2}, 10), 10))
    assert [rms[1.0], rms[1.25]] == approx([0.5**0.5, 2**0.5], rel=0.005)


def test_tables_follow_their_generating_curves():
    """Catches a mistyped cell: rounding accounts for up to 1.1 % and 3.1 %."""
    for band, row in SICKNESS.limits.items():
        curve = 0.5 * np.sqrt(2 / np.array(SICKNESS.hours)) * max(1, (band / 0.315) ** 1.67)
        assert row == approx(curve, rel=0.0115)
    for band, row in FATIGUE_VERTICAL.limits.items():
        shape = max(np.sqrt(4 / band), 1, band / 8)
        assert row == approx(shape * np.array(FATIGUE_VERTICAL.limits[4]), rel=0.032)
    assert [FATIGUE_HORIZONTAL.limit(band, 8) for band in (1, 2, 8)] == [0.224, 0.224, 0.896]


def test_bands_of_a_long_random_record_add_up_to_its_variance():
    motion = gaussian(3, 200_000, 20, lambda f: 1.0 * ((f > 0.15) & (f < 7)))
    rms = list(bands(judge_seat(motion, 20, band_limited=True)).values())
    assert np.hypot.reduce(rms) == approx(motion.std(), rel=0.002)


def test_horizontal_fatigue_takes_the_worse_axis_and_is_marked_unconfirmed():
    result = judge_seat(sines({1.6: 0.4}), exposure_h=8, axes=("acc_y",))
    horizontal = find(result, "iso2631 fatigue horizontal")
    assert horizontal["passed"] is False
    assert horizontal["utilisation"] == approx(0.4 / 2**0.5 / 0.224, rel=0.005)
    assert horizontal["details"]["quantity"] == "acc_y"
    assert horizontal["unconfirmed"]
    one_axis_only = judge_seat(sines({1.6: 0.1}), exposure_h=8, axes=("acc_y",))
    assert "fore-and-aft" in find(one_axis_only, "iso2631 fatigue horizontal")["reason"]


@pytest.mark.parametrize(
    ("amplitude", "band_limited", "passed"),
    [(0.1, True, True), (0.1, False, None), (3, False, False)],
)
def test_bands_above_nyquist_bar_a_pass_but_not_a_failure(amplitude, band_limited, passed):
    result = judge_seat(sines({2: amplitude}, 20), 20, 4, band_limited=band_limited)
    assert find(result, "iso2631 fatigue vertical")["passed"] is passed
    assert bands(result)[12.5] == (0 if band_limited else None)


def test_a_record_too_short_for_a_band_is_not_judged():
    sickness = find(judge_seat(sines({0.3: 0.1}, 10, 100), 10, 2), "iso2631 sickness")
    assert sickness["passed"] is None
    assert "0.1 Hz band needs a record of 174 s" in sickness["reason"]


def test_an_exposure_outside_the_table_is_not_judged():
    result = judge_seat(sines({0.3: 0.1}, 10), 10, 12, band_limited=True)
    assert "outside the standard's 0.5 to 8 h" in find(result, "iso2631 sickness")["reason"]
    assert find(result, "iso2631 fatigue vertical")["passed"] is True

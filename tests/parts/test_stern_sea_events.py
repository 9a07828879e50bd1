"""Surf-riding, broaches and bow dives in histories whose events are known."""

import numpy as np
import pytest

from hsmv_sim.parts.free_running.events import SternSeaEvents

RATE, LENGTH, SPEED = 20.0, 40.0, 10.0  # A wave of that speed has a period of 6.4 s.
TIME = np.arange(0, 200, 1 / RATE)


def during(start, end):
    return 1.0 * ((start <= TIME) & (end > TIME))


def events(joins=(), ratio=1.0, phase=0.0, error=0.0, saturated=0.0, immersion=-1.0, slope=0.01):
    series = {
        "free_running/speed": SPEED * ratio,
        "free_running/speed_ratio": ratio,
        "free_running/wave_phase": phase,
        "free_running/wave_slope": slope,
        "free_running/bow_immersion": immersion,
        "steering/angle": 0.0,
        "steering/course_error": error,
        "steering/saturated": saturated,
    }
    series = {name: own + 0 * TIME for name, own in series.items()}
    return SternSeaEvents.find(series, RATE, LENGTH, joins)


@pytest.mark.parametrize(
    ("ratio", "phase", "percent"),
    [
        (1 + 0.3 * during(50, 100), 120.0, 25),  # carried on a front
        (1 + 0.3 * during(50, 60), 120.0, 0),  # for less than two periods
        (1 + 0.3 * during(50, 70), 8 * (TIME - 49), 10),  # it runs down that front
        (1 + 0.3 * during(50, 70), 8 * (71 - TIME), 0),  # the crest gains on it
        (1 + 0.3 * during(50, 100), -120.0, 0),  # on the back of a wave
        (1 + 0.3 * during(50, 100), (-10 * TIME) % 360 - 180, 0),  # the waves still pass it
        (1.02, 120.0, 0),  # it keeps pace under its own power
    ],
)
def test_surf_riding_is_keeping_a_place_on_a_front_at_a_raised_speed(ratio, phase, percent):
    assert events(ratio=ratio, phase=phase).surf_riding_percent == pytest.approx(percent, abs=0.1)


@pytest.mark.parametrize(
    ("largest", "hard_over", "count"), [(14, 1, 0), (16, 1, 1), (-16, 1, 1), (25, 0, 0), (31, 0, 1)]
)
def test_a_broach_is_a_swing_that_the_helm_does_not_stop(largest, hard_over, count):
    found = events(error=largest * during(50, 60), saturated=hard_over * during(52, 55))
    assert np.ravel(found.broaches) == pytest.approx([50, 60] * count, abs=0.1)


def test_a_broach_lasts_until_the_course_is_regained_or_the_record_ends():
    error = 35 * during(10, 20) + 10 * during(20, 30) + 35 * during(30, 40) + 35 * during(190, 200)
    assert np.ravel(events(error=error).broaches) == pytest.approx([10, 40, 190, 200], abs=0.1)


def test_pooled_runs_do_not_share_an_event():
    assert len(events(joins=[2000], error=35 * during(90, 110)).broaches) == 2


def test_a_deck_that_is_clear_for_a_moment_is_still_in_the_same_dive():
    immersion = during(10, 12) + during(13, 15) + during(50, 51) - 0.5
    assert np.ravel(events(immersion=immersion).bow_dives) == pytest.approx(
        [10, 15, 50, 51], abs=0.2
    )


def test_a_steep_wave_that_holds_the_vessel_counts_at_any_gain_of_speed():
    assert events(ratio=1.02, phase=170.0, slope=0.06).surf_riding_percent == pytest.approx(100)

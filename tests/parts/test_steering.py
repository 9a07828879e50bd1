"""Rudders and their autopilot, and the wind that they steer against."""

import math

import numpy as np
import pytest
from cases import resolved
from free_samples import BOAT, CALM, RUDDER, sail
from hypothesis import given
from hypothesis import strategies as st

import hsmv_sim
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.steering.part import SteeringPart

SPEED = 12.0
UNSTEERED = {key: value for key, value in BOAT.items() if key != "rudder"}
CRAFT = OperatingPoint(
    resolved(BOAT | {"rudder": [RUDDER | {"lift_slope": 3}]}), SPEED, nonlinear=True
)
STEERING = CRAFT.model.only([CRAFT.find(SteeringPart)]).with_body(weight=0.0)


def side_force(angle_deg, heave=0.0, sway_rate=0.0):
    state = np.zeros((1, STEERING.states))
    state[0, [2, 7, 12]] = heave, sway_rate, math.radians(angle_deg)
    return STEERING.evaluate(state).force[0, 1]


def test_a_rudder_lifts_by_its_slope_until_it_stalls():
    pressure_area = 1025 / 2 * SPEED**2 * RUDDER["area_m2"]
    assert side_force(5) == pytest.approx(-pressure_area * 3 * math.radians(5))
    assert side_force(35) == pytest.approx(-pressure_area * 1.2)


def test_a_rudder_loses_its_wet_share_then_ventilates_and_is_useless_in_the_air():
    half_out = 1.2  # Its centre lies at the keel.
    assert side_force(3, half_out) == pytest.approx(side_force(3) / 2, rel=1e-3)
    assert side_force(20, half_out) == pytest.approx(side_force(20) / 2 / 4, rel=1e-3)
    assert side_force(20, 2.0) == 0


@given(st.floats(-35, 35), st.floats(0, 2), st.floats(-30, 30))
def test_a_rudder_is_alike_to_both_sides_and_a_centred_one_resists_drift(angle, heave, drift):
    assert side_force(angle, heave, drift) == pytest.approx(-side_force(-angle, heave, -drift))
    assert side_force(0, heave, drift) * drift <= 0


def test_the_gear_keeps_its_limits_of_angle_and_rate():
    boat = BOAT | {"rudder": [RUDDER | {"limit_deg": 20, "rate_deg_s": 4}]}
    hard_over = [lambda t, signals: {"steering/angle": 90.0}]
    run = sail(CALM, boat, hard_over, free_running=True, duration_s=10)
    angle = np.interp([2, 4, 10], run.history("time"), run.history("steering/angle"))
    assert angle == pytest.approx([8, 16, 20], abs=0.01)
    assert run.history("motion/yaw")[-1] > 10  # to port


def test_missing_steering_is_estimated_by_the_rule_with_a_note():
    estimated = hsmv_sim.modes(UNSTEERED, 10)
    assert estimated.stable
    assert any("No steering is given" in note for note in estimated.notes)
    rudders = OperatingPoint(resolved(UNSTEERED), 5.0).find(SteeringPart).rudders
    assert rudders[0].area_m2 == pytest.approx(20 * 1.2 * (1 + 25 * 0.2**2) / 100, rel=0.05)


@pytest.mark.parametrize(
    ("tables", "reason"),
    [
        ({"rudder": [RUDDER | {"area_m2": 1e-4, "span_m": 0.01}]}, "no autopilot holds its course"),
        ({"autopilot": {"proportional": 1, "integral_per_s": 20}}, "your autopilot does not hold"),
    ],
)
def test_a_course_that_cannot_be_held_is_a_result_with_its_reason(tables, reason):
    unstable = {"reference_area": "LT", "y_v": -0.1, "n_v": -0.2, "n_r": -0.02, "y_r": 0}
    result = sail(CALM, BOAT | {"manoeuvring": unstable} | tables, duration_s=5)
    assert result.verdict == "fail"
    assert any(reason in text for text in result.reasons)


@pytest.mark.parametrize(
    ("rudder", "message"),
    [
        ({"at_m": [0, 0, 2]}, "above the surface at rest"),
        ({"at_m": [500, 0, 0]}, "far from the hull"),
        ({"at_m": [0, 9, 0]}, "attached to nothing"),
        ({"area_m2": 600}, "square metres"),
        ({"mirror": True}, "centre plane"),
    ],
)
def test_a_rudder_that_cannot_be_is_refused(rudder, message):
    with pytest.raises(hsmv_sim.InputError, match=message):
        hsmv_sim.load_vessel(BOAT | {"rudder": [RUDDER | rudder]})


def test_a_beam_wind_heels_a_vessel_at_rest_against_its_metacentric_height():
    boat = BOAT | {"windage": {"side_area_m2": 40, "centre_z_m": 2.6}}
    run = sail(CALM, boat, speed_kn=0, wind_m_s=10, wind_heading_deg=90, duration_s=300)
    statics = resolved(boat)
    moment = 1.225 / 2 * 0.9 * 40 * 10**2 * (2.6 - 0.6)
    heel = moment / (statics.mass * GRAVITY * statics.metacentric_heights[0])
    # It blows to port, and so lifts the starboard side.
    assert run.history("motion/roll")[-2000:].mean() == pytest.approx(-math.degrees(heel), rel=0.03)

"""Rigid-body motion at large angles, against scipy's rotations and finite differences."""

import numpy as np
import pytest
from cases import resolved, unit_waves, wigley
from scipy.spatial.transform import Rotation

from hsmv_sim.constants import GRAVITY, MOTIONS
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.timing import Timing
from hsmv_sim.parts.course_keeping.part import CourseKeeping

STEP, GYRADII, MAST = 1e-3, np.array([0.3, 0.6, 0.65]), np.array([2.6, 0.1, 0.9])


@pytest.fixture(scope="module")
def craft():
    """Trimmed and heeled at rest, so that the vessel's axes are not level."""
    tables = wigley(lcg_m=1.4, tcg_m=0.004, gyradii_m=list(GYRADII))
    point = {"name": "mast", "at_m": list(MAST)}
    return OperatingPoint(resolved(tables | {"point": [point]}), 0.0, nonlinear=True)


def released(craft, model, state, duration, step=STEP):
    calm = unit_waves([], 180)
    simulation = HeldSimulation(craft, model, calm, craft.transfer(calm), Timing(step, 0.0, 0.0))
    blocks = list(simulation.blocks(duration, state))
    series = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    motions = np.column_stack([series[f"motion/{name}"] for name in MOTIONS])
    level = Rotation.from_matrix(craft.running.attitude.rotation)
    return series, motions, Rotation.from_euler("ZYX", motions[:, :2:-1], degrees=True) * level


def test_free_body_keeps_its_energy_and_angular_momentum(craft):
    springs = craft.find(CourseKeeping)
    model = craft.model.with_body(weight=0.0).with_part(springs, springs.parameters)
    tumbling = [0, 0, 50, 0.5, -0.4, 0, 0, 0, 0, 0.3, 0.5, 2.0]
    _, motions, turn = released(craft, model, tumbling, 8.0)
    spin = (turn[:-1].inv() * turn[1:]).as_rotvec() / STEP
    momentum = turn[1:].apply(GYRADII**2 * spin) + turn[:-1].apply(GYRADII**2 * spin)
    energy = spin**2 @ GYRADII**2
    assert np.ptp(motions[:, 3:], axis=0).min() > 45
    assert np.ptp(energy) < 1e-5 * energy[0]  # the differences are good to (STEP * 2 rad/s)²
    assert np.ptp(momentum, axis=0).max() < 1e-5 * np.linalg.norm(momentum[0])


def test_accelerometer_and_wave_gauge_follow_the_path_of_their_point(craft):
    start = [0, 0, 0.03, 0.6, 0.04, 0.7, 0.2, -0.3, 0, 0, 0, 1.0]
    series, motions, turn = released(craft, craft.model, start, 3.0)
    vessel = craft.vessel
    place = motions[:, :3] + turn.apply(MAST - vessel.cog)
    up = np.array([0, 0, GRAVITY])
    expected = turn[1:-1].inv().apply(np.diff(place, 2, axis=0) / STEP**2 + up) - up
    found = np.column_stack([series[f"points/mast/acc_{axis}"][1:-1] for axis in "xyz"])
    assert np.abs(expected).max(axis=0).min() > 1
    assert found == pytest.approx(expected, abs=5e-3)  # the buoyancy tables have kinks

    height = place[:, 2] + vessel.rest.height(vessel.cog, vessel.lines.midship_x)
    assert series["points/mast/relative_elevation"] == pytest.approx(-height, abs=1e-9)
    sinking = -np.gradient(height, STEP)[1:-1]
    assert series["points/mast/relative_velocity"][1:-1] == pytest.approx(sinking, abs=1e-4)


def test_integrator_is_of_fourth_order():
    linear = OperatingPoint(resolved(wigley()), 0.0)
    ends = [
        released(linear, linear.model, [0, 0, 0.01, 0.1, 0.01], 2.0, step)[1][-1, 2:5]
        for step in (0.01, 0.005, 0.0025)
    ]
    coarse, fine = np.linalg.norm(np.diff(ends, axis=0), axis=1)
    assert coarse / fine == pytest.approx(16, rel=0.15)

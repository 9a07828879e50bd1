"""Hull W, a parabolic Wigley hull of 40 m, in surge: a crash stop, and surf-riding on a wave.

The expected values are closed forms, and the integration of m u' = T - R(u) + f sin(k xi).
"""

import math
from typing import NamedTuple

import numpy as np
import pytest
from cases import knots, resolved, unit_waves
from free_samples import CURVES
from slender_ships import square_law

import hsmv_sim
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.hull.part import HullPart
from hsmv_sim.parts.propulsion.drive import Drive

LENGTH, WAVELENGTH, AMPLITUDE, CELERITY = 40.0, 60.0, 0.6, 9.679
MASS = 1025 * 4 / 9 * 40 * 4 * 2.5
HULL = {"form": "wigley", "length_m": 40, "beam_m": 4, "draught_m": 2.5, "depth_m": 5}
W = {
    "mass": {"draught_m": 2.5, "vcg_m": 1.5},
    "hull": [HULL | {"method": "strip"}],
    "rudder": [{"at_m": [0, 0, 1], "area_m2": 2, "form_factor": 0}],
    "resistance": square_law(1200, 25),
}
pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")


class _Surge(NamedTuple):
    mass: float
    per_speed: float
    towed_until: float


class Surge(hsmv_sim.Part):
    """More inertia and drag in surge, and a tow that holds the hull on a wave's front."""

    name = "surge"

    def __init__(self, total_mass, per_speed=0.0, towed_until=-1e9):
        own = OperatingPoint(resolved(W), 0.0).model.inertia[0]
        self.parameters = _Surge(total_mass - own, per_speed, towed_until)

    @staticmethod
    def kernel(p, body, own):
        speed = body.speed + body.surge_rate
        body.mass[0, 0] += p.mass
        body.force[0] -= p.per_speed * speed
        if body.time < p.towed_until:
            ahead = (body.speed - CELERITY) * body.time + body.surge
            pull = math.cos(2 * math.pi * ahead / WAVELENGTH)
            body.force[0] += 4e5 * (CELERITY + 3 * pull - speed)


@pytest.mark.parametrize(("flow", "distance", "time"), [(0, 261.7, 37.39), (8, 158.4, 25.03)])
def test_m9_a_crash_stop(flow, distance, time):
    """The propeller is given the share of its bollard pull that makes 60 kN astern."""
    propeller = {"at_m": [1, 0, 1], "diameter_m": 1.5, **CURVES}
    vessel = W | {"resistance": square_law(500, 25), "engine": {"reversing_time_s": 1e-3}}
    vessel |= {"propeller": [propeller]}
    power = 1e3 * hsmv_sim.resistance(vessel, 18 / KNOT).power_kw[0]
    propeller["astern_share"] = 60e3 / float(Drive(resolved(vessel)).thrusts(0.0, power)[0])
    part = Surge(200e3, per_speed=1025.0 * flow)
    stop = hsmv_sim.manoeuvre(
        vessel, 18 / KNOT, "stop", restrain=["heave", "roll", "pitch"], parts=[part]
    )
    assert stop.outcome == "completed", stop.reasons
    assert stop.stopping_distance_m == pytest.approx(distance, rel=0.005)
    assert stop.stopping_time_s == pytest.approx(time, rel=0.005)


def froude_krylov(heading_deg):
    """The complex loads (6,) on hull W at the wave's speed, for a crest amidships."""
    loads = OperatingPoint(resolved(W), CELERITY).find(HullPart).loads
    return AMPLITUDE * loads._froude_krylov(unit_waves([WAVELENGTH], heading_deg), np.zeros(1))[0]


def test_m12_the_surge_force_is_greatest_on_the_waves_front():
    """A quarter of a wavelength ahead of the crest, the wave's phase is -90°."""
    assert (-1j * froude_krylov(0)[0]).real == pytest.approx(63.74e3, rel=0.01)


def test_m14_the_trough_upsets_the_course_and_the_crest_steadies_it():
    yaw = 1e-3  # to port, so that the waves head to starboard of the bow
    on_crest = froude_krylov(-math.degrees(yaw))[5].real / yaw
    assert -on_crest == pytest.approx(612e3, rel=0.02)


def surf_riding(froude, towed_until=-1e9):
    """Whether the hull ends at the wave's speed, in a free run with surge alone."""
    sea = {"spectrum": "regular", "height_m": 2 * AMPLITUDE, "wavelength_m": WAVELENGTH}
    case = {
        "vessel": W,
        "speed_kn": knots(froude, LENGTH),
        "sea": sea | {"heading_deg": 0},
        "free_running": True,
        "restrain": ["sway", "heave", "roll", "pitch", "yaw"],
        "duration_s": 500,
        "criteria": [],
    }
    run = hsmv_sim.run(case, parts=[Surge(1.1 * MASS, towed_until=towed_until)])
    speed = run.history("free_running/speed")
    return np.abs(speed[len(speed) // 2 :] - CELERITY).max() < 0.05


def test_m13_surf_riding_is_certain_above_the_second_threshold():
    assert math.sqrt(GRAVITY * WAVELENGTH / (2 * math.pi)) == pytest.approx(CELERITY, abs=1e-3)
    assert not surf_riding(0.388 - 0.003)
    assert surf_riding(0.388 + 0.003)


def test_m13_surf_riding_is_possible_above_the_first_threshold():
    assert not surf_riding(0.3215 - 0.003, towed_until=40.0)
    assert surf_riding(0.3215 + 0.003, towed_until=40.0)

"""Ship T of Faltinsen (2005, 10.3.4), ship TR with a rudder, and a part that holds their speed."""

import math
from typing import NamedTuple

import numpy as np

import hsmv_sim
from hsmv_sim.constants import KNOT

LENGTH, SPEED, RADIUS = 100.0, 10.0, 4.0
KNOTS = SPEED / KNOT
MASS = 2.3975e6
RUDDER = {"at_m": [0, 0, 2], "area_m2": 10, "span_m": 3, "lift_slope": 3, "rate_deg_s": 5}
RUDDER |= {"form_factor": 0}


def write_ship_t(path):
    """Semicircles of area pi D² tanh(10 e / L) / 2 at e aft of the bow, under upright sides."""
    lines = ["x_m,y_m,z_m"]
    for aft in LENGTH * np.linspace(1, 0, 41) ** 2:
        radius = RADIUS * math.sqrt(math.tanh(10 * max(aft, 1e-3) / LENGTH))
        angles = np.linspace(0, math.pi / 2, 25)
        outline = [(radius * math.sin(a), RADIUS - radius * math.cos(a)) for a in angles]
        lines += [f"{LENGTH - aft},{y},{z}" for y, z in [*outline, (radius, 2 * RADIUS)]]
    path.write_text("\n".join(lines))
    return path


def ship_tr(file, **tables):
    """With its centre of gravity amidships it trims at rest, so `[attitude]` sets it level."""
    ship = {
        "mass": {"mass_kg": MASS, "lcg_m": 50, "vcg_m": 2, "gyradii_m": [3, 25, 25]},
        "hull": [{"file": str(file), "method": "strip"}],
        "rudder": [RUDDER],
        "manoeuvring": {"empirical": False},
        "autopilot": {"lag_s": 0.02},
        "windage": {"side_area_m2": 0},
        "resistance": square_law(2000, 15),
    }
    rest = hsmv_sim.hydrostatics(ship)
    level = {"trim_deg": [-rest.trim_deg], "rise_m": [rest.draught_m - RADIUS]}
    return ship | {"attitude": {"speed_kn": [KNOTS], **level}} | tables


def square_law(factor, top):
    """A `[resistance]` of `factor` times the square of the speed, without air."""
    speeds = np.linspace(0.02, 1, 4) * top
    table = {"speed_m_s": speeds.tolist(), "resistance_n": (factor * speeds**2).tolist()}
    return {"table": table, "roughness_m": 0}


class _Held(NamedTuple):
    speed: float
    gain: float


class Governor(hsmv_sim.Part):
    """Holds the speed along the heading within 0.05 % under the drag of a turn, and records how."""

    name, outputs = "governor", (hsmv_sim.Output("force"),)
    parameters = _Held(SPEED, 10 * MASS)

    @staticmethod
    def kernel(p, body, own):
        cosine, sine = math.cos(body.yaw), math.sin(body.yaw)
        forward = (body.speed + body.surge_rate) * cosine + body.sway_rate * sine
        own.outputs[0] = force = p.gain * (p.speed - forward)
        body.force[0] += force * cosine
        body.force[1] += force * sine

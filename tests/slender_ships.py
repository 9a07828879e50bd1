"""Ship T of Faltinsen (2005, 10.3.4), ship TR with a rudder, and parts that hold their speed."""

import math
from typing import NamedTuple

import numpy as np

import hsmv_sim
from hsmv_sim.constants import KNOT

LENGTH, SPEED, RADIUS = 100.0, 10.0, 4.0
KNOTS = SPEED / KNOT
MASS = 2.3975e6
LEVEL = ("heave", "roll", "pitch")
RUDDER = {"at_m": [0, 0, 2], "area_m2": 10, "span_m": 3, "lift_slope": 3, "rate_deg_s": 5}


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
    """Its centre of gravity is amidships, so it floats level only with its pitch held."""
    return {
        "mass": {"mass_kg": MASS, "lcg_m": 50, "vcg_m": 2, "gyradii_m": [3, 25, 25]},
        "hull": [{"file": str(file), "method": "strip"}],
        "rudder": [RUDDER],
        "manoeuvring": {"empirical": False},
        "autopilot": {"lag_s": 0.05},
        "windage": {"side_area_m2": 0},
    } | tables

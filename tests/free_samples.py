"""A small boat that is quick to set running free."""

import numpy as np

import hsmv_sim

LENGTH, DRAG = 20.0, 200.0  # the resistance is DRAG times the square of the speed
SPEEDS = np.linspace(0.5, 16, 32)
HULL = {"form": "round-bilge", "length_m": LENGTH, "beam_m": 4, "draught_m": 1.2, "depth_m": 3}
RUDDER = {"at_m": [0.5, 0, 0], "area_m2": 0.6, "span_m": 0.9, "form_factor": 0}
BOAT = {
    "category": "fast-small-craft",
    "mass": {"draught_m": 1.2, "vcg_m": 1.4},
    "hull": [HULL | {"method": "strip"}],
    "rudder": [RUDDER],
    "resistance": {
        "table": {"speed_m_s": SPEEDS.tolist(), "resistance_n": (DRAG * SPEEDS**2).tolist()},
        "air": {"frontal_area_m2": 0},
    },
}
CURVES = {  # of a propeller
    "advance_ratio": [0, 0.7, 1.3],
    "thrust_coefficient": [0.55, 0.27, 0],
    "torque_coefficient": [0.09, 0.05, 0.01],
    "thrust_deduction": 0,
    "wake_fraction": 0,
}
SEA = {"hs_m": 0.5, "tp_s": 4.5, "components": 200}
CALM = {"spectrum": "calm"}


def sail(sea, vessel=BOAT, controllers=(), forces=(), **keys):
    case = {"vessel": vessel, "speed_kn": 10, "duration_s": 60, "criteria": [], "wind_m_s": 0}
    return hsmv_sim.run(case | {"sea": sea} | keys, controllers=controllers, forces=forces)

"""The state-space radiation model, against a known kernel and the flow that it is fitted to."""

import numpy as np
import pytest
from cases import ROOT, all_but, resolved, response, speed_at, unit_waves, wigley

from benchmarks.files import vessel_from_file
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.timing import Timing
from hsmv_sim.hydro import memory
from hsmv_sim.parts.hull.part import HullPart
from hsmv_sim.sea.waves import Waves

LENGTHS = 3 * np.geomspace(0.5, 6, 30)[:, None]
HEADINGS = np.array([180, 135, 90])


@pytest.fixture(scope="module")
def known():
    """The model fitted to B(inf) = 5e4 and K(s) = 2e5 s / (s² + 1.5 s + 2.25)."""

    def radiation(omega):
        s = 1j * omega[:, None, None]
        return s * (5e4 + 2e5 * s / (s**2 + 1.5 * s + 2.25))

    return memory.fit(memory.oscillators(0.3, 20.0), np.zeros((1, 1)), radiation)


def test_impulse_response_of_a_known_kernel(known):
    """Time 0 is left out, since what acts faster than the oscillators goes to a plain damper."""
    states = np.abs(known.poles) * np.exp(np.outer([0.5, 1, 2, 4], known.poles))
    found = states.real @ known.weights[0, 0, 0] + states.imag @ known.weights[0, 0, 1]
    assert found == pytest.approx([61_470, -27_183, -51_519, 9721], abs=1000)


@pytest.mark.parametrize(
    ("omega", "amplitude", "phase_deg"),
    [(1, 0.06944, -5.1), (1.5, 0.10903, -17.4), (2, 0.31182, -68.8), (3, 0.04289, -173.3)],
)
def test_cummins_equation_through_the_integrator(known, omega, amplitude, phase_deg):
    """Mass 5e5, stiffness 2e6 and a force of 1e5 cos(omega t)."""
    craft = OperatingPoint(resolved(wigley()), 0.0, all_but("heave"))
    part, poles = craft.find(HullPart), known.poles
    hull, heave = part.parameters, np.diag([0, 0, 1.0, 0, 0, 0])
    weights = np.zeros((6, 2, 5, len(poles)))
    weights[2, :, 1] = known.weights.reshape(2, -1)
    hull = hull._replace(
        stiffness=2e6 * heave,
        damping=known.damping[0, 0] * heave,
        inertia=(5e5 - craft.vessel.mass) * heave,
        memory=weights.reshape(6, -1),
        poles=np.array([poles.real, poles.imag, np.abs(poles)]),
    )
    model = craft.model.with_part(part, hull)
    wave = Waves.unit(omega, np.pi)
    force = np.zeros_like(craft.transfer(wave))
    force[0, 2] = 1e5
    blocks = HeldSimulation(craft, model, wave, force, Timing(0.04, 10.0, 100.0)).blocks(20.0)
    heave = np.concatenate([block["motion/heave"] for block in blocks])
    expected = amplitude * np.cos(omega * 0.04 * np.arange(501) + np.radians(phase_deg))
    assert heave == pytest.approx(expected, abs=0.01 * amplitude)


@pytest.mark.parametrize(
    ("method", "froude"), [("auto", 0.0), ("strip", 0.3), ("auto", 0.2), ("auto", 0.6)]
)
def test_memory_gives_the_motions_of_the_flow_and_twice_as_much_changes_little(
    monkeypatch, method, froude
):
    vessel, held = resolved(wigley(method)), ["surge", "sway", "yaw"]
    craft = OperatingPoint(vessel, speed_at(froude), held)
    monkeypatch.setattr(memory, "OSCILLATORS", 2 * memory.OSCILLATORS)
    longer = OperatingPoint(vessel, speed_at(froude), held)
    found = response(craft, LENGTHS, HEADINGS)[:, 2:5]
    assert found == pytest.approx(response(longer, LENGTHS, HEADINGS)[:, 2:5], rel=0.01, abs=0.005)

    waves, loads = unit_waves(LENGTHS, HEADINGS), craft.find(HullPart).loads
    omega_e = craft.path.encounter(waves)
    inertia = 75 * np.diag([1, 1, 1, 0.12**2, 0.75**2, 0.75**2])
    inertia[3, 3] += (inertia[5, 5] - inertia[3, 3]) * np.sin(craft.running.attitude.trim) ** 2
    system = loads.radiation(omega_e) + loads.stiffness() - omega_e[:, None, None] ** 2 * inertia
    direct = np.linalg.solve(system[:, 2:5, 2:5], loads.excitation(waves)[:, 2:5, None])[..., 0]
    direct[:, 1:] /= waves.wavenumber[:, None]
    assert found == pytest.approx(direct, rel=0.015, abs=0.005)


@pytest.mark.parametrize("name", ["wigley", "ferry_95m", "catamaran_40m", "trimaran_100m"])
def test_no_shipped_hull_has_negative_damping_at_rest(name):
    craft = OperatingPoint(vessel_from_file(ROOT / f"models/{name}.toml"), 0.0)
    omega = np.geomspace(1e-3, 1e2, 2000) * np.abs(craft.find(HullPart).poles).mean()
    damping = (
        np.diagonal(craft.find(HullPart).memory.radiation(omega), 0, 1, 2).imag / omega[:, None]
    )
    assert np.all(damping[:, 1:].min(axis=0) > -1e-4 * damping[:, 1:].max(axis=0))

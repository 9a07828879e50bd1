"""Ship T and ship TR against the linear manoeuvring model of Faltinsen (2005, 10.3).

The expected values are closed forms of that model. The panels give the added mass of a semicircle
3 % low, so the finer checks are given the derivatives and the inertia that they lack.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from cases import resolved
from free_samples import BOAT, CURVES
from slender_ships import KNOTS, LENGTH, RUDDER, SPEED, Governor, ship_tr, square_law, write_ship_t

import hsmv_sim
from hsmv_sim.dynamics.equations import alone
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.hydro.running import RunningAttitude
from hsmv_sim.parts.hull.part import HullPart
from hsmv_sim.parts.manoeuvring.cross_flow import CrossFlowPart
from hsmv_sim.parts.steering.autopilot import SlowSteering
from hsmv_sim.parts.steering.kernel import blade_force
from hsmv_sim.parts.steering.part import SteeringPart

PRIME = {"y_v": -5.027e-3, "y_r": 2.513e-3, "n_v": -2.165e-3, "n_r": -1.103e-3}
pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")


@pytest.fixture(scope="module")
def ship(tmp_path_factory):
    return ship_tr(write_ship_t(tmp_path_factory.mktemp("ship") / "t.csv"))


@pytest.fixture(scope="module")
def exact(ship):
    """With the closed forms as its derivatives, so that only its inertia is by panels."""
    return ship | {"manoeuvring": {"empirical": False, "reference_area": "L2", **PRIME}}


def held(ship, test, angle):
    return hsmv_sim.manoeuvre(ship, KNOTS, test, angle, restrain=["roll"], parts=[Governor()])


class LackingInertia(hsmv_sim.Part):
    """The 2.9 % of ship T's added masses that the panels lack, with no force in a steady turn."""

    name = "lacking inertia"

    @staticmethod
    def kernel(p, body, own):
        m0, m1, m2 = 0.029 * 2.3975e6, 0.029 * -7.869e6, 0.029 * 1.7947e9
        body.mass[1, 1] += m0
        body.mass[1, 5] += m1
        body.mass[5, 1] += m1
        body.mass[5, 5] += m2
        body.force[1] += m0 * body.speed * body.yaw_rate
        body.force[5] += m1 * body.speed * body.yaw_rate


def steering_model(ship):
    """The matrix and the helm's column in rate of turn, heading and drift, without the gear."""
    craft = OperatingPoint(resolved(ship), SPEED, ["roll"], own_parts=[LackingInertia()])
    part = craft.find(SteeringPart)
    freed = {each: each.with_free_course(own) for each, own in craft.model.parameters.items()}
    model = replace(craft.model, parameters=freed).with_part(part)
    matrix = SlowSteering(craft, model, part, part.parameters.gears).matrix
    return matrix[np.ix_([0, 1, 3], [0, 1, 3])], matrix[[0, 1, 3], 2]


def poles(matrix):
    return np.sort(np.linalg.eigvals(matrix).real)


def test_m02_the_derivatives_of_ship_t_are_those_of_slender_body_theory(ship):
    """Its transom is partly dry, and the lift there counts once."""
    found = hsmv_sim.manoeuvre(ship, KNOTS, "stop").derivatives
    assert {key: getattr(found, key) for key in PRIME} == pytest.approx(PRIME, rel=0.03)


def test_m04_ship_t_is_barely_stable(exact):
    matrix = steering_model(exact | {"rudder": [RUDDER | {"area_m2": 1e-6}]})[0]
    assert poles(matrix)[:2] * LENGTH / SPEED == pytest.approx([-2.312, -0.062], rel=0.01)


def test_m06_a_force_at_the_transom_turns_ship_t(exact):
    matrix, helm = steering_model(exact | {"rudder": [RUDDER | {"area_m2": 1e-4}]})
    angle = -10e3 / (1025 / 2 * 1e-4 * 3 * SPEED**2)
    rate = np.linalg.solve(1e-7 * np.eye(3) - matrix, angle * helm)[0]
    assert rate == pytest.approx(-0.010637, rel=0.01)


def test_m1_the_poles_and_nomotos_constants_of_ship_tr(exact):
    """The inertia of the fitted fluid memory leaves the poles 0.8 % off, and not 0.5 %."""
    matrix, helm = steering_model(exact)
    quick, slow, _ = poles(matrix)
    assert [slow * 10, quick * 10] == pytest.approx([-0.808, -2.983], rel=0.01)
    s = 1e-7
    gain = np.linalg.solve(s * np.eye(3) - matrix, helm)[0]
    lead = helm[0] / (gain * quick * slow)
    found = [gain, -1 / slow, -1 / quick, lead]
    assert found == pytest.approx([0.09725, 12.38, 3.353, 9.672], rel=0.01)


def test_m2_the_turning_circle_of_ship_tr(exact):
    """The closed form drops terms in the square of the angles, which come to 1 %."""
    turn = held(exact, "turning", 10)
    drift = -turn.steady_speed_kn / KNOTS * SPEED * math.sin(math.radians(turn.drift_deg))
    found = [math.radians(turn.rate_deg_s), drift, turn.steady_radius_m]
    found += [turn.advance_m, turn.transfer_m, turn.tactical_diameter_m]
    assert found == pytest.approx([0.01697, -0.793, 591, 704, 554, 1190], rel=0.02)


def test_m2_the_inertial_drag_of_the_turn(exact):
    """The ship's mass and added mass, times drift and rate of turn; the rudder drags besides."""

    def helm(t, signals):
        return {"steering/angle": 10.0}

    helm.sample_rate_hz = 0.1
    run = calm_run(exact, controllers=[helm], parts=[Governor()], duration_s=150)
    inflow = (0.793 + 50 * 0.01697) / SPEED
    lift = 3 * (math.radians(10) - math.atan(inflow))
    rudder = 1025 / 2 * 10 * SPEED**2 * (lift * inflow + lift**2 / (math.pi * 0.9))
    drag = run.history("parts/governor/force")[-1] - rudder
    assert drag == pytest.approx(66.8e3, rel=0.01)


@pytest.mark.parametrize(("angle", "overshoots"), [(10, [2.78, 3.01]), (20, [8.43, 9.10])])
def test_m3_the_zigzags_of_ship_tr(ship, angle, overshoots):
    assert held(ship, "zigzag", angle).overshoots_deg[:2] == pytest.approx(overshoots, abs=0.1)


def test_m2_and_m3_hold_nearly_at_a_free_speed(ship):
    """Forces that go as the speed squared leave a linear turn's radius as it is."""
    assert hsmv_sim.manoeuvre(ship, KNOTS, angle_deg=10).steady_radius_m == pytest.approx(591, 0.02)
    zigzag = hsmv_sim.manoeuvre(ship, KNOTS, "zigzag")
    assert zigzag.overshoots_deg[:2] == pytest.approx([2.78, 3.01], abs=0.15)


def test_m4_the_autopilots_poles_and_the_integral_that_upsets_it(exact):
    def roots(integral):
        gains = {"proportional": 1, "derivative_s": 5, "integral_per_s": integral, "lag_s": 1e-3}
        vessel = resolved(exact | {"autopilot": gains})
        craft = OperatingPoint(vessel, SPEED, ["roll"], own_parts=[LackingInertia()])
        freed = {part: part.with_free_course(own) for part, own in craft.model.parameters.items()}
        model = replace(craft.model, parameters=freed).with_body(free=np.isin(range(6), [1, 5]))
        found = np.linalg.eigvals(craft.linearise(model).slow_matrix())
        return found[(np.abs(found) > 1e-3) & (np.abs(found) < 100)]

    found = roots(0.0)
    for pole in (-0.3411, -0.0757 + 0.0339j):
        assert np.abs(found - pole).min() < 0.01 * abs(pole)
    assert roots(0.99 * 0.327).real.max() < 0 < roots(1.01 * 0.327).real.max()


def calm_run(ship, controllers=(), parts=(), **keys):
    case = {"vessel": ship, "speed_kn": KNOTS, "sea": {"spectrum": "calm"}, "criteria": []}
    case |= {"free_running": True, "restrain": ["roll"]}
    return hsmv_sim.run(case | keys, controllers=controllers, parts=parts)


def test_m5_the_drift_and_the_helm_in_a_beam_wind(exact):
    windage = {"side_area_m2": 600, "side_coefficient": 0.9, "centre_x_m": 40, "centre_z_m": 8}
    gains = {"proportional": 1, "derivative_s": 5, "integral_per_s": 0.02, "lag_s": 0.1}
    ship = exact | {"windage": windage, "autopilot": gains}
    run = calm_run(ship, parts=[Governor()], wind_m_s=20, wind_heading_deg=90, duration_s=400)
    drift = -SPEED * math.tan(math.radians(run.history("free_running/drift")[-1]))
    assert drift == pytest.approx(0.247, rel=0.02)
    assert run.history("steering/angle")[-1] == pytest.approx(1.73, rel=0.02)


def test_m7_a_rudder_in_the_race_of_a_propeller():
    """The thrust loading coefficient is 1, and 60 % of the blade lies in the race."""
    propeller = {"at_m": [1.0, 0, -0.5], "diameter_m": 0.6, **CURVES}
    rudder = {"at_m": [0.3, 0, -0.5], "area_m2": 0.6, "span_m": 1.0, "form_factor": 0}
    drag = square_law(1025 / 2 * math.pi * 0.3**2, 8)

    def side_force(**tables):
        vessel = resolved(BOAT | {"rudder": [rudder], "resistance": drag} | tables)
        model = alone(OperatingPoint(vessel, 5.0, nonlinear=True).find(SteeringPart), 5.0)
        return model.evaluate(1e-3 * np.eye(model.states)[12:13]).force[0, 1]

    gain = side_force(propeller=[propeller]) / side_force()
    assert math.sqrt(gain) == pytest.approx(1.265, rel=1e-3)


def test_m7_a_rudders_lift_and_drag_turn_with_its_inflow():
    found = blade_force(1025 / 2 * 2, 10.0, 2.0, 0.5, 0.1)
    assert found == pytest.approx((-20.91e3, 50.17e3), rel=1e-3)


@pytest.mark.parametrize(("spacing", "ratio"), [(1, 0.645), (2, 0.883), (3, 0.946), (5, 0.980)])
def test_m8_twin_half_circles_shelter_each_other_in_sway(spacing, ratio, tmp_path):
    """Over the closed form of two separate ones. The panels come within 0.9 %, and not 0.5 %."""
    angles = np.linspace(0, math.pi / 2, 33)
    outline = [*zip(np.sin(angles), 1 - np.cos(angles), strict=True), (1, 2)]
    rows = (f"{x},{y},{z}" for x in (0, 10, 20, 30) for y, z in outline)
    (file := tmp_path / "prism.csv").write_text("\n".join(["x_m,y_m,z_m", *rows]))
    half = spacing * 1.001  # Hulls may not touch.
    hull = {"file": str(file), "method": "strip", "y_m": [-half, half]}
    vessel = resolved({"mass": {"draught_m": 1, "vcg_m": 0.5}, "hull": [hull]})
    sideways = HullPart(RunningAttitude(vessel, 2.0, vessel.rest), False).drift_momentum
    assert sideways[len(sideways) // 2].sum() / (1025 * math.pi) == pytest.approx(ratio, rel=0.01)


def test_m08_cross_flow_drag_in_drift_and_in_a_turn():
    """The midpoint rule over ten stations gives a moment 2 % below the integral's."""
    hull = {"form": "wigley", "length_m": 40, "beam_m": 4, "draught_m": 2, "method": "strip"}
    vessel = resolved({"mass": {"draught_m": 2, "vcg_m": 1}, "hull": [hull]})
    model = alone(CrossFlowPart.build(OperatingPoint(vessel, 5.0, nonlinear=True)), 5.0)
    drifting, turning = model.evaluate(np.eye(12)[[7, 11]] * [[1.0], [0.05]]).force
    assert drifting[1] == pytest.approx(-41.0e3, rel=0.005)
    assert turning[5] == pytest.approx(-205.0e3, rel=0.025)

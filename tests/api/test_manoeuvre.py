"""`hsmv manoeuvre`: its symmetry, its outcomes, its standards, and users' derivatives."""

import json
import math

import numpy as np
import pytest
from cases import ROOT, resolved, write_toml
from free_samples import BOAT, CURVES, RUDDER
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import hsmv_sim
from hsmv_sim.assess.manoeuvrability import standards, verdict_on
from hsmv_sim.cli.main import app
from hsmv_sim.constants import KNOT
from hsmv_sim.dynamics.equations import Model
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.execution import manoeuvres
from hsmv_sim.parts.manoeuvring.cross_flow import CrossFlowPart
from hsmv_sim.parts.manoeuvring.part import ManoeuvringPart

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")
UPRIGHT = ["heave", "roll", "pitch"]
SKEG = {"skeg": [{"from_x_m": 1, "to_x_m": 4, "depth_m": 0.5}]}  # which makes the boat stable


def sail(test="turning", angle=None, **tables):
    return hsmv_sim.manoeuvre(BOAT | tables, 10, test, angle)


def test_port_and_starboard_mirror():
    port, starboard = sail(angle=25), sail(angle=-25)
    assert port.drift_deg > 0 and port.histories["y_m"].max() >= port.tactical_diameter_m
    for name in ("advance_m", "transfer_m", "tactical_diameter_m", "steady_radius_m"):
        assert getattr(starboard, name) == pytest.approx(getattr(port, name), rel=1e-4)
    for name in ("drift_deg", "heel_deg", "max_heel_deg", "rate_deg_s"):
        assert -getattr(starboard, name) == pytest.approx(getattr(port, name), rel=1e-3)
    assert sail("zigzag", -10).overshoots_deg == pytest.approx(sail("zigzag").overshoots_deg, 1e-4)


def test_the_figures_do_not_depend_on_the_step(monkeypatch):
    """An order one step late would move an overshoot by 2 %."""

    def figures():
        turn, zigzag, stop = map(sail, ("turning", "zigzag", "stop"))
        return [turn.advance_m, turn.transfer_m, *zigzag.overshoots_deg, stop.stopping_time_s]

    usual = figures()
    monkeypatch.setattr(manoeuvres, "_STEP", 0.0037)
    assert figures() == pytest.approx(usual, rel=1e-3)


def test_a_catamaran_heels_outward():
    hull = BOAT["hull"][0] | {"beam_m": 2, "y_m": [-2.5, 2.5]}
    rudder = RUDDER | {"at_m": [0.5, 2.5, 0], "mirror": True}
    turn = sail(mass={"draught_m": 1.2, "vcg_m": 3.5}, hull=[hull], rudder=[rudder])
    assert turn.angle_deg == 35
    assert 0 < turn.heel_deg <= abs(turn.max_heel_deg)


def test_a_waterjet_planing_boat_heels_inward_and_does_not_spin():
    turn = hsmv_sim.manoeuvre(hsmv_sim.load_vessel(ROOT / "models/patrol_20m.toml"), 32)
    assert turn.outcome == "completed" and turn.max_heel_deg <= turn.heel_deg < 0
    assert any("figures are rough" in text for text in turn.warnings)


def unstable(n_v):
    given = {"y_v": -0.02, "y_r": 0.0, "n_v": n_v, "n_r": -0.003, "n_rrr": -0.01}
    return {"manoeuvring": {"reference_area": "L2", **given}}


def test_the_spiral_of_an_unstable_hull_has_a_loop():
    stable = sail("spiral", **SKEG)
    assert stable.directionally_stable
    assert stable.loop_width_deg == stable.loop_height_deg_s == 0
    assert stable.verdict == "not judged"

    loop = hsmv_sim.manoeuvre(BOAT | unstable(-0.015), 10, "spiral", 30, restrain=UPRIGHT)
    assert not loop.directionally_stable and loop.outcome == "completed"
    angles, rates = loop.spiral["angle_deg"], loop.spiral["rate_deg_s"]
    falling, rising = rates[angles == 0]
    assert falling == pytest.approx(-rising, rel=0.01) and falling > 0.5
    assert loop.loop_height_deg_s == pytest.approx(2 * falling, rel=0.01)
    # Within the loop the hull turns against its helm.
    assert np.abs(angles[angles * rates < 0]).max() == pytest.approx(loop.loop_width_deg / 2, 0.05)


@pytest.mark.parametrize(
    ("test", "angle", "tables", "outcome"),
    [
        ("turning", 0.02, SKEG, "cannot turn"),
        ("zigzag", 1, unstable(-0.015), "cannot check its turn"),
        ("turning", None, unstable(-0.3), "spun out"),
    ],
)
def test_a_mishap_is_a_result_with_its_reason(test, angle, tables, outcome):
    result = hsmv_sim.manoeuvre(BOAT | tables, 10, test, angle, restrain=UPRIGHT)
    assert (result.outcome, result.verdict) == (outcome, "fail")
    assert "vessel" in result.reasons[0]
    json.dumps(result.to_dict(), allow_nan=False)
    hsmv_sim.plot(result)


def test_a_capsize_is_a_result():
    rudder = RUDDER | {"at_m": [0.5, 0, -3], "area_m2": 6, "span_m": 3, "rate_deg_s": 60}
    result = hsmv_sim.manoeuvre(BOAT | {"rudder": [rudder]}, 28)
    assert (result.outcome, result.verdict) == ("capsized", "fail")
    assert result.steady_radius_m is None and abs(result.max_heel_deg) > 80


def test_a_vessel_without_thrust_astern_cannot_stop():
    propeller = {"at_m": [1, 0, -0.3], "diameter_m": 0.8, "astern_share": 0}
    result = sail("stop", propeller=[propeller | CURVES])
    assert (result.outcome, result.verdict) == ("cannot stop", "fail")
    assert result.stopping_distance_m is None


@pytest.mark.parametrize(("time", "limits"), [(5, [10, 25]), (20, [15, 32.5]), (35, [20, 40])])
def test_m6_the_imos_limits(time, limits):
    def found(test, angle):
        return [each.limit for each in standards(test, {}, angle, 35, 100.0, 100 / time)]

    assert found("zigzag", 10) == [*limits, 2.5]
    assert found("zigzag", -20) == [25]
    assert found("turning", 35) + found("stop", 0) == [4.5, 5, 15]


@pytest.mark.parametrize(
    ("angle", "advance", "rough", "status"),
    [
        (30, 400, False, "pass"),
        (30, 460, False, "fail"),
        (20, 400, False, "not judged"),
        (30, 400, True, "not judged"),
        (30, 300, True, "pass"),
    ],
)
def test_only_a_standard_turn_with_sound_figures_passes(angle, advance, rough, status):
    found = standards(
        "turning", {"advance_m": advance, "tactical_diameter_m": 300}, angle, 30, 100, 9
    )
    verdict = verdict_on(found, None, rough, [])
    assert verdict.status == status and "over 100 m" in verdict.reasons[-1]


LINEAR = {"y_v": -0.3, "y_r": 0.05, "n_v": -0.1, "n_r": -0.06}
CUBIC = {"y_vvv": -1.9, "y_vvr": -1.5, "y_vrr": -0.9, "y_rrr": -0.05}
CUBIC |= {"n_vvv": -0.4, "n_vvr": -0.7, "n_vrr": -0.2, "n_rrr": -0.06}
SURGE = {"x_vv": -0.15, "x_vr": 0.08, "x_rr": -0.03}


@pytest.mark.parametrize("origin", [10.0, 3.0])
def test_users_derivatives_come_out_as_given(origin):
    """In a steady captive turn about any origin, the hulls' forces are the user's polynomials."""
    scales = {"reference_area": "LT", "reference_length_m": 19.0, "reference_draught_m": 1.1}
    tables = {"manoeuvring": LINEAR | CUBIC | SURGE | scales | {"origin_x_m": origin}}
    told = sail("stop", **tables).derivatives
    assert {key: getattr(told, key) for key in LINEAR} == pytest.approx(LINEAR, rel=1e-6)
    assert told.origin_x_m == pytest.approx(origin)

    vessel, speed = resolved(BOAT | tables), 10 * KNOT
    craft = OperatingPoint(vessel, speed, nonlinear=True)
    parts = [p for p in craft.parts if p.is_hull or isinstance(p, ManoeuvringPart)]
    model, arm = Model.of(craft.body, [*parts, CrossFlowPart.build(craft)]), origin - vessel.cog[0]

    def captive(drift, rate):
        """The forces with the fluid memory settled, and with the added mass in the turn."""
        states = np.vstack([np.zeros(model.states), np.eye(model.states)[12:]])
        states[:, [7, 11]] = drift, rate
        rates = model.evaluate(states).rates[:, 12:]
        states[0, 12:] = np.linalg.solve((rates[1:] - rates[0]).T, -rates[0])
        found = model.evaluate(states[:1])
        added = found.mass[0] - np.diag([vessel.mass] * 3 + [0] * 3)
        return found.force[0] - added[:, :2] @ [-drift * rate, speed * rate]

    steady = captive(0.0, 0.0)

    @given(st.floats(-0.3, 0.3), st.floats(-0.6, 0.6))
    def check(v, r):
        whole = speed / math.sqrt(1 - v * v)
        rate = r * whole / 19.0
        x, y, *_, n = (captive(v * whole - arm * rate, rate) - steady) / (
            512.5 * 19 * 1.1 * whole**2
        )
        terms = {"vvv": v**3, "vvr": v * v * r, "vrr": v * r * r, "rrr": r**3}
        terms |= {"v": v * speed / whole, "r": r * speed / whole}
        given = LINEAR | CUBIC
        expected = [sum(given[f"{load}_{key}"] * terms[key] for key in terms) for load in "yn"]
        assert [y, (n - arm * y) / 19] == pytest.approx(expected, abs=2e-4)
        assert x == pytest.approx(-0.15 * v * v + 0.08 * v * r - 0.03 * r * r, abs=2e-4)

    check()


def command(tmp_path, *words, vessel=BOAT):
    file = write_toml(tmp_path / "boat.toml", vessel)
    return CliRunner().invoke(app, ["manoeuvre", str(file), "--speed-kn", "10", *words])


def test_the_command_prints_plots_and_checks(tmp_path):
    picture = tmp_path / "turn.png"
    done = command(tmp_path, "--json", "--plot", str(picture), "--set", "rudder.1.limit_deg=5")
    found = json.loads(done.stdout)
    assert done.exit_code == 0 and picture.stat().st_size and found["angle_deg"] == 5
    assert found["tactical_diameter_m"] > 5 * found["length_m"] and found["verdict"] == "fail"
    assert command(tmp_path, "--check", "--set", "rudder.1.limit_deg=5").exit_code == 1
    done = command(tmp_path, "--test", "stop", "--check")
    assert done.exit_code == 0 and "15 L" in done.stdout and "over 100 m" in done.stdout


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        (["--test", "turn"], "turning"),
        (["--angle-deg", "40"], "35°"),
        (["--angle-deg", "0"], "positive to port"),
        (["--angle-deg", "nan"], "angle_deg"),
        (["--test", "stop", "--angle-deg", "5"], "Remove angle_deg"),
        (["--speed-kn", "0.1"], "steerage way"),
        (["--speed-kn", "40"], "resistance.table"),
        (["--restrain", "yaw"], "restrain"),
        (["--set", "rudder.1.limit_deg=0"], "fixed"),
        (["--set", "autopilot.gains=springs"], '"auto"'),
        (["--plot", "turn.txt"], ".png"),
    ],
)
def test_bad_input_gets_its_cure(words, cure, tmp_path):
    done = command(tmp_path, *words)
    assert done.exit_code == 2 and cure in done.stderr

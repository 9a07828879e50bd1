"""A vessel that runs free, against the same vessel on a held path and against the direct sum."""

import math

import h5py
import numpy as np
import pytest
from free_samples import BOAT, CALM, DRAG, RUDDER, SEA, sail

import hsmv_sim
from hsmv_sim.constants import KNOT

SMALL_WAVE = {"spectrum": "regular", "height_m": 0.02, "wavelength_m": 40}


@pytest.mark.parametrize("heading", [150, 90, 45, 15])
def test_small_waves_give_the_same_motions_free_and_held(heading):
    sea = SMALL_WAVE | {"heading_deg": heading}
    held, free = (sail(sea, free_running=each, duration_s=120) for each in (False, True))
    assert held.free_running is None
    for name in ("motion/heave", "motion/roll", "motion/pitch"):
        assert np.ptp(free.history(name)) == pytest.approx(np.ptp(held.history(name)), rel=0.03)


def turning(t, signals):
    return {"steering/angle": 25.0 * (t > 0)}


def to_port(t, signals):
    return {"steering/course": 60.0}


turning.sample_rate_hz = to_port.sample_rate_hz = 1


def test_the_waves_are_those_at_the_true_position_through_a_turn(tmp_path):
    keys = {"vessel": BOAT, "speed_kn": 10, "duration_s": 140, "free_running": True}
    keys |= {"sea": SEA | {"heading_deg": 30}, "criteria": []}
    run = hsmv_sim.run(keys, tmp_path / "turn.h5", controllers=[turning])
    time, surge, sway, yaw = map(run.history, ("time", "motion/surge", "motion/sway", "motion/yaw"))
    assert yaw[-1] > 360
    with h5py.File(run.file) as stored:
        omega, k, heading, amplitude, phase = (
            stored[f"wave/components/{name}"][:]
            for name in ("omega", "wavenumber", "heading", "amplitude", "phase")
        )
        speed = stored["path/speed_m_s"][0]
    heading, phase = np.radians([heading, phase])
    ahead = np.outer(speed * time + surge, np.cos(heading)) + np.outer(sway, np.sin(heading))
    exact = np.cos(np.outer(time, omega) - k * ahead + phase) @ amplitude
    assert np.std(run.history("wave/elevation") - exact) < 0.01 * exact.std()

    # A point that is added afterwards has the direct sum, and the vessel's own has the table.
    bow = next(p for p in hsmv_sim.load_vessel(BOAT).spec.point if p.role == "bow")
    again = hsmv_sim.post(run.file, points=[{"name": "twin", "at_m": bow.at_m}])
    for quantity, tolerance in (("relative_elevation", 0.01), ("relative_velocity", 0.02)):
        own, twin = (again.history(f"points/{name}/{quantity}") for name in (bow.name, "twin"))
        assert np.std(own - twin) < tolerance * twin.std()


def test_seas_from_port_and_starboard_give_mirror_images():
    port, starboard = (sail(SEA | {"heading_deg": h}, wind_m_s=8) for h in (40, -40))
    for name, sign in (("roll", -1), ("yaw", -1), ("sway", -1), ("pitch", 1), ("surge", 1)):
        one, other = port.history(f"motion/{name}"), starboard.history(f"motion/{name}")
        assert one == pytest.approx(sign * other, abs=2e-3 * np.abs(one).max())


def test_a_new_course_gives_the_motions_of_that_heading():
    """The equations do not know the path: 60° to port, a head sea is met at 120°."""
    turned = sail(
        SMALL_WAVE | {"heading_deg": 180},
        controllers=[to_port],
        free_running=True,
        duration_s=300,
    )
    straight = sail(SMALL_WAVE | {"heading_deg": 120}, free_running=False)
    assert turned.history("motion/yaw")[-1] == pytest.approx(60, abs=0.3)
    assert turned.free_running["broaches"] == 0
    for name in ("motion/heave", "motion/roll", "points/bow/acc_y"):
        last = turned.history(name)[turned.history("time") > 270]
        assert np.ptp(last) == pytest.approx(np.ptp(straight.history(name)), rel=0.03)


def test_in_calm_water_the_speed_is_the_one_asked_for_and_a_tow_slows_it_by_the_curve():
    assert sail(CALM, free_running=True).free_running["mean_speed_kn"] == pytest.approx(
        10, rel=1e-4
    )
    thrust = DRAG * (10 * KNOT) ** 2
    towing = sail(
        CALM,
        forces=[lambda t, x, v: [-thrust / 2, 0, 0, 0, 0, 0]],
        free_running=True,
        duration_s=400,
    )
    speed = towing.history("free_running/speed")[-1] / KNOT
    assert speed == pytest.approx(10 / math.sqrt(2), rel=0.005)


@pytest.mark.parametrize(
    ("keys", "heading", "free"),
    [
        ({}, 45, True),
        ({}, 90, False),
        ({}, 180, False),
        ({"speed_kn": 3}, 45, False),
        ({"nonlinear": False}, 45, False),
        ({"restrain": ["surge", "yaw"]}, 45, False),
        ({"free_running": False}, 45, False),
        ({"vessel": BOAT | {"autopilot": {"gains": "springs"}}}, 45, False),
    ],
)
def test_auto_frees_a_vessel_with_steerage_way_in_a_sea_from_astern(keys, heading, free):
    result = sail(SEA | {"heading_deg": heading}, duration_s=5, **keys)
    assert (result.to_dict()["free_running"] is not None) == free


def test_a_held_run_that_leaves_its_path_is_started_again_free():
    result = sail(SEA | {"heading_deg": 180}, controllers=[turning], duration_s=30)
    assert result.free_running["max_yaw_deg"] > 45
    assert any("started again to run free" in note for note in result.notes)


def test_restrain_still_locks_a_motion():
    result = sail(SEA | {"heading_deg": 45}, restrain=["sway", "yaw"])
    assert not result.history("motion/yaw").any()
    assert np.ptp(result.history("free_running/speed")) > 0.2


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        ({"nonlinear": False}, "Remove nonlinear = false"),
        ({"vessel": BOAT | {"autopilot": {"gains": "springs"}}}, 'Set "auto" there'),
    ],
)
def test_what_cannot_run_free_is_refused(keys, cure):
    with pytest.raises(hsmv_sim.InputError, match=cure):
        sail(CALM, free_running=True, **keys)


def test_weak_steering_broaches_in_a_steep_quartering_sea():
    weak = BOAT | {"rudder": [RUDDER | {"limit_deg": 3}]}
    wave = {"spectrum": "regular", "height_m": 1.4, "wavelength_m": 25, "heading_deg": 25}
    assert sail(wave, weak).free_running["broaches"] > 0
    assert sail(wave | {"height_m": 0.1}).free_running["broaches"] == 0


def test_a_stopped_vessel_drifts_at_the_speed_at_which_its_resistance_meets_a_pull():
    for sign in (1, -1):
        pull = [lambda t, x, v, sign=sign: [sign * DRAG * 2.0**2, 0, 0, 0, 0, 0]]
        keys = {"speed_kn": 0, "duration_s": 500, "restrain": ["sway", "yaw"]}
        run = sail(CALM, forces=pull, free_running=True, **keys)
        assert run.history("free_running/speed")[-1] == pytest.approx(2.0 * sign, rel=0.01)


def test_a_held_run_in_waves_that_keep_pace_cannot_pass():
    keys = {"limit": [{"quantity": "heave", "max": 9}], "free_running": False, "duration_s": 900}
    sea = {"spectrum": "regular", "height_m": 0.1, "wavelength_m": 30, "heading_deg": 10}
    held = sail(sea, **keys)
    assert (held.verdict, "did not run free" in held.reasons[0]) == ("not judged", True)
    assert sail(sea, restrain=["surge", "yaw"], **keys).verdict == "pass"


def test_a_given_wind_heels_a_vessel_alike_on_both_paths_and_from_the_start():
    keys = {"wind_m_s": 10, "wind_heading_deg": 90}
    held, free = (
        sail(CALM, free_running=each, **keys).history("motion/roll") for each in (False, True)
    )
    assert held.mean() == pytest.approx(free.mean(), rel=0.05) and held.mean() < -0.5
    assert np.ptp(held) < 0.1 * abs(held.mean())


def test_a_wind_that_heels_a_vessel_far_gives_no_pass():
    tall = BOAT | {"windage": {"side_area_m2": 60, "centre_z_m": 4}}
    keys = {"wind_m_s": 35, "wind_heading_deg": 90, "limit": [{"quantity": "heave", "max": 9}]}
    result = sail(CALM, tall, speed_kn=0, **keys)
    assert (result.verdict, "mean heel" in result.reasons[0]) == ("not judged", True)

"""Runs that must not pass, however gentle their motions are."""

import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import rich.console
from cases import FERRY, all_but, knots, wigley, write_run, write_toml
from cli.test_post import hsmv
from dynamics.test_planing_motions import boat_z
from formats.stored_runs import PATH, block, write, writer

import hsmv_sim

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")

FOLDER = Path(__file__).parents[1] / "stored"
LENIENT = {"criteria": [], "limit": [{"quantity": "heave", "max": 99}]}


def checked(*arguments):
    done = hsmv(*arguments, "--check", "--json")
    result = json.loads(done.stdout)
    assert done.exit_code == (result["verdict"] != "pass")
    return result["verdict"], " ".join(result["reasons"])


def run(folder, vessel, *settings, **keys):
    file = write_run(folder, vessel, **{"duration_s": 5, **LENIENT, **keys})
    ran = checked("run", file, "-o", folder / "run.h5", *settings)
    assert checked("post", folder / "run.h5") == ran
    return ran


def test_a_ferry_that_loses_its_stability_at_speed_fails_in_calm_water(tmp_path):
    status, reasons = run(tmp_path, FERRY, speed_kn=38)
    assert (status, "% of the engine's power" in reasons) == ("pass", True)
    status, reasons = run(tmp_path, FERRY, "--set", "mass.vcg_m=12", speed_kn=35)
    assert (status, "unstable in calm water: roll" in reasons) == ("fail", True)


def test_a_boat_that_porpoises_fails_in_calm_water(tmp_path):
    boat = write_toml(tmp_path / "boat.toml", boat_z(lcg=4.0))
    speed = 1.1 * hsmv_sim.modes(boat, 30).porpoising_kn
    status, reasons = run(tmp_path, boat, speed_kn=speed)
    assert (status, "it porpoises" in reasons) == ("fail", True)


@pytest.mark.parametrize(
    ("method", "froude", "status"),
    [("strip", 0.5, "pass"), ("strip", 0.9, "not judged"), ("2.5d", 1.6, "not judged")],
)
def test_only_far_outside_a_methods_range_is_the_verdict_withheld(tmp_path, method, froude, status):
    found = run(tmp_path, wigley(method), speed_kn=knots(froude), restrain=all_but("heave"))
    assert (found[0], "out of range" in found[1]) == (status, status != "pass")


@pytest.mark.parametrize(
    ("sea", "words"),
    [
        ({"spectrum": "regular", "height_m": 0.08, "wavelength_m": 0.5}, "would break"),
        ({"hs_m": 0.11, "tp_s": 0.8}, "far steeper"),
    ],
)
def test_a_sea_that_cannot_exist_gives_no_verdict(tmp_path, sea, words):
    status, reasons = run(tmp_path, wigley(), sea=sea, restrain=all_but("heave"))
    assert (status, words in reasons) == ("not judged", True)


def test_on_a_held_path_in_waves_that_keep_pace_a_limit_on_yaw_cannot_pass(tmp_path):
    """Waves of 1.1 s travel at 1.7 m/s, and a 3 m hull at Fn 0.32 does too."""
    keys = {"speed_kn": knots(0.32), "sea": {"hs_m": 0.002, "tp_s": 1.1, "heading_deg": 20}}
    limit = [{"quantity": "yaw", "max": 99}]
    status, reasons = run(
        tmp_path, wigley(), limit=limit, duration_s=200, free_running=False, **keys
    )
    assert status == "not judged"
    assert re.search(r"RMS yaw could not be judged, because [^.]* keep pace with the", reasons)
    assert "surf-riding and broaching are not judged" in reasons


def test_comfort_is_not_judged_on_a_tank_model(tmp_path):
    status, reasons = run(tmp_path, wigley(), criteria=["iso2631"])
    assert (status, "75 kg carries nobody" in reasons) == ("not judged", True)


def test_check_without_criteria_fails(tmp_path):
    assert checked("post", write(tmp_path / "a.h5", criteria=[]))[0] == "not judged"


def test_a_comparison_passes_the_check_only_if_every_run_does(tmp_path):
    good, bare = write(tmp_path / "a.h5", **LENIENT), write(tmp_path / "b.h5", criteria=[])
    other = write(tmp_path / "c.h5", seed=2, **LENIENT)
    assert [hsmv("compare", good, each, "--check").exit_code for each in (other, bare)] == [0, 1]


@pytest.mark.parametrize(
    ("name", "amplitude", "keys", "words"),
    [
        ("motion/yaw", 45, {}, "yaws 45°"),
        ("motion/velocity/surge", 3, {}, "surf-riding"),
        ("motion/roll", 40, {"nonlinear": False}, "cannot capsize"),
    ],
)
def test_motions_that_the_simulation_cannot_follow_give_no_verdict(
    tmp_path, name, amplitude, keys, words
):
    series = block(0, 1001)
    with writer(tmp_path / "a.h5", **LENIENT, **keys) as file:
        file.append(series | {name: amplitude * series["wave/elevation"]})
        status, reasons = checked("post", file.finish("finished", PATH))
    assert (status, words in reasons) == ("not judged", True)


@pytest.mark.parametrize(("yaw_from", "said"), [(300, True), (600, False)])
def test_a_capsize_after_a_broach_says_that_the_course_was_lost_first(tmp_path, yaw_from, said):
    sample = np.arange(1001)
    turns = {"motion/roll": 80.0 * (sample >= 500), "motion/yaw": 75.0 * (sample >= yaw_from)}
    with writer(tmp_path / "a.h5") as file:
        file.append(block(0, 1001) | turns)
        status, reasons = checked("post", file.finish("capsized", PATH))
    assert (status, "yaws 75°" in reasons) == ("fail", said)


def test_a_limit_on_a_motion_that_is_damped_more_than_its_test_cannot_pass_narrowly(tmp_path):
    keys = {"sea": {"spectrum": "regular", "height_m": 0.01, "period_s": 1}, "duration_s": 10}
    boat = wigley(damping={"heave_ratio": 0.01})
    assert run(tmp_path, boat, restrain=all_but("heave"), **keys)[0] == "pass"
    stored = hsmv_sim.post(tmp_path / "run.h5")
    limit = {"quantity": "heave", "max": 1.5 * stored.history("motion/heave").std()}
    narrow = hsmv_sim.post(stored.file, limits=[limit])
    assert (narrow.verdict, "heave_ratio is only 0.01" in narrow.reasons[0]) == ("not judged", True)


@pytest.mark.parametrize(
    ("warning", "near", "far"),
    [
        ("Fn {} exceeds 0.4, the limit of strip theory.", 0.5, 0.9),
        ("depth_m = {} is less than 4 draughts (8 m). The waves feel the bottom", 5, 2.5),
        ("Hs {} m is more than half the water depth of 6 m. Real waves would break", 3.5, 5),
        ("The mean speed is {} kn, and the hull's forces are those of the 20 kn that", 18, 12),
    ],
)
def test_a_run_of_format_1_that_was_far_out_of_range_does_not_pass(tmp_path, warning, near, far):
    old, found = shutil.copy(FOLDER / "format_1/run.h5", tmp_path), []
    for value in (near, far):
        with h5py.File(old, "r+") as file:
            file.attrs["warnings"] = json.dumps([warning.format(value)])
        found.append(hsmv_sim.post(old, criteria=[], limits=LENIENT["limit"]).verdict)
    assert found == ["pass", "not judged"]


def test_an_unstable_run_of_format_1_does_not_pass(tmp_path):
    old = shutil.copy(FOLDER / "format_1/run.h5", tmp_path)
    warning = "At 35 kn the vessel is unstable in calm water: roll grows. Transfer functions have"
    with h5py.File(old, "r+") as file:
        file.attrs["warnings"] = json.dumps([warning])
    status, reasons = checked("post", old)
    assert (status, "unstable in calm water: roll grows." in reasons) == ("fail", True)


def test_a_run_of_format_2_opens_whole():
    """The file was made once, and must never be made again."""
    result = hsmv_sim.post(FOLDER / "format_2/run.h5")
    with h5py.File(FOLDER / "format_2/run.h5") as stored:
        assert (stored.attrs["format_version"], stored.attrs["source"]) == (
            2,
            "../format_1/run.toml",
        )
        for name in ("time", "motion/heave", "points/bow/acc_z"):
            assert np.array_equal(result.history(name), stored[name][:])
    assert (result.outcome, result.simulated_s) == ("finished", 30.0)


def test_too_many_points_are_refused_at_once(tmp_path):
    points = [{"name": f"p{n}", "at_m": [1, 0, 0.3]} for n in range(900)]
    with pytest.raises(hsmv_sim.InputError, match=r"90\d points, and the limit is 700"):
        hsmv_sim.run(
            write_run(tmp_path, wigley() | {"point": points}, duration_s=1), tmp_path / "a"
        )


def test_an_old_windows_console_gets_no_escape_codes(tmp_path, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    stored = write(tmp_path / "a.h5")
    assert "\x1b[" in hsmv("post", stored).stdout
    monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: True)
    assert "\x1b[" not in hsmv("post", stored).stdout

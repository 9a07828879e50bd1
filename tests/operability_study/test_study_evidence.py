"""A study's limits rest on runs, and what cannot be judged is never operable."""

import json
import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from cases import wigley, write_toml
from study_samples import BOAT, LIMIT, ROLL, series, study, study_file
from typer.testing import CliRunner

import hsmv_sim
from benchmarks import audit_studies
from benchmarks.files import shipped
from hsmv_sim.api import operability as module
from hsmv_sim.cli.main import app
from hsmv_sim.diagnostics import Doubt
from hsmv_sim.operability_study.trials import SpeedHeadingCase, Trial
from hsmv_sim.report.study_page import study_page

PEAKS = {"quantity": "acc_z", "statistic": "a_1_100", "max": 2.0}
PITCH = {"quantity": "pitch", "max": 3.0}
ONLY_HEAVE = ["surge", "sway", "roll", "pitch", "yaw"]  # stable at any speed
SEAT = {"point": [{"name": "seat", "at_m": [15, 0, 3], "role": "passenger"}]}


def hsmv(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def checked(folder, **keys):
    """The exit status under --check, and the JSON."""
    file = study_file(folder, **keys)
    done = hsmv("operability", file, "-o", folder / "out.h5", "--jobs", 1, "--check", "--json")
    assert hsmv("post", folder / "out.h5", "--check").exit_code == done.exit_code
    return done.exit_code, json.loads(done.stdout)


@pytest.mark.usefixtures("without_permit")
def test_a_capsize_sets_the_limit_though_the_criteria_never_would(tmp_path):
    """With a GM of 5 cm the boat is rolled over by beam seas far below its limit on heave."""
    tender = wigley("strip", 10, {"roll_ratio": 0.02, "test_speed_kn": 8}, vcg_m=1.53)
    keys = {"vessel": tender, "headings_deg": [90], "limit": [LIMIT | {"max": 90}], "seeds": 1}
    found = study(tmp_path, rows=series((0.01, 6, 0), (3.5, 6, 0)), domain="time", **keys)
    (case,) = found.cases
    assert (case["governing"], case["basis"]) == (["capsize"], ["simulated"])
    assert (found.operability_percent, found.verdict.status) == (50, "fail")
    assert "capsizes" in found.caveats[0]
    calm = replace(found._study, climate=found._study.climate.select(np.array([True, False])))
    assert replace(found, _study=calm).verdict.status == "pass"


@pytest.mark.usefixtures("without_permit")
def test_a_linear_estimate_cannot_pass_a_vessel_whose_gm_the_waves_change(tmp_path):
    """This following sea changes the flared ferry's GM by over half, if that is only 0.8 m."""
    ferry = shipped("models/ferry_95m.toml")
    keys = {"rows": series((1.0, 8, 0)), "speeds_kn": [15], "headings_deg": [0]}
    usual, tender = (
        study(tmp_path, vessel=ferry | {"mass": ferry["mass"] | own}, **keys)
        for own in ({}, {"vcg_m": 11.6})
    )
    assert (usual.verdict.status, tender.verdict.status) == ("pass", "not judged")


def test_a_run_that_leaves_its_course_is_above_the_limit(tmp_path, monkeypatch):
    simulate = SpeedHeadingCase.simulate

    def broaching(case, waves, duration):
        high = 4 * waves.variance**0.5 > 0.5
        return Trial(None, lost_by="broach") if high else simulate(case, waves, duration)

    monkeypatch.setattr(SpeedHeadingCase, "simulate", broaching)
    (case,) = study(tmp_path, climate=None, tp_s=[7], domain="auto", seeds=1).cases
    assert case["governing"] == ["broach"]
    assert 0.5 / 1.13 < case["limiting_hs_m"][0] <= 0.5


@pytest.mark.usefixtures("without_permit")
def test_runs_last_as_long_as_their_statistic_needs(tmp_path):
    keys = {"climate": None, "tp_s": [7], "limit": [PEAKS], "domain": "auto", "seeds": 1}
    short, usual = (study(tmp_path, duration_s=each, **keys) for each in (5, None))
    assert short.cases == usual.cases
    assert usual.cases[0]["basis"] == ["simulated"]
    assert any("too short" in text for text in short.notes)


def test_no_limit_lies_beyond_the_range_of_the_model(tmp_path):
    """The boat is 30 m long, and no sea of Tp 5 s is higher than a fifteenth of 39 m."""
    keys = {"rows": series((1, 5, 0), (5.9, 14, 0), (6.1, 14, 0), (9, 14, 0))}
    found = study(tmp_path, limit=[LIMIT | {"max": 90}], **keys)
    assert found.cases[0]["limiting_hs_m"] == pytest.approx([2.6, 6.0], abs=0.02)
    assert found.cases[0]["governing"] == ["steepest sea", "range of the model"]
    assert found.operability_percent == 50
    assert any("In 50 % of the time the sea is above" in text for text in found.caveats)
    shallow = study(tmp_path, limit=[LIMIT | {"max": 90}], depth_m=9, **keys)
    assert shallow.cases[0]["limiting_hs_m"][1] == 4.5


@pytest.mark.parametrize(
    "keys",
    [
        {"vessel": BOAT | SEAT, "criteria": ["iso2631"], "exposure_h": 9},
        {"limit": []},
        {"limit": [ROLL], "restrain": ["roll"]},
        {"speeds_kn": [30], "restrain": ONLY_HEAVE},
    ],
    ids=["beyond the table", "no criteria", "restrained", "far beyond strip theory"],
)
def test_a_study_that_cannot_be_judged_has_no_figure(tmp_path, keys):
    status, found = checked(tmp_path, **keys)
    assert (status, found["verdict"], found["operability_percent"]) == (1, "not judged", None)
    assert found["caveats"]
    assert set(found["cases"][0]["basis"]) == {"not judged"}
    assert study_page(hsmv_sim.post(tmp_path / "out.h5")).verdict == "Not judged"


def test_a_speed_that_cannot_be_judged_adds_no_operable_time(tmp_path):
    both, slow = (
        study(tmp_path, speeds_kn=speeds, restrain=ONLY_HEAVE) for speeds in ([8, 30], [8])
    )
    assert both.operability_percent == slow.operability_percent
    assert both.cases[1]["operability_percent"] is None
    assert any("at 30 kn" in text for text in both.caveats)


@pytest.mark.parametrize(
    ("keys", "status", "verdict"),
    [
        ({"rows": series((0.1, 7, 0))}, 0, "pass"),
        ({"rows": series((5.0, 7, 0))}, 1, "fail"),
        ({"rows": series((0.1, 7, 0), (5.0, 7, 0)), "required_percent": 50}, 0, "pass"),
        ({"rows": series((0.1, 7, 0), (5.0, 7, 0)), "required_percent": 51}, 1, "fail"),
        ({"rows": series((0.1, 7, 0)), "limit": [PEAKS]}, 1, "not judged"),
        ({"rows": series((4.0, 7, 0)), "limit": [ROLL]}, 1, "not judged"),
    ],
    ids=["calm", "never", "enough", "too little", "linear peaks", "linear in a high sea"],
)
def test_check_follows_the_verdict(tmp_path, keys, status, verdict):
    found = checked(tmp_path, **keys)
    assert (found[0], found[1]["verdict"]) == (status, verdict)


def test_comfort_is_reported_and_changes_neither_the_figure_nor_the_verdict(tmp_path):
    """Half the time the boat is operable but far from the comfort of a tenth of its limit."""
    gentle = {"name": "gentle", "limit": [LIMIT | {"max": 0.06}]}
    keys = {"rows": series((0.02, 7, 0), (0.5, 7, 0)), "set": [gentle], "required_percent": 90}
    status, found = checked(tmp_path, comfort=["gentle"], domain="auto", seeds=1, **keys)
    assert (status, found["operability_percent"], found["caveats"]) == (0, 100, [])
    assert found["comfort"]["operability_percent"] == 50
    assert found["comfort"]["days_lost"][0]["criterion"] == "gentle acc_z rms (cog)"
    stored = hsmv_sim.post(tmp_path / "out.h5")
    assert stored.to_dict()["comfort"] == found["comfort"]
    assert study_page(stored).tables["Comfort"].rows[0][1] == "50.0"
    assert "Comfortable too, by gentle: 50.0 %" in hsmv("post", stored.file).stdout
    with pytest.raises(hsmv_sim.InputError, match='comfort has "gentel"'):
        study(tmp_path, comfort=["gentel"], **keys)


def test_comfort_that_cannot_be_judged_withholds_only_its_own_figure(tmp_path):
    keys = {"vessel": BOAT | SEAT, "comfort": ["iso2631"], "exposure_h": 9}
    status, found = checked(tmp_path, rows=series((0.1, 7, 0)), **keys)
    assert (status, found["operability_percent"]) == (0, 100)
    assert found["comfort"]["operability_percent"] is None
    assert found["comfort"]["caveats"]


@pytest.mark.parametrize("domain", ["frequency", "auto"])
@pytest.mark.usefixtures("without_permit")
def test_a_limit_on_the_largest_peak_holds_for_the_whole_exposure(tmp_path, domain):
    """The largest of N peaks of a linear motion grows as the root of ln N; N is 900 an hour."""
    keys = {"climate": None, "tp_s": [7], "domain": domain}
    keys["limit"] = [LIMIT | {"statistic": "max", "max": 1.0}]
    one, ten = (study(tmp_path, exposure_h=h, **keys).cases[0]["limiting_hs_m"][0] for h in (1, 10))
    assert one / ten == pytest.approx(math.sqrt(math.log(9000) / math.log(900)), rel=0.07)


def direct_run(folder, hs, tp, heading, **keys):
    sea = {"hs_m": hs, "tp_s": tp, "heading_deg": heading}
    run = {"vessel": folder / "boat.toml", "speed_kn": 8, "criteria": [], "duration_s": 1800}
    return hsmv_sim.run(write_toml(folder / "run.toml", run | {"sea": sea} | keys), folder / "r.h5")


def test_a_long_sea_keeps_the_short_waves_that_shake_a_small_vessel(tmp_path):
    """The boat resonates at five times the peak frequency. A run's own scatter is 3 %."""
    limit = LIMIT | {"max": 0.05}
    (hs,) = study(tmp_path, climate=None, tp_s=[20], limit=[limit]).cases[0]["limiting_hs_m"]
    (found,) = direct_run(tmp_path, hs, 20, 180, limit=[limit]).assessment.criteria
    assert found.utilisation == pytest.approx(1, abs=0.05)


@pytest.mark.usefixtures("without_permit")
def test_a_planing_hull_meets_the_ripples_that_it_does_in_a_run(tmp_path):
    """Overtaken at 30 kn they give a third of the variance of the water's velocity at the keel."""
    velocity = {"point": "slam", "quantity": "relative_velocity", "max": 0.3}
    keys = {"vessel": shipped("models/rib_10m.toml"), "speeds_kn": [30], "headings_deg": [30]}
    keys |= {"climate": None, "tp_s": [3.5], "domain": "auto", "seeds": 1, "free_running": False}
    found = study(tmp_path, limit=[velocity], **keys)
    (hs,) = found.cases[0]["limiting_hs_m"]
    held = {"speed_kn": 30, "duration_s": 200, "free_running": False}
    run = direct_run(tmp_path, hs, 3.5, 30, limit=[velocity], **held)
    assert run.history("points/slam/relative_velocity").std() == pytest.approx(0.3, rel=0.06)


def test_what_a_run_cannot_pass_a_study_does_not_allow(tmp_path):
    """At 8 kn the boat keeps pace with following waves of 2.6 s, and its helm sets the yaw."""
    yaw = [{"quantity": "yaw", "max": 20}]
    found = study(tmp_path, climate=None, tp_s=[3, 12], headings_deg=[20], limit=yaw)
    assert found.cases[0]["basis"] == ["not judged", "linear estimate"]
    assert any("keep pace" in text for text in found.caveats)
    held = direct_run(tmp_path, 0.05, 3, 20, limit=yaw, duration_s=300, free_running=False)
    assert held.assessment.passed is None


@pytest.mark.parametrize("domain", ["frequency", "auto"])
@pytest.mark.usefixtures("without_permit")
def test_a_limit_leaves_room_for_a_known_error(tmp_path, monkeypatch, domain):
    keys = {"climate": None, "tp_s": [7], "domain": domain, "seeds": 1}
    (usual,) = study(tmp_path, **keys).cases[0]["limiting_hs_m"]
    monkeypatch.setattr(
        SpeedHeadingCase, "doubts", lambda *_: [Doubt("of the helm", ("acc_z",), 0.25)]
    )
    found = study(tmp_path, **keys)
    assert found.cases[0]["limiting_hs_m"] == pytest.approx([usual / 1.25], rel=0.02)
    assert any("helm" in text for text in found.caveats)


def test_more_damping_than_a_decay_test_showed_is_a_known_error(tmp_path):
    """The flow alone damps heave by far more than 0.05, and the model cannot take any away."""
    keys = {"climate": None, "tp_s": [7]}
    (usual,) = study(tmp_path, **keys).cases[0]["limiting_hs_m"]
    tested = wigley("strip", 10, {"heave_ratio": 0.05, "test_speed_kn": 8})
    found = study(tmp_path, vessel=tested, **keys)
    assert found.cases[0]["limiting_hs_m"][0] < 0.8 * usual
    assert any("known error" in text for text in found.caveats)


def test_the_headline_says_when_it_is_a_linear_estimate(tmp_path):
    linear, simulated = (study(tmp_path, name=d, domain=d) for d in ("frequency", "auto"))
    assert list(linear.to_dict()["by_basis"].values()) == [0, 100, 0]
    assert list(simulated.to_dict()["by_basis"].values()) == pytest.approx([100, 0, 0])
    assert (len(linear.caveats), simulated.caveats) == (1, ())
    assert "Linear estimate of operability" in hsmv("post", linear.file).stdout
    assert "linear estimate" in study_page(linear).verdict


@pytest.mark.usefixtures("without_permit")
def test_a_stored_study_judged_by_new_criteria_is_a_fresh_one(tmp_path):
    keys = {"domain": "auto", "seeds": 1, "rows": ["Hs,Tp,n", "0.5,6,2", "1.5,6,1"]}
    first = study(tmp_path, **keys)
    assert hsmv_sim.post(first.file).to_dict() == first.to_dict()
    again = hsmv_sim.post(first.file, limits=[PEAKS])
    fresh = study(tmp_path, name="fresh", limit=[PEAKS], **keys)
    assert again.cases == fresh.cases != first.cases
    assert again.cases[0]["basis"] == ["simulated"]


@pytest.mark.usefixtures("without_permit")
def test_a_stored_study_judged_at_a_seat_to_one_side_takes_both_sides(tmp_path, monkeypatch):
    engine = module.Engine  # workers would take longer to start than these cases take
    monkeypatch.setattr(module, "Engine", lambda folder, _, *rest: engine(folder, 1, *rest))
    vessel = BOAT | {"point": [{"name": "seat", "at_m": [15, 1.5, 3]}]}
    keys = {"vessel": vessel, "headings_deg": None, "rows": ["Hs,Tp,n", "0.5,6,1", "1.5,6,1"]}
    first, limits = study(tmp_path, **keys), [LIMIT | {"point": "seat"}]
    again = hsmv_sim.post(first.file, limits=limits)
    assert (len(first.cases), len(again.cases)) == (7, 12)
    assert again.cases == study(tmp_path, name="fresh", limit=limits, **keys).cases


def test_what_format_1_dropped_from_a_climate_is_not_operable_by_new_criteria(
    tmp_path, monkeypatch
):
    def judged_again(rows, **keys):
        first = study(tmp_path, rows=rows)
        monkeypatch.setattr(
            module, "read_study", lambda _: replace(first._study, version=1, **keys)
        )
        return hsmv_sim.post(first.file, limits=[LIMIT | {"max": 0.5}])

    diagram = judged_again(["Hs,Tp,n", "0.1,7,1"], left_out=0.4)
    assert (diagram.operability_percent, diagram.verdict.status) == (60, "not judged")
    record = judged_again(series((0.1, 7, 0), (0.2, 7, 0)))
    assert (record.operability_percent, record.verdict.status) == (None, "not judged")
    assert record.cases[0]["limiting_hs_m"] == diagram.cases[0]["limiting_hs_m"]


def test_without_a_category_the_strictest_limits_hold(tmp_path):
    """A merchant ship has the least limits on vertical acceleration, a naval one that on roll."""
    keys = {"climate": None, "tp_s": [7], "headings_deg": [180, 90], "limit": []}
    merchant, naval, found = (
        study(tmp_path, vessel=BOAT | own, criteria=["nordforsk-general"], **keys)
        for own in ({"category": "merchant"}, {"category": "naval"}, {})
    )
    limits = [[case["lowest_hs_m"] for case in each.cases] for each in (merchant, naval, found)]
    assert limits[0] != pytest.approx(limits[1])
    assert limits[2] == pytest.approx(np.min(limits[:2], axis=0))
    assert any("no category" in text for text in found.caveats)


def test_a_round_trip_is_no_better_proven_than_either_way(tmp_path):
    """Head seas set the limit, but the boat rolls beyond 20° in the same sea on the beam."""
    light = wigley("strip", 10, {"roll_ratio": 0.01, "test_speed_kn": 8})
    keys = {"vessel": light, "rows": series((0.5, 5, 0)), "limit": [PITCH], "headings_deg": None}
    verdicts = [study(tmp_path, course_deg=c, **keys).verdict.status for c in ([0], [90], [0, 90])]
    assert verdicts == ["pass", "not judged", "not judged"]


def test_the_table_for_the_bridge_never_allows_more_in_a_higher_sea(tmp_path):
    """The limit is lowest at the shortest period, whose steepest sea the table passes."""
    keys = {"climate": None, "tp_s": [4, 9, 14], "speeds_kn": [4, 12], "headings_deg": [180, 45]}
    found = study(tmp_path, limit=[LIMIT | {"max": 1.0}], **keys)
    rows = study_page(found).tables["Speeds by heading"].rows
    for case in found.cases:
        column, speed = 1 + (case["heading_deg"] == 45), f"{case['speed_kn']:g}"
        allowed = [
            float(row[0]) for row in rows if speed in row[column].replace("*", "").split(", ")
        ]
        assert allowed == [float(row[0]) for row in rows[: len(allowed)]]
        pairs = zip(case["limiting_hs_m"], case["governing"], strict=True)
        assert max(allowed) <= min(hs for hs, cause in pairs if cause != "steepest sea")


def test_the_table_for_the_bridge_gives_a_sector_its_worst_heading(tmp_path):
    keys = {"climate": None, "tp_s": [7], "headings_deg": list(range(115, 181, 5))}
    found = study(tmp_path, limit=[{"quantity": "roll", "max": 2}], **keys)
    rows = study_page(found).tables["Speeds by heading"].rows  # of 180°, 150° and 120°
    limit = next(case["lowest_hs_m"] for case in found.cases if case["heading_deg"] == 135)
    assert [row[2] == "8" for row in rows] == [float(row[0]) <= limit for row in rows]


def test_a_damaged_study_is_refused(tmp_path):
    file = study(tmp_path).file
    content = bytearray(file.read_bytes())
    content[len(content) // 2] ^= 4
    file.write_bytes(content)
    with pytest.raises(hsmv_sim.InputError, match="damaged"):
        hsmv_sim.post(file)


def test_a_study_replaces_neither_its_climate_nor_another_studys_result(tmp_path):
    file, climate = study(tmp_path).file, (tmp_path / "scatter.csv").read_bytes()
    assert hsmv("post", file, "--export", tmp_path / "scatter.csv").exit_code == 2
    assert hsmv("operability", study_file(tmp_path, name="other"), "-o", file).exit_code == 2
    assert (tmp_path / "scatter.csv").read_bytes() == climate
    assert [hsmv("post", file, "--export", tmp_path / "new.csv").exit_code for _ in "12"] == [0, 0]


def test_an_output_that_cannot_be_written_is_found_before_the_work(tmp_path, monkeypatch):
    monkeypatch.delattr(module, "find_limits")
    with pytest.raises(hsmv_sim.InputError, match="does not exist"):
        hsmv_sim.operability(study_file(tmp_path), tmp_path / "nowhere/out.h5", jobs=1)


@pytest.mark.skipif(sys.platform == "win32", reason="sets a POSIX limit")
def test_a_full_disk_ends_a_study_with_one_message(tmp_path):
    import resource

    file = study_file(tmp_path)
    hsmv_sim.operability(file, tmp_path / "warm.h5", jobs=1)
    done = subprocess.run(
        [sys.executable, "-m", "hsmv_sim", "operability", file, "-o", tmp_path / "out.h5"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr.count("error:")) == (3, 1)
    assert not (tmp_path / "out.h5").exists()


def test_long_runs_in_other_waves_bear_out_a_random_study(tmp_path):
    found = audit_studies.audit(*audit_studies.random_study(2)[1:], tmp_path)
    assert "below" in found
    assert audit_studies.agrees(found)

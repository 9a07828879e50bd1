"""The criteria on broaches, bow dives and surf-riding, on histories made by hand."""

import math

import numpy as np
import pytest
from assess.signals import find, gaussian, ship

from hsmv_sim.assess.judge import judge
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.stern_seas import EVENTS, stern_sea_criteria
from hsmv_sim.diagnostics import Doubt, Finding

RATE, SECONDS = 4.0, 1200
TIME = np.arange(int(RATE * SECONDS)) / RATE
SEA = gaussian(1, len(TIME), RATE)
EASY = {"criteria": (), "limit": [{"quantity": "pitch", "max": 50}]}


def free(error=SEA, rise=0.3 * SEA, surfing=TIME < 0, hard_over=True, slope=0.06, **changes):
    """A vessel of 10 m/s with 3 m of freeboard, which gains a fifth while it is `surfing`."""
    ratio = np.where(surfing, 1.2, 1.0)
    series = {
        "free_running/speed": 10 * ratio,
        "free_running/speed_ratio": ratio,
        "free_running/wave_phase": np.full(len(TIME), 90.0),
        "free_running/wave_slope": np.full(len(TIME), slope),
        "free_running/bow_immersion": rise - 3.0,
        "motion/yaw": error,
        "steering/angle": -2 * error,
        "steering/course_error": error,
        "steering/saturated": 1.0 * hard_over * (np.abs(error) > 15),
    }
    return ship(SEA, RATE, free_running=series, **changes)


def bump(height):
    return height * np.exp(-(((TIME - 600) / 5) ** 2))


def judged(record, **keys):
    return judge(record, JudgingSpec(**EASY | keys)).to_dict()


def test_a_quiet_record_passes_by_all_three_and_a_held_one_has_none():
    result = judged(free())
    assert result["verdict"] == "pass"
    assert [each["name"] for each in result["criteria"][1:]] == list(EVENTS)
    assert len(judged(ship(SEA, RATE))["criteria"]) == 1


@pytest.mark.parametrize("limit", [EASY["limit"], ()], ids=["own limits", "no criteria"])
@pytest.mark.parametrize("findings", [(), [Finding("out of range", "Far out.")]])
def test_a_broach_or_a_bow_dive_fails_whatever_else_is_asked_or_wrong(limit, findings):
    broached = judged(free(error=bump(20), findings=findings), limit=limit)
    dived = judged(free(rise=bump(3.6), findings=findings), limit=limit)
    assert (broached["verdict"], dived["verdict"]) == ("fail", "fail")
    assert "broached once" in broached["reasons"][0]
    assert "dived once" in dived["reasons"][0]


def test_without_criteria_a_quiet_record_is_still_not_judged():
    result = judged(free(), limit=())
    assert (result["verdict"], result["criteria"]) == ("not judged", [])


def test_a_swing_that_the_helm_had_in_hand_is_no_broach():
    assert judged(free(error=bump(20), hard_over=False), exposure_h=0.3)["verdict"] == "pass"


def test_surf_riding_is_limited_by_its_share_of_the_time():
    record = free(surfing=TIME % 200 < 30)
    result = judged(record)
    assert find(result, "surf-riding")["value"] == pytest.approx(15, abs=0.1)
    assert result["verdict"] == "fail"
    assert any("no public source" in text for text in result["reasons"])
    assert judged(record, unconfirmed={"surf_riding_percent": 100})["verdict"] == "pass"


def test_a_record_without_a_broach_fails_if_the_exposure_would_bring_one():
    record = free(error=13 * SEA / np.abs(SEA).max())
    assert judged(record, exposure_h=SECONDS / 3600)["verdict"] == "pass"
    result = judged(record, exposure_h=24)
    assert result["verdict"] == "fail"
    assert "to be expected within 24 h" in result["reasons"][0]
    assert judged(free(error=13 * np.sin(TIME), regular=True), exposure_h=24)["verdict"] == "pass"


def test_the_extrapolation_gives_the_largest_value_of_a_long_record():
    """The largest of 12 h is taken directly. The means of 20 seeds each scatter by about 1.5 %."""
    short, long = [], []
    for seed in range(20):
        sea = gaussian(seed, 36 * len(TIME), RATE)
        record = free(error=sea[: len(TIME)], rise=0.3 * sea[: len(TIME)])
        _, broach, dive = stern_sea_criteria(record, JudgingSpec(exposure_h=12))
        short.append((broach.value, dive.value))
        long.append((np.abs(sea).max(), 0.3 * sea.max()))
    assert np.mean(short, axis=0) == pytest.approx(np.mean(long, axis=0), rel=0.05)
    assert np.mean(long, axis=0)[0] > math.sqrt(2 * math.log(SECONDS)), "beyond the short record's"


def test_a_doubt_withholds_a_pass_and_a_locked_motion_has_no_criterion():
    doubted = judged(free(doubts=[Doubt("of the helm", ("yaw",))]))
    assert find(doubted, "broaching")["passed"] is None
    names = [each["name"] for each in judged(free(restrained=("surge", "yaw")))["criteria"]]
    assert names[1:] == ["bow diving"]


def test_surf_riding_on_gentle_waves_is_no_hazard():
    record = free(surfing=TIME % 200 < 30, slope=0.02)
    assert find(judged(record), "surf-riding")["value"] == 0
    assert judged(record, unconfirmed={"surf_riding_slope": 0})["verdict"] == "fail"


def test_a_record_that_runs_fast_on_steep_waves_does_not_settle_that_it_never_surf_rides():
    found = find(judged(free(surfing=TIME % 20 < 6)), "surf-riding")
    assert (found["value"], found["settled"]) == (0, False)
    assert find(judged(free()), "surf-riding")["settled"]

"""Records that cannot be given a pass, and the reasons that a verdict gives."""

from dataclasses import replace

import numpy as np
import pytest
from assess.signals import find, gaussian, ship, sines
from hypothesis import given
from hypothesis import strategies as st

from hsmv_sim.assess.duration import needed_s
from hsmv_sim.assess.judge import judge, verdicts
from hsmv_sim.assess.record import PointRecord, Record
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.diagnostics import Doubt, Finding, ValidityWarning

G = 9.80665
SEA = gaussian(1, 4800, 4)
SEA /= SEA.std()
GENTLE = ship(0.1 * SEA)
SATURATED = Doubt("the sensor saturates", ("acc_z",))


def verdict(record, **judging):
    return judge(record, JudgingSpec(**judging)).verdict


def said(found, words):
    return any(words in reason for reason in found.reasons)


def test_a_sound_record_passes_or_fails_and_names_what_fails():
    assert verdict(GENTLE).to_dict() == {"verdict": "pass", "reasons": []}
    rough = verdict(ship(4.5 * SEA), criteria=("nordforsk-general",))
    assert rough.status == "fail"
    assert "RMS roll would be 4.5°; the limit is 4° (NORDFORSK)." in rough.reasons


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({"outcome": "capsized"}, "fail", "capsized"),
        ({"findings": [Finding("unstable", "It porpoises.")]}, "fail", "It porpoises."),
        ({"findings": [Finding("out of range", "Fn is 2.")]}, "not judged", "Fn is 2."),
        ({"complete": False}, "not judged", "incomplete"),
        ({"length_m": 2.0}, "not judged", "carries nobody"),
        ({"mass_kg": 78.0}, "not judged", "carries nobody"),
        ({"category": None}, "not judged", "no category"),
        ({"doubts": [SATURATED]}, "not judged", "saturates"),
    ],
)
def test_gentle_motions_do_not_pass_in_a_flawed_record(changes, status, words):
    found = verdict(replace(GENTLE, **changes))
    assert (found.status, said(found, words)) == (status, True)


def test_a_record_without_criteria_is_not_judged():
    assert verdict(GENTLE, criteria=()).status == "not judged"


def test_a_doubtful_history_can_still_fail():
    assert verdict(ship(SEA, doubts=[SATURATED])).status == "fail"


@pytest.mark.parametrize(
    ("limit", "status"), [(0.99, "fail"), (1.15, "not judged"), (1.25, "pass")]
)
def test_a_pass_leaves_room_for_a_known_error(limit, status):
    record = ship(SEA, doubts=[Doubt("the helm matters", ("roll",), 0.2)])
    assert verdict(record, criteria=(), limit=[{"quantity": "roll", "max": limit}]).status == status
    assert verdict(record, criteria=(), limit=[{"quantity": "pitch", "max": 1.01}]).status == "pass"


def test_a_doubt_about_the_relative_motion_reaches_slamming():
    doubted = replace(GENTLE, doubts=[Doubt("nothing damps heave", ("relative_elevation",))])
    assert said(
        verdict(doubted),
        "Slamming and deck wetness could not be judged, because nothing damps heave",
    )


def test_a_model_is_judged_by_own_limits_on_its_motions_but_not_on_its_comfort():
    model = replace(GENTLE, length_m=2.0)
    pitch, sickness = {"quantity": "pitch", "max": 1}, {"quantity": "acc_z", "max": 99}
    assert verdict(model, criteria=(), limit=[pitch]).status == "pass"
    limit = [sickness | {"statistic": "vomiting_percent"}]
    assert verdict(model, criteria=(), limit=limit).status == "not judged"


@pytest.mark.parametrize(("limit", "status"), [(0.99, "fail"), (1.01, "not judged"), (3, "pass")])
def test_a_record_of_few_waves_passes_only_with_its_whole_interval(limit, status):
    short = ship(SEA[:800] / SEA[:800].std())
    with pytest.warns(ValidityWarning, match="fewer than 100"):
        found = verdict(short, criteria=(), limit=[{"quantity": "roll", "max": limit}])
    assert found.status == status


def test_noise_on_a_measured_record_does_not_count_as_waves():
    noise = 0.02 * np.random.default_rng(1).normal(size=600)
    seat = PointRecord("seat", "passenger", acc_z=sines({1 / 3: 0.1}, 50, 12) + noise)
    judging = JudgingSpec(criteria=(), limit=[{"point": "seat", "quantity": "acc_z", "max": 9}])
    (found,) = verdicts(Record(50.0, points=[seat]), judging)
    assert found.reason.endswith("a verdict needs 10 waves and it has 4")
    assert found.needs_s == 600  # for 200 waves of 3 s


def test_a_point_that_no_criterion_covers_is_named():
    seat = PointRecord("forward-seat", acc_z=0.077 * G * SEA)
    found = verdict(replace(GENTLE, points=[*GENTLE.points, seat]))
    assert found.status == "pass"
    assert said(found, 'No criterion covers "forward-seat" (0.077 g RMS)')


@pytest.mark.parametrize(("sway_g", "marked"), [(0.01, True), (0.045, False)])
def test_a_verdict_that_turns_on_the_share_of_gravity_says_so(sway_g, marked):
    """A roll of 2° RMS alone gives 0.035 g, and the limit for passengers is 0.04 g."""
    roll = 2 * SEA
    felt = G * (np.sin(np.radians(roll)) + sway_g * SEA)
    seat = PointRecord("seat", "passenger", acc_y=felt, acc_z=0.1 * SEA)
    record = Record(4.0, motions={"roll": roll}, points=[seat], band_limited=True)
    found = verdict(record, criteria=("nordforsk-activity",))
    assert (found.status, said(found, "lateral_with_gravity")) == ("fail", marked)


def test_a_wide_pass_that_turns_on_the_share_of_gravity_says_so():
    """In long beam waves the sway cancels the share of gravity, which alone is 0.042 g."""
    seat = PointRecord("seat", "passenger", acc_y=0.001 * SEA, acc_z=0.1 * SEA)
    record = Record(4.0, motions={"roll": 2.4 * SEA}, points=[seat], band_limited=True)
    found = verdict(record, criteria=("nordforsk-activity",))
    assert (found.status, said(found, "lateral_with_gravity")) == ("pass", True)


def test_general_and_activity_sets_together_equal_the_nordforsk_set():
    halves = JudgingSpec(criteria=("nordforsk-general", "nordforsk-activity"))
    assert verdicts(GENTLE, halves) == verdicts(GENTLE, JudgingSpec(criteria=("nordforsk",)))


@pytest.mark.parametrize("statistic", ["a_1_10", "a_1_100", "a_expected_max", "five_minute_peak"])
def test_a_run_as_long_as_is_advised_gives_the_statistic(statistic):
    limit = {"point": "cog", "quantity": "acc_z", "statistic": statistic, "max": 99}
    judging = JudgingSpec(criteria=("iso2631",), limit=[limit])
    history = gaussian(2, round(4 * needed_s(judging, 6.5)), 4.0)  # whose mean period is 6.5 s
    assert None not in [each.passed for each in verdicts(ship(history), judging)]


def test_a_record_logged_too_slowly_for_vibration_does_not_pass():
    seat = PointRecord("seat", "passenger", None, *[0.1 * SEA] * 3)
    result = judge(Record(4.0, points=[seat]), JudgingSpec(criteria=("eu-limit",))).to_dict()
    assert "logged at 4 Hz" in find(result, "eu limit value a8")["reason"]


TEXTS = st.lists(st.sampled_from("abc"), max_size=2).map(tuple)
VERDICTS = st.builds(Verdict, TEXTS, TEXTS, TEXTS)


@given(VERDICTS, VERDICTS)
def test_the_verdict_on_two_parts_is_the_worse_one(first, second):
    rank = ["pass", "not judged", "fail"].index
    both = first + second.within("Leg 2")
    assert both.status == max(first.status, second.status, key=rank)
    assert set(both.reasons) == {*first.reasons, *(f"Leg 2: {text}" for text in second.reasons)}

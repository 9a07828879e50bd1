"""Health, motion sickness and balance, and the sets of criteria built on them."""

import math
import pickle

import numpy as np
import pytest
from assess.signals import find, gaussian, ship, sines
from pytest import approx

from hsmv_sim.assess.balance import gaussian_rate
from hsmv_sim.assess.incidence import msi_1974, msi_1976
from hsmv_sim.assess.judge import judge, verdicts
from hsmv_sim.assess.record import Joined, PointRecord, Record, Window
from hsmv_sim.assess.schema import BUILT_IN, JudgingSpec
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.toml.validation import validate

G = 9.80665
WK_AT_4, WD_AT_1 = 0.96718, 1.01102  # gains of ISO 2631-1's Wk at 4 Hz and Wd at 1 Hz


def judged(rate_hz, record=None, judging=None, **axes):
    seat = PointRecord("seat", "bridge", **axes)
    spec = JudgingSpec(**{"criteria": (), **(judging or {})})
    return judge(Record(rate_hz, points=[seat], **(record or {})), spec).to_dict()


def weighted(x, y, z):
    """Three axes with these weighted RMS values."""
    sideways = sines({1: math.sqrt(2) / WD_AT_1}, 40.0)
    return {"acc_x": x * sideways, "acc_y": y * sideways} | {
        "acc_z": sines({4: z * math.sqrt(2) / WK_AT_4}, 40.0)
    }


def test_daily_exposure_comfort_and_caution_zone_of_a_four_hour_exposure():
    """A(8) = k aw √(T / 8 h), with k = 1.4 on the horizontal axes (ISO 2631-1)."""
    judging = {"exposure_h": 4, "criteria": ("eu-action", "eu-limit", "health-caution")}
    result = judged(40.0, judging=judging, **weighted(0.5, 0.4, 0.9))
    seat = result["points"]["seat"]
    a8 = [seat[f"acc_{axis}"]["a8"] for axis in "xyz"]
    assert a8 == approx([0.4950, 0.3960, 0.6364], rel=1e-3)
    assert seat["health"]["action_h"] == approx(2.469, rel=1e-3)
    assert seat["comfort"] == {"total_value": approx(1.1045, rel=1e-3), "bands": ["uncomfortable"]}
    assert seat["health"]["caution_rms_square_root"] == approx([0.6124, 1.2247], abs=1e-4)
    assert seat["health"]["caution_rms_fourth_root"] == approx([0.5542, 1.1085], abs=1e-4)
    assert seat["health"]["caution_zone"] == "within"
    action, limit = find(result, "eu action value a8"), find(result, "eu limit value a8")
    assert (action["passed"], limit["passed"]) == (False, True)
    assert action["details"] == {"quantity": "acc_z", "time_to_limit_h": approx(2.469, rel=1e-3)}
    assert find(result, "health caution rms")["limit"] == approx(0.6124, abs=1e-4)


def test_horizontal_axes_count_1_4_times():
    result = judged(40.0, judging={"criteria": ("eu-limit-vdv",)}, **weighted(0.1, 0.8, 0.9))
    criterion = find(result, "eu limit value vdv")
    assert criterion["details"]["quantity"] == "acc_y"
    assert criterion["value"] == approx(1.4 * 0.8 * (1.5 * 7200) ** 0.25, rel=1e-3)


def test_vdv_of_ten_minutes_grows_with_the_fourth_root_of_the_exposure():
    rms = 6.0 / (1.5 * 600) ** 0.25
    seat = judged(40.0, judging={"exposure_h": 4}, **weighted(0, 0, rms))["points"]["seat"]
    assert (seat["acc_z"]["vdv_record"], seat["health"]["vdv"]) == approx((6.0, 13.280), rel=1e-3)
    assert 60 * seat["health"]["vdv_action_h"] == approx(52.91, rel=3e-3)


def test_sickness_incidence_formulas_of_1974_and_1976():
    """O'Hanlon and McCauley (1974), and McCauley et al. (1976), at 1 m/s² RMS and 0.2 Hz.

    The mean absolute value is 0.9003 RMS for a sinusoid, and 0.7979 RMS for Gaussian motion.
    """
    assert [msi_1974(form, 0.2) for form in (0.9003, 0.7979)] == approx([27.38, 23.20], abs=0.01)
    assert [msi_1976(1, 0.2, t) for t in (30, 120, 240)] == approx([14.07, 30.48, 35.02], abs=0.01)


def test_sickness_incidence_of_a_history_matches_the_formulas():
    """Vibration above 1 Hz makes nobody sick."""
    history = sines({0.2: math.sqrt(2), 3: 1.0}, 10.0, 1800.0)
    result = judged(10.0, judging={"criteria": ("stanag4154",)}, acc_z=history)
    found = result["points"]["seat"]["acc_z"]
    assert (found["msi_1974_percent"], found["msi_percent"]) == approx((27.38, 30.48), rel=5e-3)
    sickness = find(result, "stanag4154 sickness in 4 h")
    assert (sickness["value"], sickness["passed"]) == (approx(35.02, rel=5e-3), False)
    assert msi_1976(1 / sickness["utilisation"], 0.2, 240) == approx(20, rel=5e-3)
    narrow = gaussian(1, 200_000, 2.0, lambda f: np.exp(-(((f - 0.2) / 0.01) ** 2)))
    found = judged(2.0, acc_z=narrow / narrow.std())["points"]["seat"]["acc_z"]
    assert found["msi_1974_percent"] == approx(23.20, rel=0.01)


@pytest.mark.parametrize(("heave", "ratio", "rate"), [(1.5, 0.2648, 12), (0.0, 0.2243, 0)])
def test_tipping_ratio_and_interruptions_in_sinusoidal_motion(heave, ratio, rate):
    """The largest ratio is 2.2 / (g - heave), and a person tips above 0.25 (Graham 1990)."""
    wave = sines({0.2: 1.0}, 20.0)
    seat = judged(20.0, {"regular": True}, acc_y=2.2 * wave, acc_z=heave * wave)["points"]["seat"]
    assert seat["acc_y"]["tipping_ratio"] == approx(ratio, abs=1e-4)
    assert seat["acc_y"]["mii_per_min"] == approx(rate)


@pytest.mark.parametrize(("gravity", "lateral_g"), [(True, 0.19195), (False, 0.06900)])
def test_roll_alone_gives_lateral_acceleration_and_interruptions(gravity, lateral_g):
    """The point lies 5 m above the axis of a roll of 10° amplitude and 6 s period."""
    omega, time = 2 * np.pi / 6, np.arange(12_000) / 20
    roll = np.radians(10) * np.sin(omega * time)
    rate, turning = np.radians(10) * omega * np.cos(omega * time), -(omega**2) * roll
    record = {"motions": {"roll": np.degrees(roll)}, "turning": {"roll": np.degrees(turning)}}
    result = judged(
        20.0,
        record | {"category": "naval"},
        {"criteria": ("nordforsk",), "unconfirmed": {"lateral_with_gravity": gravity}},
        acc_y=G * np.sin(roll) - 5 * turning,
        acc_z=G * np.cos(roll) - 5 * rate**2 - G,
    )
    lateral = result["points"]["seat"]["acc_y"]
    assert lateral["tipping_ratio"] == approx(0.2814, abs=1e-4)
    assert (lateral["mii_per_min"], lateral["mii_risk"]) == (approx(20), "extreme")
    found = find(result, "nordforsk lateral acceleration at bridge")
    assert found["value"] == approx(lateral_g, abs=1e-5)


def test_interruptions_in_gaussian_motion_follow_the_rayleigh_rate():
    """Each side gives (60 / Tz) exp(-(g/4)² / 2σ²) a minute, with Tz = 8 s and σ = 1 m/s²."""
    assert 2 * gaussian_rate(G / 4, 1.0, 60 / 8) == approx(0.7428, abs=1e-4)
    sway = gaussian(5, 400_000, 4.0, lambda f: np.exp(-(((f - 0.125) / 0.01) ** 2)))
    found = judged(4.0, acc_y=sway / sway.std(), acc_z=0 * sway)["points"]["seat"]["acc_y"]
    assert found["mii_gaussian_per_min"] == approx(0.7428, rel=0.01)
    assert found["mii_counted_per_min"] == approx(0.7428, rel=0.15)  # about 200 groups of events


def test_hsc_levels_and_the_users_value_in_place_of_an_unconfirmed_one():
    record = ship(sines({0.2: 3.0}, 4.0, 900.0))
    sets = ("hsc-level-1", "hsc-level-2", "hsc-level-3")
    result = judge(record, JudgingSpec(criteria=sets)).to_dict()
    first, second = (find(result, f"hsc level {n} horizontal peak", "bridge") for n in (1, 2))
    assert (first["value"], first["passed"], second["passed"]) == (approx(3 / G, 1e-3), False, True)
    assert "0.35 g" in second["unconfirmed"]
    assert "design load" in find(result, "hsc level 3 horizontal peak")["reason"]
    assert find(result, "hsc vertical peak")["limit"] == 1.0
    own = {"hsc_level_2_g": 0.4, "hsc_level_3_g": 0.8}
    result = judge(record, JudgingSpec(criteria=sets, unconfirmed=own)).to_dict()
    second = find(result, "hsc level 2 horizontal peak", "bridge")
    assert (second["limit"], second["unconfirmed"]) == (0.4, None)
    assert find(result, "hsc level 3 horizontal peak", "bridge")["passed"]


def test_fatigue_columns_can_be_replaced():
    own = {"fatigue_vertical_m_s2": (2.0, 1.6, 1.4, 1.06)}
    judging = {"criteria": ("iso2631",), "exposure_h": 1, "unconfirmed": own}
    result = judged(200.0, judging=judging, acc_z=sines({5: 1.0}))
    found = find(result, "iso2631 fatigue vertical")
    assert (found["limit"], found["unconfirmed"]) == (approx(1.06), None)
    assert found["details"]["band_hz"] == 5


def test_users_named_set_with_a_role():
    limit = {"role": "passenger", "quantity": "acc_z", "max": 0.5}
    sets = [
        {"name": "owner", "criteria": ["eu-limit"], "limit": [limit]},
        {"name": "unused", "limit": [{"point": "nowhere", "quantity": "acc_z", "max": 1}]},
    ]
    criteria = judge(
        ship(sines({0.2: 1.0}, 4.0)), JudgingSpec(criteria=["owner"], set=sets)
    ).criteria
    assert [(each.name, each.point) for each in criteria] == [
        ("eu limit value a8", "bridge"),
        ("eu limit value a8", "passenger"),
        ("owner acc_z rms", "passenger"),
    ]
    assert criteria[-1].value == approx(math.sqrt(0.5))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"criteria": ["stanag"]}, 'Did you mean "stanag4154"'),
        ({"set": [{"name": "nordforsk", "criteria": ["iso2631"]}]}, "built-in"),
        ({"set": [{"name": "owner"}]}, "is empty"),
        ({"unconfirmed": {"caution_zone_m_s2": [6, 3]}}, "must rise"),
        ({"limit": [{"quantity": "acc_y", "statistic": "a_1_10", "max": 1}]}, "acc_z"),
    ],
)
def test_bad_choices_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        validate(keys, JudgingSpec, "run.toml")


def test_quick_verdicts_equal_the_full_ones_and_a_result_can_be_pickled():
    record, judging = ship(gaussian(2, 2400, 4.0)), JudgingSpec(criteria=BUILT_IN)
    full = judge(record, judging)
    assert verdicts(record, judging) == full.criteria
    assert pickle.loads(pickle.dumps(full)).to_dict() == full.to_dict()


def test_a_join_adds_no_shock():
    """Two segments of a slow sinusoid: the first ends at a crest, the next starts at a trough."""
    whole = sines({0.2: 1.0}, 20.0, 1000.0)
    series = Joined([Window(whole, 0, 8025), Window(whole, 8075, 16_050)])
    record = {"band_limited": True, "joins": (8025,)}
    found = judged(20.0, record, acc_z=series)["points"]["seat"]["acc_z"]
    assert found["crest_factor"] == approx(math.sqrt(2), rel=5e-3)
    assert (found["max"], found["a_max"]) == approx((1, 1), rel=0.01)
    assert judged(20.0, acc_z=series)["points"]["seat"]["acc_z"]["crest_factor"] > 5

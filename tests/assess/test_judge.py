"""The overall verdict, what cannot be judged, the user's own limits, and streaming."""

import json
import subprocess
import sys
import tracemalloc
from dataclasses import replace
from typing import get_args

import h5py
import numpy as np
import pytest
from assess.signals import find, gaussian, ship, sines
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from pydantic import ValidationError
from pytest import approx

from hsmv_sim.assess.judge import judge
from hsmv_sim.assess.record import PointRecord, Record
from hsmv_sim.assess.schema import JudgingSpec, LimitSpec, Statistic, check_limits
from hsmv_sim.assess.statistics import exceedance_probability
from hsmv_sim.diagnostics import InputError, collect

DEFAULT = JudgingSpec()
GENTLE = 0.1 * gaussian(1, 4800, 4)


def reasons(record, judging=DEFAULT):
    assessment = judge(record, judging)
    assert assessment.passed is None
    return {c.name: c.reason for c in assessment.criteria if c.passed is None}


def test_a_gentle_sea_passes_and_a_rough_one_names_what_governs():
    with collect() as messages:
        assert judge(ship(GENTLE), DEFAULT).passed is True
    assert messages.warnings == []
    rough = judge(ship(4.5 * GENTLE, category=None), DEFAULT)  # a failure outranks "not judged"
    assert rough.passed is False
    assert rough.governing.name == "nordforsk transit-passengers lateral acceleration"
    assert rough.governing.margin == approx(1 - 4.5 * GENTLE.std() / 9.80665 / 0.04)


@pytest.mark.parametrize("regular", [True, False])
def test_calm_water_passes_with_every_value_zero(regular):
    with collect() as messages:
        result = judge(ship(np.full(1200, 0.1), regular=regular), DEFAULT).to_dict()
    assert result["passed"] is True
    assert {(c["value"], *c["interval"]) for c in result["criteria"]} == {(0, 0, 0)}
    assert result["points"]["bow"]["acc_z"]["crest_factor"] is None
    assert messages.warnings == []


def test_most_probable_largest_amplitude_follows_rayleigh():
    """It is σ √(2 ln N), here with σ = 0.5 m and N = 1,800 cycles (Faltinsen 2005)."""
    record = Record(4, wave=sines({1 / 6: 0.5 * 2**0.5}, 4, 1800, phase=-1))
    wave = judge(record, JudgingSpec(exposure_h=3)).to_dict()["wave"]
    assert wave["most_probable_max"] == approx(1.936, rel=1e-3)
    assert [wave["zero_crossing_period_s"], wave["significant_amplitude"]] == approx([6, 1])
    assert exceedance_probability(1.0, 0.5) == approx(0.1353, rel=1e-3)


def test_no_category_leaves_only_the_general_limits_unjudged():
    found = reasons(ship(GENTLE, category=None))
    assert len(found) == 6
    assert all("no category" in reason for reason in found.values())


def test_no_length_leaves_the_limits_that_depend_on_it_unjudged():
    found = reasons(ship(GENTLE, category="merchant", length_m=None))
    assert set(found) == {"nordforsk vertical acceleration at bow", "nordforsk slamming"}


def test_a_missing_role_leaves_its_criteria_unjudged():
    record = ship(GENTLE)
    found = reasons(replace(record, points=[p for p in record.points if p.role != "deck"]))
    assert found == {"nordforsk deck wetness": 'no point on the vessel has the role "deck"'}
    assert "passenger" in reasons(replace(record, points=[]))["iso2631 sickness"]


def test_a_restrained_motion_leaves_the_criteria_that_need_it_unjudged():
    found = reasons(ship(GENTLE, restrained=("roll",)))
    assert set(found.values()) == {"the vessel was restrained in roll"}
    assert {name.split(" at ")[0] for name in found} == {
        "nordforsk roll",
        "nordforsk lateral acceleration",
        "nordforsk transit-passengers roll",
        "nordforsk transit-passengers lateral acceleration",
        "iso2631 fatigue horizontal",
    }


def test_an_incomplete_record_keeps_its_values_but_has_no_verdict():
    assessment = judge(ship(GENTLE, complete=False, outcome="interrupted"), DEFAULT)
    assert (assessment.passed, assessment.governing) == (None, None)
    assert all("incomplete" in c.reason and c.value is not None for c in assessment.criteria)


@pytest.mark.parametrize("criteria", [(), ("nordforsk",)])
def test_a_capsize_fails(criteria):
    assessment = judge(ship(GENTLE, outcome="capsized"), JudgingSpec(criteria=criteria))
    assert (assessment.passed, assessment.governing.name) == (False, "capsize")
    assert not any(criterion.passed for criterion in assessment.criteria)


def test_a_record_without_criteria_is_not_judged():
    assert reasons(ship(GENTLE), JudgingSpec(criteria=())) == {}


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1e200])
def test_a_bad_sample_is_placed_and_spoils_only_its_own_criteria(bad):
    roll = GENTLE.copy()
    roll[400] = bad
    found = reasons(ship(GENTLE, motions={"roll": roll}))
    assert list(found.values()) == ["the roll is not finite at 100 s"] * 2


def test_a_short_run_warns_with_the_waves_met_and_a_duration():
    record = ship(sines({0.16: 0.1}, 4, 100, phase=-1))
    with collect() as messages:
        judge(record, DEFAULT)
    (warning,) = messages.warnings
    assert "only 16 waves" in warning
    assert "duration_s = 1300" in warning  # 200 waves of 6.25 s
    with collect() as messages:
        judge(replace(record, regular=True), DEFAULT)
    assert messages.warnings == []


def test_a_handful_of_waves_supports_no_verdict():
    assert "too short" in reasons(ship(GENTLE[:100]))["nordforsk roll"]


@given(
    arrays(np.float32, st.integers(0, 300), elements=st.floats(width=32)),
    st.floats(2, 50),
    st.booleans(),
)
def test_any_samples_give_strict_json_and_a_reason_for_each_gap(history, rate_hz, regular):
    with np.errstate(all="ignore"):
        record = ship(history, rate_hz, regular=regular)
    result = judge(record, DEFAULT).to_dict()
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    assert all((c["passed"] is None) == bool(c["reason"]) for c in result["criteria"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"wave": GENTLE[:10]}, "wave has 10"),
        ({"sample_rate_hz": 0}, "sample rate"),
        ({"length_m": -1}, "length"),
        ({"points": [PointRecord("a"), PointRecord("a")]}, "Two points"),
    ],
)
def test_an_inconsistent_record_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        judge(replace(ship(GENTLE), **changes), DEFAULT)


def test_own_limits_are_judged_in_their_units():
    limits = [
        {"point": "bow", "quantity": "acc_z", "max": 0.1, "unit": "g"},
        {"quantity": "pitch", "statistic": "max", "max": 0.9},
        {"point": "bridge", "quantity": "acc_z", "statistic": "msdv", "max": 60},
        {"quantity": "yaw", "max": 1},
    ]
    record = ship(sines({0.2: 1}, 4), regular=True)
    criteria = judge(record, JudgingSpec(criteria=(), limit=limits)).criteria
    assert [(c.value, c.unit, c.passed) for c in criteria] == [
        (approx(0.5**0.5 / 9.80665), "g", True),
        (approx(1, rel=1e-3), "deg", False),
        (approx(59.521, rel=0.005), "m/s^1.5", True),
        (None, "deg", None),
    ]


def test_every_statistic_can_be_limited():
    others = {"mii_per_min": "acc_y", "exposed_percent": "relative_elevation"}
    quantities = {name: others.get(name, "acc_z") for name in get_args(Statistic)}
    limits = [{"quantity": q, "statistic": name, "max": 1} for name, q in quantities.items()]
    result = judge(ship(10 * GENTLE), JudgingSpec(limit=limits)).to_dict()
    for name, quantity in quantities.items():
        criterion = find(result, f"limit {quantity} {name}")
        assert criterion["value"] == result["points"]["cog"][quantity][name]
        assert criterion["interval"][0] < criterion["value"] < criterion["interval"][1]


def test_a_limit_inside_the_interval_is_not_settled():
    limits = [{"quantity": "roll", "max": factor * GENTLE.std()} for factor in (0.5, 0.99, 1.01, 2)]
    criteria = judge(ship(GENTLE), JudgingSpec(criteria=(), limit=limits)).criteria
    assert [c.passed for c in criteria] == [False, False, True, True]
    assert [c.settled for c in criteria] == [True, False, False, True]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"quantity": "acc_y", "statistic": "msdv"}, "only for quantity"),
        ({"quantity": "roll", "statistic": "vdv"}, "only for accelerations"),
        ({"quantity": "acc_z", "statistic": "vdv", "unit": "g"}, "does not apply"),
        ({"quantity": "heave", "point": "bow"}, "centre of gravity"),
        ({"quantity": "roll", "max": 0}, "greater than 0"),
    ],
)
def test_a_meaningless_limit_is_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        LimitSpec(**{"max": 1} | keys)


def test_a_limit_at_an_unknown_point_suggests_the_nearest():
    judging = JudgingSpec(limit=[{"point": "brigde", "quantity": "acc_z", "max": 1}])
    with pytest.raises(InputError, match='Did you mean "bridge"'):
        check_limits(judging, ["cog", "bow", "bridge"])
    with pytest.raises(InputError, match="brigde"):
        judge(ship(GENTLE), judging)


def seat(history, rate_hz):
    point = PointRecord("seat", "slam", "cruise-liner", None, None, history, history, history)
    return Record(rate_hz, points=[point], length_m=50, band_limited=True)


def test_a_file_gives_the_numbers_of_its_arrays(tmp_path):
    history = GENTLE.astype(np.float32)
    with h5py.File(tmp_path / "record.h5", "w") as file:
        stored = judge(seat(file.create_dataset("a", data=history), 4), DEFAULT)
    assert stored.to_dict() == judge(seat(history, 4), DEFAULT).to_dict()


@pytest.mark.parametrize("rate_hz", [2, 15])
def test_memory_does_not_grow_with_duration(rate_hz):
    history = np.tile(gaussian(1, 3600 * rate_hz, rate_hz).astype(np.float32), 30)

    def peak(hours):
        record = seat(history[: hours * 3600 * rate_hz], rate_hz)
        tracemalloc.start()
        try:
            judge(record, DEFAULT)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(3)  # fills the caches
    assert peak(30) <= 1.3 * peak(3)


def test_judging_imports_nothing_slow():
    code = "import sys, hsmv_sim.assess.judge; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy.signal", "scipy.stats", "pandas", "numba"} & set(loaded)

"""The permit allows nothing that a limit or a direct run bars, and shows the class rules."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from cases import resolved, wigley, write_toml
from hypothesis import given, settings
from hypothesis import strategies as st
from study_samples import LIMIT, ROLL, study

import hsmv_sim
from hsmv_sim.api import operability as module
from hsmv_sim.diagnostics import ComputationError
from hsmv_sim.formats.stored.study_file import Case
from hsmv_sim.operability_study.allowed import Envelope, Seas
from hsmv_sim.operability_study.class_rules import Particulars, design_accelerations
from hsmv_sim.operability_study.headings import between
from hsmv_sim.operability_study.limits import steepest
from hsmv_sim.operability_study.permit import Permit
from hsmv_sim.sea.climate import Climate

PERIODS = np.array([4.0, 9.0])  # no sea of 4 s is higher than 1.67 m
NAMES = ["limit roll rms (cog)", "steepest sea", "range of the model"]


@pytest.fixture(scope="module")
def simulated(tmp_path_factory):
    """A study in head seas, whose two periods lie on either side of the boat's resonance."""
    folder = tmp_path_factory.mktemp("permit")
    return folder, study(folder, climate=None, tp_s=[4, 7], domain="auto", seeds=1)


def made_up(simulated, limits, spread=0.0, headings=(180, 90), **keys):
    """A study with these limits, by speed, heading and period. None is a case that failed."""

    def case(speed, heading, own):
        if own is None:
            return Case(0, speed, heading, {}, "it broke")
        table = np.column_stack([own, steepest(PERIODS, None), [6.0, 6.0]])
        arrays = {"criteria": np.array(NAMES), "limiting_hs_m": table, "unstable": np.array(0)}
        return Case(0, speed, heading, arrays | {"spread": np.full(2, spread)})

    old = simulated[1]._study
    spec = old.spec.model_copy(update={"speeds_kn": (*limits,), "headings_deg": headings, **keys})
    cases = [
        case(s, *pair) for s, own in limits.items() for pair in zip(headings, own, strict=True)
    ]
    return replace(old, spec=spec, periods=PERIODS, cases=cases, permits=[])


def everywhere(hs):
    return [[hs, hs], [hs, hs]]


def test_a_worked_permit(simulated):
    """The boat rolls at rest, and its worst sea at 12 kn is on the beam."""
    limits = {12: [[3, 3], [3, 1.27]], 0: everywhere(0.8), 6: everywhere(2.3)}
    permit = Permit(made_up(simulated, limits), 0)
    assert [(r["hs_m"], r["max_speed_kn"], r["barred_speeds_kn"]) for r in permit.rows] == [
        (0.5, 12, []), (0.8, 12, []), (1.0, 12, [0]), (1.25, 12, [0]),
        (1.5, 6, [0]), (2.0, 6, [0]), (2.3, 6, [0]), (2.5, None, []),
    ]  # fmt: skip
    assert [row["limited"] for row in permit.rows] == [False] * 4 + [True] * 4
    assert (permit.rows[4]["governing_text"], permit.rows[4]["period_s"]) == (
        "RMS roll, in beam seas",
        9,
    )
    scope = permit.scope()
    assert "only with the waves at 180° and 90°" in scope["covers"]
    assert any("0 kn is not allowed above 0.8 m" in text for text in scope["caveats"])


HEIGHT = st.one_of(st.just(0.0), st.floats(0.02, 9), st.floats(0.5, 3))
CASE = st.one_of(*[st.tuples(HEIGHT, HEIGHT)] * 6, st.none())
LIMITS = st.dictionaries(st.integers(0, 40), st.tuples(CASE, CASE), min_size=1, max_size=4)


@settings(max_examples=40)
@given(LIMITS, st.sampled_from([0, 0.1]), st.sampled_from([None, 0.33, 1.75]))
def test_a_permit_allows_what_every_case_does_and_no_more(simulated, limits, spread, max_hs):
    permit = Permit(made_up(simulated, limits, spread, max_hs_m=max_hs), 0)
    rows, cleared = permit.rows, {}
    json.dumps([rows, permit.scope()], allow_nan=False)
    for speed, own in limits.items():
        lowest = 0 if None in own else np.min(own) * math.exp(-spread)
        cleared[speed] = min(lowest, 6.0, max_hs or 6.0)
    heights, speeds = [row["hs_m"] for row in rows], [row["max_speed_kn"] for row in rows]
    assert heights == sorted(set(heights))
    assert speeds == [*sorted(speeds[:-1], reverse=True), None]
    for speed, hs in cleared.items():
        highest = max((row["hs_m"] for row in rows if speed in row["speeds_kn"]), default=0)
        assert 0.9 * hs <= highest <= hs + 1e-9  # Two digits lose less than a tenth.
    for row in rows:
        assert row["max_speed_kn"] == max(row["speeds_kn"], default=None)


def direct_run(folder, hs, tp, heading, limit, **keys):
    run = {"vessel": folder / "boat.toml", "speed_kn": 8, "criteria": [], "limit": [limit]}
    run |= {"sea": {"hs_m": hs, "tp_s": tp, "heading_deg": heading}, "seed": 7, **keys}
    return hsmv_sim.run(
        write_toml(folder / "run.toml", run), folder / "run.h5"
    ).assessment.criteria[0]


def test_the_permit_allows_nothing_that_a_direct_run_fails(simulated):
    """The worst period lies between those studied, whose limits a run there fails."""
    folder, found = simulated
    row = found.permit[-2]
    allowed, studied = (
        direct_run(folder, hs, row["period_s"], 180, LIMIT, duration_s=900)
        for hs in (row["hs_m"], found.cases[0]["lowest_hs_m"])
    )
    assert allowed.estimate.low <= allowed.limit < 1.1 * allowed.estimate.high
    assert (studied.passed, studied.settled) == (False, True)
    assert hsmv_sim.post(found.file).permit == found.permit
    assert "only in head seas" in found.permit_scope["covers"]


def test_the_simulated_acceleration_is_that_of_the_class_rules(simulated):
    folder, found = simulated
    row, peaks = found.permit[-2], LIMIT | {"statistic": "a_1_100", "unit": "g"}
    own = row["acceleration"]
    run = direct_run(folder, row["hs_m"], own["period_s"], 180, peaks, duration_s=1500).estimate
    assert own["basis"] == "simulated"
    assert max(run.low, own["interval_g"][0]) < min(run.high, own["interval_g"][1])
    assert own["dnv_g"] == pytest.approx(6 * row["hs_m"] / 30 * (0.85 + 0.35 * 8 / 30**0.5))


def test_a_permit_all_round_finds_roll_resonance_between_the_headings(tmp_path):
    keys = {"climate": None, "tp_s": [5], "limit": [ROLL]}
    found = study(tmp_path, headings_deg=None, **keys)
    fine = study(tmp_path, headings_deg=[66, 68, 70], **keys)
    lowest, worst = (min(case["lowest_hs_m"] for case in own.cases) for own in (found, fine))
    assert found.permit[-2]["hs_m"] <= 1.01 * worst < 0.8 * lowest
    assert (found.permit_scope["all_headings"], fine.permit_scope["all_headings"]) == (True, False)


def test_a_speed_whose_search_fails_is_not_permitted(tmp_path, monkeypatch):
    def faulty(_):
        raise ComputationError("it broke")

    monkeypatch.setattr(module, "search_permit", faulty)
    found = study(tmp_path)
    assert [(row["max_speed_kn"], row["governing"]) for row in found.permit] == [(None, "failed")]
    assert not found.to_dict()["complete"]


def test_wind_sea_and_swell_near_the_beam_take_the_worse_of_two_close_headings(simulated):
    """Two equal halves of one sea must have its limit: that of 70°, although they come at 71°."""
    own = made_up(simulated, {8: [[1, 1], [4, 4]]}, headings=(70, 72.5))
    envelopes = {n: Envelope(own, case) for n, case in enumerate(own.cases)}
    climate = Climate.of_points(np.ones(1), np.array([9.0]), np.ones(1))
    seas = Seas(climate, np.full((1, 2), 0.5**0.5), np.full((1, 2), 9.0), np.zeros((1, 2)))
    found = seas.allowed(envelopes, between([70, 72.5], np.full((1, 2), 71.0)))
    assert found.hs == pytest.approx([1])


CRAFT = Particulars(length=30, beam=6, tonnes=110, deadrise_deg=18)  # the checks hold to 0.1 %


def test_dnvs_least_design_acceleration():
    assert [CRAFT.dnv_least_g(30, factor) for factor in (1, 3)] == pytest.approx([1, 2.172], 1e-3)


def test_dnvs_acceleration_in_a_sea():
    assert [CRAFT.dnv_g(knots, 2) for knots in (30, 12)] == pytest.approx([2.384, 0.647], 1e-3)
    found = [CRAFT.dnv_g(knots, hs) for hs, knots in ((1, 35.46), (2, 27.48), (3, 23.23))]
    assert found == pytest.approx([2, 2, 2], 1e-3)


def test_abss_acceleration_and_its_cap():
    assert [CRAFT.abs_g(30, hs, 4) for hs in (2, 9)] == pytest.approx([1.470, 2.792], 1e-3)


def test_the_formulas_are_given_the_hulls_own_sizes_and_marked_outside_their_range():
    prism = {"form": "prismatic", "length_m": 10, "beam_m": 2.2, "deadrise_deg": 15}
    boat = Particulars.of(resolved({"mass": {"mass_kg": 5000, "vcg_m": 0.8}, "hull": [prism]}))
    assert (boat.beam, boat.tonnes, boat.deadrise_deg) == pytest.approx((2.2, 5, 15), 0.01)
    twin, triple = (Particulars.of(resolved(wigley(y_m=y))) for y in ((-1, 1), (-1, 0, 1)))
    assert twin.beam == pytest.approx(0.6, 0.01)
    found = [
        design_accelerations(craft, knots, 0.2, 0, 1)
        for craft, knots in ((boat, 30), (boat, 5), (twin, 30), (triple, 30))
    ]
    assert [own["dnv_applies"] for own in found] == [True, True, True, False]
    assert [own["abs_applies"] for own in found] == [True, False, False, False]

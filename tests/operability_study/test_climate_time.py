"""All the time in a climate counts, at every heading that is met."""

import numpy as np
import pytest
from study_samples import BOAT, LIMIT, ROLL, series, study, study_file

import hsmv_sim
from hsmv_sim.execution.study_inputs import load_variants
from hsmv_sim.formats.toml.document import document_of, read_toml
from hsmv_sim.formats.toml.overrides import Overrides
from hsmv_sim.formats.toml.study_spec import StudySpec
from hsmv_sim.operability_study.headings import between, is_symmetric
from hsmv_sim.sea.climate import durations_of

HOUR = 3600.0
LOW, HIGH = (0.1, 7, 0), (5.0, 7, 0)  # far on either side of the boat's limit, near 1.5 m


def percent(folder, rows, **keys):
    return study(folder, rows=rows, **keys).operability_percent


@pytest.mark.parametrize(
    ("times", "held", "gaps"),
    [
        ([0, 3, 6, 6.5, 7], [3, 3, 0.5, 0.5, 0.5], 0),
        ([0, 1, 2, 722, 723], [1] * 5, 719),
        ([0, 1, 1, 2], [1, 0.5, 0.5, 1], 0),
        ([0, 744, 1416, 2160], [744, 672, 744, 744], 0),
    ],
    ids=["uneven", "a month missing", "a time twice", "monthly"],
)
def test_a_record_holds_until_the_next_but_not_through_a_gap(times, held, gaps):
    found = durations_of(HOUR * np.array(times, dtype=float))
    assert (found[0] / HOUR, found[1].sum() / HOUR) == (pytest.approx(held), gaps)


def test_records_count_by_their_duration(tmp_path):
    calm_day = [f"2024-01-02 {hour:02d}:00,0.1,7,0" for hour in range(24)]
    assert percent(tmp_path, [*series(*[HIGH] * 8), *calm_day]) == 50


def test_a_long_gap_is_a_caveat(tmp_path):
    found = study(tmp_path, rows=[*series(LOW, HIGH), "2024-01-02 00:00,0.1,7,0"])
    assert found.operability_percent == pytest.approx(200 / 3)
    assert any("no wave height for 67 %" in text for text in found.caveats)


@pytest.mark.parametrize("first", [0, 1, 2])
def test_gaps_that_could_turn_the_verdict_leave_it_open(tmp_path, first):
    """Half the rows lack a height: at the start, in the middle or at the end."""
    states = [LOW] * 4 * first + [("", "", "")] * 8 + [LOW] * 4 * (2 - first)
    most, some = (study(tmp_path, rows=series(*states), required_percent=n) for n in (95, 45))
    assert (most.verdict.status, some.verdict.status) == ("not judged", "pass")
    assert any("no wave height for 50 %" in text for text in some.caveats)


def test_the_months_that_are_not_asked_for_are_no_gap(tmp_path):
    days = [f"{year}-01-{day:02d} 00:00,0.1,7" for year in (2021, 2022) for day in range(1, 32)]
    found = study(tmp_path, rows=["time,Hs,Tp", *days], months=[1], required_percent=95)
    assert found.verdict.status == "pass"


@pytest.mark.parametrize(
    "rows",
    [
        ["Hs/Tp,6-8,8-10", "0-0.2,20,20", "0.2-0.4,10,10", ">0.4,20,20"],
        ["Hs/Tp,6-8,8-10", "≥0,20,20", "≥0.2,10,10", "≥0.4,20,20"],
        ["hs,tp,count", "0-0.2,7,40", "0.2-0.4,7,20", "0.4+,7,40"],
    ],
)
def test_a_class_that_is_open_at_the_top_is_not_operable(tmp_path, rows):
    found = study(tmp_path, rows=rows)
    assert found.operability_percent == hsmv_sim.post(found.file).operability_percent == 60
    assert any("40 % of the climate is in a class" in text for text in found.caveats)


def test_shares_that_fall_short_of_their_whole_are_not_rescaled(tmp_path):
    cells = ["Hs/Tp,6,8", "0.1,20,20", "0.3,10,10"]
    for rows in ([*cells, "Total,50,50"], ["hs,tp,percent", "0.1,7,30", "0.2,7,30"]):
        with pytest.raises(hsmv_sim.InputError, match=r"60\b.* (Add the seas|List each sea)"):
            study(tmp_path, rows=rows)
    for total in ("Total,31,30", "Total,300,300"):  # rounded, and in parts per thousand
        assert percent(tmp_path, [*cells, total]) == 100
    assert percent(tmp_path, ["hs,tp,probability", "0.1,7,0.5", "0.2,7,0.49"]) == 100


def test_a_month_that_the_record_lacks_is_not_left_out_unsaid(tmp_path):
    with pytest.raises(hsmv_sim.InputError, match=r"no dates in months = \[7\]"):
        study(tmp_path, rows=["time,Hs,Tp", "2024-02-01,1,7", "2024-02-02,1,7"], months=[2, 7])


def test_a_calm_needs_no_period_and_no_direction(tmp_path):
    rows = series((0, 0, ""), (0, "", ""), (0, 0, 0), HIGH, HIGH)
    assert percent(tmp_path, rows) == percent(tmp_path, rows, course_deg=0) == 60


def test_a_sea_without_a_period_is_judged_at_the_worst_one(tmp_path):
    """The climate's only period, 12 s, would allow 1.5 m."""
    found = study(tmp_path, rows=series((1.5, 12, 0), (1.5, "", 0), (0.1, "", 0), (6, "", 0)))
    assert found.operability_percent == 50
    assert any("75 % of the climate has no period" in text for text in found.caveats)


def test_a_sea_without_a_direction_is_judged_at_the_worst_heading(tmp_path):
    rows = series((1.0, 7, 0), (1.0, 7, ""), (0.02, 7, ""), (0.02, 7, 0))
    assert percent(tmp_path, rows, course_deg=0, limit=[ROLL | {"max": 0.5}]) == 75


def test_a_steep_sea_must_pass_at_the_period_at_which_it_could_exist(tmp_path):
    """The boat hardly feels a Tp of 1.5 s, but Hs 2 m cannot be shorter than 4.4 s."""
    found = study(tmp_path, rows=series((0.2, 1.5, 0), (0.3, 1.5, 0), (2.0, 1.5, 0), LOW)).to_dict()
    assert (found["operability_percent"], found["too_steep_percent"]) == (75, 50)
    assert found["by_basis"]["beyond the model"] == pytest.approx(100 / 3)


def test_no_more_days_are_lost_than_the_months_have(tmp_path):
    rows = ["time,Hs,Tp", *(f"2021-{month:02d}-15,5,7" for month in range(1, 13))]
    lost = [study(tmp_path, rows=rows, months=m).to_dict()["days_lost"] for m in ([1], None)]
    assert [own[0]["days_a_year"] for own in lost] == pytest.approx([31, 365.25])


@pytest.mark.usefixtures("without_permit")
def test_without_headings_a_study_takes_the_whole_circle(tmp_path):
    keys = {"rows": series(*[(0.2 * n, 7, 0) for n in range(1, 9)]), "limit": [ROLL]}
    found = study(tmp_path, headings_deg=None, **keys)
    assert [case["heading_deg"] for case in found.cases] == [180, 150, 120, 90, 60, 30, 0]
    whole = study(tmp_path, headings_deg=list(range(0, 360, 30)), **keys)
    assert found.operability_percent == pytest.approx(whole.operability_percent)
    assert found.operability_percent < 90 < found.cases[0]["operability_percent"]


@pytest.mark.parametrize("headings", [None, [180], [0, 90, 180], [0, 270, 180], [0, -90, 180]])
@pytest.mark.parametrize("coming_from", [90, 270])
def test_a_course_meets_beam_seas_whatever_headings_are_listed(tmp_path, headings, coming_from):
    rows = series((0.02, 7, coming_from), (2.0, 7, coming_from))
    assert percent(tmp_path, rows, course_deg=0, headings_deg=headings, limit=[ROLL]) == 50


def test_a_sea_lies_between_the_headings_beside_it_or_their_mirror_images():
    found = between([180, 90, 0], np.array([90, 112.5, 270, 351, np.nan]))
    assert (found.before.tolist(), found.after.tolist()) == ([1, 1, 1, 1, -1], [1, 0, 1, 2, -1])
    assert found.share[:4] == pytest.approx([0, 0.25, 0, 0.9])


@pytest.mark.parametrize("headings", [None, [180, 90, 0]])
@pytest.mark.parametrize("heading", [56, 71, 79, 101, 166])
def test_a_course_meets_a_sea_at_its_own_heading(tmp_path, headings, heading):
    """At speed, the limit on roll changes severalfold within 30° abaft the beam.

    There the worst heading of a step of 5° holds.
    """
    keys = {"limit": [ROLL | {"max": 0.5}], "speeds_kn": [16]}
    near = [heading + n for n in ((0, -4, -2, 2, 4) if 55 < heading < 105 else (0,))]
    exact = study(tmp_path, name="at", climate=None, tp_s=[5], headings_deg=near, **keys)
    limits = [case["limiting_hs_m"][0] for case in exact.cases]
    rows = series(*((hs, 5, 180 - heading) for hs in (0.95 * min(limits), 1.05 * limits[0])))
    assert percent(tmp_path, rows, course_deg=0, headings_deg=headings, **keys) == 50


def test_a_seat_to_one_side_is_judged_in_seas_from_both(tmp_path):
    vessel = BOAT | {"point": [{"name": "seat", "at_m": [15, 1.5, 3]}]}
    keys = {"vessel": vessel, "rows": series((1, 7, 90), (1, 7, 270)), "course_deg": 0}
    found = study(tmp_path, headings_deg=[90], limit=[LIMIT | {"point": "seat"}], **keys)
    limits = {case["heading_deg"]: case["limiting_hs_m"][0] for case in found.cases}
    assert list(limits) == [90, 270]
    assert limits[90] != pytest.approx(limits[270], rel=0.02)


@pytest.mark.parametrize(("mirror", "expected"), [(True, True), (False, False)])
def test_parts_on_both_sides_leave_a_vessel_symmetric(tmp_path, mirror, expected):
    """Otherwise every heading would be simulated from both sides, to no gain."""
    fin = {"name": "fin", "at_m": [15, 1.5, 0.2], "span_m": 0.5, "chord_m": 0.3, "mirror": mirror}
    jet = {"name": "jet", "at_m": [9, 0.5, 1.0], "jet_diameter_m": 0.2, "mirror": True}
    file = study_file(tmp_path, BOAT | {"foil": [fin], "waterjet": [jet]})
    spec = read_toml(file, StudySpec)
    (vessel,) = load_variants(spec, document_of(file, "study"), Overrides({}, StudySpec))[
        1
    ].values()
    assert is_symmetric(vessel, spec) == expected


def test_a_round_trip_needs_both_ways(tmp_path):
    """Hs 2 m is too much from ahead, and not from astern."""
    rows = series((2, 7, 0), (2, 7, 180), LOW, (6.5, 9, 0))
    keys = {"course_deg": [0, 180], "headings_deg": None, "limit": [LIMIT | {"max": 0.4}]}
    found = study(tmp_path, rows=rows, **keys).to_dict()
    assert [each["operability_percent"] for each in found["by_course"]] == [50, 50]
    assert found["operability_percent"] == 25


def test_the_squares_of_wind_sea_and_swell_add_up(tmp_path):
    envelope = study(tmp_path, name="envelope", climate=None, tp_s=[5, 10], headings_deg=[180, 90])
    sea, swell = envelope.cases[0]["limiting_hs_m"][0], envelope.cases[1]["limiting_hs_m"][1]
    states = [  # 0.6² + 0.78² is 0.97, and 0.6² + 0.82² is 1.03
        (np.hypot(0.6 * sea, used * swell), 10, 90, 0.6 * sea, 5, 0, used * swell, 10, 90)
        for used in (0.78, 0.82)
    ]
    header = "time,swh,pp1d,mwd,hs_sea,tp_sea,mdww,hs_swell,tp_swell,mdts"
    assert percent(tmp_path, series(*states, header=header), course_deg=0) == 50


def test_a_linear_estimate_is_no_better_for_a_sea_in_two_halves(tmp_path):
    keys = {"limit": [LIMIT | {"max": 90}], "course_deg": 0}
    envelope = study(tmp_path, name="envelope", climate=None, tp_s=[7], limit=keys["limit"])
    (enough,) = envelope._study.cases[0].arrays["linear_up_to_m"]
    header = "time,swh,pp1d,mwd,hs_sea,tp_sea,mdww,hs_swell,tp_swell,mdts"
    for hs, status in ((0.9 * enough, "pass"), (1.1 * enough, "not judged")):
        rows = series(*[(hs, 7, 0, *(hs / 2**0.5, 7, 0) * 2)] * 2, header=header)
        assert study(tmp_path, rows=rows, **keys).verdict.status == status

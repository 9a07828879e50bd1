"""Timetables as they are run: local time, return trips, causes, `post` and the workbook."""

import json
import math
import shutil
from datetime import UTC, date, datetime, time, timedelta
from itertools import product
from pathlib import Path

import openpyxl
import pytest
from cases import write_toml
from cli.test_post import hsmv
from hypothesis import example, given, settings
from hypothesis import strategies as st
from voyage_samples import MILES, buoy, sail, voyage_file

import hsmv_sim
from hsmv_sim.formats.toml.timetable_spec import Slot, TimetableSpec
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.voyages.roster import Roster

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")

OSLO = {"time_zone": "Europe/Oslo"}
PASSAGE_MIN = 6 * MILES  # at 10 kn
NO_VESSEL, LATE_VESSEL, SEAT = "vessel at the other port", "vessel late", "limit acc_z rms (seat)"
LINEAR = {"departure": None, "domain": "frequency", "simulate": 0, "criteria": [], "comfort": []}


def seat(most):
    return [{"point": "seat", "quantity": "acc_z", "max": most}]


def utc_of(**keys):
    table = validate(keys, TimetableSpec, "ferry.toml")
    return sorted(f"{clock.astimezone(UTC):%d %H:%M}" for clock, _ in table.clock_times())


def test_local_hours_are_kept_as_the_clocks_change():
    """Norway is at UTC+1, and at UTC+2 from 31 March to 27 October 2024."""
    spring = utc_of(first_day="2024-03-30", last_day="2024-03-31", hours=[15.5, "07:45"], **OSLO)
    assert spring == ["30 06:45", "30 14:30", "31 05:45", "31 13:30"]
    autumn = utc_of(first_day="2024-10-26", last_day="2024-10-28", hours=time(2, 30), **OSLO)
    assert autumn == ["26 00:30", "27 00:30", "28 01:30"]  # the first of the two on the 27th
    fixed = utc_of(first_day="2024-03-30", last_day="2024-03-31", hours_utc=[1.5], **OSLO)
    assert fixed == ["30 01:30", "31 01:30"]


@settings(max_examples=10)
@given(
    st.sampled_from(["Europe/Oslo", "America/Santiago", "Australia/Lord_Howe", "UTC-9:30"]),
    st.dates(date(2015, 1, 1), date(2025, 1, 1)),
    st.times(time(4), time(23, 59)).map(lambda own: f"{own:%H:%M}"),
)
def test_every_day_of_a_year_has_its_one_departure_at_the_same_hour(zone, first, hour):
    table = TimetableSpec(
        first_day=first, last_day=first + timedelta(364), hours=hour, time_zone=zone
    )
    shown = [datetime.fromtimestamp(own.timestamp(), table.zone) for own, _ in table.clock_times()]
    assert [f"{own:%F %H:%M}" for own in shown] == [
        f"{first + timedelta(n)} {hour}" for n in range(365)
    ]


def test_weekdays_are_local_and_may_have_hours_of_their_own():
    """1 January 2024 is a Monday, and Auckland is then 13 h ahead of UTC."""
    keys = {"first_day": "2024-01-01", "last_day": "2024-01-07", "time_zone": "Pacific/Auckland"}
    keys |= {"hours": 8, "weekdays": ["Tue-thursday"], "except_days": ["2024-01-03"]}
    keys["extra"] = {"weekdays": "sun-mon", "hours": [14]}
    assert utc_of(**keys) == ["01 01:00", "01 19:00", "03 19:00", "07 01:00"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"hours": ["02:30"]}, r"line \d+.*02:30 does not exist on 2024-03-31 in Europe/Oslo"),
        ({"time_zone": "Europe/Olso"}, r"line \d+.*not a known time zone"),
        ({"time_zone": None}, "Add their zone to this table"),
        ({"hours": ["7.45"]}, 'from "00:00" to "23:59"'),
        ({"hours": [745]}, "from 0 to below 24"),
        ({"hours": []}, "give the times of departure"),
        ({"hours_utc": [8]}, "does not go with hours"),
        ({"weekdays": ["mardi"]}, "days of the week"),
        ({"weekdays": ["mon"]}, "leave no departure"),
        ({"last_day": "2100-01-01"}, "over 20000 departures"),
        ({"return_hours": [8.5]}, "return trip at 08:30 on 2024-03-31.*not ready before 08:37"),
        ({"hours": [8, 10], "return_hours": [12]}, "10:00 on 2024-03-31, no vessel is at that"),
        ({"turnaround_min": 10}, "ends 6.01 nmi from its start"),
    ],
)
def test_a_timetable_that_cannot_be_run_gets_one_message(tmp_path, keys, message):
    table = {"first_day": "2024-03-31", "hours": [8], **OSLO, **keys}
    table = {key: value for key, value in table.items() if value is not None}
    with pytest.raises(hsmv_sim.InputError, match=message):
        sail(tmp_path, departure=None, timetable=table)


def test_months_are_local_and_doubtful_hours_are_pointed_out(tmp_path):
    table = {"first_day": "2024-10-27", "last_day": "2024-11-01", "hours": [0.5, 2.5, 7.45]}
    found = sail(tmp_path, timetable=table | OSLO, limit=seat(9), **LINEAR).to_dict()
    assert [own["departures"] for own in found["by_month"]] == [15, 3]
    last = found["departures"][-3]
    assert (last["start"], last["weekday"]) == ("2024-10-31T23:30:00Z", "Friday")
    assert "02:30 comes twice on 2024-10-27" in "".join(found["notes"])
    assert 'read as 07:27. Give "07:45"' in "".join(found["warnings"])


@settings(max_examples=40)
@given(st.lists(st.none() | st.integers(40, 200), min_size=8, max_size=8), st.integers(0, 20))
def test_one_vessel_never_sails_twice_at_once_or_from_the_wrong_port(minutes, turnaround):
    """A departure every hour, out and back in turn. None stands for a cancellation."""
    keys = {"hours": 0, "return_hours": 1, "turnaround_min": turnaround, "time_zone": "UTC"}
    slots = [Slot(3600.0 * n, n % 2 == 1) for n in range(8)]
    roster = Roster(TimetableSpec(first_day=date(1970, 1, 1), **keys), slots, 2400)
    cancelled = {"status": "cancelled", "cause": "max_hs_m", "verdict": "fail"}
    sailed = {"status": "sailed", "cause": None, "verdict": "pass"}
    plans = [sailed | {"duration_h": own / 60} if own else cancelled for own in minutes]
    starts = [slot.time for slot in slots]
    for _ in slots:
        starts = [turn.start for turn in roster.turns(starts, plans)]
    back, ready = False, 0.0
    for n, turn in enumerate(roster.turns(starts, plans)):
        in_time = n > 5 or ready < 3600 * (n + 2)
        assert (turn.cause is None) == (slots[n].back == back and in_time)
        if turn.cause is None:
            assert turn.start == max(ready, 3600 * n)
            if minutes[n]:
                back, ready = not back, turn.start + 60 * (minutes[n] + turnaround)


@settings(max_examples=60)
@given(st.lists(st.sampled_from(["pass", "fail", "not judged"]), min_size=6, max_size=6))
@example(["not judged", "fail", "pass", "pass", "pass", "pass"])
def test_a_vessel_is_sure_only_if_it_is_there_however_the_doubts_fall(verdicts):
    keys = {"hours": 0, "return_hours": 1, "time_zone": "UTC"}
    slots = [Slot(3600.0 * n, n % 2 == 1) for n in range(6)]
    roster = Roster(TimetableSpec(first_day=date(1970, 1, 1), **keys), slots, 2400)
    plan = {"cause": None, "duration_h": 0.5}
    plans = [plan | {"verdict": v, "status": "sailed" * (v == "pass")} for v in verdicts]
    there = [set() for _ in slots]
    for sails in product(*({v == "pass", v != "fail"} for v in verdicts)):
        back = False
        for n, slot in enumerate(slots):
            there[n].add(slot.back == back)
            back ^= sails[n] and slot.back == back
    causes = {(True,): None, (False,): NO_VESSEL, (False, True): "earlier sailing not judged"}
    turns = roster.turns([slot.time for slot in slots], plans)
    assert [turn.cause for turn in turns] == [causes[*sorted(own)] for own in there]


@pytest.fixture(scope="module")
def ferry(tmp_path_factory):
    """Sails north at 08:00, 10:00, ... UTC and south at 09:00, 11:00, ..., in a northerly sea.

    Each height holds for an hour. 0.5 m slows the boat on the way out, and 0.9 m is over its limit.
    """
    folder = tmp_path_factory.mktemp("ferry")
    hours = [0.1, 0.1, 0.9, 0.1, 0.1, 0.9, 0.1, 0.1, 0.5, 0.5, 0.1, 0.1, "", 0.1]
    weather = buoy(folder, [hs for hs in hours for _ in range(12)], minutes=5)
    table = {"first_day": "2024-01-15", "hours": list(range(9, 23, 2)), "turnaround_min": 15}
    table |= {"return_hours": list(range(10, 24, 2)), **OSLO}
    keys = LINEAR | weather | {"timetable": table, "speeds_kn": [5], "max_gap_h": 0.5}
    keys |= {"limit": seat(0.6), "max_hs_m": 0.8, "comfort": ["nordforsk-activity"]}
    keys |= {"activity": "cruise-liner"}
    return lambda name, **changes: sail(folder, name=name, **keys | changes)


@pytest.fixture(scope="module")
def day(ferry):
    return ferry("day")


def test_a_cancelled_sailing_leaves_the_vessel_at_the_wrong_port(day):
    assert [each["cause"] for each in day.departures] == [
        *(None, None),
        *("max_hs_m", NO_VESSEL),  # it never gets there
        *(None, "max_hs_m"),  # it cannot get home
        *(NO_VESSEL, None),
        *(None, None),
        *(None, None),
        *("no weather", "earlier sailing not judged"),
    ]
    assert [each["verdict"] for each in day.departures[12:]] == ["not judged"] * 2
    assert "11:00 on 2024-01-15 is cancelled" in day.departures[3]["reason"]
    found = day.to_dict()
    assert [found["summary"][key] for key in ("sailed", "cancelled", "not_judged")] == [8, 4, 2]
    assert [own["cancelled_by"][NO_VESSEL] for own in found["by_direction"]] == [1, 1]
    assert found["summary"]["uncomfortable"] >= 1
    assert not any("_" in words for words in found["causes"].values())


def test_histories_that_were_never_simulated_are_not_exported(day, tmp_path):
    with pytest.raises(hsmv_sim.InputError, match="no sailing was simulated"):
        day.export(tmp_path / "day.csv")


def test_a_late_vessel_leaves_late_and_each_delay_has_its_cause(day):
    """At half the speed, the way out takes twice as long."""
    out, back = day.departures[8:10]
    assert out["delay_by_min"] == {SEAT: pytest.approx(PASSAGE_MIN, rel=1e-3)}
    wait = math.ceil(2 * PASSAGE_MIN + 15 - 60)
    assert (back["wait_min"], back["left_local"]) == (wait, f"2024-01-15T18:{wait}:00+01:00")
    assert back["delay_by_min"] == {LATE_VESSEL: pytest.approx(back["delay_min"], abs=1e-3)}
    assert [each["wait_min"] for each in day.departures[9:12]] == [28, 20, 12]  # 8 min a sailing
    assert day.to_dict()["summary"]["late_by"] == {SEAT: 1, LATE_VESSEL: 2}


def test_the_way_back_is_the_reversed_route_with_the_same_limits_and_stops(tmp_path):
    points, sea = [(50, 0), (50.02, 0), (50.1, 0)], {"hs_m": 0.4, "tp_s": 6, "from_deg": 0}
    keys = LINEAR | {"points": points, "limit": seat(9)}
    table = {"first_day": "2024-01-15", "hours": 6, "return_hours": 8, "time_zone": "UTC"}
    legs = [{"last": 1, "speed_limit_kn": 5}, {"first": 2, "stop_min": 10, **sea}]
    out, back = sail(tmp_path, timetable=table, leg=legs, **keys).departures
    legs = [{"last": 1, **sea}, {"first": 2, "stop_min": 10, "speed_limit_kn": 5}]
    keys |= {"departure": back["start"], "reverse": True}
    (alone,) = sail(tmp_path, leg=legs, **keys).departures
    for key in ("duration_h", "fuel_kg", "vomiting_percent"):
        assert back[key] == pytest.approx(alone[key], rel=1e-6)
    assert out["vomiting_percent"] > 1.2 * back["vomiting_percent"]


def test_a_crew_boat_stays_at_the_far_end_under_a_limit_of_its_own(tmp_path):
    """It sails through 0.5 m, but works in no more than 0.3 m. Its hours on site are 2 and 3."""
    keys = LINEAR | buoy(tmp_path, [0.5, 0.2, 0.2, 0.2, 0.5, 0.5, 0.5, 0.5]) | {"limit": seat(9)}
    stay = {"first": 2, "on_site_h": 1.5, "max_hs_m": 0.3, "heading_deg": 180}
    stay["activity"], keys["comfort"] = "cruise-liner", ["nordforsk-activity"]
    keys["activity"] = "light-manual-work"  # whose limit is ten times as high
    table = {"first_day": "2024-01-15", "hours_utc": ["08:30", "11:30"], "turnaround_min": 5}
    found = sail(tmp_path, round_trip=True, leg=[stay], timetable=table, **keys)
    worked, barred = found.departures
    assert found.distance_nmi == pytest.approx(2 * MILES, rel=1e-4)
    assert worked["duration_h"] == pytest.approx(1.5 + MILES / 5, rel=1e-4)
    assert worked["highest_hs_m"] > 0.3
    assert "cruise-liner" in worked["comfort"]["governing"]
    assert (barred["cause"], barred["reason"][:7]) == ("max_hs_m", "On site")
    with pytest.raises(hsmv_sim.InputError, match="round_trip = true for a stay"):
        sail(tmp_path, leg=[stay])


def test_a_late_sailing_is_simulated_at_the_time_at_which_it_leaves(tmp_path):
    """Slowed on the way out, it starts back in the sea of a later record."""
    keys = LINEAR | buoy(tmp_path, [0.1] * 3 + [0.05] * 9, minutes=2) | {"simulate": 2}
    table = {"first_day": "2024-01-15", "hours": 8, "return_hours": "08:04", "time_zone": "UTC"}
    keys |= {"timetable": table, "limit": seat(0.14), "speeds_kn": [5]}
    found = sail(tmp_path, [(50, 0), (50.01, 0)], **keys)
    out, back = found.departures
    assert (out["stored"], back["simulated"], back["left"]) == (True, True, "2024-01-15T08:08:00Z")
    assert back["track"][0]["hs_m"] == pytest.approx(0.05)
    assert hsmv_sim.post(found).sailing.simulated_s == pytest.approx(PASSAGE_MIN * 12, abs=1)


def results(voyage):
    found = voyage.to_dict()
    return {key: found[key] for key in ("verdict", "caveats", "summary", "departures")}


@pytest.mark.parametrize(
    ("asked", "keys"),
    [
        ({"max_hs_m": 0.4}, {"max_hs_m": 0.4}),
        ({"max_hs_m": math.inf}, {"max_hs_m": None}),
        ({"limits": seat(9)}, {"limit": seat(9)}),  # The master need no longer slow down.
    ],
)
def test_post_agrees_with_a_fresh_voyage_and_needs_no_other_file(ferry, day, tmp_path, asked, keys):
    again = hsmv_sim.post(shutil.copy(day.file, tmp_path), jobs=1, **asked)
    assert results(again) == results(ferry("fresh", **keys)) != results(day)
    assert again.judged_again


def test_post_opens_a_timetable_as_it_was_and_checks_all_its_sailings(day):
    done = hsmv("post", day.file, "--json", "--check")
    found = json.loads(done.stdout)
    assert (found["departures"], found["judged_again"]) == (day.departures, False)
    assert (found["verdict"], done.exit_code) == ("fail", 1)
    with pytest.raises(hsmv_sim.InputError, match="max_hs_m is -1"):
        hsmv_sim.post(day, max_hs_m=-1)


def test_a_file_of_criteria_leaves_the_exposure_that_of_the_passage(tmp_path):
    write_toml(tmp_path / "own.toml", {"limit": seat(9)})
    keys = LINEAR | {"departure": "2024-01-15T08:00:00Z", "criteria": ["own.toml"]}
    found = sail(tmp_path, exposure_h=None, **keys)
    assert found.inputs["exposure_h"] == pytest.approx(PASSAGE_MIN / 60, rel=1e-4)


def test_an_earlier_timetable_opens_and_passes_nothing_that_it_cannot_settle(tmp_path):
    """Its four sailings met 0.1, 0.3 and 0.6 m, over its limit of 0.5 m, and then a gap."""
    file = Path(__file__).parents[1] / "stored/format_2/timetable.h5"

    def causes(**keys):
        return [each["cause"] for each in hsmv_sim.post(file, **keys).departures]

    assert causes() == [None, None, "max_hs_m", "no weather"]
    assert causes(max_hs_m=0.2) == ["not judged", "max_hs_m", "max_hs_m", "no weather"]
    assert causes(max_hs_m=1) == [None, None, "not judged", "no weather"]
    other = hsmv_sim.post(file, limits=[{"quantity": "heave", "max": 9}])
    assert (other.verdict, other.to_dict()["summary"]["sailed_percent"]) == ("not judged", None)
    assert "does not hold its weather" in other.departures[0]["reason"]
    hsmv_sim.post(file).export(tmp_path / "old.xlsx")
    assert openpyxl.load_workbook(tmp_path / "old.xlsx")["departures"].max_row == 5


def test_the_workbook_has_every_departure_with_real_dates(day, tmp_path):
    assert hsmv("post", day.file, "--export", tmp_path / "day.xlsx").exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    headings, *rows = book["departures"].values
    rows = [dict(zip(headings, row, strict=True)) for row in rows]
    first = datetime(2024, 1, 15, 8)
    assert [row["departure (UTC)"] for row in rows] == [
        first + timedelta(hours=n) for n in range(14)
    ]
    assert {row["departure (local)"] - row["departure (UTC)"] for row in rows} == {
        timedelta(hours=1)
    }
    headings, *causes = book["cancellations"].values
    assert headings == ("cause", "all", "2024-01")
    for cause, count, _ in causes:
        assert count == sum(row["not sailed for"] == cause for row in rows)


def test_each_variant_has_its_rows_and_its_name_stays_text(tmp_path):
    variants = [{"name": "=1+1"}, {"name": "light", "set": {"mass": {"vcg_m": 1.0}}}]
    table = {"first_day": "2024-01-15", "hours_utc": [8, 9]}
    file = voyage_file(tmp_path, timetable=table, variant=variants, limit=seat(9), **LINEAR)
    stored, book = tmp_path / "two.h5", tmp_path / "two.xlsx"
    assert hsmv("voyage", file, "-o", stored, "--jobs", 1, "--export", book).exit_code == 0
    cells = openpyxl.load_workbook(book)["departures"]["A"][1:]
    assert [(c.value, c.data_type) for c in cells] == [("=1+1", "s")] * 2 + [("light", "s")] * 2
    again = hsmv_sim.post(stored, max_hs_m=1, jobs=1)
    assert [each["name"] for each in again.variants] == ["=1+1", "light"]

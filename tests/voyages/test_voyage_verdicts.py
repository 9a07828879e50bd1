"""No bad weather is missed or averaged away, and what cannot be judged is never sailed."""

import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from cases import all_but, simulate, wigley, write_toml
from cli.test_post import hsmv
from hypothesis import given
from hypothesis import strategies as st
from voyage_samples import BOAT, MILES, NORTHERLY, START, buoy, sail, voyage_file

import hsmv_sim
from benchmarks import audit_voyages
from benchmarks.files import shipped
from hsmv_sim.sea.route import Stretch
from hsmv_sim.voyages import passage, ride, sailings
from hsmv_sim.voyages.proving import Proof
from hsmv_sim.voyages.sailing import CAPSIZE, Bar, Lesson, Sea
from hsmv_sim.voyages.sea_trial import Trial
from hsmv_sim.voyages.weather import Weather

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")

THERE_AND_BACK = [(50, 0), (50.02, 0), (50, 0)]
SEAT = {"point": "seat", "quantity": "acc_z"}
PLANNED = {"simulate": 0, "speeds_kn": []}
NO_RUDDER = {"autopilot": {"gains": "springs"}}  # since a rudder would damp roll
ROLES = [
    {"name": "wheel", "at_m": [18, 0, 4], "role": "bridge"},
    {"name": "stem", "at_m": [30, 0, 4], "role": "bow"},
]


def limited(most, **keys):
    return {"criteria": [], "limit": [SEAT | {"max": most} | keys]}


def daily(days):
    return {"departure": [f"2024-01-{15 + n}T08:00:00Z" for n in range(days)]}


@pytest.fixture(scope="module")
def seat(tmp_path_factory):
    """The seat's vertical acceleration in a direct run in NORTHERLY, with doses for an hour."""
    sea, folder = {"hs_m": 0.8, "tp_s": 6, "heading_deg": 180}, tmp_path_factory.mktemp("run")
    run = simulate(folder, BOAT, speed_kn=10, duration_s=3600, sea=sea, exposure_h=1)
    return run.to_dict()["points"]["seat"]["acc_z"]


@given(st.lists(st.floats(0.1, 9), min_size=6, max_size=6), st.floats(0, 2), st.floats(0.01, 3))
def test_no_record_within_a_stretch_is_higher_than_the_sea_that_is_judged(heights, start, lasts):
    times, stretch = np.arange(6.0), Stretch(1, 0, 1, 50, 0, 0, None, None, 0)
    values = {"hs": np.array(heights), "tp": np.full(6, 6.0), "direction": np.ones(6, complex)}
    found = Weather(times, values, 10).worst(stretch, start, start + lasts).hs
    within = [hs for hs, time in zip(heights, times, strict=True) if start <= time < start + lasts]
    assert max(within, default=0) - 1e-9 <= found <= max(heights) + 1e-9


def test_a_slow_leg_meets_the_storm_that_passes_during_it(tmp_path):
    """The leg takes 6 h, and its middle is calm. Hs 7 m is beyond the model's range as well."""
    keys = buoy(tmp_path, [0, 0, 0, 0, 0, 7, 0, 0]) | PLANNED | limited(0.5)
    (found,) = sail(tmp_path, leg=[{"speed_limit_kn": 1}], **keys).departures
    assert (found["status"], found["verdict"]) == ("cancelled", "fail")
    assert "T12:" in found["reason"]


def test_a_rough_spell_is_not_averaged_with_the_calm_before_it(tmp_path, seat):
    """Its RMS over the whole passage would be less than half its own."""
    points, legs = [(50, 0), (50.1, 0), (50.125, 0)], [NORTHERLY[0] | {"first": 2}]
    tight = limited(0.7 * seat["rms"])
    assert sail(tmp_path, points, leg=legs, **tight | PLANNED).verdict == "fail"
    sailed = sail(tmp_path, points, leg=legs, **limited(1.3 * seat["rms"]))
    assert (sailed.verdict, hsmv_sim.post(sailed.file).assessment.passed) == ("pass", True)
    for window, passed in (({}, False), ({"from_s": 600}, False), ({"to_s": 1500}, True)):
        again = hsmv_sim.post(sailed.file, limits=tight["limit"], **window)
        assert again.assessment.passed is passed


def test_a_dose_is_that_of_the_passage_and_not_of_its_worst_minutes(tmp_path, seat):
    """MSDV grows as the root of the time, here a tenth of the passage."""
    points, legs = [(50, 0), (50.18, 0), (50.2, 0)], [NORTHERLY[0] | {"first": 2}]
    expected, keys = seat["msdv"] * (MILES / 50) ** 0.5, PLANNED | {"exposure_h": None}
    above, below = (
        sail(tmp_path, points, leg=legs, **keys | limited(share * expected, statistic="msdv"))
        for share in (1.15, 0.85)
    )
    assert above.departures[0]["points"]["seat"]["msdv"] == pytest.approx(expected, rel=0.05)
    assert (above.verdict, below.verdict) == ("pass", "fail")
    assert "as a whole" in below.departures[0]["reason"]


def test_a_stay_at_sea_meets_its_weather_with_criteria_of_its_own(tmp_path):
    keys = buoy(tmp_path, [0, 0, 0.8, 0, 0, 0]) | PLANNED | limited(9)

    def stop(**leg):
        return sail(tmp_path, THERE_AND_BACK, leg=[{"first": 2, **leg}], **keys)

    in_port = stop(stop_min=240)
    assert (in_port.verdict, "on_site_h" in in_port.caveats[0]) == ("pass", True)
    (stayed,) = stop(on_site_h=4, heading_deg=180).departures
    assert stayed["duration_h"] == pytest.approx(4 + MILES / 25, rel=1e-4)
    assert max(own["hs_m"] for own in stayed["track"] if own["on_site"]) == pytest.approx(0.8)
    (barred,) = stop(on_site_h=4, heading_deg=180, limit=[SEAT | {"max": 0.02}]).departures
    assert barred["reason"].startswith("On site before leg 2")


def test_comfort_is_reported_and_cancels_nothing(tmp_path, seat):
    assert seat["rms"] > 1.2 * 0.05 * 9.81  # NORDFORSK's limit for passengers in transit
    vessel = BOAT | {"category": "fast-small-craft", "point": [*BOAT["point"], *ROLES]}
    keys = {"vessel": write_toml(tmp_path / "ferry.toml", vessel), "leg": NORTHERLY, **PLANNED}
    usual, strict = (
        sail(tmp_path, criteria=sets, **keys | daily(2)).to_dict() for sets in (None, ["nordforsk"])
    )
    summary = usual["summary"]
    assert (usual["verdict"], usual["caveats"], summary["cancelled_by"]) == ("pass", [], {})
    assert (summary["sailed_percent"], summary["comfortable_percent"]) == (100, 0)
    cause = "nordforsk transit-passengers vertical acceleration (seat)"
    assert strict["summary"]["cancelled_by"] == {cause: 2}


def test_a_sea_without_a_period_counts_and_so_does_a_gap(tmp_path):
    keys = buoy(tmp_path, [0.02, 0, 5, 5, "", "", 0, 0], minutes=720) | PLANNED | limited(0.5)
    text = (tmp_path / "buoy.csv").read_text()
    (tmp_path / "buoy.csv").write_text(text.replace("5,6,0", "5,,0"))
    found = sail(tmp_path, max_gap_h=12, domain="frequency", **keys | daily(4))
    statuses = [each["status"] for each in found.departures]
    assert statuses == ["sailed", "cancelled", "no weather", "sailed"]
    assert (found.to_dict()["summary"]["sailed_percent"], len(found.caveats)) == (50, 2)


def test_a_storm_takes_no_period_from_the_calm_beside_it():
    def period(heights):
        values = {"hs": np.array(heights), "tp": np.array([3, np.nan, 5]), "direction": np.ones(3)}
        stretch = Stretch(1, 0, 1, 50, 0, 0, None, None, 0)
        return Weather(np.arange(3.0), values, 10).at(stretch, 1.0).seas[0].tp

    assert period([0.5, 0.6, 0.5]) == 4
    assert np.isnan(period([0.5, 4.0, 0.5]))


def test_a_sea_too_steep_to_exist_must_pass_at_the_period_that_it_could_have(tmp_path):
    """Hs 1.5 m is a fifteenth of the wavelength at 3.8 s. The boat hardly heaves in 2 s."""
    keys = {"criteria": [], "limit": [{"quantity": "heave", "max": 9}], "domain": "frequency"}
    steep, real = (
        sail(tmp_path, leg=[{"hs_m": 1.5, "tp_s": tp, "from_deg": 0}], **keys | PLANNED)
        for tp in (2, 3.8)
    )
    used = [each.departures[0]["worst_leg"]["utilisation"] for each in (steep, real)]
    assert used[0] == pytest.approx(used[1], rel=0.1)  # the model's periods are 12 % apart
    assert ["steeper" in "".join(each.caveats) for each in (steep, real)] == [True, False]


def test_limits_on_the_sea_and_the_wind_are_named(tmp_path):
    """The wind that raises Hs 0.8 m is about 6 m/s."""
    keys = {"leg": NORTHERLY, **PLANNED, **limited(9)}
    for key, most in (("max_hs_m", 0.7), ("max_wind_m_s", 2)):
        assert sail(tmp_path, **keys | {key: most}).to_dict()["summary"]["cancelled_by"] == {key: 1}
    assert sail(tmp_path, max_hs_m=0.8, **keys).verdict == "pass"
    assert sail(tmp_path, max_wind_m_s=20, **keys).verdict == "not judged"


def test_a_capsize_cancels_every_sailing_in_that_sea(tmp_path):
    """With a GM of 5 cm the boat is rolled over far below its limit on heave."""
    tender = wigley("strip", 10, {"roll_ratio": 0.02, "test_speed_kn": 8}, vcg_m=1.53)
    keys = {"vessel": write_toml(tmp_path / "tender.toml", tender), "speed_kn": 8, "simulate": 0}
    keys |= {"criteria": [], "limit": [{"quantity": "acc_z", "max": 90}], **daily(3)}
    found = sail(tmp_path, leg=[{"hs_m": 3.5, "tp_s": 6, "from_deg": 90}], **keys).to_dict()
    assert (found["verdict"], found["summary"]["cancelled_by"]) == ("fail", {"capsize": 3})


def test_a_low_sea_that_takes_away_the_gm_is_simulated(tmp_path):
    """With a GM of 0.8 m, the flared ferry capsizes in runs in this following sea."""
    ferry = shipped("models/ferry_95m.toml")
    tender = write_toml(tmp_path / "tender.toml", ferry | {"mass": ferry["mass"] | {"vcg_m": 11.6}})
    keys = {"vessel": tender, "speed_kn": 25, "leg": [{"hs_m": 0.8, "tp_s": 8, "from_deg": 180}]}
    keys |= {"criteria": [], "limit": [{"quantity": "heave", "max": 9}], **PLANNED}
    assert sail(tmp_path, **keys).departures[0]["cause"] == "capsize"


def test_a_trial_that_nearly_loses_its_course_bars_the_sea(tmp_path, monkeypatch):
    """A run is out of range from 30° of yaw. The sea lies on a rung of the ladder."""

    def cause(yaw_deg):
        trial = Trial(None, {}, {}, {}, 0.0, (yaw_deg, 0.0))
        monkeypatch.setattr(ride, "sea_trial", lambda *_: trial)
        leg = [NORTHERLY[0] | {"hs_m": 1.2}]
        return sail(tmp_path, leg=leg, **limited(90) | PLANNED).departures[0]["cause"]

    assert (cause(15), cause(28)) == (None, "beyond the model")


def test_a_limit_is_judged_at_the_heading_itself(tmp_path):
    """Roll grows with the angle off the bow, so nodes at 0° and 15° give √3 times that at 5°."""
    sea, roll = {"hs_m": 0.1, "tp_s": 4}, {"criteria": [], "comfort": [], **PLANNED}
    run = simulate(tmp_path, BOAT, speed_kn=10, duration_s=1800, sea=sea | {"heading_deg": 175})
    roll["limit"] = [{"quantity": "roll", "max": run.to_dict()["motion"]["roll"]["rms"]}]
    (found,) = sail(tmp_path, leg=[sea | {"from_deg": 5}], **roll).departures
    assert found["worst_leg"]["utilisation"] == pytest.approx(1, abs=0.1)


def test_a_vessel_without_a_category_must_meet_the_limits_of_every_one(tmp_path):
    vessel = {key: own for key, own in BOAT.items() if key != "category"}
    keys = {"vessel": write_toml(tmp_path / "any.toml", vessel), "criteria": None, **PLANNED}
    low, high = (
        sail(tmp_path, leg=[NORTHERLY[0] | {"hs_m": hs}], domain="frequency", **keys)
        for hs in (0.1, 2.5)
    )
    assert (low.verdict, high.verdict) == ("not judged", "fail")
    assert all("no category" in each.caveats[0] for each in (low, high))


def test_what_one_simulated_sailing_shows_holds_for_the_others(tmp_path, monkeypatch):
    lesson = Lesson(10 * 1852 / 3600, Sea(0.8, 6, 180), bar=Bar(CAPSIZE, "It capsizes."))
    monkeypatch.setattr(sailings.StoredPassage, "prove", lambda *_: Proof({}, [lesson]))
    found = sail(tmp_path, leg=NORTHERLY, simulate=1, **limited(9) | daily(3)).to_dict()
    assert (found["summary"]["cancelled_by"], found["simulated_in_full"]) == ({"capsize": 3}, [])


def test_a_capsize_in_the_middle_of_a_spell_cancels_the_sailing(tmp_path, monkeypatch):
    outcomes = iter([passage.history, lambda *_: ({}, Bar(CAPSIZE, "It capsizes."))])
    monkeypatch.setattr(passage, "history", lambda *arguments: next(outcomes)(*arguments))
    assert sail(tmp_path, **limited(9)).departures[0]["cause"] == "capsize"


def test_a_delay_that_comes_of_the_models_range_is_a_caveat(tmp_path):
    """30 kn is Fn 0.9, far beyond strip theory."""
    vessel = write_toml(tmp_path / "strip.toml", wigley("strip", 10, {"roll_ratio": 0.1}))
    keys = {"vessel": vessel, "speed_kn": 30, "speeds_kn": [8], "simulate": 0, "criteria": []}
    keys |= {"restrain": all_but("heave")}  # so that it is stable at any speed
    found = sail(tmp_path, limit=[{"quantity": "heave", "max": 9}], **keys)
    assert found.departures[0]["track"][0]["slowed_by"] == "beyond the model"
    assert found.caveats[0].startswith("It is slowed")


def test_a_plan_that_exceeds_a_limit_when_simulated_is_sailed_more_slowly(tmp_path):
    """The limit lies between what the plan expects and what these very waves give."""
    for seed in range(8, 0, -1):
        keys = {"leg": NORTHERLY, "seed": seed, "points": THERE_AND_BACK[:2], "speeds_kn": [6]}
        free = sail(tmp_path, **keys | limited(2))
        planned = 2 * free.departures[0]["worst_leg"]["utilisation"]
        simulated = hsmv_sim.post(free.file).assessment.governing.value
        if simulated > 1.04 * planned:
            break
    found = sail(tmp_path, **keys | limited((planned + simulated) / 2))
    assert found.departures[0]["track"][0]["speed_kn"] == pytest.approx(6)
    assert (found.verdict, hsmv_sim.post(found.file).assessment.passed) == ("pass", True)


@pytest.mark.parametrize(
    ("keys", "verdict", "percent"),
    [
        (limited(9), "pass", 100),
        (limited(0.1), "fail", 0),
        ({"criteria": []}, "not judged", None),
        ({"exposure_h": 9}, "not judged", None),  # ISO 2631 has no boundary of sickness for it
        (
            limited(90) | {"leg": [NORTHERLY[0] | {"hs_m": 1.2}], "domain": "frequency"},
            "not judged",
            100,
        ),
        (limited(90) | {"leg": [{"hs_m": 6.5, "tp_s": 20, "from_deg": 0}]}, "not judged", None),
    ],
)
def test_check_follows_the_verdict(tmp_path, keys, verdict, percent):
    file = voyage_file(tmp_path, **{"leg": NORTHERLY, **PLANNED, **keys})
    done = hsmv("voyage", file, "-o", tmp_path / "out.h5", "--jobs", 1, "--check", "--json")
    found = json.loads(done.stdout)
    assert (found["verdict"], done.exit_code) == (verdict, int(verdict != "pass"))
    assert found["summary"]["sailed_percent"] == percent
    assert bool(found["caveats"]) == (verdict == "not judged")


def test_the_verdict_names_an_unconfirmed_value_and_a_point_without_criteria(tmp_path):
    vessel = BOAT | {"point": [*BOAT["point"], {"name": "mast", "at_m": [15, 0, 8]}]}
    keys = {"vessel": write_toml(tmp_path / "masted.toml", vessel), "leg": NORTHERLY, **PLANNED}
    _, unconfirmed, uncovered = sail(tmp_path, **keys | limited(0.1, statistic="a_1_10")).to_dict()[
        "reasons"
    ]
    assert "the rules by which peaks are picked" in unconfirmed
    assert uncovered.startswith('No criterion covers "mast"')


def test_a_lateral_acceleration_that_fails_by_its_share_of_gravity_is_marked(tmp_path):
    keys = {"leg": [{"hs_m": 0.17, "tp_s": 4, "from_deg": 90}], "criteria": ["nordforsk-activity"]}
    keys |= {"domain": "frequency", **PLANNED}
    felt, without = (
        sail(tmp_path, unconfirmed={"lateral_with_gravity": each}, **keys).to_dict()
        for each in (True, False)
    )
    assert (felt["verdict"], without["summary"]["sailed_percent"]) == ("fail", 100)
    assert "lateral_with_gravity" in felt["reasons"][1]


def test_a_limit_on_a_motion_that_nothing_damps_is_not_judged(tmp_path):
    keys = {"vessel": write_toml(tmp_path / "smooth.toml", wigley("none", 10) | NO_RUDDER)}
    keys |= {"criteria": [], "limit": [{"quantity": "roll", "max": 90}], **PLANNED}
    found = sail(tmp_path, leg=NORTHERLY, domain="frequency", **keys).to_dict()
    assert (found["verdict"], "nothing damps roll" in found["reasons"][0]) == ("not judged", True)


def test_a_stored_sailing_keeps_its_doubts_and_tells_of_the_others(tmp_path):
    keys = buoy(tmp_path, [0.1, 0.1, 0.9, 0.9]) | {"departure": [START, "2024-01-15T10:00:00Z"]}
    smooth = wigley("none", 10, {"heave_ratio": 0.2, "pitch_ratio": 0.2}) | NO_RUDDER
    keys |= {"vessel": write_toml(tmp_path / "smooth.toml", smooth), "max_hs_m": 0.5}
    heave, roll = ([{"quantity": name, "max": 9}] for name in ("heave", "roll"))
    file = sail(tmp_path, THERE_AND_BACK[:2], criteria=[], limit=heave, **keys).file
    whole, again = hsmv_sim.post(file), hsmv_sim.post(file, limits=roll, from_s=1)
    assert (whole.verdict, whole.sailing.verdict, again.verdict) == ("fail", "pass", "not judged")
    assert "1 of 2 sailings are cancelled" in "".join(whole.sailing.reasons)
    assert "nothing damps roll" in again.reasons[0]


def test_a_track_over_land_is_refused_unless_its_sea_is_typed_in(tmp_path):
    latitudes, shape = np.linspace(49.98, 50.12, 15), np.ones((2, 15, 3))
    heights = np.where((latitudes > 50.035) & (latitudes < 50.065), np.nan, 0.0)[:, None] * shape
    fields = {"VHM0": heights, "VTPK": 6 * shape, "VMDR": 0 * shape}
    times = np.array(["2024-01-15T06", "2024-01-15T12"], dtype="datetime64[ns]")
    xarray.Dataset(
        {name: (("time", "lat", "lon"), values) for name, values in fields.items()},
        {"time": times, "lat": latitudes, "lon": [-0.01, 0, 0.01]},
    ).to_netcdf(tmp_path / "grid.nc")
    points, keys = [(50, 0), (50.03, 0), (50.07, 0), (50.1, 0)], {"weather": "grid.nc", **PLANNED}
    with pytest.raises(
        hsmv_sim.InputError, match=r"1\.[89] nmi around 50\.05.*leg 2 crosses .* land"
    ):
        sail(tmp_path, points, **keys)
    canal = [{"first": 2, "last": 2, "hs_m": 0}]
    assert sail(tmp_path, points, leg=canal, **keys).departures[0]["status"] == "sailed"


@pytest.mark.parametrize("keys", [{"speed_kn": 1e-6}, {"leg": [{"speed_limit_kn": 1e-6}]}])
def test_a_passage_without_end_is_refused_at_once(tmp_path, keys):
    with pytest.raises(hsmv_sim.InputError, match="more than the limit of 250"):
        sail(tmp_path, **keys)


def test_the_calendar_of_one_month_has_every_day(tmp_path):
    days = {"first_day": "2024-01-01", "last_day": "2024-01-31", "hours_utc": [8]}
    found = sail(tmp_path, departure=None, timetable=days, simulate=0)
    (axes,) = hsmv_sim.plot(found, "calendar").axes
    assert axes.collections[0].get_array().tolist() == [[0] * 31]  # on time
    assert sorted(axes.get_ylim()) == [-0.5, 0.5]


def test_compare_says_that_the_weather_differs_under_the_same_name(tmp_path):
    def stored(name, hs):
        keys = buoy(tmp_path, [hs, hs]) | limited(9)
        return sail(tmp_path, THERE_AND_BACK[:2], name, **keys).file

    first, same, other = stored("first", 0.4), stored("same", 0.4), stored("other", 0.6)
    alike, unlike = (hsmv_sim.compare([first, each]).to_dict() for each in (same, other))
    assert (alike["same_waves"], alike["inputs"], unlike["same_waves"]) == (True, [], False)
    assert [each["key"] for each in unlike["inputs"]] == ["seas_met"]

    record = tmp_path / "trial.csv"
    rows = (f"{n / 10},{np.sin(n / 7):.4f}\n" for n in range(3000))
    record.write_text("time (s),acc_z (m/s2)\n" + "".join(rows))
    shown = " ".join(hsmv("compare", first, record).stdout.split())
    assert "not known to have met the same waves" in shown
    assert "inputs are the same" not in shown


@pytest.mark.parametrize(("days", "key"), [(1, "seas_met"), (2, "weather_checksum")])
def test_compare_sees_other_weather_where_no_sailing_was_simulated(tmp_path, days, key):
    def stored(name, hs):
        keys = buoy(tmp_path, [hs] * 6, minutes=360) | limited(9) | PLANNED | daily(days)
        return sail(tmp_path, THERE_AND_BACK[:2], name, **keys).file

    first, same, other = stored("first", 0.2), stored("same", 0.2), stored("other", 0.3)
    alike, unlike = (hsmv_sim.compare([first, each]) for each in (same, other))
    assert (alike.same_waves, alike.inputs, unlike.same_waves) == (True, (), False)
    assert [each.key for each in unlike.inputs] == [key]
    assert "no history to compare" in alike.warnings[0]


def test_a_stored_voyage_is_sealed_and_no_run_replaces_it(tmp_path):
    file = sail(tmp_path, THERE_AND_BACK[:2], "trip").file
    before = file.read_bytes()
    with pytest.raises(hsmv_sim.InputError, match="is a stored voyage"):
        hsmv_sim.run(Path(__file__).parents[1] / "stored/format_1/run.toml", file)
    assert file.read_bytes() == before
    with h5py.File(file, "r+") as stored:
        stored.attrs["voyage"] = stored.attrs["voyage"].replace(START, "2025" + START[4:])
    with pytest.raises(hsmv_sim.InputError, match="checksum"):
        hsmv_sim.post(file)


def test_a_voyage_of_format_1_is_reported_and_compared(tmp_path):
    old = shutil.copy(Path(__file__).parents[1] / "stored/format_1/voyage.h5", tmp_path / "old.h5")
    page = hsmv_sim.write_report(hsmv_sim.post(old), tmp_path / "old.html").read_text()
    assert "15 Jan 2024, 08:00" in page
    new = sail(tmp_path, THERE_AND_BACK[:2]).file
    assert hsmv_sim.compare([old, new]).to_dict()["same_waves"] is False


def test_a_random_voyage_agrees_with_runs_of_its_worst_stretch(tmp_path):
    """One voyage of `benchmarks.audit_voyages`, with a vessel that is quick to simulate."""
    launch = write_toml(tmp_path / "launch.toml", BOAT | {"point": ROLES})
    _, kind, case = audit_voyages.random_voyage(2)
    found = audit_voyages.audit(kind, case | {"vessel": launch, "speeds_kn": [10]}, tmp_path)
    assert (found["below"]["verdict"], found["above"]["verdict"]) == ("pass", "fail")
    assert found["sails_in_full"]

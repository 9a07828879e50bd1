"""Voyages in stern seas: the vessel runs free, and its events limit the master."""

import math

import numpy as np
import pytest
from cases import simulate
from voyage_samples import BOAT, MILES, sail

import hsmv_sim
from hsmv_sim import cache
from hsmv_sim.assess.record import Record
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.constants import KNOT
from hsmv_sim.postprocess.spells import as_sailed
from hsmv_sim.voyages import encounter, ride
from hsmv_sim.voyages.sailing import CAPSIZE, STERN_SEAS, Bar
from hsmv_sim.voyages.sea_trial import Trial

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")

LOOSE = {"criteria": [], "comfort": [], "limit": [{"quantity": "heave", "max": 9}]}
ALONE = LOOSE | {"speed_kn": 12, "speeds_kn": [], "simulate": 0}
GENTLE = {"unconfirmed": {"surf_riding_slope": 0}}  # surf-riding counts on any wave
# Any share of the time passes.
SURFING = ALONE | {"unconfirmed": {"surf_riding_percent": 100, "surf_riding_slope": 0}}
SEA = {"hs_m": 1.0, "tp_s": 5}  # one of the heights at which trials are made
ASTERN = [SEA | {"from_deg": 165}]  # of a vessel that sails north
SHORT = [(50, 0), (50.02, 0)]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Half an hour in other waves of the sea ASTERN, whose peak travels at 15 kn."""
    keys = {"speed_kn": 12, "duration_s": 1800, "exposure_h": 0.5, "limit": LOOSE["limit"]}
    keys |= GENTLE
    return simulate(tmp_path_factory.mktemp("run"), BOAT, sea=SEA | {"heading_deg": 15}, **keys)


def test_surf_riding_cancels_a_sailing_where_it_fails_a_run(tmp_path, run):
    """The tolerance is the scatter between two half hours: from 27 to 43 % of the time."""
    voyage = sail(tmp_path, leg=ASTERN, **ALONE | GENTLE)
    (found,) = voyage.departures
    assert (run.verdict, run.assessment.governing.name) == ("fail", "surf-riding")
    assert (voyage.verdict, found["cause"], voyage.caveats) == ("fail", "surf-riding", [])
    assert "no public source confirms" in found["reasons"][1]  # the limit on surf-riding
    used = run.assessment.governing.utilisation
    assert found["worst_leg"]["utilisation"] == pytest.approx(used, rel=0.4)


def test_a_slower_leg_uses_what_a_run_does_of_each_limit(tmp_path):
    """It does not surf-ride. If it did, its largest yaw would differ fourfold between seeds."""
    keys = {"speed_kn": 10, "duration_s": 1800, "exposure_h": 0.5, "limit": LOOSE["limit"]}
    run = simulate(tmp_path, BOAT, sea=SEA | {"heading_deg": 30}, **keys)
    voyage = sail(tmp_path, SHORT, leg=[SEA | {"from_deg": 150}], **ALONE | {"speed_kn": 10})
    used = {each.name: each.utilisation for each in run.assessment.criteria[1:]}
    assert (voyage.verdict, run.verdict) == ("pass", "pass")
    assert voyage.departures[0]["track"][0]["stern_seas"] == pytest.approx(used, rel=0.4)


@pytest.mark.parametrize(("minutes", "fails"), [(5, False), (40, True)])
def test_a_short_spell_is_not_failed_by_one_ride_on_a_wave(minutes, fails):
    """The vessel is carried for 40 s in every five minutes, which is 13 % of the time."""
    ratio = np.where(np.arange(60 * minutes) % 300 < 40, 1.3, 1.0)
    own = {"speed": 6 * ratio, "speed_ratio": ratio, "wave_phase": 90 + 0 * ratio}
    own["wave_slope"] = 0.06 + 0 * ratio
    own["bow_immersion"] = -ratio
    record = Record(1.0, length_m=30, free_running={f"free_running/{n}": own[n] for n in own})
    assert any(each.passed is False for each in as_sailed(record, JudgingSpec())) == fails


def test_the_time_and_the_fuel_follow_from_the_speed_made_good(tmp_path, run):
    """The waves add about a knot, of which the scatter between two half hours is a fifth."""
    (found,) = sail(tmp_path, leg=ASTERN, **SURFING).departures
    gained = run.to_dict()["free_running"]["mean_speed_kn"] - 12
    assert MILES / found["duration_h"] - 12 == pytest.approx(gained, rel=0.25)
    rate = hsmv_sim.resistance(tmp_path / "boat.toml", [12]).fuel_kg_h[0]
    assert found["fuel_kg"] == pytest.approx(rate * found["duration_h"], rel=1e-4)
    assert (found["verdict"], found["delay_min"] < 0) == ("pass", True)


@pytest.mark.parametrize(
    "keys", [{"free_running": False}, {"nonlinear": False}, {"domain": "frequency"}]
)
def test_a_vessel_that_cannot_run_free_keeps_the_caveat(tmp_path, keys):
    found = sail(tmp_path, leg=[ASTERN[0] | {"hs_m": 0.55}], **ALONE | keys)
    assert "surf-riding, broaching and bow diving are not assessed" in "".join(found.caveats)
    assert (found.departures[0]["delay_min"], found.departures[0]["track"][0]["stern_seas"]) == (
        0,
        {},
    )


@pytest.mark.parametrize("keys", [{"nonlinear": False}, {"domain": "frequency"}])
def test_free_running_is_refused_where_it_cannot_be_had(tmp_path, keys):
    with pytest.raises(hsmv_sim.InputError, match=r"voyage\.toml.*free_running = true needs"):
        sail(tmp_path, free_running=True, **keys)


def _with_trials(monkeypatch, outcomes):
    """Give free trials these events, or this bar, by speed in knots. Return the winds they meet."""
    winds = []

    def trial(inputs, judgings, speed, seas, wind):
        if wind is None:
            return Trial(encounter.LEFT_PATH, {}, {}, {}, 0.0)
        winds.append(wind)
        own = outcomes.get(round(speed / KNOT), {})
        if isinstance(own, Bar):
            return Trial(own, {}, {}, {}, 0.0)
        events = dict.fromkeys(("surf-riding", "broaching", "bow diving"), 0.1) | own
        return Trial(None, {(STERN_SEAS, name): used for name, used in events.items()}, {}, {}, 0.0)

    monkeypatch.setattr(ride, "sea_trial", trial)
    return winds


RIDES, BROACHES, DIVES = ({name: 2.0} for name in ("surf-riding", "broaching", "bow diving"))
ROLLS_OVER = Bar(CAPSIZE, "It capsizes.")


@pytest.mark.parametrize(
    ("outcomes", "knots", "cause"),
    [
        ({10: RIDES}, 9, "surf-riding"),  # of two as near, the lower
        ({10: RIDES, 9: BROACHES}, 11, "surf-riding"),  # 7 kn would pass too, and be late
        ({10: DIVES, 9: DIVES, 11: DIVES}, 7, "bow diving"),
        ({10: ROLLS_OVER._replace(of_speed=True)}, 7, "capsize"),
        ({10: ROLLS_OVER}, None, "capsize"),
        (dict.fromkeys((7, 9, 10, 11), BROACHES), None, "broaching"),
    ],
)
def test_the_master_takes_the_nearest_speed_that_passes(
    tmp_path, monkeypatch, outcomes, knots, cause
):
    _with_trials(monkeypatch, outcomes)
    keys = ALONE | {"speed_kn": 10, "speeds_kn": [7, 9, 11]}
    (found,) = sail(tmp_path, SHORT, leg=[ASTERN[0] | {"hs_m": 1.1}], **keys).departures
    if knots is None:
        assert (found["verdict"], found["cause"]) == ("fail", cause)
    else:
        stretch = found["track"][0]
        assert (stretch["speed_kn"], stretch["slowed_by"]) == (pytest.approx(knots), cause)


def test_a_sea_a_few_degrees_off_the_stern_can_turn_the_vessel(tmp_path):
    (found,) = sail(tmp_path, SHORT, leg=[SEA | {"from_deg": 175}], **ALONE).departures
    assert found["track"][0]["stern_seas"]["broaching"] > 0.02


def test_a_heading_near_a_limit_is_tried_more_finely(tmp_path, monkeypatch):
    """The craft surf-rides too much up to 42° from astern, and 38° is nearer to 45° than to 30°."""

    def trial(inputs, judgings, speed, seas, wind):
        used = 2.0 if seas[0].heading_deg < 42 else 0.7
        events = {(STERN_SEAS, "surf-riding"): used}
        return Trial(None if wind else encounter.LEFT_PATH, events, {}, {}, 0.0)

    monkeypatch.setattr(ride, "sea_trial", trial)
    found = (sail(tmp_path, SHORT, leg=[SEA | {"from_deg": own}], **ALONE) for own in (142, 136))
    assert [each.verdict for each in found] == ["fail", "pass"]


def _weather(folder, header, row):
    rows = (f"2024-01-15T{hour:02d}:00:00Z,{row}" for hour in (6, 9, 12))
    (folder / "buoy.csv").write_text("\n".join([f"time,{header}", *rows]))
    return {"weather": "buoy.csv"}


def test_a_trial_has_the_wind_of_its_leg(tmp_path, monkeypatch):
    """A wind from the east blows to port of a vessel that sails north."""
    winds = _with_trials(monkeypatch, {})
    keys = _weather(tmp_path, "swh,pp1d,mwd,u10,v10", "1.0,5,180,-20,0")
    sail(tmp_path, SHORT, **ALONE | keys)
    assert (winds[0].speed, math.degrees(winds[0].heading)) == pytest.approx((20, 90), abs=2)


def test_a_wind_sea_from_ahead_does_not_hide_a_swell_from_astern(tmp_path):
    def events(swell):
        row = f"{math.hypot(0.9, swell)},4,0,0.9,4,0,{swell},5,180"
        keys = _weather(tmp_path, "swh,pp1d,mwd,shww,mpww,mdww,shts,mpts,mdts", row)
        return sail(tmp_path, SHORT, **ALONE | keys).departures[0]["track"][0]["stern_seas"]

    assert (len(events(0.6)), len(events(0.1))) == (3, 0)


def test_a_stretch_that_leaves_its_held_path_is_run_again_free(tmp_path, monkeypatch):
    monkeypatch.setattr(encounter, "has_left_path", lambda *_: True)
    keys = ALONE | {"simulate": 1, "leg": [{"hs_m": 0.1, "tp_s": 5, "from_deg": 0}]}
    (found,) = sail(tmp_path, SHORT, **keys).departures
    assert found["free_running"]["duration_h"] == pytest.approx(found["duration_h"], rel=1e-3)


def test_free_running_true_frees_a_passage_in_calm_water(tmp_path):
    found = sail(tmp_path, SHORT, free_running=True, **ALONE | {"simulate": 1})
    speed = hsmv_sim.post(found.file).to_dict()["free_running"]["mean_speed_kn"]
    assert speed == pytest.approx(12, rel=1e-3)


def test_a_stored_passage_joins_held_and_free_stretches(tmp_path):
    """It sails with the sea, against it, and with it again."""
    points = [(50, 0), (50.04, 0), (50.02, 0), (50.06, 0)]
    voyage = sail(tmp_path, points, leg=ASTERN, **SURFING | {"simulate": 1})
    (found,), stored = voyage.departures, hsmv_sim.post(voyage.file)
    counted, again = dict(found["free_running"]), stored.to_dict()["free_running"]
    out, back, _ = (own["duration_s"] for own in found["track"])
    assert (counted["surf_riding_percent"] > 0, stored.verdict) == (True, "pass")
    assert counted.pop("duration_h") == pytest.approx(2 * out / 3600, rel=1e-3)
    assert {key: again[key] for key in counted} == pytest.approx(counted, rel=1e-9)

    held = hsmv_sim.post(voyage.file, from_s=out + 1, to_s=out + back - 1)
    assert (held.to_dict()["free_running"], len(held.assessment.criteria)) == (None, 1)
    drifts = [np.abs(each.history("motion/surge")).max() for each in (stored, held)]
    assert drifts[1] < 30 < drifts[0]  # the held stretch stays within a length of its path
    riding = next(each for each in stored.assessment.criteria if each.name == "surf-riding")
    assert riding.value >= counted["surf_riding_percent"]  # that of the worse of the two spells

    added = hsmv_sim.post(voyage.file, points=[{"name": "twin", "at_m": [22, 0, 3]}]).to_dict()
    twin, seat = (added["points"][name]["acc_z"]["rms"] for name in ("twin", "seat"))
    assert twin == pytest.approx(seat, rel=0.01)
    assert "course" not in hsmv_sim.figure_names(stored)  # a passage has no track of its own
    assert "surf-rides" in hsmv_sim.write_report(voyage, tmp_path / "voyage.html").read_text()


def test_the_order_of_the_work_changes_no_free_result(tmp_path):
    """A worker's table of wave forces holds whatever its earlier cases needed."""
    seas = [ASTERN[0] | {"from_deg": own} for own in (160, 170)]
    histories = []
    for order in (seas, seas[1:]):
        cache._memory["runner"].clear()
        for sea in order:
            found = sail(tmp_path, SHORT, leg=[sea], **SURFING | {"simulate": 1})
        histories.append(hsmv_sim.post(found.file).history("motion/yaw"))
    assert np.array_equal(*histories)

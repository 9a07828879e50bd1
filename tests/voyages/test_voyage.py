"""Voyages: time and fuel, directions, joins, the master, timetables and users' weather."""

import numpy as np
import pytest
from cases import simulate, write_toml
from powered import runabout
from voyage_samples import BOAT, MILES, NORTHERLY, grid, sail

import hsmv_sim


def test_calm_water_takes_the_time_and_fuel_of_resistance(tmp_path):
    (found,) = sail(tmp_path).departures
    rate = hsmv_sim.resistance(tmp_path / "boat.toml", [10]).fuel_kg_h[0]
    assert (found["duration_h"], found["fuel_kg"]) == pytest.approx(
        (MILES / 10, MILES / 10 * rate), rel=1e-4
    )
    assert (found["passed"], found["delay_min"]) == (True, 0)
    assert hsmv_sim.post(tmp_path / "voyage.h5").propulsion["fuel_kg"] == pytest.approx(
        found["fuel_kg"], rel=1e-3
    )


def test_speed_limits_stops_and_current_set_the_duration(tmp_path):
    legs = [{"first": 2, "speed_limit_kn": 5, "stop_min": 30}]
    (found,) = sail(tmp_path, [(50, 0), (50.05, 0), (50.1, 0)], leg=legs, simulate=0).departures
    assert found["duration_h"] == pytest.approx(MILES / 20 + 0.5 + MILES / 10, rel=1e-4)
    (found,) = sail(tmp_path, **grid(tmp_path, hs=0, current=1852 / 1800)).departures
    assert found["duration_h"] == pytest.approx(MILES / 12, rel=1e-4)


def test_a_constant_sea_gives_what_run_gives_however_the_leg_is_cut(tmp_path):
    (whole,) = sail(tmp_path, leg=NORTHERLY).departures
    sea = {"hs_m": 0.8, "tp_s": 6, "heading_deg": 180}
    run = simulate(tmp_path, BOAT, speed_kn=10, duration_s=10_000, sea=sea, exposure_h=MILES / 10)
    stored = hsmv_sim.post(tmp_path / "voyage.h5", exposure_h=MILES / 10)
    found, expected = (each.to_dict()["points"]["seat"]["acc_z"] for each in (stored, run))
    for key in ("rms", "msdv", "vdv"):
        assert found["intervals"][key][0] < expected[key] < found["intervals"][key][1]
    assert whole["points"]["seat"]["msdv"] == pytest.approx(found["msdv"], rel=1e-3)
    (planned,) = sail(tmp_path, name="planned", leg=NORTHERLY, simulate=0).departures
    assert planned["points"]["seat"]["msdv"] == pytest.approx(expected["msdv"], rel=0.03)

    # Each leg has a sea of its own, so each is simulated by itself.
    legs = [NORTHERLY[0] | {"first": n, "last": n} for n in range(1, 11)]
    (cut,) = sail(tmp_path, [(50 + n / 100, 0) for n in range(11)], "cut", leg=legs).departures
    assert (len(cut["track"]), len(whole["track"])) == (10, 3)
    assert cut["duration_h"] == pytest.approx(whole["duration_h"])
    felt = [
        hsmv_sim.post(tmp_path / f"{n}.h5").history("points/seat/acc_z") for n in ("cut", "voyage")
    ]
    assert felt[0] == pytest.approx(felt[1], abs=0.01 * felt[1].std())


@pytest.mark.parametrize(("sense", "direction"), [("from", (350, 10)), ("to", (170, 190))])
def test_north_into_a_northerly_is_a_head_sea(tmp_path, sense, direction):
    out, back = (
        sail(tmp_path, reverse=r, **grid(tmp_path, sense, direction)) for r in (False, True)
    )
    headings = [each.departures[0]["track"][0]["seas"][0]["heading_deg"] for each in (out, back)]
    assert np.cos(np.radians(headings)) == pytest.approx([-1, 1])


def test_the_master_slows_down_or_cancels(tmp_path):
    def limited(most):
        keys = {"criteria": [], "limit": [{"point": "seat", "quantity": "acc_z", "max": most}]}
        return sail(tmp_path, leg=NORTHERLY, simulate=0, **keys).departures[0]

    rms = 1.5 * limited(1.5)["worst_leg"]["utilisation"]
    slowed, cancelled = limited(0.85 * rms), limited(0.1 * rms)
    assert 5 < slowed["track"][0]["speed_kn"] < 10
    assert slowed["delay_min"] > 0
    assert slowed["track"][0]["slowed_by"] == "limit acc_z rms (seat)"
    assert (cancelled["passed"], cancelled["status"]) == (False, "cancelled")
    assert cancelled["cause"] == "limit acc_z rms (seat)"
    assert "RMS vertical acceleration" in cancelled["reason"]


def test_missing_weather_is_never_calm(tmp_path):
    with pytest.raises(hsmv_sim.InputError, match=r"no sea state at 50\.017° N.*2024-01-16T08"):
        sail(tmp_path, departure="2024-01-16T08:00:00Z", **grid(tmp_path))
    with pytest.raises(hsmv_sim.InputError, match=r"does not cover 50\.5"):
        sail(tmp_path, [(50, 0), (51, 0)], **grid(tmp_path))
    with pytest.raises(hsmv_sim.InputError, match="no sea state"):
        sail(tmp_path, **grid(tmp_path, hs=np.nan))


def test_a_copernicus_grid_gives_its_wave_height(shared, tmp_path):
    keys = {"weather": shared / "user-files/hindcast/copernicus_baltic_grid.nc", "simulate": 0}
    (found,) = sail(
        tmp_path, [(54.733, 13.743), (54.753, 13.743)], departure="2023-07-20T10:00:00Z", **keys
    ).departures
    assert found["track"][0]["hs_m"] == pytest.approx(0.5918, abs=0.003)


def test_a_timetable_on_users_series(shared, tmp_path):
    timetable = {"first_day": "2017-03-13", "last_day": "2017-03-14", "hours_utc": [9, 21]}
    keys = {"weather": shared / "user-files/hindcast/NORA3_SULA.nc", "simulate": 1, "speeds_kn": []}
    keys["free_running"] = False  # Running free, the launch broaches on every one of these days.
    limit = [{"point": "seat", "quantity": "acc_z", "max": 1.2}]
    keys["points"] = [(50, 0), (50.02, 0)]
    found = sail(
        tmp_path, departure=None, timetable=timetable, criteria=[], limit=limit, **keys
    ).to_dict()
    storm = found["departures"][-1]
    assert (storm["status"], storm["worst_leg"]["hs_m"]) == (
        "cancelled",
        pytest.approx(9.567, rel=0.01),
    )
    assert 0 < found["summary"]["sailed_percent"] < 100
    assert len(found["simulated_in_full"]) == 1


def test_a_planing_boat_burns_in_waves_what_a_run_does(tmp_path):
    boat = write_toml(tmp_path / "runabout.toml", runabout())
    keys = {"vessel": boat, "speed_kn": 30, "speeds_kn": [30], "simulate": 0, "domain": "frequency"}
    calm = sail(tmp_path, **keys).departures[0]["track"][0]["fuel_kg_h"]
    rough = sail(tmp_path, **keys, leg=NORTHERLY).departures[0]["track"][0]
    sea = {"hs_m": 0.8, "tp_s": 6, "heading_deg": 180}
    run = simulate(tmp_path, boat, speed_kn=30, sea=sea, duration_s=600)
    assert rough["fuel_kg_h"] - calm == pytest.approx(run.propulsion["fuel_kg_h"] - calm, rel=0.1)


def test_a_planing_boat_meets_the_ripples_that_it_does_in_a_run(tmp_path):
    """Overtaken at speed, they give much of the water's velocity at the keel, and so the slams."""
    sea, keys = {"hs_m": 0.2, "tp_s": 3.5}, {"speed_kn": 30, "criteria": []}
    keys["free_running"] = False  # so that the limit below governs
    keys["limit"] = [{"point": "slam", "quantity": "relative_velocity", "max": 9}]
    run = simulate(tmp_path, runabout(), sea=sea | {"heading_deg": 30}, duration_s=200, **keys)
    keys |= {"vessel": write_toml(tmp_path / "runabout.toml", runabout()), "comfort": []}
    (found,) = sail(tmp_path, leg=[sea | {"from_deg": 150}], simulate=0, **keys).departures
    expected = run.assessment.criteria[0].utilisation
    assert found["worst_leg"]["utilisation"] == pytest.approx(expected, rel=0.08)

"""Logged tracks: several ships, any order, bad fixes, berths and gaps."""

import numpy as np
import pytest
from pyproj import Geod

import hsmv_sim
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.routes.route_file import read_route

EARTH = Geod(ellps="WGS84")
NORTHWARD = [(50 + n / 150, 0.0) for n in range(31)]  # 24 kn, with a fix each minute
MILES = EARTH.inv(0, 50, 0, 50.2)[2] / 1852


def log(folder, places, seconds=None, head="time,lat,lon", first=lambda n: ""):
    seconds = 60 * np.arange(len(places)) if seconds is None else seconds
    times = [np.datetime64("2024-01-15T08:00:00") + int(own) for own in seconds]
    rows = [f"{first(n)}{times[n]},{y},{x}" for n, (y, x) in enumerate(places)]
    (path := folder / "log.csv").write_text("\n".join([head, *rows]))
    return path


@pytest.mark.parametrize(
    ("name", "count", "miles", "said"),
    [
        ("ais_newest_first.csv", 5, 40.23, "order of their times"),
        ("ais_jump.csv", 5, 40.23, "1 of 6 fixes is left out for jumping"),
        ("ais_91_181.csv", 5, 40.23, "1 of 6 fixes is left out for want of a position"),
        ("garmin_shaping_points.gpx", 4, 61.17, ""),
        ("route.kml", 5, 40.23, ""),
        ("route_points.geojson", 5, 40.23, ""),
        ("waypoints_empty_track.gpx", 5, 40.23, "waypoints are joined"),
        ("short_headings.csv", 5, 40.23, ""),
    ],
)
def test_users_files_cross_the_kattegat(shared, name, count, miles, said):
    found = hsmv_sim.inspect(shared / "failing/files" / name)
    assert (found.waypoints, found.from_deg, found.to_deg) == (count, [57.7, 11.7], [57.44, 10.56])
    assert found.distance_nmi == pytest.approx(miles, abs=0.005)
    messages = found.notes + found.warnings
    assert len(messages) == bool(said) and said in "".join(messages)


def test_two_ships_are_two_routes(shared):
    found = hsmv_sim.inspect(path := shared / "failing/files/ais_two_ships.csv")
    assert [own["distance_nmi"] for own in found.routes] == pytest.approx([40.23, 46.48], abs=0.005)
    assert "Choose one" in found.warnings[0]
    assert hsmv_sim.inspect(path, route_name="999000002").from_deg == [57.1, 12.1]


@pytest.mark.parametrize("heading", ["MMSI", "IMO number", "Call sign", "Ship", "Name", "track_id"])
def test_ships_are_told_apart_by_any_of_their_names(tmp_path, heading):
    places = [own for y, x in NORTHWARD for own in ((y, x), (y, x + 0.001))]
    path = log(tmp_path, places, None, f"{heading},time,lat,lon", lambda n: f"{2 - n % 2},")
    assert [own["waypoints"] for own in hsmv_sim.inspect(path).routes] == [31, 31]
    assert read_route(path, "1").waypoints[0].longitude == 0.001  # its name, not its number


def test_mixed_ships_are_refused_until_the_map_names_their_column(tmp_path):
    places = [own for y, x in NORTHWARD for own in ((y, x), (y, x + 1))]
    path = log(tmp_path, places, None, "Hull,time,lat,lon", lambda n: "ab"[n % 2] + ",")
    with pytest.raises(hsmv_sim.InputError, match=r'route_map = \{ ship = "NAME" \}'):
        hsmv_sim.inspect(path)
    route = read_route(path, "a", ColumnMap({"ship": "Hull"}))
    assert route.length / 1852 == pytest.approx(MILES)


@pytest.mark.parametrize(
    ("bad", "place"),
    [
        ([0], (51, 1)),
        ([0, 1, 2], (50.0, 0.1)),
        ([30], (50.2, 0.1)),
        ([10, 11, 12, 13, 14], (-20, 100)),
        ([10], (50.067, 0.025)),  # a mile aside, at 60 kn out and back
        ([0, 7, 30], (0, 0)),
        ([0, 7], (91, 0)),
        ([7], (50.05, 181)),
    ],
)
def test_bad_fixes_go_and_all_good_ones_stay(tmp_path, bad, place):
    path = log(tmp_path, [place if n in bad else own for n, own in enumerate(NORTHWARD)])
    kept = [(point.latitude, point.longitude) for point in read_route(path, None).waypoints]
    assert kept == [own for n, own in enumerate(NORTHWARD) if n not in bad]
    found = hsmv_sim.inspect(path)
    assert f"{len(bad)} of 31 fixes" in (found.notes + found.warnings)[0]


def test_a_sprint_after_idling_is_no_jump(tmp_path):
    knots = [4] * 40 + [95] * 6 + [4] * 5
    places = [(50 + miles / 60, 0) for miles in np.cumsum(knots) / 60]
    found = hsmv_sim.inspect(log(tmp_path, places))
    assert (found.waypoints, found.warnings) == (len(knots), [])


def test_a_track_across_the_date_line_keeps_its_longitude_181(tmp_path):
    path = log(tmp_path, [(-17, east) for east in (179, 180, 181, 182)], 3 * 3600 * np.arange(4))
    assert hsmv_sim.inspect(path).waypoints == 4


def test_jitter_at_a_berth_adds_no_distance(tmp_path):
    berth = np.random.default_rng(1).normal(NORTHWARD[15], 1e-4, (600, 2))  # 11 m and 7 m
    found = hsmv_sim.inspect(log(tmp_path, [*NORTHWARD[:15], *berth, *NORTHWARD[16:]]))
    assert (found.waypoints, found.distance_nmi) == (31, pytest.approx(MILES, abs=1e-3))
    assert "lay still, for 10 h" in found.notes[0]


def test_a_gap_is_named(tmp_path):
    kept = [*range(8), *range(28, 31)]
    found = hsmv_sim.inspect(log(tmp_path, [NORTHWARD[n] for n in kept], 120 * np.array(kept)))
    assert "no fix for 0.7 h and 8.41 nmi" in found.warnings[0]


def test_a_clock_that_is_set_back_does_not_shuffle_the_track(tmp_path):
    seconds = 240 * np.arange(31) - 3500 * (np.arange(31) > 15)
    found = hsmv_sim.inspect(log(tmp_path, NORTHWARD, seconds))
    assert (found.waypoints, found.distance_nmi) == (31, pytest.approx(MILES))
    assert "times go back" in found.warnings[0]


def test_a_clock_without_a_date_passes_midnight(tmp_path):
    rows = [
        f"{(1425 + n) // 60 % 24}:{(45 + n) % 60:02},{y},{x}" for n, (y, x) in enumerate(NORTHWARD)
    ]
    (path := tmp_path / "log.csv").write_text("\n".join(["Time,Lat,Lon", *rows[::-1]]))
    found = hsmv_sim.inspect(path)
    assert (found.from_deg, found.distance_nmi) == ([50, 0], pytest.approx(MILES))


@pytest.mark.parametrize("named", [True, False])
def test_the_times_at_which_waypoints_were_drawn_drop_and_move_none(tmp_path, named):
    head, seconds = "name," * named + "time,lat,lon", [0, 4000, 4001, 900, 8000, 2000, 9000]
    path = log(tmp_path, NORTHWARD[::5], seconds, head, lambda n: f"{n:03}," * named)
    found = hsmv_sim.inspect(path)
    assert (found.waypoints, found.distance_nmi) == (7, pytest.approx(MILES))


def test_the_map_keeps_every_fix(tmp_path):
    path = log(tmp_path, [(51, 1), *NORTHWARD])
    assert len(read_route(path, None, ColumnMap({"time": "none"})).waypoints) == 32


def test_a_second_ship_that_reports_seldom_is_not_taken_for_stray_fixes(tmp_path):
    places = [(y, x + (n % 5 == 2)) for n, (y, x) in enumerate(NORTHWARD)]
    with pytest.raises(hsmv_sim.InputError, match="several vessels"):
        hsmv_sim.inspect(log(tmp_path, places))

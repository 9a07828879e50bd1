"""Routes: users' files, the two kinds of leg, and the date line."""

import json
import math

import pytest

import hsmv_sim
from hsmv_sim.formats.routes.route_file import read_route
from hsmv_sim.sea.route import Route, Waypoint

NEW_YORK = [10.691, 8.369, 30.938, 10.558, 15.659, 16.431, 1.710, 3.208, 4.207]


@pytest.mark.parametrize(
    ("name", "count", "miles", "course"),
    [
        ("NCA_Bergen_Skudefjorden_In.rtz", 48, 91.143, 4.4),
        ("opencpn_passage.gpx", 7, 344.414, 212.0),
        ("passage_schedule.csv", 7, 344.414, 212.0),
    ],
)
def test_real_routes_give_their_known_length_and_course(shared, name, count, miles, course):
    found = hsmv_sim.inspect(shared / "user-files/routes" / name)
    assert (found.kind, found.waypoints) == ("route", count)
    assert found.distance_nmi == pytest.approx(miles, abs=2e-3)
    assert found.first_course_deg == pytest.approx(course, abs=0.06)


def test_a_file_with_several_routes_asks_which(shared):
    path = shared / "user-files/routes/nyc_ferry_routes.geojson"
    lengths = [route["distance_nmi"] for route in hsmv_sim.inspect(path).routes]
    assert sorted(lengths) == pytest.approx(sorted(NEW_YORK), abs=1e-3)
    with pytest.raises(hsmv_sim.InputError, match=r"'Rockaway'.*route_name"):
        read_route(path, None)
    route = read_route(path, "Rockaway")
    assert sum(each.length for each in route.stretches(1e4)) == pytest.approx(
        16.431 * 1852, rel=1e-4
    )


def test_a_rhumb_line_along_a_parallel_crosses_the_date_line():
    radius = 6378137 * 0.5 / math.sqrt(1 - 0.00669438 * 0.75)
    rhumb, circle = (
        Route("", (Waypoint(60, 170, rhumb=r), Waypoint(60, -170))) for r in (True, False)
    )
    assert rhumb.length == pytest.approx(radius * math.radians(20), rel=1e-6)
    assert [each.course for each in rhumb.stretches(3e5)] == pytest.approx([90] * 4, abs=0.01)
    assert circle.length / rhumb.length == pytest.approx(
        2 * math.asin(0.5 * math.sin(math.radians(10))) / math.radians(10), rel=1e-4
    )


@pytest.mark.parametrize(
    "text",
    [
        "Lat;Lon\n-33,5;179,75\n-34,25;-179,5\n",
        "name,latitude,longitude\nA,33°30'S,179°45'00\"E\nB,S34 15.0,W179 30.0\n",
        '<gpx><trk><trkseg><trkpt lat="-33.5" lon="179.75"/><trkpt lat="-34.25" '
        'lon="-179.5"/></trkseg></trk></gpx>',
        json.dumps({"type": "LineString", "coordinates": [[179.75, -33.5], [-179.5, -34.25]]}),
    ],
)
def test_positions_in_any_spelling(tmp_path, text):
    (path := tmp_path / "route.txt").write_text(text, encoding="utf-8-sig")
    found = [(point.latitude, point.longitude) for point in read_route(path, None).waypoints]
    assert found == [(-33.5, 179.75), (-34.25, -179.5)]


@pytest.mark.parametrize("title", ["# A route. Not for navigation.", "Acceleration trials"])
def test_a_title_does_not_make_a_route_a_record(tmp_path, title):
    (tmp_path / "route.csv").write_text(f"{title}\nname,latitude,longitude\nA,0,0\nB,0,1\n")
    found = hsmv_sim.inspect(tmp_path / "route.csv")
    assert (found.kind, found.distance_nmi) == ("route", pytest.approx(111_319.49 / 1852))

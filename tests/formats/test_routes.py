"""Routes: users' files, the two kinds of leg, and the date line."""

import json
import math

import pytest
from pyproj import Geod
from voyage_samples import voyage_file

import hsmv_sim
from hsmv_sim.formats.routes.route_file import read_route
from hsmv_sim.formats.toml.document import document_of
from hsmv_sim.formats.toml.overrides import Overrides
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.sea.route import Route, Waypoint
from hsmv_sim.voyages.itinerary import route_of, scheduled_s, stretches_of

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


def table(folder, text):
    (path := folder / "route.csv").write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    "text",
    [
        "lon,lat\n359.5,-0.5\n358.75,-1.25\n",
        "Lat,N/S,Lon,E/W\n0.5,S,0.5,W\n1.25,South,1.25,West\n",
        "Lat (°S),Lon (°W)\n0.5,0.5\n1.25,1.25\n",
        "Lat,Lon\n0030.000S,00030.000W\n0115.000S,00115.000W\n",
        "Lat (ddmm),Lon (ddmm)\n-30,-30\n-115,-115\n",
        "Latitude,,Longitude,\ndeg,min,deg,min\n-0,30,-0,30\n-1,15,-1,15\n",
        "Name,Lat,Lon,Sailing\nA,S0 30.0,W0 30.0,GC\nB,S1 15.0,W1 15.0,GC\n",
        f"lat_rad,lon_rad\n{-math.pi / 360},{-math.pi / 360}\n{-math.pi / 144},{-math.pi / 144}\n",
    ],
)
def test_positions_south_and_west_of_zero_keep_their_sign(tmp_path, text):
    points = read_route(table(tmp_path, text), None).waypoints
    found = [own for p in points for own in (p.latitude, math.remainder(p.longitude, 360))]
    assert found == pytest.approx([-0.5, -0.5, -1.25, -1.25])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lat,lon\n1.00706,0.20420\n1.00252,0.18431\n", 'latitude = "in rad"'),
        ("lat,lon\n5742.0,1142.0\n5726.4,1033.6\n", r"line 2.*add \(ddmm\)"),
        ("lat,lon\n6399000,661000\n6367000,593600\n", "are not degrees"),
        ("lat,lon\n151.2,-33.9\n151.3,-33.8\n", "which is which"),
        ("lat,a,lon,b\n57,42,11,42\n57,26,10,33\n", "'a' may hold their minutes"),
        ("name,lat,lon\nA,57.7,11.7\nB,0,0\nC,57.4,10.5\n", "waypoint 2 is at latitude 0"),
        ("lat,lon,depth\n57.7,11.7,-12\n57.4,10.5,-9\n", "line 2: the water depth is negative"),
        ("lat,lon\n57.7,11.7\n576,11\n57.5,11\n57.4,10.5\n", "point 2 is at latitude 576"),
        ("Y,X\n57.7,11.7\n57.4,10.5\n", "it has 'Y', 'X'.*route_map"),
    ],
)
def test_doubtful_tables_are_refused_with_the_cure(tmp_path, text, cause):
    with pytest.raises(hsmv_sim.InputError, match=cause):
        read_route(table(tmp_path, text), None)


def test_the_map_names_columns_and_units_for_inspect_and_for_a_voyage(tmp_path):
    path = table(tmp_path, "Y,X,Sounding,Cap,Remark\n50,0,10,18.52,a\n50.1,0,,,b\n")
    path = path.rename(tmp_path / "own.csv")
    entries = {"latitude": "Y", "longitude": "2", "depth": "Sounding in fathom"}
    entries["speed_limit"] = "Cap in km/h"
    found = hsmv_sim.inspect(path, map=entries)
    assert (found.read_as["longitude"], found.units["depth"]) == ("X", "fathom")
    assert (found.passed_over, found.least_depth_m) == (["Remark"], pytest.approx(18.288))
    first = itinerary(tmp_path, route=path.name, route_map=entries)[1][0]
    assert (first.speed_limit_kn, first.depth_m) == pytest.approx((10, 18.288))


def itinerary(folder, **keys):
    """The spec of a voyage at 20 kn, and its stretches."""
    document = document_of(voyage_file(folder, speed_kn=20, **keys), "voyage")
    spec = Overrides(None, VoyageSpec).read(document, VoyageSpec)
    return spec, stretches_of(spec, document, route_of(spec, document))


@pytest.mark.parametrize("name", ["stay.rtz", "stay.rtzp"])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_voyage_keeps_the_stay_and_the_speed_of_a_schedule(shared, tmp_path, name, reverse):
    path = shared / "failing/files" / name
    found = hsmv_sim.inspect(path)
    assert found.stops == [{"first": 2, "stop_min": 120}]
    assert found.speed_limits == [{"first": 1, "last": 1, "speed_limit_kn": 8}]
    slow, fast = Geod(ellps="WGS84").line_lengths([11.7, 11.2, 10.56], [57.7, 57.6, 57.44])
    spec, stretches = itinerary(tmp_path, route=str(path), reverse=reverse)
    hours = (slow / 8 + fast / 20) / 1852 + 2
    assert scheduled_s(spec, stretches) / 3600 == pytest.approx(hours, rel=1e-4)  # rhumb lines
    (stop,) = (own for own in stretches if own.stop_s)
    assert stop.start == pytest.approx(fast if reverse else slow, rel=1e-4)


def test_a_typed_schedule_overrides_a_calculated_one_and_yields_to_speed_max(tmp_path):
    points = "".join(
        f'<waypoint id="{n}"><position lat="5{n}" lon="0"/><leg speedMax="12"/></waypoint>'
        for n in (1, 2, 3)
    )
    (path := tmp_path / "plan.rtz").write_text(
        f"<route><waypoints>{points}</waypoints><schedules><schedule>"
        '<manual><sheduleElement waypointId="2" speed="8" stay="01.02.30"/></manual><calculated>'
        '<sheduleElement waypointId="2" speed="9"/><sheduleElement waypointId="3" speed="30"/>'
        "</calculated></schedule></schedules></route>"
    )
    found = [(p.speed_limit_kn, p.stop_min) for p in read_route(path, None).waypoints]
    assert found == [(8, 0), (12, 26.5 * 60), (None, 0)]


def test_a_projected_line_is_converted(tmp_path):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    line = [[0, 0], [6378137 * math.radians(1), 6378137 * math.asinh(math.tan(math.radians(2)))]]
    path = tmp_path / "line.geojson"
    path.write_text(json.dumps({"type": "LineString", "crs": crs, "coordinates": line}))
    assert hsmv_sim.inspect(path).to_deg == pytest.approx([2, 1])


@pytest.mark.parametrize("names", ["Port,Buoy,Buoy,Port", "Start,WP,WP,WP", "A,,,B"])
def test_waypoints_with_the_same_name_are_no_ship(tmp_path, names):
    rows = "".join(f"{name},5{n},0\n" for n, name in enumerate(names.split(",")))
    assert hsmv_sim.inspect(table(tmp_path, f"Name,Lat,Lon\n{rows}")).waypoints == 4


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Lat,Lon,Depth (brasses)\n50,0,3\n51,0,3\n", "no known unit"),
        ("Name,Lat,Lon\nA,50,0\n#4,50.5,1\nB,51,0\n", "line 3: a position is passed over"),
    ],
)
def test_what_may_belong_to_the_route_is_not_passed_over_in_silence(tmp_path, text, doubt):
    (warning,) = hsmv_sim.inspect(table(tmp_path, text)).warnings
    assert doubt in warning

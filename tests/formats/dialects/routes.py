"""One known route, in the dialects of AIS services, plotters, phones, maps and spreadsheets."""

import csv
import gzip
import io
import json
import math
import zipfile
from datetime import UTC, datetime, timedelta, timezone
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from pyproj import Geod, Transformer

import hsmv_sim

CAUSES = (
    "may be in radians|are not degrees|Give degrees on WGS 84|cannot be reached from the others"
    "|coordinate system that is not known|may mean 18288"
)

EARTH = Geod(ellps="WGS84")
# Off the River Plate, so that a lost sign shows in both coordinates.
CORNERS = [(-34.6, -58.3), (-34.65, -58.05), (-34.8, -57.6), (-35.0, -56.9), (-34.925, -56.25)]
MILES = EARTH.line_length(*np.array(CORNERS).T[::-1]) / 1852
PORTS = ["Buenos Aires", "Km 12, buoy", "Ortiz Bank", "Práctico", "Montevideo"]
MMSI, SHIP = "770576100", "RIO VELOZ"
LIMIT_KN, DEPTH_M, STOP_MIN = 10.0, 18.288, 90.0  # on leg 2, on leg 3 and before leg 4


def pick(rng, *options):
    return options[rng.integers(len(options))]


def write(rng: np.random.Generator, folder: Path) -> Path:
    """Write the route. A file whose name starts with "plan" also has a limit and a stop."""
    writers = [_ais] * 5 + [_log] * 2 + [_waypoints] * 5 + [_gpx, _geojson, _kml] * 2 + [_rtz]
    name, text = pick(rng, *writers)(rng)
    encodings = ["utf-8", "utf-8-sig"] + ["utf-16", "cp1252"] * name.endswith("csv")
    content = text.replace("\n", pick(rng, "\n", "\r\n")).encode(pick(rng, *encodings))
    path, packing = folder / name, rng.random()
    if packing < 0.1:
        (path := folder / f"{name}.gz").write_bytes(gzip.compress(content))
    elif packing < 0.25:
        path = path.with_suffix({".kml": ".kmz", ".rtz": ".rtzp"}.get(path.suffix, ".zip"))
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, content)
            if rng.random() < 0.5:
                archive.writestr("files/icon.png", b"\x89PNG\r\n\x1a\n" + bytes(40))
    else:
        path.write_bytes(content)
    return path


def check(path: Path) -> None:
    found = hsmv_sim.inspect(path)
    assert found.kind == "route"
    if found.distance_nmi is None:
        (name,) = (own["name"] for own in found.routes if {MMSI, "RIO"} & {*own["name"].split()})
        found = hsmv_sim.inspect(path, route_name=name)
    # A ship at her berth is known to within her jitter, which is 15 m (0.008 nmi) at each end.
    for end, (latitude, longitude) in ((found.from_deg, CORNERS[0]), (found.to_deg, CORNERS[-1])):
        assert EARTH.inv(end[1], end[0], longitude, latitude)[2] < 30
    # Rhumb lines are longer than the geodesics by less than 0.001 nmi.
    assert found.distance_nmi == pytest.approx(MILES, abs=0.03)
    if path.name.startswith("plan"):
        limit = {"first": 2, "last": 2, "speed_limit_kn": pytest.approx(LIMIT_KN, rel=1e-4)}
        assert found.fields.get("speed_limits") == [limit]
        assert found.fields.get("stops") == [{"first": 4, "stop_min": pytest.approx(STOP_MIN)}]
        if "rtz" not in path.name:
            assert found.fields.get("least_depth_m") == pytest.approx(DEPTH_M)
    else:
        assert not {"speed_limits", "stops", "least_depth_m"} & found.fields.keys()


def _sail(rng, faults=True, shift=0.0):
    """A log of the passage, as (time, latitude, longitude), with the faults of real ones."""
    speed, count = rng.uniform(8, 50) * 1852 / 3600, int(rng.integers(4, 12))
    places = [CORNERS[0]]
    for start, end in pairwise(CORNERS):
        places += [own[::-1] for own in EARTH.npts(*start[::-1], *end[::-1], count)] + [end]
    steps = [EARTH.inv(*a[::-1], *b[::-1])[2] / speed for a, b in pairwise(places)]
    log = [(t, *place) for t, place in zip(np.cumsum([0, *steps]), places, strict=True)]
    inner = [n for n in range(len(log)) if n % (count + 1)]  # those that are not corners
    if faults and rng.random() < 0.2:  # out of range of the shore
        del log[inner[count] : inner[2 * count - 1]]
    good = list(log)
    if faults and rng.random() < 0.4:  # at the berth, before and after
        for (time, north, east), sense in ((good[0], -1), (good[-1], 1)):
            for n in range(1, 12):
                lon, lat, _ = EARTH.fwd(east, north, rng.uniform(0, 360), rng.uniform(0, 15))
                log.append((time + sense * 180 * n, lat, lon))
        log.sort()
    for _ in range(rng.integers(3) if faults else 0):
        time = pick(rng, log[0][0] - 60, log[-1][0] + 30, *(own[0] + 20 for own in good[3:-3:7]))
        far = -34.8 + pick(rng, -1, 1) * rng.uniform(1.5, 20), rng.uniform(-70, -40)
        place = pick(rng, (91, 181), (0, 0), far, far)
        log = sorted(log + [(time + 5 * n, *place) for n in range(rng.integers(1, 4))])
    if faults and rng.random() < 0.3:  # heard by two stations
        log = sorted(log + log[::4])
    start = datetime(2023, int(rng.integers(1, 13)), int(rng.integers(1, 28)), tzinfo=UTC)
    start += timedelta(hours=int(rng.integers(24)))
    return [
        (start + timedelta(seconds=round(t)), round(lat + shift, 6), round(lon, 6))
        for t, lat, lon in log
    ]


def _disordered(rng, rows):
    return pick(rng, rows, rows, rows[::-1], [rows[n] for n in rng.permutation(len(rows))])


def _csv(rng, rows, separator=None):
    separator = separator or pick(rng, ",", ",", ";", "\t")
    comma, out = separator == ";" and rng.random() < 0.5, io.StringIO()
    quoting = pick(rng, csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    csv.writer(out, delimiter=separator, lineterminator="\n", quoting=quoting).writerows(
        [str(c).replace(".", ",") if comma and isinstance(c, float) else c for c in row]
        for row in rows
    )
    return out.getvalue()


_ISO, _PLAIN = "{t:%Y-%m-%dT%H:%M:%S}", "{t:%Y-%m-%d %H:%M:%S}"
_SERVICES = [
    (  # MarineCadastre, in its older and its newer layout
        "MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,IMO,CallSign,VesselType,Status,"
        "Length,Width,Draft,Cargo,TransceiverClass",
        f"{{id}},{_ISO},{{y}},{{x}},21.3,104.0,511,{{name}},IMO0000000,,40,0,99,26,3.0,,A",
    ),
    (
        "mmsi,base_date_time,longitude,latitude,sog,cog,heading,vessel_name,imo,call_sign,draft",
        f"{{id}},{_PLAIN},{{x}},{{y}},21.3,104.0,,{{name}},,CX{{id:.4}},3.0",
    ),
    (  # the Danish Maritime Authority
        "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,"
        "Heading,IMO,Callsign,Name,Ship type,Cargo type,Width,Length,Type of position fixing "
        "device,Draught,Destination,ETA,Data source type,A,B,C,D",
        "{t:%d/%m/%Y %H:%M:%S},Class A,{id},{y},{x},Under way using engine,0.0,21.3,104.0,104,"
        "Unknown,Unknown,{sometimes},HSC,,,,GPS,,Unknown,01/01/2024 10:00:00,AIS,,,,",
    ),
    (  # MarineTraffic's API
        "MMSI,IMO,STATUS,SPEED,LON,LAT,COURSE,HEADING,TIMESTAMP,SHIP_ID",
        f"{{id}},0,0,213,{{x}},{{y}},104,104,{_ISO},{{id:.6}}",
    ),
    (  # Kystverket
        "mmsi,imo_nr,length,date_time_utc,lon,lat,sog,cog,true_heading,nav_status,message_nr",
        f"{{id}},0,99,{_PLAIN},{{x}},{{y}},21.3,104.0,104,0,1",
    ),
    ("mmsi,msgtime,latitude,longitude,name", f"{{id}},{_ISO}+00:00,{{y}},{{x}},{{name}}"),
    ("sourcemmsi,speedoverground,lon,lat,t", "{id},21.3,{x},{y},{unix}"),
    ("Time,MMSI,Latitude_degrees,Longitude_degrees", f"{_PLAIN}.000,{{id}},{{y}},{{x}}"),
    ("Vessel Name,Date,Time (UTC),Lat,Long", "{name},{t:%d.%m.%Y},{t:%H:%M:%S},{y},{x}"),
    ("Name,Position time,Latitude,Longitude", "{name},{t:%m/%d/%Y %I:%M:%S %p},{y},{x}"),
    ("trip_id,timestamp,lng,lat", "{id},{unix}000,{x},{y}"),
    ("id,time,lat,lon", f"{{id}},{_PLAIN},{{y}},{{x}}"),
]
_LOGGERS = [
    ("Timestamp,Source,Speed,Course,Latitude,Longitude", f"{_PLAIN},Terr-AIS,25,250,{{y}},{{x}}"),
    ("time,lat,lon,elevation,accuracy,bearing,speed", f"{_ISO}.000Z,{{y}},{{x}},1.0,4.0,104,11"),
    ("No,Latitude,Longitude,Altitude,Date,Time", "{n},{y},{x},2.0,{t:%Y/%m/%d},{t:%H:%M:%S}"),
    ("time,seconds_elapsed,altitude,longitude,latitude", "{unix}000000000,{s},2.0,{x},{y}"),
    ("Time (s),Latitude (°),Longitude (°),Height (m),Velocity (m/s)", "{s},{y},{x},2.0,11.0"),
    ("ID,Local time,GPS Latitude,GPS Longitude", "{n},{local},{y},{x}"),
    ("name,time,lat,lon", f"TP{{n:04}},{_ISO}Z,{{y}},{{x}}"),
]


def _rows(rng, layout, ships):
    fixes = [
        (*fix, number, name)
        for n, (number, name) in enumerate(ships)
        for fix in _sail(rng, faults=n == 0, shift=-0.9 * n)
    ]
    start, zone = fixes[0][0], timezone(timedelta(hours=int(rng.integers(-11, 12))))
    starts = {number: t for t, *_, number, _ in reversed(fixes)}
    fixes = sorted((t - starts[number] + start, y, x, number, s) for t, y, x, number, s in fixes)
    lines = [
        layout[1].format(
            t=t, y=y, x=x, id=number, name=name, n=n, unix=int(t.timestamp()),
            s=(t - start).total_seconds(), sometimes=name * (n % 3 == 0),
            local=t.astimezone(zone).isoformat(),
        )
        for n, (t, y, x, number, name) in enumerate(fixes, 1)
    ]  # fmt: skip
    return _csv(rng, [line.split(",") for line in (layout[0], *_disordered(rng, lines))])


def _ais(rng):
    ships = [(MMSI, SHIP), ("701000871", "DELTA II"), ("235090000", "ALBA")]
    return "ais.csv", _rows(rng, pick(rng, *_SERVICES), ships[: rng.integers(1, 4)])


def _log(rng):
    mixed = rng.random() < 0.05  # two boats, with nothing to tell them apart
    layout = pick(rng, *_LOGGERS)
    return "log.csv", _rows(rng, layout, [(MMSI, SHIP), ("1", "B")][: 1 + mixed])


def _angle(style, value, sides, name):
    """The headings and the cells of one coordinate."""
    side, width = sides[value < 0], 2 + (sides == "EW")
    d, m = divmod(round(abs(value) * 60, 6), 60)
    d, packed = int(d), f"{int(d):0{width}}{m:07.4f}"
    return {
        "decimal": {name: value},
        "stated": {f"{name} [deg]": value},
        "east": {name: value % 360 if sides == "EW" else value},
        "letter": {name: f"{abs(value)}{side}"},
        "heading": {f"{name} (°{side})": abs(value)},
        "minutes": {name: f"{d:0{width}}° {m:06.3f}' {side}"},
        "leading": {name: f"{side}{d} {m:.3f}"},
        "dashed": {name: f"{d:0{width}}-{m:05.2f}{side}"},
        "chart": {name: f"{d}°{int(m):02}'.{round(m % 1 * 10)}{side}"},
        "seconds": {name: f"{d}°{int(m):02}'{m % 1 * 60:04.1f}\"{side}"},
        "signed": {name: f"-{d} {m:.3f}"},
        "hemisphere": {name: abs(value), "/".join(sides): side},
        "split": {f"{name} deg": d, f"{name} min": m, f"{name} hem": side},
        "nmea": {name: packed, f"{name}_dir": side},
        "nmea letter": {name: packed + side},
        "radians": {f"{name} (rad)": math.radians(value)},
        # The file does not settle these three.
        "bare radians": {name: math.radians(value)},
        "bare nmea": {name: -float(packed)},
        "scaled": {name: round(value * 1e7)},
    }[style]


def _waypoints(rng):
    styles = "decimal,stated,east,letter,heading,minutes,leading,dashed,chart,seconds,signed"
    styles += ",hemisphere,split,nmea,nmea letter,radians"
    style = pick(rng, *styles.split(",") * 2, "bare radians", "bare nmea", "scaled")
    names = pick(
        rng, ("Latitude", "Longitude"), ("lat", "lon"), ("LAT", "LONG"), ("Breite", "Länge"),
        ("Latitud", "Longitud"), ("wp_lat", "wp_lon"),
    )  # fmt: skip
    title = pick(rng, "Name", "Waypoint", "WP Name", "WPT", None)
    conditions = {}
    if is_plan := rng.random() < 0.5:
        for leg, (heading, value) in enumerate(
            (
                pick(rng, ("Speed limit (km/h)", 18.52), ("max_speed_kn", 10), ("Speed limit", 10),
                     ("Max speed [mph]", 11.5078), ("speed_limit_m_s", 5.14444)),
                pick(rng, ("Depth (ft)", 60), ("Water depth, fathoms", 10), ("depth_m", 18.288)),
                pick(rng, ("Stop (h)", 1.5), ("stop_min", 90), ("Stay", "01:30"),
                     ("Dwell time (s)", 5400), ("stop_hours", 1.5)),
            ),
            start=1,
        ):  # fmt: skip
            conditions[heading] = [value if n == leg else "" for n in range(5)]
    decoys = {
        "Safety depth (m)": [5.0] * 5,
        "Distance (nm)": [0.0, 12.7, 24.0, 36.5, 32.4],
        "Course": [104, 112, 109, 82, ""],
        "XTD port (m)": [185] * 5,
        "ETA": [f"2023-03-14 {8 + n:02}:00" for n in range(5)],
        "Wind": ["N", "S", "N", "N", "S"],
    }
    if title:  # when each was drawn
        decoys["Time"] = [f"2023-03-01T10:{m:02}:00Z" for m in rng.integers(60, size=5)]
    conditions |= {key: own for key, own in decoys.items() if rng.random() < 0.3}
    labels = pick(rng, PORTS, [f"WP{n:03}" for n in range(5)], list("ABCDE"), [1, 2, 3, 4, 5])
    sense, rows = pick(rng, 1, 1, -1), []
    for n, corner in enumerate(CORNERS):
        parts = [_angle(style, *own) for own in zip(corner, ("NS", "EW"), names, strict=True)]
        first, second = parts[::sense]
        others = {key: own[n] for key, own in conditions.items()}
        rows.append(({title: labels[n]} if title else {}) | first | second | others)
    above = pick(rng, [], [], [["Passage plan"], []], [["# Not for navigation"]])
    text = _csv(rng, [*above, list(rows[0]), *(row.values() for row in rows)])
    return "plan.csv" if is_plan else "route.csv", text


def _stamp(time):
    return f"{time:%Y-%m-%dT%H:%M:%SZ}"


def _gpx(rng):
    def points(tag, log, inner=lambda n: ""):
        return "\n".join(
            f'<{tag} lat="{y}" lon="{x}"><time>{_stamp(t)}</time>{inner(n)}</{tag}>'
            for n, (t, y, x) in enumerate(log)
        )

    now = datetime(2023, 3, 1)
    drawn = [(now + timedelta(seconds=int(rng.integers(900))), *own) for own in CORNERS]
    converted = [(now + timedelta(seconds=n), *own) for n, own in enumerate(CORNERS)]
    log = _disordered(rng, _sail(rng))
    shaping = "".join(f'<x:rpt lat="{y}" lon="{x}"/>' for y, x in CORNERS[1:-1])
    shaping = f"<extensions><x:RoutePointExtension>{shaping}</x:RoutePointExtension></extensions>"
    halves = (f"<trkseg>{points('trkpt', own)}</trkseg>" for own in (log[:9], log[9:]))
    track = f"<trk><name>{SHIP}</name>{''.join(halves)}</trk>"
    body = pick(
        rng,
        f"<rte>{points('rtept', drawn)}</rte>",
        f"<rte>{points('rtept', drawn[::4], lambda n: shaping * (n == 0))}</rte>",
        points("wpt", drawn) + pick(rng, "", "<trk><trkseg/></trk>", "<rte/>"),
        f"<trk><trkseg>{points('trkpt', converted)}</trkseg></trk>",
        track,
        points("wpt", drawn[1:3]) + track,
        f"<rte><name>Back</name>{points('rtept', drawn[::-1])}</rte>{track}",
    )
    space = pick(rng, "1/0", "1/1")
    return "route.gpx", (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<gpx xmlns="http://www.topografix.com/GPX/{space}'
        f'" xmlns:x="http://www.garmin.com/xmlschemas/GpxExtensions/v3">\n{body}</gpx>'
    )


def _geojson(rng):
    def feature(kind, coordinates, **properties):
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "properties": properties, "geometry": geometry}

    line, log, head = [[x, y] for y, x in CORNERS], _sail(rng), {}
    style = pick(rng, "line", "parts", "ports", "fixes", "fixes", "times", "projected")
    if style == "projected":
        code = pick(rng, 3857, 32721)
        line = list(Transformer.from_crs(4326, code, always_xy=True).itransform(line))
        name = pick(rng, *[f"urn:ogc:def:crs:EPSG::{code}", f"EPSG:{code}"] * 3, "site grid", None)
        head = {"crs": {"type": "name", "properties": {"name": name}}} if name else {}
    features = [feature("LineString", line), feature("Point", line[2], name="Buoy")]
    if style == "parts":
        features = [feature("MultiLineString", [line[:3], line[2:]])]
    elif style == "ports":
        features = [feature("Point", own, name=n) for own, n in zip(line, PORTS, strict=True)]
    elif style == "times":
        times = [_stamp(t) for t, _, _ in log]
        own = pick(rng, {"coordTimes": times}, {"coordinateProperties": {"times": times}})
        features = [feature("LineString", [[x, y, 0] for _, y, x in log], **own)]
    elif style == "fixes":
        key = pick(rng, "time", "timestamp", "BaseDateTime")
        form = pick(rng, _stamp, lambda t: int(t.timestamp() * 1000))
        ships = [(MMSI, log), ("701000871", _sail(rng, False, 0.5))][: rng.integers(1, 3)]
        features = [
            feature("Point", [x, y], mmsi=int(number), sog=21.3, **{key: form(t)})
            for number, own in ships
            for t, y, x in own
        ]
        features = _disordered(rng, features)
    collection = {"type": "FeatureCollection", **head, "features": features}
    return pick(rng, "route.geojson", "route.json"), json.dumps(collection)


def _kml(rng):
    def geometry(kind, corners):
        places = between.join(f"{x}{comma}{y}{height}" for y, x in corners)
        return f"<{kind}><coordinates>\n{places}\n</coordinates></{kind}>"

    def track(log):
        whens = "".join(f"<when>{_stamp(t)}</when>" for t, _, _ in log)
        places = "".join(f"<gx:coord>{x} {y} 0</gx:coord>" for _, y, x in log)
        return f"<gx:Track>{whens}{places}</gx:Track>"

    between, comma, height = pick(rng, " ", "\n\t"), pick(rng, ",", ", "), pick(rng, "", ",0")
    log = _sail(rng)
    parts = geometry("LineString", CORNERS[:2]) + geometry("LineString", CORNERS[1:])
    ports = [
        f"<name>{name}</name>{geometry('Point', [own])}"
        for name, own in zip(PORTS, CORNERS, strict=True)
    ]
    fixes = [
        f"<TimeStamp><when>{_stamp(t)}</when></TimeStamp>{geometry('Point', [(y, x)])}"
        for t, y, x in _disordered(rng, log)
    ]
    marks = pick(
        rng,
        [geometry("LineString", CORNERS), ports[0], ports[-1]],
        [f"<MultiGeometry>{parts}</MultiGeometry>"],
        [track(log)],
        [f"<gx:MultiTrack>{track(log[:7])}{track(log[7:])}</gx:MultiTrack>"],
        ports,
        fixes,
    )
    return "doc.kml", (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2" '
        'xmlns:gx="http://www.google.com/kml/ext/2.2"><Document><Folder>'
        + "".join(f"<Placemark>{own}</Placemark>\n" for own in marks)
        + "</Folder></Document></kml>"
    )


def _rtz(rng):
    version, ids = pick(rng, "1.0", "1.1", "1.2"), rng.permutation(40)[:5]
    tag, part = pick(rng, "scheduleElement", "sheduleElement"), pick(rng, "manual", "calculated")
    in_leg = rng.random() < 0.5
    stay = pick(
        rng, 'stay="PT1H30M"', 'stay="PT90M"', 'stay="P0DT1H30M0S"', 'stay="01:30:00"',
        'eta="2023-03-14T23:00:00Z" etd="2023-03-15T00:30:00Z"',
    )  # fmt: skip
    legs = ['<leg speedMax="10"/>' if in_leg and n == 2 else "<leg/>" for n in range(5)]
    points = "".join(
        f'<waypoint id="{n}"><position lat="{y}" lon="{x}"/>{leg}</waypoint>\n'
        for n, (y, x), leg in zip(ids, CORNERS, legs, strict=True)
    )
    elements = f'<{tag} waypointId="{ids[2]}" speed="10.0"/>' * (not in_leg)
    elements += f'<{tag} waypointId="{ids[3]}" {stay}/>'
    return "plan_rtz.rtz", (
        f'<route xmlns="http://www.cirm.org/RTZ/{version.replace(".", "/")}" version="{version}">'
        f'<routeInfo routeName="Plate"/><waypoints><defaultWaypoint radius="0.3"/>{points}'
        f'</waypoints><schedules><schedule id="1"><{part}>{elements}</{part}></schedule>'
        "</schedules></route>"
    )
